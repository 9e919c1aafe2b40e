//! SECRETARY: watch the first arrivals, then give each newcomer its part in the LP on all who have come.

use std::f64::consts::E;

use super::arrival::Arrival;
use super::best_plan::Search;
use super::config_lp;
use super::rows::Rows;
use super::run::Run;
use crate::random::Random;
use crate::{Result, lp, memory};

/// The arrivals of this run.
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
    ) -> Result<()> {
        lp::require_solver()?;
        let earlier = self.0.len();
        if earlier < (f64::from(arrivals) / E) as usize {
            // Refuses now an arrival that would put every later LP past the work limit.
            search.run(arrival, |_, edge| edge.weight)?;
            self.0.push(arrival, 1.0)?;
            run.begin(run.arrived, &[], &[]);
            return Ok(());
        }
        self.0.push(arrival, 1.0)?;
        let before = random.clone();
        self.serve_newest(run, search, random).inspect_err(|_| {
            self.0.truncate(earlier);
            *random = before;
        })
    }

    fn serve_newest(&self, run: &mut Run, search: &mut Search, random: &mut Random) -> Result<()> {
        let newest = self.0.len() - 1;
        // The guarantee needs a solution that does not depend on who came last, even among tied optima.
        let mut order = memory::collected(0..=newest)?;
        let mut place = 0;
        for last in 1..=newest {
            place = random.below(last as u64 + 1) as usize;
            order.swap(last, place);
        }
        let (mix, _) = config_lp::solve(&self.0, &order, search)?;
        let plan = mix.draw(place, random);
        run.reserve(plan.len())?;
        run.begin_simulating(run.arrived, plan, self.0.edges(), random, |_| 1.0);
        Ok(())
    }
}
