//! The reaches of the conditions on steps.

use std::cmp::Ordering;

use super::candidates::Candidates;
use super::reach::Reach;
use crate::chains::number::{Exact, Numbers, Sorted, Threshold, count_passes, sign_of_products};
use crate::chains::options::{Options, Rate, half};
use crate::error::Error;
use crate::order::{Order, ranks_from_positions};

const TOO_FINE: Error =
    Error::Setting { option: "wrap", expected: "within 36 digits of the bounds on steps" };

/// The steps that pass `least` and do not pass `excess`.
#[derive(Clone, Copy)]
struct Steps {
    least: Threshold,
    excess: Option<Threshold>,
}

/// The clauses of values that are points. If `may_lead`, a rate may take the place of `lead`.
pub(super) fn clauses(
    values: &Numbers,
    options: &Options,
    order: Order,
    items: &Candidates,
    lead: &mut Option<Reach>,
    may_lead: bool,
) -> Result<Vec<Vec<Reach>>, Error> {
    let steps = Steps::new(options, order)?;
    let laps = match options.wrap {
        Some(modulus) => vec![negated(modulus)?, Exact::ZERO, modulus],
        None => vec![Exact::ZERO],
    };
    let only_order = options.min_step.or(options.tolerance).is_none() && steps.excess.is_none();
    let sorted = (!only_order).then(|| values.sorted(order.is_rising()));
    let reach = |steps: Steps, laps: &[Exact]| match &sorted {
        Some(sorted) => steps.reach(sorted, laps),
        None => Ok(Reach::along(&values.positions_by_rank(order))),
    };
    let Some(rate) = &options.rate else { return Ok(vec![vec![reach(steps, &laps)?]]) };

    let pace =
        RateLimit { rate, values, times: items.select(&rate.times), rising: order.is_rising() };
    if options.tolerance.is_none()
        && options.wrap.is_none()
        && may_lead
        && lead.as_ref().is_none_or(|lead| order.is_strict() && pace.implies(lead))
    {
        let reach = reach(steps, &laps)?;
        drop(sorted);
        *lead = Some(Reach::along(&pace.items_by_slack()));
        return Ok(vec![vec![reach]]);
    }

    // A step back meets any rate, and a step across the end of the modulus is longer than it looks.
    let (mut clauses, mut forward) = (Vec::new(), steps);
    if options.tolerance.is_some() {
        forward.least = Threshold::AtLeast(Exact::ZERO);
        clauses.push(vec![reach(Steps { excess: Some(forward.least), ..steps }, &laps)?]);
    }
    let by_slack = pace.items_by_slack();
    clauses.push(vec![Reach::along(&by_slack), reach(forward, &[Exact::ZERO])?]);
    if let Some(modulus) = options.wrap {
        clauses.push(vec![pace.reach_across(&by_slack, modulus)?, reach(forward, &laps[..1])?]);
    }
    Ok(clauses)
}

fn negated(number: Exact) -> Result<Exact, Error> {
    number.times(Exact::MINUS_ONE).ok_or(TOO_FINE)
}

impl Steps {
    fn new(options: &Options, order: Order) -> Result<Self, Error> {
        let least = match (options.tolerance, options.min_step) {
            (Some(tolerance), _) => Threshold::AtLeast(negated(tolerance)?),
            (None, Some(step)) if step.mantissa > 0 => Threshold::AtLeast(step),
            _ if order.is_strict() => Threshold::Above(Exact::ZERO),
            _ => Threshold::AtLeast(Exact::ZERO),
        };
        let mut excess = options.max_step.map(Threshold::Above);
        if let Some(modulus) = options.wrap {
            // From here on, a step forward is a step back that the tolerance allows, or a whole lap.
            let back = negated(options.tolerance.unwrap_or(Exact::ZERO))?;
            let full = modulus.plus(back).ok_or(TOO_FINE)?;
            let most = options.max_step.or(half(modulus)).ok_or(TOO_FINE)?;
            excess = match most.compare(full) {
                Ordering::Less => excess.or(Some(Threshold::AtLeast(most))),
                _ => Some(Threshold::AtLeast(full)),
            };
        }
        Ok(Self { least, excess })
    }

