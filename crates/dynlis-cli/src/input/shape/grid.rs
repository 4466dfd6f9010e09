//! The first rows of a file under one delimiter, and where their header stands.

use super::choose::is_named;
use crate::input::bytes::buffer::Buffer;
use crate::input::formats::cut::Cut;
use crate::input::formats::non_rows::{is_blank, is_comment};
use crate::input::formats::pattern::Glance;
use crate::input::formats::record::unquote;
use crate::input::options::Delimiter;
use crate::value::{Kind, Look, Parser, amount_kind, is_unit};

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

    /// Whether its numbers count up from 0 or from a year, as the names of columns may.
    pub fn is_numbering(&self) -> bool {
        let cells = self.cells.iter().zip(&self.looks).filter(|cell| *cell.1 == Look::Value);
        let numbers: Option<Vec<u16>> =
            cells.map(|cell| str::from_utf8(cell.0).ok()?.parse().ok()).collect();
        matches!(numbers.as_deref(), Some(numbers @ [0 | 1800..2200, _, ..])
            if numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b)))
    }

    /// Whether the line is like `,0,1`: the numbers that pandas gives to columns, after that of its
    /// index.
    pub fn is_default_names(&self) -> bool {
        let counts = |(cell, number): (&Vec<u8>, usize)| *cell == number.to_string().as_bytes();
        matches!(&self.cells[..], [first, names @ ..]
            if first.is_empty() && !names.is_empty() && names.iter().zip(0..).all(counts))
    }

    /// Whether the line could be a title or a header.
    pub fn is_words(&self) -> bool {
        // Alone on its line, 1.2.3 is a mistyped value and not a name.
        let is_mistyped = matches!(&self.cells[..], [cell] if !cell.contains(&b' ')
            && matches!(cell[..], [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9' | b'-', ..]));
        (self.has(Look::Text) || self.has(Look::Marks)) && !self.has(Look::Value) && !is_mistyped
    }
}

pub struct Grid {
    pub cut: Cut,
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
    pub fn new(sample: &[u8], first_line: u64, cut: Cut, glance: &Glance) -> Self {
        let (delimiter, parser) = (cut.delimiter, &glance.parser);
        let buffer = &mut Buffer::of_sample(sample);
        buffer.line = first_line;
        let (mut lines, mut comments, mut fields) = (Vec::new(), Vec::new(), Vec::new());
        while lines.len() < MAX_LINES
            && let Ok(Some(record)) = cut.scan(buffer, &mut fields)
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
            let looks = cells.iter().map(|cell| glance.look(cell)).collect();
            let line = Line { number, next: buffer.line, raw, cells, looks };
            if is_comment { comments.push(line) } else { lines.push(line) }
        }
        demote_names(&mut lines);
        let any_values = lines.iter().any(|line| line.has(Look::Value));
        let data = lines.iter().filter(|line| line.has(Look::Value) || !any_values);
        let mut widths: Vec<usize> = data.map(|line| line.cells.len()).collect();
        widths.sort_unstable();
        let width = widths.chunk_by(usize::eq).max_by_key(|run| run.len()).map_or(1, |run| run[0]);
        Self { cut, lines, comments, width }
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
        let is_above = |&at: &usize| {
            let line = &self.lines[at];
            line.is_words() || self.is_metadata(at) || line.filled() == 0 && self.is_apart(at + 1)
        };
        let mut preamble = (0..self.lines.len()).take_while(is_above).count();
        while preamble > 0 && self.is_row_of_gaps(preamble - 1) {
            preamble -= 1;
        }
        let first =
            self.lines[..preamble].iter().rposition(|line| !line.is_words()).map_or(0, |at| at + 1);
        let extent = self.lines[preamble..].iter().map(Line::extent).min().unwrap_or(0);
        let candidates =
            (first..preamble).filter(|&at| self.lines[at].cells.len() >= extent.min(2));
        match candidates
            .reduce(|earlier, at| if self.displaces(at, earlier) { at } else { earlier })
        {
            Some(at) => Start { header: Some(&self.lines[at]), data: at + 1 },
            None => Start { header: None, data: preamble },
        }
    }

    /// Whether the line at `at` is like `Oslo,NA`: a row whose values are all missing.
    fn is_row_of_gaps(&self, at: usize) -> bool {
        let (line, below) = (&self.lines[at], &self.lines[at + 1..]);
        let has_values =
            |column: &usize| below.iter().any(|row| row.looks.get(*column) == Some(&Look::Value));
        let is_gap = |column: usize| match line.looks[column] {
            Look::Marks => !matches!(
                &line.cells[column][..],
                b"#" | b"%" | b"$" | b"(%)" | b"[%]" | b"($)" | b"[-]"
            ),
            look => look != Look::Text,
        };
        let mut columns = (0..line.cells.len()).filter(has_values).peekable();
        columns.peek().is_some() && columns.all(is_gap) && below[0].number == line.next
    }

    /// Whether the line at `at` is words below a blank row.
    fn is_apart(&self, at: usize) -> bool {
        let (Some(line), Some(above)) = (self.lines.get(at), self.lines.get(at - 1)) else {
            return false;
        };
        line.is_words() && (above.next < line.number || above.filled() == 0 && at > 1)
    }

    /// Whether a line of words is the header, rather than an earlier one. If not, it is data with
    /// a stray word, and will be refused.
    fn displaces(&self, at: usize, earlier: usize) -> bool {
        let (line, earlier) = (&self.lines[at], &self.lines[earlier]);
        let words = |line: &Line| line.raw.trim_ascii().split(|&byte| byte == b' ').count();
        let is_below_title = self.width == 1
            && words(earlier) > words(line)
            && !line.raw.iter().any(u8::is_ascii_digit);
        let names = self.above_values(at).filter(|&column| {
            line.looks[column] == Look::Text
                && !is_unit(&String::from_utf8_lossy(&line.cells[column]))
        });
        line.filled() > earlier.filled()
            || line.filled() == earlier.filled()
                && (self.is_apart(at) || is_below_title || names.count() > 1)
    }

    /// The columns of the line at `at` that have a value in the next line.
    fn above_values(&self, at: usize) -> impl Iterator<Item = usize> {
        let below = self.lines.get(at + 1).map_or(&[][..], |next| &next.looks);
        (0..self.lines[at].cells.len())
            .filter(move |&column| below.get(column) == Some(&Look::Value))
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
        let Some(line) = self.lines.get(at) else { return false };
        line.is_words()
            && self.above_values(at).any(|column| is_unit(&parser.tidy(&line.cells[column])))
    }
}

/// Takes cells like 7d or 3B for text where they are names: above plain numbers, or among words.
fn demote_names(lines: &mut [Line]) {
    let kind = |line: &Line, at: usize| {
        let cell = line.cells.get(at).filter(|_| line.looks[at] == Look::Value)?;
        amount_kind(str::from_utf8(cell).ok()?)
    };
    let mut cells = Vec::new();
    for (row, line) in lines.iter().enumerate() {
        cells.extend(
            (0..line.cells.len()).filter(|&at| kind(line, at).is_some()).map(|at| (at, row)),
        );
    }
    let amounts = cells.partition_point(|cell| cell.1 == 0);
    cells.sort_unstable();
    for column in cells.chunk_by(|a, b| a.0 == b.0) {
        let (at, first) = column[0];
        let (line, below) = (&lines[first], &lines[first + 1..]);
        let count = |look| below.iter().filter(|line| line.looks.get(at) == Some(&look)).count();
        let is_plain = |line: &Line| {
            line.cells.get(at).is_none_or(|cell| {
                !cell.iter().any(|byte| *byte == b':' || byte.is_ascii_alphabetic())
            })
        };
        let is_name = first == 0
            && line.cells.len() > 1
            && count(Look::Value) > 0
            && below.iter().all(is_plain)
            && (kind(line, at) == Some(Kind::Duration) || amounts > 1);
        if is_name || line.cells.len() > 1 && count(Look::Text) > count(Look::Value) {
            column.iter().for_each(|&(at, row)| lines[row].looks[at] = Look::Text);
        }
    }
}
