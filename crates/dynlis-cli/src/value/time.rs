//! Dates, timestamps and times of day, as exact numbers of seconds.

use jiff::civil::{Date, DateTime, ISOWeekDate, Weekday};

use super::decimal::{Decimal, POWERS};
use super::digits::all_digits;
use super::kind::Kind;

/// The order of the parts of a date like 01/02/03.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    /// Day, month, year
    #[value(alias = "day-first")]
    Dmy,
    /// Month, day, year
    #[value(alias = "month-first")]
    Mdy,
    /// Year, month, day
    Ymd,
}

/// A point in time as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    /// Days since 1970, unless there is no date.
    pub days: Option<i32>,
    /// Seconds since midnight.
    pub(super) clock: Decimal,
    /// Seconds ahead of UTC, if stated.
    pub offset: Option<i32>,
    pub year: Year,
}

/// How much of its year a date states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Year {
    Full,
    Short,
    /// None: its days count from the start of a leap year.
    Absent,
}

impl Time {
    pub fn of_day(clock: Decimal, offset: Option<i32>) -> Self {
        Self { days: None, clock, offset, year: Year::Full }
    }

    /// The time on a day that the calendar has.
    #[inline]
    pub fn dated(
        [year, month, day]: [i32; 3],
        clock: Decimal,
        offset: Option<i32>,
    ) -> Option<Self> {
        let days = Some(days(year, month, day).filter(|_| is_within_day(clock))?);
        Some(Self { days, clock, offset, year: Year::Full })
    }

    #[inline]
    pub fn yearless([month, day]: [i32; 2], clock: Decimal, offset: Option<i32>) -> Option<Self> {
        let days =
            Self::dated([2000, month, day], clock, offset)?.days.map(|days| days - START_OF_2000);
        Some(Self { days, clock, offset, year: Year::Absent })
    }

    #[inline]
    pub fn seconds(self) -> Decimal {
        let whole =
            i64::from(self.days.unwrap_or(0)) * 86_400 - i64::from(self.offset.unwrap_or(0));
        let unit = POWERS[self.clock.exponent.unsigned_abs() as usize];
        Decimal { mantissa: i128::from(whole) * unit + self.clock.mantissa, ..self.clock }
    }
}

const START_OF_2000: i32 = 10_957;

pub const MIDNIGHT: Decimal = Decimal { mantissa: 0, exponent: 0 };

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Zone names that have one meaning, with their hours ahead of UTC.
#[rustfmt::skip]
pub const ZONES: [(&str, i32); 15] = [
    ("Z", 0), ("UTC", 0), ("GMT", 0), ("UT", 0), ("CET", 1), ("CEST", 2), ("MEZ", 1), ("MESZ", 2),
    ("JST", 9), ("EST", -5), ("EDT", -4), ("MST", -7), ("MDT", -6), ("PST", -8), ("PDT", -7),
];

/// The day and the clock of a whole number of seconds. Times with no year fall in a leap year.
pub fn civil(seconds: i64, kind: Kind) -> Option<DateTime> {
    let since_1970 = match kind {
        Kind::Yearless => seconds.rem_euclid(366 * 86_400) + i64::from(START_OF_2000) * 86_400,
        _ => seconds,
    };
    Some(jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_second(since_1970).ok()?))
}

/// A time in the manner of ISO 8601.
pub fn spell(seconds: Decimal, kind: Kind) -> Option<String> {
    let (format, end) = match kind {
        Kind::LocalTime => ("%Y-%m-%dT%H:%M:%S", ""),
        Kind::Instant => ("%Y-%m-%dT%H:%M:%S", "Z"),
        Kind::Yearless => ("%b %d %H:%M:%S", ""),
        Kind::Clock if seconds.approximate() < 86_400.0 => ("%H:%M:%S", ""),
        _ => return None,
    };
    let places = seconds.exponent.min(0).unsigned_abs() as usize;
    let (units, unit) = (seconds.in_units(seconds.exponent.min(0))?, *POWERS.get(places)?);
    let whole = civil(units.div_euclid(unit).try_into().ok()?, kind)?.strftime(format);
    Some(match places {
        0 => format!("{whole}{end}"),
        _ => format!("{whole}.{:0places$}{end}", units.rem_euclid(unit)),
    })
}

