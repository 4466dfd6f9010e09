//! The frame of a picture: its title, its axes, its legend, and the way from data to pixels.
//!
//! The data goes in as SVG paths, at about ten bytes a mark where an element each would take eighty.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use super::ticks::ticks;
use crate::failure::{Failure, Result};
use crate::value::Kind;

pub const WIDTH: u32 = 960;
pub const HEIGHT: u32 = 540;
pub const ACCENT: &str = "#d1401f";

const GRID: &str = "#e8e8e8";
const MAX_LABEL: usize = 56;
const MAX_NAME: usize = 24;

/// Axes keep within these magnitudes, where their arithmetic is safe.
const HUGE: f64 = 1e150;
const TINY: f64 = 1e-150;

pub struct Axes<'a> {
    pub title: &'a str,
    pub x_label: &'a str,
    pub y_label: &'a str,
    /// The x values are the whole numbers below this.
    pub x_count: usize,
    /// The least and the greatest y.
    pub y: (f64, f64),
    pub y_kind: Option<Kind>,
    pub y_is_whole: bool,
    /// Names and their colours.
    pub legend: &'a [(String, &'a str)],
}

pub struct Canvas {
    svg: String,
    x: Range<f64>,
    y: Range<f64>,
    pixels: (Range<i32>, Range<i32>),
}

impl Canvas {
    pub fn new(axes: &Axes) -> Self {
        let (x, y) = (padded((0.0, axes.x_count.max(2) as f64 - 1.0), 0.01), padded(axes.y, 0.03));
        let y_ticks = ticks(&y, axes.y_kind, axes.y_is_whole);
        let widest = |labels: &mut dyn Iterator<Item = &String>| {
            labels.map(|label| label.chars().count() as i32).max().unwrap_or(0)
        };
        let left = 52 + 9 * widest(&mut y_ticks.iter().map(|tick| &tick.1));
        let legend: Vec<String> =
            axes.legend.iter().map(|entry| printable(&entry.0, MAX_NAME)).collect();
        let right =
            WIDTH as i32 - if legend.is_empty() { 36 } else { 50 + 9 * widest(&mut legend.iter()) };
        let (top, bottom) = (50, HEIGHT as i32 - 62);
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="white"/>
"#
        );
        let mut canvas = Self { svg, x, y, pixels: (left..right, top..bottom) };

        for (value, label) in y_ticks {
            let down = canvas.pixel(0, value).1;
            canvas.lines([&[(left, down), (right, down)][..]], GRID, 1.0);
            canvas.text((left - 8, down + 5), r#"text-anchor="end""#, &label);
        }
        for (value, label) in ticks(&canvas.x, None, true) {
            let across = canvas.pixel(value as usize, 0.0).0;
            if value >= 0.0 {
                canvas.lines([&[(across, top), (across, bottom)][..]], GRID, 1.0);
                canvas.text((across, bottom + 20), r#"text-anchor="middle""#, &label);
            }
        }
        canvas.lines([&[(left, top), (left, bottom), (right, bottom)][..]], "#6e6e6e", 1.0);
        let (centre, middle) = ((left + right) / 2, (top + bottom) / 2);
        let style = |size: u8| format!(r#"text-anchor="middle" font-size="{size}""#);
        canvas.text((WIDTH as i32 / 2, 30), &style(18), &printable(axes.title, 2 * MAX_LABEL));
        canvas.text((centre, bottom + 46), &style(15), axes.x_label);
        let upright = format!(r#"{} transform="rotate(-90 24 {middle})""#, style(15));
        canvas.text((24, middle), &upright, &printable(axes.y_label, MAX_LABEL));
        for (row, (name, (_, colour))) in (0..).zip(legend.iter().zip(axes.legend)) {
            canvas.dots([(right + 20, top + 10 + 22 * row)], colour, 10.0);
            canvas.text((right + 32, top + 15 + 22 * row), r#"text-anchor="start""#, name);
        }
        canvas
    }

    fn text(&mut self, (x, y): (i32, i32), style: &str, text: &str) {
        let escaped = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;");
        let _ = writeln!(self.svg, r#"<text x="{x}" y="{y}" {style}>{escaped}</text>"#);
    }

    /// The pixel of a point. What lies beyond the axes, such as infinity, goes on their edge.
    #[inline]
    pub fn pixel(&self, x: usize, y: f64) -> (i32, i32) {
        let along = |value: f64, data: &Range<f64>, pixels: &Range<i32>| {
            let share = ((value - data.start) / (data.end - data.start)).clamp(0.0, 1.0);
            (share * f64::from(pixels.end - 1 - pixels.start) + 0.5) as i32
        };
        let (across, down) = &self.pixels;
        (across.start + along(x as f64, &self.x, across), down.end - 1 - along(y, &self.y, down))
    }

    /// Draws a round dot on each pixel.
    pub fn dots(&mut self, pixels: impl IntoIterator<Item = (i32, i32)>, colour: &str, size: f64) {
        let mut data = String::new();
        for (x, y) in pixels {
            let _ = write!(data, "M{x} {y}h0");
        }
        self.path(&data, colour, size);
    }

    /// Draws a line through each run of pixels.
    pub fn lines<'a>(
        &mut self,
        runs: impl IntoIterator<Item = &'a [(i32, i32)]>,
        colour: &str,
        size: f64,
    ) {
        let mut data = String::new();
        for (at, (x, y)) in runs.into_iter().flat_map(|run| run.iter().enumerate()) {
            let _ = if at == 0 { write!(data, "M{x} {y}h0") } else { write!(data, "L{x} {y}") };
        }
        self.path(&data, colour, size);
    }

    fn path(&mut self, data: &str, colour: &str, size: f64) {
        if !data.is_empty() {
            let style = r#"fill="none" stroke-linecap="round" stroke-linejoin="round""#;
            let _ = writeln!(
                self.svg,
                r#"<path {style} stroke="{colour}" stroke-width="{size}" d="{data}"/>"#
            );
        }
    }

    pub fn save(self, path: &Path) -> Result<()> {
        std::fs::write(path, self.svg + "</svg>\n")
            .map_err(|error| Failure::in_file(path.display(), error))
    }
}

/// A range a little wider than the data, and never empty.
fn padded((low, high): (f64, f64), share: f64) -> Range<f64> {
    let (low, high) =
        if low <= high { (low.clamp(-HUGE, HUGE), high.clamp(-HUGE, HUGE)) } else { (0.0, 1.0) };
    let margin = if low == high { 1.0 } else { (high - low) * share };
    let margin = margin.max(low.abs().max(high.abs()) * 1e-12).max(TINY);
    low - margin..high + margin
}

/// A user's text, shortened, and without the characters that XML forbids.
fn printable(text: &str, most: usize) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let shown = text.chars().take(most).map(|c| if is_forbidden(c) { ' ' } else { c });
    shown.chain(text.chars().nth(most).map(|_| '…')).collect()
}
