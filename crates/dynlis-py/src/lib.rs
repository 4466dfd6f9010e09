//! `dynlis._native`: the part of the Python package that runs in Rust.
//!
//! The Python modules beside it turn arrays and series into the few shapes that [`column`] reads,
//! and hold the public signatures.

#![deny(unsafe_code)]

mod arrow;
mod blocks;
mod boundary;
mod chains;
mod column;
mod datetime64;
mod decimal;
mod dynamic;
mod edit;
mod labels;
mod number;
mod one_off;
mod options;
mod range;
mod rectangle;
mod scalar;
mod stamp;
mod state;
mod texts;
mod time;
mod turns;
mod value;
mod windows;

use pyo3::prelude::*;

// `turns` and the garbage collector rely on the GIL.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        arrow::read_arrow,
        blocks::BlockIndex,
        chains::solve,
        column::{floats_of, gaps_of, is_plain_array, keys_of},
        dynamic::Sequence,
        labels::codes_of,
        number::Measures,
        one_off::{fewest_moves, heaviest_indices, lis_indices, lis_len, lis_lens},
        range::RangeIndex,
        rectangle::RectangleIndex,
        stamp::register_maker,
        texts::Texts,
        windows::{trailing_lis_lens, window_lis_lens},
    };

    /// The tests use a dev build, which the benchmark must not time.
    #[pymodule_export]
    const IS_RELEASE: bool = !cfg!(debug_assertions);
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
