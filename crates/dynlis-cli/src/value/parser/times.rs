//! A column's times: the order within its dates, and what its short forms leave out.

use super::{Parser, bad};
use crate::value::decimal::Decimal;
use crate::value::kind::{Doubt, Fault, Kind, Type};
use crate::value::stamp::{Day, Stamp, with_century};
use crate::value::time::{self, DateOrder, MIDNIGHT, Time, Year};
use crate::value::unit::{Colons, parse_compound};

/// What 13:05 counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TwoParts {
    HoursAndMinutes,
    MinutesAndSeconds,
}

/// What the number in Nov-23 is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BesideMonth {
    Year,
    Day,
}

impl Parser {
    /// Takes a time that a format has already read.
    #[inline]
    pub fn accept(&mut self, mut time: Time) -> Result<Decimal, Fault> {
        time.offset = time.offset.or(self.offset.filter(|_| time.days.is_some()));
        self.seen.short_year |= time.year == Year::Short;
        let kind = match (time.days, time.offset) {
            (None, _) => Kind::Clock,
            _ if time.year == Year::Absent => Kind::Yearless,
            (_, None) => Kind::LocalTime,
            _ => Kind::Instant,
        };
        if self.kind != Some(kind) {
            self.admit(kind)?;
        }
        if kind == Kind::Yearless {
            time.days = time.days.map(|day| self.years.place(day));
        }
        Ok(time.seconds())
    }

    pub(super) fn parse_time(&mut self, text: &str) -> Option<Result<Decimal, Fault>> {
        if let Some(elapsed) = self.parse_elapsed(text).transpose() {
            return Some(elapsed);
        } else if self.expects == Type::Duration {
            return None;
        }
        let text = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
        let time = match self.date_order {
            Some(order) => time::parse(text, order).map(Ok),
            None => self.parse_unordered(text),
        };
        let time = time.or_else(|| self.parse_month(text)).or_else(|| {
            let stamp = Stamp::scan(text.as_bytes()).filter(|stamp| stamp.len == text.len())?;
            let is_clear = !stamp.is_digits && !matches!(stamp.day, Day::Unordered(_));
            stamp.time(DateOrder::Ymd).filter(|_| is_clear).map(Ok)
        })?;
        self.seen.dotted_date |= text.contains('.') && !text.contains(':');
        Some(time.and_then(|time| self.accept(time)))
    }

    /// Reads a duration in several parts. A time of day is none.
    fn parse_elapsed(&mut self, text: &str) -> Result<Option<Decimal>, Fault> {
        let Some(colons) = Colons::parse(text) else {
            let Some(seconds) = parse_compound(text) else { return Ok(None) };
            if let Some(own) = self.in_own_unit(seconds, Kind::Duration) {
                return Ok(Some(own));
            }
            return self.admit_amount(Kind::Duration).map(|()| Some(seconds));
        };
        let is_duration = self.expects == Type::Duration || self.kind == Some(Kind::Duration);
        if colons.has_three_parts {
            let is_late = self.expects == Type::Auto && self.seen.long_hours && colons.lead < 24;
            return match is_late {
                true => bad(UNLIKE_EARLIER.to_owned()),
                false if is_duration => {
                    self.admit_amount(Kind::Duration).map(|()| Some(colons.seconds))
                }
                false => Ok(None),
            };
        }
        if self.two_parts.is_none() {
            match self.expects {
                _ if is_duration || colons.has_fraction => {
                    self.two_parts = Some(TwoParts::MinutesAndSeconds)
                }
                Type::Time => self.two_parts = Some(TwoParts::HoursAndMinutes),
                _ => self.doubt(Doubt::Clock, text)?,
            }
        }
        if self.two_parts == Some(TwoParts::HoursAndMinutes) {
            self.seen.long_hours |= colons.lead > 24 && !self.seen.long_three_parts;
            return if colons.has_fraction { bad(UNLIKE_EARLIER.to_owned()) } else { Ok(None) };
        }
        self.seen.stopwatch |= colons.has_fraction;
        self.admit_amount(Kind::Duration).map(|()| Some(colons.seconds))
    }

    /// Whether the cells that have two parts count minutes.
    pub(super) fn survey_clocks(&mut self, cells: &[String]) -> TwoParts {
        let clocks = || cells.iter().filter_map(|cell| Some((Colons::parse(cell)?, cell)));
        let short = || clocks().map(|clock| clock.0).filter(|clock| !clock.has_three_parts);
        let long = || clocks().filter(|clock| clock.0.has_three_parts);
        self.seen.long_three_parts = long().any(|clock| clock.0.lead >= 24);
        let is_minutes = if short().any(|clock| clock.has_fraction) {
            true
        } else if self.seen.long_three_parts {
            false
        } else if short().any(|clock| clock.lead > 24) {
            true
        } else if long().next().is_none() || long().any(|clock| clock.0.lead == 0) {
            // A stopwatch that leaves out zero hours always does.
            false
        } else {
            self.seen.unclear_clocks = true;
            long().all(|(clock, text)| clock.lead <= 3 && !text.starts_with('0'))
        };
        if is_minutes { TwoParts::MinutesAndSeconds } else { TwoParts::HoursAndMinutes }
    }

    fn parse_month(&mut self, text: &str) -> Option<Result<Time, Fault>> {
        let (month, number) = time::month_and_number(text)?;
        if self.beside_month.is_none()
            && let Err(fault) = self.doubt(Doubt::Month, text)
        {
            return Some(Err(fault));
        }
        let time = match self.beside_month {
            Some(BesideMonth::Day) => Time::yearless([month, number], MIDNIGHT, None)?,
            _ => Time {
                year: Year::Short,
                ..Time::dated([with_century(number), month, 1], MIDNIGHT, None)?
            },
        };
        Some(Ok(time))
    }

    /// From row to row a year stays while the month changes, and a day changes while it stays.
    pub(super) fn survey_months(&mut self, cells: &[String]) -> BesideMonth {
        let dates: Vec<(i32, i32)> =
            cells.iter().filter_map(|cell| time::month_and_number(cell)).collect();
        let steps = || dates.windows(2).filter(|pair| pair[0] != pair[1]);
        let years = steps().filter(|pair| pair[0].1 == pair[1].1).count();
        let days = steps().filter(|pair| pair[0].0 == pair[1].0).count();
        let no_day = dates
            .iter()
            .any(|&(month, day)| Time::yearless([month, day], MIDNIGHT, None).is_none());
        let no_year = cells.iter().any(|cell| {
            time::month_and_number(cell).is_some()
                && cell.bytes().filter(u8::is_ascii_digit).count() == 1
        });
        let is_usually_year =
            cells[0].starts_with(char::is_alphabetic) && cells[0].contains(['-', '/', '\'']);
        let is_year = no_day || !no_year && (years > days || years == days && is_usually_year);
        self.seen.unclear_days = !is_year && !no_year && years == days;
        if is_year { BesideMonth::Year } else { BesideMonth::Day }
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
                [Some(time), None] if time.year == Year::Short && separator == Some('-') => {
                    return doubt;
                }
                [Some(time), None] => (time, DateOrder::Dmy),
                [None, Some(time)] => (time, DateOrder::Mdy),
            };
        self.date_order = Some(order);
        Some(Ok(time))
    }
}

const UNLIKE_EARLIER: &str = "does not fit earlier values, which were read as hours and minutes; pass --type duration or --type time";
