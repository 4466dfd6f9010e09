//! `dynlis lis`: one question about a whole file, or about each group of its rows.

use std::path::PathBuf;

use clap::Args;
use dynlis::{Error, Membership, Pinned};

use super::{Console, print_stats};
use crate::args::{Shared, svg_path};
use crate::failure::{Failure, Result, warn};
use crate::input::{Column, Grouping, Groups, Needs, Reader, Values, WeightUnits, Weights};
use crate::memory::{OUT_OF_MEMORY, Strings, check_room};
use crate::output::{Findings, Print, Report, Scatter};
use crate::progress;
use crate::value::{Cell, Kind, Mark, Type};

const HELP: &str = "\
Examples:
  echo 7 2 4 1 9 | dynlis lis --print values
  dynlis lis server.log --order non-decreasing --print dropped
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
    /// Answer separately for the rows that share each value of this column, or of several
    #[arg(long, value_name = "COLUMN")]
    by: Vec<String>,
    /// Draw the values, with the subsequence marked
    #[arg(long, value_name = "OUT.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    pub(super) shared: Shared,
}

/// What is kept of a file. Weights and groups cover only the rows that have a value.
#[derive(Default)]
struct Sheet {
    column: Column,
    /// Each row's value as it may be printed.
    texts: Strings,
    weights: Option<Weights>,
    groups: Option<Groups>,
}

impl Lis {
    pub fn run(&self, console: &mut Console) -> Result<()> {
        if self.weight.is_some() && self.print == Print::Membership {
            return Err(Failure::usage(
                "--print membership is about length, so it does not go with --weight",
            ));
        }
        let others: Vec<&str> = self.weight.iter().chain(&self.by).map(String::as_str).collect();
        let records = matches!(self.print, Print::Kept | Print::Dropped);
        let (args, needs) =
            (&self.shared.input, Needs { others: &others, records, promptness: false });
        let reader = &mut console.read(self.file.as_deref(), args, needs)?;
        let sheet = self.read(reader)?;
        let spinner = progress::spinner("solving", sheet.column.rows / 20);
        let findings =
            &self.solve(&sheet).map_err(|cause| Failure::in_file(reader.name(), cause))?;
        drop(spinner);

        let (column, groups, parser) = (&sheet.column, sheet.groups.as_ref(), reader.parsers[0]);
        // The picture comes first, so that a reader who stops early, as `head` does, still gets it.
        let drawn = self.plot.as_ref().map_or(Ok(()), |path| {
            let (name, kind) = (reader.column_name.as_deref(), parser.kind);
            let superlative = if self.weight.is_some() { "Heaviest" } else { "Longest" };
            let title = format!("{superlative} {} subsequence", self.shared.order);
            Scatter { column, name, kind, findings, groups }.draw(path, &title)
        });
        let records = records.then(|| reader.records(args, needs)).transpose()?;
        let report = Report { print: self.print, column, texts: &sheet.texts, findings, groups };
        let printed = match self.shared.json {
            true => report.json(&mut console.out, &parser, records),
            false => report.plain(&mut console.out, records),
        };
        if self.shared.stats {
            print_stats([("items", column.rows as u64), ("missing", column.gaps.len() as u64)]);
        }
        drawn.and(printed)
    }

    fn read(&self, reader: &mut Reader) -> Result<Sheet> {
        if self.print != Print::Values && self.weight.is_none() && self.by.is_empty() {
            let column = Column::read(reader, self.shared.input.max_items)?;
            return Ok(Sheet { column, ..Sheet::default() });
        }
        let Sheet { mut column, mut texts, .. } = Sheet::default();
        let (mut weights, mut grouping) = (Column::default(), Grouping::default());
        let first_by = 1 + usize::from(self.weight.is_some());
        if self.weight.is_some() {
            reader.parsers[1].expects = Type::Number;
        }
        column.fill(reader, self.shared.input.max_items, |reader| {
            let (mut cell, mut room) = (reader.cell(0)?, Some(()));
            if self.weight.is_some() && cell != Cell::Missing {
                match reader.cell(1)? {
                    Cell::Number(weight) if weight.is_infinite() => {
                        return Err(reader.fail("a weight must be finite"));
                    }
                    weight @ Cell::Number(_) => room = weights.push(weight),
                    _ => cell = Cell::Missing,
                }
            }
            if !self.by.is_empty() {
                let cells = first_by..first_by + self.by.len();
                room = room.and(grouping.push(reader, cells, cell != Cell::Missing));
            }
            if self.print == Print::Values {
                room = room.and(texts.push(value_text(&cell, reader).as_bytes()));
            }
            room.map(|()| cell).ok_or_else(|| reader.fail(OUT_OF_MEMORY))
        })?;
        check_room(column.rows, 16).map_err(|cause| Failure::in_file(reader.name(), cause))?;
        let weights = self.weight.as_ref().map(|_| Weights::new(weights.values)).transpose();
        let weights = weights.map_err(|cause| Failure::in_file(reader.name(), cause))?;
        if weights.as_ref().is_some_and(|weights| weights.is_rounded) {
            warn(
                reader.name(),
                "rounded the smallest weights, so that their sum fits in 38 digits",
            );
        }
        let groups = (!self.by.is_empty()).then(|| grouping.finish());
        Ok(Sheet { column, texts, weights, groups })
    }

