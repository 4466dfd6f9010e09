//! The result of `dynlis lis`, as lines or as JSON.

use dynlis::Membership;

use super::Printer;
use crate::failure::Result;
use crate::input::{Column, Frame};
use crate::value::{Cell, Decimal, Kind, Parser};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Print {
    /// The length of a longest subsequence
    #[default]
    Length,
    /// Its positions, from 0
    Indices,
    /// Its values
    Values,
    /// Its rows, under the header
    Kept,
    /// All other rows, under the header
    Dropped,
    /// For each row, whether it is on all, some or none of the longest subsequences
    Membership,
}

/// Many short byte strings in one allocation.
#[derive(Default)]
pub struct Strings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    pub fn push(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
        self.ends.push(self.bytes.len());
    }

    fn get(&self, at: usize) -> &[u8] {
        &self.bytes[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]]
    }
}

/// The answer for a file or for one group. Its positions count only the rows that have a value.
#[derive(Default)]
pub struct Finding<'a> {
    pub group: Option<&'a str>,
    pub length: usize,
    pub weight: Option<Decimal>,
    /// The subsequence, unless only its length is needed.
    pub chosen: Vec<usize>,
    /// The positions that lie on any longest subsequence, if membership is needed.
    pub members: Vec<(usize, Membership)>,
}

pub struct Report<'a> {
    pub print: Print,
    pub column: &'a Column,
    /// Each row, or each row's value, if `print` needs it.
    pub texts: &'a Strings,
    pub findings: &'a [Finding<'a>],
    pub frame: &'a Frame,
}

impl Report<'_> {
    /// For each row, the mark that `marked` gives its value, or else `unmarked`.
    fn by_row<M: Copy>(&self, unmarked: M, marked: impl Iterator<Item = (usize, M)>) -> Vec<M> {
        let mut marks = vec![unmarked; self.column.rows];
        marked.for_each(|(at, mark)| marks[self.column.gaps.row_of(at)] = mark);
        marks
    }

    /// The rows that `print` selects, in the order of the file.
    fn selected(&self) -> impl Iterator<Item = usize> {
        let chosen = self.findings.iter().flat_map(|finding| &finding.chosen);
        let wanted = self.print != Print::Dropped;
        let is_kept = self.by_row(false, chosen.map(|&at| (at, true)));
        is_kept
            .into_iter()
            .enumerate()
            .filter_map(move |(row, is_kept)| (is_kept == wanted).then_some(row))
    }

    fn selected_texts(&self) -> impl Iterator<Item = &[u8]> {
        self.selected().map(|row| self.texts.get(row))
    }

    fn membership(&self) -> impl Iterator<Item = &'static str> {
        let members = self.findings.iter().flat_map(|finding| finding.members.iter().copied());
        self.by_row(Membership::None, members).into_iter().map(|member| match member {
            Membership::All => "all",
            Membership::Some => "some",
            _ => "none",
        })
    }

    pub fn plain(&self, out: &mut Printer) -> Result<()> {
        match self.print {
            Print::Length => self.findings.iter().try_for_each(|finding| {
                if let Some(name) = finding.group {
                    cell(out, name.as_bytes()).text("\t");
                }
                out.text(&finding.weight.map_or(finding.length.to_string(), |sum| sum.to_string()))
                    .end_line()
            }),
            Print::Indices => self.selected().try_for_each(|row| out.number(row).end_line()),
            Print::Values => self.selected_texts().try_for_each(|text| cell(out, text).end_line()),
            Print::Membership => self.membership().try_for_each(|word| out.text(word).end_line()),
            Print::Kept | Print::Dropped if self.frame.is_array => out
                .text("[\n")
                .join(self.selected_texts(), ",\n", |out, item| out.bytes(item))?
                .text("\n]")
                .end_line(),
            Print::Kept | Print::Dropped => {
                let mut rows =
                    self.frame.header.as_deref().into_iter().chain(self.selected_texts());
                rows.try_for_each(|row| out.bytes(row).text(self.frame.line_end).spill())
            }
        }
    }

    /// One object: the length, the groups if there are any, and what `print` names.
    pub fn json(&self, out: &mut Printer, parser: &Parser, is_grouped: bool) -> Result<()> {
        let length: usize = self.findings.iter().map(|finding| finding.length).sum();
        out.text("{\"length\":").number(length);
        if is_grouped {
            out.text(",\"groups\":[").join(self.findings, ",", |out, finding| {
                out.text("{\"group\":").json_string(finding.group.unwrap_or_default());
                json_weight(out.text(",\"length\":").number(finding.length), finding).text("}")
            })?;
            out.text("]");
        } else {
            json_weight(out, &self.findings[0]);
        }
        out.text(",\"items\":")
            .number(self.column.rows)
            .text(",\"missing\":")
            .number(self.column.gaps.len());
        if !matches!(self.print, Print::Length | Print::Membership) {
            out.text(",\"indices\":[").numbers(self.selected(), ",")?.text("]");
        }
        let texts = || self.selected_texts().map(|text| parser.decode(text));
        let out = match self.print {
            Print::Length | Print::Indices => out,
            Print::Membership => out
                .text(",\"membership\":[")
                .join(self.membership(), ",", |out, word| out.json_string(word))?
                .text("]"),
            Print::Values => {
                let is_number = matches!(parser.kind, Some(Kind::Number | Kind::Percentage));
                let values = out.text(",\"values\":[");
                values.join(texts(), ",", |out, text| json_value(out, &text, is_number))?.text("]")
            }
            Print::Kept | Print::Dropped => {
                if let Some(header) = &self.frame.header {
                    out.text(",\"header\":").json_string(&parser.decode(header));
                }
                out.text(",\"rows\":[")
                    .join(texts(), ",", |out, row| out.json_string(&row))?
                    .text("]")
            }
        };
        out.text("}").end_line()
    }
}

/// Quotes text as TSV does, if it could pass for more cells or lines.
fn cell<'a, 'b>(out: &'a mut Printer<'b>, text: &[u8]) -> &'a mut Printer<'b> {
    if text.starts_with(b"\"") || text.iter().any(|byte| b"\t\n\r".contains(byte)) {
        out.text("\"").text(&String::from_utf8_lossy(text).replace('"', "\"\"")).text("\"")
    } else {
        out.bytes(text)
    }
}

fn json_weight<'a, 'b>(out: &'a mut Printer<'b>, finding: &Finding) -> &'a mut Printer<'b> {
    match finding.weight {
        Some(weight) => out.text(",\"weight\":").text(&weight.to_string()),
        None => out,
    }
}

/// A finite number is written in JSON's own form, with all its digits; anything else is a string.
fn json_value<'a, 'b>(
    out: &'a mut Printer<'b>,
    text: &str,
    is_number: bool,
) -> &'a mut Printer<'b> {
    match is_number.then(|| Parser::default().parse_native(text.as_bytes())) {
        Some(Ok(Cell::Number(number))) if !number.is_infinite() => out.text(&number.to_string()),
        _ => out.json_string(text),
    }
}
