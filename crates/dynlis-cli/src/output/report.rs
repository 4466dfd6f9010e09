//! The result of `dynlis lis`, as lines or as JSON.

use dynlis::Membership;

use super::findings::Findings;
use super::printer::Printer;
use super::rows::{each_record, print_rows};
use crate::failure::Result;
use crate::input::{Column, Groups, Records};
use crate::memory::Strings;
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

pub struct Report<'a> {
    pub print: Print,
    pub column: &'a Column,
    /// Each row's value, if `print` needs it.
    pub texts: &'a Strings,
    pub findings: &'a Findings,
    pub groups: Option<&'a Groups>,
}

impl Report<'_> {
    /// For each row, the mark that `marked` gives its value, or else `unmarked`.
    fn by_row<M: Copy>(&self, unmarked: M, marked: impl Iterator<Item = (u32, M)>) -> Vec<M> {
        let mut marks = vec![unmarked; self.column.rows];
        marked.for_each(|(at, mark)| marks[self.column.gaps.row_of(at as usize)] = mark);
        marks
    }

    /// For each row, whether `print` selects it.
    fn selection(&self) -> Vec<bool> {
        let wants_kept = self.print != Print::Dropped;
        self.by_row(!wants_kept, self.findings.chosen.iter().map(|&at| (at, wants_kept)))
    }

    fn selected(&self) -> impl Iterator<Item = usize> {
        (0..).zip(self.selection()).filter_map(|(row, is_selected)| is_selected.then_some(row))
    }

    fn selected_texts(&self) -> impl Iterator<Item = &[u8]> {
        self.selected().map(|row| self.texts.get(row))
    }

    fn membership(&self) -> impl Iterator<Item = &'static str> {
        let members = self.findings.members.iter().copied();
        self.by_row(Membership::None, members).into_iter().map(|member| match member {
            Membership::All => "all",
            Membership::Some => "some",
            _ => "none",
        })
    }

    /// Prints lines. `records` is the file's second reading, if `print` names rows.
    pub fn plain(&self, out: &mut Printer, records: Option<Records>) -> Result<()> {
        if let Some(records) = records {
            let selection = self.selection();
            return print_rows(
                out,
                records,
                selection.len(),
                |row| selection[row],
                |out, _, piece| out.bytes(piece.text).spill(),
            );
        }
        match self.print {
            Print::Indices => self.selected().try_for_each(|row| out.number(row).end_line()),
            Print::Values => self.selected_texts().try_for_each(|text| cell(out, text).end_line()),
            Print::Membership => self.membership().try_for_each(|word| out.text(word).end_line()),
            _ => self.findings.lengths.iter().enumerate().try_for_each(|(group, &length)| {
                for name in self.groups.into_iter().flat_map(|groups| groups.name(group)) {
                    cell(out, name.as_bytes()).text("\t");
                }
                match self.findings.weight(group) {
                    Some(sum) => out.text(&sum.to_string()).end_line(),
                    None => out.number(length).end_line(),
                }
            }),
        }
    }

    /// One object: the length, the groups if there are any, and what `print` names.
    pub fn json(&self, out: &mut Printer, parser: &Parser, records: Option<Records>) -> Result<()> {
        let findings = self.findings;
        out.text("{\"length\":").number(findings.length());
        if let Some(groups) = self.groups {
            out.text(",\"groups\":[").join(0..groups.len(), ",", |out, group| {
                match groups.name(group).collect::<Vec<_>>()[..] {
                    [name] => out.text("{\"group\":").json_string(name),
                    ref names => {
                        out.text("{\"group\":").text(&serde_json::Value::from(names).to_string())
                    }
                };
                out.text(",\"length\":").number(findings.lengths[group]);
                json_weight(out, findings.weight(group)).text("}")
            })?;
            out.text("]");
        } else {
            json_weight(out, findings.weight(0));
        }
        out.text(",\"items\":")
            .number(self.column.rows)
            .text(",\"missing\":")
            .number(self.column.gaps.len());
        if !matches!(self.print, Print::Length | Print::Membership) {
            out.text(",\"indices\":[").numbers(self.selected(), ",")?.text("]");
        }
        if self.print == Print::Membership {
            out.text(",\"membership\":[")
                .join(self.membership(), ",", |out, word| out.json_string(word))?
                .text("]");
        } else if self.print == Print::Values {
            let is_number =
                matches!(parser.kind, Some(Kind::Number | Kind::Percentage)) && !parser.is_compound;
            let texts = self.selected_texts().map(|text| parser.decode(text));
            out.text(",\"values\":[")
                .join(texts, ",", |out, text| json_value(out, &text, is_number))?
                .text("]");
        } else if let Some(records) = records {
            if let Some(header) = &records.frame.header {
                out.text(",\"header\":").json_string(&parser.decode(header));
            }
            out.text(",\"rows\":[");
            let (selection, mut comma) = (self.selection(), "");
            each_record(
                records,
                selection.len(),
                |row| selection[row],
                |record| {
                    out.text(std::mem::replace(&mut comma, ","))
                        .json_string(&parser.decode(record))
                        .spill()
                },
            )?;
            out.text("]");
        }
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

fn json_weight<'a, 'b>(out: &'a mut Printer<'b>, weight: Option<Decimal>) -> &'a mut Printer<'b> {
    match weight {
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
