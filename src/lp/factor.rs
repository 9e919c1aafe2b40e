//! The sparse factor L D Lᵀ of the matrix that has a program's coefficients off its diagonal:
//!
//! ```text
//! [ P   Aᵀ ]
//! [ A  -Q  ]
//! ```
//!
//! `P` and `Q` are positive diagonals. Such a matrix has a factor in every order of its unknowns, and each pivot has
//! the sign of its diagonal entry. L is found a row at a time, along the elimination tree.

use super::ordering;
use super::packing::{Packing, check_factor_entries};
use super::stop::Stop;
use crate::{Result, memory};

/// A pivot below this share of the terms that were summed for it is rounding error, and is raised to that.
const NOISE: f64 = 1e-14;

const NONE: u32 = u32::MAX;

/// Sparse lines of a matrix, each filled from its start.
struct Lines {
    starts: Vec<u32>,
    ends: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Lines {
    /// Empty lines with room for so many entries each.
    fn new(mut lengths: Vec<u32>) -> Result<Self> {
        let mut total = 0;
        for length in &mut lengths {
            (*length, total) = (total, total + *length);
        }
        let (indices, values) = (memory::filled(total as usize, 0)?, memory::filled(total as usize, 0.0)?);
        Ok(Self { ends: memory::collected(lengths.iter().copied())?, starts: lengths, indices, values })
    }

    #[inline]
    fn push(&mut self, line: usize, index: usize, value: f64) {
        let end = self.ends[line] as usize;
        (self.indices[end], self.values[end]) = (index as u32, value);
        self.ends[line] += 1;
    }

    #[inline]
    fn line(&self, line: usize) -> (&[u32], &[f64]) {
        let entries = self.starts[line] as usize..self.ends[line] as usize;
        (&self.indices[entries.clone()], &self.values[entries])
    }

    /// Takes `times` a line, whose indices rise, from `target`. Gives the line's length.
    #[inline]
    fn subtract(&self, line: usize, times: f64, target: &mut [f64]) -> usize {
        let (indices, values) = self.line(line);
        match *indices {
            // Most of the work is in the last columns, which have no gaps and so run in vectors.
            [first, _, _, .., last] if (last - first) as usize == indices.len() - 1 => {
                target[first as usize..].iter_mut().zip(values).for_each(|(entry, value)| *entry -= times * value);
            }
            _ => indices.iter().zip(values).for_each(|(&index, value)| target[index as usize] -= times * value),
        }
        indices.len()
    }
}

/// All but `places` is in the order of elimination.
pub(super) struct Factor {
    places: Vec<u32>,
    /// The matrix left of its diagonal, by rows.
    matrix: Lines,
    tree: Tree,
    /// L below its diagonal, by columns.
    lower: Lines,
    pivots: Vec<f64>,
    /// All zero between calls.
    work: Vec<f64>,
}

impl Factor {
    /// Makes room for the factor, or fails if that would pass its limit.
    pub(super) fn new(program: &Packing, stop: &mut Stop<'_>) -> Result<Self> {
        let places = ordering::places(program, stop)?;
        let matrix = ordered_matrix(program, &places)?;
        let mut tree = Tree::new(places.len())?;
        let (mut lengths, mut total) = (memory::filled(places.len(), 0)?, 0);
        for row in 0..places.len() {
            let columns = tree.columns_of(row, matrix.line(row).0);
            columns.iter().for_each(|&column| lengths[column as usize] += 1);
            total += columns.len();
            check_factor_entries(total)?;
            stop.spend(columns.len() + 1)?;
        }
        let (pivots, work) = (memory::filled(places.len(), 0.0)?, memory::filled(places.len(), 0.0)?);
        Ok(Self { places, matrix, tree, lower: Lines::new(lengths)?, pivots, work })
    }

