//! Puts the question of `dynlis lis` to the library, once for each group.

use std::borrow::Cow;

use dynlis::{Chains, Error, Membership, Pinned, Quantity};

use super::amounts::Amounts;
use super::flags::Lis;
use super::sheet::{Sheet, Sides};
use crate::failure::{Failure, Result};
use crate::input::{Column, Values, WeightUnits};
use crate::memory::check_room;
use crate::output::{Findings, Print};
use crate::value::{Decimal, Value};

impl Quantity for Decimal {
    fn to_decimal(&self) -> Option<(i128, i32)> {
        Some((self.mantissa, self.exponent))
    }
}

impl Quantity for Value {
    fn to_decimal(&self) -> Option<(i128, i32)> {
        let mut number = Decimal::from(*self);
        // The mantissa is padded to its full width, and short ones are quicker to work with.
        for zeros in [16, 16, 8, 4, 2, 1] {
            let unit = 10i128.pow(zeros);
            if number.mantissa != 0 && number.mantissa % unit == 0 {
                number.mantissa /= unit;
                number.exponent += zeros as i32;
            }
        }
        number.to_decimal()
    }
}

/// The columns of one group, or of all, in one type and in units of 10^`exponent`.
struct Problem<'a, T: Clone> {
    values: Cow<'a, [T]>,
    sides: Sides<Cow<'a, [T]>>,
    exponent: i32,
}

impl<T: Copy> Problem<'_, T> {
    fn select(&self, members: &[u32]) -> Self {
        let pick = |all: &Cow<[T]>| members.iter().map(|&at| all[at as usize]).collect();
        Self { values: pick(&self.values), sides: self.sides.map(pick), exponent: self.exponent }
    }
}

pub(super) struct Question<'a> {
    pub(super) flags: &'a Lis,
    pub(super) sheet: &'a Sheet,
    pub(super) amounts: Amounts,
    /// The name of the file.
    pub(super) name: &'a str,
}

