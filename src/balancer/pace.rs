//! Counts a plan's work, and asks the caller now and then whether to go on.

use crate::Error;

/// Why a plan ends early.
pub(super) enum Halt {
    Stopped,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

pub(super) type Planned<T = ()> = Result<T, Halt>;

/// About a millisecond of looking at edges.
const WORK_BETWEEN_QUESTIONS: u64 = 1 << 18;

pub(super) struct Pace<'a> {
    should_stop: &'a mut dyn FnMut() -> bool,
    work: u64,
    next_question: u64,
}

impl<'a> Pace<'a> {
    pub(super) fn new(should_stop: &'a mut dyn FnMut() -> bool) -> Self {
        Self { should_stop, work: 0, next_question: 0 }
    }

    /// All the work so far. Unlike a clock it is the same on every machine, so decisions may depend on it.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Planned {
        self.work += work as u64;
        if self.work >= self.next_question && self.ask() { Err(Halt::Stopped) } else { Ok(()) }
    }

    #[cold]
    fn ask(&mut self) -> bool {
        self.next_question = self.work + WORK_BETWEEN_QUESTIONS;
        (self.should_stop)()
    }
}
