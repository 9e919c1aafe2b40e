//! Copies of arrivals, which are the rows of the configuration LP.

use std::ops::Range;

use super::arrival::{Arrival, Edge, Rule};
use crate::memory::Grow;
use crate::{Error, Result};

const MAX_ROWS: usize = 1 << 20;
const MAX_EDGES: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    edges: Vec<Edge>,
}

struct Row {
    edges: Range<usize>,
    patience: f64,
    rule: Option<Rule>,
    /// How many arrivals of this kind come, on average.
    expected: f64,
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn push(&mut self, arrival: &Arrival<'_>, expected: f64) -> Result<()> {
        let edges = self.edges.len()..self.edges.len() + arrival.edges.len();
        if self.rows.len() == MAX_ROWS {
            return Err(Error::limit("a prober keeps at most {} rows").with(MAX_ROWS));
        }
        if edges.end > MAX_EDGES {
            return Err(Error::limit("the rows would have {} edges; the limit is {}").with(edges.end).with(MAX_EDGES));
        }
        self.edges.make_room(edges.end)?;
        self.rows.try_push(Row { edges, patience: arrival.patience, rule: arrival.rule.cloned(), expected })?;
        self.edges.extend_from_slice(arrival.edges);
        Ok(())
    }

    /// A copy that lacks the rows in `unwanted`, which is sorted.
    pub(super) fn without(&self, unwanted: &[usize]) -> Result<Self> {
        let mut rest = Self::default();
        for row in (0..self.len()).filter(|row| unwanted.binary_search(row).is_err()) {
            rest.push(&self.arrival(row), self.expected(row))?;
        }
        Ok(rest)
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.rows.truncate(len);
        self.edges.truncate(self.rows.last().map_or(0, |row| row.edges.end));
    }

    pub(super) fn arrival(&self, row: usize) -> Arrival<'_> {
        let row = &self.rows[row];
        Arrival { edges: &self.edges[row.edges.clone()], patience: row.patience, rule: row.rule.as_ref() }
    }

    pub(super) fn expected(&self, row: usize) -> f64 {
        self.rows[row].expected
    }

    /// Where a row's edges start in [`Rows::edges`].
    pub(super) fn first_edge(&self, row: usize) -> usize {
        self.rows[row].edges.start
    }

    /// The edges of all rows.
    pub(super) fn edges(&self) -> &[Edge] {
        &self.edges
    }
}
