//! Replaces the dropped values in the text of their rows.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use dynlis::Order;

use super::imitate::Imitator;
use crate::failure::{Result, warn};
use crate::input::{Column, Piece, Records};
use crate::value::Decimal;

/// The decimal places that a value on a line may have beyond those of its neighbours.
const MORE_PLACES: i32 = 6;

/// Where a dropped row stands among the kept rows of its group.
#[derive(Clone, Copy)]
pub struct Between {
    /// The kept row before it or, if there is none, the first.
    pub donor: u32,
    /// The kept row after it or, if there is none, the donor.
    pub next: u32,
    /// It stands `step` rows after the donor, and `next` stands `steps` rows after.
    pub step: u32,
    pub steps: u32,
    pub order: Order,
}

/// What a straight line between two kept values depends on.
pub struct Interpolation<'a> {
    /// The column along which it runs, if not the rows themselves.
    pub axis: Option<&'a Column>,
    pub modulus: Option<Decimal>,
    pub tolerance: Option<Decimal>,
}

pub struct Fill<'a> {
    pub name: &'a str,
    pub column: &'a Column,
    /// For each row, how it is filled, unless it stays as it is.
    pub repairs: Vec<Option<Between>>,
    /// With none, each row takes the text of its donor.
    pub line: Option<Interpolation<'a>>,
    pub imitator: Imitator,
}

/// A [`Piece`] that waits for a donor further down the file, or behind a piece that does.
struct Waiting {
    row: Option<usize>,
    starts_row: bool,
    text: Vec<u8>,
    line_end: &'static str,
    value: Option<Range<usize>>,
}

impl Fill<'_> {
    /// Visits the pieces of the file, repaired.
    pub(super) fn visit(
        mut self,
        records: Records,
        mut visit: impl FnMut(Piece) -> Result<()>,
    ) -> Result<()> {
        let mut uses = vec![0u32; self.repairs.len()];
        self.repairs.iter().flatten().for_each(|repair| uses[repair.donor as usize] += 1);
        let (mut donors, mut held) = (HashMap::new(), VecDeque::new());
        let (mut repaired, mut unfilled) = (Vec::new(), 0);
        records.visit(self.repairs.len(), |piece| {
            let Piece { row, starts_row, text, line_end, value } = piece;
            let own = row.filter(|_| starts_row);
            if let Some(row) = own.filter(|&row| uses[row] > 0) {
                donors.insert(row, value.clone().map(|value| text[value].to_vec()));
            }
            if held.is_empty() && own.is_none_or(|row| self.repairs[row].is_none()) {
                return visit(Piece { row, starts_row, text, line_end, value });
            }
            held.push_back(Waiting { row, starts_row, text: text.to_vec(), line_end, value });
            while let Some(Waiting { row, starts_row, text, line_end, value }) = held.front() {
                let mut text = &text[..];
                let own = row.filter(|_| *starts_row);
                if let Some((row, repair)) = own.and_then(|row| Some((row, self.repairs[row]?))) {
                    let donor = repair.donor as usize;
                    let Some(cell) = donors.get(&donor) else { break };
                    if let (Some(cell), Some(value)) = (cell, value) {
                        let (before, after) = (&text[..value.start], &text[value.end..]);
                        repaired.clear();
                        repaired.extend_from_slice(before);
                        match self.on_line(row, repair, cell) {
                            Some(new) => push_cell(&mut repaired, &new, after),
                            None => repaired.extend_from_slice(cell),
                        }
                        repaired.extend_from_slice(after);
                        text = &repaired;
                    } else {
                        unfilled += 1;
                    }
                    uses[donor] -= 1;
                    if uses[donor] == 0 {
                        donors.remove(&donor);
                    }
                }
                visit(Piece { row: *row, starts_row: *starts_row, text, line_end, value: None })?;
                held.pop_front();
            }
            Ok(())
        })?;
        if unfilled > 0 {
            warn(
                self.name,
                format_args!("rows left unfilled, with no cell to replace: {unfilled}"),
            );
        }
        Ok(())
    }

    /// The cell on the line between the row's neighbours, if it has two and they are finite.
    fn on_line(&mut self, row: usize, repair: Between, donor_cell: &[u8]) -> Option<Vec<u8>> {
        let line = self.line.as_ref().filter(|_| repair.donor != repair.next)?;
        let (donor, next) = (repair.donor as usize, repair.next as usize);
        let (from, to) = (number(self.column, donor)?, number(self.column, next)?);
        let (part, whole) = (line.axis.and_then(|axis| share(axis, [donor, row, next])))
            .unwrap_or((repair.step.into(), repair.steps.into()));
        let finest = [from, to].into_iter().chain(line.modulus).chain(line.tolerance);
        let finest = finest.map(|number| number.trimmed().exponent).min()?;
        let at_scale = |exponent: i32| {
            let units = |number: Decimal| number.in_units(exponent);
            let mut rise = units(to)?.checked_sub(units(from)?)?;
            let modulus = line.modulus.map_or(Some(0), units)?;
            if modulus > 0 {
                let is_rising = matches!(repair.order, Order::Increasing | Order::NonDecreasing);
                let sign = if is_rising { 1 } else { -1 };
                let back = (-sign * rise).rem_euclid(modulus);
                let is_back = back <= line.tolerance.map_or(Some(0), units)?;
                rise = sign * if is_back { -back } else { modulus - back };
            }
            let rise = rise.checked_mul(part)?.checked_add(whole / 2)?.div_euclid(whole);
            let sum = units(from)?.checked_add(rise)?;
            Some(Decimal { mantissa: sum.checked_rem_euclid(modulus).unwrap_or(sum), exponent })
        };
        // Very long numbers leave room for fewer places.
        let value = (finest.min(0) - MORE_PLACES..=finest).find_map(at_scale)?;
        Some(self.imitator.write(value, from, donor_cell))
    }
}

/// The finite number in a row.
fn number(column: &Column, row: usize) -> Option<Decimal> {
    let at = column.gaps.values_in(row..row + 1).next()?;
    column.values.number(at).filter(|number| !number.is_infinite())
}

/// How far the middle row stands along `axis` from the first, and how far the last does.
fn share(axis: &Column, rows: [usize; 3]) -> Option<(i128, i128)> {
    let [Some(start), Some(own), Some(end)] = rows.map(|row| number(axis, row)) else {
        return None;
    };
    let (part, whole) = (own.plus(start.negated())?, end.plus(start.negated())?);
    let exponent = part.exponent.min(whole.exponent);
    let (part, whole) = (part.in_units(exponent)?, whole.in_units(exponent)?);
    (whole > 0 && (0..=whole).contains(&part)).then_some((part, whole))
}

/// Appends a new cell to the start of its row, in quotes if its comma could pass for a delimiter.
fn push_cell(row: &mut Vec<u8>, cell: &[u8], after: &[u8]) {
    let is_delimited = row.ends_with(b",") || matches!(after, [b',' | b'}' | b']', ..]);
    let needs_quotes = is_delimited && cell.contains(&b',') && !cell.starts_with(b"\"");
    row.extend(needs_quotes.then_some(b'"'));
    row.extend_from_slice(cell);
    row.extend(needs_quotes.then_some(b'"'));
}
