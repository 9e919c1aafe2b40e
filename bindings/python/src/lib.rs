//! `matchpool._native`: the library, and the parts of the Python package that cffi would make too slow or cannot do.
//!
//! The file exports every function of matchpool.h too, and the package calls most of them through cffi.

// Links the library, of which only the C names are used.
extern crate matchpool as _;

mod concurrent;
mod format;
mod gate;
mod gil_cell;
mod integers;
mod library;
mod mask;
mod named_tuple;
mod pool;
mod python;
mod servers;
mod sparse;
mod stop;
mod table;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("DECLARATIONS", include_str!(concat!(env!("OUT_DIR"), "/declarations.py")))?;
    module.add("MaskBase", mask::base_type(module.py())?)?;
    module.add_class::<concurrent::ConcurrentCalls>()?;
    module.add_class::<gate::Gate>()?;
    module.add_class::<pool::PoolCalls>()?;
    module.add_class::<pool::PoolHelpers>()?;
    module.add_class::<stop::SignalWatch>()?;
    module.add_class::<format::Format>()?;
    module.add_class::<table::TableCalls>()?;
    module.add_function(wrap_pyfunction!(integers::checked, module)?)?;
    module.add_function(wrap_pyfunction!(integers::convert, module)?)?;
    module.add_function(wrap_pyfunction!(integers::pack, module)?)?;
    module.add_function(wrap_pyfunction!(servers::join_rows, module)?)?;
    module.add_function(wrap_pyfunction!(sparse::match_quickly, module)?)?;
    Ok(())
}
