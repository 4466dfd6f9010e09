//! Timestamps as logs write them: found at the start of longer text, without allocating.

use super::decimal::{Decimal, POWERS};
use super::time::{
    DateOrder, Time, ZONES, in_half_day, month_named, numeric_offset, parse_clock, weekday_named,
};

/// The date of a stamp as it is written, valid or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Day {
    /// A time of day alone.
    Absent,
    /// Year, month and day.
    Full([i32; 3]),
    /// Month and day.
    Yearless([i32; 2]),
    /// Three numbers like 03/04/2023 or 17/06/09.
    Unordered([i32; 3]),
}

#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    pub len: usize,
    pub day: Day,
    clock: Decimal,
    pub offset: Option<i32>,
    /// The offset of a comma before the fraction.
    pub comma: Option<usize>,
    /// Whether it is bare digits, like 081109 203615, which could be two numbers.
    pub is_digits: bool,
    /// Whether the offset comes from a word, which could start the message.
    pub has_zone_name: bool,
}

impl Stamp {
    /// The stamp that `text` starts with.
    #[inline]
    pub fn scan(text: &[u8]) -> Option<Self> {
        let mut at = Cursor { text, at: 0 };
        let mut stamp = match text.first()? {
            b'0'..=b'9' => at.after_number()?,
            _ => at.after_word()?,
        };
        at.trailing_words(&mut stamp);
        stamp.len = at.at;
        // What runs on is more than a stamp: a longer number, or an address like 10:20:30:40.
        let runs_on = matches!(at.rest(), [b'0'..=b'9', ..] | [b':' | b'.', b'0'..=b'9', ..]);
        (!runs_on).then_some(stamp)
    }

    /// The time, if the calendar has it. `order` applies to [`Day::Unordered`].
    #[inline]
    pub fn time(&self, order: DateOrder) -> Option<Time> {
        match self.day {
            Day::Absent => Some(Time::of_day(self.clock, self.offset)),
            Day::Full(date) => Time::dated(date, self.clock, self.offset),
            Day::Yearless(date) => Time::yearless(date, self.clock, self.offset),
            Day::Unordered([a, b, c]) => {
                let [year, month, day] = match order {
                    DateOrder::Ymd => [a, b, c],
                    DateOrder::Dmy => [c, b, a],
                    DateOrder::Mdy => [c, a, b],
                };
                Time::dated([with_century(year), month, day], self.clock, self.offset)
            }
        }
    }
}

