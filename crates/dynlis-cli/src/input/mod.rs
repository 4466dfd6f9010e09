//! Reads files as people have them.
//!
//! A [`Source`] takes off compression and wide encodings. A [`Reader`] works out the layout from a
//! sample and then streams rows, which a [`Column`] may collect. A [`Script`] reads edits and queries.

mod buffer;
mod choose;
mod column;
mod filler;
mod grid;
mod json;
mod list;
mod queries;
mod reader;
mod record;
mod relay;
mod row;
mod script;
mod sniff;
mod source;
mod table;
mod workbook;
mod wrapper;

pub use column::{Column, Values, too_many_items};
pub use queries::{Queries, Query};
pub use reader::{Needs, Reader};
pub use record::Delimiter;
pub use row::Frame;
pub use script::Script;
pub use source::{Bytes, Source, is_stdin};
