//! The configuration LP, by column generation.
//!
//! It has a variable for each row and plan. A row's plans are used as often as the row is expected, and a server is
//! matched once on average. Given a price for each server, the best plan on the weights less the prices is the column
//! that a row lacks most, and the prices and those plans' values add up to a bound on the whole LP.

use super::best_plan::Search;
use super::mix::Mix;
use super::pricing::Pricing;
use super::rows::Rows;
use crate::lp::{self, Stop};
use crate::{Error, Result};

/// The gap between solution and bound, as a share of the bound, at which to stop.
const TARGET_GAP: f64 = 1e-9;

/// Most inputs take a handful. Stopping here still gives an error unless the gap is small.
const MAX_ROUNDS: usize = 1000;

/// Why an LP was not solved.
pub(super) struct Unsolved {
    pub(super) error: Error,
    /// The row whose best plan could not be found, if that is why.
    pub(super) row: Option<usize>,
}

impl From<Error> for Unsolved {
    fn from(error: Error) -> Self {
        Self { error, row: None }
    }
}

/// Solves the LP on the rows that `order` lists, and gives its plans and its value, which is never too low. The plans
/// are filed under each row's place in `order`.
pub(super) fn solve(
    rows: &Rows,
    order: &[usize],
    search: &mut Search,
    stop: &mut Stop<'_>,
) -> Result<(Mix, f64), Unsolved> {
    stop.ask()?;
    let mut pricing = Pricing::new(rows, order, search)?;
    let value =
        generate(&mut pricing, rows, order, stop).map_err(|error| Unsolved { error, row: pricing.searching })?;
    pricing.mix.sort();
    Ok((pricing.mix, value))
}

fn generate(pricing: &mut Pricing<'_>, rows: &Rows, order: &[usize], stop: &mut Stop<'_>) -> Result<f64> {
    pricing.start(stop)?;
    let mut upper = f64::INFINITY;
    for round in 1.. {
        let solution = pricing.master()?.solve(stop)?;
        let known = solution.amounts.len();
        let margin = TARGET_GAP * solution.upper / (2 * order.len()) as f64;
        upper = upper.min(pricing.exact_pass(&solution.prices, margin, stop)?);
        let columns = &mut pricing.mix.columns;
        if columns.len() == known || upper - solution.lower <= TARGET_GAP * upper || round == MAX_ROUNDS {
            lp::check_gap(solution.lower, upper)?;
            columns.truncate(known);
            for (column, amount) in columns.iter_mut().zip(&solution.amounts) {
                column.share = amount / rows.expected(order[column.row]);
            }
            break;
        }
        pricing.spread_frequent_rows(stop)?;
    }
    Ok(upper)
}
