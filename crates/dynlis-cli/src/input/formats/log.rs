//! The records of a log: each line with a timestamp, and the lines without one below it.

use std::ops::Range;

use super::cut::join_values;
use super::day_order::DayOrder;
use super::head::{Family, Head, MAX_WORDS, Reading};
use super::record::unquote;
use super::row::{Row, Rows};
use crate::failure::{Failure, Result, quoted};
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::Buffer;
use crate::input::options::Delimiter;
use crate::value::{DateOrder, Day, Look, Parser, Time};

/// How a log writes its stamps.
#[derive(Clone, Copy)]
pub struct Style {
    pub family: Family,
    /// The most words before one.
    pub words: usize,
    /// Whether a line that starts with a space may have one.
    pub is_indented: bool,
    pub has_zones: bool,
}

impl Style {
    /// The stamp of a line that starts a record.
    #[inline]
    pub fn head(&self, line: &[u8], parser: &Parser) -> Option<Head> {
        if !self.is_indented && matches!(line, [b' ' | b'\t', ..]) {
            return None;
        }
        Head::find(line, self.words, parser.time_format).filter(|head| head.family() == self.family)
    }

    /// A date alone, or a time like 59:30, where a line's stamp would be.
    pub fn shorter_time(&self, line: &[u8], parser: &Parser) -> Option<Range<usize>> {
        let mut start = 0;
        let words = line.split(|byte| b" \t,;|".contains(byte)).map(|word| {
            start += word.len() + 1;
            start - word.len() - 1..start - 1
        });
        let is_time = |word: &[u8]| {
            word[0].is_ascii_digit()
                && word.iter().any(|byte| b"-/:".contains(byte))
                && parser.look(word) == Look::Value
        };
        let mut words = words.filter(|word| !word.is_empty()).take(self.words + 1);
        let may_have_one = self.is_indented || !matches!(line, [b' ' | b'\t', ..]);
        may_have_one.then(|| words.find(|word| is_time(&line[word.clone()])))?
    }
}

/// Where a cell of a record is.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Stamp,
    /// The word of its first line at this position, with its unit if `joins`.
    Word {
        at: usize,
        joins: bool,
    },
}

pub struct Log {
    pub style: Style,
    pub wanted: Vec<Field>,
    pub parser: Parser,
    pub order: DayOrder,
    pub words: Vec<Range<usize>>,
}

impl Log {
    #[inline]
    fn time(&mut self, reading: Reading) -> Option<Time> {
        let mut stamp = match reading {
            Reading::Stamp(stamp) => stamp,
            Reading::Stated(time) => return Some(time),
            Reading::Seconds => return None,
        };
        if stamp.has_zone_name && !self.style.has_zones {
            stamp.offset = None;
        }
        match stamp.day {
            Day::Unordered(date) => self.order.time(&stamp, date),
            _ => stamp.time(DateOrder::Ymd),
        }
    }

    #[inline]
    fn take(&mut self, buffer: &mut Buffer, len: usize, head: &Head, row: &mut Row) -> Result<()> {
        row.start(buffer, len)?;
        let line = &buffer.unread()[..len];
        if self.wanted.iter().any(|field| *field != Field::Stamp) {
            split_words(line, &mut self.words);
        }
        for at in 0..self.wanted.len() {
            let span = match self.wanted[at] {
                Field::Stamp => {
                    let text = &line[head.span.clone()];
                    let time = self.time(head.reading);
                    if time.is_none() && head.family() != Family::Seconds {
                        return Err(buffer.fail(self.invalid(text, head)));
                    }
                    row.push_time(text, time);
                    Some(head.span.clone())
                }
                Field::Word { at, joins } => {
                    let span = word(line, &self.words, at, joins);
                    row.push(|cell| {
                        unquote(&line[span.clone().unwrap_or(0..0)], cell);
                        false
                    });
                    span
                }
            };
            if at == 0 {
                row.span = span;
            }
        }
        Ok(())
    }

