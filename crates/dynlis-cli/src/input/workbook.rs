//! Turns the sheet of a workbook that holds the wanted columns into comma-separated text.

use std::fmt::{Display, Write as _};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader as _, SheetType, SheetVisible, Xlsx};

use super::grid::Grid;
use super::record::Delimiter;
use super::sniff::Sniffer;
use super::source::{Bytes, too_much_unpacked};
use crate::failure::quoted;
use crate::value::{Look, Type};

/// A workbook is held in memory, so it gets this share of the limit on unpacked bytes.
const SHARE_OF_LIMIT: u64 = 4;
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
const SAMPLE: usize = 1 << 18;

type Workbook = Xlsx<Cursor<Vec<u8>>>;

fn unreadable(error: impl Display) -> String {
    format!("this is not a readable xlsx workbook: {error}")
}

/// The text of the one sheet that fits the call.
pub fn read(bytes: Bytes, sniffer: &Sniffer) -> Result<Vec<u8>, String> {
    let limit = sniffer.args.max_unpacked / SHARE_OF_LIMIT;
    let mut packed = Vec::new();
    bytes.take(limit + 1).read_to_end(&mut packed).map_err(|error| error.to_string())?;
    if packed.len() as u64 > limit || !unpacks_within(&packed, limit).map_err(unreadable)? {
        return Err(too_much_unpacked(limit));
    }
    let mut workbook = Xlsx::new(Cursor::new(packed)).map_err(unreadable)?;
    let sheet = choose_sheet(&mut workbook, sniffer, limit)?;
    sheet_text(&mut workbook, &sheet, usize::MAX, limit)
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

fn choose_sheet(workbook: &mut Workbook, sniffer: &Sniffer, limit: u64) -> Result<String, String> {
    let list =
        |names: &[String]| names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    if let Some(given) = &sniffer.args.sheet {
        let names = workbook.sheet_names();
        let named = names.iter().find(|name| name.to_lowercase() == given.to_lowercase());
        let numbered = || names.get(given.parse::<usize>().ok()?.checked_sub(1)?);
        let absent =
            || format!("there is no sheet {}; the sheets are {}", quoted(given), list(&names));
        return named.or_else(numbered).cloned().ok_or_else(absent);
    }
    let sheets = workbook.sheets_metadata().iter();
    let shown = sheets.filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let (mut with_data, mut fitting) = (Vec::new(), Vec::new());
    for name in names.iter().filter(|_| names.len() > 1) {
        let sample = sheet_text(workbook, name, SAMPLE, limit)?;
        let grid = Grid::new(&sample, 1, Delimiter::Byte(b','), &sniffer.parser);
        let is_text = sniffer.parser.expects == Type::Text;
        if grid.lines.iter().any(|line| is_text || line.has(Look::Value)) {
            with_data.push(name.clone());
            if sniffer.request.column.is_none() || sniffer.delimited(&sample, 1).is_ok() {
                fitting.push(name.clone());
            }
        }
    }
    if fitting.len() > 1 {
        return Err(format!("which sheet? pass --sheet with one of {}", list(&fitting)));
    }
    fitting
        .into_iter()
        .chain(with_data)
        .chain(names)
        .next()
        .ok_or_else(|| "the workbook has no visible sheet".to_owned())
}

/// One line for each row of the sheet, until there is `enough` text.
fn sheet_text(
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
