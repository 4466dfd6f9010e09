//! The filled cells of a sheet, whatever its format, and their lines of CSV.

use std::fmt::Display;
use std::ops::Range;

use calamine::{DataRef, Dimensions, Sheet, SheetType, SheetVisible};

use super::text::write_cell;
use crate::input::bytes::packing::too_much_unpacked;
use crate::input::formats::row::NO_RESULT;
use crate::memory::{OUT_OF_MEMORY, try_push};

const MAX_ROWS: u32 = 1 << 24;
const MAX_COLUMNS: u32 = 1 << 14;

/// A cell beyond this many empty columns is no part of the table, and does not widen its rows.
const MAX_GAP: usize = 16;

/// A row and a column, from 0.
pub type Place = (u32, u32);

pub struct Tab {
    pub name: String,
    /// Whether it is a visible sheet of cells.
    pub is_shown: bool,
}

impl From<&Sheet> for Tab {
    fn from(sheet: &Sheet) -> Self {
        let is_shown = sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        Self { name: sheet.name.clone(), is_shown }
    }
}

pub fn unreadable(error: impl Display) -> String {
    format!("this is not a readable workbook: {error}")
}

/// Where a cell's value comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Typed,
    Computed,
    /// A formula with the value that programs store if they compute none. It counts as computed if
    /// any other formula of the sheet is.
    Doubtful,
    /// A formula with no value at all.
    Uncomputed,
}

pub struct Cells {
    /// The fields, after one for a formula that has no result.
    text: String,
    cells: Vec<(Place, Range<u32>)>,
    doubtful: Vec<u32>,
    has_results: bool,
    merged: Vec<Dimensions>,
    limit: u64,
}

impl Cells {
    pub fn new(limit: u64) -> Self {
        Self {
            text: char::from(NO_RESULT).into(),
            cells: Vec::new(),
            doubtful: Vec::new(),
            has_results: false,
            merged: Vec::new(),
            limit: limit.min(u32::MAX.into()),
        }
    }

    /// The bytes that it holds.
    pub fn size(&self) -> u64 {
        (self.text.len() + size_of_val(&self.cells[..])) as u64
    }

    pub fn push(&mut self, place: Place, value: &DataRef, origin: Origin) -> Result<(), String> {
        let start = self.text.len() as u32;
        let len = match value {
            DataRef::String(text) => text.len(),
            DataRef::SharedString(text) => text.len(),
            _ => 0,
        };
        self.text.try_reserve(3 * len + 400).map_err(|_| OUT_OF_MEMORY)?;
        write_cell(value, &mut self.text);
        let field = start..self.text.len() as u32;
        self.has_results |= origin == Origin::Computed;
        match origin {
            Origin::Uncomputed => self.put(place, 0..1),
            Origin::Doubtful => {
                try_push(&mut self.doubtful, self.cells.len() as u32).ok_or(OUT_OF_MEMORY)?;
                self.put(place, field)
            }
            _ if field.is_empty() => Ok(()),
            _ => self.put(place, field),
        }
    }

    fn put(&mut self, place: Place, field: Range<u32>) -> Result<(), String> {
        if place.0 >= MAX_ROWS || place.1 >= MAX_COLUMNS {
            return Err(unreadable("a cell is out of place"));
        } else if self.size() > self.limit {
            return Err(too_much_unpacked(self.limit));
        }
        Ok(try_push(&mut self.cells, (place, field)).ok_or(OUT_OF_MEMORY)?)
    }

    pub fn merge(&mut self, areas: impl IntoIterator<Item = Dimensions>) {
        self.merged.extend(areas.into_iter().filter(|area| area.start.0 < area.end.0));
    }

    /// Settles the doubtful formulas, and gives a merged cell's value to each of its rows.
    pub fn finish(mut self) -> Result<Self, String> {
        for &at in self.doubtful.iter().filter(|_| !self.has_results) {
            self.cells[at as usize].1 = 0..1;
        }
        self.cells.retain(|cell| !cell.1.is_empty());
        self.sort();
        let count = self.cells.len();
        for area in std::mem::take(&mut self.merged) {
            if let Ok(at) = self.cells[..count].binary_search_by_key(&area.start, |cell| cell.0) {
                for row in area.start.0 + 1..=area.end.0 {
                    self.put((row, area.start.1), self.cells[at].1.clone())?;
                }
            }
        }
        self.sort();
        Ok(self)
    }

    /// Of two cells in one place, the later stays.
    fn sort(&mut self) {
        if !self.cells.is_sorted_by(|a, b| a.0 < b.0) {
            self.cells.reverse();
            self.cells.sort_by_key(|cell| cell.0);
            self.cells.dedup_by_key(|cell| cell.0);
        }
    }

    /// The last column of the table.
    fn last_column(&self) -> u32 {
        let mut counts = vec![0usize; MAX_COLUMNS as usize];
        self.cells.iter().for_each(|cell| counts[cell.0.1 as usize] += 1);
        let used: Vec<usize> = (0..counts.len()).filter(|&column| counts[column] > 0).collect();
        let blocks = used.chunk_by(|a, b| b - a <= MAX_GAP + 1).rev();
        let fullest = blocks.max_by_key(|block| block.iter().map(|&at| counts[at]).sum::<usize>());
        fullest.map_or(0, |block| block[block.len() - 1] as u32)
    }

    /// One line for each row, until there is `enough` text. Rows with cells are padded to one width,
    /// as a spreadsheet saves them.
    pub fn lines(&self, enough: usize) -> Result<Vec<u8>, String> {
        let (mut lines, mut next_row, last_column) = (Vec::new(), 0, self.last_column());
        let mut append = |mark: u8, count: u32, field: &[u8]| {
            let more = count as usize + field.len();
            if (lines.len() + more) as u64 > self.limit {
                return Err(too_much_unpacked(self.limit));
            }
            lines.try_reserve(more).map_err(|_| OUT_OF_MEMORY)?;
            lines.resize(lines.len() + count as usize, mark);
            lines.extend_from_slice(field);
            Ok(lines.len())
        };
        for row in self.cells.chunk_by(|a, b| a.0.0 == b.0.0) {
            let (number, mut column) = (row[0].0.0, 0);
            append(b'\n', number - next_row, b"")?;
            for ((_, to), field) in row {
                let field = &self.text.as_bytes()[field.start as usize..field.end as usize];
                append(b',', to - std::mem::replace(&mut column, *to), field)?;
            }
            next_row = number + 1;
            if append(b',', last_column.saturating_sub(column), b"\n")? > enough {
                break;
            }
        }
        Ok(lines)
    }
}
