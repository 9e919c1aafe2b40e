//! The best plan under unequal costs. Plans grow at the front, from the lightest edge up, and one is kept only if no
//! other is both as cheap and as good. Whole costs leave at most one for each total, as in a knapsack table.

use std::mem;

use super::item::Item;
use super::work::Work;
use crate::lp::Stop;
use crate::memory::Grow;
use crate::{Error, Result};

/// Whole numbers below this are subtracted exactly.
const EXACT: f64 = (1u64 << 53) as f64;

const EMPTY_PLAN: u32 = u32::MAX;

/// The end of a plan.
#[derive(Clone, Copy)]
struct Tail {
    /// The most that probes before it may cost.
    room: f64,
    value: f64,
    /// Its first link, or `EMPTY_PLAN`.
    link: u32,
}

#[derive(Clone, Copy)]
struct Link {
    item: u32,
    rest: u32,
}

#[derive(Default)]
pub(super) struct Fronts {
    /// By falling room and rising value.
    front: Vec<Tail>,
    next: Vec<Tail>,
    links: Vec<Link>,
}

impl Fronts {
    pub(super) fn choose(
        &mut self,
        items: &[Item],
        patience: f64,
        work: &mut Work,
        plan: &mut Vec<u32>,
        stop: &mut Stop<'_>,
    ) -> Result<()> {
        let whole = patience < EXACT && items.iter().all(|item| item.cost.fract() == 0.0);
        self.links.clear();
        self.front.clear();
        self.front.try_push(Tail { room: patience, value: 0.0, link: EMPTY_PLAN })?;
        for (index, item) in items.iter().enumerate().rev() {
            self.extend(index as u32, item, whole, work)?;
            stop.spend(self.front.len())?;
        }
        let mut link = self.front.last().map_or(EMPTY_PLAN, |best| best.link);
        while link != EMPTY_PLAN {
            let Link { item, rest } = self.links[link as usize];
            plan.push(item);
            link = rest;
        }
        Ok(())
    }

    /// Merges the front with a copy of it that probes `item` first.
    fn extend(&mut self, index: u32, item: &Item, whole: bool, work: &mut Work) -> Result<()> {
        let Self { front, next, links } = self;
        let roomy = &front[..front.partition_point(|tail| tail.room >= item.cost)];
        work.spend((front.len() + roomy.len()) as u64)?;
        if links.len() + roomy.len() >= EMPTY_PLAN as usize {
            return Err(Error::limit("the best plan needs more than {} partial plans").with(EMPTY_PLAN));
        }
        next.clear();
        next.make_room(front.len() + roomy.len())?;
        links.make_room(links.len() + roomy.len())?;

        let mut without = front.iter().peekable();
        for tail in roomy {
            let room = if whole { tail.room - item.cost } else { room_before(item.cost, tail.room) };
            while let Some(&cheaper) = without.next_if(|other| other.room >= room) {
                keep(next, cheaper);
            }
            if keep(next, Tail { room, value: item.before(tail.value), link: links.len() as u32 }) {
                links.push(Link { item: index, rest: tail.link });
            }
        }
        for &tail in without {
            keep(next, tail);
        }
        mem::swap(front, next);
        Ok(())
    }
}

/// Adds `tail`, which has no more room than those before it, unless one of them is as good.
#[inline]
fn keep(front: &mut Vec<Tail>, tail: Tail) -> bool {
    match front.last_mut() {
        Some(last) if last.value >= tail.value => return false,
        Some(last) if last.room == tail.room => *last = tail,
        _ => front.push(tail),
    }
    true
}

/// The largest `spent` with `spent + cost <= room` after rounding. A bare difference would let a plan pass the
/// patience by a last digit when the caller adds its costs from the front, or miss one that just fits.
#[inline]
fn room_before(cost: f64, room: f64) -> f64 {
    let mut spent = next_up(room - cost + (next_up(room) - room) / 2.0);
    while spent + cost > room {
        spent = f64::from_bits(spent.to_bits() - 1);
    }
    spent
}

/// The float after `number`, which is finite and not negative. Such floats are ordered as their bits are.
fn next_up(number: f64) -> f64 {
    f64::from_bits(number.to_bits() + 1)
}
