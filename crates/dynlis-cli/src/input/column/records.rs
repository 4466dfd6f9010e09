//! The second reading of a file, which gives its text piece by piece.

use std::ops::Range;

use crate::failure::{Failure, Result, unpaused};
use crate::input::bytes::account::Role;
use crate::input::bytes::again::CHANGED;
use crate::input::bytes::buffer::Buffer;
use crate::input::formats::row::{Frame, Layout, Row, Rows};

/// A line of the file, or a row that takes several.
pub struct Piece<'a> {
    /// The position of the row that it starts or continues. A header or a comment has none.
    pub row: Option<usize>,
    pub starts_row: bool,
    pub text: &'a [u8],
    pub line_end: &'static str,
    /// Where the value stands in the text that starts a row, if the row has its cell: with its
    /// quotes and without the spaces around it.
    pub value: Option<Range<usize>>,
}

pub struct Records {
    pub frame: Frame,
    buffer: Buffer,
    rows: Box<dyn Rows>,
    keeps_comments: bool,
}

impl Records {
    pub(super) fn new(buffer: Buffer, layout: Layout, keeps_comments: bool) -> Self {
        Self { frame: layout.frame, buffer, rows: layout.rows, keeps_comments }
    }

    /// Visits the header and each record, and under `--keep-comments` all other lines too, in the
    /// order of the file. The first reading found `count` rows.
    pub fn visit(mut self, count: usize, mut visit: impl FnMut(Piece) -> Result<()>) -> Result<()> {
        let line_end = |own: &'static str| match own {
            "\r" if self.frame.keeps_returns => own,
            "" | "\r" => self.frame.line_end,
            _ => own,
        };
        let mut row = Row::default();
        for position in 0..=count {
            let is_row = unpaused(|| self.rows.next(&mut self.buffer, &mut row))?;
            for passed in self.buffer.account.passed.iter_mut().flat_map(|passed| passed.drain(..))
            {
                let row = position.checked_sub(1).filter(|_| passed.role == Role::Continued);
                let is_header = passed.role == Role::Header;
                if row.is_some() || is_header || self.keeps_comments {
                    let (text, line_end) = (&passed.text[..], line_end(passed.line_end));
                    visit(Piece { row, starts_row: false, text, line_end, value: None })?;
                }
            }
            if is_row != (position < count) {
                return Err(Failure::in_file(&self.buffer.name, CHANGED));
            } else if is_row {
                let value = row.span.clone().map(|span| {
                    let start = span.end - row.raw[span.clone()].trim_ascii_start().len();
                    start..start + row.raw[span].trim_ascii().len()
                });
                let (text, line_end) = (&row.raw[..], line_end(row.line_end));
                visit(Piece { row: Some(position), starts_row: true, text, line_end, value })?;
            }
        }
        Ok(())
    }
}
