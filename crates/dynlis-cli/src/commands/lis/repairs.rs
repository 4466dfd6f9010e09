//! Finds the kept neighbours of each dropped row.

use dynlis::Order;

use super::flags::Lis;
use super::sheet::Sheet;
use crate::output::{Between, Findings};

/// For each row its neighbours, unless it is kept, or has no place, or its group keeps nothing.
pub(super) fn repairs(flags: &Lis, sheet: &Sheet, findings: &Findings) -> Vec<Option<Between>> {
    let Sheet { column, whole, .. } = sheet;
    let mut is_kept = vec![false; column.rows];
    findings.chosen.iter().for_each(|&at| is_kept[column.gaps.row_of(at as usize)] = true);
    let value_of = |row: u32| column.gaps.values_in(row as usize..row as usize + 1).next();
    let sorted =
        whole.sort_by.as_ref().map(|by| (&by.gaps, by.values.keys(), column.values.keys()));

    let mut repairs = vec![None; column.rows];
    for group in 0..findings.lengths.len() {
        let order = findings.orders.get(group).copied().unwrap_or(flags.shared.order);
        let mut rows = match &whole.groups {
            Some(groups) => groups.members(group).to_vec(),
            None => (0..column.rows as u32).collect(),
        };
        if let Some((gaps, keys, values)) = &sorted {
            let key_of = |row: u32| gaps.values_in(row as usize..row as usize + 1).next();
            let flip =
                if matches!(order, Order::Increasing | Order::NonDecreasing) { 0 } else { -1 };
            rows.retain(|&row| key_of(row).is_some());
            // Among equal keys the kept rows come first, in the order of their chain.
            rows.sort_by_cached_key(|&row| {
                let kept = value_of(row).filter(|_| is_kept[row as usize]);
                (key_of(row).map(|at| keys[at]), kept.is_none(), kept.map(|at| values[at] ^ flip))
            });
        }
        let kept: Vec<u32> =
            (0..rows.len() as u32).filter(|&at| is_kept[rows[at as usize] as usize]).collect();
        let mut passed = 0;
        for (at, &row) in (0u32..).zip(&rows).take_while(|_| !kept.is_empty()) {
            if is_kept[row as usize] {
                passed += 1;
            } else if !flags.keep_missing || value_of(row).is_some() {
                let (before, after) = (kept[passed.max(1) - 1], kept[passed.min(kept.len() - 1)]);
                let [donor, next] = [before, after].map(|at| rows[at as usize]);
                let (step, steps) = (at.saturating_sub(before), after - before);
                repairs[row as usize] = Some(Between { donor, next, step, steps, order });
            }
        }
    }
    repairs
}
