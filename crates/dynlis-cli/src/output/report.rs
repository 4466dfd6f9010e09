//! The result of `dynlis lis`, as lines or as JSON.

use dynlis::Membership;

use super::findings::Findings;
use super::printer::Printer;
use super::rows::Rereading;
use crate::failure::Result;
use crate::input::{Column, Groups};
use crate::memory::Strings;
use crate::value::{Cell, Kind, Parser};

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
    /// Every row, with each dropped value replaced as --fill says
    Filled,
    /// For each row, 1 if it is kept and 0 if it is dropped
    Mask,
    /// For each row, whether it is on all, some or none of the longest subsequences
    Membership,
    /// The exact number of longest subsequences
    Count,
    /// For each row, its chain among the fewest that cover all rows
    Partition,
}

impl Print {
    /// Whether it prints rows as the file has them.
    pub fn needs_records(self) -> bool {
        matches!(self, Self::Kept | Self::Dropped | Self::Filled)
    }
}

pub struct Report<'a> {
    pub print: Print,
    /// Whether a row with no value counts as kept.
    pub keeps_missing: bool,
    pub column: &'a Column,
    /// Each row's value, if `print` needs it.
    pub texts: &'a Strings,
    pub findings: &'a Findings,
    pub groups: Option<&'a Groups>,
}

