//! The last stage: from the cells of rows to values.

pub mod reader;
pub mod values;
