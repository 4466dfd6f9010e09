//! Time for an edit against n, with fitted exponents and a log-log plot.

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::Parser;
use dynlis::{Builder, Engine};
use dynlis_bench::family::STANDARD;
use dynlis_bench::fitted_exponent;
use dynlis_bench::measure::Measurement;
use dynlis_bench::stream::{Pattern, Stream};
use plotters::prelude::*;

const ENGINES: [(Engine, RGBColor); 3] = [
    (Engine::Recompute, RGBColor(120, 120, 120)),
    (Engine::Levels, RGBColor(213, 94, 0)),
    (Engine::Auto, RGBColor(0, 114, 178)),
];

/// Ordinary data, two strands, many strands, and the hardest of the standard families.
const PLOTTED: [&str; 4] = ["random", "blocks:2", "few:16", "runs:128"];

/// For each engine, the microseconds of an edit at each length.
type Curves = [Vec<(f64, f64)>; ENGINES.len()];

/// Times mixed edits from n = 1,000 up, prints a table and draws a plot.
#[derive(Parser)]
struct Arguments {
    #[arg(default_values = STANDARD)]
    families: Vec<String>,
    /// Where the plot goes
    #[arg(long, default_value = "docs/scaling.svg")]
    plot: PathBuf,
    /// The largest n, as a power of ten
    #[arg(long, default_value_t = 7)]
    power: u32,
}

fn measure(family: &str, power: u32) -> Curves {
    let mut curves = Curves::default();
    for n in (3..=power).map(|power| 10usize.pow(power)) {
        let stream = Stream::new(family, Pattern::Mixed, n, (4 * n).min(50_000), 1);
        for (curve, (engine, _)) in curves.iter_mut().zip(ENGINES) {
            // Only the default engine rebuilds, so only it needs a long stream.
            let seconds = if engine == Engine::Auto { 15.0 } else { 0.5 };
            let measurement = Measurement::take(&stream, Builder::new().engine(engine), seconds);
            curve.push((n as f64, 1e6 * measurement.mean()));
        }
    }
    curves
}

fn draw(path: &Path, families: &[(&str, Curves)], power: u32) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(path, (1100, 380)).into_drawing_area();
    page.fill(&WHITE)?;
    let page = page.titled("Microseconds for an edit, against n", ("sans-serif", 24))?;
    let panels = page.split_evenly((1, PLOTTED.len()));
    let as_power = |value: &f64| format!("1e{:.0}", value.log10());
    for ((family, curves), panel) in families.iter().zip(&panels) {
        let lengths = 1e3..10f64.powi(power as i32);
        let mut chart = ChartBuilder::on(panel)
            .caption(family, ("sans-serif", 18))
            .margin(12)
            .x_label_area_size(20)
            .y_label_area_size(32)
            .build_cartesian_2d(lengths.log_scale(), (0.1..1e6).log_scale())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 13))
            .x_label_formatter(&as_power)
            .y_label_formatter(&as_power)
            .draw()?;
        for (curve, (_, colour)) in curves.iter().zip(ENGINES) {
            chart.draw_series(LineSeries::new(curve.iter().copied(), colour.stroke_width(2)))?;
        }
    }
    for (line, (engine, colour)) in (0..).zip(ENGINES) {
        let (legend, y) = (&panels[0], 56 + 18 * line);
        legend.draw(&PathElement::new([(54, y), (74, y)], colour.stroke_width(3)))?;
        legend.draw(&Text::new(engine.to_string(), (80, y - 5), ("sans-serif", 15)))?;
    }
    Ok(page.present()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { families, plot, power } = Arguments::parse();
    println!("| Family | `recompute` | `levels` | `auto` |\n|---|--:|--:|--:|");
    let mut plotted = Vec::new();
    for family in families.iter().map(String::as_str) {
        let curves = measure(family, power);
        let exponents = curves.each_ref().map(|curve| format!("{:.2}", fitted_exponent(curve)));
        println!("| {family} | {} |", exponents.join(" | "));
        plotted.extend(PLOTTED.contains(&family).then_some((family, curves)));
    }
    draw(&plot, &plotted, power)
}
