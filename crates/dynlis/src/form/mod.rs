//! The three forms of a sequence, and the [`Store`] that holds one of them at a time.
//!
//! | Form | Holds | Suits |
//! |---|---|---|
//! | [`flat`] | a `Vec`, and piles with an undo record for each item | edits near the end |
//! | [`ranked`] | a `Vec`, a slot for each item, and checkpoints | short sequences; shuffles |
//! | [`planar`] | points, and an engine | scattered edits of a long sequence |
//!
//! No form knows of another. [`policy`] decides between them, and [`convert`] changes them.

mod aids;
pub(crate) mod change;
mod chore;
mod convert;
mod edits;
mod flat;
mod items;
pub(crate) mod iter;
mod listed;
mod planar;
pub(crate) mod policy;
mod questions;
mod ranges;
mod ranked;
pub(crate) mod shuffle;
mod sides;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use store::Store;
