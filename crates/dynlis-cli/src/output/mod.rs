//! Everything that a command shows: answers and pictures.

mod canvas;
mod findings;
mod printer;
mod report;
mod rows;
mod scatter;
mod ticks;
mod trace;

pub use findings::Findings;
pub use printer::Printer;
pub use report::{Print, Report};
pub use scatter::Scatter;
pub use trace::Trace;