/// Reads the ISO 8601 forms that programs write, without allocating.
#[inline]
pub fn parse_iso(text: &[u8]) -> Option<Time> {
    let (date @ [_, _, _, _, b'-', _, _, b'-', _, _], rest) = text.split_first_chunk::<10>()?
    else {
        return None;
    };
    let days = Some(days(digits(&date[..4])?, digits(&date[5..7])?, digits(&date[8..])?)?);
    let (clock, offset) = match rest {
        [] => (MIDNIGHT, None),
        [b'T' | b't' | b' ', rest @ ..] => match parse_clock(rest)? {
            (clock, _) if !is_within_day(clock) => return None,
            (clock, []) => (clock, None),
            (clock, [b'Z']) => (clock, Some(0)),
            (clock, zone) => (clock, Some(numeric_offset(zone)?)),
        },
        _ => return None,
    };
    Some(Time { days, clock, offset, year: Year::Full })
}

/// Reads any form. `order` applies to a date whose own form does not settle it.
pub fn parse(text: &str, order: DateOrder) -> Option<Time> {
    // A zone's name may follow an offset, which says all that matters. It cannot stand for one.
    if let Some((before, _)) = text.split_once(['[', '(']) {
        let weekday = weekday_named(text[before.len() + 1..].trim_end_matches(')').as_bytes());
        let time = parse(before.trim_end(), order);
        return time.filter(|time| time.offset.is_some() || weekday);
    }
    if let Some(time) = parse_compact(text) {
        return Some(time);
    }
    let Some(colon) = text.find(':') else {
        let (days, year) = parse_period(text).or_else(|| parse_date(text, order))?;
        return Some(Time { days: Some(days), clock: MIDNIGHT, offset: None, year });
    };
    // Web servers write 10/Oct/2000:13:55:36.
    let logged = text[..colon].matches('/').count() == 2 && !text[..colon].contains([' ', 'T']);
    let before = if logged {
        &text[..=colon]
    } else {
        text[..colon].trim_end_matches(|c: char| c.is_ascii_digit())
    };
    let (mut clock, rest) = parse_clock(&text.as_bytes()[before.len()..])?;
    let mut date = before.strip_suffix(['T', ':']).unwrap_or(before).to_owned();
    let mut offset = None;
    for word in text[text.len() - rest.len()..].split_whitespace() {
        let is = |names: [&str; 2]| names.iter().any(|name| word.eq_ignore_ascii_case(name));
        if is(["am", "a.m."]) || is(["pm", "p.m."]) {
            clock = in_half_day(clock, is(["pm", "p.m."]))?;
        } else if let Some(stated) = parse_offset(word) {
            offset = offset.or(Some(stated));
        } else if word.len() == 4 && all_digits(word) {
            // `date` and git put the year after the time.
            date = format!("{date} {word}");
        } else {
            return None;
        }
    }
    if date.is_empty() {
        return Some(Time::of_day(clock, offset));
    }
    let (days, year) = parse_date(&date, order)?;
    is_within_day(clock).then_some(Time { days: Some(days), clock, offset, year })
}

/// Reads `Z`, `+05:30`, `-0700`, `GMT+1` or a zone's short name, as seconds ahead of UTC.
pub fn parse_offset(text: &str) -> Option<i32> {
    let named = ZONES.iter().find(|zone| zone.0.eq_ignore_ascii_case(text));
    let signed = text.strip_prefix("GMT").or(text.strip_prefix("UTC")).unwrap_or(text);
    named.map(|zone| zone.1 * 3600).or_else(|| numeric_offset(signed.as_bytes()))
}

