//! Running threads side by side.

use std::sync::Barrier;
use std::thread;

pub fn rounds(usual: u64) -> u64 {
    usual * std::env::var("CONCURRENT_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

/// Starts `work` on so many threads at once, and gives what each gave.
pub fn side_by_side<T: Send>(threads: u64, work: impl Fn(u64) -> T + Sync) -> Vec<T> {
    let start = Barrier::new(threads as usize);
    let wait_and_work = |number| {
        start.wait();
        work(number)
    };
    thread::scope(|scope| {
        let running: Vec<_> = (0..threads).map(|number| scope.spawn(move || wait_and_work(number))).collect();
        running.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
