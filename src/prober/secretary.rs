//! SECRETARY: watch the first arrivals, then give each newcomer its part in the LP on all who have come.
//!
//! An earlier arrival can put a later LP past a limit: its best plan may be hard only under that LP's prices, or it
//! may just be large. It cannot be refused any more, and would fail every LP after it, so it is forgotten.

use std::cmp::Reverse;
use std::f64::consts::E;

use super::arrival::Arrival;
use super::best_plan::Search;
use super::config_lp::{self, Unsolved};
use super::rows::Rows;
use super::run::Run;
use crate::lp::{self, Stop};
use crate::random::Random;
use crate::{ErrorKind, Result, memory};

/// The arrivals of this run, but for those forgotten.
#[derive(Default)]
pub(super) struct Secretary(Rows);

impl Secretary {
    pub(super) fn restart(&mut self) {
        self.0.truncate(0);
    }

    pub(super) fn arrive(
        &mut self,
        arrival: &Arrival<'_>,
        arrivals: u32,
        run: &mut Run,
        search: &mut Search,
        random: &mut Random,
        stop: &mut Stop<'_>,
    ) -> Result<()> {
        lp::require_solver()?;
        if run.arrived >= (f64::from(arrivals) / E) as u64 {
            return self.admit(arrival, |rows| serve_newest(rows, run, search, random, stop));
        }
        // What is too hard already is refused, while its caller can still be told.
        search.run(arrival, stop, |_, edge| edge.weight)?;
        self.admit(arrival, |_| Ok(()))?;
        run.begin(run.arrived, &[], &[]);
        Ok(())
    }

    /// Adds `arrival` as the last row and calls `serve`, with fewer earlier rows each time that they are in the way.
    /// Keeps no change unless it succeeds.
    fn admit(&mut self, arrival: &Arrival<'_>, mut serve: impl FnMut(&Rows) -> Result<(), Unsolved>) -> Result<()> {
        let mut fewer: Option<Rows> = None;
        loop {
            let rows = fewer.as_mut().unwrap_or(&mut self.0);
            let earlier = rows.len();
            let Err(Unsolved { error, row }) =
                rows.push(arrival, 1.0).map_err(Unsolved::from).and_then(|()| serve(rows))
            else {
                break;
            };
            rows.truncate(earlier);
            let in_the_way = match row {
                _ if error.kind() != ErrorKind::Limit => return Err(error),
                Some(row) => memory::collected((row < earlier).then_some(row))?,
                None => largest_rows(rows, arrival.edges.len())?,
            };
            if in_the_way.is_empty() {
                return Err(error);
            }
            fewer = Some(rows.without(&in_the_way)?);
        }
        if let Some(rows) = fewer {
            self.0 = rows;
        }
        Ok(())
    }
}

/// The largest rows that have half of all edges, in order. None is smaller than the newcomer, which would else push
/// out the run's whole past to make room for itself.
fn largest_rows(rows: &Rows, newcomer_edges: usize) -> Result<Vec<usize>> {
    let edges = |row: usize| rows.arrival(row).edges.len();
    let mut largest = memory::collected((0..rows.len()).filter(|&row| edges(row) >= newcomer_edges))?;
    largest.sort_unstable_by_key(|&row| (Reverse(edges(row)), row));
    // A row counts for one more than its edges, since rows have a limit too.
    let mut wanted = (rows.edges().len() + rows.len()).div_ceil(2);
    largest.retain(|&row| {
        let is_wanted = wanted > 0;
        wanted = wanted.saturating_sub(edges(row) + 1);
        is_wanted
    });
    largest.sort_unstable();
    Ok(largest)
}

fn serve_newest(
    rows: &Rows,
    run: &mut Run,
    search: &mut Search,
    random: &mut Random,
    stop: &mut Stop<'_>,
) -> Result<(), Unsolved> {
    let (newest, mut draws) = (rows.len() - 1, random.clone());
    // The guarantee needs a solution that does not depend on who came last, even among tied optima.
    let mut order = memory::collected(0..=newest)?;
    let mut place = 0;
    for last in 1..=newest {
        place = draws.below(last as u64 + 1) as usize;
        order.swap(last, place);
    }
    let (mix, _) = config_lp::solve(rows, &order, search, stop)?;
    let plan = mix.draw(place, &mut draws);
    run.reserve(plan.len())?;
    run.begin_simulating(run.arrived, plan, rows.edges(), &mut draws, |_| 1.0);
    *random = draws;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Edge, Error};

    /// Admits arrivals with so many edges to LPs that take 12 in all. Gives the sizes kept, and those refused.
    fn admit_each(sizes: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let (mut secretary, edges) = (Secretary::default(), [Edge::new(0, 1.0, 1.0); 20]);
        let serve = |rows: &Rows| if rows.edges().len() > 12 { Err(Error::limit("large").into()) } else { Ok(()) };
        let is_refused = |&size: &usize| secretary.admit(&Arrival::new(&edges[..size], 1.0), serve).is_err();
        let refused = sizes.iter().copied().filter(is_refused).collect();
        ((0..secretary.0.len()).map(|row| secretary.0.arrival(row).edges.len()).collect(), refused)
    }

    #[test]
    fn an_lp_that_is_too_large_loses_its_largest_rows() {
        assert_eq!(admit_each(&[1, 9, 2, 1, 3]), (vec![1, 2, 1, 3], vec![]));
        assert_eq!(admit_each(&[1, 2, 10, 1]), (vec![1, 2, 1], vec![10]));
        assert_eq!(admit_each(&[3, 3, 3, 3, 3]), (vec![3, 3, 3], vec![]));
    }
}
