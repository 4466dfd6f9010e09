//! Finds the columns that a call asks for.

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, KOI8_R, MACINTOSH, SHIFT_JIS, WINDOWS_874,
    WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255,
    WINDOWS_1256, WINDOWS_1257,
};
use unicode_normalization::UnicodeNormalization;

use crate::failure::quoted;
use crate::input::formats::pattern::Glance;
use crate::input::options::{Format, InputArgs};
use crate::value::{Parser, Type};

/// A header is too short to tell its code page by, so a name is tried in each of these.
const CODE_PAGES: [&Encoding; 17] = [
    WINDOWS_1252,
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_874,
    MACINTOSH,
    KOI8_R,
    IBM866,
    GBK,
    BIG5,
    SHIFT_JIS,
    EUC_JP,
    EUC_KR,
];

/// The columns to read: that of the values, which need not be named, and any others.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub column: Option<&'a str>,
    pub others: &'a [&'a str],
    /// How many of the last `others` are further columns of the value.
    pub further: usize,
}

/// What a layout depends on besides the text.
#[derive(Clone, Copy)]
pub struct Sniffer<'a> {
    pub args: &'a InputArgs,
    pub request: Request<'a>,
    pub parser: Parser,
    pub is_sheet: bool,
}

impl Sniffer<'_> {
    pub fn glance(&self) -> Glance {
        Glance { parser: self.parser, pattern: self.args.pattern }
    }

    pub fn may_be_list(&self) -> bool {
        self.request.given().next().is_none() && self.args.format != Some(Format::Table)
    }
}

impl<'a> Request<'a> {
    pub fn given(self) -> impl Iterator<Item = &'a str> {
        self.column.into_iter().chain(self.others.iter().copied())
    }

    /// The first column that is given by name and not by number.
    pub fn name(self) -> Option<&'a str> {
        self.given().find(|given| given.parse::<usize>().is_err())
    }
}

/// A name without its letter case, its width, and the spaces or underscores between its words.
fn fold(name: &str) -> String {
    let kept = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '\u{feff}');
    let name = name.trim_start_matches('#');
    if name.is_ascii() {
        return name.chars().filter(kept).map(|c| c.to_ascii_lowercase()).collect();
    }
    name.nfkc().filter(kept).flat_map(char::to_lowercase).collect()
}

/// Whether a header's cell spells `name`.
pub fn is_named(cell: &[u8], name: &str) -> bool {
    let name = fold(name);
    match str::from_utf8(cell) {
        Ok(cell) if cell.is_ascii() => fold(cell) == name,
        text => {
            text.is_ok_and(|cell| fold(cell) == name)
                || CODE_PAGES
                    .iter()
                    .any(|page| fold(&page.decode_without_bom_handling(cell).0) == name)
        }
    }
}

/// The columns of a sample.
pub struct Columns {
    /// The header's cells, if there is one.
    pub names: Vec<Vec<u8>>,
    /// For each column, whether it holds any number or time.
    pub has_values: Vec<bool>,
    /// The same for one that could not be a label, as 4K or Nov-23 could.
    pub has_plain: Vec<bool>,
    /// For each column, whether it holds anything.
    pub is_used: Vec<bool>,
    pub parser: Parser,
}

impl Columns {
    /// The positions of the requested columns, that of the values first.
    pub fn choose(
        &self,
        request: Request,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<usize>, String> {
        let mut wanted =
            request.given().map(|given| self.find(given)).collect::<Result<Vec<_>, _>>()?;
        if request.column.is_none() {
            wanted.insert(0, self.only_candidate(&wanted, warnings)?);
        }
        Ok(wanted)
    }

    pub fn name(&self, column: usize) -> Option<String> {
        Some(self.parser.tidy(self.names.get(column)?).into_owned()).filter(|name| !name.is_empty())
    }

    fn find(&self, given: &str) -> Result<usize, String> {
        let width = self.is_used.len();
        let number = given.parse::<usize>().ok();
        if let Some(number) = number.filter(|number| (1..=width).contains(number)) {
            return Ok(number - 1);
        }
        let matching = |matches: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
            (0..self.names.len()).filter(|&at| matches(&self.names[at])).collect()
        };
        let mut found = matching(&|name| name == given.as_bytes());
        if found.is_empty() {
            found = matching(&|name| is_named(name, given));
        }
        let (given, all) = (quoted(given), self.list(0..width));
        match (&found[..], number) {
            (&[only], _) => Ok(only),
            ([], Some(number)) => {
                Err(format!("there is no column {number}; the columns are {all}"))
            }
            ([], None) if self.names.is_empty() => Err(format!(
                "there is no header with a column named {given}; --column also takes a number from 1"
            )),
            ([], None) => Err(format!("there is no column named {given}; the columns are {all}")),
            _ => Err(format!(
                "{given} is ambiguous between the columns {}; give --column a number",
                self.list(found)
            )),
        }
    }

    fn only_candidate(&self, taken: &[usize], warnings: &mut Vec<String>) -> Result<usize, String> {
        let free = |flags: &[bool]| -> Vec<usize> {
            (0..flags.len()).filter(|at| flags[*at] && !taken.contains(at)).collect()
        };
        let (used, mut candidates) = (free(&self.is_used), free(&self.has_values));
        let (plain, mut what) = (free(&self.has_plain), "numbers or times");
        if plain.len() == 1 && candidates.len() > 1 {
            (candidates, what) = (plain, "plain numbers or times");
        }
        if candidates.is_empty() || self.parser.expects == Type::Text {
            candidates = used.clone();
        }
        match candidates[..] {
            [] if taken.is_empty() => Ok(0),
            [] => Err("no column is left for the values; name one with --column".to_owned()),
            [only] => {
                if used.len() > 1 {
                    warnings.push(format!(
                        "reading column {}, the only one with {what}",
                        self.list([only])
                    ));
                }
                Ok(only)
            }
            _ => Err(format!("which column? pass --column with one of {}", self.list(candidates))),
        }
    }

    pub fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        const SHOWN: usize = 24;
        let mut columns = columns.into_iter();
        let label = |at: usize| match self.name(at) {
            Some(name) => format!("{} ({})", at + 1, quoted(&name)),
            None => (at + 1).to_string(),
        };
        let shown = columns.by_ref().take(SHOWN).map(label).collect::<Vec<_>>().join(", ");
        match columns.count() {
            0 => shown,
            more => format!("{shown} and {more} more"),
        }
    }
}
