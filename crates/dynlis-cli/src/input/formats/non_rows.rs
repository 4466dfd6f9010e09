//! The lines of a table that are not rows of data.

use super::record::{Record, unquote};
use crate::failure::Result;
use crate::input::bytes::buffer::Buffer;
use crate::input::options::Delimiter;
use crate::value::{Look, Parser, Type};

/// The most lines, blank ones included, that may follow the first of a footer.
const MAX_FOOTER: usize = 64;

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

/// Whether a record of `fields` fields is a comment, a code fence or a rule. `#12,red` and `#N/A`
/// are data.
#[inline]
pub fn is_comment(record: &[u8], fields: usize, parser: &Parser) -> bool {
    match record {
        [b'`', b'`', b'`', ..] | [b'#'] | [b'#', b' ', ..] | [b'/', b'/', b' ', ..] => true,
        [b'#', rest @ ..] => {
            fields == 1
                && parser.expects != Type::Text
                && rest.iter().any(u8::is_ascii_alphabetic)
                && parser.look(record) != Look::Missing
        }
        // What a database's shell prints under a result.
        [b'(', ..] => fields == 1 && (record.ends_with(b" rows)") || record == b"(1 row)"),
        _ => is_rule(record),
    }
}

/// Whether a record is a line like `|---|--:|`. Up to three dashes alone are a missing value.
#[inline]
fn is_rule(record: &[u8]) -> bool {
    record.iter().all(|byte| matches!(byte, b'-' | b'=' | b'+' | b':' | b'|' | b' '))
        && record.trim_ascii().len() > 3
        && record.windows(2).any(|pair| pair == b"--" || pair == b"==")
}

#[inline]
pub fn is_total(label: &[u8]) -> bool {
    const LABELS: [&str; 9] =
        ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "average", "mean"];
    let ([b'"', label @ .., b'"'] | label) = label.trim_ascii();
    let label = label.strip_suffix(b":").unwrap_or(label).trim_ascii();
    LABELS.iter().any(|total| label.eq_ignore_ascii_case(total.as_bytes()))
}

/// Whether the text that is left is a footer: totals, and notes that a blank row sets apart.
#[cold]
pub fn is_footer(
    buffer: &mut Buffer,
    delimiter: Delimiter,
    parser: &Parser,
    mut is_apart: bool,
) -> Result<bool> {
    let (mut start, mut labels) = (0, Vec::new());
    for _ in 0..MAX_FOOTER {
        let end = buffer.find(start, |text| memchr::memchr2(b'\n', b'\r', text))?;
        let text = buffer.unread();
        let line = &text[start..end.unwrap_or(text.len())];
        match &filled_cells(line, delimiter)[..] {
            // A label that repeats names a group of rows.
            [label, ..] if is_total(label) && !labels.contains(label) => labels.push(label.clone()),
            [note] if is_apart && is_note(note, parser) => {}
            _ => return Ok(false),
        }
        let filled = |text: &[u8]| text.iter().position(|&byte| !is_blank(&[byte], delimiter));
        let Some(end) = end else { return Ok(true) };
        let Some(next) = buffer.find(end, filled)? else { return Ok(true) };
        let gap = &buffer.unread()[end..next];
        is_apart |= b"\n\r".iter().any(|&end| memchr::memchr_iter(end, gap).count() > 1);
        start = end + memchr::memrchr2(b'\n', b'\r', gap).map_or(0, |last| last + 1);
    }
    Ok(false)
}

fn is_note(cell: &[u8], parser: &Parser) -> bool {
    parser.expects != Type::Text
        && cell.contains(&b' ')
        && !cell[0].is_ascii_digit()
        && parser.look(cell) == Look::Text
}

fn filled_cells(line: &[u8], delimiter: Delimiter) -> Vec<Vec<u8>> {
    let mut fields = Vec::new();
    // A line that cannot be cut has no cells, and so is no part of a footer.
    if Record::scan(&mut Buffer::of_sample(line), delimiter, &mut fields).is_err() {
        return Vec::new();
    }
    let cells = fields.into_iter().map(|field| {
        let mut cell = Vec::new();
        unquote(&line[field], &mut cell);
        cell
    });
    cells.filter(|cell| !cell.is_empty()).take(2).collect()
}
