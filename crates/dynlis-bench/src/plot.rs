//! Curves on logarithmic axes, in panels side by side, as SVG.

use std::error::Error;
use std::ops::Range;
use std::path::Path;

use plotters::prelude::*;

/// Grey, orange and blue, which the colour-blind can tell apart.
const COLOURS: [RGBColor; CURVES] =
    [RGBColor(120, 120, 120), RGBColor(213, 94, 0), RGBColor(0, 114, 178)];
const CURVES: usize = 3;
const FONT: &str = "sans-serif";

/// The points (x, y) of each curve of a panel.
pub type Curves = [Vec<(f64, f64)>; CURVES];

/// Draws the named `panels` on like axes, with the names of their curves in one legend below.
pub fn draw(
    path: &Path,
    title: &str,
    legend: [String; CURVES],
    panels: &[(String, Curves)],
) -> Result<(), Box<dyn Error>> {
    let points = || panels.iter().flat_map(|panel| panel.1.iter().flatten());
    let (xs, ys) = (decades(points().map(|it| it.0)), decades(points().map(|it| it.1)));
    let width = (275 * panels.len() as u32).max(640);
    let page = SVGBackend::new(path, (width, 410)).into_drawing_area();
    page.fill(&WHITE)?;
    let (top, bottom) = page.split_vertically(380);
    let areas = top.titled(title, (FONT, 24))?.split_evenly((1, panels.len()));
    for ((caption, curves), area) in panels.iter().zip(&areas) {
        let mut chart = ChartBuilder::on(area)
            .caption(caption, (FONT, 18))
            .margin(14)
            .x_label_area_size(20)
            .y_label_area_size(40)
            .build_cartesian_2d(xs.clone().log_scale(), ys.clone().log_scale())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style((FONT, 13))
            .x_label_formatter(&|&x| label(x, &xs))
            .y_label_formatter(&|&y| label(y, &ys))
            .draw()?;
        for (curve, colour) in curves.iter().zip(COLOURS) {
            let line = LineSeries::new(curve.iter().copied(), colour.filled().stroke_width(2));
            chart.draw_series(line.point_size(2))?;
        }
    }
    for (place, (name, colour)) in (0..).zip(legend.into_iter().zip(COLOURS)) {
        let x = width as i32 / 2 - 170 + 130 * place;
        bottom.draw(&PathElement::new([(x, 10), (x + 20, 10)], colour.stroke_width(3)))?;
        bottom.draw(&Text::new(name, (x + 26, 5), (FONT, 15)))?;
    }
    Ok(page.present()?)
}

/// The powers of ten around `values`.
fn decades(values: impl Iterator<Item = f64>) -> Range<f64> {
    let powers = values.map(f64::log10);
    let (least, most) = powers.fold((f64::MAX, f64::MIN), |(a, b), it| (a.min(it), b.max(it)));
    let (least, most) = (least.floor() as i32, most.ceil() as i32);
    10f64.powi(least)..10f64.powi(most.max(least + 1))
}

fn label(value: f64, axis: &Range<f64>) -> String {
    if axis.end > 1e5 { format!("{value:.0e}") } else { (value as f32).to_string() }
}
