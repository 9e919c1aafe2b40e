//! The best plan of at most so many probes: a table of probes × edges.

use super::item::Item;
use super::work::Work;
use crate::lp::Stop;
use crate::memory::Grow;
use crate::{Error, Result};

/// Row `n`, column `k`: the most that `n` probes can expect from the items from `k` on.
#[derive(Default)]
pub(super) struct Table(Vec<f64>);

impl Table {
    pub(super) fn choose(
        &mut self,
        items: &[Item],
        probes: usize,
        work: &mut Work,
        plan: &mut Vec<u32>,
        stop: &mut Stop<'_>,
    ) -> Result<()> {
        work.spend(items.len() as u64 * probes as u64)?;
        let width = items.len() + 1;
        let cells = width.checked_mul(probes + 1).filter(|&cells| cells <= isize::MAX as usize / size_of::<f64>());
        let too_large = || Error::limit("a table of {} edges by {} probes cannot be addressed");
        let cells = cells.ok_or_else(|| too_large().with(items.len()).with(probes))?;
        self.0.clear();
        self.0.make_room(cells)?;
        self.0.resize(cells, 0.0);

        let (first, rows) = self.0.split_at_mut(width);
        let mut fewer: &[f64] = first;
        for row in rows.chunks_exact_mut(width) {
            let mut best = 0.0;
            for ((cell, item), &rest) in row[..items.len()].iter_mut().zip(items).zip(&fewer[1..]).rev() {
                let taken = item.before(rest);
                best = if taken > best { taken } else { best };
                *cell = best;
            }
            fewer = row;
            stop.spend(width)?;
        }

        let mut next = 0;
        for left in (1..=probes).rev() {
            let (fewer, row) = self.0[(left - 1) * width..].split_at(width);
            let Some(index) = (next..items.len()).find(|&at| items[at].before(fewer[at + 1]) >= row[at + 1]) else {
                break;
            };
            plan.push(index as u32);
            next = index + 1;
        }
        Ok(())
    }
}
