//! Works out from a sample whether delimited text is a list or a table, and how it is laid out.

use super::cautions::cautions;
use super::choose::{Columns, Sniffer};
use super::grid::{Grid, Line, Start};
use super::header::has_row_names;
use super::log::Stamped;
use crate::failure::quoted;
use crate::input::bytes::buffer::is_line_end;
use crate::input::formats::cut::{Cut, inside_edges};
use crate::input::formats::list::List;
use crate::input::formats::row::Layout;
use crate::input::formats::table::{Plan, Table};
use crate::input::options::{Delimiter, Format};
use crate::value::{Doubt, Fault, Look, Mark, Stamp, Type, may_be_label};

const COMMA: Delimiter = Delimiter::Byte(b',');

impl Sniffer<'_> {
    /// Lays out a sample whose first line has the number `first_line`. If it has `stamped` lines
    /// and is no table, it is a log.
    pub fn delimited(
        &self,
        mut sample: &[u8],
        mut first_line: u64,
        stamped: Option<&Stamped>,
    ) -> Result<Layout, String> {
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
        if stated.is_none() && stamped.is_none() {
            if let Some(list) = self.enclosed_list(sample) {
                return Ok(self.list(list));
            } else if let Some(list) = self.numbers_with_commas(sample)? {
                return Ok(Layout { skip: first_line - 1, ..self.list(list) });
            }
        }
        let glance = self.glance();
        let grid_of = |cut| Grid::new(sample, first_line, cut, &glance);
        let split = |delimiter| {
            self.with_edges(grid_of(Cut { is_sheet: self.is_sheet, ..Cut::at(delimiter) }), grid_of)
        };
        let mut grid = match stated {
            Some(delimiter) => split(delimiter),
            None => self.best_grid(sample, split)?,
        };
        let mut warnings = Vec::new();
        if grid.width > 1 && !self.is_sheet {
            let joined = grid_of(Cut { joins: true, ..grid.cut });
            if self.cuts_values(&grid, &joined, stamped.is_some(), &mut warnings) {
                grid = joined;
            }
        }
        let mut start = self.start(&grid, &mut warnings);
        if let Some(stamped) = stamped.filter(|stamped| !stamped.are_rows_of(&grid, &start, self)) {
            return stamped.layout(self);
        }
        let has_units = start.header.is_some() && grid.is_units_row(start.data, &self.parser);
        start.data += usize::from(has_units);
        let rows = &grid.lines[start.data..];
        let above = start.data.checked_sub(1).map(|last| &grid.lines[last]).or(start.header);
        let first_row = above.map_or(first_line, |line| line.next);
        let mut layout = match rows {
            [line] if start.header.is_none() && line.cells.len() > 1 && self.may_be_list() => {
                Layout {
                    skip: first_row - 1,
                    ..self.list(self.found_list(line, grid.cut.delimiter))
                }
            }
            _ => {
                let units_line = above.filter(|_| has_units).map(|line| line.number);
                let layout = self.table(&grid, &start, first_row, units_line, &mut warnings)?;
                Layout { skip: first_line - 1, ..layout }
            }
        };
        layout.may_be_local = self.is_sheet || grid.cut.delimiter == Delimiter::Byte(b';');
        layout.evidence =
            rows.iter().flat_map(|line| line.cells.iter().cloned()).take(10_000).collect();
        layout.warnings = warnings;
        Ok(layout)
    }

    fn list(&self, mut list: List) -> Layout {
        list.joins = self.parser.item_type() != Type::Text;
        Layout::new("list", list)
    }

    /// The grid without the bars or brackets around its rows, if every row has them.
    fn with_edges(&self, grid: Grid, grid_of: impl Fn(Cut) -> Grid) -> Grid {
        let opens = match grid.cut.delimiter {
            Delimiter::Byte(b'|') => b'|',
            COMMA if !self.is_sheet => b'(',
            _ => return grid,
        };
        let has_edges = |line: &&Line| {
            let text = line.raw.trim_ascii();
            // (1,234) is an accountant's negative number, and so are both of (1),(2).
            let is_tuple = || {
                self.parser.look(text) == Look::Text
                    && text.iter().filter(|&&byte| byte == b')').count() == 1
            };
            text.starts_with(&[opens])
                && inside_edges(text).is_some()
                && (opens == b'|' || is_tuple())
        };
        let mut rows = grid.lines.iter().filter(|line| line.cells.len() > 1).peekable();
        if rows.peek().is_some() && rows.all(|line| has_edges(&line)) {
            grid_of(Cut { has_edges: true, ..grid.cut })
        } else {
            grid
        }
    }

    /// Whether the delimiter cuts values that `joined` keeps whole. A header shows it by its number
    /// of names. With none, the columns are counted as the wanted ones suggest.
    fn cuts_values(
        &self,
        grid: &Grid,
        joined: &Grid,
        is_stamped: bool,
        warnings: &mut Vec<String>,
    ) -> bool {
        let (start, joined_start) =
            (self.start(grid, &mut Vec::new()), self.start(joined, &mut Vec::new()));
        let (rows, joined_rows) = (&grid.lines[start.data..], &joined.lines[joined_start.data..]);
        let pairs = || grid.lines.iter().zip(&joined.lines).skip(joined_start.data);
        let first_join = |(line, joined): (&Line, &Line)| {
            line.cells.iter().zip(&joined.cells).position(|(a, b)| a != b)
        };
        let Some(at) = pairs().filter_map(first_join).min() else { return false };
        if let Some(header) = joined_start.header {
            let fitting = |rows: &[Line]| {
                rows.iter().filter(|row| row.cells.len() == header.cells.len()).count()
            };
            return fitting(joined_rows) > fitting(rows);
        } else if self.parser.expects == Type::Text {
            return false;
        }
        let mut parser = self.parser;
        let is_one_column = joined_rows.iter().all(|row| {
            row.cells.get(at).is_some_and(|cell| !matches!(parser.parse(cell), Err(Fault::Bad(_))))
        });
        // Units that do not convert, as in 5 kg and 900 g, must end in a refusal. Single letters
        // may be labels.
        let units = || pairs().filter(|&pair| first_join(pair) == Some(at));
        let spelled = units().filter(|pair| pair.0.cells[at + 1].len() > 1).count();
        let has_units = self.request.column.is_none()
            && grid.cut.delimiter == Delimiter::Spaces
            && (2 * spelled > pairs().count() || spelled > 0 && units().count() == pairs().count());
        let numbers: Vec<usize> =
            self.request.given().filter_map(|given| given.parse().ok()).collect();
        let wanted = numbers
            .first()
            .filter(|_| self.request.column.is_some())
            .map(|number| number.saturating_sub(1));
        let is_read_apart = wanted.is_some_and(|wanted| {
            wanted > at
                && rows
                    .iter()
                    .all(|row| row.looks.get(wanted).is_some_and(|&look| look != Look::Text))
        });
        let is_comma = grid.cut.delimiter == COMMA;
        let is_cut = (is_one_column || has_units)
            && !is_read_apart
            && numbers.iter().all(|&number| number <= joined.width)
            && if is_comma { pairs().all(|pair| first_join(pair).is_some()) } else { !is_stamped };
        if is_cut && is_comma && wanted.is_none_or(|wanted| wanted == at) {
            let example = quoted(&self.parser.decode(&joined_rows[0].cells[at]));
            warnings.push(format!("read {example} as one time; if its comma ends a column, name the columns in a header"));
        }
        is_cut
    }

    /// Recognises a list like `(1, 2, 3)`, `{1, 2, 3}`, `c(1, 2, 3)` or `array([1, 2, 3])`.
    fn enclosed_list(&self, sample: &[u8]) -> Option<List> {
        let text = sample.trim_ascii_start();
        let name =
            text.iter().take_while(|&&byte| byte.is_ascii_alphabetic() || byte == b'.').count();
        let brackets = text[name..].iter().take_while(|byte| b"([{".contains(byte)).count();
        let inside = text[name + brackets..].trim_ascii_end();
        let end = inside.iter().position(|byte| b")]}".contains(byte)).unwrap_or(inside.len());
        let first =
            inside[..end].split(|byte| b",; \n\r".contains(byte)).find(|word| !word.is_empty())?;
        let fits = brackets > 0
            && self.may_be_list()
            && inside[end..].iter().all(|byte| b")]}".contains(byte))
            && matches!(self.parser.look(first), Look::Value | Look::Missing)
            && self.parser.look(text.trim_ascii_end()) == Look::Text;
        fits.then(|| List::enclosed(sample.len() - text.len() + name + brackets))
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
        Ok(Layout { is_settled: true, ..self.list(list) })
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
            grids.retain(|grid| grid.cut.delimiter != Delimiter::Spaces || names(grid));
        }
        // The first of equals wins, hence the reversal.
        let Some(grid) = grids.into_iter().rev().max_by_key(|grid| (grid.score(), names(grid)))
        else {
            return Ok(whole);
        };
        let is_whole_name =
            self.request.name().is_some_and(|name| whole.start_named(name).is_some());
        let is_table = if grid.cut.delimiter == Delimiter::Spaces && is_whole_name {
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
        let is_spaced = grid.cut.delimiter == Delimiter::Spaces;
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
        if asks_for_columns || grid.cut.delimiter != COMMA || grid.has_full_header() {
            // Letters like those of 3 A and 5 B, which make no one kind of value, are labels.
            let mut parser = self.parser;
            let has_labels = with_values().all(|line| line.cells[1].len() == 1)
                && with_values()
                    .any(|line| matches!(parser.parse(line.raw.trim_ascii()), Err(Fault::Bad(_))));
            return Ok(asks_for_columns || !is_spaced || has_labels);
        }
        let is_stamp = |text: &[u8]| {
            Stamp::scan(text)
                .is_some_and(|stamp| stamp.comma.is_some_and(|comma| stamp.len - comma > 3))
        };
        if whole.start().header.is_some()
            || with_values().all(|line| is_stamp(line.raw.trim_ascii()))
        {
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

    fn table(
        &self,
        grid: &Grid,
        start: &Start,
        first_line: u64,
        units_line: Option<u64>,
        warnings: &mut Vec<String>,
    ) -> Result<Layout, String> {
        let (header, rows) = (start.header, &grid.lines[start.data..]);
        let mut names = header.map_or_else(Vec::new, |header| header.cells.clone());
        if let Some(header) =
            header.filter(|header| !self.is_sheet && has_row_names(grid, header, rows))
        {
            names.insert(0, Vec::new());
            if !header.raw.starts_with(b"\"") && !header.raw.starts_with(b" ") {
                warnings.push("the header is one name short, so took the first column for the names of the rows".to_owned());
            }
        }
        let width = header.into_iter().chain(rows).map(|line| line.cells.len()).max();
        let width = width.unwrap_or(1);
        let any = |test: fn(Look) -> bool| -> Vec<bool> {
            (0..width)
                .map(|at| rows.iter().any(|line| line.looks.get(at).copied().is_some_and(test)))
                .collect()
        };
        let columns = Columns {
            names,
            has_values: any(|look| look == Look::Value),
            has_plain: (0..width)
                .map(|at| {
                    rows.iter().any(|line| {
                        line.cells.get(at).is_some_and(|cell| {
                            line.looks[at] == Look::Value && !may_be_label(cell)
                        })
                    })
                })
                .collect(),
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
        let (column, delimiter) = (columns.list([wanted[0]]), grid.cut.delimiter);
        warnings.extend(cautions(&columns, &wanted, rows));
        if rows.is_empty() && header.is_some() && width > 1 && self.request.name().is_none() {
            warnings
                .push("found a header and no rows; to compare text, pass --type text".to_owned());
        }
        let starts_with_text = width > 1 && !columns.has_values[0];
        let table = Table::new(Plan {
            cut: grid.cut,
            wanted,
            width: if header.is_some() { columns.names.len() } else { grid.width },
            checks_width: header.is_some() || delimiter == COMMA && rows.len() > 2,
            header: header.map(|header| (header.raw.clone(), header.number)),
            units_line,
            first_line,
            starts_with_text,
            glance: self.glance(),
        });
        let mut layout =
            Layout::new(if delimiter == Delimiter::None { "list" } else { "table" }, table);
        layout.facts.extend((!self.is_sheet).then(|| ("delimiter", delimiter.describe())));
        let header_line =
            header.map_or("none".to_owned(), |header| format!("line {}", header.number));
        layout.facts.extend([("header", header_line), ("column", column)]);
        layout.is_settled =
            rows.iter().any(|line| !line.is_words() || self.parser.expects == Type::Text);
        layout.frame.header = header.map(|header| header.raw.clone());
        layout.name = name;
        layout.is_one_a_line = grid.cut.delimiter == Delimiter::None;
        Ok(layout)
    }
}
