//! `dynlis lis`: one question about a whole file, or about each group of its rows.

use std::collections::HashMap;
use std::path::PathBuf;

use clap::Args;
use dynlis::{Error, Membership, Pinned};

use super::{Console, print_stats};
use crate::args::{Shared, svg_path};
use crate::failure::{Failure, Result};
use crate::input::{Column, Needs, Reader, Values};
use crate::output::{Finding, Print, Report, Scatter, Strings};
use crate::progress;
use crate::value::{Cell, Decimal, Kind, Mark};

const HELP: &str = "\
Examples:
  echo 7 2 4 1 9 | dynlis lis --print values
  dynlis lis log.csv --column time --order non-decreasing --print dropped
  dynlis lis readings.csv --column total --by meter --print kept
  dynlis lis anchors.tsv --column target --weight score --plot chain.svg";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct Lis {
    /// The values
    file: Option<PathBuf>,
    /// What to print
    #[arg(long, short, value_enum, default_value_t, value_name = "WHAT")]
    print: Print,
    /// Maximise the sum of this column, and print that sum in place of the length
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,
    /// Positions, from 0, of rows that must be kept; repeat the flag or separate them by commas
    #[arg(long, value_name = "POSITIONS", value_delimiter = ',')]
    pin: Vec<usize>,
    /// Answer separately for the rows that share each value of this column
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// Draw the values, with the subsequence marked
    #[arg(long, value_name = "OUT.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

/// What is kept of a file. Weights and groups cover only the rows that have a value.
#[derive(Default)]
struct Sheet {
    column: Column,
    /// Each row or its value, as it may be printed.
    texts: Strings,
    weights: Vec<Decimal>,
    /// Each group's name and the positions of its values, in order of first appearance.
    groups: Vec<(String, Vec<usize>)>,
}

/// Weights as whole multiples of 10^`exponent`, no sum of which overflows.
struct Weights {
    units: Vec<i128>,
    exponent: i32,
}

impl Lis {
    pub fn run(&self, console: &mut Console) -> Result<()> {
        if self.weight.is_some() && self.print == Print::Membership {
            return Err(Failure::usage(
                "--print membership is about length, so it does not go with --weight",
            ));
        }
        let others: Vec<&str> = self.weight.iter().chain(&self.by).map(String::as_str).collect();
        let raw_rows = matches!(self.print, Print::Kept | Print::Dropped);
        let needs = Needs { others: &others, raw_rows, promptness: false };
        let reader = &mut console.read(self.file.as_deref(), &self.shared.input, needs)?;
        let sheet = self.read(reader)?;
        let spinner = progress::spinner("solving", sheet.column.rows / 20);
        let findings =
            self.solve(&sheet).map_err(|cause| Failure::in_file(reader.name(), cause))?;
        drop(spinner);

        let Sheet { column, texts, .. } = &sheet;
        let report =
            Report { print: self.print, column, texts, findings: &findings, frame: &reader.frame };
        // The picture comes first, so that a reader who stops early, as `head` does, still gets it.
        let drawn = self.plot.as_ref().map_or(Ok(()), |path| {
            let (name, kind) = (reader.column_name.as_deref(), reader.parsers[0].kind);
            let superlative = if self.weight.is_some() { "Heaviest" } else { "Longest" };
            let title = format!("{superlative} {} subsequence", self.shared.order);
            Scatter { column, name, kind, findings: &findings }.draw(path, &title)
        });
        let printed = match self.shared.json {
            true => report.json(&mut console.out, &reader.parsers[0], self.by.is_some()),
            false => report.plain(&mut console.out),
        };
        if self.shared.stats {
            print_stats([("items", column.rows as u64), ("missing", column.gaps.len() as u64)]);
        }
        drawn.and(printed)
    }

    fn read(&self, reader: &mut Reader) -> Result<Sheet> {
        let needs_text = matches!(self.print, Print::Values | Print::Kept | Print::Dropped);
        if !needs_text && self.weight.is_none() && self.by.is_none() {
            let column = Column::read(reader, self.shared.input.max_items)?;
            return Ok(Sheet { column, ..Sheet::default() });
        }
        let Sheet { mut column, mut texts, mut weights, mut groups } = Sheet::default();
        let mut group_of = HashMap::new();
        let mut present = 0;
        column.fill(reader, self.shared.input.max_items, |reader| {
            let mut cell = reader.cell(0)?;
            if self.weight.is_some() && cell != Cell::Missing {
                match reader.cell(1)? {
                    Cell::Number(weight) if weight.is_infinite() => {
                        return Err(reader.fail("a weight must be finite"));
                    }
                    Cell::Number(weight) => weights.push(weight),
                    _ => cell = Cell::Missing,
                }
            }
            let is_present = !matches!(cell, Cell::Missing);
            if self.by.is_some() {
                let name = reader.parsers[0].tidy(reader.row.text(reader.parsers.len() - 1));
                let group = group_of.get(&*name).copied().unwrap_or_else(|| {
                    group_of.insert(name.to_string(), groups.len());
                    groups.push((name.to_string(), Vec::new()));
                    groups.len() - 1
                });
                groups[group].1.extend(is_present.then_some(present));
            }
            present += usize::from(is_present);
            match self.print {
                Print::Kept | Print::Dropped => texts.push(&reader.row.raw),
                Print::Values => push_value(&mut texts, &cell, reader),
                _ => {}
            }
            Ok(cell)
        })?;
        Ok(Sheet { column, texts, weights, groups })
    }

