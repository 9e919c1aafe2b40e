//! How large a pool may be. These let clients, servers and edges have 32-bit indices with bits to spare.

use crate::{Error, Result};

pub(crate) const MAX_SERVERS: usize = 1 << 28;
pub(crate) const MAX_CLIENTS: usize = 1 << 30;
/// Of one client, repeats included.
pub(crate) const MAX_CANDIDATES: usize = 1 << 28;
/// The candidates of all clients together, and the servers of all lists.
pub(crate) const MAX_EDGES: usize = 1 << 31;
pub(crate) const MAX_LISTS: usize = 1 << 28;
/// OCR looks at every unit of every candidate, and keeps a ledger for each.
pub(crate) const MAX_OCR_CAPACITY: usize = 1 << 16;
pub(crate) const MAX_OCR_UNITS: usize = 1 << 26;
/// Within one duration. A request makes one or two.
const MAX_OCR_PROPOSALS: usize = 1 << 31;

pub(crate) fn check_servers(servers: usize) -> Result<()> {
    check(servers, MAX_SERVERS, "{} servers are too many; the limit is {}")
}

pub(crate) fn check_clients(clients: usize) -> Result<()> {
    check(clients, MAX_CLIENTS, "{} clients are too many; the limit is {}")
}

pub(crate) fn check_candidates(candidates: usize) -> Result<()> {
    check(candidates, MAX_CANDIDATES, "{} candidates are too many for one client; the limit is {}")
}

pub(crate) fn check_edges(edges: usize) -> Result<()> {
    check(edges, MAX_EDGES, "{} candidates in all are too many; the limit is {}")
}

pub(crate) fn check_lists(lists: usize) -> Result<()> {
    check(lists, MAX_LISTS, "{} lists are too many; the limit is {}")
}

pub(crate) fn check_ocr_capacity(capacity: u32) -> Result<()> {
    check(capacity as usize, MAX_OCR_CAPACITY, "a capacity of {} is too large for OCR; the limit is {}")
}

pub(crate) fn check_ocr_units(units: u64) -> Result<()> {
    check(
        units.try_into().unwrap_or(usize::MAX),
        MAX_OCR_UNITS,
        "{} units or servers are too many for OCR; the limit is {}",
    )
}

#[inline]
pub(crate) fn check_ocr_proposals(proposals: usize) -> Result<()> {
    check(proposals, MAX_OCR_PROPOSALS, "{} proposals within one duration are too many for OCR; the limit is {}")
}

#[inline]
fn check(count: usize, limit: usize, message: &'static str) -> Result<()> {
    if count <= limit { Ok(()) } else { Err(Error::limit(message).with(count).with(limit)) }
}
