//! The second stage: for each format, how its text is cut into rows.

pub mod json;
pub mod list;
pub mod non_rows;
pub mod record;
pub mod row;
pub mod table;
pub mod workbook;
