//! Where the cells of a table's row are, given that a delimiter never cuts a value in two.

use std::ops::Range;

use super::record::Record;
use crate::failure::Result;
use crate::input::bytes::buffer::Buffer;
use crate::input::options::Delimiter;
use crate::value::{Look, Parser, Stamp, is_unit_word};

/// How each row of a table is cut.
#[derive(Clone, Copy, PartialEq)]
pub struct Cut {
    pub delimiter: Delimiter,
    /// Whether a row stands between bars, as in Markdown, or in brackets.
    pub has_edges: bool,
    /// Whether fields that make one value, like a date and its clock or 900 KiB, are one cell.
    pub joins: bool,
    /// Whether this is a workbook's sheet, whose rows count as one line each.
    pub is_sheet: bool,
}

impl Cut {
    pub fn at(delimiter: Delimiter) -> Self {
        Self { delimiter, has_edges: false, joins: false, is_sheet: false }
    }

    /// Finds the next record without consuming it, and the ranges of its cells.
    #[inline(always)]
    pub fn scan(
        self,
        buffer: &mut Buffer,
        fields: &mut Vec<Range<usize>>,
    ) -> Result<Option<Record>> {
        let mut record = Record::scan(buffer, self.delimiter, fields)?;
        if let Some(record) = &mut record {
            record.may_span_lines &= !self.is_sheet;
            if self.has_edges {
                drop_edges(&buffer.unread()[..record.len], fields);
            }
            if self.joins {
                join_values(&buffer.unread()[..record.len], fields, self.delimiter);
            }
        }
        Ok(record)
    }
}

/// The text between a row's edges, if it has them.
pub fn inside_edges(text: &[u8]) -> Option<Range<usize>> {
    let start = text.len() - text.trim_ascii_start().len() + 1;
    let end = text.trim_ascii_end().len();
    match text.trim_ascii() {
        [b'|', .., b'|'] | [b'(', .., b')'] => Some(start..end - 1),
        [b'(', .., b')', b','] => Some(start..end - 2),
        [b'|', ..] => Some(start..end),
        _ => None,
    }
}

fn drop_edges(text: &[u8], fields: &mut Vec<Range<usize>>) {
    if let Some(inside) = inside_edges(text) {
        fields.retain_mut(|field| {
            *field = field.start.max(inside.start)..field.end.min(inside.end);
            field.start <= field.end
        });
    }
}

/// Makes one field of those that a value runs through.
pub fn join_values(text: &[u8], fields: &mut Vec<Range<usize>>, delimiter: Delimiter) {
    let (mut from, mut to) = (0, 0);
    while from < fields.len() {
        let count = fields_of_value(text, &fields[from..], delimiter);
        fields[to] = fields[from].start..fields[from + count - 1].end;
        (from, to) = (from + count, to + 1);
    }
    fields.truncate(to);
}

/// How many fields the value that starts in the first one takes.
fn fields_of_value(text: &[u8], fields: &[Range<usize>], delimiter: Delimiter) -> usize {
    let field = |at: usize| text[fields[at].clone()].trim_ascii_start();
    let start = fields[0].end - field(0).len() + usize::from(field(0).starts_with(b"["));
    if let Some(stamp) = Stamp::scan(&text[start..]).filter(|stamp| !stamp.is_digits) {
        let end = start + stamp.len;
        // A fraction has three digits or more, where a cell after a comma may have any number.
        let is_cell =
            stamp.comma.is_some_and(|comma| delimiter.matches(b',') && stamp.len - comma <= 3);
        let last = fields.iter().take(8).position(|field| field.end >= end).filter(|_| !is_cell);
        return last
            .filter(|&last| matches!(text[end..fields[last].end].trim_ascii(), b"" | b"]"))
            .map_or(1, |last| last + 1);
    } else if delimiter != Delimiter::Spaces || fields.len() == 1 {
        return 1;
    }
    let is_numeric = |at: usize| field(at).iter().all(|byte| matches!(byte, b'-'..=b'9'));
    if is_numeric(0) && is_numeric(1) {
        return 1;
    }
    let word = |at: usize| str::from_utf8(field(at)).unwrap_or_default();
    let is_wordy = |at: usize| word(at).contains(char::is_alphabetic);
    let is_value = |count: usize| {
        let is_close = fields[..count].windows(2).all(|pair| pair[1].start - pair[0].end <= 2);
        is_close && Parser::default().look(&text[start..fields[count - 1].end]) == Look::Value
    };
    let has_digit = |at: usize| field(at).iter().any(u8::is_ascii_digit);
    if fields.len() > 2 && has_digit(2) && (is_wordy(0) || is_wordy(1)) && is_value(3) {
        return 3;
    }
    let may_join =
        is_unit_word(word(1)) || is_wordy(0) && has_digit(1) || matches!(word(1), "AM" | "PM");
    1 + usize::from(may_join && is_value(2))
}
