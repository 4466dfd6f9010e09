//! What a cell means, and the types that the library compares.

mod decimal;
mod digits;
mod format;
mod gap;
mod item;
pub mod key;
mod kind;
mod number;
mod parser;
mod stamp;
#[cfg(test)]
mod tests;
mod time;
mod unit;
mod years;

pub use decimal::Decimal;
pub use format::TimeFormat;
pub use item::{Cell, Compact, Item, Scale, Text, Value};
pub use kind::{Doubt, Fault, Kind, Look, Type};
pub use number::{Mark, amount_kind, is_unit, is_unit_word};
pub use parser::{Parser, may_be_label};
pub use stamp::{Day, Stamp};
#[cfg(feature = "parquet")]
pub use time::spell;
pub use time::{DateOrder, Time, civil, parse_offset};
