//! The bodies of the table's calls on one key.
//!
//! These take a few nanoseconds, so each first tries a short way that is compiled for the table's sizes and calls
//! nothing. Where that gives up, a call that adds a key tries one that also evicts. Last comes a function that serves
//! every table and reports every error.

use crate::hint::cold_path;
use std::ffi::c_void;
use std::ptr::{self, NonNull};

use super::bytes::{CopyTo, Output, PointTo, detached, transfer};
use super::handle::{Table, matchpool_table};
use crate::Error;
use crate::ffi::failure::{Answer, Failure};
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::status::{MATCHPOOL_EXISTS, MATCHPOOL_NO_ROOM, MATCHPOOL_OK, matchpool_status};
use crate::table::{ForShape, Known, Words};

/// What the short way says when it gives up. It never reaches a caller.
const UNDECIDED: matchpool_status = matchpool_status::MAX;

/// A call, with its argument for the value.
///
/// # Safety
/// The arguments of both methods keep the rules of the interface.
pub(super) trait Call: Copy {
    /// Whether it can add a key, and so has a second way that evicts.
    const ADDS: bool = false;

    unsafe fn quick<S: Known, const EVICTS: bool>(
        self,
        table: *mut matchpool_table,
        key: *const c_void,
    ) -> matchpool_status;
    unsafe fn general(self, table: *mut matchpool_table, key: *const c_void) -> matchpool_status;
}

/// # Safety
/// As for [`Call`].
#[inline(always)]
pub(super) unsafe fn run<C: Call>(call: C, table: *mut matchpool_table, key: *const c_void) -> matchpool_status {
    // These are `extern "C"` so that they cannot unwind, which lets their callers end in a jump to them.
    #[inline(never)]
    unsafe extern "C" fn by_kind<C: Call>(
        table: *mut matchpool_table,
        key: *const c_void,
        call: C,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        match unsafe { guard::peek(table, Table::kind) } {
            Some(kind) => kind.select(Arguments(table, key, call)),
            // SAFETY: as above.
            None => unsafe { general(table, key, call) },
        }
    }

    #[inline(never)]
    unsafe extern "C" fn of_shape<C: Call, S: Known>(
        table: *mut matchpool_table,
        key: *const c_void,
        call: C,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe { either_way::<C, S>(table, key, call) }
    }

    #[inline(never)]
    unsafe extern "C" fn evicting<C: Call, S: Known>(
        table: *mut matchpool_table,
        key: *const c_void,
        call: C,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            let status = call.quick::<S, true>(table, key);
            if status == UNDECIDED { general(table, key, call) } else { status }
        }
    }

    #[inline(never)]
    unsafe extern "C" fn general<C: Call>(
        table: *mut matchpool_table,
        key: *const c_void,
        call: C,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe { call.general(table, key) }
    }

    #[inline(always)]
    unsafe fn either_way<C: Call, S: Known>(
        table: *mut matchpool_table,
        key: *const c_void,
        call: C,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            let status = call.quick::<S, false>(table, key);
            if status != UNDECIDED {
                return status;
            }
            cold_path();
            if C::ADDS { evicting::<C, S>(table, key, call) } else { general(table, key, call) }
        }
    }

    struct Arguments<C>(*mut matchpool_table, *const c_void, C);

    impl<C: Call> ForShape for Arguments<C> {
        type Output = matchpool_status;

        #[inline(always)]
        fn known<S: Known>(self) -> matchpool_status {
            // That was tried already. Saying so leaves that short way with one caller, and only then is it inlined.
            if const { matches!(S::KIND, Words::KIND) } {
                return self.unknown();
            }
            // SAFETY: these are the arguments of `run`.
            unsafe { of_shape::<C, S>(self.0, self.1, self.2) }
        }

        #[inline(always)]
        fn unknown(self) -> matchpool_status {
            // SAFETY: as above.
            unsafe { general(self.0, self.1, self.2) }
        }
    }

    // SAFETY: by the caller's contract.
    unsafe {
        if guard::peek(table, |table| table.quick::<Words>().is_some()) == Some(true) {
            either_way::<C, Words>(table, key, call)
        } else {
            cold_path();
            by_kind(table, key, call)
        }
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct LookUp<O>(pub(super) O);

impl<O: Output> Call for LookUp<O> {
    #[inline(always)]
    unsafe fn quick<S: Known, const EVICTS: bool>(
        self,
        table: *mut matchpool_table,
        key: *const c_void,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            guard::read(table, |table| {
                attempt(|| {
                    let table = table.quick::<S>()?;
                    Some(self.0.deliver(table.locate(bytes(key, table.key_size())?)?))
                })
            })
        }
    }

    #[inline(always)]
    unsafe fn general(self, table: *mut matchpool_table, key: *const c_void) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe { guard::read(table, |table| Ok(self.0.deliver(table.locate(key_of(table, key)?)))) }
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Remove(pub(super) CopyTo);

impl Call for Remove {
    #[inline(always)]
    unsafe fn quick<S: Known, const EVICTS: bool>(
        self,
        table: *mut matchpool_table,
        key: *const c_void,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            guard::change(table, |table| {
                attempt(|| {
                    let table = table.quick_mut::<S>()?;
                    let key = bytes(key, table.key_size())?;
                    Some(self.0.deliver(table.remove(key)?))
                })
            })
        }
    }

    #[inline(always)]
    unsafe fn general(self, table: *mut matchpool_table, key: *const c_void) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            guard::change(table, |table| Ok(self.0.deliver(table.remove(key_of(table, key)?).map(NonNull::from))))
        }
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Store<const REPLACE: bool>(pub(super) *const c_void);

