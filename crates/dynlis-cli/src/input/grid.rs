//! The first rows of a file under one delimiter, and where their header stands.

use super::buffer::Buffer;
use super::choose::is_named;
use super::record::{Delimiter, Record, unquote};
use super::table::{is_blank, is_comment};
use crate::value::{Look, Parser, is_unit};

const MAX_LINES: usize = 300;

/// One record that is not blank.
pub struct Line {
    pub number: u64,
    /// The number of the line after it.
    pub next: u64,
    pub raw: Vec<u8>,
    pub cells: Vec<Vec<u8>>,
    pub looks: Vec<Look>,
}

impl Line {
    pub fn has(&self, look: Look) -> bool {
        self.looks.contains(&look)
    }

    fn filled(&self) -> usize {
        self.looks.iter().filter(|&&look| look != Look::Empty).count()
    }

    /// The number of cells up to the last that is filled.
    fn extent(&self) -> usize {
        self.looks.iter().rposition(|&look| look != Look::Empty).map_or(0, |last| last + 1)
    }

    /// Whether the line could be a title or a header.
    pub fn is_words(&self) -> bool {
        // Alone on its line, 1.2.3 is a mistyped value and not a name.
        let is_mistyped = matches!(&self.cells[..], [cell] if !cell.contains(&b' ')
            && matches!(cell[..], [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9' | b'-', ..]));
        self.has(Look::Text) && !self.has(Look::Value) && !is_mistyped
    }
}

pub struct Grid {
    pub delimiter: Delimiter,
    pub lines: Vec<Line>,
    /// Comments above the first line; the last may be the header.
    comments: Vec<Line>,
    /// The most common number of cells in a line of data.
    pub width: usize,
}

/// Where a table starts.
pub struct Start<'a> {
    pub header: Option<&'a Line>,
    /// The position in [`Grid::lines`] of the first row of data.
    pub data: usize,
}

impl Grid {
    /// Splits a sample whose first line has the number `first_line`.
    pub fn new(sample: &[u8], first_line: u64, delimiter: Delimiter, parser: &Parser) -> Self {
        let buffer = &mut Buffer::from_text(String::new(), sample.to_vec());
        buffer.line = first_line;
        let (mut lines, mut comments, mut fields) = (Vec::new(), Vec::new(), Vec::new());
        while lines.len() < MAX_LINES
            && let Ok(Some(record)) = Record::scan(buffer, delimiter, &mut fields)
        {
            let (number, raw) = (buffer.line, buffer.unread()[..record.len].to_vec());
            record.consume(buffer);
            let is_comment = is_comment(&raw, fields.len(), parser);
            if is_blank(&raw, delimiter) || is_comment && !lines.is_empty() {
                continue;
            }
            let mut cells = vec![Vec::new(); fields.len()];
            for (field, cell) in fields.drain(..).zip(&mut cells) {
                unquote(&raw[field], cell);
            }
            if is_comment && delimiter == Delimiter::Spaces {
                cells.remove(0);
            }
            let looks = cells.iter().map(|cell| parser.look(cell)).collect();
            let line = Line { number, next: buffer.line, raw, cells, looks };
            if is_comment { comments.push(line) } else { lines.push(line) }
        }
        let any_values = lines.iter().any(|line| line.has(Look::Value));
        let data = lines.iter().filter(|line| line.has(Look::Value) || !any_values);
        let mut widths: Vec<usize> = data.map(|line| line.cells.len()).collect();
        widths.sort_unstable();
        let width = widths.chunk_by(usize::eq).max_by_key(|run| run.len()).map_or(1, |run| run[0]);
        Self { delimiter, lines, comments, width }
    }

    /// How well the delimiter explains the sample: rows of data, and a header to go with them.
    pub fn score(&self) -> usize {
        let rows =
            self.lines.iter().filter(|line| line.cells.len() > 1 && line.has(Look::Value)).count();
        rows + usize::from(self.width > 1 && self.has_full_header())
    }

    pub fn has_full_header(&self) -> bool {
        let above =
            self.lines.iter().rposition(|line| line.has(Look::Value)).unwrap_or(self.lines.len());
        self.lines[..above].iter().any(|line| line.is_words() && line.cells.len() >= self.width)
    }

    /// The fullest line that has a cell with this name; of several, the first.
    pub fn start_named(&self, name: &str) -> Option<Start<'_>> {
        let comments = self.comments.iter().map(|line| (line, 0));
        let lines = self.lines.iter().zip(1..).chain(comments);
        let named = lines.filter(|(line, _)| line.cells.iter().any(|cell| is_named(cell, name)));
        let (header, data) =
            named.min_by_key(|(line, _)| (!line.is_words(), std::cmp::Reverse(line.filled())))?;
        Some(Start { header: Some(header), data })
    }

    /// Finds the header by the look of the lines. No line that could be data is passed over.
    pub fn start(&self) -> Start<'_> {
        let preamble = (0..self.lines.len())
            .take_while(|&at| self.lines[at].is_words() || self.is_metadata(at))
            .count();
        let first =
            self.lines[..preamble].iter().rposition(|line| !line.is_words()).map_or(0, |at| at + 1);
        let extent = self.lines[preamble..].iter().map(Line::extent).min().unwrap_or(0);
        let mut header: Option<usize> = None;
        for (at, line) in self.lines.iter().enumerate().take(preamble).skip(first) {
            // Of two equal lines in a row the second is data with a stray word, and must be refused.
            // In a single column, a title cannot be told from that; the caller warns.
            let replaces = |earlier: usize| {
                let is_apart = self.lines[at - 1].next < line.number
                    || self.width == 1 && preamble < self.lines.len();
                let earlier = self.lines[earlier].filled();
                line.filled() > earlier || line.filled() == earlier && is_apart
            };
            if line.cells.len() >= extent.min(2) && header.is_none_or(replaces) {
                header = Some(at);
            }
        }
        match header {
            Some(at) => Start { header: Some(&self.lines[at]), data: at + 1 },
            None => Start { header: None, data: preamble },
        }
    }

    /// Whether the line is like `Exported:,2024-01-31`, above a header that it does not fit under.
    fn is_metadata(&self, at: usize) -> bool {
        let line = &self.lines[at];
        let Some(key) = line.looks.iter().position(|&look| look != Look::Empty) else {
            return false;
        };
        let fullest = self.lines[..=at].iter().map(Line::filled).max().unwrap_or(0);
        let outranks = |pair: &[Line]| {
            let (header, row) = (&pair[0], &pair[1]);
            let differs = header.filled() > fullest
                || line.cells[key].ends_with(b":")
                || row.looks.get(key) == Some(&Look::Value);
            header.is_words() && header.filled() >= line.filled() && differs
        };
        line.looks[key] == Look::Text && self.lines[at + 1..].windows(2).take(60).any(outranks)
    }

    /// Whether the line at `at` gives the units of the columns.
    pub fn is_units_row(&self, at: usize, parser: &Parser) -> bool {
        let (Some(line), Some(next)) = (self.lines.get(at), self.lines.get(at + 1)) else {
            return false;
        };
        let mut above_values =
            (0..line.cells.len()).filter(|&column| next.looks.get(column) == Some(&Look::Value));
        let is_unit = |column: usize| is_unit(&parser.tidy(&line.cells[column]));
        line.is_words() && above_values.any(is_unit)
    }
}
