//! Reads the cells of one column, learning its conventions and refusing a cell that breaks them.

mod describe;
mod numbers;
mod times;

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::decimal::{Decimal, MAX_EXPONENT};
use super::digits::parse_plain;
use super::format::TimeFormat;
use super::gap::{is_gap_word, is_punctuation};
use super::item::Cell;
use super::key;
use super::kind::{Doubt, Fault, Kind, Look, Type};
use super::number::{self, Mark};
use super::time::{self, DateOrder};
use super::years::Years;
use crate::failure::quoted;
use numbers::Units;
use times::{BesideMonth, TwoParts};

/// The conventions of one column: those that flags state, and those that its cells have shown.
#[derive(Clone, Copy, Debug)]
pub struct Parser {
    pub expects: Type,
    pub mark: Option<Mark>,
    pub date_order: Option<DateOrder>,
    /// The offset of timestamps that state none.
    pub offset: Option<i32>,
    /// More spellings of a gap.
    pub gaps: &'static [String],
    pub time_format: Option<&'static TimeFormat>,
    /// Whether the format may be meant for another column, so that the first value decides.
    pub may_drop_format: bool,
    /// The code page of cells that are not UTF-8.
    pub legacy: &'static Encoding,
    /// Whether the cells are the words of edits or queries.
    pub is_script: bool,
    /// Whether they are of a column beside the value, which `--type` does not speak of.
    pub is_beside: bool,
    /// Whether the caller can show later cells to [`Self::survey`].
    pub looks_ahead: bool,
    /// Whether this is the first of several columns that make one key.
    pub is_compound: bool,
    pub kind: Option<Kind>,
    pub unit: Option<&'static str>,
    pub units: Option<Units>,
    pub two_parts: Option<TwoParts>,
    pub beside_month: Option<BesideMonth>,
    pub years: Years,
    pub seen: Seen,
}

/// Forms that the cells of a column have had.
#[derive(Clone, Copy, Debug, Default)]
pub struct Seen {
    pub whole_number: bool,
    /// A number other than 0 with no unit.
    bare_number: bool,
    /// 1:23.4
    stopwatch: bool,
    /// 59:30, read as hours.
    long_hours: bool,
    /// 25:00:10
    long_three_parts: bool,
    /// 13:05 beside 1:00:10, and nothing to tell what the first counts.
    unclear_clocks: bool,
    /// 23-Nov, and nothing to tell whether that is a day.
    unclear_days: bool,
    short_year: bool,
    dotted_date: bool,
    legacy_text: bool,
    version_without_digits: bool,
}

impl Default for Parser {
    fn default() -> Self {
        Self {
            expects: Type::Auto,
            mark: None,
            date_order: None,
            offset: None,
            gaps: &[],
            time_format: None,
            may_drop_format: false,
            legacy: WINDOWS_1252,
            is_script: false,
            is_beside: false,
            looks_ahead: false,
            is_compound: false,
            kind: None,
            unit: None,
            units: None,
            two_parts: None,
            beside_month: None,
            years: Years::default(),
            seen: Seen::default(),
        }
    }
}

impl Parser {
    /// This parser, for the words of a script whose values compare with those of `data`.
    pub fn for_script(self, data: &Self) -> Self {
        let (mark, date_order, seen) = (self.mark, self.date_order, Seen::default());
        Self { mark, date_order, seen, is_script: true, looks_ahead: false, ..*data }
    }

    /// [`Type::Text`] if the cells come as text or as keys, and else what the column expects.
    pub fn item_type(&self) -> Type {
        if self.is_compound || self.expects == Type::Version { Type::Text } else { self.expects }
    }

    /// Whether a time that a format has read needs no second look at its text.
    #[inline]
    pub fn takes_times(&self) -> bool {
        matches!(self.expects, Type::Auto | Type::Time)
    }

    /// Reads a cell that has no ASCII spaces around it.
    #[inline]
    pub fn parse(&mut self, text: &[u8]) -> Result<Cell, Fault> {
        if self.time_format.is_none() && !self.gaps.is_empty() && self.is_stated_gap(text) {
            Ok(Cell::Missing)
        } else if let Some(number) = self.usual(text) {
            Ok(Cell::Number(number))
        } else {
            self.parse_any(text)
        }
    }

