//! The two quick ways to match a sparse matrix. The package's `Pool` takes the rest, and words every refusal.

use std::{iter, ptr};

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::gate::run;
use crate::integers::reserve;
use crate::library::{self as c, NO_SERVER, Raw};

/// Up to so many rows, columns and entries together, a matching ends too soon for Ctrl-C to matter.
const SMALL: usize = 1 << 16;
/// Up to so many, it ends too soon to be worth giving up the GIL.
const TINY: usize = 1 << 12;

struct Matching {
    column_of: Vec<u32>,
    row_of: Vec<u32>,
}

/// A maximum matching, as the column of each row and the row of each column, if one is quickly found.
///
/// The arrays are packed int32. None too if they are no valid CSR matrix.
#[pyfunction]
pub fn match_quickly<'py>(
    py: Python<'py>,
    offsets: &[u8],
    indices: &[u8],
    columns: usize,
) -> PyResult<Option<(Bound<'py, PyByteArray>, Bound<'py, PyByteArray>)>> {
    let size = (offsets.len() / 4 + indices.len() / 4).saturating_add(columns);
    let matching = match match_greedily(offsets, indices, columns)? {
        None if size <= SMALL => run(py, size > TINY, || match_in_pool(offsets, indices, columns))?,
        greedy => greedy,
    };
    matching.map(|found| Ok((packed(py, &found.column_of)?, packed(py, &found.row_of)?))).transpose()
}

/// Gives each row its first free column, with no copy of the edges as a pool would keep. That is a maximum matching if
/// it matches every column or every row that has entries, as it does with a full diagonal.
fn match_greedily(offsets: &[u8], indices: &[u8], columns: usize) -> PyResult<Option<Matching>> {
    let rows = (offsets.len() / 4).saturating_sub(1);
    let (mut column_of, mut row_of) = (unmatched(rows)?, unmatched(columns)?);
    let (mut free_columns, mut failed) = (columns, false);
    for (row, (start, end)) in numbers(offsets).zip(numbers(offsets).skip(1)).enumerate() {
        let Some(entries) = indices.get(start.saturating_mul(4)..end.saturating_mul(4)) else { return Ok(None) };
        match numbers(entries).find(|&column| row_of.get(column).is_none_or(|&row| row == NO_SERVER)) {
            Some(column) if column >= columns => return Ok(None),
            Some(column) => {
                (column_of[row], row_of[column]) = (column as u32, row as u32);
                free_columns -= 1;
            }
            None => failed |= !entries.is_empty(),
        }
        if free_columns == 0 {
            break;
        }
        if failed && free_columns >= rows - row {
            return Ok(None);
        }
    }
    Ok(Some(Matching { column_of, row_of }))
}

/// Making a `Pool` and checking its arrays in Python would take most of the time for a small matrix.
fn match_in_pool(offsets: &[u8], indices: &[u8], columns: usize) -> PyResult<Option<Matching>> {
    let (offsets, entries) = (collected(numbers(offsets))?, collected(numbers(indices).map(|column| column as u32))?);
    if offsets.iter().any(|&offset| offset > entries.len()) {
        return Ok(None);
    }
    let rows = offsets.len().saturating_sub(1);
    let clients = collected((0..rows).map(|row| row as u64))?;
    let (mut column_of, mut row_of) = (unmatched(rows)?, unmatched(columns)?);
    let mut pool = Raw(ptr::null_mut());
    // SAFETY: the pool is live or NULL, which every call takes. The arrays have a place for each row, one more offset,
    // and the entries that the offsets reach.
    let status = unsafe {
        c::matchpool_new(c::POLICY_SHORTEST_PATH, columns as u32, 0, &mut pool);
        c::matchpool_reserve(pool, rows.min(columns), entries.len());
        let (ids, starts, flat) = (clients.as_ptr(), offsets.as_ptr(), entries.as_ptr());
        let servers = column_of.as_mut_ptr();
        let status = c::matchpool_insert_batch(pool, ids, starts, flat, rows, ptr::null_mut(), servers, &mut 0);
        c::matchpool_free(pool);
        status
    };
    if status != c::OK {
        return Ok(None);
    }
    for (row, &column) in column_of.iter().enumerate().filter(|&(_, &column)| column != NO_SERVER) {
        row_of[column as usize] = row as u32;
    }
    Ok(Some(Matching { column_of, row_of }))
}

fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> PyResult<Vec<T>> {
    let mut all = Vec::new();
    reserve(&mut all, items.len())?;
    all.extend(items);
    Ok(all)
}

fn numbers(bytes: &[u8]) -> impl ExactSizeIterator<Item = usize> {
    bytes.chunks_exact(4).map(|bytes| u32::from_ne_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as usize)
}

fn unmatched(count: usize) -> PyResult<Vec<u32>> {
    collected(iter::repeat_n(NO_SERVER, count))
}

fn packed<'py>(py: Python<'py>, partners: &[u32]) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, size_of_val(partners), |bytes| {
        bytes.chunks_exact_mut(4).zip(partners).for_each(|(to, partner)| to.copy_from_slice(&partner.to_ne_bytes()));
        Ok(())
    })
}
