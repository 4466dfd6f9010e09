//! One module for each subcommand, with its `Arguments` and its `run`.

pub mod edits;
pub mod grid;
pub mod habits;
pub mod jobs;
pub mod one_off;
pub mod python_workload;
pub mod ranges;
pub mod rivals;
pub mod sampled;
pub mod scaling;
pub mod soak;
pub mod strands;
pub mod table;
