//! Prints rows as their file has them.

use super::fill::Fill;
use super::printer::Printer;
use crate::failure::Result;
use crate::input::{Piece, Records};

/// The second reading of a file.
pub struct Rereading<'a> {
    pub records: Records,
    pub fill: Option<Fill<'a>>,
}

impl Rereading<'_> {
    fn visit(self, count: usize, visit: impl FnMut(Piece) -> Result<()>) -> Result<()> {
        match self.fill {
            Some(fill) => fill.visit(self.records, visit),
            None => self.records.visit(count, visit),
        }
    }

    /// Prints the header, and each row that is selected, with the lines that belong to it.
    pub fn print(self, out: &mut Printer, selection: &[bool]) -> Result<()> {
        let (brackets, mut is_first) = (self.records.frame.brackets, true);
        if let Some([open, _]) = brackets {
            out.text(open).text("\n");
        }
        self.visit(selection.len(), |piece| {
            if piece.row.map_or(brackets.is_some(), |row| !selection[row]) {
                return Ok(());
            }
            if brackets.is_some() && !std::mem::take(&mut is_first) {
                out.text(",\n");
            }
            out.bytes(piece.text).text(if brackets.is_some() { "" } else { piece.line_end }).spill()
        })?;
        brackets.map_or(Ok(()), |[_, close]| out.text("\n").text(close).end_line())
    }

    /// Visits the whole text of each selected record, without its last line end.
    pub fn each_record(
        self,
        selection: &[bool],
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (mut record, mut line_end) = (Vec::new(), None);
        self.visit(selection.len(), |piece| {
            if piece.row.is_some_and(|row| selection[row]) {
                match line_end.replace(piece.line_end) {
                    Some(_) if piece.starts_row => visit(&std::mem::take(&mut record))?,
                    before => record.extend(before.unwrap_or_default().bytes()),
                }
                record.extend_from_slice(piece.text);
            }
            Ok(())
        })?;
        line_end.map_or(Ok(()), |_| visit(&record))
    }
}