    fn solve<'a>(&self, sheet: &'a Sheet) -> Result<Vec<Finding<'a>>, String> {
        let column = &sheet.column;
        if self.needs_only_length()
            && self.by.is_none()
            && let Values::Wide(values) = &column.values
        {
            return Ok(vec![Finding {
                length: self.shared.order.lis_len(values),
                ..Finding::default()
            }]);
        }
        let (keys, pins) = (column.values.keys(), self.pinned_values(column)?);
        let weights = self.weight.as_ref().map(|_| Weights::new(&sheet.weights)).transpose()?;
        // The library names positions among the values of one group; messages name rows.
        let explain = |error: Error, place: &dyn Fn(usize) -> usize| match error {
            Error::PinsConflict { earlier, later } => {
                let [earlier, later] = [earlier, later].map(|at| column.gaps.row_of(place(at)));
                let order = self.shared.order;
                format!(
                    "the pins at positions {earlier} and {later} contradict each other: their values are not {order}"
                )
            }
            other => other.to_string(),
        };
        if self.by.is_none() {
            return Ok(vec![
                self.find(&keys, &pins, weights.as_ref())
                    .map_err(|error| explain(error, &|at| at))?,
            ]);
        }
        let of_group = |(name, members): &'a (String, Vec<usize>)| {
            let keys: Vec<i64> = members.iter().map(|&at| keys[at]).collect();
            let is_pinned = |at: &usize| pins.binary_search(&members[*at]).is_ok();
            let pins: Vec<usize> = (0..members.len()).filter(is_pinned).collect();
            let weights = weights.as_ref().map(|all| Weights {
                units: members.iter().map(|&at| all.units[at]).collect(),
                ..*all
            });
            let mut finding = self
                .find(&keys, &pins, weights.as_ref())
                .map_err(|error| explain(error, &|at| members[at]))?;
            finding.chosen.iter_mut().for_each(|at| *at = members[*at]);
            finding.members.iter_mut().for_each(|member| member.0 = members[member.0]);
            Ok(Finding { group: Some(name), ..finding })
        };
        sheet.groups.iter().map(of_group).collect()
    }

    fn needs_only_length(&self) -> bool {
        self.print == Print::Length
            && self.weight.is_none()
            && self.plot.is_none()
            && self.pin.is_empty()
    }

    /// The pins as rising positions among the values.
    fn pinned_values(&self, column: &Column) -> Result<Vec<usize>, String> {
        let place = |&row: &usize| match row < column.rows {
            false => Err(format!("--pin: {}", Error::Index { index: row, len: column.rows })),
            true => column
                .gaps
                .values_in(row..row + 1)
                .next()
                .ok_or_else(|| Error::PinMissing { index: row }.to_string()),
        };
        let mut pins = self.pin.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        pins.sort_unstable();
        Ok(pins)
    }

    fn find(
        &self,
        keys: &[i64],
        pins: &[usize],
        weights: Option<&Weights>,
    ) -> Result<Finding<'static>, Error> {
        let order = self.shared.order;
        if self.needs_only_length() {
            return Ok(Finding { length: order.lis_len(keys), ..Finding::default() });
        }
        let pinned =
            (!pins.is_empty()).then(|| Pinned::with_order(keys, pins, order)).transpose()?;
        let chosen = match (&pinned, weights) {
            (None, None) => order.lis_indices(keys),
            (None, Some(weights)) => order.heaviest_indices(keys, &weights.units),
            (Some(pinned), None) => pinned.lis_indices(),
            (Some(pinned), Some(weights)) => pinned.heaviest_indices(&weights.units),
        };
        let membership = match &pinned {
            _ if self.print != Print::Membership => Vec::new(),
            None => order.lis_membership(keys),
            Some(pinned) => pinned.lis_membership(),
        };
        let members = membership
            .into_iter()
            .enumerate()
            .filter(|member| member.1 != Membership::None)
            .collect();
        let weight = weights.map(|weights| {
            Decimal {
                mantissa: chosen.iter().map(|&at| weights.units[at]).sum(),
                exponent: weights.exponent,
            }
            .trimmed()
        });
        Ok(Finding { group: None, length: chosen.len(), weight, chosen, members })
    }
}

impl Weights {
    fn new(weights: &[Decimal]) -> Result<Self, String> {
        let nonzero = weights.iter().filter(|weight| weight.mantissa != 0);
        let exponent = nonzero.map(|weight| weight.exponent).min().unwrap_or(0);
        let units: Option<Vec<i128>> =
            weights.iter().map(|weight| weight.in_units(exponent)).collect();
        let fits = |units: &Vec<i128>| {
            units.iter().try_fold(0i128, |sum, unit| sum.checked_add(unit.abs())).is_some()
        };
        let units = units
            .filter(fits)
            .ok_or("the weights cannot be summed exactly within the limit of 38 digits")?;
        Ok(Self { units, exponent })
    }
}

/// Keeps a value as the file wrote it, unless it is a number that programs would not read.
fn push_value(texts: &mut Strings, cell: &Cell, reader: &Reader) {
    let (parser, text) = (&reader.parsers[0], reader.row.text(0));
    let is_plain = || {
        let is_local =
            parser.mark == Some(Mark::Comma) && !reader.row.is_native(0) && text.contains(&b'.');
        !is_local && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
    };
    match (cell, parser.kind) {
        (Cell::Number(number), Some(Kind::Number | Kind::Percentage)) if !is_plain() => {
            texts.push(number.to_string().as_bytes());
        }
        _ => texts.push(parser.tidy(text).as_bytes()),
    }
}
