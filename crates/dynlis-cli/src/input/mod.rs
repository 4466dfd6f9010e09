//! Reads files as people have them, in four stages: `bytes`, `formats`, `shape` and `column`.
//!
//! A [`Source`] takes off compression and wide encodings. A [`Reader`] works out the layout from a
//! sample and then streams rows, which a [`Column`] may collect. A [`Script`] reads edits and queries.
//!
//! Two rules hold throughout. Every line gets a role in the account, and one that would give a value
//! is never passed over in silence. No delimiter cuts a value in two.

mod bytes;
mod column;
mod formats;
mod options;
mod queries;
mod script;
mod shape;

pub use bytes::Bytes;
pub use bytes::buffer::Buffer;
pub use bytes::source::{Source, is_stdin};
pub use column::groups::{Grouping, Groups};
pub use column::reader::{Needs, Reader};
pub use column::records::{Piece, Records};
pub use column::values::{Column, Values, too_many_items};
pub use column::weights::{WeightUnits, Weights};
pub use options::{InputArgs, count};
pub use queries::{Queries, Query};
pub use script::Script;
