//! The values of a list that runs along a line, which may be far longer than any row.

use super::record::unquote;
use super::row::{Row, Rows};
use crate::failure::Result;
use crate::input::bytes::buffer::{Buffer, is_line_end};

pub struct List {
    /// Bytes of which each ends a value, so that two in a row enclose a missing one.
    separators: Vec<u8>,
    spaces_separate: bool,
    /// Whether the list was found to be one line, rather than declared.
    one_line: bool,
    first_line: Option<u64>,
    /// Whether a value was read since the last separator.
    after_value: bool,
}

impl List {
    pub fn new(separators: Vec<u8>, spaces_separate: bool, one_line: bool) -> Self {
        Self { separators, spaces_separate, one_line, first_line: None, after_value: false }
    }
}

impl Rows for List {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row, keep_raw: bool) -> Result<bool> {
        let separates = |byte| self.separators.contains(&byte);
        let len = loop {
            let Some(first) =
                buffer.skip_while(|byte| byte.is_ascii_whitespace() && !separates(byte))?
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
                    || is_line_end(byte)
                    || self.spaces_separate && byte.is_ascii_whitespace()
            };
            let end = buffer.find(from, |text| text.iter().position(|&byte| ends(byte)))?;
            let len = end.unwrap_or(buffer.unread().len());
            if !matches!(buffer.unread(), [b'`', b'`', b'`', ..] | [b'#', b' ', ..]) {
                break len;
            }
            let comment = buffer.line_len()?.unwrap_or(0);
            buffer.consume_line(comment);
        };
        if self.one_line && *self.first_line.get_or_insert(buffer.line) != buffer.line {
            return Err(buffer.fail(
                "more follows a line of values: pass --column for a table, or --format list",
            ));
        }
        let text = buffer.unread()[..len].trim_ascii();
        let text = text.strip_suffix(b",").filter(|_| self.spaces_separate).unwrap_or(text);
        row.start(buffer.line, keep_raw.then_some(text));
        row.push(|cell| {
            unquote(text, cell);
            false
        });
        buffer.consume(len);
        self.after_value = true;
        Ok(true)
    }
}
