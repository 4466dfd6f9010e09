//! The cells of an xls workbook.
//!
//! The crate fills the whole rectangle around a sheet's cells. Where that is mostly empty, it gets
//! a copy in which the rows and columns in use stand side by side.

use std::io::{self, Cursor, Read, Seek, Write};

use calamine::{Data, DataRef, Reader, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::cells::{Cells, Origin, Place, Tab, unreadable};
use crate::input::bytes::held::Held;
use crate::input::bytes::packing::too_much_unpacked;

/// What the crate takes for each cell of a rectangle, at most.
const BYTES_PER_CELL: u64 = 96;

/// Records that start with the row and the column of a cell: Formula, MulRk, RString, LabelSst,
/// Number, Label, BoolErr and RK, in the terms of MS-XLS.
const CELL_RECORDS: [u16; 8] = [0x06, MUL_RK, 0xd6, 0xfd, 0x203, 0x204, 0x205, 0x27e];

/// A run of numbers, which ends with its last column.
const MUL_RK: u16 = 0xbd;

/// The rows and the columns in use, in order.
type Used = [Vec<u16>; 2];

pub fn read(held: &Held, limit: u64) -> Result<(Vec<Tab>, Vec<Cells>), String> {
    if held.len > limit {
        return Err(too_much_unpacked(limit));
    }
    let mut file = Vec::new();
    held.at(0).read_to_end(&mut file).map_err(unreadable)?;
    if CompoundFile::open(Cursor::new(&file)).is_ok_and(|file| file.is_stream("EncryptedPackage")) {
        return Err("the workbook is encrypted; save it without a password".to_owned());
    }
    let open = |file: &[u8], max_cells: u64| {
        let mut options = XlsOptions::default();
        options.max_cells = max_cells.min(limit / BYTES_PER_CELL) as usize;
        Xls::new_with_options(Cursor::new(file.to_vec()), options)
    };
    let (mut book, mut used) = (open(&file, held.len), None);
    if let Err(XlsError::CellLimitExceeded { .. }) = book {
        used = Some(close_up(&mut file).map_err(unreadable)?);
        book = open(&file, u64::MAX);
    }
    let mut book = book.map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => too_much_unpacked(limit),
        error => unreadable(error),
    })?;
    let true_place = |(row, column): Place| match &used {
        Some([rows, columns]) => (rows[row as usize].into(), columns[column as usize].into()),
        None => (row, column),
    };
    let tabs: Vec<Tab> = book.sheets_metadata().iter().map(Tab::from).collect();
    let (mut sheets, mut room) = (Vec::new(), limit);
    for Tab { name, .. } in &tabs {
        let values = book.worksheet_range(name).map_err(unreadable)?;
        let formulas = book.worksheet_formula(name).map_err(unreadable)?;
        let (mut cells, start) = (Cells::new(room), values.start().unwrap_or_default());
        for (row, column, value) in values.used_cells() {
            let place = (start.0 + row as u32, start.1 + column as u32);
            let origin = match value {
                _ if formulas.get_value(place).is_none_or(String::is_empty) => Origin::Typed,
                Data::String(text) if text.is_empty() => Origin::Doubtful,
                _ => Origin::Computed,
            };
            cells.push(true_place(place), &borrowed(value), origin)?;
        }
        cells.merge(book.merge_cells_by_sheet_name(name).map_err(unreadable)?);
        let cells = cells.finish()?;
        room = room.saturating_sub(cells.size());
        sheets.push(cells);
    }
    Ok((tabs, sheets))
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(time) => DataRef::DateTime(*time),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
        Data::Empty => DataRef::Empty,
    }
}

/// Renumbers the rows and columns in use from 0, and returns their own numbers.
fn close_up(file: &mut [u8]) -> io::Result<Used> {
    let mut file = CompoundFile::open(Cursor::new(file))?;
    let mut stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"))?;
    let mut records = Vec::new();
    stream.read_to_end(&mut records)?;
    let word = |records: &[u8], at: usize| u16::from_le_bytes([records[at], records[at + 1]]);
    // Where each number of a row or of a column stands.
    let (mut used, mut offsets, mut at) = (Used::default(), [Vec::new(), Vec::new()], 0);
    while at + 8 <= records.len() {
        let (kind, end) = (word(&records, at), at + 4 + usize::from(word(&records, at + 2)));
        if CELL_RECORDS.contains(&kind) && (at + 10..=records.len()).contains(&end) {
            let last = if kind == MUL_RK { end - 2 } else { at + 6 };
            used[0].push(word(&records, at + 4));
            used[1].extend((word(&records, at + 6)..=word(&records, last)).take(end - at));
            offsets[0].push(at + 4);
            offsets[1].extend([at + 6].into_iter().chain((kind == MUL_RK).then_some(last)));
        }
        at = end;
    }
    for (used, offsets) in used.iter_mut().zip(offsets) {
        used.sort_unstable();
        used.dedup();
        for at in offsets {
            let rank = used.partition_point(|&number| number < word(&records, at)) as u16;
            records[at..at + 2].copy_from_slice(&rank.to_le_bytes());
        }
    }
    stream.rewind()?;
    stream.write_all(&records).and_then(|()| stream.flush()).map(|()| used)
}
