//! Tables in Markdown, a row at a time.

use std::fmt::Display;

/// Prints the head of a table. The first column holds names, and the others figures.
pub fn head(names: &str, columns: impl IntoIterator<Item = impl Display>) {
    let columns: Vec<String> = columns.into_iter().map(|column| column.to_string()).collect();
    println!("\n| {names} | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
}

pub fn row(name: impl Display, cells: impl IntoIterator<Item = impl Display>) {
    let cells: Vec<String> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {name} | {} |", cells.join(" | "));
}

/// The rival's time over ours.
pub fn speed_up(rival: f64, ours: f64) -> String {
    let ratio = rival / ours;
    let decimals = [1.0, 10.0].into_iter().filter(|&bound| ratio < bound).count();
    format!("{ratio:.decimals$}x")
}
