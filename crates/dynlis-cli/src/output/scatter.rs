//! The picture of a column, with a subsequence marked.

use std::path::Path;

use super::canvas::{ACCENT, Axes, Canvas, HEIGHT, WIDTH};
use super::findings::Findings;
use crate::failure::Result;
use crate::input::{Column, Groups, Values};
use crate::value::Kind;

/// Up to this many points are drawn one by one. More are counted in cells, and shaded by count.
const FEW: usize = 12_000;
const CELL: i32 = 3;
const SHADES: [&str; 4] = ["#c3cfdc", "#9fb3c7", "#7f9ab5", "#6283a4"];

/// The colours of the groups with the longest subsequences, and that of all others.
#[rustfmt::skip]
const COLOURS: [&str; 10] = [
    ACCENT, "#1769aa", "#1b8a4b", "#8e44ad", "#d98e04", "#0e9aa7", "#c2377f", "#7a5230", "#7d8c1f", "#1f2a5c",
];
const OTHERS: &str = "#707070";

/// The most pixels of the subsequences that are joined by lines.
const MAX_JOINED: usize = 10_000;

pub struct Scatter<'a> {
    pub column: &'a Column,
    pub name: Option<&'a str>,
    pub kind: Option<Kind>,
    pub findings: &'a Findings,
    pub groups: Option<&'a Groups>,
}

impl Scatter<'_> {
    pub fn draw(&self, path: &Path, title: &str) -> Result<()> {
        let ys = self.column.values.approximate();
        let finite = ys.iter().filter(|y| y.is_finite());
        let length = self.findings.length();
        let name = self.name.unwrap_or("value");
        let is_text = matches!(self.column.values, Values::Text(_));
        let (labelled, legend) = self.legend();
        let mut canvas = Canvas::new(&Axes {
            title: &format!("{title}: {length} of {} values", ys.len()),
            x_label: "position",
            y_label: &if is_text { format!("rank of {name}") } else { name.to_owned() },
            x_count: self.column.rows,
            y: finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &y| {
                (low.min(y), high.max(y))
            }),
            y_kind: self.kind,
            y_is_whole: is_text || matches!(self.column.values, Values::Scaled { exponent: 0, .. }),
            legend: &legend,
        });
        let pixel = |at: usize| canvas.pixel(self.column.gaps.row_of(at), ys[at]);
        let mut chains = vec![Vec::new(); labelled.len() + 1];
        for (group, chain) in self.findings.chains().enumerate() {
            let mut pixels: Vec<_> = chain.iter().map(|&at| pixel(at as usize)).collect();
            pixels.dedup();
            chains[labelled.iter().position(|&other| other == group).unwrap_or(labelled.len())]
                .push(pixels);
        }
        let points = (0..ys.len()).map(pixel);

        let size = match ys.len() {
            ..300 => 7.0,
            300..2000 => 4.5,
            _ => 3.0,
        };
        if ys.len() <= FEW {
            let points: Vec<_> = points.collect();
            canvas.dots(points, SHADES[1], size);
        } else {
            let cells = count_cells(points);
            let most = cells.iter().map(|cell| cell.1).max().unwrap_or(1);
            let shade = |count: u32| {
                (f64::from(count).ln() / f64::from(most + 1).ln() * SHADES.len() as f64) as usize
            };
            for (at, colour) in SHADES.iter().enumerate() {
                canvas.dots(
                    cells.iter().filter(|cell| shade(cell.1) == at).map(|cell| cell.0),
                    colour,
                    4.3,
                );
            }
        }
        let are_joined = chains.iter().flatten().map(Vec::len).sum::<usize>() <= MAX_JOINED;
        let colours = COLOURS[..labelled.len()].iter().chain([&OTHERS]);
        for (chains, colour) in
            chains.into_iter().zip(colours).collect::<Vec<_>>().into_iter().rev()
        {
            if are_joined {
                canvas.lines(chains.iter().map(Vec::as_slice), colour, 1.3);
                canvas.dots(chains.into_iter().flatten(), colour, size + 0.5);
            } else {
                let cells = count_cells(chains.into_iter().flatten());
                canvas.dots(cells.into_iter().map(|cell| cell.0), colour, 2.5);
            }
        }
        canvas.save(path)
    }

    /// The groups that get a colour of their own, in order, and the entries of the legend.
    fn legend(&self) -> (Vec<usize>, Vec<(String, &'static str)>) {
        let Some(groups) = self.groups else { return (vec![0], Vec::new()) };
        let mut labelled: Vec<usize> = (0..groups.len()).collect();
        labelled.sort_by_key(|&group| std::cmp::Reverse(self.findings.lengths[group]));
        labelled.truncate(COLOURS.len());
        labelled.sort_unstable();
        let name = |&group: &usize| match groups.name(group).collect::<Vec<_>>().join(" ") {
            name if name.is_empty() => "(no name)".to_owned(),
            name => name,
        };
        let mut legend: Vec<_> = labelled.iter().map(name).zip(COLOURS).collect();
        if groups.len() > labelled.len() {
            legend.push((format!("{} more", groups.len() - labelled.len()), OTHERS));
        }
        (labelled, legend)
    }
}

/// The centre of each cell that holds any of `pixels`, with their number.
fn count_cells(pixels: impl Iterator<Item = (i32, i32)>) -> Vec<((i32, i32), u32)> {
    let columns = WIDTH as i32 / CELL + 1;
    let mut counts = vec![0; (columns * (HEIGHT as i32 / CELL + 1)) as usize];
    pixels.for_each(|(x, y)| counts[(y / CELL * columns + x / CELL) as usize] += 1);
    let centre = |cell: i32| (cell % columns * CELL + CELL / 2, cell / columns * CELL + CELL / 2);
    (0..).zip(counts).filter(|cell| cell.1 > 0).map(|(cell, count)| (centre(cell), count)).collect()
}
