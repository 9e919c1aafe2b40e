//! A program, and the repair of an answer to it into two bounds.

use crate::memory::{self, Grow};
use crate::{Error, Result};

/// The most nonzero coefficients in one program.
const MAX_ENTRIES: usize = 1 << 22;

/// The most entries in the triangular factor, which is what a sparse program's memory and time go into. With these two
/// limits every index of the solver fits in 32 bits.
#[cfg(feature = "lp")]
const MAX_FACTOR_ENTRIES: usize = 1 << 24;

/// The widest gap between the two bounds, as a share of the upper one, that counts as solved.
const ACCURACY: f64 = 1e-6;

/// Fails if a program would be too large.
pub(crate) fn check_entries(entries: usize) -> Result<()> {
    if entries > MAX_ENTRIES {
        return Err(Error::limit("the linear program needs {} coefficients or more; the limit is {}")
            .with(entries)
            .with(MAX_ENTRIES));
    }
    Ok(())
}

/// Fails if a factor would be too large.
#[cfg(feature = "lp")]
pub(super) fn check_factor_entries(entries: usize) -> Result<()> {
    if entries > MAX_FACTOR_ENTRIES {
        let error = Error::limit("solving the linear program needs a factor of {} entries or more; the limit is {}");
        return Err(error.with(entries).with(MAX_FACTOR_ENTRIES));
    }
    Ok(())
}

/// Fails unless two bounds on an optimum pin it down.
pub(crate) fn check_gap(lower: f64, upper: f64) -> Result<()> {
    if upper.is_finite() && upper - lower <= ACCURACY * upper {
        return Ok(());
    }
    Err(Error::limit("the solver could only place the optimum between {} and {}").with(lower).with(upper))
}

/// A program, built a column at a time.
pub(crate) struct Packing {
    pub(super) constraints: usize,
    pub(super) columns: Vec<Column>,
    /// Constraint and coefficient, column after column.
    pub(super) entries: Vec<(usize, f64)>,
}

pub(super) struct Column {
    start: usize,
    end: usize,
    pub(super) gain: f64,
    /// The column is stored times this, which makes its largest coefficient 1 and keeps its variable within 0 to 1.
    unit: f64,
}

/// A feasible solution and a feasible dual.
pub(crate) struct Solution {
    /// One for each column.
    pub(crate) amounts: Vec<f64>,
    /// One for each constraint.
    pub(crate) prices: Vec<f64>,
    /// What `amounts` gains.
    pub(crate) lower: f64,
    /// The sum of `prices`.
    pub(crate) upper: f64,
}

impl Packing {
    pub(crate) fn new(constraints: usize) -> Self {
        Self { constraints, columns: Vec::new(), entries: Vec::new() }
    }

    /// Its variables and constraints together.
    #[cfg(feature = "lp")]
    pub(super) fn unknowns(&self) -> usize {
        self.columns.len() + self.constraints
    }

    /// Each coefficient, after the two unknowns that it links: its variable and its constraint.
    #[cfg(feature = "lp")]
    pub(super) fn links(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        self.columns.iter().enumerate().flat_map(move |(variable, column)| {
            let link = move |&(constraint, value): &(usize, f64)| ([variable, self.columns.len() + constraint], value);
            self.entries_of(column).iter().map(link)
        })
    }

    /// Adds a variable. It must be in some constraint, and in none twice.
    pub(crate) fn add_column(&mut self, gain: f64, entries: impl Iterator<Item = (usize, f64)>) -> Result<()> {
        let start = self.entries.len();
        for entry in entries {
            self.entries.try_push(entry)?;
        }
        check_entries(self.entries.len())?;
        let added = &mut self.entries[start..];
        added.sort_unstable_by_key(|&(constraint, _)| constraint);
        let largest = added.iter().fold(0.0, |largest, &(_, coefficient)| coefficient.max(largest));
        added.iter_mut().for_each(|(_, coefficient)| *coefficient /= largest);
        self.columns.try_push(Column { start, end: self.entries.len(), gain: gain / largest, unit: 1.0 / largest })
    }

    pub(super) fn certify(&self, mut amounts: Vec<f64>, mut prices: Vec<f64>) -> Result<Solution> {
        // `max` turns NaN into 0 as well.
        amounts.iter_mut().chain(&mut prices).for_each(|number| *number = number.max(0.0));
        let mut used = memory::filled(self.constraints, 0.0)?;
        for (column, amount) in self.columns.iter().zip(&amounts) {
            for &(constraint, coefficient) in self.entries_of(column) {
                used[constraint] += coefficient * amount;
            }
        }
        let mut lower = 0.0;
        for (column, amount) in self.columns.iter().zip(&mut amounts) {
            let entries = self.entries_of(column);
            *amount /= entries.iter().fold(1.0, |excess, &(constraint, _)| used[constraint].max(excess));
            lower += column.gain * *amount;
            *amount *= column.unit;

            let paid: f64 = entries.iter().map(|&(constraint, coefficient)| prices[constraint] * coefficient).sum();
            if let Some(&(tightest, _)) = entries.iter().find(|&&(_, coefficient)| coefficient == 1.0) {
                prices[tightest] += (column.gain - paid).max(0.0);
            }
        }
        let upper = prices.iter().fold(0.0, |sum, price| sum + price);
        check_gap(lower, upper)?;
        Ok(Solution { amounts, prices, lower, upper })
    }

    pub(super) fn entries_of(&self, column: &Column) -> &[(usize, f64)] {
        &self.entries[column.start..column.end]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn a_wrong_answer_from_the_solver_is_an_error() {
        // Maximise 3x + 2y with x + y <= 1.
        let mut program = Packing::new(1);
        for gain in [3.0, 2.0] {
            program.add_column(gain, [(0, 1.0)].into_iter()).unwrap();
        }
        let certify = |x: f64, y: f64, price: f64| {
            let solution = program.certify(vec![x, y], vec![price]).map_err(|error| error.kind())?;
            Ok((solution.lower, solution.upper))
        };
        assert_eq!(certify(1.0, 0.0, 3.0), Ok((3.0, 3.0)));
        assert_eq!(certify(2.0, -1.0, f64::NAN), Ok((3.0, 3.0)));
        for (x, y, price) in [(0.0, 1.0, 2.0), (1.0, 1.0, 5.0), (f64::NAN, 0.0, 3.0), (1.0, 0.0, f64::INFINITY)] {
            assert_eq!(certify(x, y, price), Err(ErrorKind::Limit));
        }
        assert_eq!(certify(f64::INFINITY, 0.0, 3.0), Err(ErrorKind::Limit));
    }
}
