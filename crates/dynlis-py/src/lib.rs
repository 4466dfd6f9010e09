//! `dynlis._native`: the part of the Python package that runs in Rust.
//!
//! The Python modules beside it turn arrays and series into the few shapes that [`column`] reads,
//! and hold the public signatures.

#![forbid(unsafe_code)]

mod boundary;
mod column;
mod dynamic;
mod edit;
mod one_off;
mod options;
mod range;
mod turns;
mod value;

use pyo3::prelude::*;

// `turns` and the garbage collector rely on the GIL.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::dynamic::Sequence;
    #[pymodule_export]
    use crate::one_off::{fewest_moves, heaviest_indices, lis_indices, lis_len, lis_membership};
    #[pymodule_export]
    use crate::range::{RangeIndex, window_lis_lens};

    /// The tests use a dev build, which the benchmark must not time.
    #[pymodule_export]
    const IS_RELEASE: bool = !cfg!(debug_assertions);
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
