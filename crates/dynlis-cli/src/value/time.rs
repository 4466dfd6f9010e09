//! Dates, timestamps and times of day, as exact numbers of seconds.

use jiff::civil::Date;

use super::decimal::{Decimal, POWERS};
use super::number::all_digits;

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
    clock: Decimal,
    /// Seconds ahead of UTC, if stated.
    pub offset: Option<i32>,
    /// Whether the century was left out.
    pub short_year: bool,
}

impl Time {
    pub fn seconds(self) -> Decimal {
        let whole =
            i64::from(self.days.unwrap_or(0)) * 86_400 - i64::from(self.offset.unwrap_or(0));
        let unit = POWERS[self.clock.exponent.unsigned_abs() as usize];
        Decimal { mantissa: i128::from(whole) * unit + self.clock.mantissa, ..self.clock }
    }
}

const MIDNIGHT: Decimal = Decimal { mantissa: 0, exponent: 0 };

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// Zone names that have one meaning, with their hours ahead of UTC.
#[rustfmt::skip]
const ZONES: [(&str, i32); 15] = [
    ("Z", 0), ("UTC", 0), ("GMT", 0), ("UT", 0), ("CET", 1), ("CEST", 2), ("MEZ", 1), ("MESZ", 2),
    ("JST", 9), ("EST", -5), ("EDT", -4), ("MST", -7), ("MDT", -6), ("PST", -8), ("PDT", -7),
];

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
    Some(Time { days, clock, offset, short_year: false })
}

/// Reads any form. `order` applies to a date whose own form does not settle it.
pub fn parse(text: &str, order: DateOrder) -> Option<Time> {
    // A zone's name may follow an offset, which says all that matters. It cannot stand for one.
    if let Some((before, _)) = text.split_once(['[', '(']) {
        let weekday = find_name(WEEKDAYS, text[before.len() + 1..].trim_end_matches(')'));
        let time = parse(before.trim_end(), order);
        return time.filter(|time| time.offset.is_some() || weekday.is_some());
    }
    if let Some(time) = parse_compact(text) {
        return Some(time);
    }
    let Some(colon) = text.find(':') else {
        let (days, short_year) = parse_date(text, order)?;
        return Some(Time { days: Some(days), clock: MIDNIGHT, offset: None, short_year });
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
            let half_day = 12 * 3600 * POWERS[clock.exponent.unsigned_abs() as usize];
            if clock.mantissa >= half_day / 12 * 13 {
                return None;
            }
            clock.mantissa %= half_day;
            clock.mantissa += if is(["pm", "p.m."]) { half_day } else { 0 };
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
        return Some(Time { days: None, clock, offset, short_year: false });
    }
    let (days, short_year) = parse_date(&date, order)?;
    is_within_day(clock).then_some(Time { days: Some(days), clock, offset, short_year })
}

/// Reads `Z`, `+05:30`, `-0700`, `GMT+1` or a zone's short name, as seconds ahead of UTC.
pub fn parse_offset(text: &str) -> Option<i32> {
    let named = ZONES.iter().find(|zone| zone.0.eq_ignore_ascii_case(text));
    let signed = text.strip_prefix("GMT").or(text.strip_prefix("UTC")).unwrap_or(text);
    named.map(|zone| zone.1 * 3600).or_else(|| numeric_offset(signed.as_bytes()))
}

fn numeric_offset(text: &[u8]) -> Option<i32> {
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
fn parse_clock(text: &[u8]) -> Option<(Decimal, &[u8])> {
    let colon = text.iter().take(5).position(|&byte| byte == b':')?;
    let sixtieths = |text: &[u8], most| digits(text.get(..2)?).filter(|&count| count <= most);
    let minutes = digits(&text[..colon])? * 60 + sixtieths(&text[colon + 1..], 59)?;
    let mut clock = Decimal { mantissa: i128::from(minutes * 60), exponent: 0 };
    let mut rest = &text[colon + 3..];
    if let [b':', tail @ ..] = rest {
        clock.mantissa += i128::from(sixtieths(tail, 60)?);
        rest = &tail[2..];
        if let [b'.' | b',', tail @ ..] = rest {
            let places = tail.iter().take_while(|byte| byte.is_ascii_digit()).count();
            if !(1..=18).contains(&places) {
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

/// The days since 1970, and whether the year had two digits.
fn parse_date(text: &str, order: DateOrder) -> Option<(i32, bool)> {
    let mut numbers = [""; 3];
    let (mut count, mut month) = (0, None);
    let is_separator = |c| matches!(c, ' ' | ',' | '-' | '/' | '.' | '年' | '月' | '日');
    for word in text.split(is_separator).filter(|word| !word.is_empty()) {
        let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end));
        let number = ordinal.filter(|number| !number.is_empty()).unwrap_or(word);
        if all_digits(number) {
            *numbers.get_mut(count)? = number;
            count += 1;
        } else if let (None, Some(at)) = (month, find_name(MONTHS, word)) {
            month = Some(at as i32 + 1);
        } else if word != "at" {
            find_name(WEEKDAYS, word)?;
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
            if year.len() == 4 && month.len() == 2 && (joined_by('-') || joined_by('/')) =>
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
    (day.len() <= 2).then_some((days(full_year, month, number(day)?)?, year.len() == 2))
}

/// The position of the name that `word` spells, in full or in three letters or more.
fn find_name(names: &str, word: &str) -> Option<usize> {
    let spells =
        |name: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    names.split(' ').position(|name| word.len() >= 3 && spells(name))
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
