//! Values that `--pattern` picks out of lines or of cells.

use std::ops::Range;

use regex::bytes::{CaptureLocations, Regex};

use super::row::{NO_RESULT, Row, Rows};
use crate::failure::{Failure, Result, quoted};
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::Buffer;
use crate::memory::OUT_OF_MEMORY;
use crate::value::{Look, Parser};

/// Tells what a cell is at a glance, whole or by the part that a pattern picks.
#[derive(Clone, Copy)]
pub struct Glance {
    pub parser: Parser,
    pub pattern: Option<&'static Regex>,
}

impl Glance {
    pub fn look(&self, cell: &[u8]) -> Look {
        let part = self.pattern.and_then(|pattern| Search::new(pattern).find(cell, 0));
        match part {
            _ if cell == [NO_RESULT] => Look::Value,
            Some(part) if self.parser.look(cell[part.clone()].trim_ascii()) == Look::Value => {
                Look::Value
            }
            _ => self.parser.look(cell),
        }
    }
}

struct Search {
    pattern: &'static Regex,
    groups: CaptureLocations,
    has_matched: bool,
}

impl Search {
    fn new(pattern: &'static Regex) -> Self {
        Self { pattern, groups: pattern.capture_locations(), has_matched: false }
    }

    fn group(&self, number: usize) -> Option<Range<usize>> {
        self.groups.get(number).map(|(start, end)| start..end)
    }

    /// The value of the first match at or after `from`: its first group that took part, or all of
    /// it if the pattern has none.
    fn find(&mut self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let whole = self.pattern.captures_read_at(&mut self.groups, text, from)?.range();
        self.has_matched = true;
        match self.groups.len() {
            1 => Some(whole),
            count => {
                (1..count).find_map(|number| self.group(number)).or(Some(whole.end..whole.end))
            }
        }
    }

    /// Where the search for the next match in the same text starts.
    fn end(&self) -> usize {
        self.group(0).map_or(0, |whole| whole.end + usize::from(whole.is_empty()))
    }

    fn role_of_miss(&self) -> Role {
        if self.has_matched { Role::Continued } else { Role::Title }
    }

    fn finish(&self, buffer: &Buffer, what: &str, misses: u64) -> Result<bool> {
        if self.has_matched || misses == 0 {
            return Ok(false);
        }
        let pattern = quoted(self.pattern.as_str());
        Err(Failure::in_file(&buffer.name, format_args!("no {what} matches --pattern {pattern}")))
    }
}

/// The lines that match, as rows whose other cells are further groups.
pub struct MatchingLines {
    search: Search,
    others: Vec<usize>,
    /// Whether each match of a line is a row.
    takes_all: bool,
    /// The length of the current line and where its next match may start, if one was taken.
    within: Option<(usize, usize)>,
}

impl MatchingLines {
    pub fn new(pattern: &'static Regex, others: Vec<usize>, takes_all: bool) -> Self {
        Self { search: Search::new(pattern), others, takes_all, within: None }
    }

    fn fill(&self, text: &[u8], value: Range<usize>, row: &mut Row) {
        let others = self.others.iter().map(|&number| self.search.group(number).unwrap_or(0..0));
        for cell in [value].into_iter().chain(others) {
            row.push_text(text[cell].trim_ascii());
        }
    }
}

impl Rows for MatchingLines {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool> {
        loop {
            let (len, from) = match self.within.take() {
                Some(within) => within,
                None => match buffer.line_len()? {
                    Some(len) => (len, 0),
                    None => return self.search.finish(buffer, "line", buffer.line - 1),
                },
            };
            let found = (from <= len).then(|| self.search.find(&buffer.unread()[..len], from));
            let Some(value) = found.flatten() else {
                if from == 0 {
                    buffer.pass(self.search.role_of_miss(), len)?;
                }
                buffer.consume_line(len);
                continue;
            };
            row.start(buffer, if self.takes_all { 0 } else { len })?;
            let (text, end, line) = (&buffer.unread()[..len], self.search.end(), buffer.line);
            self.fill(text, value.clone(), row);
            if self.takes_all {
                let whole = self.search.group(0).unwrap_or(0..0);
                row.span = Some(value.start - whole.start..value.end - whole.start);
                text[whole].clone_into(&mut row.raw);
                self.within = Some((len, end));
                return Ok(true);
            }
            row.span = Some(value);
            if buffer.account.warns_of(Role::Row)
                && end < len
                && self.search.pattern.is_match_at(text, end)
            {
                buffer.warn(
                    Role::Row,
                    format_args!(
                        "took the first of several matches on line {line}; --format list takes all"
                    ),
                );
            }
            buffer.consume_line(len);
            return Ok(true);
        }
    }
}

/// The rows whose first cell matches, with that cell narrowed to the value.
pub struct MatchingCells {
    rows: Box<dyn Rows>,
    search: Search,
    misses: u64,
}

impl MatchingCells {
    pub fn new(rows: Box<dyn Rows>, pattern: &'static Regex) -> Self {
        Self { rows, search: Search::new(pattern), misses: 0 }
    }
}

impl Rows for MatchingCells {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool> {
        loop {
            let (last_data_line, counted) = (buffer.last_data_line, buffer.account.rows());
            if !self.rows.next(buffer, row)? {
                return self.search.finish(buffer, "cell", self.misses);
            }
            if let Some(value) = self.search.find(row.text(0), 0) {
                row.narrow(value);
                return Ok(true);
            }
            let (role, line) = (self.search.role_of_miss(), row.line);
            self.misses += 1;
            buffer.warn(
                Role::Continued,
                format_args!(
                    "the cell on line {line} does not match --pattern, so its row has no position"
                ),
            );
            // A line of JSON or of a list may have its role from an earlier row.
            if buffer.account.rows() > counted {
                buffer.account.take_back_row(role);
            }
            let kept = buffer.account.keep(role, &row.raw, row.line_end);
            kept.ok_or_else(|| buffer.fail(OUT_OF_MEMORY))?;
            buffer.last_data_line = last_data_line;
            buffer.check_idle()?;
        }
    }
}
