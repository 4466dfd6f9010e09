//! The one reader of values that every command shares.

use std::collections::VecDeque;
use std::fmt::Display;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::failure::{Failure, Result, unpaused, warn};
use crate::input::bytes::buffer::{Buffer, is_line_end};
use crate::input::bytes::source::Source;
use crate::input::formats::row::{Frame, Layout, Row, Rows};
use crate::input::options::{Format, InputArgs};
use crate::input::shape::choose::Request;
use crate::input::shape::delimited::Sniffer;
use crate::input::shape::{json, sheet};
use crate::value::{Cell, Decimal, Doubt, Fault, Kind, Mark, Parser, Type};

/// A sample is this many bytes, or more if they hold fewer than [`SAMPLE_LINES`] lines.
const SAMPLE_BYTES: usize = 1 << 17;
const SAMPLE_LINES: usize = 64;
const MAX_SAMPLE_BYTES: usize = 1 << 21;

/// How many rows ahead a cell like 1,234 or 01/02/2024 looks for one that settles it.
const LOOK_AHEAD: usize = 1 << 21;

/// The same for 1.234, which has a usual reading.
const LOOK_AHEAD_FOR_POINT: usize = 10_000;

/// What a command needs besides the values.
#[derive(Clone, Copy, Default)]
pub struct Needs<'a> {
    /// Up to two more columns, which become the cells after the first.
    pub others: &'a [&'a str],
    /// Each row as the file has it.
    pub raw_rows: bool,
    /// Values as they arrive, with no waiting for a full sample.
    pub promptness: bool,
}

pub struct Reader {
    pub frame: Frame,
    /// The name of the column of values, if it has one.
    pub column_name: Option<String>,
    /// The conventions of each cell of a row.
    pub parsers: Vec<Parser>,
    pub row: Row,
    pub is_live: bool,
    buffer: Buffer,
    rows: Box<dyn Rows>,
    raw_rows: bool,
    is_one_a_line: bool,
    /// Rows read early to settle a doubt, and the failure that followed them.
    ahead: VecDeque<Result<Row>>,
    evidence: Vec<Vec<u8>>,
    may_be_local: bool,
    missing: u64,
    first_missing: u64,
}

impl Reader {
    pub fn new(source: Source, args: &InputArgs, needs: Needs) -> Result<Self> {
        let request = Request { column: args.column.as_deref(), others: needs.others };
        let mut sniffer =
            Sniffer { args, request, parser: args.parser(), is_sheet: source.is_workbook };
        let is_live = needs.promptness && source.is_pipe && !source.is_workbook;
        let mut buffer = if source.is_workbook {
            let text = sheet::read(source.bytes, &sniffer)
                .map_err(|cause| Failure::in_file(&source.name, cause))?;
            Buffer::from_text(source.name, text)
        } else if is_live {
            Buffer::relayed(source.name, source.bytes, args.max_line)
        } else {
            Buffer::new(source.name, source.bytes, args.max_line)
        };
        skip_lines(&mut buffer, args.skip)?;
        let mut layout = find_layout(&mut buffer, &mut sniffer, is_live)?;
        let start = buffer.unread();
        let first_end = start.iter().position(|&byte| is_line_end(byte));
        let is_crlf = first_end.is_some_and(|at| start[at..].starts_with(b"\r\n"));
        layout.frame.line_end = if is_crlf { "\r\n" } else { "\n" };
        skip_lines(&mut buffer, layout.skip)?;
        layout.warnings.iter().for_each(|warning| warn(&buffer.name, warning));

        let mut parsers =
            vec![Parser { expects: Type::Number, ..sniffer.parser }; 1 + needs.others.len()];
        parsers[0] = sniffer.parser;
        Ok(Self {
            frame: layout.frame,
            column_name: layout.name,
            parsers,
            row: Row::default(),
            is_live,
            buffer,
            rows: layout.rows,
            raw_rows: needs.raw_rows,
            is_one_a_line: layout.is_one_a_line,
            ahead: VecDeque::new(),
            evidence: layout.evidence,
            may_be_local: layout.may_be_local,
            missing: 0,
            first_missing: 0,
        })
    }

    pub fn name(&self) -> &str {
        &self.buffer.name
    }

