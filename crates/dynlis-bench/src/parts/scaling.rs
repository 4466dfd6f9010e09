//! Time for an edit against n, with fitted exponents and a log-log plot.

use std::error::Error;
use std::path::PathBuf;

use dynlis::{Builder, Engine};

use crate::family::{self, STANDARD};
use crate::measure::{Measurement, Timing};
use crate::plot::{self, Curves};
use crate::report::{Table, fitted_exponent, fixed};
use crate::stream::{Pattern, Stream};

const ENGINES: [Engine; 3] = [Engine::Recompute, Engine::Levels, Engine::Auto];

/// Ordinary data, two strands, many strands, and the hardest of the standard families.
const PLOTTED: [&str; 4] = ["random", "blocks:2", "few:16", "runs:128"];

#[derive(clap::Args)]
pub struct Arguments {
    /// Families to run [default: the standard ones]
    families: Vec<String>,
    /// Where the plot goes; it shows random, blocks:2, few:16 and runs:128
    #[arg(long, default_value = "docs/scaling.svg")]
    plot: PathBuf,
    /// Leaves out the sizes above this power of ten; the least is 1,000
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(4..=8))]
    power: u32,
    /// Cuts a stream of the default engine short after this long, and the others 30 times sooner
    #[arg(long, short, default_value_t = 15.0)]
    seconds: f64,
}

/// For each engine, the microseconds of an edit at each length.
fn measure(family: &str, arguments: &Arguments) -> Curves {
    let mut curves = Curves::default();
    for n in (3..=arguments.power).map(|power| 10usize.pow(power)) {
        let stream = Stream::new(family, Pattern::Mixed, n, (4 * n).min(50_000), 1);
        for (curve, engine) in curves.iter_mut().zip(ENGINES) {
            // Only the default engine rebuilds, so only it needs a long stream.
            let seconds = arguments.seconds / if engine == Engine::Auto { 1.0 } else { 30.0 };
            let options = Builder::new().engine(engine);
            let mean = Measurement::take(&stream, options, Timing::within(seconds)).mean;
            curve.push((n as f64, 1e6 * mean));
        }
    }
    curves
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    let table = Table::new("Family", ENGINES.map(|engine| format!("`{engine}`")));
    let mut panels = Vec::new();
    for family in family::chosen(&arguments.families, &STANDARD) {
        let curves = measure(family, arguments);
        table.row(family, curves.iter().map(|curve| fixed(fitted_exponent(curve), 2)));
        panels.extend(PLOTTED.contains(&family).then_some((family.to_owned(), curves)));
    }
    if panels.is_empty() {
        return Ok(());
    }
    let legend = ENGINES.map(|engine| engine.to_string());
    plot::draw(&arguments.plot, "Microseconds for an edit, against n", legend, &panels)
}