impl<const REPLACE: bool> Call for Store<REPLACE> {
    const ADDS: bool = true;

    #[inline(always)]
    unsafe fn quick<S: Known, const EVICTS: bool>(
        self,
        table: *mut matchpool_table,
        key: *const c_void,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            guard::change(table, |table| {
                attempt(|| {
                    let table = table.quick_mut::<S>()?;
                    if self.0.is_null() && table.value_size() > 0 {
                        return None;
                    }
                    let key = bytes(key, table.key_size())?;
                    let (value, is_new) = table.claim::<EVICTS>(key, self.0.cast())?;
                    if is_new || REPLACE {
                        transfer(self.0.cast(), value.as_ptr().cast(), value.len());
                    }
                    Some(ok_or_exists(is_new || REPLACE))
                })
            })
        }
    }

    #[inline(always)]
    unsafe fn general(self, table: *mut matchpool_table, key: *const c_void) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            guard::change(table, |table| {
                let key = detached(table, key_of(table, key)?)?;
                let value = detached(table, pointer::array(self.0.cast(), table.value_size(), "value")?)?;
                match table.store(&key, &value, REPLACE) {
                    Ok(is_new) => Ok(ok_or_exists(is_new || REPLACE)),
                    Err(error) => refusal(table, error),
                }
            })
        }
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct FindOrInsert(pub(super) PointTo);

impl FindOrInsert {
    /// # Safety
    /// As for [`Output::write`].
    #[inline(always)]
    unsafe fn deliver(self, value: NonNull<[u8]>, is_new: bool) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe { self.0.write(value) };
        ok_or_exists(is_new)
    }
}

impl Call for FindOrInsert {
    const ADDS: bool = true;

    #[inline(always)]
    unsafe fn quick<S: Known, const EVICTS: bool>(
        self,
        table: *mut matchpool_table,
        key: *const c_void,
    ) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            guard::change(table, |table| {
                attempt(|| {
                    let table = table.quick_mut::<S>()?;
                    let key = bytes(key, table.key_size())?;
                    let (value, is_new) = table.claim::<EVICTS>(key, ptr::null())?;
                    if is_new {
                        value.cast::<u8>().write_bytes(0, value.len());
                    }
                    Some(self.deliver(value, is_new))
                })
            })
        }
    }

    #[inline(always)]
    unsafe fn general(self, table: *mut matchpool_table, key: *const c_void) -> matchpool_status {
        // SAFETY: by the caller's contract.
        unsafe {
            guard::change(table, |table| {
                let key = detached(table, key_of(table, key)?)?;
                match table.find_or_insert(&key) {
                    Ok((value, is_new)) => Ok(self.deliver(value.into(), is_new)),
                    Err(error) => refusal(table, error),
                }
            })
        }
    }
}

#[inline(always)]
fn attempt(short_way: impl FnOnce() -> Option<matchpool_status>) -> Answer {
    Ok(short_way().unwrap_or(UNDECIDED))
}

/// # Safety
/// `start` is NULL or has `len` readable bytes.
#[inline(always)]
unsafe fn bytes<'a>(start: *const c_void, len: usize) -> Option<&'a [u8]> {
    // SAFETY: by the caller's contract.
    unsafe { ptr::slice_from_raw_parts(start.cast(), len).as_ref() }
}

/// # Safety
/// `key` is NULL or a key of `table`.
#[inline(always)]
unsafe fn key_of<'a>(table: &Table, key: *const c_void) -> Result<&'a [u8], Failure> {
    // SAFETY: by the caller's contract.
    unsafe { bytes(key, table.key_size()) }.ok_or(Failure::Null("key"))
}

#[inline(always)]
fn ok_or_exists(is_ok: bool) -> matchpool_status {
    if is_ok { MATCHPOOL_OK } else { MATCHPOOL_EXISTS }
}

/// A fixed table fails to store a key for one reason only, which in C is an ordinary outcome.
#[cold]
pub(super) fn refusal(table: &Table, error: Error) -> Answer {
    if table.is_fixed() { Ok(MATCHPOOL_NO_ROOM) } else { Err(error.into()) }
}
