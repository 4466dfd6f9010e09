//! Turns a sheet of a workbook into comma-separated text.

mod cells;
mod ods;
mod text;
mod xls;
mod xlsx;

use std::io::{self, Read};

use super::guard::guarded;
use crate::input::bytes::archive::archive;
use crate::input::bytes::held::Held;
use crate::input::bytes::packing::too_much_unpacked;
use crate::input::bytes::source::Container;
use cells::{Cells, Tab, unreadable};

pub struct Workbook {
    pub tabs: Vec<Tab>,
    sheets: Sheets,
    limit: u64,
}

enum Sheets {
    /// Each is a file of its own, and is read when it is needed.
    Apart(Box<xlsx::Book>),
    Read(Vec<Cells>),
}

impl Workbook {
    /// Opens a workbook that may unpack to `limit` bytes.
    pub fn open(container: &Container, limit: u64) -> Result<Self, String> {
        if let Container::Xlsx(held) | Container::Ods(held) = container
            && !unpacks_within(held, limit).map_err(unreadable)?
        {
            return Err(too_much_unpacked(limit));
        }
        let read = |(tabs, sheets)| (tabs, Sheets::Read(sheets));
        let (tabs, sheets) = guarded("workbook", || match container {
            Container::Xlsx(held) => {
                xlsx::Book::open(held).map(|book| (book.tabs(), Sheets::Apart(book.into())))
            }
            Container::Xls(held) => xls::read(held, limit).map(read),
            Container::Ods(held) => ods::read(held, limit).map(read),
            Container::Parquet(_) => Err(unreadable("it is Parquet")),
        })?;
        Ok(Self { tabs, sheets, limit })
    }

    /// One line for each row of a sheet, until there is `enough` text.
    pub fn text(&mut self, sheet: &str, enough: usize) -> Result<Vec<u8>, String> {
        match &mut self.sheets {
            Sheets::Apart(book) => {
                guarded("workbook", || book.cells(sheet, enough, self.limit))?.lines(enough)
            }
            Sheets::Read(sheets) => {
                let at = self.tabs.iter().position(|tab| tab.name == sheet);
                sheets[at.expect("the name of a tab")].lines(enough)
            }
        }
    }
}

/// Trusts the stated sizes only to refuse: they can lie.
fn unpacks_within(held: &Held, limit: u64) -> io::Result<bool> {
    let mut archive = archive(held)?;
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
