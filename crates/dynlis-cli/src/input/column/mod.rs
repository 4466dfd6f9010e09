//! The last stage: from the cells of rows to values.

mod feed;
pub mod groups;
pub mod reader;
pub mod records;
mod settle;
pub mod values;
pub mod weights;
