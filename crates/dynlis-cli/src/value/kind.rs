//! What a column may hold, and what may be wrong with a cell.

/// What a column may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Type {
    /// Numbers or times, as the first value is
    #[default]
    Auto,
    /// Integers and decimals
    #[value(aliases = ["integer", "int", "decimal", "float"])]
    Number,
    /// Dates, timestamps and times of day
    #[value(aliases = ["date", "timestamp"])]
    Time,
    /// Lengths of time, in which 13:05 is minutes and seconds
    Duration,
    /// Versions: runs of digits compare as numbers, and a pre-release comes before its release
    Version,
    /// Any text, compared by code point
    Text,
}

/// What a column turned out to hold. Values of different kinds do not compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Percentage,
    LocalTime,
    Instant,
    /// Seconds since the start of the first year, each of which has 366 days.
    Yearless,
    Clock,
    /// Seconds.
    Duration,
    /// Bytes.
    Size,
}

impl Kind {
    /// Whether the values count seconds.
    pub fn is_time(self) -> bool {
        !matches!(self, Self::Number | Self::Percentage | Self::Size)
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Percentage => "a percentage",
            Self::LocalTime => "a date or time without an offset",
            Self::Instant => "a time with an offset",
            Self::Clock => "a time of day",
            Self::Yearless => "a date or time without a year",
            Self::Duration => "a duration",
            Self::Size => "a size",
        }
    }
}

/// A cell that reads in two ways until another cell or a flag settles the convention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// 1,234
    Comma,
    /// 1.234
    Point,
    /// 01/02/2024
    Date,
    /// 5 ms: the one unit of its column, or one of several
    Unit,
    /// 13:05
    Clock,
    /// Nov-23
    Month,
}

/// Why a cell has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Doubt(Doubt),
    Bad(String),
}

/// What a cell is at a glance, for finding a table's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Empty,
    Missing,
    /// Punctuation alone: a gap among the rows, but a name or a title above them.
    Marks,
    Value,
    Text,
}
