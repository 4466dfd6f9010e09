//! What the picture of `dynlis lis` shows.

use std::path::Path;

use super::flags::Lis;
use super::sheet::Sheet;
use crate::failure::Result;
use crate::input::Reader;
use crate::output::{Findings, Print, Scatter};

pub(super) fn draw(
    path: &Path,
    flags: &Lis,
    sheet: &Sheet,
    findings: &Findings,
    reader: &Reader,
) -> Result<()> {
    let order = match findings.orders[..] {
        [] => flags.shared.order.to_string(),
        [only] => only.to_string(),
        _ => "monotone".to_owned(),
    };
    let group_name = |group: usize| {
        sheet.groups.iter().flat_map(|groups| groups.name(group)).collect::<Vec<_>>().join(" ")
    };
    let ranks = sheet.sides.sort_by.as_ref().map(|by| ranks(&by.values.keys()));
    let scatter = Scatter {
        column: &sheet.column,
        name: reader.column_name.as_deref(),
        kind: reader.parsers[0].kind,
        sorted_by: flags.sort_by.as_deref().zip(ranks.as_deref()),
        chains: &[],
        label: sheet.groups.as_ref().map(|_| &group_name as _),
    };
    if flags.print != Print::Partition {
        let superlative = if flags.weight.is_some() { "Heaviest" } else { "Longest" };
        let chains = &findings.chains().collect::<Vec<_>>();
        return Scatter { chains, ..scatter }
            .draw(path, &format!("{superlative} {order} subsequence"));
    }

    // Each value's group and chain.
    let mut owners: Vec<(u32, u32)> = findings.chain_numbers.iter().map(|&own| (0, own)).collect();
    for (groups, group) in
        sheet.groups.iter().flat_map(|all| (0..all.len()).map(move |at| (all, at)))
    {
        groups.members(group).iter().for_each(|&at| owners[at as usize].0 = group as u32);
    }
    let mut values: Vec<u32> = (0..owners.len() as u32).collect();
    values.sort_by_key(|&at| owners[at as usize]);
    let chains: &Vec<&[u32]> =
        &values.chunk_by(|&a, &b| owners[a as usize] == owners[b as usize]).collect();
    let label = |chain: usize| {
        let (group, number) = owners[chains[chain][0] as usize];
        format!("{} chain {number}", group_name(group as usize)).trim_start().to_owned()
    };
    let title = format!("The fewest {order} chains, {}", chains.len());
    Scatter { chains, label: Some(&label), ..scatter }.draw(path, &title)
}

/// The number of smaller keys, for each.
fn ranks(keys: &[i64]) -> Vec<u32> {
    let mut sorted = keys.to_vec();
    sorted.sort_unstable();
    keys.iter().map(|key| sorted.partition_point(|other| other < key) as u32).collect()
}
