//! Everything that a command shows: answers, pictures and progress.

mod canvas;
mod printer;
pub mod progress;
mod report;
mod scatter;
mod trace;

pub use printer::Printer;
pub use report::{Finding, Print, Report, Strings};
pub use scatter::Scatter;
pub use trace::Trace;
