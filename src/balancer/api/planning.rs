//! Making a plan, and taking its steps.

use super::handle::Balancer;
use super::placements::Placements;
use crate::balancer::pace::{Halt, Pace};
use crate::balancer::planner;
use crate::{Error, Move, Result};

impl Balancer {
    /// The steps from what is true now to [the best placement](Self#the-best-placement), or none if that is reached.
    ///
    /// A step is [`Placed`](crate::Reason::Placed) for a further copy, [`Moved`](crate::Reason::Moved), or
    /// [`Evicted`](crate::Reason::Evicted) for a copy that goes without another in its stead. No client has both a
    /// placement and an eviction. Under tight capacities, a healthy copy may be evicted for another client's.
    ///
    /// You may stop after any step:
    /// - No step takes a server more than one copy above its load after the plan, so it may pass its capacity by one.
    /// - No client has more copies in a zone than the greater of its counts there before and after.
    /// - A step mends if it is a placement, or leaves a server that is off the client's list or of weight 0. No other
    ///   step comes while one that mends could.
    ///
    /// The plan stands until [`apply`](Self::apply) or an edit. Until then, this gives the same steps at once.
    pub fn plan(&mut self) -> Result<&[Move]> {
        Ok(self.plan_until(|| false)?.unwrap_or_default())
    }

    /// As [`plan`](Self::plan), but asks `should_stop` as the work begins and often during it. Once that says true, this
    /// gives `None` and has changed nothing.
    pub fn plan_until(&mut self, mut should_stop: impl FnMut() -> bool) -> Result<Option<&[Move]>> {
        self.make_plan(&mut should_stop)?;
        Ok(self.plan.as_deref())
    }

    fn make_plan(&mut self, should_stop: &mut dyn FnMut() -> bool) -> Result<()> {
        if self.plan.is_some() {
            return Ok(());
        }
        match planner::plan(&self.state, &self.guess, &mut Pace::new(should_stop)) {
            Ok((steps, guess)) => (self.plan, self.next_guess) = (Some(steps), (guess != self.guess).then_some(guess)),
            Err(Halt::Stopped) => {}
            Err(Halt::Failed(error)) => return Err(error),
        }
        Ok(())
    }

    /// Takes the first `count` steps of the standing plan as done, and ends that plan. Needs no memory.
    ///
    /// With no edit, the next plan has just as many new copies as were left undone.
    pub fn apply(&mut self, count: usize) -> Result<()> {
        let steps = standing(&self.plan)?;
        let too_few = || Error::invalid("{} steps cannot be applied; the plan has {}").with(count).with(steps.len());
        let done = steps.get(..count).ok_or_else(too_few)?;
        self.state.clients.apply(done);
        self.steps_applied = self.steps_applied.wrapping_add(count as u64);
        self.copies_made = self.copies_made.wrapping_add(new_copies(done));
        self.end_plan();
        Ok(())
    }

    /// Where the copies are now.
    pub fn now(&self) -> Placements<'_> {
        Placements::new(&self.state, None, 0)
    }

    /// Where the copies would be after every step of the standing plan. This makes a copy of the whole placement.
    pub fn planned(&self) -> Result<Placements<'_>> {
        let steps = standing(&self.plan)?;
        Ok(Placements::new(&self.state, Some(self.state.clients.placement_after(steps)?), new_copies(steps)))
    }

    /// The steps that have been applied so far.
    pub fn steps_applied(&self) -> u64 {
        self.steps_applied
    }

    /// Those of them that made a new copy.
    pub fn copies_made(&self) -> u64 {
        self.copies_made
    }
}

fn standing(plan: &Option<Vec<Move>>) -> Result<&[Move]> {
    plan.as_deref().ok_or(Error::invalid("no plan stands: plan again after each edit and each apply"))
}

fn new_copies(steps: &[Move]) -> u64 {
    steps.iter().filter(|step| step.to_server().is_some()).count() as u64
}
