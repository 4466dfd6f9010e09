//! The values of a list that runs along a line, which may be far longer than any row.

use super::cut::join_values;
use super::record::unquote;
use super::row::{Row, Rows};
use crate::failure::Result;
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::{Buffer, is_line_end};
use crate::input::options::Delimiter;
use crate::value::amount_kind;

pub struct List {
    /// Bytes of which each ends a value, so that two in a row enclose a missing one.
    separators: Vec<u8>,
    spaces_separate: bool,
    /// Whether the list was found to be one line, rather than declared.
    one_line: bool,
    first_line: Option<u64>,
    /// Whether a value was read since the last separator.
    after_value: bool,
    /// The number of bytes, such as those of `array([`, that open the list and are yet to be read.
    opening: usize,
    is_enclosed: bool,
    /// Whether words that make one value, like 900 KiB, stay together.
    pub joins: bool,
}

impl List {
    pub fn new(separators: Vec<u8>, spaces_separate: bool, one_line: bool) -> Self {
        let (first_line, after_value) = (None, false);
        Self {
            separators,
            spaces_separate,
            one_line,
            first_line,
            after_value,
            opening: 0,
            is_enclosed: false,
            joins: false,
        }
    }

    /// A list in brackets, which start within the first `opening` bytes.
    pub fn enclosed(opening: usize) -> Self {
        Self { opening, is_enclosed: true, ..Self::new(b",;".to_vec(), true, false) }
    }
}

impl Rows for List {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool> {
        buffer.consume(std::mem::take(&mut self.opening));
        let separates = |byte| self.separators.contains(&byte);
        let closes = |byte| self.is_enclosed && matches!(byte, b')' | b']' | b'}');
        let len = loop {
            let Some(first) = buffer.skip_while(|byte| {
                closes(byte) || byte.is_ascii_whitespace() && !separates(byte)
            })?
            else {
                return Ok(false);
            };
            if separates(first) && self.after_value {
                self.after_value = false;
                buffer.consume(1);
                continue;
            }
            let from = match first {
                b'"' => buffer.find(1, |text| memchr::memchr(b'"', text))?.unwrap_or(0),
                _ => 0,
            };
            let ends = |byte: u8| {
                separates(byte)
                    || closes(byte)
                    || is_line_end(byte)
                    || self.spaces_separate && byte.is_ascii_whitespace()
            };
            let end = buffer.find(from, |text| text.iter().position(|&byte| ends(byte)))?;
            let len = end.unwrap_or(buffer.unread().len());
            if !matches!(buffer.unread(), [b'`', b'`', b'`', ..] | [b'#', b' ', ..]) {
                let may_run_on = self.joins && buffer.unread().get(len) == Some(&b' ');
                break if may_run_on { whole_value(buffer, len, ends)? } else { len };
            }
            let comment = buffer.line_len()?.unwrap_or(0);
            buffer.pass(Role::Comment, comment)?;
            let (text, line) = (&buffer.unread()[..comment], buffer.line);
            if text.get(2..).is_some_and(|rest| rest.first().is_some_and(u8::is_ascii_digit)) {
                buffer.warn(
                    Role::Comment,
                    format_args!(
                        "skipped a comment on line {line}, though it starts with a number"
                    ),
                );
            }
            buffer.consume_line(comment);
        };
        if self.one_line && *self.first_line.get_or_insert(buffer.line) != buffer.line {
            return Err(buffer.fail(
                "more follows a line of values: pass --column for a table, or --format list",
            ));
        }
        row.start(buffer, 0)?;
        let text = buffer.unread()[..len].trim_ascii();
        let text = text.strip_suffix(b",").filter(|_| self.spaces_separate).unwrap_or(text);
        if buffer.keeps_text() {
            text.clone_into(&mut row.raw);
            (row.span, row.line_end) = (Some(0..text.len()), "");
        }
        row.push(|cell| {
            unquote(text, cell);
            false
        });
        buffer.consume(len);
        self.after_value = true;
        Ok(true)
    }
}

/// The length of the value whose first word takes `len` bytes and is followed by a space.
#[inline]
fn whole_value(buffer: &mut Buffer, len: usize, ends: impl Fn(u8) -> bool) -> Result<usize> {
    const MAX_WORDS: usize = 6;
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    if buffer.unread()[..len].iter().skip(1).all(is_numeric)
        && buffer.byte(len + 1)?.is_none_or(|next| is_numeric(&next) || next == b'-')
    {
        return Ok(len);
    }
    // 2s 900ms are two values here, though a cell may hold them as one.
    if str::from_utf8(&buffer.unread()[..len]).ok().and_then(amount_kind).is_some() {
        return Ok(len);
    }
    let (mut words, mut end) = (Vec::from_iter(Some(0..len)), len);
    while words.len() < MAX_WORDS && buffer.unread().get(end) == Some(&b' ') {
        let start = end + 1;
        let found = buffer.find(start, |text| text.iter().position(|&byte| ends(byte)))?;
        end = found.unwrap_or(buffer.unread().len());
        words.extend(Some(start..end).filter(|word| !word.is_empty()));
        if start == end {
            break;
        }
    }
    join_values(&buffer.unread()[..end], &mut words, Delimiter::Spaces);
    Ok(words[0].end)
}
