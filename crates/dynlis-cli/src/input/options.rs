//! The flags that say how to read data.

use std::sync::OnceLock;

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;
use regex::bytes::Regex;

use crate::value::{DateOrder, Mark, Parser, TimeFormat, Type, parse_offset};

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
    /// Records that start with a timestamp
    Log,
}

/// What stands between two fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    /// The whole line is one field.
    None,
    /// Any run of spaces and tabs.
    Spaces,
    Byte(u8),
}

impl Delimiter {
    #[inline]
    pub fn matches(self, byte: u8) -> bool {
        match self {
            Self::None => false,
            Self::Spaces => byte == b' ' || byte == b'\t',
            Self::Byte(delimiter) => byte == delimiter,
        }
    }

    pub fn describe(self) -> String {
        match self {
            Self::None => "none".to_owned(),
            Self::Spaces => "spaces".to_owned(),
            Self::Byte(b'\t') => "tab".to_owned(),
            Self::Byte(b',') => "comma".to_owned(),
            Self::Byte(b';') => "semicolon".to_owned(),
            Self::Byte(byte) => char::from(byte).to_string(),
        }
    }

    #[cold]
    pub fn count(self, text: &[u8]) -> usize {
        text.iter().filter(|&&byte| self.matches(byte)).count()
    }
}

/// Flags that say how to read data. Each is needed only where a message asks for it.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// The column of values: a header's name, or a number from 1; repeat it to compare by several
    #[arg(long, short)]
    pub column: Vec<String>,
    /// Take the value from the first group of this expression, in each line or in the cell of --column
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true, value_parser = pattern)]
    pub pattern: Option<&'static Regex>,
    /// How the times are written, as for strptime
    #[arg(long, value_name = "FORMAT", value_parser = time_format)]
    pub time_format: Option<&'static TimeFormat>,
    /// One more spelling of a missing value; the flag may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub missing: Vec<String>,
    /// Print how the file was understood on standard error
    #[arg(long)]
    pub explain: bool,
    /// Where rows are printed, pass titles and comments through
    #[arg(long)]
    pub keep_comments: bool,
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
    /// The most that compressed data may unpack to; a workbook may unpack to a quarter of it
    #[arg(long, default_value_t = 4 << 30, value_name = "BYTES", help_heading = "Limits")]
    pub max_unpacked: u64,
    /// `missing`, for parsers, which are copied freely.
    #[arg(skip)]
    gaps: OnceLock<&'static [String]>,
}

impl InputArgs {
    /// A parser that knows only what the flags say.
    pub fn parser(&self) -> Parser {
        Parser {
            expects: self.expects,
            mark: self.decimal,
            date_order: self.date_order,
            offset: self.assume_offset,
            gaps: self.gaps.get_or_init(|| self.missing.clone().leak()),
            time_format: self.time_format,
            ..Parser::default()
        }
    }
}

/// A number of items that the library can hold.
pub fn count(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=dynlis::MAX_LEN).contains(count));
    count.ok_or_else(|| format!("expected a whole number from 1 to {}", dynlis::MAX_LEN))
}

fn pattern(text: &str) -> Result<&'static Regex, regex::Error> {
    Ok(Box::leak(Box::new(Regex::new(text)?)))
}

fn time_format(text: &str) -> Result<&'static TimeFormat, String> {
    Ok(Box::leak(Box::new(TimeFormat::new(text)?)))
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
