//! Everything that a command shows: answers and pictures.

mod canvas;
mod printer;
mod report;
mod scatter;
mod trace;

pub use printer::Printer;
pub use report::{Finding, Print, Report, Strings};
pub use scatter::Scatter;
pub use trace::Trace;
