//! The commands, and the flags that they share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use dynlis::Order;

use crate::commands::{completions, lis, range, replay, window};
use crate::input::InputArgs;

/// The longest increasing subsequence (LIS) of a file, of its ranges, or after each edit.
///
/// Positions count from 0 and ranges are half-open. A missing file argument, or -, is standard
/// input. Data may be a list, CSV, TSV, xlsx, JSON or JSON Lines, gzipped or not.
#[derive(clap::Parser)]
#[command(name = "dynlis", version, after_help = EXAMPLES)]
pub struct Call {
    #[command(subcommand)]
    pub(crate) command: Command,
}

const EXAMPLES: &str = "\
Examples:
  echo 7 2 4 1 9 | dynlis lis
  dynlis lis log.csv --column time --print dropped
  dynlis replay edits.txt --init values.txt
  dynlis range prices.csv --column close --queries ranges.txt
  dynlis window prices.csv --column close --size 250";

#[derive(Subcommand)]
pub enum Command {
    /// Apply a stream of edits, and print the length of the LIS after each
    Replay(replay::Replay),
    /// Print the length of the LIS of a file, or the rows on it or off it
    Lis(lis::Lis),
    /// Print the length of the LIS inside each of many ranges or rectangles
    Range(range::Ranges),
    /// Print the length of the LIS of each sliding window
    Window(window::Window),
    /// Print a completion script for a shell
    Completions(completions::Completions),
}

/// Flags of every command that computes.
#[derive(Args)]
pub struct Shared {
    /// How each value of a subsequence relates to the one before; increasing is strict
    #[arg(long, default_value = "increasing", value_parser = one_of::<Order>(&ORDERS))]
    pub order: Order,
    /// Print JSON, or JSON Lines for a stream of answers
    #[arg(long)]
    pub json: bool,
    /// Print counts of the work done on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub input: InputArgs,
}

const ORDERS: [&str; 4] = ["increasing", "non-decreasing", "decreasing", "non-increasing"];

/// Parses one of the library's names, and shows them all in help and completions.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = dynlis::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn fraction(text: &str) -> Result<f64, &'static str> {
    let fraction = text.parse().ok().filter(|&fraction| fraction > 0.0 && fraction < 1.0);
    fraction.ok_or("expected a number strictly between 0 and 1")
}

/// The name of a picture.
pub fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    // This also keeps `--plot data.csv` from writing over the data.
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err("the picture is SVG, so its name must end in .svg");
    }
    Ok(path)
}
