//! Has cffi digest matchpool.h now, since parsing it would cost every import a good part of a second.

use std::{env, path::PathBuf, process::Command};

fn main() {
    // A source distribution's files all have one old date, so only their place tells cargo that they are others.
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"));
    let header = root.ancestors().nth(2).expect("this is bindings/python").join("include/matchpool.h");
    println!("cargo::rerun-if-changed={}", header.display());
    println!("cargo::rerun-if-changed=declare.py");
    let python = env::var_os("PYO3_PYTHON").unwrap_or_else(|| "python3".into());
    let module = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("declarations.py");
    let status = Command::new(&python).arg("declare.py").args([header, module]).status();
    assert!(status.is_ok_and(|status| status.success()), "{python:?} could not run declare.py, which needs cffi");
}
