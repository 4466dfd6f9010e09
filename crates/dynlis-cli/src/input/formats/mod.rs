//! The second stage: for each format, how its text is cut into rows.

pub mod cut;
pub mod day_order;
mod guard;
pub mod head;
pub mod json;
pub mod list;
pub mod log;
pub mod non_rows;
#[cfg(feature = "parquet")]
pub mod parquet;
pub mod pattern;
pub mod record;
pub mod row;
pub mod table;
pub mod workbook;
