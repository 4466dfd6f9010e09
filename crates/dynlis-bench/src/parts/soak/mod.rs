//! A long run of edits on the exact engines, checked against the plain loop.
//!
//! It goes in *rounds*. Each draws a size, an engine, an order, a type of item and a family from
//! the seed and its own number, and so can be repeated alone.

mod habit;
mod round;

use std::collections::BTreeMap;
use std::panic::catch_unwind;
use std::sync::Mutex;

use dynlis::Engine;

use crate::clock::timed;
use crate::report::{Table, cells, fixed};
use round::{Counts, Plan, SIZES};

#[derive(clap::Args)]
pub struct Arguments {
    /// The least number of edits; the last rounds run to their end
    #[arg(long, short, default_value_t = 100_000_000)]
    count: u64,
    #[arg(long, short, default_value_t = 2, value_parser = clap::value_parser!(u16).range(1..))]
    threads: u16,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Runs this round alone
    #[arg(long)]
    round: Option<u64>,
}

#[derive(Default)]
struct Tally {
    rounds: u64,
    all: Counts,
    by_engine: BTreeMap<String, Counts>,
    /// Also by whether the engine was named, which keeps a sequence on the plane.
    by_size: BTreeMap<(usize, bool), Counts>,
    failure: Option<String>,
}

impl Tally {
    fn next_round(&mut self, arguments: &Arguments) -> Option<u64> {
        let is_done = match arguments.round {
            Some(_) => self.rounds > 0,
            None => self.all.edits >= arguments.count || self.failure.is_some(),
        };
        (!is_done).then(|| {
            self.rounds += 1;
            arguments.round.unwrap_or(self.rounds)
        })
    }

    fn add(&mut self, plan: &Plan, counts: &Counts) {
        self.all.add(counts);
        self.by_engine.entry(plan.engine.to_string()).or_default().add(counts);
        self.by_size.entry((plan.size, plan.engine != Engine::Auto)).or_default().add(counts);
    }

    fn print(&self) {
        let columns =
            ["Edits", "Answers checked", "Trials checked", "Witnesses checked", "Seconds"];
        let table = Table::new("Rounds", columns);
        let row = |name: &str, it: &Counts| {
            table.row(
                name,
                cells![it.edits, it.answers, it.trials, it.witnesses, fixed(it.seconds, 1)],
            );
        };
        self.by_engine.iter().for_each(|(engine, counts)| row(&format!("`{engine}`"), counts));
        for (&(size, is_named), counts) in &self.by_size {
            let engines = if is_named { "the others, on the plane" } else { "`auto`" };
            row(&format!("{}: {engines}", SIZES[size].name), counts);
        }
        row(&format!("all {}", self.rounds), &self.all);

        let table = Table::new("Counter", self.by_engine.keys().map(|it| format!("`{it}`")));
        for name in self.all.stats.keys() {
            table.row(name, self.by_engine.values().map(|it| it.stats.get(name).unwrap_or(&0)));
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<(), String> {
    let (tally, seed) = (Mutex::new(Tally::default()), arguments.seed);
    let lock = || tally.lock().expect("no round runs under the lock");
    let next_round = || lock().next_round(arguments);
    let work = || {
        while let Some(round) = next_round() {
            let plan = Plan::new(seed, round);
            match timed(|| catch_unwind(|| plan.run())) {
                (Ok(counts), seconds) => lock().add(&plan, &Counts { seconds, ..counts }),
                (Err(_), _) => {
                    let repeat = format!("soak --seed {seed} --round {round}");
                    lock().failure = Some(format!("{plan} went wrong; to repeat it: {repeat}"));
                }
            }
        }
    };
    std::thread::scope(|scope| (0..arguments.threads).for_each(|_| _ = scope.spawn(work)));
    let mut tally = lock();
    tally.print();
    tally.failure.take().map_or(Ok(()), Err)
}
