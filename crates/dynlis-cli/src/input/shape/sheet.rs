//! Chooses the sheet of a workbook that holds the wanted columns.

use calamine::{Reader as _, SheetType, SheetVisible};

use super::choose::Sniffer;
use super::grid::Grid;
use crate::failure::quoted;
use crate::input::bytes::Bytes;
use crate::input::formats::cut::Cut;
use crate::input::formats::workbook::{self, Workbook, sheet_text};
use crate::input::options::Delimiter;
use crate::value::{Look, Type};

/// A workbook is held in memory, so it gets this share of the limit on unpacked bytes.
const SHARE_OF_LIMIT: u64 = 4;
const SAMPLE: usize = 1 << 18;

/// The text of the one sheet that fits the call.
pub fn read(bytes: Bytes, sniffer: &Sniffer) -> Result<Vec<u8>, String> {
    let limit = sniffer.args.max_unpacked / SHARE_OF_LIMIT;
    let mut workbook = workbook::open(bytes, limit)?;
    let sheet = choose_sheet(&mut workbook, sniffer, limit)?;
    sheet_text(&mut workbook, &sheet, usize::MAX, limit)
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
        let grid = Grid::new(&sample, 1, Cut::at(Delimiter::Byte(b',')), &sniffer.glance());
        let is_text = sniffer.parser.expects == Type::Text;
        if grid.lines.iter().any(|line| is_text || line.has(Look::Value)) {
            with_data.push(name.clone());
            if sniffer.request.column.is_none() || sniffer.delimited(&sample, 1, None).is_ok() {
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
