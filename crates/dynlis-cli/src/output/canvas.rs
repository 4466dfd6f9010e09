//! The frame of a picture: its title, its axes, and the way from data to pixels.
//!
//! `plotters` draws the frame. The data goes in as SVG paths, at about ten bytes a mark where an
//! element each would take eighty.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use plotters::prelude::*;

use crate::failure::{Failure, Result};
use crate::value::Kind;

pub const WIDTH: u32 = 960;
pub const HEIGHT: u32 = 540;
pub const ACCENT: &str = "#d1401f";

const FONT: &str = "sans-serif";
const MAX_LABEL: usize = 56;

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
        let mut svg = String::new();
        let pixels =
            draw_frame(&mut svg, axes, x.clone(), y.clone()).expect("a string takes any drawing");
        svg.truncate(svg.rfind("</svg>").unwrap_or(svg.len()));
        Self { svg, x, y, pixels }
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

fn draw_frame(
    svg: &mut String,
    axes: &Axes,
    x: Range<f64>,
    y: Range<f64>,
) -> Option<(Range<i32>, Range<i32>)> {
    let area = SVGBackend::with_string(svg, (WIDTH, HEIGHT)).into_drawing_area();
    area.fill(&WHITE).ok()?;
    let span = y.end - y.start;
    let y_tick = |&value: &f64| tick(value, span, axes.y_kind, axes.y_is_whole);
    let widest =
        [y.start.floor(), y.end.ceil()].iter().map(|end| y_tick(end).len()).max()?.clamp(4, 24);
    let mut chart = ChartBuilder::on(&area)
        .caption(printable(axes.title, 2 * MAX_LABEL), (FONT, 21))
        .margin(14)
        .margin_right(36)
        .x_label_area_size(48)
        .y_label_area_size(44 + 8 * widest as u32)
        .build_cartesian_2d(x, y)
        .ok()?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(232, 232, 232))
        .axis_style(RGBColor(110, 110, 110))
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .x_desc(axes.x_label)
        .y_desc(printable(axes.y_label, MAX_LABEL))
        .x_label_formatter(&|&value| tick(value, 10.0, None, true))
        .y_label_formatter(&y_tick)
        .draw()
        .ok()?;
    area.present().ok()?;
    Some(chart.plotting_area().get_pixel_range())
}

/// A range a little wider than the data, and never empty.
fn padded((low, high): (f64, f64), share: f64) -> Range<f64> {
    let (low, high) =
        if low <= high { (low.clamp(-HUGE, HUGE), high.clamp(-HUGE, HUGE)) } else { (0.0, 1.0) };
    let margin = if low == high { 1.0 } else { (high - low) * share };
    let margin = margin.max(low.abs().max(high.abs()) * 1e-12).max(TINY);
    low - margin..high + margin
}

/// The label of a tick on an axis that covers `span`.
fn tick(value: f64, span: f64, kind: Option<Kind>, is_whole: bool) -> String {
    let pattern = match kind {
        Some(Kind::LocalTime | Kind::Instant) if span > 864_000.0 => "%Y-%m-%d",
        Some(Kind::LocalTime | Kind::Instant) if span > 20_000.0 => "%m-%d %H:%M",
        Some(Kind::LocalTime | Kind::Instant | Kind::Clock) => "%H:%M:%S",
        _ => "",
    };
    if let Some(time) =
        jiff::Timestamp::from_second(value as i64).ok().filter(|_| !pattern.is_empty())
    {
        return time.strftime(pattern).to_string();
    }
    let step = span.log10().floor() - 1.0;
    let digits = (value.abs().log10().floor() - step).clamp(0.0, 15.0) as usize;
    match value.abs() {
        size if size < span * 1e-6 => "0".to_owned(),
        size if size >= 1e12 || step < -8.0 => format!("{value:.digits$e}"),
        _ if is_whole && (value - value.round()).abs() > 1e-3 => String::new(),
        _ => format!("{value:.0$}", if is_whole { 0 } else { (-step).max(0.0) as usize }),
    }
}

/// A user's text, shortened, and without the characters that XML forbids. `plotters` escapes the rest.
fn printable(text: &str, most: usize) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let shown = text.chars().take(most).map(|c| if is_forbidden(c) { ' ' } else { c });
    shown.chain(text.chars().nth(most).map(|_| '…')).collect()
}
