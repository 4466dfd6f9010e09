//! The one reader of values that every command shares.

use std::fmt::Display;

use super::feed::Feed;
use super::records::Records;
use super::settle::Evidence;
use crate::failure::{Failure, Result, note, quoted, warn};
use crate::input::bytes::again::Again;
use crate::input::bytes::source::Source;
use crate::input::formats::row::Row;
use crate::input::options::InputArgs;
use crate::input::shape::choose::{Request, Sniffer};
use crate::input::shape::sample::{Pass, lay_out};
use crate::value::{Cell, Decimal, Fault, Kind, Parser, Type, key};

/// The rows in which `--explain` and a repeated `--column` look for their first values.
const FIRST_ROWS: usize = 1000;
const EXPLAINED_VALUES: usize = 5;

/// What a command needs besides the values.
#[derive(Clone, Copy, Default)]
pub struct Needs<'a> {
    /// More columns, which become the cells after the first.
    pub others: &'a [&'a str],
    /// A second reading, by [`Reader::records`].
    pub records: bool,
    /// Values as they arrive, with no waiting for a full sample.
    pub promptness: bool,
}

pub struct Reader {
    /// The name of the column of values, if it has one.
    pub column_name: Option<String>,
    /// The conventions of each cell of a row: the value, the other columns, and then the further
    /// columns of the value.
    pub parsers: Vec<Parser>,
    pub row: Row,
    pub is_live: bool,
    /// Whether [`Self::finish`] prints what became of each line.
    pub shows_account: bool,
    /// Whether it warns of missing values.
    pub warns_of_gaps: bool,
    feed: Feed,
    again: Option<Again>,
    /// The cells that make the value, if there are several and they are not one time.
    parts: Vec<usize>,
    /// Whether one of those has had a name where a number was expected.
    mixes_names: bool,
    is_one_a_line: bool,
    evidence: Evidence,
    missing: u64,
    first_missing: u64,
}

/// Calls `lay` with what the layout of a file depends on.
fn with_sniffer<T>(args: &InputArgs, others: &[&str], lay: impl FnOnce(&mut Sniffer) -> T) -> T {
    let further = args.column.iter().skip(1).map(String::as_str);
    let others: Vec<&str> = others.iter().copied().chain(further).collect();
    let (column, further) = (args.column.first().map(String::as_str), args.column.len().max(1) - 1);
    let request = Request { column, others: &others, further };
    lay(&mut Sniffer { args, request, parser: args.parser(), is_sheet: false })
}

impl Reader {
    pub fn new(mut source: Source, args: &InputArgs, needs: Needs) -> Result<Self> {
        let is_live = needs.promptness && source.is_pipe && source.container.is_none();
        let (again, pass) = (source.again.take(), if is_live { Pass::Live } else { Pass::First });
        let (laid_out, parser) = with_sniffer(args, needs.others, |sniffer| {
            (lay_out(source, sniffer, pass), sniffer.parser)
        });
        let (buffer, layout) = laid_out?;
        layout.warnings.iter().for_each(|warning| warn(&buffer.name, warning));

        let parser =
            Parser { looks_ahead: true, may_drop_format: !needs.others.is_empty(), ..parser };
        let mut parsers =
            vec![Parser { expects: Type::Auto, is_beside: true, ..parser }; 1 + needs.others.len()];
        parsers[0] = parser;
        let further = parsers.len()..parsers.len() + args.column.len().max(1) - 1 - layout.joined;
        parsers.resize(further.end, parser);
        let mut reader = Self {
            column_name: layout.name,
            parsers,
            row: Row::default(),
            is_live,
            shows_account: false,
            warns_of_gaps: true,
            feed: Feed::new(buffer, layout.rows, is_live, parser),
            again,
            parts: Vec::new(),
            mixes_names: false,
            is_one_a_line: layout.is_one_a_line && further.is_empty() && args.missing.is_empty(),
            evidence: Evidence { cells: layout.evidence, may_be_local: layout.may_be_local },
            missing: 0,
            first_missing: 0,
        };
        if !further.is_empty() {
            reader.combine([0].into_iter().chain(further).collect());
        }
        if args.explain {
            layout.facts.iter().for_each(|(name, fact)| note(format_args!("{name}: {fact}")));
            reader.explain();
        }
        Ok(reader)
    }

