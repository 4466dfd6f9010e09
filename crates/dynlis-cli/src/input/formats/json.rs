//! The items of a JSON array or of JSON Lines: values, objects, or arrays as rows.
//!
//! Items are cut out one at a time and numbers stay text, so that memory does not grow with the
//! file and no digit is lost. Python's bare `NaN`, comments and a last comma are accepted.

use std::ops::Range;

use super::row::{Row, Rows};
use crate::failure::{Failure, Result, quoted};
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::Buffer;

/// How deep into nested objects a column's name may reach.
pub const MAX_DEPTH: usize = 4;

/// Finds where a JSON value ends, in text that arrives in pieces.
#[derive(Default)]
struct Extent {
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Extent {
    /// The offset after the value's last byte, if it lies in `text`.
    fn end(&mut self, text: &[u8]) -> Option<usize> {
        for (at, &byte) in text.iter().enumerate() {
            if self.in_string {
                self.in_string = self.escaped || byte != b'"';
                self.escaped = !self.escaped && byte == b'\\';
                if !self.in_string && self.depth == 0 {
                    return Some(at + 1);
                }
                continue;
            }
            match byte {
                b'"' => self.in_string = true,
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' if self.depth == 1 => return Some(at + 1),
                b'}' | b']' if self.depth > 1 => self.depth -= 1,
                b'}' | b']' | b',' | b' ' | b'\t' | b'\n' | b'\r' if self.depth == 0 => {
                    return Some(at);
                }
                _ => {}
            }
        }
        None
    }
}

/// Splits the value at the start of `text` from what follows it.
pub fn split_value(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (value, rest) = text.split_at(Extent::default().end(text).filter(|&end| end > 0)?);
    Some((value, rest.trim_ascii_start()))
}

/// Appends a value's text, and says whether it is anything but a string.
pub fn write_text(value: &[u8], text: &mut Vec<u8>) -> bool {
    let [b'"', inner @ .., b'"'] = value else {
        text.extend_from_slice(value);
        return true;
    };
    let unescaped =
        inner.contains(&b'\\').then(|| serde_json::from_slice::<String>(value).ok()).flatten();
    text.extend_from_slice(unescaped.as_ref().map_or(inner, |text| text.as_bytes()).trim_ascii());
    false
}

/// Visits the cells of an item with their names: `a.b` in nested objects, a number from 1 in an
/// array, and none for a lone value. Returns `None` if the item is malformed.
pub fn visit<'a>(
    item: &'a [u8],
    name: &mut Vec<u8>,
    depth: usize,
    cell: &mut impl FnMut(&[u8], &'a [u8]),
) -> Option<()> {
    let close = match item[0] {
        b'{' if depth < MAX_DEPTH => b"}",
        b'[' if depth == 0 => b"]",
        _ => {
            cell(name, item);
            return Some(());
        }
    };
    let (prefix, mut rest, mut count) = (name.len(), item[1..].trim_ascii_start(), 0u64);
    while rest != close {
        name.truncate(prefix);
        name.extend((depth > 0).then_some(b'.'));
        count += 1;
        if close == b"]" {
            name.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
        } else {
            let (key, after) = split_value(rest).filter(|(key, _)| key[0] == b'"')?;
            write_text(key, name);
            rest = after.strip_prefix(b":")?.trim_ascii_start();
        }
        let (value, after) = split_value(rest)?;
        visit(value, name, depth + 1, cell)?;
        rest = if after == close { after } else { after.strip_prefix(b",")?.trim_ascii_start() };
    }
    Some(())
}

/// Moves past spaces, comments and code fences, and returns the next byte.
pub fn skip_filler(buffer: &mut Buffer) -> Result<Option<u8>> {
    loop {
        let first = buffer.skip_while(|byte| byte.is_ascii_whitespace())?;
        if !matches!(first, Some(b'/' | b'#' | b'`')) {
            return Ok(first);
        }
        let len = buffer.line_len()?.unwrap_or(0);
        buffer.pass(Role::Comment, len)?;
        let (text, line) = (&buffer.unread()[..len], buffer.line);
        let start = text.iter().find(|byte| !b"/# ".contains(byte));
        if matches!(start, Some(b'0'..=b'9' | b'{' | b'[')) {
            let message =
                format_args!("skipped line {line} as a comment, though it starts like an item");
            buffer.warn(Role::Comment, message);
        }
        buffer.consume_line(len);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Lines,
    /// This many bytes before an array that this many objects enclose.
    BeforeWrapped(usize, usize),
    BeforeArray,
    InArray,
    AfterArray,
}

pub struct Json {
    place: Place,
    /// The objects around the array that are still open.
    wrappers: usize,
    after_item: bool,
    /// Whether the items are the members of an object, as pandas writes a column.
    is_keyed: bool,
    /// Where each wanted cell stands in the current item.
    spans: Vec<Option<Range<usize>>>,
    pub wanted: Vec<Vec<u8>>,
    /// A wanted name that no item has had yet.
    pub unseen: Option<String>,
    name: Vec<u8>,
}

impl Json {
    pub fn new(place: Place) -> Self {
        Self {
            place,
            wrappers: 0,
            after_item: false,
            is_keyed: false,
            spans: Vec::new(),
            wanted: Vec::new(),
            unseen: None,
            name: Vec::new(),
        }
    }

    /// Moves to the next item, and returns where it stands. A member's key comes before that.
    pub fn next_item(&mut self, buffer: &mut Buffer) -> Result<Option<Range<usize>>> {
        loop {
            match (skip_filler(buffer)?, self.place) {
                (None, Place::InArray) => return Err(buffer.fail("the JSON array is not closed")),
                (_, Place::AfterArray) if self.wrappers > 0 => {
                    let mut rest = Extent { depth: self.wrappers, ..Extent::default() };
                    let end = buffer.find(0, |text| rest.end(text))?;
                    buffer
                        .consume(end.ok_or_else(|| buffer.fail("the JSON object is not closed"))?);
                    self.wrappers = 0;
                    continue;
                }
                (None, _) => return Ok(None),
                (_, Place::BeforeWrapped(start, depth)) => {
                    buffer.consume(start);
                    self.is_keyed = buffer.unread().starts_with(b"{");
                    (self.place, self.wrappers) = (Place::InArray, depth);
                }
                (Some(b'['), Place::BeforeArray) => self.place = Place::InArray,
                (Some(b'}'), Place::InArray) if self.is_keyed => self.place = Place::AfterArray,
                (Some(b']'), Place::InArray) => self.place = Place::AfterArray,
                (Some(b','), _) if self.after_item => self.after_item = false,
                (Some(_), Place::AfterArray) => {
                    return Err(buffer.fail("more follows the JSON array"));
                }
                (Some(byte @ (b',' | b']' | b'}')), _) => {
                    return Err(buffer.fail(format!("invalid JSON: unexpected '{}'", byte as char)));
                }
                (Some(_), _) => break,
            }
            buffer.consume(1);
        }
        let mut start = 0;
        if self.is_keyed {
            let (mut key, is_gap) =
                (Extent::default(), |byte: &u8| byte.is_ascii_whitespace() || *byte == b':');
            start = buffer.find(0, |text| key.end(text))?.unwrap_or(0);
            let value = buffer.find(start, |text| text.iter().position(|byte| !is_gap(byte)))?;
            start = value
                .filter(|&at| start > 0 && !b",]}".contains(&buffer.unread()[at]))
                .ok_or_else(|| buffer.fail("invalid JSON: this key has no value"))?;
        }
        let mut extent = Extent::default();
        match buffer.find(start, |text| extent.end(text))? {
            None if extent.depth > 0 || extent.in_string => {
                Err(buffer.fail("invalid JSON: this item is not closed"))
            }
            end => Ok(Some(start..end.unwrap_or(buffer.unread().len()))),
        }
    }

    pub fn consume(&mut self, buffer: &mut Buffer, len: usize) {
        buffer.consume(len);
        buffer.account.reach(buffer.line, Role::Continued);
        self.after_item = true;
    }
}

impl Rows for Json {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool> {
        let Some(span) = self.next_item(buffer)? else {
            return match self.unseen.take() {
                Some(cause) => Err(Failure::in_file(&buffer.name, cause)),
                None => Ok(false),
            };
        };
        row.start(buffer, span.end)?;
        let text = buffer.unread();
        let item = &text[span.clone()];
        self.spans.clear();
        self.spans.resize(self.wanted.len(), None);
        self.name.clear();
        let visited = visit(item, &mut self.name, 0, &mut |name, value| {
            for (wanted, slot) in self.wanted.iter().zip(&mut self.spans) {
                if name == wanted || slot.is_none() && name.eq_ignore_ascii_case(wanted) {
                    let start = value.as_ptr().addr() - text.as_ptr().addr();
                    *slot = Some(start..start + value.len());
                }
            }
        });
        let is_lone = !matches!(item[0], b'{' | b'[');
        if visited.is_none() || is_lone != self.wanted[0].is_empty() && item != b"null" {
            let what = if visited.is_none() {
                "is not valid JSON"
            } else {
                "is not shaped like the first item"
            };
            return Err(buffer.fail(format!("{} {what}", quoted(&String::from_utf8_lossy(item)))));
        }
        if self.spans[0].is_some() {
            self.unseen = None;
        }
        for span in &self.spans {
            row.push(|cell| write_text(&text[span.clone().unwrap_or(0..0)], cell));
        }
        row.span = self.spans[0].clone();
        self.consume(buffer, span.end);
        Ok(true)
    }
}