impl Question<'_> {
    pub(super) fn solve(&self) -> Result<Findings> {
        let Self { flags, sheet, .. } = *self;
        let in_file = |cause| Failure::in_file(self.name, cause);
        if let Values::Wide(values) = &sheet.column.values
            && self.needs_only_length()
            && sheet.groups.is_none()
        {
            let lengths = vec![flags.shared.order.lis_len(values) as u32];
            return Ok(Findings { lengths, ..Findings::default() });
        }
        check_room(sheet.column.rows, self.bytes_an_item()).map_err(in_file)?;
        if let Some(table) = self.narrow_table() {
            return self.solve_groups(&table);
        }
        let sides = sheet.sides.map(|side| wide(&side.values));
        self.solve_groups(&Problem { values: wide(&sheet.column.values), sides, exponent: 0 })
    }

    /// About the most memory that solving takes.
    fn bytes_an_item(&self) -> usize {
        match self.sheet.weights {
            _ if self.needs_only_length() => 0,
            None if self.is_short() => 16,
            Some(_) if self.is_short() => 32,
            _ => 64 + 16 * self.sheet.sides.iter().count(),
        }
    }

    /// Whether a short form of the library answers, which takes less time and memory.
    fn is_short(&self) -> bool {
        let is_weighed = self.flags.print == Print::Membership && self.flags.weight.is_some();
        let is_chosen = !matches!(self.flags.print, Print::Count | Print::Partition);
        self.flags.is_unconditional() && is_chosen && !is_weighed
    }

    fn needs_only_length(&self) -> bool {
        let Lis { print, weight, plot, pin, .. } = self.flags;
        let is_bare = weight.is_none() && plot.is_none() && pin.is_empty();
        *print == Print::Length && is_bare && self.is_short()
    }

    /// The columns as 64-bit integers, if those whose differences matter fit in one unit.
    fn narrow_table(&self) -> Option<Problem<'_, i64>> {
        let Sheet { column, sides, .. } = self.sheet;
        let is_measured = |own: &Column| match &sides.sort_by {
            _ if std::ptr::eq(own, column) => self.flags.measures_values(),
            Some(keys) if std::ptr::eq(own, keys) => sides.sort_end.is_some(),
            _ => true,
        };
        let mut exponent = 0;
        for measured in sides.iter().chain([column]).filter(|column| is_measured(column)) {
            let Values::Scaled { exponent: own, .. } = measured.values else { return None };
            exponent = exponent.min(own);
        }
        let units = |column| match is_measured(column) {
            true => in_units(&column.values, exponent),
            false => Some(column.values.keys()),
        };
        let mut fits = true;
        let sides = sides.map(|side| {
            units(side).unwrap_or_else(|| {
                fits = false;
                Cow::default()
            })
        });
        fits.then_some(Problem { values: units(column)?, sides, exponent })
    }

    fn solve_groups<T: Quantity + PartialOrd + Copy>(
        &self,
        table: &Problem<T>,
    ) -> Result<Findings> {
        let Sheet { weights, groups, column, .. } = self.sheet;
        let exponent = weights.as_ref().map(|weights| weights.exponent);
        let mut findings = Findings { exponent, ..Findings::default() };
        if self.flags.print == Print::Partition {
            findings.chain_numbers = vec![0; column.rows - column.gaps.len()];
        }
        let pins = self.pinned_values().map_err(|cause| Failure::in_file(self.name, cause))?;
        let Some(groups) = groups else {
            let weights = weights.as_ref().map(|weights| &weights.units);
            self.find(Group { table, pins: &pins, weights, place: &|at| at }, &mut findings)?;
            return Ok(findings);
        };
        for members in (0..groups.len()).map(|group| groups.members(group)) {
            let place = &|at: usize| members[at] as usize;
            let is_pinned = |at: &usize| pins.binary_search(&place(*at)).is_ok();
            let pins: Vec<usize> = (0..members.len()).filter(is_pinned).collect();
            let weights = weights.as_ref().map(|all| {
                WeightUnits::Wide((0..members.len()).map(|at| all.get(place(at))).collect())
            });
            let (table, weights) = (&table.select(members), weights.as_ref());
            self.find(Group { table, pins: &pins, weights, place }, &mut findings)?;
        }
        Ok(findings)
    }

    /// The pins as rising positions among the values.
    fn pinned_values(&self) -> Result<Vec<usize>, String> {
        let column = &self.sheet.column;
        let place = |&row: &usize| match row < column.rows {
            false => Err(format!("--pin: {}", Error::Index { index: row, len: column.rows })),
            true => (column.gaps.values_in(row..row + 1).next())
                .ok_or_else(|| Error::PinMissing { index: row }.to_string()),
        };
        let mut pins = self.flags.pin.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        pins.sort_unstable();
        Ok(pins)
    }

    /// Adds the answer for one group.
    fn find<T: Quantity + PartialOrd + Copy>(
        &self,
        group: Group<T>,
        findings: &mut Findings,
    ) -> Result<()> {
        let found = if self.needs_only_length() {
            findings.lengths.push(self.flags.shared.order.lis_len(&group.table.values) as u32);
            Ok(())
        } else if self.is_short() {
            self.find_short(&group, findings)
        } else {
            self.find_chains(&group, findings)
        };
        found.map_err(|error| self.explain(error, group.place))
    }

    fn find_short<T: PartialOrd + Copy>(
        &self,
        group: &Group<T>,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let (order, values, pins) = (self.flags.shared.order, &group.table.values[..], group.pins);
        let pinned =
            (!pins.is_empty()).then(|| Pinned::with_order(values, pins, order)).transpose()?;
        let chosen = match (&pinned, group.weights) {
            (None, None) => order.lis_indices(values),
            (None, Some(WeightUnits::Narrow(units))) => order.heaviest_indices(values, units),
            (None, Some(WeightUnits::Wide(units))) => order.heaviest_indices(values, units),
            (Some(pinned), None) => pinned.lis_indices(),
            (Some(pinned), Some(WeightUnits::Narrow(units))) => pinned.heaviest_indices(units),
            (Some(pinned), Some(WeightUnits::Wide(units))) => pinned.heaviest_indices(units),
        };
        let membership = match &pinned {
            _ if self.flags.print != Print::Membership => Vec::new(),
            None => order.lis_membership(values),
            Some(pinned) => pinned.lis_membership(),
        };
        self.note(chosen, membership, group.place, findings);
        Ok(())
    }

    fn find_chains<T: Quantity + PartialOrd + Copy>(
        &self,
        group: &Group<T>,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let (chains, Lis { print, either_direction, .. }) = (self.chains(group), self.flags);
        if *print == Print::Partition {
            let partition = chains.partition()?;
            for at in 0..group.table.values.len() {
                let chain = partition.chain_of(at).expect("no value of a table is missing");
                findings.chain_numbers[(group.place)(at)] = chain as u32;
            }
            findings.lengths.push(partition.len() as u32);
            findings.orders.extend(either_direction.then_some(partition.order()));
            return Ok(());
        }
        let best = chains.solve()?;
        findings.orders.extend(either_direction.then_some(best.order()));
        findings.counts.extend((*print == Print::Count).then(|| best.count()).transpose()?);
        let membership = if *print == Print::Membership { best.membership() } else { Vec::new() };
        self.note(best.indices(), membership, group.place, findings);
        Ok(())
    }

    fn chains<'a, T: Quantity + PartialOrd + Copy>(&self, group: &Group<'a, T>) -> Chains<'a, T> {
        let (flags, amounts, Problem { values, sides, exponent }) =
            (self.flags, self.amounts, group.table);
        let in_units = |amount: Decimal| match amount.is_infinite() {
            true => amount,
            false => Decimal { exponent: amount.exponent - exponent, ..amount },
        };
        let mut chains = Chains::new(values)
            .order(flags.shared.order)
            .either_direction(flags.either_direction)
            .prefer(flags.prefer.unwrap_or_default())
            .pins(group.pins);
        let setters: [(_, fn(_, Decimal) -> _); 5] = [
            (amounts.min_step, Chains::min_step),
            (amounts.max_step, Chains::max_step),
            (amounts.tolerance, Chains::tolerance),
            (amounts.wrap, Chains::wrap),
            (amounts.overlap, Chains::overlap),
        ];
        for (amount, set) in setters {
            if let Some(amount) = amount {
                chains = set(chains, in_units(amount));
            }
        }
        if let (Some((step, span)), Some(times)) = (amounts.rate, &sides.per) {
            chains = chains.max_rate(step, span, times);
        }
        if let Some(ends) = &sides.end {
            chains = chains.ends(ends);
        }
        chains = match (&sides.sort_by, &sides.sort_end) {
            (Some(starts), Some(ends)) => chains.sort_intervals(starts, ends),
            (Some(keys), None) => chains.sort_by(keys),
            (None, _) => chains,
        };
        match group.weights {
            Some(WeightUnits::Narrow(units)) => chains.weights(units),
            Some(WeightUnits::Wide(units)) => chains.weights(units),
            None => chains,
        }
    }

    fn note(
        &self,
        chosen: Vec<usize>,
        membership: Vec<Membership>,
        place: &dyn Fn(usize) -> usize,
        findings: &mut Findings,
    ) {
        let members = (0..).zip(membership).filter(|member| member.1 != Membership::None);
        findings.members.extend(members.map(|(at, member)| (place(at) as u32, member)));
        if let Some(weights) = &self.sheet.weights {
            findings.sums.push(chosen.iter().map(|&at| weights.get(place(at))).sum());
        }
        findings.lengths.push(chosen.len() as u32);
        findings.chosen.extend(chosen.into_iter().map(|at| place(at) as u32));
    }

    /// The library names methods, and positions within a group. Messages name flags and rows.
    fn explain(&self, error: Error, place: &dyn Fn(usize) -> usize) -> Failure {
        let flag = |option: &str| match option {
            "ends" => "--end".to_owned(),
            "sort_intervals" => "--sort-end".to_owned(),
            _ => format!("--{}", option.replace('_', "-")),
        };
        match error {
            Error::PinsConflict { earlier, later } => {
                let [a, b] = [earlier, later].map(|at| self.sheet.column.gaps.row_of(place(at)));
                let cause = match self.flags.is_unconditional() {
                    true => format!("their values are not {}", self.flags.shared.order),
                    false => "no subsequence that meets the conditions holds both".to_owned(),
                };
                let message = format!("the pins at positions {a} and {b} contradict each other");
                Failure::in_file(self.name, format_args!("{message}: {cause}"))
            }
            Error::Unsuitable { option, index, cause } => {
                let flag = if option == "max_rate" { "--per".to_owned() } else { flag(option) };
                let line = self.sheet.lines[place(index)];
                Failure::at_line(self.name, line, format_args!("{cause} ({flag})"))
            }
            Error::Setting { option, expected } => {
                Failure::usage(format_args!("{} must be {expected}", flag(option)))
            }
            Error::Incompatible { first, second } => {
                let (first, second) = (flag(first), flag(second));
                Failure::usage(format_args!("{first} is too large for {second}"))
            }
            other => Failure::in_file(self.name, other),
        }
    }
}

struct Group<'a, T: Clone> {
    table: &'a Problem<'a, T>,
    pins: &'a [usize],
    weights: Option<&'a WeightUnits>,
    /// Where each of its values stands among all values.
    place: &'a dyn Fn(usize) -> usize,
}

/// Scaled values in a unit that is no coarser than their own, if they fit.
fn in_units(values: &Values, finer: i32) -> Option<Cow<'_, [i64]>> {
    let Values::Scaled { units, exponent } = values else { return None };
    match 10i64.checked_pow(exponent.abs_diff(finer))? {
        1 => Some(units.into()),
        factor => units.iter().map(|unit| unit.checked_mul(factor)).collect(),
    }
}

/// Values of any size, or the ranks of text.
fn wide(values: &Values) -> Cow<'_, [Value]> {
    let exponent = match values {
        Values::Wide(values) => return values.into(),
        Values::Scaled { exponent, .. } => *exponent,
        Values::Text(_) => 0,
    };
    values.keys().iter().map(|&unit| Decimal { mantissa: unit.into(), exponent }.into()).collect()
}
