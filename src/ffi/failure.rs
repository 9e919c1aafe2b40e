//! How the body of a C call fails.

use super::status::{self, MATCHPOOL_ERR_NULL, matchpool_status};
use crate::Error;

/// Why a call failed.
pub(super) enum Failure {
    /// The name of a parameter that was NULL.
    Null(&'static str),
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Failure {
    #[cold]
    pub(super) fn status(&self) -> matchpool_status {
        match self {
            Self::Null(_) => MATCHPOOL_ERR_NULL,
            Self::Error(error) => status::of_error(error.kind()),
        }
    }
}

/// What the body of a call gives: a status of zero or more, or a failure.
pub(super) type Answer = Result<matchpool_status, Failure>;
