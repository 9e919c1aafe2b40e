//! How long a caller who wants to stop may have to wait.

use matchpool::Result;

use crate::harness::{processor_seconds, timed};

/// The answer of a `call` that is never stopped, its seconds, and the most milliseconds for which it did not ask.
pub fn watched<T>(call: impl FnOnce(&mut dyn FnMut() -> bool) -> Result<Option<T>>) -> (T, f64, f64) {
    let (mut latest, mut longest) = (processor_seconds(), 0.0);
    let mut stop = || {
        let now = processor_seconds();
        (longest, latest) = (f64::max(longest, now - latest), now);
        false
    };
    let (answer, seconds) = timed(|| call(&mut stop).unwrap().unwrap());
    stop();
    (answer, seconds, longest * 1e3)
}