    #[cold]
    fn invalid(&self, text: &[u8], head: &Head) -> String {
        let is_unordered =
            matches!(head.reading, Reading::Stamp(stamp) if matches!(stamp.day, Day::Unordered(_)));
        let order =
            if is_unordered { " in the order of day and month in use (--date-order)" } else { "" };
        format!("{} is not a valid date or time{order}", quoted(&self.parser.decode(text)))
    }

    /// What a line with no stamp of the log's style holds that could have been the value.
    fn value_in(&mut self, line: &[u8]) -> Option<String> {
        let span = match self.wanted[0] {
            Field::Stamp => {
                let is_indented = matches!(line, [b' ' | b'\t', ..]);
                let words = if is_indented { 0 } else { MAX_WORDS };
                Head::find(line, words, self.parser.time_format)
                    .map(|head| head.span)
                    .or_else(|| damaged_stamp(line))
                    .or_else(|| self.style.shorter_time(line, &self.parser))?
            }
            Field::Word { at, joins } => {
                split_words(line, &mut self.words);
                word(line, &self.words, at, joins)
                    .filter(|span| self.parser.look(&line[span.clone()]) == Look::Value)?
            }
        };
        Some(quoted(&self.parser.decode(&line[span])))
    }

    fn pass(&mut self, buffer: &mut Buffer, len: usize) -> Result<()> {
        let role = if buffer.account.rows() > 0 { Role::Continued } else { Role::Title };
        let (line, number) = (&buffer.unread()[..len], buffer.line);
        if role == Role::Title && !line.trim_ascii().is_empty() {
            buffer.warn(
                role,
                format_args!("skipped line {number}, which stands above the first record"),
            );
        } else if buffer.account.warns_of(role)
            && let Some(value) = self.value_in(line)
        {
            buffer.warn(
                role,
                format_args!(
                    "took line {number} as part of the record above it, though it holds {value}"
                ),
            );
        }
        buffer.pass(role, len)
    }
}

impl Rows for Log {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool> {
        while let Some(len) = buffer.line_len()? {
            let head = self.style.head(&buffer.unread()[..len], &self.parser);
            match &head {
                Some(head) => self.take(buffer, len, head, row)?,
                None => self.pass(buffer, len)?,
            }
            buffer.consume_line(len);
            if head.is_some() {
                return Ok(true);
            }
        }
        let verdict = std::mem::take(&mut self.order).verdict();
        if let Some(warning) = verdict.map_err(|cause| Failure::in_file(&buffer.name, cause))? {
            buffer.warn(Role::Row, warning);
        }
        Ok(false)
    }
}

/// The start of a line like `2023-04-02 25:61`, which was meant to be a stamp.
pub fn damaged_stamp(line: &[u8]) -> Option<Range<usize>> {
    let len = line.iter().take(32).take_while(|byte| b"0123456789-/:.,[T ".contains(byte)).count();
    let start = line[..len].trim_ascii_end();
    let digits = start.iter().filter(|byte| byte.is_ascii_digit()).count();
    (digits >= 8 && start.iter().any(|byte| b"-/:".contains(byte))).then_some(0..start.len())
}

fn word(line: &[u8], words: &[Range<usize>], at: usize, joins: bool) -> Option<Range<usize>> {
    if !joins {
        return words.get(at).cloned();
    }
    let mut rest: Vec<_> = words.iter().skip(at).take(4).cloned().collect();
    join_values(line, &mut rest, Delimiter::Spaces);
    rest.first().cloned()
}

/// Cuts a line at runs of spaces. A word that opens a quote runs to where that closes.
pub fn split_words(line: &[u8], words: &mut Vec<Range<usize>>) {
    const MAX_WORDS: usize = 4096;
    words.clear();
    let mut at = 0;
    while words.len() < MAX_WORDS
        && let Some(start) = (at..line.len()).find(|&at| !Delimiter::Spaces.matches(line[at]))
    {
        let mut closes =
            memchr::memchr_iter(b'"', &line[start + 1..]).map(|close| start + 1 + close);
        let close = (line[start] == b'"').then(|| closes.find(|&close| line[close - 1] != b'\\'));
        let from = close.flatten().unwrap_or(start);
        at = memchr::memchr2(b' ', b'\t', &line[from..]).map_or(line.len(), |len| from + len);
        words.push(start..at);
    }
}
