//! Prints rows as their file has them.

use super::printer::Printer;
use crate::failure::Result;
use crate::input::{Piece, Records};

/// Prints the header, and each of the `count` rows for which `selects` holds, with the lines that
/// belong to it. `print` writes the text that starts a row, without its line end.
pub fn print_rows(
    out: &mut Printer,
    records: Records,
    count: usize,
    selects: impl Fn(usize) -> bool,
    mut print: impl FnMut(&mut Printer, usize, &Piece) -> Result<()>,
) -> Result<()> {
    let (brackets, mut is_first) = (records.frame.brackets, true);
    if let Some([open, _]) = brackets {
        out.text(open).text("\n");
    }
    records.visit(count, |piece| {
        if piece.row.map_or(brackets.is_some(), |row| !selects(row)) {
            return Ok(());
        }
        if brackets.is_some() && !std::mem::take(&mut is_first) {
            out.text(",\n");
        }
        match piece.row.filter(|_| piece.starts_row) {
            Some(row) => print(out, row, &piece)?,
            None => out.bytes(piece.text).spill()?,
        }
        out.text(if brackets.is_some() { "" } else { piece.line_end }).spill()
    })?;
    brackets.map_or(Ok(()), |[_, close]| out.text("\n").text(close).end_line())
}

/// Visits the whole text of each selected record, without its last line end.
pub fn each_record(
    records: Records,
    count: usize,
    selects: impl Fn(usize) -> bool,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (mut record, mut line_end) = (Vec::new(), None);
    records.visit(count, |piece| {
        if piece.row.is_some_and(&selects) {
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
