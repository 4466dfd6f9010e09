//! Warnings about a column that can be read, but may not be all that was meant.

use super::choose::Columns;
use super::grid::Line;
use crate::failure::quoted;
use crate::value::{Stamp, Type, is_unit_word};

pub fn cautions(columns: &Columns, wanted: &[usize], rows: &[Line]) -> Vec<String> {
    let cautions = [
        half_a_time(columns, wanted, rows),
        without_units(columns, wanted, rows),
        like_versions(columns, wanted[0], rows),
    ];
    cautions.into_iter().flatten().collect()
}

/// A warning if the next column holds units, such as KB/s and MB/s, that differ from row to row.
fn without_units(columns: &Columns, wanted: &[usize], rows: &[Line]) -> Option<String> {
    let next = Some(wanted[0] + 1).filter(|next| !wanted.contains(next))?;
    let units: Vec<&str> =
        rows.iter().filter_map(|row| str::from_utf8(row.cells.get(next)?).ok()).collect();
    let other = units.iter().find(|&&unit| unit != units[0])?;
    let are_units = units.iter().all(|unit| is_unit_word(unit.split('/').next().unwrap_or(unit)))
        && units.iter().any(|unit| unit.len() > 1);
    are_units.then(|| {
        let (column, first, other) = (columns.list([wanted[0]]), quoted(units[0]), quoted(other));
        format!("read column {column} without the units beside it, such as {first} and {other}")
    })
}

/// A warning if the value is only the date or only the clock, and the other stands beside it.
fn half_a_time(columns: &Columns, wanted: &[usize], rows: &[Line]) -> Option<String> {
    let (at, row) = (wanted[0], rows.first()?);
    let is_pair = |&date: &usize| {
        let Some([day, clock]) = row.cells.get(date..date + 2) else { return false };
        let both = [&day[..], clock].join(&b' ');
        let is_stamp =
            Stamp::scan(&both).is_some_and(|stamp| stamp.len == both.len() && !stamp.is_digits);
        is_stamp
            && !day.contains(&b':')
            && !(wanted.contains(&date) && wanted.contains(&(date + 1)))
    };
    let date = [Some(at), at.checked_sub(1)].into_iter().flatten().find(is_pair)?;
    Some(format!(
        "column {} is only a part of the date and time; for all of it pass --column {} --column {}",
        columns.list([at]),
        date + 1,
        date + 2
    ))
}

/// A warning if the column has numbers like 3.9 and 3.10, which differ in order as versions.
fn like_versions(columns: &Columns, at: usize, rows: &[Line]) -> Option<String> {
    let cells =
        rows.iter().filter_map(|row| str::from_utf8(row.cells.get(at)?).ok()?.split_once('.'));
    let cells: Vec<(&str, &str)> = cells.collect();
    let pair = cells
        .windows(2)
        .find(|pair| pair[0].0 == pair[1].0 && (pair[0].1, pair[1].1) == ("9", "10"));
    let whole = pair.filter(|_| columns.parser.expects == Type::Auto)?[0].0;
    Some(format!(
        "read {whole}.9 and {whole}.10 as numbers; if they are versions, pass --type version"
    ))
}
