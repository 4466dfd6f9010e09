//! The flags that commands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dynlis::Order;

use crate::input::InputArgs;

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
