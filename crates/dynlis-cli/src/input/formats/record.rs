//! Cuts delimited text into records and fields.
//!
//! The `csv` crate reads an unclosed quote to the end of the file without a word, takes no space
//! before a quote, and keeps neither a record's own bytes nor lines that end in a carriage return.

use std::ops::Range;

use crate::failure::Result;
use crate::input::bytes::buffer::{Buffer, is_line_end};
use crate::input::options::Delimiter;

/// The most fields of a record, which bounds the memory that their ranges take.
const MAX_FIELDS: usize = 1 << 22;

/// The record at the start of a buffer.
#[derive(Clone, Copy)]
pub struct Record {
    pub len: usize,
    pub may_span_lines: bool,
}

impl Record {
    /// Finds the next record without consuming it, and the ranges of its fields, quotes included.
    #[inline(always)]
    pub fn scan(
        buffer: &mut Buffer,
        delimiter: Delimiter,
        fields: &mut Vec<Range<usize>>,
    ) -> Result<Option<Self>> {
        fields.clear();
        if !buffer.start_line()? {
            return Ok(None);
        }
        let (mut from, mut field_start, mut may_span_lines) = (0, 0, false);
        loop {
            let found = buffer.find(from, |text| memchr::memchr3(b'\n', b'\r', b'"', text))?;
            let text = buffer.unread();
            let stop = found.unwrap_or(text.len());
            let earlier_fields = fields.len();
            if stop > MAX_FIELDS
                && delimiter.count(&text[from..stop]) + earlier_fields >= MAX_FIELDS
            {
                return Err(
                    buffer.fail(format!("the row has more fields than the limit of {MAX_FIELDS}"))
                );
            }
            let mut cut = |at: usize, may_be_empty: bool| {
                if may_be_empty || at > field_start {
                    fields.push(field_start..at);
                }
                field_start = at + 1;
            };
            match delimiter {
                Delimiter::None => {}
                Delimiter::Byte(byte) => each_match(text, from..stop, byte, |at| cut(at, true)),
                Delimiter::Spaces => (from..stop)
                    .filter(|&at| delimiter.matches(text[at]))
                    .for_each(|at| cut(at, false)),
            }
            if text.get(stop) != Some(&b'"') {
                cut(stop, delimiter != Delimiter::Spaces);
                return Ok(Some(Self { len: stop, may_span_lines }));
            }
            let is_first_quote = from == 0 || fields.len() > earlier_fields;
            let opens = is_first_quote && text[field_start..stop].trim_ascii().is_empty();
            may_span_lines |= opens;
            from = if opens { close_quote(buffer, stop, delimiter)? } else { stop + 1 };
        }
    }

    #[inline(always)]
    pub fn consume(self, buffer: &mut Buffer) {
        if self.may_span_lines {
            buffer.consume(self.len);
            buffer.consume_line(0);
        } else {
            buffer.consume_line(self.len);
        }
    }
}

/// Calls `found` with each position of `byte` in `range`, eight bytes at a time. Fields are too
/// short for a call to `memchr` each.
#[inline(always)]
fn each_match(text: &[u8], range: Range<usize>, byte: u8, mut found: impl FnMut(usize)) {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
    let mut search = |chunk: &[u8; 8], at: usize, wanted: u64| {
        let differences = u64::from_le_bytes(*chunk) ^ u64::from_le_bytes([byte; 8]);
        let mut equal = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS) & wanted;
        while equal != 0 {
            found(at + equal.trailing_zeros() as usize / 8);
            equal &= equal - 1;
        }
    };
    let (chunks, tail) = text[range.clone()].as_chunks();
    for (count, chunk) in chunks.iter().enumerate() {
        search(chunk, range.start + 8 * count, u64::MAX);
    }
    let at = range.end - tail.len();
    let last = text[at..]
        .first_chunk()
        .copied()
        .unwrap_or_else(|| std::array::from_fn(|place| tail.get(place).copied().unwrap_or(0)));
    search(&last, at, (1 << (8 * tail.len())) - 1);
}

/// The offset after the quote that closes the one at `open`.
fn close_quote(buffer: &mut Buffer, open: usize, delimiter: Delimiter) -> Result<usize> {
    const UNCLOSED: &str = "a quote opens on this line and is not closed";
    let mut from = open + 1;
    loop {
        let Some(close) = buffer.find(from, |text| memchr::memchr(b'"', text))? else {
            return Err(buffer.fail(UNCLOSED));
        };
        match buffer.byte(close + 1)? {
            Some(b'"') => from = close + 2,
            // Two stray quotes must not swallow the rows between them.
            Some(next)
                if !next.is_ascii_whitespace()
                    && !delimiter.matches(next)
                    && buffer.unread()[open..close].iter().copied().any(is_line_end) =>
            {
                return Err(buffer.fail(UNCLOSED));
            }
            _ => return Ok(close + 1),
        }
    }
}

/// Appends a field's text without its quotes and outer spaces, and says whether it was quoted.
#[inline(always)]
pub fn unquote(field: &[u8], text: &mut Vec<u8>) -> bool {
    let field = field.trim_ascii();
    let [b'"', inner @ .., b'"'] = field else {
        text.extend_from_slice(field);
        return false;
    };
    let mut rest = inner.trim_ascii();
    while let Some(at) = rest.windows(2).position(|pair| pair == b"\"\"") {
        text.extend_from_slice(&rest[..=at]);
        rest = &rest[at + 2..];
    }
    text.extend_from_slice(rest);
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_back_what_the_csv_crate_writes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut cell = || -> Vec<u8> {
                let inner = (0..rng.usize(..12)).map(|_| b"a1,;\"\n\r \xac"[rng.usize(..9)]);
                inner.collect::<Vec<u8>>().trim_ascii().to_vec()
            };
            let rows: Vec<Vec<Vec<u8>>> =
                (0..5).map(|_| (0..3).map(|_| cell()).collect()).collect();
            let mut writer = csv::Writer::from_writer(Vec::new());
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let buffer = &mut Buffer::from_text(String::new(), writer.into_inner().unwrap());
            let (mut fields, mut read) = (Vec::new(), Vec::new());
            while let Some(record) =
                Record::scan(buffer, Delimiter::Byte(b','), &mut fields).unwrap()
            {
                let text = |field: Range<usize>| {
                    let mut text = Vec::new();
                    unquote(&buffer.unread()[field], &mut text);
                    text
                };
                read.push(fields.drain(..).map(text).collect::<Vec<_>>());
                record.consume(buffer);
            }
            assert_eq!(read, rows);
        }
    }
}
