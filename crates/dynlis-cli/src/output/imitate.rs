//! Writes a new value in the manner of another cell of its column.

use jiff::fmt::strtime::BrokenDownTime;

use crate::value::{Cell, DateOrder, Decimal, Kind, Mark, Parser, civil, parse_offset};

/// Layouts of a date, with the order of day and month that each assumes, if it assumes one.
const DATES: [(&str, Option<DateOrder>); 17] = [
    ("%Y-%m-%d", None),
    ("%Y/%m/%d", None),
    ("%d.%m.%Y", Some(DateOrder::Dmy)),
    ("%m/%d/%Y", Some(DateOrder::Mdy)),
    ("%-m/%-d/%Y", Some(DateOrder::Mdy)),
    ("%m/%d/%y", Some(DateOrder::Mdy)),
    ("%d/%m/%Y", Some(DateOrder::Dmy)),
    ("%-d/%-m/%Y", Some(DateOrder::Dmy)),
    ("%d/%m/%y", Some(DateOrder::Dmy)),
    ("%y/%m/%d", Some(DateOrder::Ymd)),
    ("%d/%b/%Y", None),
    ("%d-%b-%Y", None),
    ("%d %b %Y", None),
    ("%a, %d %b %Y", None),
    ("%a %b %d", None),
    ("%b %e", None),
    ("%b %d", None),
];
const CLOCKS: [&str; 6] = ["%H:%M:%S", "%-H:%M:%S", "%H:%M", "%-H:%M", "%-I:%M:%S %p", "%-I:%M %p"];

pub struct Imitator {
    parser: Parser,
    /// Layouts for `strftime`.
    layouts: Vec<String>,
    /// The one that fitted last, which is tried first.
    latest: usize,
}

impl Imitator {
    /// Takes the parser of a column that has been read to its end.
    pub fn new(parser: Parser) -> Self {
        let mut layouts: Vec<String> = parser.time_format.iter().map(|f| f.given.clone()).collect();
        let fits =
            |order: Option<DateOrder>| order.zip(parser.date_order).is_none_or(|o| o.0 == o.1);
        for (date, _) in DATES.into_iter().filter(|date| fits(date.1)) {
            for clock in CLOCKS {
                layouts.extend(["T", " ", ":"].map(|between| format!("{date}{between}{clock}")));
            }
            layouts.extend([format!("{date} %H:%M:%S %Y"), date.to_owned()]);
        }
        layouts.extend(CLOCKS.map(str::to_owned));
        Self { parser: Parser { looks_ahead: false, ..parser }, layouts, latest: 0 }
    }

    /// `value`, written as `cell` writes `known`, with the same quotes. A time is rounded down to
    /// the last part that the cell shows. A cell of no known form gets a standard one.
    pub(super) fn write(&mut self, value: Decimal, known: Decimal, cell: &[u8]) -> Vec<u8> {
        let (quote, inner) = match cell {
            [b'"', inner @ .., b'"'] => (&b"\""[..], inner.trim_ascii()),
            _ => (&b""[..], cell),
        };
        let text = match self.parser.kind {
            Some(kind @ (Kind::LocalTime | Kind::Instant | Kind::Yearless | Kind::Clock)) => {
                let like = self.time(kind, value, known, &self.parser.decode(inner));
                like.unwrap_or_else(|| self.parser.describe(value.trimmed())).into_bytes()
            }
            _ => self.number(value, inner),
        };
        [quote, &text, quote].concat()
    }

    fn number(&self, value: Decimal, cell: &[u8]) -> Vec<u8> {
        let (value, own_unit) = match self.parser.kind {
            Some(Kind::Size) => (rounded_down(value, 0).unwrap_or(value), "B"),
            Some(Kind::Duration) => (value.trimmed(), "s"),
            _ => (value.trimmed(), self.parser.unit.unwrap_or("")),
        };
        let mark = if self.parser.mark == Some(Mark::Comma) { b',' } else { b'.' };
        let start = cell.iter().position(u8::is_ascii_digit).unwrap_or(0);
        let end = cell.iter().rposition(u8::is_ascii_digit).map_or(start, |last| last + 1);
        let fraction = cell[..end].rsplit(|&byte| byte == mark).next().unwrap_or_default();
        let has_places = fraction.len() < end && fraction.iter().all(u8::is_ascii_digit);
        let exponent = if has_places { -(fraction.len() as i32) } else { 0 };
        let padded =
            value.in_units(exponent).map_or(value, |mantissa| Decimal { mantissa, exponent });
        let digits = Decimal { mantissa: padded.mantissa.abs(), ..padded }.to_string();
        let digits = digits.replace('.', if mark == b',' { "," } else { "." }).into_bytes();
        let sign = if value.mantissa < 0 { &b"-"[..] } else { b"" };

        let bare = |part: &[u8]| -> Vec<u8> {
            part.iter().copied().filter(|byte| !b"+-().,".contains(byte)).collect()
        };
        let dressed = [sign, &bare(&cell[..start]), &digits, &bare(&cell[end..])].concat();
        match { self.parser }.parse(&dressed) {
            Ok(Cell::Number(read)) if read.trimmed() == value.trimmed() => dressed,
            _ => [sign, &digits, own_unit.as_bytes()].concat(),
        }
    }

    fn time(&mut self, kind: Kind, value: Decimal, known: Decimal, cell: &str) -> Option<String> {
        let zone = cell.char_indices().rev().take(9).map(|(at, _)| &cell[at..]);
        let zone = zone.filter_map(|zone| Some((zone, parse_offset(zone)?))).last();
        let (zone, offset) = match zone.filter(|_| cell.contains(':')) {
            Some((zone, offset)) => (zone, offset),
            None => ("", self.parser.offset.filter(|_| kind == Kind::Instant).unwrap_or(0)),
        };
        let local = |time: Decimal| {
            let seconds = i64::try_from(rounded_down(time, 0)?.mantissa).ok()?;
            Some(BrokenDownTime::from(civil(seconds + i64::from(offset), kind)?))
        };
        let (then, now, cell) = (local(known)?, local(value)?, &cell[..cell.len() - zone.len()]);
        let rest_after = |at: usize| {
            let rest = cell.strip_prefix(&then.to_string(&self.layouts[at]).ok()?)?;
            let digits = rest.trim_end().strip_prefix(['.', ',']).unwrap_or_default();
            let is_fraction = !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit());
            (rest.trim_end().is_empty() || is_fraction).then_some((at, rest, digits.len()))
        };
        let (at, rest, places) =
            [self.latest].into_iter().chain(0..self.layouts.len()).find_map(rest_after)?;
        self.latest = at;
        let mut text = now.to_string(&self.layouts[at]).ok()?;
        if places > 0 {
            let units = rounded_down(value, -(places as i32))?.mantissa;
            let fraction = units.rem_euclid(10i128.checked_pow(places as u32)?);
            text += &format!("{}{fraction:0places$}", &rest[..1]);
        }
        Some(text + &rest[rest.trim_end().len()..] + zone)
    }
}

/// The whole units of 10^`exponent` in `number`, if they fit.
fn rounded_down(number: Decimal, exponent: i32) -> Option<Decimal> {
    let mantissa = match number.exponent < exponent {
        true => number.mantissa.div_euclid(10i128.checked_pow(exponent.abs_diff(number.exponent))?),
        false => number.in_units(exponent)?,
    };
    Some(Decimal { mantissa, exponent })
}