    /// The value of a plain number or an ISO time, in a column that is known to hold such. The
    /// caller has ruled out the stated gaps.
    #[inline(always)]
    pub fn usual(&self, text: &[u8]) -> Option<Decimal> {
        match self.kind? {
            _ if self.time_format.is_some() => None,
            Kind::Number => self.plain(text),
            kind @ (Kind::LocalTime | Kind::Instant) => time::parse_iso(text)
                .filter(|time| time.offset.is_some() == (kind == Kind::Instant))
                .map(|time| time.seconds()),
            _ => None,
        }
    }

    /// The number in a plain cell, if the column has nothing left to learn from it.
    #[inline(always)]
    pub fn plain(&self, text: &[u8]) -> Option<Decimal> {
        let mark = if self.mark == Some(Mark::Comma) { b',' } else { b'.' };
        let number = parse_plain(text, mark)?;
        let is_usual = self.mark.is_some() || number.exponent == 0 && self.seen.whole_number;
        let is_known = self.seen.bare_number || number.mantissa == 0;
        (is_usual && is_known && self.kind == Some(Kind::Number)).then_some(number)
    }

    /// Reads a number that a program stored as one, and so with a decimal point.
    pub fn parse_native(&mut self, text: &[u8]) -> Result<Cell, Fault> {
        let mark = self.mark.replace(Mark::Point);
        let cell = self.parse(text);
        self.mark = mark;
        cell
    }

    pub fn look(mut self, text: &[u8]) -> Look {
        if self.gaps.is_empty() && parse_plain(text, b'.').is_some() {
            return Look::Value;
        }
        let is_version = self.expects == Type::Version;
        (self.expects, self.looks_ahead, self.may_drop_format) = (Type::Auto, false, true);
        (self.mark, self.date_order) = (self.mark.filter(|_| text.contains(&b' ')), None);
        match self.parse_any(text) {
            Ok(Cell::Missing) => match &*self.tidy(text) {
                "" => Look::Empty,
                text if is_punctuation(text) && !is_gap_word(text) => Look::Marks,
                _ => Look::Missing,
            },
            Ok(_) | Err(Fault::Doubt(_)) => Look::Value,
            Err(_) if is_version && text.iter().any(u8::is_ascii_digit) => Look::Value,
            Err(Fault::Bad(_)) => Look::Text,
        }
    }

    pub fn has_settled(&self, doubt: Doubt) -> bool {
        if doubt == Doubt::Date { self.date_order.is_some() } else { self.mark.is_some() }
    }

    /// Settles a doubt about a mark or a date as `other` has, or else, for 1.234, in the usual way.
    pub fn settle_like(&mut self, other: &Self, doubt: Doubt) {
        match doubt {
            Doubt::Date => self.date_order = other.date_order,
            Doubt::Point => self.mark = other.mark.or(Some(Mark::Point)),
            _ => self.mark = other.mark,
        }
    }

    /// Settles any other doubt from the cell that raised it and those after it.
    pub fn survey(&mut self, doubt: Doubt, cells: &[String]) {
        match doubt {
            Doubt::Unit => self.units = Some(self.survey_units(cells)),
            Doubt::Clock => self.two_parts = Some(self.survey_clocks(cells)),
            _ => self.beside_month = Some(self.survey_months(cells)),
        }
    }

    /// Raises a doubt, or settles it from this one cell if no others are to be had.
    fn doubt(&mut self, doubt: Doubt, text: &str) -> Result<(), Fault> {
        if self.looks_ahead {
            return Err(Fault::Doubt(doubt));
        }
        self.survey(doubt, &[text.to_owned()]);
        Ok(())
    }