    /// Decides from the first rows how the cells of a repeated `--column` make one value.
    fn combine(&mut self, cells: Vec<usize>) {
        let plain = Parser {
            expects: Type::Auto,
            looks_ahead: false,
            may_drop_format: true,
            ..self.parsers[0]
        };
        let mut before: Option<(usize, Vec<u8>)> = None;
        for cell in cells {
            let mut first = None;
            for skip in 0..FIRST_ROWS {
                let Some(text) = self.feed.peek(skip).map(|row| row.text(cell)) else { break };
                if { plain }.parse(text) != Ok(Cell::Missing) {
                    first = Some(text.to_vec());
                    break;
                }
            }
            let first = first.unwrap_or_default();
            let joined = before.take().and_then(|(to, earlier)| {
                let mut orders =
                    [([to, cell], [&earlier, &first]), ([cell, to], [&first, &earlier])]
                        .into_iter();
                let (from, texts) = orders.find(|(_, [a, b])| makes_one_time(a, b, &plain))?;
                Some((to, from, texts.map(Vec::as_slice).join(&b' ')))
            });
            match joined {
                Some((to, from, text)) => {
                    self.feed.join(to, from);
                    before = Some((to, text));
                }
                None => {
                    let parser = &mut self.parsers[cell];
                    // Beside a column of names, a column of numbers stays one of numbers.
                    let is_name = matches!({ plain }.parse(&first), Err(Fault::Bad(_)));
                    if parser.expects == Type::Text && !is_name {
                        parser.expects = Type::Auto;
                    }
                    self.parts.push(cell);
                    before = Some((cell, first));
                }
            }
        }
        if self.parts.len() == 1 {
            self.parts.clear();
        }
        self.parts.iter().for_each(|&cell| self.parsers[cell].may_drop_format = true);
        self.parsers[0].is_compound = !self.parts.is_empty();
    }

    /// Prints the first values, and leaves the reader as it was.
    fn explain(&mut self) {
        let (parsers, mut rows, mut values) = (self.parsers.clone(), Vec::new(), Vec::new());
        let (mut failure, mut count) = (None, 0);
        while count < EXPLAINED_VALUES && rows.len() < FIRST_ROWS && self.feed.peek(0).is_some() {
            failure = self.advance().err();
            let cell = self.cell(0);
            let (line, text) = (self.row.line, quoted(&self.value_text()));
            match &cell {
                Ok(Cell::Missing) if values.len() >= EXPLAINED_VALUES => {}
                Ok(Cell::Missing) => values.push(format!("line {line}: {text}, missing")),
                Ok(Cell::Number(number)) => values.push(format!(
                    "line {line}: {text}, read as {}",
                    self.parsers[0].describe(*number)
                )),
                Ok(Cell::Text(_)) | Err(_) => values.push(format!("line {line}: {text}")),
            }
            count += if cell.is_err() {
                EXPLAINED_VALUES
            } else {
                usize::from(cell != Ok(Cell::Missing))
            };
            rows.push(std::mem::take(&mut self.row));
        }
        note(format_args!("kind: {}", self.parsers[0].describe_kind()));
        values.iter().for_each(|value| note(format_args!("value on {value}")));
        self.feed.put_back(rows, failure);
        (self.parsers, self.missing) = (parsers, 0);
    }

    /// Reads the file again, for the text of its rows. `needs` is what [`Self::new`] was given.
    pub fn records(&mut self, args: &InputArgs, needs: Needs) -> Result<Records> {
        let again = self.again.take().expect("the command said that it needs the records");
        // The first reading may hold a whole workbook.
        self.feed.buffer.release();
        let source = Source::reopen(self.name(), again, args)?;
        let (buffer, layout) =
            with_sniffer(args, needs.others, |sniffer| lay_out(source, sniffer, Pass::Second))?;
        Ok(Records::new(buffer, layout, args.keep_comments))
    }

    pub fn name(&self) -> &str {
        &self.feed.buffer.name
    }

    /// A failure at the current row.
    pub fn fail(&self, cause: impl Display) -> Failure {
        Failure::at_line(self.name(), self.row.line, cause)
    }

