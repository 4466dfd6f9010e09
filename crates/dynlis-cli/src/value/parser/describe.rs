//! What a parser has to say: about its column, and about a cell that does not fit.

use super::Parser;
use super::times::TwoParts;
use crate::failure::quoted;
use crate::value::decimal::Decimal;
use crate::value::digits::all_digits;
use crate::value::kind::{Doubt, Fault, Kind, Type};
use crate::value::time::spell;

impl Parser {
    pub fn describe_kind(&self) -> String {
        match (self.expects, self.kind, self.unit) {
            _ if self.is_compound => "several columns, compared in turn".to_owned(),
            (Type::Text, ..) => "text".to_owned(),
            (Type::Version, ..) => "a version".to_owned(),
            (_, Some(Kind::Number), Some(unit)) => format!("a number of {unit}"),
            (_, kind, _) => kind.map_or("no value yet", Kind::describe).to_owned(),
        }
    }

    /// A value of the column in a form that reads in only one way.
    pub fn describe(&self, value: Decimal) -> String {
        match self.kind {
            Some(Kind::Size) => format!("{} bytes", value.trimmed()),
            Some(Kind::Duration) => format!("{} seconds", value.trimmed()),
            kind => kind.and_then(|kind| spell(value, kind)).unwrap_or_else(|| value.to_string()),
        }
    }

    /// What the column's cells leave to be said, once all are read.
    pub fn warnings(&self) -> Vec<String> {
        let (short_year, dotted_date) = (self.seen.short_year, self.seen.dotted_date);
        let years = match self.beside_month {
            Some(_) => "if they are days, pass --time-format",
            None if dotted_date => "if these are versions and not dates, pass --type version",
            None => "they come last unless --date-order is ymd",
        };
        let clocks = match self.two_parts {
            Some(TwoParts::MinutesAndSeconds) => "minutes and seconds; --type time reads hours",
            _ => "hours and minutes; --type duration reads minutes",
        };
        let page = self.legacy.name();
        let warnings = [
            (short_year, format!("read years of two digits as 1969 to 2068; {years}")),
            (
                self.seen.unclear_days,
                "read the numbers beside months as days; for years, pass --time-format".to_owned(),
            ),
            (self.seen.unclear_clocks, format!("read times like 13:05 as {clocks}")),
            (
                self.seen.legacy_text,
                format!("read text that is not UTF-8 as {page}; --encoding names another"),
            ),
            (
                self.seen.version_without_digits,
                "some versions have no digits, and compare as text".to_owned(),
            ),
        ];
        warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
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
            Fault::Doubt(Doubt::Unit | Doubt::Clock | Doubt::Month) => {
                format!("{text} is ambiguous")
            }
            Fault::Doubt(Doubt::Date) => format!(
                "{text} is ambiguous: does the day or the month come first? pass --date-order dmy, mdy or ymd"
            ),
        }
    }

    pub(super) fn stray(&self, text: &str) -> Fault {
        let expected = match (self.kind, self.expects) {
            (Some(Kind::Number | Kind::Percentage), _) | (_, Type::Number) => "a number",
            (Some(Kind::Size), _) => "a size",
            (Some(Kind::Duration), _) | (_, Type::Duration) => "a duration",
            (Some(_), _) | (_, Type::Time) if self.date_order.is_some() => {
                "a valid date or time in the order of day and month in use (--date-order)"
            }
            (Some(_), _) | (_, Type::Time) => "a valid date or time",
            _ => "a number or a time",
        };
        let is_version = matches!(text.trim_start_matches(['v', 'V']).split_once('.'), Some((major, rest))
            if !major.is_empty() && all_digits(major) && rest.starts_with(|c: char| c.is_ascii_digit()));
        let takes_type = self.expects == Type::Auto && !self.is_beside;
        let hint = if is_version && !text.contains([' ', ',', ':']) && takes_type {
            "; to compare versions, pass --type version"
        } else if text.contains(char::is_alphabetic) && takes_type {
            match text.contains(|c: char| c.is_ascii_digit()) && !self.is_script {
                true => "; to compare text, pass --type text, or pick out the value with --pattern",
                false => "; to compare text, pass --type text",
            }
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
