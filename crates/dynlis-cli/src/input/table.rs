//! The rows of a delimited table, or of a list with one value a line.

use std::ops::Range;

use super::buffer::Buffer;
use super::record::{Delimiter, Record, unquote};
use super::row::{Row, Rows};
use crate::failure::{Result, quoted, warn};
use crate::value::{Look, Parser, Type};

pub struct Table {
    pub delimiter: Delimiter,
    pub wanted: Vec<usize>,
    /// The number of fields in the header, if there is one.
    pub width: Option<usize>,
    /// Whether this is a workbook's sheet, where a number without quotes was stored as one.
    pub is_sheet: bool,
    pub parser: Parser,
    pub fields: Vec<Range<usize>>,
}

/// Whether a record holds nothing but spaces and delimiters.
#[inline]
pub fn is_blank(record: &[u8], delimiter: Delimiter) -> bool {
    // In a single column, "" is how programs write a missing value.
    let is_empty = |&byte: &u8| {
        byte.is_ascii_whitespace()
            || byte == 0x1a
            || delimiter.matches(byte)
            || byte == b'"' && delimiter != Delimiter::None
    };
    record.iter().all(is_empty)
}

/// Whether a record of `fields` fields is a comment or a code fence. `#12,red` and `#N/A` are data.
#[inline]
pub fn is_comment(record: &[u8], fields: usize, parser: &Parser) -> bool {
    match record {
        [b'`', b'`', b'`', ..] | [b'#'] | [b'#', b' ', ..] | [b'/', b'/', b' ', ..] => true,
        [b'#', rest @ ..] => {
            fields == 1
                && parser.expects != Type::Text
                && rest.iter().any(u8::is_ascii_alphabetic)
                && parser.look(record) == Look::Text
        }
        _ => false,
    }
}

#[inline]
fn is_total(label: &[u8]) -> bool {
    const LABELS: [&str; 9] =
        ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "average", "mean"];
    let label =
        label.strip_prefix(b"\"").and_then(|label| label.strip_suffix(b"\"")).unwrap_or(label);
    let label = label.strip_suffix(b":").unwrap_or(label).trim_ascii();
    LABELS.iter().any(|total| label.eq_ignore_ascii_case(total.as_bytes()))
}

impl Table {
    /// Whether only blank rows follow the first `len` bytes.
    fn is_last(&self, buffer: &mut Buffer, len: usize) -> Result<bool> {
        let filled = |text: &[u8]| text.iter().position(|&byte| !is_blank(&[byte], self.delimiter));
        Ok(buffer.find(len, filled)?.is_none())
    }

    /// Refuses a row whose cells may have slipped out from under their names.
    #[cold]
    fn check_width(&self, buffer: &Buffer, width: usize) -> Result<()> {
        let text = buffer.unread();
        let extra = self
            .fields
            .iter()
            .skip(width)
            .any(|field| !is_blank(&text[field.clone()], self.delimiter));
        if extra || self.delimiter == Delimiter::Spaces {
            let count = self.fields.len();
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
            let text = &buffer.unread()[..record.len];
            let mut is_data = true;
            if !text.first().is_some_and(u8::is_ascii_digit) {
                is_data = !is_blank(text, self.delimiter)
                    && !is_comment(text, self.fields.len(), &self.parser);
                let label = self.fields.iter().find(|field| !field.is_empty());
                if self.fields.len() > 1
                    && let Some(label) = label.map(|field| &text[field.clone()])
                    && is_total(label)
                {
                    let label = quoted(&String::from_utf8_lossy(label));
                    if self.is_last(buffer, record.len)? {
                        let line = buffer.line;
                        warn(
                            &buffer.name,
                            format_args!(
                                "skipped the last row, {label} on line {line}, as a summary"
                            ),
                        );
                        is_data = false;
                    }
                }
            }
            if is_data {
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
