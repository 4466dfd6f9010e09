//! What every format's reader produces.

use std::ops::Range;

use crate::failure::Result;
use crate::input::bytes::buffer::Buffer;

/// The wanted cells of one row.
#[derive(Default)]
pub struct Row {
    pub line: u64,
    /// The row as the file has it, if that was asked for.
    pub raw: Vec<u8>,
    text: Vec<u8>,
    cells: Vec<(Range<usize>, bool)>,
}

impl Row {
    #[inline]
    pub fn start(&mut self, line: u64, raw: Option<&[u8]>) {
        self.line = line;
        self.text.clear();
        self.cells.clear();
        if let Some(raw) = raw {
            raw.clone_into(&mut self.raw);
        }
    }

    /// Adds a cell. `write` appends its text, and says whether the format stores it as a number.
    #[inline]
    pub fn push(&mut self, write: impl FnOnce(&mut Vec<u8>) -> bool) {
        let start = self.text.len();
        let is_native = write(&mut self.text);
        self.cells.push((start..self.text.len(), is_native));
    }

    #[inline]
    pub fn text(&self, cell: usize) -> &[u8] {
        &self.text[self.cells[cell].0.clone()]
    }

    #[inline]
    pub fn is_native(&self, cell: usize) -> bool {
        self.cells[cell].1
    }
}

/// The reader of one format.
pub trait Rows {
    /// Reads the next row into `row`, and says whether there was one.
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row, keep_raw: bool) -> Result<bool>;
}

/// What stands around rows when they are printed in their own format.
#[derive(Clone, Default)]
pub struct Frame {
    pub header: Option<Vec<u8>>,
    pub is_array: bool,
    pub line_end: &'static str,
}

/// What a sample of a file shows about the rest.
pub struct Layout {
    pub rows: Box<dyn Rows>,
    /// The number of lines above the first row.
    pub skip: u64,
    pub frame: Frame,
    /// The name of the column of values, if it has one.
    pub name: Option<String>,
    /// Cells of every column, as evidence of the file's conventions.
    pub evidence: Vec<Vec<u8>>,
    /// Whether the format suggests that text like 1.234 may be a thousand.
    pub may_be_local: bool,
    /// Whether each line is one cell, so that a plain number needs no cutting.
    pub is_one_a_line: bool,
    /// Whether the sample has rows enough to rely on.
    pub is_settled: bool,
    pub warnings: Vec<String>,
}

impl Layout {
    pub fn new(rows: impl Rows + 'static) -> Self {
        Self {
            rows: Box::new(rows),
            skip: 0,
            frame: Frame::default(),
            name: None,
            evidence: Vec::new(),
            may_be_local: false,
            is_one_a_line: false,
            is_settled: false,
            warnings: Vec::new(),
        }
    }
}