impl Report<'_> {
    /// For each row, the mark that `marked` gives its value, or `unmarked`, or `missing` if it has
    /// no value.
    fn by_row<M: Copy>(
        &self,
        [unmarked, missing]: [M; 2],
        marked: impl Iterator<Item = (u32, M)>,
    ) -> Vec<M> {
        let gaps = &self.column.gaps;
        let mark = |is_present| if is_present { unmarked } else { missing };
        let mut marks: Vec<M> = gaps.presence().take(self.column.rows).map(mark).collect();
        marked.for_each(|(at, mark)| marks[gaps.row_of(at as usize)] = mark);
        marks
    }

    /// For each row, whether it is kept or, for `dropped`, whether it is not.
    fn selection(&self) -> Vec<bool> {
        let kept = self.print != Print::Dropped;
        let chosen = self.findings.chosen.iter().map(|&at| (at, kept));
        self.by_row([!kept, kept == self.keeps_missing], chosen)
    }

    fn printed_rows(&self) -> Vec<bool> {
        if self.print == Print::Filled { vec![true; self.column.rows] } else { self.selection() }
    }

    fn selected(&self) -> impl Iterator<Item = usize> {
        (0..).zip(self.selection()).filter_map(|(row, is_selected)| is_selected.then_some(row))
    }

    fn selected_texts(&self) -> impl Iterator<Item = &[u8]> {
        self.selected().map(|row| self.texts.get(row))
    }

    fn mask(&self) -> impl Iterator<Item = usize> {
        self.selection().into_iter().map(usize::from)
    }

    fn membership(&self) -> impl Iterator<Item = &'static str> {
        let members = self.findings.members.iter().copied();
        let missing = if self.keeps_missing { Membership::All } else { Membership::None };
        self.by_row([Membership::None, missing], members).into_iter().map(|member| match member {
            Membership::All => "all",
            Membership::Some => "some",
            _ => "none",
        })
    }

    /// Prints the chain of each row, or `gap` where it has no value.
    fn partition(&self, out: &mut Printer, separator: &str, gap: &str) -> Result<()> {
        let mut numbers = self.findings.chain_numbers.iter();
        let rows = self.column.gaps.presence().take(self.column.rows);
        let chains = rows.map(|is_present| if is_present { numbers.next() } else { None });
        out.join(chains, separator, |out, chain| match chain {
            Some(&chain) => out.number(chain),
            None => out.text(gap),
        })
        .map(drop)
    }

    /// Prints lines. `rows` is the file's second reading, if `print` needs it.
    pub fn plain(&self, out: &mut Printer, rows: Option<Rereading>) -> Result<()> {
        if let Some(rows) = rows {
            return rows.print(out, &self.printed_rows());
        }
        match self.print {
            Print::Indices => self.selected().try_for_each(|row| out.number(row).end_line()),
            Print::Values => self.selected_texts().try_for_each(|text| cell(out, text).end_line()),
            Print::Mask => self.mask().try_for_each(|bit| out.number(bit).end_line()),
            Print::Membership => self.membership().try_for_each(|word| out.text(word).end_line()),
            Print::Partition if self.column.rows == 0 => Ok(()),
            Print::Partition => self.partition(out, "\n", "NA").and_then(|()| out.end_line()),
            _ => self.findings.lengths.iter().enumerate().try_for_each(|(group, &length)| {
                for name in self.groups.into_iter().flat_map(|groups| groups.name(group)) {
                    cell(out, name.as_bytes()).text("\t");
                }
                match (self.findings.counts.get(group), self.findings.weight(group)) {
                    (Some(count), _) => out.text(&count.to_string()).end_line(),
                    (_, Some(sum)) => out.text(&sum.to_string()).end_line(),
                    _ => out.number(length).end_line(),
                }
            }),
        }
    }

    /// One object: the length, the groups if there are any, and what `print` names.
    pub fn json(&self, out: &mut Printer, parser: &Parser, rows: Option<Rereading>) -> Result<()> {
        let findings = self.findings;
        let size = if self.print == Print::Partition { "\"chains\":" } else { "\"length\":" };
        out.text("{").text(size).number(findings.length());
        if let Some(groups) = self.groups {
            out.text(",\"groups\":[").join(0..groups.len(), ",", |out, group| {
                match groups.name(group).collect::<Vec<_>>()[..] {
                    [name] => out.text("{\"group\":").json_string(name),
                    ref names => {
                        out.text("{\"group\":").text(&serde_json::Value::from(names).to_string())
                    }
                };
                out.text(",").text(size).number(findings.lengths[group]);
                self.json_group(out, group).text("}")
            })?;
            out.text("]");
        } else {
            self.json_group(out, 0);
        }
        out.text(",\"items\":").number(self.column.rows);
        out.text(",\"missing\":").number(self.column.gaps.len());
        if self.print.needs_records() || matches!(self.print, Print::Indices | Print::Values) {
            out.text(",\"indices\":[").numbers(self.selected(), ",")?.text("]");
        }
        match self.print {
            Print::Mask => {
                out.text(",\"mask\":[").numbers(self.mask(), ",")?.text("]");
            }
            Print::Membership => {
                out.text(",\"membership\":[");
                out.join(self.membership(), ",", |out, word| out.json_string(word))?.text("]");
            }
            Print::Partition => {
                self.partition(out.text(",\"partition\":["), ",", "null")?;
                out.text("]");
            }
            Print::Values => {
                let is_number = matches!(parser.kind, Some(Kind::Number | Kind::Percentage))
                    && !parser.is_compound;
                let texts = self.selected_texts().map(|text| parser.decode(text));
                out.text(",\"values\":[");
                out.join(texts, ",", |out, text| json_value(out, &text, is_number))?.text("]");
            }
            _ => {}
        }
        if let Some(rows) = rows {
            if let Some(header) = &rows.records.frame.header {
                out.text(",\"header\":").json_string(&parser.decode(header));
            }
            out.text(",\"rows\":[");
            let mut comma = "";
            rows.each_record(&self.printed_rows(), |record| {
                let comma = std::mem::replace(&mut comma, ",");
                out.text(comma).json_string(&parser.decode(record)).spill()
            })?;
            out.text("]");
        }
        out.text("}").end_line()
    }

    /// The fields of a group that only some flags ask for.
    fn json_group<'a, 'b>(&self, out: &'a mut Printer<'b>, group: usize) -> &'a mut Printer<'b> {
        if let Some(weight) = self.findings.weight(group) {
            out.text(",\"weight\":").text(&weight.to_string());
        }
        if let Some(order) = self.findings.orders.get(group) {
            out.text(",\"order\":").json_string(&order.to_string());
        }
        if let Some(count) = self.findings.counts.get(group) {
            out.text(",\"count\":").text(&count.to_string());
        }
        out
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
