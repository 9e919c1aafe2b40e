//! Ending long work when the caller says so.

use crate::{Error, Result};

/// About a millisecond of work, where a step takes a few nanoseconds.
const STEPS_BETWEEN_QUESTIONS: u64 = 1 << 18;

/// Carries a stop up through `?`. [`Stop::during`] keeps it from the caller.
const STOPPED: Error = Error::invalid("the call was stopped");

/// The caller's say over one call.
pub(crate) struct Stop<'a> {
    wants_stop: &'a mut dyn FnMut() -> bool,
    /// Since the latest question.
    steps: u64,
    stopped: bool,
}

impl Stop<'_> {
    /// What `work` gives, or `None` if it was stopped.
    #[inline]
    pub(crate) fn during<T>(
        mut wants_stop: impl FnMut() -> bool,
        work: impl FnOnce(&mut Stop<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut stop = Stop { wants_stop: &mut wants_stop, steps: 0, stopped: false };
        match work(&mut stop) {
            Err(_) if stop.stopped => Ok(None),
            result => result.map(Some),
        }
    }

    /// What `work` gives when nobody stops it.
    #[inline]
    pub(crate) fn never<T>(work: impl FnOnce(&mut Stop<'_>) -> Result<T>) -> Result<T> {
        work(&mut Stop { wants_stop: &mut || false, steps: 0, stopped: false })
    }

    /// Counts work, and asks once there has been enough.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps as u64;
        if self.steps < STEPS_BETWEEN_QUESTIONS { Ok(()) } else { self.ask() }
    }

    /// Fails if the caller wants to stop.
    #[cold]
    pub(crate) fn ask(&mut self) -> Result<()> {
        self.steps = 0;
        self.stopped = (self.wants_stop)();
        if self.stopped { Err(STOPPED) } else { Ok(()) }
    }
}
