//! The second stage: for each format, how its text is cut into rows.

pub mod cut;
pub mod day_order;
pub mod head;
pub mod json;
pub mod list;
pub mod log;
pub mod non_rows;
pub mod pattern;
pub mod record;
pub mod row;
pub mod table;
pub mod workbook;
