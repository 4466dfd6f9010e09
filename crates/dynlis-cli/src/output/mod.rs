//! Everything that a command shows: answers and pictures.

mod canvas;
mod fill;
mod findings;
mod imitate;
mod printer;
mod report;
mod rows;
mod scatter;
mod ticks;
mod trace;

pub use fill::{Between, Fill, Interpolation};
pub use findings::Findings;
pub use imitate::Imitator;
pub use printer::Printer;
pub use report::{Print, Report};
pub use rows::Rereading;
pub use scatter::Scatter;
pub use trace::Trace;