pub fn numeric_offset(text: &[u8]) -> Option<i32> {
    let (&sign @ (b'+' | b'-'), text) = text.split_first()? else { return None };
    let (hours, minutes) = match text {
        [_] | [_, _] => (digits(text)?, 0),
        [_, _, _, _] | [_, _, b':', _, _] => {
            (digits(&text[..2])?, digits(&text[text.len() - 2..])?)
        }
        _ => return None,
    };
    let seconds = hours * 3600 + minutes * 60;
    (hours < 24 && minutes < 60).then_some(if sign == b'-' { -seconds } else { seconds })
}

/// Reads 20240131T120000Z.
fn parse_compact(text: &str) -> Option<Time> {
    let (date, rest) = text.split_once('T').filter(|(date, _)| date.len() == 8)?;
    if !text.is_ascii() || !all_digits(date) || rest.len() < 6 {
        return None;
    }
    let day = format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]);
    parse_iso(format!("{day}T{}:{}:{}", &rest[..2], &rest[2..4], &rest[4..]).as_bytes())
}

/// Reads `H:MM`, `H:MM:SS` or `H:MM:SS.fff` as seconds, and returns what follows it.
#[inline]
pub fn parse_clock(text: &[u8]) -> Option<(Decimal, &[u8])> {
    let colon = text.iter().take(5).position(|&byte| byte == b':')?;
    let sixtieths = |text: &[u8], most| digits(text.get(..2)?).filter(|&count| count <= most);
    let minutes = digits(&text[..colon])? * 60 + sixtieths(&text[colon + 1..], 59)?;
    let mut clock = Decimal { mantissa: i128::from(minutes * 60), exponent: 0 };
    let mut rest = &text[colon + 3..];
    if let [b':', tail @ ..] = rest {
        clock.mantissa += i128::from(sixtieths(tail, 60)?);
        rest = &tail[2..];
        if let [b'.' | b',', tail @ ..] = rest
            && tail.first().is_some_and(u8::is_ascii_digit)
        {
            let places = tail.iter().take_while(|byte| byte.is_ascii_digit()).count();
            if places > 18 {
                return None;
            }
            let fraction =
                tail[..places].iter().fold(0, |sum, byte| sum * 10 + i64::from(byte - b'0'));
            clock.mantissa = clock.mantissa * POWERS[places] + i128::from(fraction);
            clock.exponent = -(places as i32);
            rest = &tail[places..];
        }
    }
    (!rest.first().is_some_and(u8::is_ascii_digit)).then_some((clock, rest))
}

/// 24:00 and a leap second are allowed.
fn is_within_day(clock: Decimal) -> bool {
    clock.mantissa < 86_401 * POWERS[clock.exponent.unsigned_abs() as usize]
}

/// The days since 1970, and how the year is written.
fn parse_date(text: &str, order: DateOrder) -> Option<(i32, Year)> {
    let mut numbers = [""; 3];
    let (mut count, mut month) = (0, None);
    let is_separator = |c| matches!(c, ' ' | ',' | '-' | '/' | '.' | '年' | '月' | '日');
    for word in text.split(is_separator).filter(|word| !word.is_empty()) {
        let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end));
        let number = ordinal.filter(|number| !number.is_empty()).unwrap_or(word);
        if all_digits(number) {
            *numbers.get_mut(count)? = number;
            count += 1;
        } else if let (None, Some(named)) = (month, month_named(word.as_bytes())) {
            month = Some(named);
        } else if word != "at" && !weekday_named(word.as_bytes()) {
            return None;
        }
    }
    let number = |text: &str| digits(text.as_bytes());
    let joined_by = |separator| text.matches(separator).count() == count - 1;
    let (year, month, day) = match (month, &numbers[..count]) {
        (Some(month), &[year]) if year.len() == 4 => (year, month, "1"),
        (Some(month), &[year, day]) if year.len() == 4 || order == DateOrder::Ymd => {
            (year, month, day)
        }
        (Some(month), &[day, year]) => (year, month, day),
        (None, &[year, month] | &[month, year])
            if year.len() == 4
                && month.len() <= 2
                && (joined_by('/') || month.len() == 2 && joined_by('-')) =>
        {
            (year, number(month)?, "1")
        }
        (None, &[a, b, c]) if ['-', '/', '.'].into_iter().any(joined_by) || text.contains('年') => {
            match order {
                _ if a.len() == 4 => (a, number(b)?, c),
                DateOrder::Ymd => (a, number(b)?, c),
                DateOrder::Dmy => (c, number(b)?, a),
                DateOrder::Mdy => (c, number(a)?, b),
            }
        }
        _ => return None,
    };
    let full_year = match (year.len(), number(year)?) {
        (2, year @ ..69) => year + 2000,
        (2, year) => year + 1900,
        (4, year) => year,
        _ => return None,
    };
    let written = if year.len() == 2 { Year::Short } else { Year::Full };
    (day.len() <= 2).then_some((days(full_year, month, number(day)?)?, written))
}

