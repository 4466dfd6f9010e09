//! Sizes and durations, whose units convert to bytes and seconds.

use super::decimal::Decimal;
use super::digits::{all_digits, parse_plain};
use super::kind::Kind;

const fn times(mantissa: i128, exponent: i32) -> Decimal {
    Decimal { mantissa, exponent }
}

/// The spellings of each unit of time, and its seconds.
const DURATIONS: [(&[&str], Decimal); 9] = [
    (&["ns", "nsec"], times(1, -9)),
    (&["us", "μs", "usec"], times(1, -6)),
    (&["ms", "msec", "millis"], times(1, -3)),
    (&["s", "sec", "secs", "second", "seconds"], times(1, 0)),
    (&["m", "min", "mins", "minute", "minutes"], times(60, 0)),
    (&["h", "hr", "hrs", "hour", "hours"], times(3600, 0)),
    (&["d", "day", "days"], times(86_400, 0)),
    (&["w", "wk", "week", "weeks"], times(604_800, 0)),
    (&["y", "yr", "year", "years"], times(31_536_000, 0)),
];

/// The same for sizes. A letter alone counts in 1024s, as `du` and `ls` mean it.
const SIZES: [(&[&str], Decimal); 11] = [
    (&["B", "byte", "bytes", "Bytes"], times(1, 0)),
    (&["kB", "KB", "Kb", "kb"], times(1, 3)),
    (&["MB", "Mb", "mb"], times(1, 6)),
    (&["GB", "Gb", "gb"], times(1, 9)),
    (&["TB", "Tb", "tb"], times(1, 12)),
    (&["PB", "Pb", "pb"], times(1, 15)),
    (&["K", "k", "Ki", "KiB", "kiB", "kib"], times(1 << 10, 0)),
    (&["M", "m", "Mi", "MiB", "mib"], times(1 << 20, 0)),
    (&["G", "g", "Gi", "GiB", "gib"], times(1 << 30, 0)),
    (&["T", "Ti", "TiB", "tib"], times(1 << 40, 0)),
    (&["P", "Pi", "PiB"], times(1 << 50, 0)),
];

/// A unit that converts.
#[derive(Clone, Copy)]
pub struct Unit {
    pub name: &'static str,
    pub kind: Kind,
    /// Its bytes or seconds.
    pub factor: Decimal,
}

impl Unit {
    /// The unit of this name. `m` is minutes unless the column `holds` sizes.
    pub fn named(name: &str, holds: Option<Kind>) -> Option<Self> {
        if !name.starts_with(char::is_alphabetic) {
            return None;
        }
        let find = |table: &[(&[&'static str], Decimal)], kind| {
            table.iter().find_map(|&(names, factor)| {
                Some(Self { name: names.iter().find(|known| **known == name)?, kind, factor })
            })
        };
        let (size, duration) = (|| find(&SIZES, Kind::Size), || find(&DURATIONS, Kind::Duration));
        if holds == Some(Kind::Size) { size().or_else(duration) } else { duration().or_else(size) }
    }
}

fn seconds_in(unit: &str) -> Option<Decimal> {
    Unit::named(unit, None).filter(|unit| unit.kind == Kind::Duration).map(|unit| unit.factor)
}

fn amount(text: &str) -> Option<Decimal> {
    let digits = text.as_bytes();
    parse_plain(digits, b'.').or_else(|| parse_plain(digits, b',')).filter(|_| digits[0] != b'-')
}

/// A time like `59:30`, `1:23.456` or `1:00:10`.
#[derive(Clone, Copy)]
pub struct Colons {
    /// The number before the first colon.
    pub lead: u32,
    pub has_three_parts: bool,
    pub has_fraction: bool,
    /// The whole, if its last part is seconds.
    pub seconds: Decimal,
}

impl Colons {
    pub fn parse(text: &str) -> Option<Self> {
        let (lead, rest) = text.split_once(':').filter(|(lead, _)| all_digits(lead))?;
        let lead: u32 = lead.parse().ok()?;
        let sixtieths = |text: &str| {
            let is_valid = matches!(text.as_bytes(), [b'0'..=b'5', b'0'..=b'9', rest @ ..]
                if matches!(rest, [] | [b'.' | b',', ..]));
            amount(text).filter(|_| is_valid)
        };
        let (minutes, last) = match rest.split_once(':') {
            Some((middle, last)) if middle.len() == 2 => {
                (i128::from(lead) * 60 + sixtieths(middle)?.mantissa, last)
            }
            _ => (lead.into(), rest),
        };
        let seconds = sixtieths(last)?.plus(times(minutes * 60, 0))?;
        Some(Self {
            lead,
            has_three_parts: last.len() < rest.len(),
            has_fraction: last.len() > 2,
            seconds,
        })
    }
}

/// The seconds of a duration in several parts, such as `1m30s`, `2 days, 1:00:10`, `2-01:00:10` or
/// `PT1M30S`.
pub fn parse_compound(text: &str) -> Option<Decimal> {
    if let Some(iso) = text.strip_prefix('P') {
        // Before the T, M is months, which have no fixed length.
        let (days, clock) = iso.split_once('T').unwrap_or((iso, ""));
        let is_valid = !days.contains(['M', 'Y']) && iso.bytes().all(|byte| byte < b'a');
        return sum_parts(&format!("{days}{clock}").to_lowercase(), 1).filter(|_| is_valid);
    }
    if let Some((days, clock)) = text.split_once('-').filter(|(days, _)| days.len() < 4) {
        return sum_parts(&format!("{days}d {clock}"), 2).filter(|_| clock.contains(':'));
    }
    match text.strip_prefix('-') {
        Some(rest) => sum_parts(rest, 2).map(Decimal::negated),
        None => sum_parts(text, 2),
    }
}

/// Adds at least `least` amounts, whose units fall.
fn sum_parts(mut text: &str, least: usize) -> Option<Decimal> {
    let (mut sum, mut parts, mut previous) = (times(0, 0), 0, f64::INFINITY);
    while !text.is_empty() {
        if let Some(clock) = Colons::parse(text).filter(|clock| clock.has_three_parts) {
            return sum.plus(clock.seconds).filter(|_| parts > 0 && previous > 3600.0);
        }
        let (digits, rest) = text.split_at(text.find(char::is_alphabetic)?);
        let (unit, rest) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let factor = seconds_in(unit).filter(|factor| factor.approximate() < previous)?;
        sum = sum.plus(amount(digits.trim_end())?.times(factor)?)?;
        (parts, previous) = (parts + 1, factor.approximate());
        text = rest.trim_start_matches([' ', ',']);
    }
    (parts >= least).then_some(sum)
}