    /// A failure at the current row.
    pub fn fail(&self, cause: impl Display) -> Failure {
        Failure::at_line(self.name(), self.row.line, cause)
    }

    /// Moves to the next row, and says whether there is one. It pauses before a read may block.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        if self.ahead.is_empty() {
            return self.rows.next(&mut self.buffer, &mut self.row, self.raw_rows);
        }
        self.row = self.ahead.pop_front().expect("not empty")?;
        Ok(true)
    }

    /// The fast path for a list: passes on the plain numbers that come next, while `take` accepts
    /// them. They never become the current row.
    #[inline]
    pub fn take_plain(&mut self, mut take: impl FnMut(Decimal) -> bool) {
        let parser = &self.parsers[0];
        if self.is_one_a_line && self.ahead.is_empty() && parser.kind == Some(Kind::Number) {
            self.buffer.take_lines(|line| parser.plain(line).is_some_and(&mut take));
        }
    }

    /// Reads a cell of the current row. A missing one is counted for [`Self::finish`].
    #[inline]
    pub fn cell(&mut self, at: usize) -> Result<Cell> {
        let cell = match parse(&mut self.parsers[at], &self.row, at) {
            Ok(cell) => cell,
            Err(fault) => self.resolve(at, fault)?,
        };
        if matches!(cell, Cell::Missing) {
            if self.missing == 0 {
                self.first_missing = self.row.line;
            }
            self.missing += 1;
        }
        Ok(cell)
    }

    /// Gives the warnings that sum up the whole file.
    pub fn finish(&self) {
        let (name, line) = (self.name(), self.first_missing);
        match self.missing {
            0 => {}
            1 => warn(name, format_args!("skipped 1 missing value, on line {line}")),
            count => {
                warn(name, format_args!("skipped {count} missing values, the first on line {line}"))
            }
        }
        if self.parsers[0].saw_short_year {
            warn(
                name,
                "read years of two digits as 1969 to 2068; they come last unless --date-order is ymd",
            );
        }
        if self.parsers[0].saw_legacy_text {
            let page = self.parsers[0].legacy.name();
            warn(
                name,
                format_args!("read text that is not UTF-8 as {page}; --encoding names another"),
            );
        }
    }

    #[cold]
    fn resolve(&mut self, at: usize, mut fault: Fault) -> Result<Cell> {
        if let Fault::Doubt(doubt) = fault {
            self.settle(at, doubt);
            match parse(&mut self.parsers[at], &self.row, at) {
                Ok(cell) => return Ok(cell),
                Err(remaining) => fault = remaining,
            }
        }
        Err(self.fail(self.parsers[at].explain(fault, self.row.text(at))))
    }

    /// Looks for evidence in the column's later cells, and then in the other columns.
    fn settle(&mut self, at: usize, doubt: Doubt) {
        let reach = match doubt {
            Doubt::Point => LOOK_AHEAD_FOR_POINT,
            Doubt::Comma | Doubt::Date => LOOK_AHEAD,
        };
        let mut scout = self.parsers[at];
        for next in 0..reach {
            if next == self.ahead.len() {
                let mut row = Row::default();
                let mut read = || self.rows.next(&mut self.buffer, &mut row, self.raw_rows);
                // On a live pipe a pause ends the search, and waits in line for the caller.
                match if self.is_live { read() } else { unpaused(read) } {
                    Ok(false) => break,
                    read => self.ahead.push_back(read.map(|_| row)),
                }
            }
            let Ok(row) = &self.ahead[next] else { break };
            let _ = parse(&mut scout, row, at);
            if scout.has_settled(doubt) {
                return self.parsers[at].settle_like(&scout, doubt);
            }
        }
        let mut witnesses = self.evidence.iter().filter_map(|cell| {
            let mut witness = Parser::default();
            let _ = witness.parse(cell);
            witness.has_settled(doubt).then_some(witness)
        });
        let first = witnesses.next();
        let agreed = first.filter(|first| {
            witnesses.all(|other| (other.mark, other.date_order) == (first.mark, first.date_order))
        });
        let parser = &mut self.parsers[at];
        match agreed {
            // A stray 1,2 in a column of text must not turn 1.234 into a thousand.
            Some(witness) if doubt != Doubt::Point || self.may_be_local => {
                parser.settle_like(&witness, doubt)
            }
            // The reading of 1.234 changes the order only beside a number like 987.
            _ if scout.saw_whole_number
                && (self.may_be_local
                    || agreed.is_some_and(|other| other.mark == Some(Mark::Comma))) => {}
            _ if doubt == Doubt::Point => parser.mark = Some(Mark::Point),
            _ => {}
        }
    }
}

