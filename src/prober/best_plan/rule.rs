//! The best plan under a caller's rule: a depth-first walk over the allowed sets, cut off where even an unlimited
//! plan could not beat the best so far.

use super::item::Item;
use super::work::Work;
use crate::Result;
use crate::lp::Stop;
use crate::memory::Grow;
use crate::prober::arrival::{Arrival, Edge, Rule};

/// What asking the rule counts as, since it may be written in a slow language.
const STEPS_PER_QUESTION: usize = 64;

/// Where a plan stands after some probes.
#[derive(Clone, Copy)]
struct Progress {
    /// The first item that may follow. The plan's last item is the one before.
    next: usize,
    value: f64,
    /// The chance that all were refused.
    reach: f64,
    spent: f64,
}

const START: Progress = Progress { next: 0, value: 0.0, reach: 1.0, spent: 0.0 };

#[derive(Default)]
pub(super) struct Walk {
    /// What probing every item from here on expects.
    ceilings: Vec<f64>,
    path: Vec<Progress>,
    /// The edges of `path`, for the rule.
    set: Vec<Edge>,
}

impl Walk {
    pub(super) fn choose(
        &mut self,
        items: &[Item],
        arrival: &Arrival<'_>,
        rule: &Rule,
        work: &mut Work,
        plan: &mut Vec<u32>,
        stop: &mut Stop<'_>,
    ) -> Result<()> {
        self.prepare(items)?;
        let Self { ceilings, path, set } = self;
        let (mut best, mut path_is_best) = (0.0, false);
        let mut index = 0;
        loop {
            let here = path.last().copied().unwrap_or(START);
            if index < items.len() && here.value + here.reach * ceilings[index] > best {
                work.spend(1)?;
                stop.spend(STEPS_PER_QUESTION + set.len())?;
                let item = &items[index];
                index += 1;
                let spent = here.spent + item.cost;
                set.push(arrival.edges[item.position as usize]);
                if spent <= arrival.patience && rule.allows(set) {
                    let value = here.value + here.reach * item.probability * item.weight;
                    path.push(Progress { next: index, value, reach: here.reach * (1.0 - item.probability), spent });
                    if value > best {
                        (best, path_is_best) = (value, true);
                    }
                } else {
                    set.pop();
                }
                continue;
            }
            // Copied only on turning back, so that a long descent is not copied at every step.
            if path_is_best {
                plan.clear();
                plan.extend(path.iter().map(|step| step.next as u32 - 1));
                path_is_best = false;
            }
            let Some(undone) = path.pop() else { return Ok(()) };
            set.pop();
            index = undone.next;
        }
    }

    fn prepare(&mut self, items: &[Item]) -> Result<()> {
        self.path.clear();
        self.path.make_room(items.len())?;
        self.set.clear();
        self.set.make_room(items.len())?;
        self.ceilings.clear();
        self.ceilings.make_room(items.len())?;
        self.ceilings.extend(items.iter().rev().scan(0.0, |rest, item| {
            *rest = item.before(*rest);
            Some(*rest)
        }));
        self.ceilings.reverse();
        Ok(())
    }
}
