//! The inside of the `dynlis` command. It is a library only so that fuzz targets can run it in
//! their own process; nothing here is a stable interface.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod failure;
mod input;
mod memory;
mod output;
mod progress;
mod value;

pub use commands::Call;
pub use failure::Failure;

/// The Rust examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/one-off.md")]
#[doc = include_str!("../../../docs/ranges.md")]
#[doc = include_str!("../../../docs/rust.md")]
struct Manual;
