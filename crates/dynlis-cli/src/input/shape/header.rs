//! Decides which line of a table is its header, and where its rows start.

use std::collections::HashSet;

use super::choose::Sniffer;
use super::grid::{Grid, Line, Start};
use crate::failure::quoted;
use crate::input::options::Delimiter;
use crate::value::{Look, Type};

/// Whether each row starts with a name that the header leaves out, as R and pandas print them.
pub fn has_row_names(grid: &Grid, header: &Line, rows: &[Line]) -> bool {
    let mut names = HashSet::new();
    let is_one_longer = |row: &Line| row.cells.len() == header.cells.len() + 1;
    if rows.is_empty() || !rows.iter().all(|row| is_one_longer(row) && names.insert(&row.cells[0]))
    {
        return false;
    }
    let is_quoted = |line: &Line| line.raw.starts_with(b"\"");
    let counts_from = |first: usize| {
        rows.iter().zip(first..).all(|(row, number)| row.cells[0] == number.to_string().as_bytes())
    };
    let is_named = rows.iter().all(|row| row.looks[0] == Look::Text);
    let ends_filled = rows.iter().any(|row| row.looks.last() != Some(&Look::Empty));
    ends_filled
        && match grid.cut.delimiter {
            _ if is_quoted(header)
                && rows.iter().all(is_quoted)
                && (is_named || counts_from(1)) =>
            {
                true
            }
            Delimiter::Spaces
                if header.raw.starts_with(b" ") && !rows[rows.len() - 1].raw.starts_with(b" ") =>
            {
                true
            }
            Delimiter::Spaces => {
                counts_from(0) || counts_from(1) || is_quoted(header) && rows.iter().all(is_quoted)
            }
            Delimiter::Byte(b'\t') => is_named || counts_from(1),
            _ => false,
        }
}

impl Sniffer<'_> {
    pub fn start<'g>(&self, grid: &'g Grid, warnings: &mut Vec<String>) -> Start<'g> {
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
        if let [first, second, ..] = &grid.lines[..]
            && first.is_default_names()
            && second.looks[0] != Look::Empty
        {
            warnings.push(format!(
                "took the numbers on line {} as the header; --no-header keeps them",
                first.number
            ));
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
}
