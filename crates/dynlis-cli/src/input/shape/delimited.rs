//! Works out from a sample whether delimited text is a list or a table, and how it is laid out.

use super::choose::{Columns, Request};
use super::grid::{Grid, Line, Start};
use crate::failure::quoted;
use crate::input::bytes::buffer::is_line_end;
use crate::input::formats::list::List;
use crate::input::formats::row::Layout;
use crate::input::formats::table::Table;
use crate::input::options::{Delimiter, Format, InputArgs};
use crate::value::{Doubt, Fault, Look, Mark, Parser, Type};

const COMMA: Delimiter = Delimiter::Byte(b',');

/// What a layout depends on besides the text.
#[derive(Clone, Copy)]
pub struct Sniffer<'a> {
    pub args: &'a InputArgs,
    pub request: Request<'a>,
    pub parser: Parser,
    pub is_sheet: bool,
}

impl Sniffer<'_> {
    /// Lays out a sample whose first line has the number `first_line`.
    pub fn delimited(&self, mut sample: &[u8], mut first_line: u64) -> Result<Layout, String> {
        let mut stated = if self.is_sheet { Some(COMMA) } else { self.args.delimiter };
        // Excel's way to name the delimiter.
        if let Some(&[byte, end, ..]) = sample.strip_prefix(b"sep=")
            && is_line_end(end)
        {
            stated = stated.or(Some(Delimiter::Byte(byte)));
            sample =
                sample[6..].strip_prefix(b"\n").filter(|_| end == b'\r').unwrap_or(&sample[6..]);
            first_line += 1;
        }
        if self.args.format == Some(Format::List) && !self.is_sheet {
            return self.declared_list(stated);
        }
        if stated.is_none()
            && let Some(list) = self.numbers_with_commas(sample)?
        {
            return Ok(Layout { skip: first_line - 1, ..Layout::new(list) });
        }
        let split = |delimiter| Grid::new(sample, first_line, delimiter, &self.parser);
        let grid = match stated {
            Some(delimiter) => split(delimiter),
            None => self.best_grid(sample, split)?,
        };
        let mut warnings = Vec::new();
        let mut start = self.start(&grid, &mut warnings);
        if start.header.is_some() && grid.is_units_row(start.data, &self.parser) {
            warnings
                .push(format!("skipped line {} as a row of units", grid.lines[start.data].number));
            start.data += 1;
        }
        let rows = &grid.lines[start.data..];
        let above = start.data.checked_sub(1).map_or(first_line, |last| grid.lines[last].next);
        let mut layout = match rows {
            [line] if start.header.is_none() && line.cells.len() > 1 && self.may_be_list() => {
                Layout::new(self.found_list(line, grid.delimiter))
            }
            _ => self.table(&grid, start.header, rows, &mut warnings)?,
        };
        layout.skip = above - 1;
        layout.may_be_local = self.is_sheet || grid.delimiter == Delimiter::Byte(b';');
        layout.evidence =
            rows.iter().flat_map(|line| line.cells.iter().cloned()).take(10_000).collect();
        layout.warnings = warnings;
        Ok(layout)
    }

    fn may_be_list(&self) -> bool {
        self.request.given().next().is_none() && self.args.format != Some(Format::Table)
    }

    fn declared_list(&self, stated: Option<Delimiter>) -> Result<Layout, String> {
        if let Some(given) = self.request.given().find(|&given| given != "1").or(self
            .request
            .others
            .first()
            .copied())
        {
            return Err(format!("a list has no column {}", quoted(given)));
        }
        let list = match stated {
            Some(Delimiter::Byte(byte)) => List::new(vec![byte], false, false),
            Some(other) => List::new(Vec::new(), other == Delimiter::Spaces, false),
            None if self.parser.mark == Some(Mark::Comma) => List::new(b";".to_vec(), true, false),
            None => List::new(b",;".to_vec(), true, false),
        };
        Ok(Layout { is_settled: true, ..Layout::new(list) })
    }

    /// Recognises one line like `1,000, 2,000` or `1,5 2,5`, whose inner commas may not separate.
    fn numbers_with_commas(&self, sample: &[u8]) -> Result<Option<List>, String> {
        let line = sample.trim_ascii();
        let words = || {
            let words = line.split(|&byte| byte == b' ').filter(|word| !word.is_empty());
            words.map(|word| word.strip_suffix(b",").unwrap_or(word))
        };
        let fits = self.may_be_list()
            && self.parser.expects != Type::Text
            && line.contains(&b' ')
            && !line.iter().copied().any(is_line_end)
            && words().any(|word| word.contains(&b','))
            && self.parser.look(line) == Look::Text
            && words().all(|word| matches!(self.parser.look(word), Look::Value | Look::Missing));
        if fits && self.parser.mark.is_none() {
            return Err(format!(
                "{} is ambiguous: do its commas separate values? pass --decimal comma (1,5), --decimal point (1,500) or --format list",
                quoted(&self.parser.decode(line))
            ));
        }
        Ok(fits.then(|| List::new(Vec::new(), true, true)))
    }

    fn found_list(&self, line: &Line, delimiter: Delimiter) -> List {
        let Delimiter::Byte(byte) = delimiter else { return List::new(Vec::new(), true, true) };
        // In "3, 1 4" both separate; in "1,5 2,5" the commas may be decimal.
        let may_be_decimal =
            line.raw.windows(2).any(|pair| pair[0] == b',' && pair[1].is_ascii_digit());
        let mixed = line.has(Look::Text) && !may_be_decimal && self.parser.expects != Type::Text;
        List::new(vec![byte], mixed, true)
    }

    fn best_grid(&self, sample: &[u8], split: impl Fn(Delimiter) -> Grid) -> Result<Grid, String> {
        let whole = split(Delimiter::None);
        // Beside decimal commas, a comma can only delimit quoted cells.
        let comma_is_taken = self.parser.mark == Some(Mark::Comma) && !sample.contains(&b'"');
        let bytes = b"\t;|,"
            .iter()
            .filter(|&&byte| sample.contains(&byte) && !(byte == b',' && comma_is_taken));
        let mut grids: Vec<Grid> = bytes.map(|&byte| split(Delimiter::Byte(byte))).collect();
        let rows = whole.lines.len();
        if grids.iter().all(|grid| 2 * grid.score() <= rows) && sample.contains(&b' ') {
            grids.push(split(Delimiter::Spaces));
        }
        grids.retain(|grid| grid.lines.iter().any(|line| line.cells.len() > 1));
        let names = |grid: &Grid| {
            let start = self.request.name().and_then(|name| grid.start_named(name));
            start.is_some_and(|start| start.header.is_some_and(|header| header.cells.len() > 1))
        };
        // Spaces inside cells, as in `a,USD 3`, do not outweigh a header that another mark cuts.
        if grids.iter().any(names) {
            grids.retain(|grid| grid.delimiter != Delimiter::Spaces || names(grid));
        }
        // The first of equals wins, hence the reversal.
        let Some(grid) = grids.into_iter().rev().max_by_key(|grid| (grid.score(), names(grid)))
        else {
            return Ok(whole);
        };
        let is_whole_name =
            self.request.name().is_some_and(|name| whole.start_named(name).is_some());
        let is_table = if grid.delimiter == Delimiter::Spaces && is_whole_name {
            false
        } else {
            names(&grid) && !is_whole_name || self.is_table(&grid, &whole)?
        };
        Ok(if is_table { grid } else { whole })
    }

    /// Whether the lines are rows of cells, and not single values that contain the delimiter.
    fn is_table(&self, grid: &Grid, whole: &Grid) -> Result<bool, String> {
        let is_value = |line: &Line| {
            let unsplit = whole.lines.iter().find(|other| other.number == line.number);
            unsplit.is_some_and(|line| line.has(Look::Value))
        };
        let with_values = || grid.lines.iter().filter(|line| line.has(Look::Value));
        let only_split =
            with_values().filter(|line| line.cells.len() > 1 && !is_value(line)).count();
        let only_whole = with_values().filter(|line| line.cells.len() == 1).count();
        let asks_for_columns =
            self.request.given().any(|given| given != "1" && given.parse::<usize>().is_ok())
                || self.args.format == Some(Format::Table);
        let is_spaced = grid.delimiter == Delimiter::Spaces;
        if self.parser.expects == Type::Text {
            let even = grid.lines.iter().filter(|line| line.cells.len() == grid.width).count();
            let is_even = grid.width > 1 && 2 * even > grid.lines.len();
            return Ok(asks_for_columns || is_even && (!is_spaced || grid.lines.len() == 1));
        }
        if only_split + only_whole > 0 {
            return Ok(only_split > only_whole || asks_for_columns && only_split > 0);
        }
        let Some(first) = with_values().next() else { return Ok(!is_spaced || asks_for_columns) };
        // Every line of data reads both ways, as 1,5 does.
        if asks_for_columns || grid.delimiter != COMMA || grid.has_full_header() {
            return Ok(asks_for_columns || !is_spaced);
        }
        if whole.start().header.is_some() {
            return Ok(false);
        }
        if with_values().count() == 1 && self.request.column.is_none() {
            return Ok({ self.parser }.parse(first.raw.trim_ascii())
                != Err(Fault::Doubt(Doubt::Comma))
                && self.parser.mark != Some(Mark::Comma));
        }
        match (self.request.column, self.parser.mark) {
            (Some(_), _) => Ok(true),
            (_, Some(_)) => Ok(false),
            _ => Err(format!(
                "{} is ambiguous: one number or separate columns? pass --decimal comma (1,5), --decimal point (1,500) or --column",
                quoted(&self.parser.decode(&first.raw))
            )),
        }
    }

    fn start<'g>(&self, grid: &'g Grid, warnings: &mut Vec<String>) -> Start<'g> {
        let first_line = || Start { header: grid.lines.first(), data: grid.lines.len().min(1) };
        if self.args.no_header {
            return Start { header: None, data: 0 };
        }
        // A number beyond the last column may be a name, such as a year.
        let beyond = |given: &&str| given.parse::<usize>().is_ok_and(|number| number > grid.width);
        let name = self.request.name().or(self.request.given().find(beyond));
        if let Some(start) = name.and_then(|name| grid.start_named(name))
            && (self.request.name().is_some() || start.data == 1)
        {
            return start;
        }
        if self.args.header {
            return first_line();
        }
        let has_values = grid.lines.iter().any(|line| line.has(Look::Value));
        if self.parser.expects == Type::Text && (grid.width == 1 || !has_values) {
            if grid.width == 1 && name.is_none() || grid.lines.len() == 1 && self.may_be_list() {
                return Start { header: None, data: 0 };
            }
            if name.is_none() {
                warnings.push("took the first line as the header; --no-header keeps it".to_owned());
            }
            return first_line();
        }
        if let [line] = &grid.lines[..]
            && line.is_words()
            && line.cells.len() == 1
            && !self.is_sheet
        {
            // One word alone is an export with no rows. Several are more likely a list of text.
            if line.raw.trim_ascii().iter().any(|&byte| byte <= b' ') {
                return Start { header: None, data: 0 };
            }
            warnings.push(
                "took the only line as a header; to compare text, pass --type text".to_owned(),
            );
        }
        let start = grid.start();
        if let (Some(header), 1, 2..) = (start.header, grid.width, start.data)
            && grid.lines[start.data - 2].next == header.number
        {
            let text = quoted(&self.parser.decode(&header.raw));
            warnings.push(format!(
                "took {text} on line {} as the header, and skipped the text above it",
                header.number
            ));
        } else if let (Some(header), 1) = (start.header, grid.width)
            && header.raw.iter().any(u8::is_ascii_digit)
        {
            // It may be a damaged value, such as <5.
            let text = quoted(&self.parser.decode(&header.raw));
            warnings.push(format!("took {text} on line {} as the header", header.number));
        } else if start.header.is_none()
            && grid.lines.len() > start.data + 1
            && grid.lines[start.data].is_numbering()
        {
            let line = grid.lines[start.data].number;
            warnings
                .push(format!("took line {line} as data; if it names the columns, pass --header"));
        }
        start
    }

    fn table(
        &self,
        grid: &Grid,
        header: Option<&Line>,
        rows: &[Line],
        warnings: &mut Vec<String>,
    ) -> Result<Layout, String> {
        let width = header.into_iter().chain(rows).map(|line| line.cells.len()).max();
        let width = width.unwrap_or(1);
        let any = |test: fn(Look) -> bool| -> Vec<bool> {
            (0..width)
                .map(|at| rows.iter().any(|line| line.looks.get(at).copied().is_some_and(test)))
                .collect()
        };
        let columns = Columns {
            names: header.map_or_else(Vec::new, |header| header.cells.clone()),
            has_values: any(|look| look == Look::Value),
            is_used: any(|look| look != Look::Empty),
            parser: self.parser,
        };
        let wanted = match grid.lines[..] {
            [] if header.is_none() => vec![0; 1 + self.request.others.len()],
            _ => columns.choose(self.request, warnings).map_err(|cause| match header {
                None if self.may_be_list() => {
                    format!("{cause}, or --format list to read every value in turn")
                }
                _ => cause,
            })?,
        };
        let name = columns.name(wanted[0]);
        let mut layout = Layout::new(Table {
            delimiter: grid.delimiter,
            wanted,
            width: header
                .map(|header| header.cells.len())
                .or((grid.delimiter == COMMA && rows.len() > 2).then_some(grid.width)),
            header: header.map(|header| header.raw.clone()),
            after_blank: 0,
            in_footer: false,
            total_label: Vec::new(),
            is_sheet: self.is_sheet,
            parser: self.parser,
            fields: Vec::new(),
        });
        layout.is_settled =
            rows.iter().any(|line| !line.is_words() || self.parser.expects == Type::Text);
        layout.frame.header = header.map(|header| header.raw.clone());
        layout.name = name;
        layout.is_one_a_line = grid.delimiter == Delimiter::None;
        Ok(layout)
    }
}