    /// A difference between two of the column's values, as a flag writes it: `90s` for times, and
    /// else a number, in the column's unit or in one that converts to it.
    pub fn difference(&self, text: &str) -> Result<Decimal, String> {
        let is_time = self.kind.is_some_and(Kind::is_time);
        let mut parser = Self {
            expects: if is_time || self.kind.is_none() { Type::Auto } else { Type::Number },
            kind: if is_time { Some(Kind::Duration) } else { self.kind },
            unit: self.unit,
            mark: (!text.contains(',')).then_some(Mark::Point).or(self.mark),
            two_parts: self.two_parts,
            ..Self::default()
        };
        if self.kind == Some(Kind::Percentage) && !text.ends_with('%') {
            parser.kind = None;
        }
        let wanted = match (self.kind, self.unit) {
            _ if self.item_type() == Type::Text => return Err("text has no differences".to_owned()),
            _ if is_time => "a duration, such as 90s".to_owned(),
            (Some(Kind::Size), _) => "a size, such as 512K".to_owned(),
            (_, Some(unit)) => format!("a number of {unit}"),
            _ => "a plain number, as the values are".to_owned(),
        };
        let before = (parser.kind, parser.unit);
        match parser.parse_any(text.as_bytes()) {
            Ok(Cell::Number(number))
                if before.0.is_none() || before == (parser.kind, parser.unit) =>
            {
                Ok(number)
            }
            Err(fault @ Fault::Doubt(Doubt::Comma)) => Err(parser.explain(fault, text.as_bytes())),
            _ => Err(format!("{} is not {wanted}", quoted(text))),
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

    /// Whether `--missing` names the cell, or the same number.
    fn is_stated_gap(&self, text: &[u8]) -> bool {
        let number = |text: &[u8]| {
            let mark = if self.mark == Some(Mark::Comma) { b',' } else { b'.' };
            parse_plain(text, mark).filter(|_| self.item_type() != Type::Text).map(Decimal::trimmed)
        };
        let own = number(text);
        self.gaps
            .iter()
            .map(|gap| gap.trim().as_bytes())
            .any(|gap| gap.eq_ignore_ascii_case(text) || own.is_some() && own == number(gap))
    }

    #[inline(never)]
    fn parse_any(&mut self, bytes: &[u8]) -> Result<Cell, Fault> {
        let text = self.tidy(bytes);
        if self.is_compound && self.is_script {
            return bad("cannot stand for the values of several columns".to_owned());
        } else if is_gap_word(&text)
            || self.expects != Type::Text && is_punctuation(&text)
            || !self.gaps.is_empty() && self.is_stated_gap(text.as_bytes())
        {
            return Ok(Cell::Missing);
        }
        let is_legacy = !bytes.is_ascii() && str::from_utf8(bytes).is_err();
        if self.expects == Type::Text {
            self.seen.legacy_text |= is_legacy;
            return Ok(Cell::Text(text.into_owned()));
        } else if self.expects == Type::Version {
            self.seen.version_without_digits |= !bytes.iter().any(u8::is_ascii_digit);
            return Ok(Cell::Text(key::version(&text)));
        }
        if let Some(format) = self.time_format {
            match format.scan(text.as_bytes()).filter(|found| found.1 == text.len()) {
                Some((time, _)) => return self.accept(time).map(Cell::Number),
                None if self.may_drop_format && self.kind.is_none() => self.time_format = None,
                None if self.is_script => {}
                None => {
                    return bad(format!("does not fit --time-format {}", quoted(&format.given)));
                }
            }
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
        // NumPy prints the items of a list as np.int64(7).
        let printed = text.strip_prefix("np.").and_then(|text| text.strip_suffix(')'));
        let text = printed.and_then(|text| text.split_once('(')).map_or(text, |parts| parts.1);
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
        // A weight may be a duration in several parts, and never a date.
        let may_be_time = self.expects != Type::Number || self.kind == Some(Kind::Duration);
        number.flatten().or_else(|| may_be_time.then(|| self.parse_time(&folded))?)
    }

    fn admit(&mut self, kind: Kind) -> Result<(), Fault> {
        let earlier = *self.kind.get_or_insert(kind);
        let hint = match (kind, earlier) {
            _ if kind == earlier => return Ok(()),
            (Kind::Clock, Kind::Duration) | (Kind::Duration, Kind::Clock) => return Ok(()),
            (Kind::LocalTime, Kind::Instant) | (Kind::Instant, Kind::LocalTime) => {
                "; --assume-offset gives one to times that have none"
            }
            _ => "",
        };
        let (kind, earlier) = (kind.describe(), earlier.describe());
        Err(Fault::Bad(format!("is {kind}, but the first value is {earlier}{hint}")))
    }
}

/// Whether a value, such as 4K, 1h30m, Nov-23 or 2023-Q4, could as well name its row.
pub fn may_be_label(value: &[u8]) -> bool {
    let mut parser = Parser::default();
    value.iter().any(u8::is_ascii_alphabetic)
        && parser.parse(value).is_ok()
        && (matches!(parser.kind, Some(Kind::Size | Kind::Duration | Kind::Yearless))
            || parser.beside_month.is_some()
            || str::from_utf8(value).is_ok_and(|text| time::parse_period(text).is_some()))
}

fn bad<T>(cause: String) -> Result<T, Fault> {
    Err(Fault::Bad(cause))
}
