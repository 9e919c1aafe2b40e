//! Either kind of table loads the other's snapshots.

use std::path::Path;

use matchpool::concurrent::{ConcurrentByteTable, ConcurrentTable};
use matchpool::table::ByteTable;
use matchpool::{ErrorKind, Table};

use crate::heap;
use crate::model::contents;

#[test]
fn the_tables_saved_by_earlier_releases_load() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots");
    let paths = folder.read_dir().unwrap().map(|file| file.unwrap().path());
    let mut loaded = 0;
    for path in paths.filter(|path| path.file_name().unwrap().to_string_lossy().starts_with("table-")) {
        let snapshot = std::fs::read(path).unwrap();
        let plain = ByteTable::load(&snapshot).unwrap();
        let expected = plain.iter().map(|(key, value)| (key.to_vec(), value.to_vec())).collect();
        assert_eq!(contents(&ConcurrentByteTable::load(&snapshot).unwrap()), expected);
        loaded += 1;
    }
    assert!(loaded > 0);
}

#[test]
fn the_room_passes_both_ways() {
    for room in [1, 100, 20_000] {
        let saved = ConcurrentTable::<u64, u64>::with_capacity(room).unwrap().save().unwrap();
        let plain = Table::<u64, u64>::load(&saved).unwrap();
        assert!(plain.capacity() >= room);
        let table = ConcurrentTable::<u64, u64>::load(&plain.save().unwrap()).unwrap();
        assert_eq!(table.save().unwrap(), saved);
        assert_eq!(heap::during(|| assert!((0..room as u64).all(|key| table.insert(key, 0).is_ok()))).count, 0);
    }
}

#[test]
fn a_snapshot_cannot_claim_much_memory() {
    for (key_size, value_size) in [(4, 0), (8, 8), (8, 200), (1000, 30_000)] {
        for (room, len) in [(1, 0), (0, 1), (0, 70), (300, 5), (20_000_000 / (key_size + value_size), 0)] {
            let mut plain = ByteTable::new(key_size, value_size, room, 0).unwrap();
            assert!((0..len).all(|key| plain.insert(&vec![key; key_size], &vec![0; value_size]).is_ok()));
            let snapshot = plain.save().unwrap();
            let table = ConcurrentByteTable::load(&snapshot).unwrap();
            assert!(table.bytes() <= 64 * snapshot.len() + (1 << 20), "{table:?} with room for {room}");
        }
    }
}

#[test]
fn anything_but_a_whole_snapshot_is_refused() {
    let table = ConcurrentTable::<[u8; 4], u8>::new().unwrap();
    assert!([*b"left", *b"lift"].into_iter().all(|key| table.insert(key, 1).is_ok()));
    let snapshot = table.save().unwrap();
    let refusal = |bytes: &[u8]| ConcurrentByteTable::load(bytes).unwrap_err().kind();
    for at in 0..snapshot.len() {
        let mut altered = snapshot.clone();
        altered[at] ^= 1;
        assert_eq!([refusal(&snapshot[..at]), refusal(&altered)], [ErrorKind::Corrupt; 2]);
    }

    let mut twice = snapshot[..snapshot.len() - 4].to_vec();
    let lift = twice.windows(4).position(|key| key == b"lift").unwrap();
    twice[lift + 1] = b'e';
    twice.extend(crc32fast::hash(&twice).to_le_bytes());
    assert!(ConcurrentByteTable::load(&twice).unwrap_err().to_string().contains("twice"));
    assert_eq!(ConcurrentTable::<u8, u32>::load(&snapshot).unwrap_err().kind(), ErrorKind::Invalid);
}