    /// The reach to the values from which the step, less one of `laps`, is one of these.
    fn reach(self, values: &Sorted, laps: &[Exact]) -> Result<Reach, Error> {
        let len = values.positions.len();
        let slots = ranks_from_positions(&values.positions, len);
        let count = |threshold: Threshold, start: usize| {
            let mut counts = vec![start as u32; len];
            for &lap in laps {
                let threshold = threshold.shifted(lap).ok_or(TOO_FINE)?;
                values.count_steps(values, threshold, |slot, count| counts[slot] += count);
            }
            Ok(slots.iter().map(|&slot| counts[slot as usize]).collect())
        };
        // A window that does not wrap lies in the middle lap.
        let start = if self.excess.is_some() && laps.len() == 1 { len } else { 0 };
        let lows = self.excess.map_or(Ok(Vec::new()), |excess| count(excess, start))?;
        let highs = count(self.least, start)?;
        Ok(Reach { slots, lows, highs })
    }
}

/// A rate over the items. An item's *slack* is amount × time - span × value, with the value taken
/// in the chain's direction, so a step meets the rate exactly when the slack does not fall.
struct RateLimit<'a> {
    rate: &'a Rate<'a>,
    values: &'a Numbers<'a>,
    times: Numbers<'a>,
    rising: bool,
}

impl RateLimit<'_> {
    /// Whether `lead` holds between any two items of different times.
    fn implies(&self, lead: &Reach) -> bool {
        let (mut earlier, mut needed) = (0, 0);
        (0..self.times.len()).all(|item| {
            while self.times.get(earlier).compare(self.times.get(item)).is_lt() {
                needed = needed.max(lead.slots[earlier] + 1);
                earlier += 1;
            }
            needed <= lead.highs[item]
        })
    }

    /// The items by rising slack, and then by number.
    fn items_by_slack(&self) -> Vec<u32> {
        if let Some(slacks) = self.slacks::<i64>() {
            return Order::NonDecreasing.positions_by_rank(&slacks);
        } else if let Some(slacks) = self.slacks::<i128>() {
            return Order::NonDecreasing.positions_by_rank(&slacks);
        }
        let mut items: Vec<u32> = (0..self.times.len() as u32).collect();
        items.sort_by(|&a, &b| self.compare_rise(b, a, Exact::ZERO));
        items
    }

    /// The slacks in one unit, if they all fit.
    fn slacks<N: TryFrom<i128>>(&self) -> Option<Vec<N>> {
        let unit = |column: &Numbers| {
            column.has_common_unit().then(|| Exact { mantissa: 1, exponent: column.exponent() })
        };
        let per_time = self.rate.amount.times(unit(&self.times)?)?;
        let per_value = self.rate.span.times(unit(self.values)?)?;
        let exponent = per_time.exponent.min(per_value.exponent);
        let (per_time, per_value) = (per_time.units(exponent)?.0, per_value.units(exponent)?.0);
        let per_value = if self.rising { per_value } else { -per_value };
        let mut slacks = Vec::with_capacity(self.times.len());
        for item in 0..self.times.len() {
            let allowed = self.times.get(item).mantissa.checked_mul(per_time)?;
            let used = self.values.get(item).mantissa.checked_mul(per_value)?;
            slacks.push(N::try_from(allowed.checked_sub(used)?).ok()?);
        }
        Some(slacks)
    }

    /// Compares the rise of the slack from one item to another with 0, were their step greater by
    /// the negative of `credit`.
    fn compare_rise(&self, from: u32, to: u32, credit: Exact) -> Ordering {
        let (from, to) = (from as usize, to as usize);
        let (low, high) = if self.rising { (from, to) } else { (to, from) };
        let (mut low, mut high) = (self.values.get(low), self.values.get(high));
        if low.infinity() != high.infinity() {
            return low.infinity().cmp(&high.infinity());
        } else if low.infinity() != 0 {
            (low, high) = (Exact::ZERO, Exact::ZERO);
        }
        let Rate { amount, span, .. } = *self.rate;
        let minus = |positive: Exact| Exact { mantissa: -positive.mantissa, ..positive };
        sign_of_products(&[
            (self.times.get(to), amount),
            (self.times.get(from), minus(amount)),
            (high, minus(span)),
            (low, span),
            (credit, span),
        ])
    }

    /// The reach to the items from which a step across the end of `modulus` meets the rate.
    fn reach_across(&self, by_slack: &[u32], modulus: Exact) -> Result<Reach, Error> {
        let (mut reach, credit) = (Reach::along(by_slack), negated(modulus)?);
        let passes = |from: usize, to: usize| {
            self.compare_rise(by_slack[from], by_slack[to], credit).is_ge()
        };
        let found = |rank: usize, count| reach.highs[by_slack[rank] as usize] = count;
        count_passes(by_slack.len(), passes, found);
        Ok(reach)
    }
}
