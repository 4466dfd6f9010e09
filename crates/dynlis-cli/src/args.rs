//! The commands, and the flags that they share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand, ValueEnum};
use dynlis::Order;
use encoding_rs::Encoding;

use crate::commands::{completions, lis, range, replay, window};
use crate::input::Delimiter;
use crate::value::{DateOrder, Mark, Parser, Type, parse_offset};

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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Every value in turn, however many stand on a line
    List,
    /// Rows and columns
    #[value(aliases = ["csv", "tsv"])]
    Table,
    /// A JSON array, or JSON Lines
    #[value(alias = "jsonl")]
    Json,
}

/// Flags that say how to read data. Each is needed only where a message asks for it.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// The column of values: a header's name, or a number from 1
    #[arg(long, short)]
    pub column: Option<String>,
    /// What the values are
    #[arg(long = "type", value_enum, default_value_t, value_name = "TYPE")]
    pub expects: Type,
    /// The decimal mark, which settles 1,234
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,
    /// The order within a date, which settles 01/02/2024
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// The offset of timestamps that state none, such as +01:00 or Z
    #[arg(long, value_name = "OFFSET", allow_hyphen_values = true, value_parser = offset)]
    pub assume_offset: Option<i32>,
    /// The layout, instead of the one detected
    #[arg(long)]
    pub format: Option<Format>,
    /// The delimiter, instead of the one detected: a character, tab, space or none
    #[arg(long, short, value_parser = delimiter)]
    pub delimiter: Option<Delimiter>,
    /// The first line is a header, whatever it looks like
    #[arg(long, conflicts_with = "no_header")]
    pub header: bool,
    /// The first line is data, whatever it looks like
    #[arg(long)]
    pub no_header: bool,
    /// Pass over this many lines first
    #[arg(long, default_value_t = 0, value_name = "LINES", hide_default_value = true)]
    pub skip: u64,
    /// The sheet of a workbook: a name, or a number from 1
    #[arg(long)]
    pub sheet: Option<String>,
    /// The encoding of text with no byte-order mark, such as windows-1251 or shift_jis
    #[arg(long, value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
    /// The most values to hold
    #[arg(long, default_value_t = 100_000_000, value_name = "COUNT", help_heading = "Limits", value_parser = count)]
    pub max_items: usize,
    /// The longest row, JSON item or edit
    #[arg(long, default_value_t = 64 << 20, value_name = "BYTES", help_heading = "Limits", value_parser = count)]
    pub max_line: usize,
    /// The most that gzip data may unpack to; a workbook may unpack to a quarter of it
    #[arg(long, default_value_t = 4 << 30, value_name = "BYTES", help_heading = "Limits")]
    pub max_unpacked: u64,
}

impl InputArgs {
    /// A parser that knows only what the flags say.
    pub fn parser(&self) -> Parser {
        Parser {
            expects: self.expects,
            mark: self.decimal,
            date_order: self.date_order,
            offset: self.assume_offset,
            ..Parser::default()
        }
    }
}

/// A number of items that the library can hold.
pub fn count(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=dynlis::MAX_LEN).contains(count));
    count.ok_or_else(|| format!("expected a whole number from 1 to {}", dynlis::MAX_LEN))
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

fn offset(text: &str) -> Result<i32, &'static str> {
    parse_offset(text).ok_or("expected an offset such as Z, +01:00 or -0500")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.replace("latin-", "latin").as_bytes())
        .ok_or("expected a label such as utf-8, utf-16le, windows-1252 or gbk")
}

fn delimiter(text: &str) -> Result<Delimiter, &'static str> {
    match text.as_bytes() {
        b"none" => Ok(Delimiter::None),
        b"space" | b" " => Ok(Delimiter::Spaces),
        b"tab" | b"\\t" | b"\t" => Ok(Delimiter::Byte(b'\t')),
        &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Ok(Delimiter::Byte(byte)),
        _ => Err("expected a punctuation mark, tab, space or none"),
    }
}
