//! Reads the cells of one column, learning its conventions and refusing a cell that breaks them.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::decimal::{MAX_DIGITS, MAX_EXPONENT};
use super::number::{self, Refusal};
use super::time::{self, Time};
use super::{Cell, DateOrder, Decimal, Mark};
use crate::failure::quoted;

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
    Clock,
}

impl Kind {
    fn describe(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Percentage => "a percentage",
            Self::LocalTime => "a date or time without an offset",
            Self::Instant => "a time with an offset",
            Self::Clock => "a time of day",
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
    Value,
    Text,
}

const MISSING_WORDS: &str = "na n/a n.a. n.a n.d. nan -nan +nan nat <na> null (null) \\n none nil \
    undefined missing - -- --- – — . ? #n/a #na #null! #div/0! #value! #ref! #name? #num! #nv #wert!";

/// The conventions of one column: those that flags state, and those that its cells have shown.
#[derive(Clone, Copy, Debug)]
pub struct Parser {
    pub expects: Type,
    pub mark: Option<Mark>,
    pub date_order: Option<DateOrder>,
    /// The offset of timestamps that state none.
    pub offset: Option<i32>,
    /// The code page of cells that are not UTF-8.
    pub legacy: &'static Encoding,
    /// Whether the cells are the words of edits or queries.
    pub is_script: bool,
    pub kind: Option<Kind>,
    pub unit: Option<&'static str>,
    pub saw_whole_number: bool,
    pub saw_short_year: bool,
    pub saw_legacy_text: bool,
}

impl Default for Parser {
    fn default() -> Self {
        Self {
            expects: Type::Auto,
            mark: None,
            date_order: None,
            offset: None,
            legacy: WINDOWS_1252,
            is_script: false,
            kind: None,
            unit: None,
            saw_whole_number: false,
            saw_short_year: false,
            saw_legacy_text: false,
        }
    }
}

impl Parser {
    /// Reads a cell that has no ASCII spaces around it.
    #[inline]
    pub fn parse(&mut self, text: &[u8]) -> Result<Cell, Fault> {
        match self.kind {
            Some(Kind::Number) => {
                if let Some(number) = self.plain(text) {
                    return Ok(Cell::Number(number));
                }
            }
            Some(kind @ (Kind::LocalTime | Kind::Instant)) => {
                if let Some(time) = time::parse_iso(text)
                    && time.offset.is_some() == (kind == Kind::Instant)
                {
                    return Ok(Cell::Number(time.seconds()));
                }
            }
            _ => {}
        }
        self.parse_any(text)
    }

    /// The number in a plain cell, if the column has nothing left to learn from it.
    #[inline]
    pub fn plain(&self, text: &[u8]) -> Option<Decimal> {
        let mark = if self.mark == Some(Mark::Comma) { b',' } else { b'.' };
        let number = number::parse_plain(text, mark)?;
        let is_usual = self.mark.is_some() || number.exponent == 0 && self.saw_whole_number;
        (is_usual && self.kind == Some(Kind::Number)).then_some(number)
    }

    /// Reads a number that a program stored as one, and so with a decimal point.
    pub fn parse_native(&mut self, text: &[u8]) -> Result<Cell, Fault> {
        let mark = self.mark.replace(Mark::Point);
        let cell = self.parse(text);
        self.mark = mark;
        cell
    }

    pub fn look(mut self, text: &[u8]) -> Look {
        self.expects = Type::Auto;
        (self.mark, self.date_order) = (self.mark.filter(|_| text.contains(&b' ')), None);
        match self.parse_any(text) {
            Ok(Cell::Missing) if self.tidy(text).is_empty() => Look::Empty,
            Ok(Cell::Missing) => Look::Missing,
            Ok(_) | Err(Fault::Doubt(_)) => Look::Value,
            Err(Fault::Bad(_)) => Look::Text,
        }
    }

    pub fn has_settled(&self, doubt: Doubt) -> bool {
        if doubt == Doubt::Date { self.date_order.is_some() } else { self.mark.is_some() }
    }

    /// Settles `doubt` as `other` has, or else, for 1.234, in the usual way.
    pub fn settle_like(&mut self, other: &Self, doubt: Doubt) {
        match doubt {
            Doubt::Date => self.date_order = other.date_order,
            Doubt::Comma => self.mark = other.mark,
            Doubt::Point => self.mark = other.mark.or(Some(Mark::Point)),
        }
    }

