//! Lines of words: an edit stream, or a file of queries.

use std::cmp::Ordering;
use std::ops::Range;

use super::bytes::buffer::Buffer;
use super::bytes::source::Source;
use super::formats::non_rows::is_blank;
use super::formats::record::unquote;
use super::options::{Delimiter, InputArgs};
use crate::failure::{Failure, Result, quoted, warn};
use crate::value::{Cell, Doubt, Fault, Item, Kind, Look, Mark, Parser};

/// The room for a line with this many words is given back after it.
const MANY_WORDS: usize = 1 << 16;

/// Reads one line of words at a time.
pub struct Script {
    buffer: Buffer,
    /// The length of the current line, which stays in the buffer until the next is read.
    current: Option<usize>,
    words: Vec<Range<usize>>,
    /// What separates the words of every line, if a header has shown it.
    delimiter: Option<u8>,
    pub is_pipe: bool,
    pub parser: Parser,
    /// The conventions of the data, which settle what the script's own values do not.
    fallback: Parser,
}

impl Script {
    /// A script whose values compare with those that `data` has read.
    pub fn new(source: Source, args: &InputArgs, data: Parser) -> Result<Self> {
        if source.container.is_some() {
            return Err(Failure::in_file(
                source.name,
                "this is a workbook or Parquet; edits and queries are lines of text",
            ));
        }
        Ok(Self {
            buffer: Buffer::new(source.name, source.bytes, args.max_line),
            current: None,
            words: Vec::new(),
            delimiter: None,
            is_pipe: source.is_pipe,
            parser: args.parser().for_script(&data),
            fallback: data,
        })
    }

    pub fn name(&self) -> &str {
        &self.buffer.name
    }

    pub fn line(&self) -> u64 {
        self.buffer.line
    }

    pub fn fail(&self, cause: impl std::fmt::Display) -> Failure {
        self.buffer.fail(cause)
    }

    /// Moves to the next line that has words. It pauses before a read may block.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            if let Some(len) = self.current.take() {
                self.buffer.consume_line(len);
                if self.words.capacity() > MANY_WORDS {
                    self.words = Vec::new();
                    self.buffer.shrink();
                }
            }
            self.current = self.buffer.line_len()?;
            if self.current.is_none() {
                return Ok(false);
            }
            self.split();
            if !self.words.is_empty() {
                self.buffer.saw_data();
                return Ok(true);
            }
            self.buffer.check_idle()?;
        }
    }

    /// Cuts this line and the later ones at `delimiter`, or else as each line suggests.
    pub fn set_delimiter(&mut self, delimiter: Option<u8>) {
        self.delimiter = delimiter;
        self.split();
    }

    #[inline]
    fn split(&mut self) {
        let line = &self.buffer.unread()[..self.current.unwrap_or(0)];
        self.words.clear();
        match self.delimiter {
            _ if is_comment(line.trim_ascii_start(), &self.fallback) => {}
            Some(delimiter) => split_cells(line, delimiter, &mut self.words),
            None => split_words(line, &mut self.words, &self.fallback),
        }
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub fn word(&self, at: usize) -> &[u8] {
        &self.buffer.unread()[self.words[at].clone()]
    }

    /// Whether the word at `at` is `word`, in any letter case, quoted or not.
    #[inline]
    pub fn is(&self, at: usize, word: &str) -> bool {
        let ([b'"', bare @ .., b'"'] | bare) = self.word(at);
        bare.trim_ascii().eq_ignore_ascii_case(word.as_bytes())
    }

    pub fn quote(&self, at: usize) -> String {
        quoted(&self.parser.decode(self.word(at)))
    }

    #[inline]
    pub fn position(&self, at: usize) -> Result<usize, String> {
        let word = self.word(at);
        let digit = |sum: usize, byte: &u8| {
            byte.is_ascii_digit().then(|| sum * 10 + usize::from(byte - b'0'))
        };
        let plain = (1..10).contains(&word.len()).then(|| word.iter().try_fold(0, digit));
        plain.flatten().map_or_else(|| self.unusual_position(at), Ok)
    }

    /// Reads a position such as "12" or 12.0.
    #[cold]
    fn unusual_position(&self, at: usize) -> Result<usize, String> {
        let (mut parser, mut text) = (Parser::default(), Vec::new());
        unquote(self.word(at), &mut text);
        let whole = match parser.parse(&text) {
            // Among words, 3,0 is more likely two positions than one.
            _ if self.delimiter.is_none() && text == self.word(at) && text.contains(&b',') => None,
            Ok(Cell::Number(number))
                if parser.kind == Some(Kind::Number) && parser.unit.is_none() =>
            {
                number.in_units(0)
            }
            _ => None,
        };
        let position = whole.and_then(|whole| usize::try_from(whole).ok());
        position.ok_or_else(|| {
            format!("{} is not a position: those are whole numbers from 0", self.quote(at))
        })
    }

    #[inline]
    pub fn cell(&mut self, at: usize) -> Result<Cell, String> {
        let mut unquoted = Vec::new();
        let mut text = &self.buffer.unread()[self.words[at].clone()];
        if text.is_empty() {
            return Err("a cell is empty; write NA for a missing value".to_owned());
        } else if text[0] == b'"' {
            if text.len() == 1 || !text.ends_with(b"\"") {
                return Err("a quote is not closed".to_owned());
            }
            unquote(text, &mut unquoted);
            text = &unquoted;
        }
        let mark = self.parser.mark;
        let mut cell = self.parser.parse(text);
        if self.parser.mark != mark && self.parser.mark == Some(Mark::Comma) {
            self.warn_of_comma(text);
        }
        if let Err(Fault::Doubt(doubt)) = cell {
            // Programs write 1.234 into a script whatever the data's own mark.
            let usual = Parser::default();
            self.parser
                .settle_like(if doubt == Doubt::Point { &usual } else { &self.fallback }, doubt);
            cell = self.parser.parse(text);
        }
        cell.map_err(|fault| self.parser.explain(fault, text))
    }

    /// Whoever types `push 1,5` may mean two values.
    #[cold]
    fn warn_of_comma(&self, text: &[u8]) {
        if self.fallback.mark != Some(Mark::Comma) {
            let (text, line) = (quoted(&self.parser.decode(text)), self.line());
            let advice = "spaces separate values, and --decimal comma ends this warning";
            warn(self.name(), format_args!("read {text} on line {line} as one number; {advice}"));
        }
    }

    /// Reads `LO HI`.
    pub fn bounds<T: Item>(&mut self, words: [usize; 2]) -> Result<Range<T>, String> {
        let bounds = T::from_cell(self.cell(words[0])?)..T::from_cell(self.cell(words[1])?);
        self.checked_bounds(bounds, words)
    }

    /// Refuses the bounds read from `words` if one is missing or if they are reversed.
    pub fn checked_bounds<T: PartialOrd>(
        &self,
        bounds: Range<T>,
        [low, high]: [usize; 2],
    ) -> Result<Range<T>, String> {
        match bounds.start.partial_cmp(&bounds.end) {
            None => {
                Err("a bound cannot be a missing value; inf and -inf leave a side open".to_owned())
            }
            Some(Ordering::Greater) => {
                Err(format!("the values {} to {} are reversed", self.quote(low), self.quote(high)))
            }
            Some(_) => Ok(bounds),
        }
    }
}

