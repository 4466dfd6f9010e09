//! Reads files as people have them.
//!
//! A [`Source`] takes off compression and wide encodings. A [`Reader`] works out the layout from a
//! sample and then streams rows, which a [`Column`] may collect. A [`Script`] reads edits and queries.

mod bytes;
mod column;
mod formats;
mod options;
mod queries;
mod script;
mod shape;

pub use bytes::source::{Bytes, Source, is_stdin};
pub use column::reader::{Needs, Reader};
pub use column::values::{Column, Values, too_many_items};
pub use formats::row::Frame;
pub use options::{InputArgs, count};
pub use queries::{Queries, Query};
pub use script::Script;