    pub fn decode<'a>(&self, text: &'a [u8]) -> Cow<'a, str> {
        str::from_utf8(text)
            .map_or_else(|_| self.legacy.decode_without_bom_handling(text).0, Cow::from)
    }

    /// The text in composed form, without spaces or invisible marks around it.
    pub fn tidy<'a>(&self, text: &'a [u8]) -> Cow<'a, str> {
        let is_padding = |c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}' | '\u{200b}'..='\u{200f}')
        };
        match self.decode(text) {
            Cow::Borrowed(text) if text.is_ascii() => text.trim_matches(is_padding).into(),
            text => text.trim_matches(is_padding).nfc().collect(),
        }
    }

    /// The cause of a fault, with the flag that removes it.
    pub fn explain(&self, fault: Fault, text: &[u8]) -> String {
        let text = quoted(&self.decode(text));
        let flags = "pass --decimal comma or --decimal point";
        match fault {
            Fault::Bad(cause) => format!("{text} {cause}"),
            Fault::Doubt(Doubt::Comma) => {
                format!(
                    "{text} is ambiguous: is that a decimal comma or a thousands separator? {flags}"
                )
            }
            Fault::Doubt(Doubt::Point) => {
                format!(
                    "{text} is ambiguous: is that a decimal point or a thousands separator? {flags}"
                )
            }
            Fault::Doubt(Doubt::Date) => format!(
                "{text} is ambiguous: does the day or the month come first? pass --date-order dmy, mdy or ymd"
            ),
        }
    }

    #[inline(never)]
    fn parse_any(&mut self, bytes: &[u8]) -> Result<Cell, Fault> {
        let text = self.tidy(bytes);
        let may_be_missing = text.len() < 10 && !text.starts_with(|c: char| c.is_ascii_digit());
        let is = |word: &str| word.eq_ignore_ascii_case(&text);
        if text.is_empty() || may_be_missing && MISSING_WORDS.split(' ').any(is) {
            return Ok(Cell::Missing);
        }
        let is_legacy = !bytes.is_ascii() && str::from_utf8(bytes).is_err();
        if self.expects == Type::Text {
            self.saw_legacy_text |= is_legacy;
            return Ok(Cell::Text(text.into_owned()));
        }
        let mut value = self.parse_value(&text);
        if value.is_none() && is_legacy {
            // One no-break space or currency sign is too little to tell a code page by.
            value = self.parse_value(&WINDOWS_1252.decode_without_bom_handling(bytes).0);
        }
        value.unwrap_or_else(|| Err(self.stray(&text))).map(Cell::Number)
    }

    fn parse_value(&mut self, text: &str) -> Option<Result<Decimal, Fault>> {
        if text.len() > 2 * MAX_EXPONENT as usize {
            return None;
        }
        // Exports write ="007" to keep a spreadsheet from changing the cell.
        let text = text.strip_prefix("=\"").and_then(|text| text.strip_suffix('"')).unwrap_or(text);
        // An infinity is of every kind, so that it can bound times too.
        if let Some(infinity) = number::parse_infinity(text) {
            return Some(Ok(infinity));
        }
        let mut folded = Cow::from(text);
        if !text.is_ascii() {
            // Full-width digits fold to ASCII; raised ones must not, or 10² would read as 102.
            let is_raised = |c: char| c.is_numeric() && !matches!(c, '0'..='9' | '０'..='９');
            let digits = text.trim_end_matches("m²").trim_end_matches("m³");
            if digits.contains(is_raised) {
                return None;
            }
            folded = text.nfkc().collect();
        }
        let spaces_group =
            self.mark == Some(Mark::Comma) || text.contains(['\u{a0}', '\u{202f}', '\u{2009}']);
        let number = (self.expects != Type::Time).then(|| self.parse_number(&folded, spaces_group));
        number
            .flatten()
            .or_else(|| (self.expects != Type::Number).then(|| self.parse_time(&folded))?)
    }

    fn parse_number(&mut self, text: &str, spaces_group: bool) -> Option<Result<Decimal, Fault>> {
        let bare = number::undress(text);
        let [point, comma] = [Mark::Point, Mark::Comma].map(|mark| {
            Some(number::parse(bare.digits, mark, spaces_group))
                .filter(|read| *read != Err(Refusal::Malformed))
        });
        let (read, shown) = match (point, comma, self.mark) {
            (None, None, _) => return None,
            (Some(read), _, Some(Mark::Point)) | (_, Some(read), Some(Mark::Comma)) => {
                (read, self.mark)
            }
            (Some(point), Some(comma), _) if point == comma => (point, None),
            (Some(_), Some(_), _) if text.contains(',') => {
                return Some(Err(Fault::Doubt(Doubt::Comma)));
            }
            (Some(_), Some(_), _) => return Some(Err(Fault::Doubt(Doubt::Point))),
            (Some(read), None, None) => (read, Some(Mark::Point)),
            (None, Some(read), None) => (read, Some(Mark::Comma)),
            (_, _, Some(mark)) => {
                let mark = if mark == Mark::Point { "point" } else { "comma" };
                return bad(format!(
                    "does not fit the decimal {mark} in use; --decimal sets the mark"
                ));
            }
        };
        let number = match read {
            Ok(number) if bare.negative => number.negated(),
            Ok(number) => number,
            Err(Refusal::TooPrecise) => {
                return bad(format!("has more significant digits than the limit of {MAX_DIGITS}"));
            }
            Err(_) => return bad(format!("has an exponent beyond the limit of {MAX_EXPONENT}")),
        };
        if let (Some(unit), Some(earlier)) = (bare.unit, self.unit)
            && unit != earlier
        {
            return bad(format!("is in {unit}, but earlier values are in {earlier}"));
        }
        let kind = if bare.unit == Some("%") { Kind::Percentage } else { Kind::Number };
        Some(self.admit(kind).map(|()| {
            self.mark = shown;
            self.unit = self.unit.or(bare.unit);
            self.saw_whole_number |= shown.is_none();
            number
        }))
    }

    fn parse_time(&mut self, text: &str) -> Option<Result<Decimal, Fault>> {
        let mut time = match self.date_order {
            Some(order) => time::parse(text, order)?,
            None => match self.parse_unordered(text)? {
                Ok(time) => time,
                Err(fault) => return Some(Err(fault)),
            },
        };
        time.offset = time.offset.or(self.offset.filter(|_| time.days.is_some()));
        self.saw_short_year |= time.short_year;
        let kind = match (time.days, time.offset) {
            (None, _) => Kind::Clock,
            (_, None) => Kind::LocalTime,
            _ => Kind::Instant,
        };
        Some(self.admit(kind).map(|()| time.seconds()))
    }

    fn parse_unordered(&mut self, text: &str) -> Option<Result<Time, Fault>> {
        let doubt = Some(Err(Fault::Doubt(Doubt::Date)));
        let separator = text.trim_start_matches(|c: char| c.is_ascii_digit()).chars().next();
        let (time, order) =
            match [DateOrder::Dmy, DateOrder::Mdy].map(|order| time::parse(text, order)) {
                [None, None] => return time::parse(text, DateOrder::Ymd).and(doubt),
                [Some(day_first), Some(month_first)] if day_first == month_first => {
                    return Some(Ok(day_first));
                }
                // Dates with dots put the day first wherever they are used.
                [Some(time), Some(_)] if separator == Some('.') => (time, DateOrder::Dmy),
                [Some(_), Some(_)] => return doubt,
                // 24-01-15 has the year first as often as not.
                [Some(time), None] if time.short_year && separator == Some('-') => return doubt,
                [Some(time), None] => (time, DateOrder::Dmy),
                [None, Some(time)] => (time, DateOrder::Mdy),
            };
        self.date_order = Some(order);
        Some(Ok(time))
    }

    fn admit(&mut self, kind: Kind) -> Result<(), Fault> {
        let earlier = *self.kind.get_or_insert(kind);
        let hint = match (kind, earlier) {
            _ if kind == earlier => return Ok(()),
            (Kind::LocalTime, Kind::Instant) | (Kind::Instant, Kind::LocalTime) => {
                "; --assume-offset gives one to times that have none"
            }
            _ => "",
        };
        let (kind, earlier) = (kind.describe(), earlier.describe());
        Err(Fault::Bad(format!("is {kind}, but the first value is {earlier}{hint}")))
    }

    fn stray(&self, text: &str) -> Fault {
        let expected = match (self.kind, self.expects) {
            (Some(Kind::Number | Kind::Percentage), _) | (_, Type::Number) => "a number",
            (Some(_), _) | (_, Type::Time) if self.date_order.is_some() => {
                "a valid date or time in the order of day and month in use (--date-order)"
            }
            (Some(_), _) | (_, Type::Time) => "a valid date or time",
            _ => "a number or a time",
        };
        let hint = if text.contains(char::is_alphabetic) && self.expects == Type::Auto {
            "; to compare text, pass --type text"
        } else if self.is_script && text.contains([',', ';']) {
            "; if it is several values, separate them by spaces"
        } else if text.contains([' ', ',']) {
            "; if it is several values, see --format list, --delimiter and --decimal"
        } else {
            ""
        };
        Fault::Bad(format!("is not {expected}{hint}"))
    }
}

fn bad<T>(cause: String) -> Option<Result<T, Fault>> {
    Some(Err(Fault::Bad(cause)))
}
