//! Who is held up by a thread that keeps a lock, and what waiting costs.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use matchpool::concurrent::ConcurrentTable;
use matchpool::table::KeyHasher;

/// Hashes a key with a function, which may also stop the thread.
struct Hashing<F>(F);

impl<F: Fn(u64) -> u64> KeyHasher<u64> for Hashing<F> {
    fn hash(&self, key: &u64) -> u64 {
        self.0(*key)
    }

    fn equal(&self, left: &u64, right: &u64) -> bool {
        left == right
    }
}

/// Runs `hold` until it calls its argument, and then a thread for each of `0..40` that does `work`. Fails unless most
/// of those end while the first still waits.
fn most_go_on(hold: impl FnOnce(&(dyn Fn() + Sync)) + Send, work: impl Fn(u64) + Sync) {
    let ((has_stopped, stopped), (release, released), (has_ended, ended)) = (channel(), channel::<()>(), channel());
    let released: Mutex<Receiver<()>> = Mutex::new(released);
    let stop = || {
        has_stopped.send(()).unwrap();
        released.lock().unwrap().recv().unwrap_err();
    };
    thread::scope(|scope| {
        scope.spawn(|| hold(&stop));
        stopped.recv().unwrap();
        for number in 0..40 {
            let (work, has_ended) = (&work, &has_ended);
            scope.spawn(move || {
                work(number);
                has_ended.send(()).unwrap();
            });
        }
        let went_on = (0..35).all(|_| ended.recv_timeout(Duration::from_secs(30)).is_ok());
        drop(release);
        assert!(went_on);
    });
}

#[test]
fn an_updater_holds_up_few_under_any_hash_whose_values_differ() {
    let hashes: [fn(u64) -> u64; 4] = [|key| key, |key| key << 58, |key| key << 20, |key| !0 - (key << 6)];
    for hash in hashes {
        let table = ConcurrentTable::with_hasher(0, 1, Hashing(hash)).unwrap();
        let hold = |stop: &(dyn Fn() + Sync)| assert_eq!(table.update(63, |_| (stop(), Some(0)).1), Ok(None));
        most_go_on(hold, |key| assert!(table.insert_new(key, key).unwrap() && !table.is_empty()));
    }
}

#[test]
fn a_visitor_holds_up_few() {
    let table = ConcurrentTable::<u64, u64>::new().unwrap();
    table.insert(99, 0).unwrap();
    let hold = |stop: &(dyn Fn() + Sync)| table.for_each(|&key, _| (key == 99).then(stop).unwrap_or(()));
    most_go_on(hold, |key| assert_eq!(table.insert(key, key), Ok(None)));
}

#[test]
fn growth_holds_up_few() {
    // A stored key is hashed again only when it is about to move.
    let (times_hashed, (must_stop, stop_asked), (may_go, go)) =
        (Mutex::new(BTreeMap::new()), channel(), channel::<()>());
    let (must_stop, go) = (Mutex::new(Some(must_stop)), Mutex::new(go));
    let hash = |key| {
        let again = times_hashed.lock().unwrap().insert(key, ()).is_some() && key == 1000;
        if let Some(must_stop) = again.then(|| must_stop.lock().unwrap().take()).flatten() {
            must_stop.send(()).unwrap();
            go.lock().unwrap().recv().unwrap();
        }
        key
    };
    let table = ConcurrentTable::with_hasher(0, 1, Hashing(hash)).unwrap();
    (1000..3000).rev().for_each(|key| assert_eq!(table.insert(key, key), Ok(None)));
    let table = &table;
    let hold = move |stop: &(dyn Fn() + Sync)| {
        thread::scope(|scope| {
            scope.spawn(|| table.reserve(100_000).unwrap());
            stop_asked.recv().unwrap();
            stop();
            may_go.send(()).unwrap();
        });
    };
    most_go_on(hold, |key| assert_eq!(table.insert(key, key), Ok(None)));
}

#[cfg(unix)]
#[test]
fn a_thread_that_waits_sleeps() {
    fn thread_time() -> Duration {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: `time` is writable.
        assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) }, 0);
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }

    const HELD: Duration = Duration::from_millis(300);
    let table = ConcurrentTable::<u64, u64>::new().unwrap();
    let waits: [&(dyn Fn() -> Option<u64> + Sync); 2] = [&|| table.get(&0), &|| table.insert(0, 7).unwrap()];
    thread::scope(|scope| {
        let hold = |_| {
            for wait in waits {
                scope.spawn(move || assert!(wait() == Some(7) && thread_time() < HELD / 10));
            }
            thread::sleep(HELD);
            Some(7)
        };
        table.update(0, hold).unwrap();
    });
}
