//! The rows of a delimited table, or of a list with one value a line.

use std::ops::Range;

use super::cut::Cut;
use super::non_rows::{is_blank, is_comment, is_footer, is_total};
use super::pattern::Glance;
use super::record::{Record, unquote};
use super::row::{NO_RESULT, Row, Rows};
use crate::failure::{Result, quoted};
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::Buffer;
use crate::input::options::Delimiter;
use crate::value::{Look, Type};

/// Files joined end to end repeat their header, but not this often with no row between.
const MAX_REPEATS: u32 = 1000;

/// What a sample shows about a table.
pub struct Plan {
    pub cut: Cut,
    pub wanted: Vec<usize>,
    /// The usual number of cells.
    pub width: usize,
    /// Whether a row with another number needs a closer look.
    pub checks_width: bool,
    /// The header as the file has it, and its line.
    pub header: Option<(Vec<u8>, u64)>,
    pub units_line: Option<u64>,
    /// No row starts above this line.
    pub first_line: u64,
    /// Whether the first column holds text, which may start like a comment.
    pub starts_with_text: bool,
    pub glance: Glance,
}

pub struct Table {
    plan: Plan,
    fields: Vec<Range<usize>>,
    /// The number of the line after the latest blank one.
    after_blank: u64,
    in_footer: bool,
    /// The label of the latest row like a total that turned out to be data.
    total_label: Vec<u8>,
    /// The latest line that repeated the header, and how many did so in a row.
    repeats: (u64, u32),
}

impl Table {
    pub fn new(plan: Plan) -> Self {
        let (fields, total_label) = (Vec::new(), Vec::new());
        Self { plan, fields, after_blank: 0, in_footer: false, total_label, repeats: (0, 0) }
    }

    /// What a record of `len` bytes is, if it starts with no digit or stands above the rows.
    #[inline]
    fn role(&mut self, buffer: &mut Buffer, len: usize) -> Result<Role> {
        let (text, line) = (&buffer.unread()[..len], buffer.line);
        let Plan { cut: Cut { delimiter, .. }, glance: Glance { parser, .. }, .. } = &self.plan;
        if self.plan.header.as_ref().is_some_and(|header| header.1 == line) {
            return Ok(Role::Header);
        } else if is_blank(text, *delimiter) {
            self.after_blank = line + 1;
            return Ok(Role::Blank);
        } else if self.in_footer {
            return Ok(Role::Footer);
        } else if is_comment(text, self.fields.len(), parser) {
            return Ok(self.comment_or_row(buffer, len));
        } else if line < self.plan.first_line {
            return Ok(self.above_rows(buffer));
        }
        let is_wide = self.fields.len() > 1 || self.plan.checks_width && self.plan.width > 1;
        // Files that were joined end to end repeat their header, and its byte-order mark.
        let ([0xef, 0xbb, 0xbf, unmarked @ ..] | unmarked) = text;
        if self.plan.header.as_ref().is_some_and(|header| header.0 == unmarked)
            && (is_wide || parser.expects != Type::Text)
        {
            return self.repeated_header(buffer, len);
        }
        let Some(label) = self.fields.iter().find(|field| !field.is_empty()).cloned() else {
            return Ok(Role::Row);
        };
        let is_apart = self.after_blank == line;
        let is_total = is_total(&text[label.clone()]);
        if !is_wide || !is_apart && !is_total || self.total_label == text[label.clone()] {
            return Ok(Role::Row);
        }
        if !is_footer(buffer, *delimiter, parser, is_apart)? {
            if is_total {
                self.total_label = buffer.unread()[label].to_vec();
            }
            return Ok(Role::Row);
        }
        let label = quoted(&parser.decode(&buffer.unread()[label]));
        buffer.warn(
            Role::Footer,
            format_args!("skipped a footer that starts with {label} on line {line}"),
        );
        self.in_footer = true;
        Ok(Role::Footer)
    }

    /// The value that the record would give if it were a row whose first `marks` fields are gone.
    fn value_in(&self, buffer: &Buffer, marks: usize) -> Option<String> {
        let (mut cell, glance) = (Vec::new(), &self.plan.glance);
        unquote(&buffer.unread()[self.fields.get(self.plan.wanted[0] + marks)?.clone()], &mut cell);
        let start = cell.iter().take_while(|byte| b"#/ ".contains(byte)).count();
        let look = glance.look(&cell[start..]);
        let is_value =
            look == Look::Value || look == Look::Text && glance.parser.expects == Type::Text;
        is_value.then(|| quoted(&glance.parser.decode(&cell[start..])))
    }

    /// Tells `# of cars,2` from a remark, and from a row that was commented out.
    #[cold]
    fn comment_or_row(&mut self, buffer: &mut Buffer, len: usize) -> Role {
        let (text, line) = (&buffer.unread()[..len], buffer.line);
        let is_lone_mark =
            self.plan.cut.delimiter == Delimiter::Spaces && self.fields[0].len() <= 2;
        let may_be_row = self.plan.starts_with_text
            && !is_lone_mark
            && line >= self.plan.first_line
            && matches!(text[0], b'#' | b'/')
            && self.fields.len() == self.plan.width;
        let value = || {
            let unmarked = is_lone_mark.then(|| self.value_in(buffer, 1)).flatten();
            unmarked.or_else(|| self.value_in(buffer, 0))
        };
        // Text may be any remark, so only one that is shaped like a row is suspect.
        let is_suspect = self.plan.glance.parser.expects != Type::Text
            || self.fields.len() == self.plan.width + usize::from(is_lone_mark);
        let matters = may_be_row || is_suspect && buffer.account.warns_of(Role::Comment);
        match matters.then(value).flatten() {
            Some(_) if may_be_row => {
                buffer.warn(
                    Role::Row,
                    format_args!("took line {line} as a row, though it starts like a comment"),
                );
                return Role::Row;
            }
            Some(value) => buffer.warn(
                Role::Comment,
                format_args!("skipped line {line} as a comment, though it holds {value}"),
            ),
            None => {}
        }
        Role::Comment
    }

