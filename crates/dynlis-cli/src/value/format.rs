//! Times in a layout that `--time-format` spells out.

use jiff::fmt::strtime::BrokenDownTime;

use super::decimal::Decimal;
use super::time::{MIDNIGHT, Time, parse_offset};

/// A layout as for `strptime`.
#[derive(Debug)]
pub struct TimeFormat {
    pub given: String,
    /// The layout as `jiff` knows it, up to a zone's name at its end.
    fields: String,
    ends_in_zone: bool,
}

impl TimeFormat {
    pub fn new(given: &str) -> Result<Self, String> {
        let fields = given.replace("%X", "%T").replace("%x", "%D").replace("%r", "%I:%M:%S %p");
        let fields = fields.replace("%c", "%a %b %e %T %Y").replace("%L", "%f");
        // `jiff` takes only one form for each of these, where `strptime` takes any.
        let fields = fields.replace("%:z", "%z");
        let (fields, ends_in_zone) = match fields.strip_suffix("%Z").or(fields.strip_suffix("%z")) {
            Some(rest) => (rest.to_owned(), true),
            None => (fields, false),
        };
        let example = jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC);
        let written = BrokenDownTime::from(&example).to_string(&fields);
        written
            .and_then(|text| BrokenDownTime::parse(&fields, text))
            .map_err(|error| error.to_string())?;
        if !fields.contains('%') {
            return Err("expected fields as for strptime, such as '%Y-%m-%d %H:%M:%S'".to_owned());
        }
        Ok(Self { given: given.to_owned(), fields, ends_in_zone })
    }

    /// Whether `text` fits the first few words of the layout.
    pub fn may_start_with(&self, text: &[u8]) -> bool {
        let mut ends = self.fields.match_indices(' ').map(|(end, _)| end);
        ends.any(|end| BrokenDownTime::parse(&self.fields[..end], text).is_ok())
    }

    /// The time that `text` starts with, and its length.
    pub fn scan(&self, text: &[u8]) -> Option<(Time, usize)> {
        let (parts, mut len) = BrokenDownTime::parse_prefix(&self.fields, text).ok()?;
        let mut offset = parts.offset().map(|offset| offset.seconds());
        if self.ends_in_zone {
            let is_zone = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-:".contains(byte);
            let zone = &text[len..][..text[len..].iter().take_while(is_zone).count()];
            (offset, len) = (Some(parse_offset(str::from_utf8(zone).ok()?)?), len + zone.len());
        }
        let fraction = i128::from(parts.subsec_nanosecond().unwrap_or(0));
        let with_fraction = |seconds: i64| match fraction {
            0 => Decimal { mantissa: seconds.into(), exponent: 0 },
            _ => Decimal { mantissa: i128::from(seconds) * 1_000_000_000 + fraction, exponent: -9 },
        };
        if let Some(stamp) = parts.timestamp() {
            let (day, second) =
                (stamp.as_second().div_euclid(86_400), stamp.as_second().rem_euclid(86_400));
            let mut time = Time::of_day(with_fraction(second), Some(0));
            time.days = Some(day as i32);
            return Some((time, len));
        }
        // With an hour, `to_time` applies a half of the day.
        let hour = parts.hour().map(|hour| parts.to_time().map_or(hour, |time| time.hour()));
        let units = [hour, parts.minute(), parts.second()];
        let clock = match units {
            [None, None, None] => MIDNIGHT,
            _ => with_fraction(
                units.iter().fold(0, |sum, unit| sum * 60 + i64::from(unit.unwrap_or(0))),
            ),
        };
        let [month, day] = [parts.month(), parts.day()].map(|part| i32::from(part.unwrap_or(1)));
        let has_weeks =
            parts.iso_week().or(parts.sunday_based_week()).or(parts.monday_based_week()).is_some();
        let time = match (parts.to_date(), parts.year()) {
            (Ok(date), _) => Time::dated(
                [date.year().into(), date.month().into(), date.day().into()],
                clock,
                offset,
            )?,
            _ if has_weeks || parts.day_of_year().is_some() => return None,
            (_, Some(year)) => Time::dated([year.into(), month, day], clock, offset)?,
            _ if parts.month().or(parts.day()).is_some() => {
                Time::yearless([month, day], clock, offset)?
            }
            _ => Time::of_day(clock, offset),
        };
        Some((time, len))
    }
}