pub fn with_century(year: i32) -> i32 {
    match year {
        ..69 => year + 2000,
        69..100 => year + 1900,
        _ => year,
    }
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    #[inline]
    fn eat(&mut self, any_of: &[u8]) -> Option<u8> {
        let byte = *self.rest().first().filter(|byte| any_of.contains(byte))?;
        self.at += 1;
        Some(byte)
    }

    /// Moves past a space, which may be a no-break one.
    #[inline]
    fn space(&mut self) -> Option<()> {
        self.at += match self.rest() {
            [b' ', ..] => 1,
            [0xc2, 0xa0, ..] => 2,
            [0xe2, 0x80, 0xaf, ..] => 3,
            _ => return None,
        };
        Some(())
    }

    /// Moves past what stands between two parts of a stamp: spaces, or a mark and any spaces.
    #[inline]
    fn gap(&mut self, marks: &[u8]) -> Option<()> {
        self.space().or_else(|| self.eat(marks).map(drop))?;
        while self.space().is_some() {}
        Some(())
    }

    /// A number of up to eight digits, and how many it has.
    #[inline]
    fn number(&mut self) -> Option<(i32, usize)> {
        let (start, mut number) = (self.at, 0);
        while self.at < start + 8
            && let Some(digit @ 0..=9) = self.rest().first().map(|byte| byte.wrapping_sub(b'0'))
        {
            (number, self.at) = (number * 10 + i32::from(digit), self.at + 1);
        }
        (self.at > start).then_some((number, self.at - start))
    }

    #[inline]
    fn short_number(&mut self) -> Option<i32> {
        self.number().filter(|number| number.1 <= 2).map(|number| number.0)
    }

    #[inline]
    fn word(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let len = rest.iter().take(10).take_while(|byte| byte.is_ascii_alphabetic()).count();
        self.at += len;
        &rest[..len]
    }

    /// Runs `read`, and stays where it was if that fails.
    #[inline]
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    #[inline]
    fn after_number(&mut self) -> Option<Stamp> {
        let start = self.at;
        let (first, len) = self.number()?;
        if len == 6 || len == 8 {
            return self.after_digits(first, len);
        } else if len <= 2 && self.rest().starts_with(b":") {
            self.at = start;
            return self.clock(Day::Absent).filter(|_| self.at >= start + 7);
        } else if len == 3 || len > 4 {
            return None;
        }
        let mark = self.eat(b"-/. ")?;
        let day = if self.rest().first()?.is_ascii_alphabetic() {
            let month = month_named(self.word())?;
            self.eat(&[mark])?;
            match (
                len,
                self.attempt(|at| {
                    at.number().filter(|last| last.1 == 4 || at.rest().first() != Some(&b':'))
                }),
            ) {
                (4, Some((day, ..=2))) => Day::Full([first, month, day]),
                (..=2, Some((year, 2 | 4))) => Day::Full([with_century(year), month, first]),
                (..=2, None) => return self.clock(Day::Yearless([month, first])),
                _ => return None,
            }
        } else {
            let second = self.short_number().filter(|_| mark != b' ')?;
            match (len, self.eat(&[mark]).map(|_| self.number())) {
                (4, Some(Some((day, ..=2)))) => Day::Full([first, second, day]),
                (..=2, Some(Some((year, 4)))) if mark == b'.' => Day::Full([year, second, first]),
                (..=2, Some(Some((last, 2 | 4)))) => Day::Unordered([first, second, last]),
                (2, None) if self.at == start + 5 => Day::Yearless([first, second]),
                _ => return None,
            }
        };
        if self.rest().starts_with(b", ") || self.rest().starts_with(b" - ") {
            self.at += 1;
        }
        self.gap(b"T_-:\t")?;
        self.clock(day)
    }

    /// The rest of 20230402T235958 or 230402 235958.
    fn after_digits(&mut self, date: i32, len: usize) -> Option<Stamp> {
        let year = if len == 6 { with_century(date / 10_000) } else { date / 10_000 };
        let day = Day::Full([year, date / 100 % 100, date % 100]);
        let mark = self.eat(b" T_-")?;
        if let Some(stamp) = self.attempt(|at| at.clock(day)) {
            return Some(stamp);
        }
        let (digits, _) = self.number().filter(|number| number.1 == 6)?;
        let [hour, minute, second] = [digits / 10_000, digits / 100 % 100, digits % 100];
        let seconds = (hour < 24 && minute < 60 && second <= 60)
            .then_some((hour * 60 + minute) * 60 + second)?;
        let mut stamp = Self::stamp(day, Decimal { mantissa: seconds.into(), exponent: 0 });
        stamp.is_digits = mark != b'T';
        self.fraction(&mut stamp, b".,");
        Some(stamp)
    }

    #[inline]
    fn after_word(&mut self) -> Option<Stamp> {
        let mut word = self.word();
        // Google's logging library writes a level's letter, then month and day.
        if matches!(word, [b'I' | b'W' | b'E' | b'F']) {
            let day = match self.number()? {
                (date, 4) => Day::Yearless([date / 100, date % 100]),
                (date, 8) => Day::Full([date / 10_000, date / 100 % 100, date % 100]),
                _ => return None,
            };
            return self.space().and_then(|_| self.clock(day));
        }
        let month = match month_named(word) {
            Some(month) => month,
            None if weekday_named(word) => {
                self.gap(b",")?;
                if self.rest().first()?.is_ascii_digit() {
                    return self.after_number();
                }
                word = self.word();
                month_named(word)?
            }
            None => return None,
        };
        self.gap(b"-/")?;
        let day = self.short_number()?;
        self.gap(b",-/")?;
        let year =
            self.attempt(|at| at.number().filter(|year| year.1 == 4 && at.gap(b",").is_some()));
        self.clock(year.map_or(Day::Yearless([month, day]), |year| Day::Full([year.0, month, day])))
    }

    fn stamp(day: Day, clock: Decimal) -> Stamp {
        Stamp {
            len: 0,
            day,
            clock,
            offset: None,
            comma: None,
            is_digits: false,
            has_zone_name: false,
        }
    }

    #[inline]
    fn clock(&mut self, day: Day) -> Option<Stamp> {
        let text = self.rest();
        let (clock, rest) = parse_clock(text)?;
        self.at += text.len() - rest.len();
        let mut stamp = Self::stamp(day, clock);
        if clock.exponent < 0 {
            let mark = self.at - 1 - clock.exponent.unsigned_abs() as usize;
            stamp.comma = (self.text[mark] == b',').then_some(mark);
        } else if day != Day::Absent && matches!(rest, [b':', _, _, b'0'..=b'9', ..]) {
            self.fraction(&mut stamp, b":");
        }
        Some(stamp)
    }

    fn fraction(&mut self, stamp: &mut Stamp, marks: &[u8]) {
        if let Some((digits, places)) = self.attempt(|at| at.eat(marks).and_then(|_| at.number())) {
            let mantissa = stamp.clock.mantissa * POWERS[places] + i128::from(digits);
            stamp.clock = Decimal { mantissa, exponent: -(places as i32) };
        }
    }

    /// Reads what may follow the clock: a half of the day, a zone, and the year.
    #[inline]
    fn trailing_words(&mut self, stamp: &mut Stamp) {
        stamp.clock = self.attempt(|at| at.half_of_day(stamp.clock)).unwrap_or(stamp.clock);
        stamp.offset = self.attempt(Self::offset);
        if let Some(named) = self.attempt(Self::zone_name) {
            stamp.has_zone_name = stamp.offset.is_none();
            stamp.offset = stamp.offset.or(self.attempt(Self::offset)).or(Some(named));
        }
        // `date`, Apache and git put the year last, and they alone start with a weekday.
        if let Day::Yearless([month, day]) = stamp.day
            && self.text.get(..3).is_some_and(weekday_named)
            && let Some(year) = self.attempt(Self::late_year)
        {
            stamp.day = Day::Full([year, month, day]);
            stamp.offset = stamp.offset.or(self.attempt(Self::offset));
        }
    }

    #[inline]
    fn half_of_day(&mut self, clock: Decimal) -> Option<Decimal> {
        let _ = self.space();
        let half = self.eat(b"APap")?;
        self.at += match self.rest() {
            [b'M' | b'm', ..] => 1,
            [b'.', b'M' | b'm', b'.', ..] => 3,
            _ => return None,
        };
        in_half_day(clock, matches!(half, b'P' | b'p')).filter(|_| ends_word(self.rest()))
    }

    fn late_year(&mut self) -> Option<i32> {
        self.space()?;
        // A zone whose name has several meanings may stand between.
        if !self.word().is_empty() {
            self.space()?;
        }
        self.number().filter(|year| year.1 == 4 && year.0 >= 1900).map(|year| year.0)
    }

    #[inline]
    fn offset(&mut self) -> Option<i32> {
        if self.eat(b"Z").is_some() {
            return Some(0);
        }
        let is_apart = self.space().is_some();
        let text @ [b'+' | b'-', digits @ ..] = self.rest() else { return None };
        let len = match digits {
            [_, _, b':', b'0'..=b'9', _, ..] => 6,
            [_, _, b'0'..=b'9', _, ..] => 5,
            [_, _, ..] if !is_apart => 3,
            _ => return None,
        };
        self.at += len;
        // Every zone is a whole number of quarters of an hour from UTC.
        numeric_offset(&text[..len]).filter(|offset| offset % 900 == 0 && ends_word(self.rest()))
    }

    #[inline]
    fn zone_name(&mut self) -> Option<i32> {
        self.space()?;
        let word = self.word();
        let zone = ZONES[1..].iter().find(|zone| zone.0.as_bytes() == word)?;
        ends_word(self.rest()).then_some(zone.1 * 3600)
    }
}

#[inline]
fn ends_word(rest: &[u8]) -> bool {
    !rest.first().is_some_and(u8::is_ascii_alphanumeric)
}