    #[cold]
    fn above_rows(&mut self, buffer: &mut Buffer) -> Role {
        let line = buffer.line;
        if self.plan.units_line == Some(line) {
            buffer.warn(Role::Units, format_args!("skipped line {line} as a row of units"));
            return Role::Units;
        } else if let Some(value) = self.value_in(buffer, 0) {
            let advice = "--skip passes over lines in silence, and --no-header reads them";
            let place = if self.plan.header.is_some() { "the header" } else { "the rows" };
            buffer.warn(
                Role::Title,
                format_args!(
                    "skipped line {line} above {place}, though it holds {value}; {advice}"
                ),
            );
        }
        Role::Title
    }

    #[cold]
    fn repeated_header(&mut self, buffer: &mut Buffer, len: usize) -> Result<Role> {
        let line = buffer.line;
        let count = if self.repeats.0 > buffer.last_data_line { self.repeats.1 + 1 } else { 1 };
        if count > MAX_REPEATS {
            let text = quoted(&self.plan.glance.parser.decode(&buffer.unread()[..len]));
            return Err(buffer.fail(format!(
                "{text} is not a number or a time, and repeats more often than the limit of {MAX_REPEATS} for a header; to compare text, pass --type text"
            )));
        }
        self.repeats = (line, count);
        buffer.warn(
            Role::RepeatedHeader,
            format_args!("skipped line {line}, which repeats the header"),
        );
        Ok(Role::RepeatedHeader)
    }

    /// Refuses a row whose cells may have slipped out from under their names. With no header the
    /// rows may be ragged on purpose, so the first such row gets a warning.
    #[cold]
    fn check_width(&mut self, buffer: &mut Buffer) -> Result<()> {
        let (text, width, delimiter) = (buffer.unread(), self.plan.width, self.plan.cut.delimiter);
        let extra =
            self.fields.iter().skip(width).any(|field| !is_blank(&text[field.clone()], delimiter));
        let (count, line) = (self.fields.len(), buffer.line);
        if extra && self.plan.header.is_none() {
            buffer.warn(
                Role::Row,
                format_args!("line {line} has {count} fields, but most have {width}"),
            );
            self.plan.checks_width = false;
        } else if extra || delimiter == Delimiter::Spaces {
            return Err(buffer.fail(format!(
                "the row has {count} fields, but the header has {width}; a cell that holds the delimiter needs quotes"
            )));
        }
        Ok(())
    }

    #[inline]
    fn take(&mut self, buffer: &mut Buffer, record: Record, row: &mut Row) -> Result<()> {
        row.start(buffer, record.len)?;
        let is_sheet = self.plan.cut.is_sheet;
        if self.plan.checks_width && self.plan.width != self.fields.len() && !is_sheet {
            self.check_width(buffer)?;
        }
        let text = &buffer.unread()[..record.len];
        for &column in &self.plan.wanted {
            let field = self.fields.get(column).map_or(&[][..], |field| &text[field.clone()]);
            row.push(|cell| !unquote(field, cell) && is_sheet && !field.contains(&b' '));
        }
        if buffer.keeps_text() {
            row.span = self.fields.get(self.plan.wanted[0]).cloned();
        }
        if is_sheet && text.contains(&NO_RESULT) {
            return self.without_results(buffer, row);
        }
        Ok(())
    }

    #[cold]
    fn without_results(&self, buffer: &Buffer, row: &mut Row) -> Result<()> {
        if let Some(at) = (0..self.plan.wanted.len()).find(|&at| row.text(at) == [NO_RESULT]) {
            return Err(buffer.fail(format!(
                "the formula in column {} has no stored result; open the workbook in a spreadsheet program and save it",
                self.plan.wanted[at] + 1
            )));
        }
        if let Some(span) = &mut row.span {
            let gone = row.raw[..span.start].iter().filter(|&&byte| byte == NO_RESULT).count();
            *span = span.start - gone..span.end - gone;
        }
        row.raw.retain(|&byte| byte != NO_RESULT);
        Ok(())
    }
}

impl Rows for Table {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool> {
        while let Some(record) = self.plan.cut.scan(buffer, &mut self.fields)? {
            let is_plain =
                buffer.unread()[0].is_ascii_digit() && buffer.line >= self.plan.first_line;
            let role = if is_plain { Role::Row } else { self.role(buffer, record.len)? };
            if role == Role::Row {
                self.take(buffer, record, row)?;
                record.consume(buffer);
                buffer.account.reach(buffer.line - 1, Role::Continued);
                return Ok(true);
            }
            buffer.pass(role, record.len)?;
            record.consume(buffer);
            buffer.account.reach(buffer.line - 1, role);
        }
        Ok(false)
    }
}
