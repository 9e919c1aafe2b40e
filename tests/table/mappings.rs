//! Large tables on Linux, whose memory comes from the system and not from the allocator that other tests watch.

#![cfg(target_os = "linux")]

use std::fs::read_to_string;
use std::process::Command;

use crate::c::{CAPACITY, ERR_NO_MEMORY, OK, REBUILDS, Table};

/// Whether this is a process with only the named test in it. If not, it runs one and checks that it passes.
fn is_alone(test: &str) -> bool {
    const MARK: &str = "MATCHPOOL_TEST_IS_ALONE";
    if std::env::var_os(MARK).is_some() {
        return true;
    }
    let name = format!("mappings::{test}");
    let run = Command::new(std::env::current_exe().unwrap()).args(["--exact", &name]).env(MARK, "1").output().unwrap();
    let output = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && output.contains("1 passed"), "{output}");
    false
}

fn status_bytes(field: &str) -> usize {
    let status = read_to_string("/proc/self/status").unwrap();
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB")).unwrap();
    kilobytes.trim().parse::<usize>().unwrap() << 10
}

/// Runs `work` with only `spare` more bytes of address space.
fn capped<T>(spare: usize, work: impl FnOnce() -> T) -> T {
    let mut old = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: these calls read and write only the structs that they are given.
    unsafe {
        assert_eq!(libc::getrlimit(libc::RLIMIT_AS, &mut old), 0);
        let cap = libc::rlimit { rlim_cur: (status_bytes("VmSize:") + spare) as libc::rlim_t, ..old };
        assert_eq!(libc::setrlimit(libc::RLIMIT_AS, &cap), 0);
        let result = work();
        assert_eq!(libc::setrlimit(libc::RLIMIT_AS, &old), 0);
        result
    }
}

/// A table of large values whose next new key makes it grow, and that key.
fn full(entries: usize) -> (Table, u64) {
    let mut table = Table::new(8, 1000, entries, 1);
    let len = table.count(CAPACITY) as u64;
    (0..len).for_each(|key| assert_eq!(table.insert(&key.to_le_bytes(), &[key as u8; 1000]), OK));
    (table, len)
}

#[test]
fn growth_without_memory_changes_nothing_and_needs_only_what_it_adds() {
    if !is_alone("growth_without_memory_changes_nothing_and_needs_only_what_it_adds") {
        return;
    }
    // The first goes from the heap to a mapping, and the second extends its mapping.
    for (entries, needed) in [(1500, 6 << 20), (20_000, 25 << 20)] {
        let (mut table, len) = full(entries);
        let state = |table: &mut Table| (table.find(&[0; 8]).unwrap().as_ptr(), table.bytes(), table.save());
        let (before, key, value) = (state(&mut table), len.to_le_bytes(), [len as u8; 1000]);
        let statuses = capped(1 << 20, || [table.insert(&key, &value), table.reserve(len as usize + 1)]);
        assert_eq!((statuses, table.count(REBUILDS)), ([ERR_NO_MEMORY; 2], 0));
        assert!(state(&mut table) == before);

        assert_eq!(capped(needed, || table.insert(&key, &value)), OK);
        assert!((0..=len).all(|key| table.get(&key.to_le_bytes()).unwrap() == [key as u8; 1000]));
    }
}

#[test]
fn a_table_maps_what_it_reports_and_leaves_no_advice_behind() {
    if !is_alone("a_table_maps_what_it_reports_and_leaves_no_advice_behind") {
        return;
    }
    let advised_bytes = || {
        let (mut size, mut advised) = (0, 0);
        for line in read_to_string("/proc/self/smaps").unwrap().lines() {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["Size:", kilobytes, _] => size = kilobytes.parse::<usize>().unwrap() << 10,
                ["VmFlags:", ref flags @ ..] if flags.contains(&"hg") => advised += size,
                _ => {}
            }
        }
        advised
    };
    let (before, has_huge_pages) = (advised_bytes(), std::fs::exists("/sys/kernel/mm/transparent_hugepage").unwrap());
    // Having freed so large a block, glibc serves smaller ones from its heap.
    drop(std::hint::black_box(vec![0_u8; 30 << 20]));
    for entries in [5000, 4000, 3000] {
        let (mut table, len) = full(entries);
        assert_eq!(table.insert(&len.to_le_bytes(), &[0; 1000]), OK);
        assert!(!has_huge_pages || table.bytes().abs_diff(advised_bytes() - before) < 1024);
        drop(table);
        assert_eq!(advised_bytes(), before);
    }
}
