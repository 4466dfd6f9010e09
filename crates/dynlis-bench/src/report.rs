//! Tables in Markdown, a row at a time, and the figures in them.

use std::fmt::Display;

/// A table whose head has been printed. The first column holds names, and the others figures.
pub struct Table {
    figures: usize,
}

impl Table {
    pub fn new(names: &str, columns: impl IntoIterator<Item = impl Display>) -> Self {
        let columns = texts(columns);
        println!("\n| {names} | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
        Self { figures: columns.len() }
    }

    pub fn row(&self, name: impl Display, cells: impl IntoIterator<Item = impl Display>) {
        let cells = texts(cells);
        assert_eq!(cells.len(), self.figures, "the row {name} does not fit its table");
        println!("| {name} | {} |", cells.join(" | "));
    }
}

fn texts(cells: impl IntoIterator<Item = impl Display>) -> Vec<String> {
    cells.into_iter().map(|cell| cell.to_string()).collect()
}

/// The cells of a row, from values of any types that print.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use cells;

pub fn fixed(value: f64, decimals: usize) -> String {
    format!("{value:.decimals$}")
}

/// `value` with two significant digits, or with all those before its point.
pub fn rounded(value: f64) -> String {
    fixed(value, (1.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}

/// The rival's time over ours.
pub fn speed_up(rival: f64, ours: f64) -> String {
    rounded(rival / ours) + "x"
}

/// The least-squares slope of ln y against ln x: the exponent of a power law.
pub fn fitted_exponent(points: &[(f64, f64)]) -> f64 {
    let count = points.len() as f64;
    let mean_x = points.iter().map(|point| point.0.ln()).sum::<f64>() / count;
    let mean_y = points.iter().map(|point| point.1.ln()).sum::<f64>() / count;
    let covariance: f64 = points.iter().map(|(x, y)| (x.ln() - mean_x) * (y.ln() - mean_y)).sum();
    let variance: f64 = points.iter().map(|(x, _)| (x.ln() - mean_x).powi(2)).sum();
    covariance / variance
}