#[inline]
fn parse(parser: &mut Parser, row: &Row, at: usize) -> Result<Cell, Fault> {
    if row.is_native(at) { parser.parse_native(row.text(at)) } else { parser.parse(row.text(at)) }
}

/// Consumes the text up to the end of line `last`.
fn skip_lines(buffer: &mut Buffer, last: u64) -> Result<()> {
    while buffer.line <= last
        && let Some(len) = unpaused(|| buffer.line_len())?
    {
        buffer.saw_data();
        buffer.consume_line(len);
    }
    unpaused(|| buffer.start_line()).map(drop)
}

/// Reads until the sample is full or, on a live pipe, until its layout is clear.
fn find_layout(buffer: &mut Buffer, sniffer: &mut Sniffer, is_live: bool) -> Result<Layout> {
    loop {
        let text = buffer.unread();
        let text = &text[..text.len().min(MAX_SAMPLE_BYTES)];
        // Comments at the top, of which a VCF file has thousands, show nothing of the layout.
        let lines = text.split_inclusive(|&byte| is_line_end(byte));
        let comments: usize =
            lines.take_while(|line| line[0] == b'#' || is_line_end(line[0])).map(<[u8]>::len).sum();
        let mut ends =
            memchr::memchr2_iter(b'\n', b'\r', &text[comments..]).map(|end| comments + end);
        let enough_lines =
            ends.nth(2 * SAMPLE_LINES).filter(|_| is_live || text.len() >= SAMPLE_BYTES);
        let is_final =
            buffer.has_ended() || enough_lines.is_some() || text.len() == MAX_SAMPLE_BYTES;
        if is_final || is_live {
            let text = &text[..enough_lines
                .map_or(usize::MAX, |end| SAMPLE_BYTES.max(end + 1))
                .min(text.len())];
            let is_whole = buffer.has_ended() && text.len() == buffer.unread().len();
            let sample = if is_whole { text } else { whole_records(text, is_final) };
            sniffer.parser.legacy = guess_code_page(sample).unwrap_or(sniffer.parser.legacy);
            let is_json = sniffer
                .args
                .format
                .map_or_else(|| json::is_json(sample), |format| format == Format::Json);
            let layout = match is_json && !sniffer.is_sheet {
                true => sniffer.json(sample, is_whole),
                false => sniffer.delimited(sample, buffer.line),
            };
            if is_final || layout.as_ref().is_ok_and(|layout| layout.is_settled) {
                if memchr::memchr_iter(0, text).count() * 4 > text.len().max(64) {
                    return Err(Failure::in_file(&buffer.name, "this is binary data, not text"));
                }
                return layout.map_err(|cause| Failure::in_file(&buffer.name, cause));
            }
        }
        unpaused(|| buffer.fill())?;
    }
}

/// The text without its unfinished last line; or, if that line is most of a full sample, without
/// its unfinished last value.
fn whole_records(text: &[u8], is_full: bool) -> &[u8] {
    let lines = memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1);
    if is_full && text.len() == MAX_SAMPLE_BYTES && lines < SAMPLE_BYTES {
        let start = &text[..lines + SAMPLE_BYTES];
        return &start
            [..start.iter().rposition(|byte| b", ;\t".contains(byte)).unwrap_or(start.len())];
    }
    &text[..lines]
}

/// The likeliest code page of the lines that are not UTF-8, if there are any.
fn guess_code_page(sample: &[u8]) -> Option<&'static Encoding> {
    str::from_utf8(sample).err()?;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in sample
        .split_inclusive(|&byte| is_line_end(byte))
        .filter(|line| str::from_utf8(line).is_err())
    {
        detector.feed(line, false);
    }
    Some(detector.guess(None, Utf8Detection::Deny))
}
