//! The rows of a delimited table, or of a list with one value a line.

use std::ops::Range;

use super::non_rows::{is_blank, is_comment, is_footer, is_total};
use super::record::{Record, unquote};
use super::row::{Row, Rows};
use crate::failure::{Result, quoted, warn};
use crate::input::bytes::buffer::Buffer;
use crate::input::options::Delimiter;
use crate::value::{Parser, Type};

pub struct Table {
    pub delimiter: Delimiter,
    pub wanted: Vec<usize>,
    /// The usual number of fields, if a row with another number needs a closer look.
    pub width: Option<usize>,
    /// The header as the file has it, if there is one.
    pub header: Option<Vec<u8>>,
    /// Whether this is a workbook's sheet, where a number without quotes was stored as one.
    pub is_sheet: bool,
    pub parser: Parser,
    pub fields: Vec<Range<usize>>,
    /// The number of the line after the latest blank one.
    pub after_blank: u64,
    pub in_footer: bool,
    /// The label of the latest row like a total that turned out to be data.
    pub total_label: Vec<u8>,
}

impl Table {
    /// Whether a record of `len` bytes that starts with no digit is a row of data.
    #[inline]
    fn is_data(&mut self, buffer: &mut Buffer, len: usize) -> Result<bool> {
        let text = &buffer.unread()[..len];
        if is_blank(text, self.delimiter) {
            self.after_blank = buffer.line + 1;
            return Ok(false);
        } else if self.in_footer || is_comment(text, self.fields.len(), &self.parser) {
            return Ok(false);
        }
        let is_wide = self.fields.len() > 1 || self.width.is_some_and(|width| width > 1);
        // Files that were joined end to end repeat their header, and its byte-order mark.
        let ([0xef, 0xbb, 0xbf, unmarked @ ..] | unmarked) = text;
        if self.header.as_deref() == Some(unmarked)
            && (is_wide || self.parser.expects != Type::Text)
        {
            warn(
                &buffer.name,
                format_args!("skipped line {}, which repeats the header", buffer.line),
            );
            return Ok(false);
        }
        let Some(label) = self.fields.iter().find(|field| !field.is_empty()).cloned() else {
            return Ok(true);
        };
        let is_apart = self.after_blank == buffer.line;
        let is_total = is_total(&text[label.clone()]);
        if !is_wide || !is_apart && !is_total || self.total_label == text[label.clone()] {
            return Ok(true);
        }
        if !is_footer(buffer, self.delimiter, &self.parser, is_apart)? {
            if is_total {
                self.total_label = buffer.unread()[label].to_vec();
            }
        } else {
            let label = quoted(&self.parser.decode(&buffer.unread()[label]));
            let line = buffer.line;
            warn(
                &buffer.name,
                format_args!("skipped a footer that starts with {label} on line {line}"),
            );
            self.in_footer = true;
        }
        Ok(!self.in_footer)
    }

    /// Refuses a row whose cells may have slipped out from under their names. With no header the
    /// rows may be ragged on purpose, so the first such row gets a warning.
    #[cold]
    fn check_width(&mut self, buffer: &Buffer, width: usize) -> Result<()> {
        let text = buffer.unread();
        let extra = self
            .fields
            .iter()
            .skip(width)
            .any(|field| !is_blank(&text[field.clone()], self.delimiter));
        let (count, line) = (self.fields.len(), buffer.line);
        if extra && self.header.is_none() {
            warn(
                &buffer.name,
                format_args!("line {line} has {count} fields, but most have {width}"),
            );
            self.width = None;
        } else if extra || self.delimiter == Delimiter::Spaces {
            return Err(buffer.fail(format!(
                "the row has {count} fields, but the header has {width}; a cell that holds the delimiter needs quotes"
            )));
        }
        Ok(())
    }
}

impl Rows for Table {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row, keep_raw: bool) -> Result<bool> {
        while let Some(record) = Record::scan(buffer, self.delimiter, &mut self.fields)? {
            let is_data =
                buffer.unread()[0].is_ascii_digit() || self.is_data(buffer, record.len)?;
            if !is_data {
                buffer.check_idle()?;
            } else {
                buffer.saw_data();
                if let Some(width) = self.width.filter(|&width| width != self.fields.len()) {
                    self.check_width(buffer, width)?;
                }
                let text = &buffer.unread()[..record.len];
                row.start(buffer.line, keep_raw.then_some(text));
                for &column in &self.wanted {
                    let field =
                        self.fields.get(column).map_or(&[][..], |field| &text[field.clone()]);
                    row.push(|cell| {
                        !unquote(field, cell) && self.is_sheet && !field.contains(&b' ')
                    });
                }
            }
            // A sheet's rows are counted, whatever line breaks their cells hold.
            if self.is_sheet {
                buffer.consume_line(record.len)
            } else {
                record.consume(buffer)
            }
            if is_data {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
