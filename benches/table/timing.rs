//! The inputs of a race, and the time that each contender takes on them. Every answer is checked.

use std::collections::BTreeMap;
use std::time::Instant;

use crate::contenders::{BOOST, Contender, Instance, Loop};
use crate::support::Dice;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operation {
    Hit,
    Miss,
    DependentHit,
    BatchedHit,
    Insert,
    BatchedInsert,
    Fill,
    Churn,
    Remove,
}

use Operation::*;

impl Operation {
    /// In an order in which they can run: lookups come before the keys change.
    pub const ALL: [Self; 9] = [Hit, Miss, DependentHit, BatchedHit, Insert, BatchedInsert, Fill, Churn, Remove];

    pub fn name(self) -> &'static str {
        match self {
            Hit => "hit",
            Miss => "miss",
            DependentHit => "dependent hit",
            BatchedHit => "batched hit",
            Insert => "sized insert",
            BatchedInsert => "batched insert",
            Fill => "fill from empty",
            Churn => "churn",
            Remove => "remove",
        }
    }

    /// What a table without batches does instead.
    fn single(self) -> Self {
        match self {
            BatchedHit => Hit,
            BatchedInsert => Insert,
            other => other,
        }
    }

    fn loop_of(self, contender: &Contender) -> Loop {
        match self {
            Hit | Miss => contender.get,
            DependentHit => contender.chase,
            BatchedHit => contender.get_batch.unwrap_or(contender.get),
            Insert | Fill => contender.insert,
            BatchedInsert => contender.insert_batch.unwrap_or(contender.insert),
            Churn => contender.churn,
            Remove => contender.remove,
        }
    }
}

/// The turns that each contender gets at an operation on a table that is there.
const ROUNDS: usize = 9;
/// The calls in half a turn. The first half warms the caches after the other contenders, and the second is timed.
const BURST: usize = 60_000;

/// Up to this size a table can stay in the caches, so it is read whole before each turn.
const CACHED_ENTRIES: usize = 500_000;

/// Keys for a loop, and what it must answer.
struct Burst {
    keys: Vec<u8>,
    calls: usize,
    answer: u64,
}

pub struct Input {
    pub entries: usize,
    /// The bytes of a key and of a value.
    pub sizes: (usize, usize),
    word: Box<dyn Fn(u64) -> u64>,
    pub keys: Vec<u8>,
    /// The start of the next key along `cycle`.
    pub values: Vec<u64>,
    /// The numbers of the keys, shuffled.
    cycle: Vec<usize>,
}

impl Input {
    pub fn random(entries: usize, sizes: (usize, usize)) -> Self {
        Self::new(entries, sizes, scrambled)
    }

    /// Key number `i` repeats the word `word(i)`.
    pub fn new(entries: usize, sizes: (usize, usize), word: impl Fn(u64) -> u64 + 'static) -> Self {
        let mut cycle: Vec<_> = (0..entries).collect();
        Dice::new(1).shuffle(&mut cycle);
        let mut values = vec![0; entries];
        for (at, &number) in cycle.iter().enumerate() {
            values[number] = word(cycle[(at + 1) % entries] as u64) & u64::MAX >> (64 - 8 * sizes.1);
        }
        let input = Self { entries, sizes, word: Box::new(word), keys: Vec::new(), values, cycle };
        Self { keys: input.packed(0..entries), ..input }
    }

    fn packed(&self, numbers: impl Iterator<Item = usize>) -> Vec<u8> {
        let mut keys = Vec::new();
        for number in numbers {
            let words = [(self.word)(number as u64).to_le_bytes(); 4];
            keys.extend_from_slice(&words.as_flattened()[..self.sizes.0]);
        }
        keys
    }

    /// Churn removes the keys of an endless queue from its front, and inserts those `entries` further on.
    fn queued(&self, place: usize) -> usize {
        self.cycle.get(place).copied().unwrap_or(place)
    }

    /// The next burst, in a table from which `gone` keys of the queue have left.
    fn burst(&self, operation: Operation, dice: &mut Dice, gone: &mut usize) -> Burst {
        let calls = if operation == Remove { BURST.min(self.entries / (4 * ROUNDS)) } else { BURST };
        let drawn: Vec<_> = (0..calls).map(|_| dice.below(self.entries as u32) as usize).collect();
        let leaving = *gone..*gone + calls;
        let (keys, answer) = match operation {
            Miss => (self.packed(drawn.iter().map(|_| self.entries + dice.below(1 << 20) as usize)), 0),
            DependentHit => {
                let last = self.cycle[(drawn[0] + calls - 1) % self.entries];
                (self.packed((0..calls).map(|_| self.cycle[drawn[0]])), self.values[last])
            }
            Churn => {
                let swaps = leaving.flat_map(|place| [place, place + self.entries]);
                (self.packed(swaps.map(|place| self.queued(place))), 2 * calls as u64)
            }
            Remove => (self.packed(leaving.map(|place| self.queued(place))), calls as u64),
            _ => {
                (self.packed(drawn.iter().copied()), drawn.iter().fold(0, |sum, &at| self.values[at].wrapping_add(sum)))
            }
        };
        *gone += if matches!(operation, Churn | Remove) { calls } else { 0 };
        Burst { keys, calls, answer }
    }