    /// Moves to the next row, and says whether there is one. It pauses before a read may block.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        self.feed.next(&mut self.row)
    }

    /// The fast path for a list: passes on the plain numbers that come next, while `take` accepts
    /// them. They never become the current row.
    #[inline]
    pub fn take_plain(&mut self, mut take: impl FnMut(Decimal) -> bool) {
        let parser = &self.parsers[0];
        if self.is_one_a_line && !self.feed.is_ahead() && parser.kind == Some(Kind::Number) {
            self.feed.buffer.take_lines(|line| {
                let Some(number) = parser.plain(line) else { return false };
                take(number)
            });
        }
    }

    /// The fast path for a table: the value of the current row, if it is of the usual form. A
    /// [`Cell`] is copied through memory several times, which takes a sixth of a row's time.
    #[inline(always)]
    pub fn usual_value(&self) -> Option<Decimal> {
        let is_text = self.parts.is_empty() && !self.row.is_native(0) && self.row.time(0).is_none();
        let parser = &self.parsers[0];
        if is_text && parser.gaps.is_empty() { parser.usual(self.row.text(0)) } else { None }
    }

    /// Reads a cell of the current row. A missing one is counted for [`Self::finish`].
    #[inline]
    pub fn cell(&mut self, at: usize) -> Result<Cell> {
        self.cell_like(at, at)
    }

    /// The same by the conventions of cell `like`, so that the two are of one kind and unit.
    #[inline]
    pub fn cell_like(&mut self, at: usize, like: usize) -> Result<Cell> {
        let cell =
            if at == 0 && !self.parts.is_empty() { self.key()? } else { self.parse(at, like)? };
        if matches!(cell, Cell::Missing) {
            if self.missing == 0 {
                self.first_missing = self.row.line;
            }
            self.missing += 1;
        }
        Ok(cell)
    }

    #[inline]
    fn parse(&mut self, at: usize, like: usize) -> Result<Cell> {
        match super::settle::parse(&mut self.parsers[like], &self.row, at) {
            Ok(cell) => Ok(cell),
            Err(fault) => {
                self.resolve(at, like, fault).map_err(|fault| self.refuse(at, like, fault))
            }
        }
    }

    #[cold]
    fn resolve(&mut self, at: usize, like: usize, fault: Fault) -> Result<Cell, Fault> {
        self.evidence.resolve(&mut self.parsers[like], &mut self.feed, &self.row, at, fault)
    }

    fn refuse(&self, at: usize, like: usize, fault: Fault) -> Failure {
        self.fail(self.parsers[like].explain(fault, self.row.text(at)))
    }

    /// The cells of several columns as one key. Any but the last may have names among its numbers,
    /// as chromosomes do.
    fn key(&mut self) -> Result<Cell> {
        let mut key = String::new();
        for part in 0..self.parts.len() {
            let (at, is_last) = (self.parts[part], part + 1 == self.parts.len());
            let read = super::settle::parse(&mut self.parsers[at], &self.row, at);
            let read = read.or_else(|fault| self.resolve(at, at, fault));
            let parser = &mut self.parsers[at];
            let may_be_name = parser.expects == Type::Auto
                && parser.unit.is_none()
                && (parser.kind.is_none() || parser.kind == Some(Kind::Number) && !is_last);
            match read {
                Ok(Cell::Missing) => return Ok(Cell::Missing),
                Ok(Cell::Number(number)) => key::push_number(&mut key, number),
                Ok(Cell::Text(version)) if parser.expects == Type::Version => {
                    key.push_str(&version)
                }
                Ok(Cell::Text(text)) => key::push_text(&mut key, &text),
                Err(Fault::Bad(_)) if may_be_name => {
                    let name = parser.tidy(self.row.text(at));
                    key::push_name(&mut key, &name);
                    if parser.kind.is_some() && !std::mem::replace(&mut self.mixes_names, true) {
                        let (name, line) = (quoted(&name), self.row.line);
                        warn(
                            self.name(),
                            format_args!(
                                "{name} on line {line} is a name among numbers, and compares as one"
                            ),
                        );
                    }
                }
                Err(fault) => return Err(self.refuse(at, at, fault)),
            }
            key::end_part(&mut key);
        }
        Ok(Cell::Text(key))
    }

    /// The value of the current row as the file writes it, with spaces between its columns.
    pub fn value_text(&self) -> String {
        let text = |&at: &usize| self.parsers[0].tidy(self.row.text(at));
        if self.parts.is_empty() {
            text(&0).into_owned()
        } else {
            self.parts.iter().map(text).collect::<Vec<_>>().join(" ")
        }
    }

    /// Gives the warnings that sum up the whole file.
    pub fn finish(&self) {
        let (name, line) = (self.name(), self.first_missing);
        match self.missing {
            _ if !self.warns_of_gaps => {}
            0 => {}
            1 => warn(name, format_args!("skipped 1 missing value, on line {line}")),
            count => {
                warn(name, format_args!("skipped {count} missing values, the first on line {line}"))
            }
        }
        let mut warnings: Vec<String> = self.parsers.iter().flat_map(Parser::warnings).collect();
        warnings.dedup();
        warnings.iter().for_each(|warning| warn(name, warning));
        for (role, count) in self.feed.buffer.account.stats().filter(|_| self.shows_account) {
            note(format_args!("{role}: {count}"));
        }
    }
}

/// Whether two cells are a date and its clock, or together fit `--time-format`.
fn makes_one_time(first: &[u8], second: &[u8], parser: &Parser) -> bool {
    let both = [first, second].join(&b' ');
    if let Some(format) = parser.time_format {
        return format.scan(first).is_none_or(|found| found.1 < first.len())
            && format.may_start_with(first);
    }
    let mut parser = Parser { expects: Type::Time, ..*parser };
    let is_date = !first.contains(&b':') && !matches!({ parser }.parse(first), Err(Fault::Bad(_)));
    is_date && second.contains(&b':') && !matches!(parser.parse(&both), Err(Fault::Bad(_)))
}
