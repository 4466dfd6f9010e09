//! What every format's reader produces.

use std::ops::Range;

use crate::failure::Result;
use crate::input::bytes::buffer::Buffer;
use crate::value::Time;

/// What a sheet's text holds for a formula that has no stored result. In a cell's own text, this
/// byte becomes U+FFFD.
pub const NO_RESULT: u8 = 0;

/// The wanted cells of one row.
#[derive(Default)]
pub struct Row {
    pub line: u64,
    /// On the second reading, the row as the file has it.
    pub raw: Vec<u8>,
    /// The same for what ends its line, if anything does.
    pub line_end: &'static str,
    /// Where the first cell stands in `raw`, with its quotes, if the row has that cell.
    pub span: Option<Range<usize>>,
    text: Vec<u8>,
    cells: Vec<(Range<usize>, Stored)>,
    /// The time of a log's record, which the format has read already.
    time: Option<Time>,
}

/// How a format holds a cell.
#[derive(Clone, Copy, PartialEq)]
enum Stored {
    Text,
    Number,
    Time,
}

impl Row {
    /// Starts the row that the next `len` bytes of the buffer hold. It may pause.
    #[inline]
    pub fn start(&mut self, buffer: &mut Buffer, len: usize) -> Result<()> {
        if buffer.keeps_text() {
            (self.line_end, self.span) = (buffer.line_end(len)?, None);
            buffer.unread()[..len].clone_into(&mut self.raw);
        }
        buffer.saw_data();
        self.line = buffer.line;
        self.text.clear();
        self.cells.clear();
        Ok(())
    }

    /// Adds a cell. `write` appends its text, and says whether the format stores it as a number.
    #[inline]
    pub fn push(&mut self, write: impl FnOnce(&mut Vec<u8>) -> bool) {
        let start = self.text.len();
        let stored = if write(&mut self.text) { Stored::Number } else { Stored::Text };
        self.cells.push((start..self.text.len(), stored));
    }

    #[inline]
    pub fn push_text(&mut self, text: &[u8]) {
        self.push_stored(text, Stored::Text);
    }

    /// Adds a stamp: a time, or else a number of seconds.
    #[inline]
    pub fn push_time(&mut self, text: &[u8], time: Option<Time>) {
        self.time = time;
        self.push_stored(text, if time.is_some() { Stored::Time } else { Stored::Number });
    }

    #[inline]
    fn push_stored(&mut self, text: &[u8], stored: Stored) {
        self.text.extend_from_slice(text);
        self.cells.push((self.text.len() - text.len()..self.text.len(), stored));
    }

    /// Cuts the first cell down to a part of itself.
    pub fn narrow(&mut self, part: Range<usize>) {
        let whole = self.text(0);
        let start = part.end - whole[part.clone()].trim_ascii_start().len();
        let part = start..start + whole[start..part.end].trim_ascii_end().len();
        // A cell that escapes some of its bytes is not to be found in the row.
        self.span = self.span.clone().filter(|_| !self.raw.is_empty()).and_then(|span| {
            let start = span.start + memchr::memmem::find(&self.raw[span], whole)?;
            Some(start + part.start..start + part.end)
        });
        let start = self.cells[0].0.start;
        self.cells[0] = (start + part.start..start + part.end, Stored::Text);
    }

    /// Makes cell `to` the text of two cells, with a space between.
    pub fn join(&mut self, to: usize, [first, second]: [usize; 2]) {
        let start = self.text.len();
        self.text.extend_from_within(self.cells[first].0.clone());
        self.text.push(b' ');
        self.text.extend_from_within(self.cells[second].0.clone());
        self.cells[to] = (start..self.text.len(), Stored::Text);
    }

    pub fn clear(&mut self, cell: usize) {
        self.cells[cell] = (0..0, Stored::Text);
    }

    #[inline]
    pub fn text(&self, cell: usize) -> &[u8] {
        &self.text[self.cells[cell].0.clone()]
    }

    /// Whether a program stored the cell as a number, and so with a decimal point.
    #[inline]
    pub fn is_native(&self, cell: usize) -> bool {
        self.cells[cell].1 == Stored::Number
    }

    #[inline]
    pub fn time(&self, cell: usize) -> Option<Time> {
        if self.cells[cell].1 == Stored::Time { self.time } else { None }
    }

    /// The bytes that it holds.
    pub fn size(&self) -> usize {
        size_of::<Self>()
            + self.text.capacity()
            + self.cells.capacity() * size_of::<(Range<usize>, Stored)>()
    }
}

/// The reader of one format.
pub trait Rows {
    /// Reads the next row into `row`, and says whether there was one. Every line that it passes
    /// gets a role in the buffer's account.
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool>;
}

/// What stands around rows when they are printed in their own format.
#[derive(Clone, Default)]
pub struct Frame {
    pub header: Option<Vec<u8>>,
    /// The brackets around the items of JSON, if they are not one a line.
    pub brackets: Option<[&'static str; 2]>,
    /// What ends a row that has no line end of its own.
    pub line_end: &'static str,
    /// Whether a lone carriage return stays one. In a table it becomes `line_end`.
    pub keeps_returns: bool,
}

/// What a sample of a file shows about the rest.
pub struct Layout {
    pub rows: Box<dyn Rows>,
    /// The number of the last line of titles that `rows` does not pass by itself.
    pub skip: u64,
    pub frame: Frame,
    /// The name of the column of values, if it has one.
    pub name: Option<String>,
    /// How many of the further columns of the value `rows` gives as part of the first.
    pub joined: usize,
    /// Cells of every column, as evidence of the file's conventions.
    pub evidence: Vec<Vec<u8>>,
    /// Whether the format suggests that text like 1.234 may be a thousand.
    pub may_be_local: bool,
    /// Whether each line is one cell, so that a plain number needs no cutting.
    pub is_one_a_line: bool,
    /// Whether the sample has rows enough to rely on.
    pub is_settled: bool,
    pub warnings: Vec<String>,
    /// What `--explain` prints.
    pub facts: Vec<(&'static str, String)>,
}

impl Layout {
    pub fn new(format: &str, rows: impl Rows + 'static) -> Self {
        Self {
            rows: Box::new(rows),
            skip: 0,
            frame: Frame::default(),
            name: None,
            joined: 0,
            evidence: Vec::new(),
            may_be_local: false,
            is_one_a_line: false,
            is_settled: false,
            warnings: Vec::new(),
            facts: vec![("format", format.to_owned())],
        }
    }
}
