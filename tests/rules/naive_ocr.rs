//! OCR as its description has it: a queue for each unit that is emptied when it is looked at, tags with times, and a
//! sort to find the proposal.

use std::collections::{BTreeMap, VecDeque};

use crate::support::Dice;

/// A server, and which of its units.
pub type Unit = (u32, u32);

#[derive(Default)]
struct Ledger {
    u: f64,
    r: f64,
    c: f64,
    queue: VecDeque<(u64, f64)>,
}

pub struct NaiveOcr {
    duration: u64,
    ledgers: BTreeMap<Unit, Ledger>,
    tags: BTreeMap<Unit, (u64, bool)>,
    coins: Dice,
}

impl NaiveOcr {
    /// Its coins are the pool's: the low three bits of one draw for each pair.
    pub fn new(duration: u64, seed: u64) -> Self {
        let duration = if duration == 0 { u64::MAX } else { duration };
        Self { duration, ledgers: BTreeMap::new(), tags: BTreeMap::new(), coins: Dice::new(seed) }
    }

    pub fn pick(&mut self, units: &[Unit], weights: &[f64], now: u64) -> Option<Unit> {
        let (mut singles, mut halves) = (Vec::new(), Vec::new());
        for &unit in units {
            let (weight, &Ledger { u, r, c, .. }) = (weights[unit.0 as usize], self.look(unit, now));
            singles.push((weight * (48.0 * (u + r) + r), unit));
            halves.push((weight * (24.0 * (u + r) + r + 0.75 * c), unit));
        }
        for scores in [&mut singles, &mut halves] {
            scores.sort_by(|one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
        }
        let &(best, single) = singles.first()?;
        if halves.len() < 2 || halves[0].0 + halves[1].0 <= best {
            self.propose(single, false, now);
            self.tags.remove(&single);
            return Some(single);
        }
        let mut pair = [halves[0].1, halves[1].1];
        pair.sort_unstable();
        pair.iter().for_each(|&unit| self.propose(unit, true, now));
        Some(self.select(pair, now))
    }

    fn look(&mut self, unit: Unit, now: u64) -> &Ledger {
        let ledger = self.ledgers.entry(unit).or_default();
        while let Some(&(_, mass)) = ledger.queue.front().filter(|(time, _)| now - *time >= self.duration) {
            ledger.queue.pop_front();
            ledger.r += mass;
        }
        if ledger.queue.is_empty() {
            (ledger.u, ledger.r, ledger.c) = (0.0, 1.0, 0.0);
        }
        ledger
    }

    fn propose(&mut self, unit: Unit, in_pair: bool, now: u64) {
        let ledger = self.ledgers.get_mut(&unit).unwrap();
        let p = ledger.u + ledger.r;
        let x = if in_pair { p / 2.0 + ledger.c / 64.0 } else { p };
        ledger.queue.push_back((now, x));
        (ledger.u, ledger.r, ledger.c) = (p - x, 0.0, if in_pair { p } else { 0.0 });
    }

    fn select(&mut self, pair: [Unit; 2], now: u64) -> Unit {
        let bits = self.coins.bits() as usize;
        let (sends, m, mut l) = (bits & 1 == 1, bits >> 1 & 1, bits >> 2 & 1);
        let old = pair.map(|unit| self.tags.remove(&unit))[m];
        if sends {
            self.tags.insert(pair[m], (now, l == m));
        } else if let Some((_, was_picked)) = old.filter(|(time, _)| now - time < self.duration) {
            l = if was_picked { 1 - m } else { m };
        }
        pair[l]
    }
}
