//! Plans with a share each: the columns of the configuration LP, and then its solution.

use std::ops::Range;

use super::arrival::Edge;
use crate::Result;
use crate::memory::Grow;
use crate::random::Random;

#[derive(Default)]
pub(super) struct Mix {
    pub(super) columns: Vec<Column>,
    /// Indices into the edges of all rows.
    probes: Vec<u32>,
}

pub(super) struct Column {
    pub(super) row: usize,
    /// The chance that an arrival of this row follows this plan.
    pub(super) share: f64,
    probes: Range<usize>,
}

/// One way in which an arrival takes a server in the LP's solution: by one offer of one plan.
#[derive(Clone, Copy)]
pub(super) struct Take {
    /// 0 if one forecast stands for all.
    pub(super) arrival: u32,
    pub(super) server: u32,
    pub(super) weight: f64,
    /// That this one arrival is of the plan's row, follows the plan, and has this offer accepted.
    pub(super) chance: f64,
}

impl Mix {
    pub(super) fn push(&mut self, row: usize, plan: &[u32]) -> Result<()> {
        let probes = self.probes.len()..self.probes.len() + plan.len();
        self.probes.make_room(probes.end)?;
        self.columns.try_push(Column { row, share: 0.0, probes })?;
        self.probes.extend_from_slice(plan);
        Ok(())
    }

    /// The edges in all plans.
    pub(super) fn size(&self) -> usize {
        self.probes.len()
    }

    pub(super) fn plan(&self, column: &Column) -> &[u32] {
        &self.probes[column.probes.clone()]
    }

    /// Sorts the columns by row, as [`Mix::draw`] needs.
    pub(super) fn sort(&mut self) {
        self.columns.sort_unstable_by_key(|column| (column.row, column.probes.start));
    }

    fn of_row(&self, row: usize) -> &[Column] {
        let from = &self.columns[self.columns.partition_point(|column| column.row < row)..];
        &from[..from.partition_point(|column| column.row == row)]
    }

    /// One of the row's plans, each with the chance of its share, or else the empty plan.
    pub(super) fn draw(&self, row: usize, random: &mut Random) -> &[u32] {
        let mut left = random.unit();
        let drawn = self.of_row(row).iter().find(|column| {
            left -= column.share;
            left < 0.0
        });
        drawn.map_or(&[], |column| self.plan(column))
    }
}

/// Each edge of a plan, with the chance that it is the one accepted.
pub(super) fn loads<'a>(plan: &'a [u32], edges: &'a [Edge]) -> impl Iterator<Item = (usize, f64)> + 'a {
    plan.iter().scan(1.0, |reach: &mut f64, &index| {
        let probability = edges[index as usize].probability;
        let load = *reach * probability;
        *reach *= 1.0 - probability;
        Some((index as usize, load))
    })
}
