//! The speed-up of a mixed edit in the library, against the number of strands that compete.

use std::error::Error;
use std::path::PathBuf;

use dynlis::Builder;

use crate::measure::{Measurement, Timing};
use crate::plot::{self, Curves};
use crate::report::{Table, speed_up};
use crate::stream::{Pattern, Stream};

const KINDS: [&str; 3] = ["runs", "few", "clocks"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The numbers of strands
    #[arg(short, value_delimiter = ',', default_value = "2,4,8,16,32,64,128,300,1000")]
    k: Vec<u32>,
    /// The length of the sequence; each has a table and a panel of its own
    #[arg(short, value_delimiter = ',', default_value = "1000000")]
    n: Vec<usize>,
    /// The number of edits
    #[arg(long, short, default_value_t = 30_000)]
    count: usize,
    /// Cuts a stream short once its edits have taken this long
    #[arg(long, short, default_value_t = 0.9)]
    seconds: f64,
    /// Where the plot goes
    #[arg(long, default_value = "docs/strands.svg")]
    plot: PathBuf,
}

fn sweep(n: usize, arguments: &Arguments) -> Curves {
    let table = Table::new(&format!("k, at n = {n} (edits timed)"), KINDS.map(with_k));
    let mut curves = Curves::default();
    for &k in &arguments.k {
        let cell = |(kind, curve): (&str, &mut Vec<_>)| {
            let stream = Stream::new(&format!("{kind}:{k}"), Pattern::Mixed, n, arguments.count, 1);
            let Measurement { baseline, mean, answers, warm_up, .. } =
                Measurement::take(&stream, Builder::new(), Timing::within(arguments.seconds));
            curve.push((f64::from(k), baseline / mean));
            format!("{} ({})", speed_up(baseline, mean), answers.len() - warm_up)
        };
        table.row(k, KINDS.into_iter().zip(&mut curves).map(cell));
    }
    curves
}

fn with_k(kind: &str) -> String {
    format!("{kind}:k")
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    let panel = |&n: &usize| (format!("n = {n}"), sweep(n, arguments));
    let panels: Vec<_> = arguments.n.iter().map(panel).collect();
    let title = "Speed-up of an edit, against k strands";
    plot::draw(&arguments.plot, title, KINDS.map(with_k), &panels)
}