/// Whether a line is a comment or a code fence. `#N/A` is a spreadsheet's cell, to be refused.
#[inline]
fn is_comment(line: &[u8], parser: &Parser) -> bool {
    match line {
        [b'#', ..] => {
            let first = line.split(|byte| b" \t,;".contains(byte)).next().unwrap_or(line);
            parser.look(first) != Look::Missing
        }
        [b'/', b'/', ..] | [b'`', b'`', b'`', ..] | [b's', b'e', b'p', b'=', _] => true,
        _ => false,
    }
}

/// Finds the words of a line, up to a comment.
///
/// Spaces separate words, unless a comma or a semicolon ends the first, as when a spreadsheet saved
/// the file.
#[inline]
fn split_words(line: &[u8], words: &mut Vec<Range<usize>>, parser: &Parser) {
    let mut at = 0;
    // The length of the space at an offset: ASCII, a no-break space, or a stray byte-order mark.
    let space = |at: usize| match line[at..] {
        [..=b' ', ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        [0xef, 0xbb, 0xbf, ..] => 3,
        _ => 0,
    };
    while at < line.len() {
        if let len @ 1.. = space(at) {
            at += len;
            continue;
        }
        if words.len() == 1 && matches!(line[at], b',' | b';') {
            words.clear();
            return split_cells(line, line[at], words);
        }
        let (start, mut in_quotes) = (at, false);
        while at < line.len() {
            let byte = line[at];
            if !byte.is_ascii_alphanumeric() {
                in_quotes ^= byte == b'"' && line[start] == b'"';
                if !in_quotes && words.is_empty() && matches!(byte, b',' | b';') {
                    return split_cells(line, byte, words);
                } else if !in_quotes && space(at) > 0 {
                    break;
                }
            }
            at += 1;
        }
        match &line[start..at] {
            word @ [b'#', ..] if parser.look(word) != Look::Missing => return,
            [_, .., b','] => words.push(start..at - 1),
            word => match words.last_mut() {
                Some(last)
                    if continues_time(&line[last.clone()], word)
                        && parser.look(&line[last.start..at]) == Look::Value =>
                {
                    last.end = at;
                }
                _ => words.push(start..at),
            },
        }
    }
}

/// Finds the cells of a spreadsheet's row, without the empty ones at its end.
fn split_cells(line: &[u8], delimiter: u8, words: &mut Vec<Range<usize>>) {
    let (mut start, mut in_quotes) = (0, false);
    let ends_cell = |&byte: &u8| {
        in_quotes ^= byte == b'"';
        byte == delimiter && !in_quotes
    };
    for cell in line.split(ends_cell) {
        let first = start + cell.len() - cell.trim_ascii_start().len();
        words.push(first..first + cell.trim_ascii().len());
        start += cell.len() + 1;
    }
    while words.pop_if(|word| is_blank(&line[word.clone()], Delimiter::Byte(delimiter))).is_some() {
    }
}

/// Whether `word` may be the time of day that belongs to the date before it.
#[inline]
fn continues_time(previous: &[u8], word: &[u8]) -> bool {
    matches!(word, [_, b':', ..] | [_, _, b':', ..]) && !previous.contains(&b':')
}
