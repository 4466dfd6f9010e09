//! The cells of an xlsx workbook.

use std::io::{BufReader, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::cells::{Cells, Origin, Tab, unreadable};
use crate::input::bytes::archive::archive;
use crate::input::bytes::held::Held;

pub struct Book {
    book: Xlsx<BufReader<Held>>,
    /// Whether it asks to be computed when it is opened. XlsxWriter does, and stores 0 meanwhile.
    is_uncomputed: bool,
}

impl Book {
    pub fn open(held: &Held) -> Result<Self, String> {
        let mut settings = String::new();
        if let Ok(part) = archive(held).map_err(unreadable)?.by_name("xl/workbook.xml") {
            // The crate has the last word on whether this part can be read.
            let _ = part.take(1 << 24).read_to_string(&mut settings);
        }
        let is_uncomputed = ["1", "true"]
            .iter()
            .any(|truth| settings.contains(&format!("fullCalcOnLoad=\"{truth}\"")));
        let book = Xlsx::new(BufReader::new(held.at(0))).map_err(unreadable)?;
        Ok(Self { book, is_uncomputed })
    }

    pub fn tabs(&self) -> Vec<Tab> {
        self.book.sheets_metadata().iter().map(Tab::from).collect()
    }

    /// The cells of a sheet, or its first rows if they make `enough` text.
    pub fn cells(&mut self, sheet: &str, enough: usize, limit: u64) -> Result<Cells, String> {
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(unreadable)?;
        let (mut cells, mut row) = (Cells::new(limit), 0);
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
            if std::mem::replace(&mut row, cell.pos.0) < row && cells.size() / 4 > enough as u64 {
                return cells.finish();
            }
            let origin = match cell.value {
                _ if cell.formula.is_none() => Origin::Typed,
                DataRef::Empty => Origin::Uncomputed,
                DataRef::Float(0.0) if self.is_uncomputed => Origin::Doubtful,
                DataRef::DateTime(time) if self.is_uncomputed && time.as_f64() == 0.0 => {
                    Origin::Doubtful
                }
                _ => Origin::Computed,
            };
            cells.push(cell.pos, &cell.value, origin)?;
        }
        drop(reader);
        cells.merge(self.book.merge_cells_by_sheet_name(sheet).map_err(unreadable)?);
        cells.finish()
    }
}
