//! Short recorded histories are linearizable, by the search of Wing and Gong.

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use matchpool::concurrent::ConcurrentTable;
use matchpool::table::KeyHasher;

use crate::support::Dice;
use crate::threads::{rounds, side_by_side};

#[derive(Clone, Copy, Debug)]
enum Call {
    Get,
    InsertNew(u64),
    Insert(u64),
    Add(u64),
    Remove,
}

impl Call {
    /// The answer, and the key's value afterwards.
    fn on(self, value: Option<u64>) -> (Option<u64>, Option<u64>) {
        match self {
            Self::Get => (value, value),
            Self::InsertNew(new) => (value.is_none().then_some(new), value.or(Some(new))),
            Self::Insert(new) => (value, Some(new)),
            Self::Add(amount) => (value, Some(value.unwrap_or(0) + amount)),
            Self::Remove => (value, None),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Event {
    key: u64,
    call: Call,
    answer: Option<u64>,
    began: u64,
    ended: u64,
}

/// Whether the events of one key have an order that gives their answers, in which none comes after one that began later
/// than it ended.
fn has_an_order(events: &[Event], value: Option<u64>) -> bool {
    let Some(first_end) = events.iter().map(|event| event.ended).min() else { return true };
    events.iter().enumerate().any(|(at, event)| {
        let (answer, value) = event.call.on(value);
        let others = || [&events[..at], &events[at + 1..]].concat();
        event.began < first_end && answer == event.answer && has_an_order(&others(), value)
    })
}

/// Lets the other threads in, however few the cores.
fn pause() {
    thread::sleep(Duration::from_micros(1));
}

/// Pauses before a lock is taken and while it is held. Its hashes are equal, so all keys share the lock.
struct Slow;

impl KeyHasher<u64> for Slow {
    fn hash(&self, _: &u64) -> u64 {
        pause();
        0
    }

    fn equal(&self, left: &u64, right: &u64) -> bool {
        pause();
        left == right
    }
}

type Shared = ConcurrentTable<u64, u64, Slow>;

fn locked(table: &Shared, key: u64, call: Call) -> Option<u64> {
    match call {
        Call::Get => table.get(&key),
        Call::InsertNew(new) => table.insert_new(key, new).unwrap().then_some(new),
        Call::Insert(new) => table.insert(key, new).unwrap(),
        Call::Add(_) => table.update(key, |value| call.on(value).1).unwrap(),
        Call::Remove => table.remove(&key),
    }
}

/// An update that holds no lock between its read and its write.
fn with_a_lock_taken_out(table: &Shared, key: u64, call: Call) -> Option<u64> {
    let Call::Add(_) = call else { return locked(table, key, call) };
    let (answer, sum) = call.on(table.get(&key));
    table.insert(key, sum.unwrap()).unwrap();
    answer
}

/// Four threads make five calls each on two keys.
fn record(seed: u64, perform: fn(&Shared, u64, Call) -> Option<u64>) -> Vec<Event> {
    let (table, clock) = (Shared::with_hasher(0, seed, Slow).unwrap(), AtomicU64::new(0));
    let now = || clock.fetch_add(1, Ordering::SeqCst);
    let events = side_by_side(4, |thread| {
        let mut dice = Dice::new(4 * seed + thread);
        let event = |turn: u64| {
            let (key, bit) = (dice.below(2).into(), 1_u64 << (5 * thread + turn));
            let calls = [Call::Get, Call::InsertNew(bit), Call::Insert(bit), Call::Add(bit), Call::Remove];
            let (call, began) = (calls[dice.below(5) as usize], now());
            Event { key, call, answer: perform(&table, key, call), began, ended: now() }
        };
        (0..5).map(event).collect::<Vec<_>>()
    });
    events.concat()
}

fn is_linearizable(history: &[Event]) -> bool {
    let of = |key| history.iter().copied().filter(|event| event.key == key).collect::<Vec<_>>();
    (0..2).all(|key| has_an_order(&of(key), None))
}

#[test]
fn histories_are_linearizable() {
    let mut overlapping = 0;
    for seed in 0..rounds(200) {
        let history = record(seed, locked);
        assert!(is_linearizable(&history), "{history:#?}");
        overlapping += history.iter().filter(|event| event.ended > event.began + 1).count();
    }
    assert!(overlapping > 400, "only {overlapping} calls ran beside another");
}

#[test]
fn the_check_fails_when_a_lock_is_taken_out() {
    assert!((0..2000).any(|seed| !is_linearizable(&record(seed, with_a_lock_taken_out))));
}

#[test]
fn the_check_allows_a_stale_read_only_during_the_write() {
    let insert = Event { key: 0, call: Call::Insert(5), answer: None, began: 0, ended: 2 };
    let stale_read = |began| Event { key: 0, call: Call::Get, answer: None, began, ended: 4 };
    assert!(is_linearizable(&[insert, stale_read(1)]));
    assert!(!is_linearizable(&[insert, stale_read(3)]));
}
