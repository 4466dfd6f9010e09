//! The third stage: from a sample, which format a file has, and where its header and columns are.

mod cautions;
pub mod choose;
pub mod delimited;
pub mod grid;
pub mod header;
pub mod json;
pub mod json_document;
pub mod log;
#[cfg(feature = "parquet")]
pub mod parquet;
pub mod sample;
pub mod sheet;
