//! Chooses the sheet of a workbook that holds the wanted columns.

use super::choose::Sniffer;
use super::grid::Grid;
use crate::failure::quoted;
use crate::input::bytes::held::SHARE_OF_LIMIT;
use crate::input::bytes::source::Container;
use crate::input::formats::cut::Cut;
use crate::input::formats::workbook::Workbook;
use crate::input::options::Delimiter;
use crate::value::{Look, Type};

const SAMPLE: usize = 1 << 18;

/// The name and the text of the one sheet that fits the call.
pub fn read(container: &Container, sniffer: &mut Sniffer) -> Result<(String, Vec<u8>), String> {
    sniffer.is_sheet = true;
    let mut workbook = Workbook::open(container, sniffer.args.max_unpacked / SHARE_OF_LIMIT)?;
    let sheet = choose_sheet(&mut workbook, sniffer)?;
    workbook.text(&sheet, usize::MAX).map(|text| (sheet, text))
}

fn choose_sheet(workbook: &mut Workbook, sniffer: &Sniffer) -> Result<String, String> {
    let list =
        |names: &[String]| names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    if let Some(given) = &sniffer.args.sheet {
        let names: Vec<String> = workbook.tabs.iter().map(|tab| tab.name.clone()).collect();
        let named = names.iter().find(|name| name.to_lowercase() == given.to_lowercase());
        let numbered = || names.get(given.parse::<usize>().ok()?.checked_sub(1)?);
        let absent =
            || format!("there is no sheet {}; the sheets are {}", quoted(given), list(&names));
        return named.or_else(numbered).cloned().ok_or_else(absent);
    }
    let shown = workbook.tabs.iter().filter(|tab| tab.is_shown);
    let names: Vec<String> = shown.map(|tab| tab.name.clone()).collect();
    let (mut with_data, mut fitting) = (Vec::new(), Vec::new());
    for name in names.iter().filter(|_| names.len() > 1) {
        let sample = workbook.text(name, SAMPLE)?;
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
