//! The one error type. It never allocates, so it can report exhausted memory.

use std::collections::TryReserveError;
use std::fmt;

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. A failed call leaves clients, placements and entries as they were.
///
/// Match on [`Error::kind`]. The text names the value at fault, and may be reworded in any release.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Message,
}

/// The class of an [`Error`]. Each has a status of the same name in C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A bad value, or a call out of order.
    Invalid,
    /// This policy or build cannot do that.
    Unsupported,
    /// An allocation failed. The call can be tried again.
    NoMemory,
    /// Past a documented limit.
    Limit,
    /// Not a whole snapshot that this release can read.
    Corrupt,
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Each `{}` in `template` is filled by a later [`Error::with`], up to three.
    #[cold]
    const fn new(kind: ErrorKind, template: &'static str) -> Self {
        Self { kind, message: Message { template, numbers: [None; 3] } }
    }

    pub(crate) const fn invalid(template: &'static str) -> Self {
        Self::new(ErrorKind::Invalid, template)
    }

    pub(crate) const fn unsupported(template: &'static str) -> Self {
        Self::new(ErrorKind::Unsupported, template)
    }

    pub(crate) const fn limit(template: &'static str) -> Self {
        Self::new(ErrorKind::Limit, template)
    }

    pub(crate) const fn corrupt(template: &'static str) -> Self {
        Self::new(ErrorKind::Corrupt, template)
    }

    pub(crate) const fn no_memory() -> Self {
        Self::new(ErrorKind::NoMemory, "out of memory")
    }

    /// One block of memory would be over half the address space, which a count within its limit can ask for on 32 bits.
    pub(crate) const fn unaddressable() -> Self {
        Self::limit("this needs more memory than the platform can address")
    }

    /// For a load, where any refusal but a want of memory is the snapshot's fault.
    pub(crate) fn blame_snapshot(self) -> Self {
        let wants_memory = self.kind == ErrorKind::NoMemory || self == Self::unaddressable();
        if wants_memory { self } else { self.into_kind(ErrorKind::Corrupt) }
    }

    pub(crate) fn into_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Fills the next `{}` of the message.
    pub(crate) fn with(mut self, number: impl Into<Number>) -> Self {
        if let Some(blank) = self.message.numbers.iter_mut().find(|blank| blank.is_none()) {
            *blank = Some(number.into());
        }
        self
    }
}

impl From<TryReserveError> for Error {
    #[cold]
    fn from(error: TryReserveError) -> Self {
        // Stable Rust tells the two causes apart only by comparison. This reservation overflows, and allocates nothing.
        let overflow = Vec::<u8>::new().try_reserve_exact(usize::MAX);
        if overflow == Err(error) { Self::unaddressable() } else { Self::no_memory() }
    }
}

impl From<hashbrown::TryReserveError> for Error {
    fn from(error: hashbrown::TryReserveError) -> Self {
        if error == hashbrown::TryReserveError::CapacityOverflow { Self::unaddressable() } else { Self::no_memory() }
    }
}

#[derive(Clone, PartialEq)]
struct Message {
    template: &'static str,
    numbers: [Option<Number>; 3],
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut numbers = self.numbers.iter().flatten();
        for piece in self.template.split("{}") {
            f.write_str(piece)?;
            match numbers.next() {
                Some(Number::Unsigned(number)) => write!(f, "{number}")?,
                Some(Number::Signed(number)) => write!(f, "{number}")?,
                // Debug switches to an exponent where Display would print 300 digits.
                Some(Number::Real(number)) => write!(f, "{number:?}")?,
                None => {}
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

/// A value named in a message.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Number {
    Unsigned(u64),
    Signed(i64),
    Real(f64),
}

macro_rules! number_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Number {
            fn from(number: $source) -> Self {
                Self::$variant(number as _)
            }
        }
    )*};
}
number_from!(u32 => Unsigned, u64 => Unsigned, usize => Unsigned, i32 => Signed, f64 => Real);
