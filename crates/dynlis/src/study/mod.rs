//! The paper's engines. They are for study: `auto` uses none, and a reader can skip them.
//!
//! `docs/paper.md` maps each result of Kociumaka and Seddighin to its code.

pub(crate) mod grid;
mod reduction;
pub(crate) mod sampled;
