//! The timestamp at or near the head of a log's line.

use std::ops::Range;

use crate::value::{Day, Stamp, Time, TimeFormat};

/// A stamp starts within this many words and bytes of the start of its line.
pub const MAX_WORDS: usize = 8;
const MAX_START: usize = 200;

#[derive(Clone, Copy)]
pub enum Reading {
    Stamp(Stamp),
    /// A number in brackets, such as the seconds since boot.
    Seconds,
    /// What `--time-format` read.
    Stated(Time),
}

/// Stamps of one family compare with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Digits,
    Clock,
    Seconds,
    Yearless,
    Dated,
}

pub struct Head {
    pub span: Range<usize>,
    /// The number of words before the one that it starts in.
    pub words: usize,
    pub reading: Reading,
}

impl Head {
    /// The first stamp that starts a word, or follows a bracket or the like, after at most `most`
    /// words.
    #[inline]
    pub fn find(line: &[u8], most: usize, format: Option<&TimeFormat>) -> Option<Self> {
        let (mut at, mut words, mut may_start, mut in_word) = (0, 0, true, false);
        while at < line.len().min(MAX_START) {
            let byte = line[at];
            if may_start && let Some((reading, span)) = read(line, at, format) {
                let head = Self { span, words, reading };
                // After a colon, 10:20:30 is the end of an IPv6 address.
                if at == 0 || line[at - 1] != b':' || head.family() != Family::Clock {
                    return Some(head);
                }
            }
            match byte {
                b' ' | b'\t' | b',' | b';' | b'|' => {
                    words += usize::from(std::mem::take(&mut in_word));
                    may_start = true;
                }
                // A terminal's code for a colour.
                0x1b => {
                    at += line[at..].iter().take(16).position(|&byte| byte == b'm').unwrap_or(0);
                    may_start = true;
                }
                // grep puts a file's name and a colon first.
                b':' => may_start = at > 0 && !line[at - 1].is_ascii_digit(),
                b'[' | b'(' | b'"' | b'=' | b'>' | b'<' | b'\0' => may_start = true,
                0xc2 if line.get(at + 1) == Some(&0xa0) => {
                    words += usize::from(std::mem::take(&mut in_word));
                    (at, may_start) = (at + 1, true);
                }
                0xef if line[at..].starts_with("\u{feff}".as_bytes()) => at += 2,
                _ => (may_start, in_word) = (false, true),
            }
            if words > most {
                break;
            }
            at += 1;
        }
        None
    }

    #[inline]
    pub fn family(&self) -> Family {
        match self.reading {
            Reading::Seconds => Family::Seconds,
            Reading::Stated(_) => Family::Dated,
            Reading::Stamp(stamp) if stamp.is_digits => Family::Digits,
            Reading::Stamp(stamp) => match stamp.day {
                Day::Absent => Family::Clock,
                Day::Yearless(_) => Family::Yearless,
                Day::Full(_) | Day::Unordered(_) => Family::Dated,
            },
        }
    }
}

#[inline]
fn read(line: &[u8], at: usize, format: Option<&TimeFormat>) -> Option<(Reading, Range<usize>)> {
    let text = &line[at..];
    match (format, text[0]) {
        (_, b' ' | b'\t') => None,
        (Some(format), _) => {
            let (time, len) = format.scan(text).filter(|found| found.1 > 0)?;
            let runs_on = text.get(len).is_some_and(u8::is_ascii_digit);
            (!runs_on).then_some((Reading::Stated(time), at..at + len))
        }
        (None, b'[') => {
            seconds(text).map(|span| (Reading::Seconds, at + span.start..at + span.end))
        }
        (None, _) => Stamp::scan(text).map(|stamp| (Reading::Stamp(stamp), at..at + stamp.len)),
    }
}

/// The number in `[   12.345678]`, or in `[1680000000]`.
#[inline]
fn seconds(text: &[u8]) -> Option<Range<usize>> {
    let digits = |from: usize| text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let start = 1 + text[1..].iter().take_while(|&&byte| byte == b' ').count();
    let whole = digits(start);
    let places = if text.get(start + whole) == Some(&b'.') { digits(start + whole + 1) } else { 0 };
    let end = start + whole + if places > 0 { 1 + places } else { 0 };
    (whole > 0 && (places > 0 || whole >= 10) && text.get(end) == Some(&b']')).then_some(start..end)
}
