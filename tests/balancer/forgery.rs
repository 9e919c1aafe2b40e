//! What must hold for any bytes under a good checksum. The fuzzer uses this too.

use matchpool::ErrorKind;
use matchpool::balancer::Balancer;

use crate::driver::{Driver, Scene};
use crate::support::Dice;

/// Gives at least 24 bytes the frame of a balancer's snapshot.
pub fn reseal(bytes: &mut [u8]) {
    let size = bytes.len() as u64;
    let (covered, checksum) = bytes.split_last_chunk_mut().unwrap();
    covered[..12].copy_from_slice(b"MPOOLBAL\x01\0\0\0");
    covered[12..20].copy_from_slice(&size.to_le_bytes());
    *checksum = crc32fast::hash(covered).to_le_bytes();
}

/// Says whether the bytes load. If they do, they are just what the balancer saves, and it plans as well as any.
pub fn is_sound_or_corrupt(snapshot: &[u8]) -> bool {
    let balancer = match Balancer::load(snapshot) {
        Ok(balancer) => balancer,
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Corrupt, "{error}");
            return false;
        }
    };
    assert_eq!(balancer.save().unwrap(), snapshot);
    let mut dice = Dice::new(crc32fast::hash(&snapshot[..snapshot.len() - 4]).into());
    let mut driver = Driver::adopt(balancer, Scene::small(&mut dice), dice);
    (0..2).for_each(|_| driver.round());
    true
}
