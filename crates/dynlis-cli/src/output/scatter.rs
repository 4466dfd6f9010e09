//! The picture of a column, with a subsequence marked.

use std::path::Path;

use super::canvas::{ACCENT, Axes, Canvas, HEIGHT, WIDTH};
use crate::failure::Result;
use crate::input::{Column, Values};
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
    /// The name of a column that orders the values in place of the file, and their ranks in it.
    pub sorted_by: Option<(&'a str, &'a [u32])>,
    /// The subsequences, as positions among the values.
    pub chains: &'a [&'a [u32]],
    /// The name of each, unless there is only the one.
    pub label: Option<&'a dyn Fn(usize) -> String>,
}

impl Scatter<'_> {
    pub fn draw(&self, path: &Path, title: &str) -> Result<()> {
        let ys = self.column.values.approximate();
        let finite = ys.iter().filter(|y| y.is_finite());
        let length: usize = self.chains.iter().map(|chain| chain.len()).sum();
        let name = self.name.unwrap_or("value");
        let is_text = matches!(self.column.values, Values::Text(_));
        let (labelled, legend) = self.legend();
        let mut canvas = Canvas::new(&Axes {
            title: &format!("{title}: {length} of {} values", ys.len()),
            x_label: &self
                .sorted_by
                .map_or("position".to_owned(), |by| format!("rank of {}", by.0)),
            y_label: &if is_text { format!("rank of {name}") } else { name.to_owned() },
            x_count: self.column.rows,
            y: finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &y| {
                (low.min(y), high.max(y))
            }),
            y_kind: self.kind,
            y_is_whole: is_text || matches!(self.column.values, Values::Scaled { exponent: 0, .. }),
            legend: &legend,
        });
        let x = |at: usize| match self.sorted_by {
            Some((_, ranks)) => ranks[at] as usize,
            None => self.column.gaps.row_of(at),
        };
        let pixel = |at: usize| canvas.pixel(x(at), ys[at]);
        let mut chains = vec![Vec::new(); labelled.len() + 1];
        for (group, chain) in self.chains.iter().enumerate() {
            let mut pixels: Vec<_> = chain.iter().map(|&at| pixel(at as usize)).collect();
            pixels.sort_by_key(|pixel| pixel.0);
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
        let Some(label) = self.label else { return (vec![0], Vec::new()) };
        let mut labelled: Vec<usize> = (0..self.chains.len()).collect();
        labelled.sort_by_key(|&group| std::cmp::Reverse(self.chains[group].len()));
        labelled.truncate(COLOURS.len());
        labelled.sort_unstable();
        let name = |&group: &usize| match label(group) {
            name if name.is_empty() => "(no name)".to_owned(),
            name => name,
        };
        let mut legend: Vec<_> = labelled.iter().map(name).zip(COLOURS).collect();
        if self.chains.len() > labelled.len() {
            legend.push((format!("{} more", self.chains.len() - labelled.len()), OTHERS));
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