    fn solve(&self, sheet: &Sheet) -> Result<Findings, String> {
        let column = &sheet.column;
        let mut findings = Findings {
            exponent: sheet.weights.as_ref().map(|weights| weights.exponent),
            ..Findings::default()
        };
        if self.needs_only_length()
            && self.by.is_empty()
            && let Values::Wide(values) = &column.values
        {
            findings.lengths.push(self.shared.order.lis_len(values) as u32);
            return Ok(findings);
        }
        let (keys, pins) = (column.values.keys(), self.pinned_values(column)?);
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
        let Some(groups) = &sheet.groups else {
            self.find(&keys, &pins, sheet.weights.as_ref(), &|at| at, &mut findings)
                .map_err(|error| explain(error, &|at| at))?;
            return Ok(findings);
        };
        for members in (0..groups.len()).map(|group| groups.members(group)) {
            let place = |at: usize| members[at] as usize;
            let keys: Vec<i64> = (0..members.len()).map(|at| keys[place(at)]).collect();
            let is_pinned = |at: &usize| pins.binary_search(&place(*at)).is_ok();
            let pins: Vec<usize> = (0..members.len()).filter(is_pinned).collect();
            let weights = sheet.weights.as_ref().map(|all| Weights {
                units: WeightUnits::Wide((0..members.len()).map(|at| all.get(place(at))).collect()),
                ..*all
            });
            self.find(&keys, &pins, weights.as_ref(), &place, &mut findings)
                .map_err(|error| explain(error, &place))?;
        }
        Ok(findings)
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

    /// Adds the answer for one group, whose values stand at `place` among all values.
    fn find(
        &self,
        keys: &[i64],
        pins: &[usize],
        weights: Option<&Weights>,
        place: &dyn Fn(usize) -> usize,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let order = self.shared.order;
        if self.needs_only_length() {
            findings.lengths.push(order.lis_len(keys) as u32);
            return Ok(());
        }
        let pinned =
            (!pins.is_empty()).then(|| Pinned::with_order(keys, pins, order)).transpose()?;
        let chosen = match (&pinned, weights.map(|weights| &weights.units)) {
            (None, None) => order.lis_indices(keys),
            (None, Some(WeightUnits::Narrow(units))) => order.heaviest_indices(keys, units),
            (None, Some(WeightUnits::Wide(units))) => order.heaviest_indices(keys, units),
            (Some(pinned), None) => pinned.lis_indices(),
            (Some(pinned), Some(WeightUnits::Narrow(units))) => pinned.heaviest_indices(units),
            (Some(pinned), Some(WeightUnits::Wide(units))) => pinned.heaviest_indices(units),
        };
        let membership = match &pinned {
            _ if self.print != Print::Membership => Vec::new(),
            None => order.lis_membership(keys),
            Some(pinned) => pinned.lis_membership(),
        };
        let members =
            membership.into_iter().enumerate().filter(|member| member.1 != Membership::None);
        findings.members.extend(members.map(|(at, member)| (place(at) as u32, member)));
        findings
            .sums
            .extend(weights.map(|weights| chosen.iter().map(|&at| weights.get(at)).sum::<i128>()));
        findings.lengths.push(chosen.len() as u32);
        findings.chosen.extend(chosen.into_iter().map(|at| place(at) as u32));
        Ok(())
    }
}

/// A value as the file wrote it, unless it is a number that programs would not read.
fn value_text(cell: &Cell, reader: &Reader) -> String {
    let (parser, text) = (&reader.parsers[0], reader.row.text(0));
    let is_plain = || {
        let is_local =
            parser.mark == Some(Mark::Comma) && !reader.row.is_native(0) && text.contains(&b'.');
        !is_local && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
    };
    match (cell, parser.kind) {
        (Cell::Number(number), Some(Kind::Number | Kind::Percentage)) if !is_plain() => {
            number.to_string()
        }
        _ => reader.value_text(),
    }
}
