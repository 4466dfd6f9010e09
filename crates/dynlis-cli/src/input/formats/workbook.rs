//! Turns a sheet of a workbook into comma-separated text.

use std::fmt::{Display, Write as _};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader as _, Xlsx};

use crate::input::bytes::Bytes;
use crate::input::bytes::source::too_much_unpacked;

const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

pub type Workbook = Xlsx<Cursor<Vec<u8>>>;

fn unreadable(error: impl Display) -> String {
    format!("this is not a readable xlsx workbook: {error}")
}

pub fn open(bytes: Bytes, limit: u64) -> Result<Workbook, String> {
    let mut packed = Vec::new();
    bytes.take(limit + 1).read_to_end(&mut packed).map_err(|error| error.to_string())?;
    if packed.len() as u64 > limit || !unpacks_within(&packed, limit).map_err(unreadable)? {
        return Err(too_much_unpacked(limit));
    }
    Xlsx::new(Cursor::new(packed)).map_err(unreadable)
}

/// Trusts the stated sizes only to refuse: they can lie.
fn unpacks_within(packed: &[u8], limit: u64) -> io::Result<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(packed))?;
    let mut within = archive.decompressed_size().is_none_or(|size| size <= limit.into());
    let mut size = 0;
    for index in 0..archive.len() {
        if within {
            size +=
                io::copy(&mut archive.by_index(index)?.take(limit + 1 - size), &mut io::sink())?;
            within = size <= limit;
        }
    }
    Ok(within)
}

/// One line for each row of the sheet, until there is `enough` text.
pub fn sheet_text(
    workbook: &mut Workbook,
    sheet: &str,
    enough: usize,
    limit: u64,
) -> Result<Vec<u8>, String> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let (mut text, mut ends) = (String::new(), Vec::new());
    let (mut row, mut column, mut width) = (0, 0, 0);
    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        let (to_row, to_column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        } else if (to_row, to_column) < (row, column)
            || to_row >= MAX_ROWS
            || to_column >= MAX_COLUMNS
        {
            return Err(unreadable("a cell is out of place"));
        } else if to_row > row && text.len() > enough {
            break;
        }
        while row < to_row {
            ends.push((text.len(), column));
            (row, column) = (row + 1, 0);
        }
        text.extend((column..to_column).map(|_| ','));
        (column, width) = (to_column, width.max(to_column));
        write_cell(cell.get_value(), &mut text);
        if text.len() as u64 + u64::from(row) * u64::from(width) > limit {
            return Err(too_much_unpacked(limit));
        }
    }
    ends.push((text.len(), column));
    // Rows are padded to one width, as a spreadsheet saves them.
    let (mut padded, mut start) = (Vec::new(), 0);
    for (end, column) in ends {
        padded.extend_from_slice(&text.as_bytes()[start..end]);
        padded.extend((column..width).map(|_| b',').chain([b'\n']));
        start = end;
    }
    Ok(padded)
}

fn write_cell(cell: &DataRef, text: &mut String) {
    let written = match cell {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::DateTime(time) => write_time(time, text),
        DataRef::Error(_) => write!(text, "#N/A"),
        DataRef::SharedString(string) => write_string(string, text),
        DataRef::String(string) | DataRef::DateTimeIso(string) | DataRef::DurationIso(string) => {
            write_string(string, text)
        }
        DataRef::Empty => Ok(()),
    };
    written.expect("a string takes any text");
}

/// Quotes what CSV must, and also 1.234 stored as text, which need not have a decimal point.
fn write_string(string: &str, text: &mut String) -> std::fmt::Result {
    let may_be_number = string.contains('.') && !string.contains(char::is_alphabetic);
    if may_be_number || string.contains([',', '"', '\n', '\r']) {
        write!(text, "\"{}\"", string.replace('"', "\"\""))
    } else {
        text.write_str(string)
    }
}

fn write_time(time: &ExcelDateTime, text: &mut String) -> std::fmt::Result {
    /// The day after 9999-12-31.
    const END: f64 = 2_958_466.0;
    let serial = time.as_f64();
    if !(0.0..END).contains(&serial) {
        return write!(text, "{serial}");
    }
    let mut millis = (serial * 86_400_000.0).round() as u64;
    if !time.is_duration() && serial >= 1.0 {
        let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
        write!(text, "{year:04}-{month:02}-{day:02}")?;
        millis = ((u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second)) * 1000
            + u64::from(milli);
        if millis == 0 {
            return Ok(());
        }
        text.push(' ');
    }
    write!(
        text,
        "{:02}:{:02}:{:02}",
        millis / 3_600_000,
        millis / 60_000 % 60,
        millis / 1000 % 60
    )?;
    if millis.is_multiple_of(1000) { Ok(()) } else { write!(text, ".{:03}", millis % 1000) }
}