    /// Factors the matrix with this `diagonal`, signs included.
    pub(super) fn update(&mut self, diagonal: impl Iterator<Item = f64>, stop: &mut Stop<'_>) -> Result<()> {
        let Self { places, matrix, tree, lower, pivots, work } = self;
        places.iter().zip(diagonal).for_each(|(&place, entry)| pivots[place as usize] = entry);
        lower.ends.copy_from_slice(&lower.starts);
        for row in 0..places.len() {
            let (indices, values) = matrix.line(row);
            indices.iter().zip(values).for_each(|(&column, &value)| work[column as usize] = value);
            let own = pivots[row];
            let (mut pivot, mut summed, mut steps) = (own, 0.0, 1);
            for column in tree.columns_of(row, indices).iter().map(|&column| column as usize) {
                let entry = std::mem::take(&mut work[column]);
                steps += 1 + lower.subtract(column, entry, work);
                let multiplier = entry / pivots[column];
                lower.push(column, row, multiplier);
                pivot -= multiplier * entry;
                summed += (multiplier * entry).abs();
            }
            pivots[row] = (pivot * own.signum()).max(own.abs()).max(NOISE * summed).copysign(own);
            stop.spend(steps)?;
        }
        Ok(())
    }

    /// Replaces `vector` by what the matrix maps to it.
    pub(super) fn solve(&mut self, vector: &mut [f64], stop: &mut Stop<'_>) -> Result<()> {
        let Self { places, lower, pivots, work, .. } = self;
        places.iter().zip(&*vector).for_each(|(&place, &entry)| work[place as usize] = entry);
        for column in 0..work.len() {
            lower.subtract(column, work[column], work);
        }
        for column in (0..work.len()).rev() {
            let (rows, values) = lower.line(column);
            let known: f64 = rows.iter().zip(values).map(|(&row, value)| value * work[row as usize]).sum();
            work[column] = work[column] / pivots[column] - known;
        }
        places.iter().zip(vector).for_each(|(&place, entry)| *entry = std::mem::take(&mut work[place as usize]));
        stop.spend(lower.values.len() + 4 * work.len())
    }
}

fn ordered_matrix(program: &Packing, places: &[u32]) -> Result<Lines> {
    let entries = || {
        program.links().map(|(ends, value)| {
            let [one, other] = ends.map(|end| places[end] as usize);
            (one.max(other), one.min(other), value)
        })
    };
    let mut lengths = memory::filled(places.len(), 0)?;
    entries().for_each(|(row, ..)| lengths[row] += 1);
    let mut matrix = Lines::new(lengths)?;
    entries().for_each(|(row, column, value)| matrix.push(row, column, value));
    Ok(matrix)
}

/// The elimination tree: a column's parent is the first row of L that has an entry in it.
struct Tree {
    parents: Vec<u32>,
    /// The latest row that reached each column.
    reached_by: Vec<u32>,
    /// The path being climbed at its start, and the finished ones at its end.
    stack: Vec<u32>,
}

impl Tree {
    fn new(size: usize) -> Result<Self> {
        let blank = || memory::filled(size, NONE);
        Ok(Self { parents: blank()?, reached_by: blank()?, stack: blank()? })
    }

    /// The columns in which a row of L has entries, children before parents, from those in which the matrix has.
    /// Rows come in order, and the first pass over them builds the tree.
    #[inline]
    fn columns_of(&mut self, row: usize, in_matrix: &[u32]) -> &[u32] {
        let Self { parents, reached_by, stack } = self;
        reached_by[row] = row as u32;
        let mut top = stack.len();
        for mut column in in_matrix.iter().map(|&column| column as usize) {
            let mut climbed = 0;
            while reached_by[column] != row as u32 {
                (reached_by[column], stack[climbed]) = (row as u32, column as u32);
                climbed += 1;
                parents[column] = parents[column].min(row as u32);
                column = parents[column] as usize;
            }
            for at in (0..climbed).rev() {
                top -= 1;
                stack[top] = stack[at];
            }
        }
        &stack[top..]
    }
}