/// The first day of 2023-Q4, Q4 2023, 2023M11 or 2023-W50.
pub fn parse_period(text: &str) -> Option<(i32, Year)> {
    if let Some((year, week)) = text.split_once("-W").filter(|(year, _)| year.len() == 4) {
        let (year, week) = (digits(year.as_bytes())?, digits(week.as_bytes())?.try_into().ok()?);
        let date = ISOWeekDate::new(year as i16, week, Weekday::Monday).ok()?.date();
        return Some((
            days(date.year().into(), date.month().into(), date.day().into())?,
            Year::Full,
        ));
    }
    let (before, after) = text.split_once(['Q', 'M'])?;
    let (year, period) = match before.trim_end_matches([' ', '-']) {
        "" => after.split_once([' ', '-', '/']).map(|(period, year)| (year, period))?,
        year => (year, after),
    };
    let (year, period) =
        (digits(year.as_bytes()).filter(|_| year.len() == 4)?, digits(period.as_bytes())?);
    Some((days(year, if text.contains('Q') { 3 * period - 2 } else { period }, 1)?, Year::Full))
}

/// The month and the number of Nov-23, Nov '23 or 23 Nov.
pub fn month_and_number(text: &str) -> Option<(i32, i32)> {
    let is_mark = |c| matches!(c, ' ' | '-' | '/' | '.' | '\'' | '’');
    let name = text.trim_matches(|c: char| c.is_ascii_digit() || is_mark(c));
    let number = text.strip_prefix(name).or(text.strip_suffix(name))?.trim_matches(is_mark);
    Some((month_named(name.as_bytes())?, digits(number.as_bytes()).filter(|_| number.len() <= 2)?))
}

/// A clock of twelve hours as one of twenty-four.
pub fn in_half_day(clock: Decimal, is_afternoon: bool) -> Option<Decimal> {
    let half_day = 12 * 3600 * POWERS[clock.exponent.unsigned_abs() as usize];
    let mantissa = clock.mantissa % half_day + if is_afternoon { half_day } else { 0 };
    (clock.mantissa < half_day / 12 * 13).then_some(Decimal { mantissa, ..clock })
}

/// The position of the name that `word` spells, in full or in three letters or more.
#[inline]
fn find_name(names: &[&str], word: &[u8]) -> Option<usize> {
    let first = word.first().filter(|_| word.len() >= 3)?.to_ascii_lowercase();
    names.iter().map(|name| name.as_bytes()).position(|name| {
        name[0] == first
            && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    })
}

#[inline]
pub fn month_named(word: &[u8]) -> Option<i32> {
    find_name(&MONTHS, word).map(|at| at as i32 + 1)
}

#[inline]
pub fn weekday_named(word: &[u8]) -> bool {
    find_name(&WEEKDAYS, word).is_some()
}

#[inline]
fn days(year: i32, month: i32, day: i32) -> Option<i32> {
    const EPOCH: Date = Date::constant(1970, 1, 1);
    let date = Date::new(year as i16, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some((date.duration_since(EPOCH).as_secs() / 86_400) as i32)
}

/// One to four digits.
#[inline]
fn digits(text: &[u8]) -> Option<i32> {
    let valid = (1..=4).contains(&text.len()) && text.iter().all(u8::is_ascii_digit);
    valid.then(|| text.iter().fold(0, |sum, byte| sum * 10 + i32::from(byte - b'0')))
}
