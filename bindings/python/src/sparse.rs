//! A first try at matching a sparse matrix, which for many, such as those with a full diagonal, is the last.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::integers::reserve;
use crate::library::NO_SERVER;

/// Gives each row its first free column, with no copy of the edges as a pool would keep. If that matches every column,
/// or every row that has entries, it is a maximum matching: the column of each row, and the row of each column.
///
/// The arrays are packed int32. None too if they are no valid CSR matrix.
#[pyfunction]
pub fn match_greedily<'py>(
    py: Python<'py>,
    offsets: &[u8],
    indices: &[u8],
    columns: usize,
) -> PyResult<Option<(Bound<'py, PyByteArray>, Bound<'py, PyByteArray>)>> {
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
    Ok(Some((packed(py, &column_of)?, packed(py, &row_of)?)))
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.chunks_exact(4).map(|bytes| u32::from_ne_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as usize)
}

fn unmatched(count: usize) -> PyResult<Vec<u32>> {
    let mut partners = Vec::new();
    reserve(&mut partners, count)?;
    partners.resize(count, NO_SERVER);
    Ok(partners)
}

fn packed<'py>(py: Python<'py>, partners: &[u32]) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, size_of_val(partners), |bytes| {
        bytes.chunks_exact_mut(4).zip(partners).for_each(|(to, partner)| to.copy_from_slice(&partner.to_ne_bytes()));
        Ok(())
    })
}