    fn filled<'a>(&self, contender: &'a Contender, operation: Operation) -> (Instance<'a>, f64) {
        let start = processor_time();
        let mut table = contender.sized(if operation == Fill { 0 } else { self.entries });
        assert_eq!(table.run(operation.loop_of(contender), &self.keys, &self.values), self.entries as u64);
        (table, (processor_time() - start) / self.entries as f64)
    }

    /// Times the contenders of these sizes. They take turns, and another starts each round.
    pub fn race(&self, contenders: &[Contender], wanted: &[Operation]) -> Times {
        let field = contenders.iter().filter(|contender| contender.sizes() == self.sizes);
        let mut field: Vec<_> = field.map(|contender| (contender, self.filled(contender, Insert).0)).collect();
        let (mut times, mut dice, mut gone) = (Times(BTreeMap::new()), Dice::new(2), 0);
        for operation in Operation::ALL.into_iter().filter(|operation| wanted.contains(operation)) {
            let fills = matches!(operation, Insert | BatchedInsert | Fill);
            for _ in 0..if fills { (3_000_000 / self.entries).clamp(3, ROUNDS) } else { ROUNDS } {
                let warmed = if fills || self.entries > CACHED_ENTRIES { 0 } else { self.entries };
                let warming = self.packed((gone..gone + warmed).map(|place| self.queued(place)));
                let bursts = (!fills).then(|| [(); 2].map(|()| self.burst(operation, &mut dice, &mut gone)));
                for (contender, table) in field.iter_mut().filter(|(contender, _)| takes_part(contender, operation)) {
                    table.run(contender.get, &warming, &[]);
                    let mut time = |burst: &Burst| {
                        let start = processor_time();
                        let answer = table.run(operation.loop_of(contender), &burst.keys, &[]);
                        assert_eq!(answer, burst.answer, "{}: {}", contender.name(), operation.name());
                        (processor_time() - start) / burst.calls as f64
                    };
                    let time = match &bursts {
                        Some(bursts) => bursts.each_ref().map(&mut time)[1],
                        None => self.filled(contender, operation).1,
                    };
                    times.0.entry((contender.name(), operation)).or_default().push(time);
                }
                field.rotate_left(1);
            }
        }
        times
    }

    /// The time of the slowest insert into a table with room for `room`. Each insert counts with its best of three
    /// fills, which leaves out the moments when the system ran something else.
    pub fn slowest_insert(&self, contender: &Contender, room: usize) -> f64 {
        let mut best = vec![f64::INFINITY; self.entries];
        for _ in 0..3 {
            let mut table = contender.sized(room);
            for ((key, value), best) in self.keys.chunks(self.sizes.0).zip(&self.values).zip(&mut best) {
                let start = Instant::now();
                assert_eq!(table.run(contender.insert, key, &[*value]), 1);
                *best = best.min(start.elapsed().as_nanos() as f64);
            }
        }
        best.into_iter().fold(0.0, f64::max)
    }
}

/// Batches are compared with the single calls of boost, timed beside them.
fn takes_part(contender: &Contender, operation: Operation) -> bool {
    operation.single() == operation || contender.get_batch.is_some() || contender.name() == BOOST
}

/// A random-looking word. Each step can be undone, so numbers below 2^32 give words that differ in their low half.
pub fn scrambled(number: u64) -> u64 {
    let stir = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    let low = stir(stir(stir(number as u32)));
    u64::from(low) | u64::from(stir(stir(!low))) << 32
}

/// Nanoseconds for each operation, in each round.
pub struct Times(BTreeMap<(&'static str, Operation), Vec<f64>>);

impl Times {
    pub fn of(&self, name: &'static str, operation: Operation) -> f64 {
        median(self.0[&(name, operation)].clone())
    }

    /// One contender's time over another's in the same round.
    pub fn ratio(&self, name: &'static str, over: &'static str, operation: Operation) -> Option<f64> {
        let rounds = self.0.get(&(name, operation))?.iter().zip(&self.0[&(over, operation)]);
        Some(median(rounds.map(|(time, base)| time / base).collect()))
    }
}

pub fn median(mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    (numbers[(numbers.len() - 1) / 2] + numbers[numbers.len() / 2]) / 2.0
}

/// In nanoseconds.
pub fn processor_time() -> f64 {
    crate::harness::processor_seconds() * 1e9
}
