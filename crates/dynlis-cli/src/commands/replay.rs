//! `dynlis replay`: the LIS after each line of a stream of edits.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use dynlis::{Builder, Engine};

use super::session::{Answer, Sequence, Session};
use super::{Console, check_one_stdin, print_stats};
use crate::args::{Shared, fraction, one_of, svg_path};
use crate::failure::{Failure, Result, warn};
use crate::input::{Column, Needs, Script, is_stdin};
use crate::memory::Growth;
use crate::output::{Printer, Trace};
use crate::progress;

const HELP: &str = "\
Lines of the stream (# starts a comment):
  insert I V...    insert before position I
  push V...        append
  delete I         remove one item
  delete L R       remove a range
  set I V          substitute
  move L R I       move a range to start at position I of the result
  reverse L R      reverse a range
  swap I J         exchange two items
  try EDIT         ask for the length that any of those would give; nothing changes
  length           ask for the length of the LIS, which each edit prints too
  indices          ask for the positions of one LIS
  range L R        ask for the length within positions L..R
  rect L R LO HI   the same, of the values with LO <= value < HI

Examples:
  printf 'push 7 2 4 1 9\\ninsert 3 5\\nindices\\n' | dynlis replay
  dynlis replay edits.txt --init log.csv --column time --order non-decreasing";

/// The most that one edit may allocate for each item, as when it builds an engine.
const BYTES_PER_ITEM: usize = 160;

const ENGINES: [&str; 7] =
    ["auto", "recompute", "levels", "certified", "sampled", "sampled-monge", "grid"];

#[derive(Args)]
#[command(after_help = HELP)]
pub struct Replay {
    /// The stream of edits and questions
    edits: Option<PathBuf>,
    /// The sequence to start from, instead of the empty one
    #[arg(long, value_name = "FILE")]
    init: Option<PathBuf>,
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<Engine>(&ENGINES))]
    engine: Engine,
    /// Allow any answer from (1 - EPSILON) x exact up to exact; the grid engine needs it
    #[arg(long, value_parser = fraction, allow_negative_numbers = true, required_if_eq("engine", "grid"))]
    epsilon: Option<f64>,
    /// Make the random choices of the sampled engines repeatable
    #[arg(long)]
    seed: Option<u64>,
    /// The chance that one answer of a sampled engine is too low [default: 2^-30]
    #[arg(long, value_name = "P", value_parser = fraction, allow_negative_numbers = true)]
    failure_probability: Option<f64>,
    /// Give the sampled engines the paper's own constants, and grid its whole construction: slow
    #[arg(long)]
    paper_parameters: bool,
    /// The levels of recursion of the paper's grid, from 1 to 4
    #[arg(long, default_value_t = 1, requires = "paper_parameters")]
    depth: usize,
    /// Print nothing for edits, so that those between two questions are applied together
    #[arg(long, short)]
    quiet: bool,
    /// Draw the length over time
    #[arg(long, value_name = "OUT.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    pub(super) shared: Shared,
}

impl Replay {
    fn builder(&self) -> Builder {
        let mut builder = Builder::new().order(self.shared.order).engine(self.engine);
        builder = builder.paper_parameters(self.paper_parameters).depth(self.depth);
        builder = self.epsilon.map_or(builder, |epsilon| builder.epsilon(epsilon));
        builder = self.seed.map_or(builder, |seed| builder.seed(seed));
        self.failure_probability.map_or(builder, |chance| builder.failure_probability(chance))
    }

    fn start(&self, console: &mut Console) -> Result<Session> {
        let args = &self.shared.input;
        let (mut column, mut parser) = (Column::default(), args.parser());
        if let Some(init) = &self.init {
            check_one_stdin(Some(init), self.edits.as_deref(), "edits")?;
            let reader = &mut console.read(Some(init), args, Needs::default())?;
            (column, parser) = (Column::read(reader, args.max_items)?, reader.parsers[0]);
        }
        let spinner = progress::spinner("building", column.rows);
        let sequence =
            Sequence::new(column, parser.item_type(), self.builder()).map_err(Failure::usage)?;
        drop(spinner);
        let script = Script::new(console.open(self.edits.as_deref(), args)?, args, parser)?;
        Ok(Session { sequence, script, max_items: args.max_items, missing: 0, widened_at: None })
    }

    pub fn run(&self, console: &mut Console) -> Result<()> {
        let mut trace = self.plot.as_ref().map(|_| Trace::default());
        let ended = self.stream(console, &mut trace);
        let (Some(path), Some(trace)) = (&self.plot, trace) else { return ended };
        let title = format!("Longest {} subsequence after each edit", self.shared.order);
        trace.draw(ended, path, &title, "step")
    }

    fn stream(&self, console: &mut Console, trace: &mut Option<Trace>) -> Result<()> {
        let started = Instant::now();
        let mut session = self.start(console)?;
        let loaded = started.elapsed();
        let forgives = console.is_typed && is_stdin(self.edits.as_deref());
        if trace.is_some() {
            console.out.outlive_reader(session.script.is_pipe);
        }
        let (mut lines, mut growth) = (0, Growth::default());
        loop {
            match session.script.advance() {
                Ok(true) => lines += 1,
                Ok(false) => break,
                Err(Failure::Pause) => {
                    console.out.flush()?;
                    continue;
                }
                Err(failure) => return Err(failure),
            }
            let room = growth.check(session.sequence.len() + session.script.len(), BYTES_PER_ITEM);
            room.map_err(|cause| session.script.fail(cause))?;
            let learned = session.script.parser;
            match session.apply() {
                Ok((_, Answer::Edited)) if self.quiet => {}
                Ok((word, answer)) => {
                    self.print(&session, word, answer, &mut console.out, trace)?
                }
                Err(cause) if forgives => {
                    console.out.flush()?;
                    session.script.fail(cause).report();
                    session.script.parser = learned;
                }
                Err(cause) => return Err(session.script.fail(cause)),
            }
        }
        console.out.flush()?;

        if let count @ 1.. = session.missing {
            let plural = if count == 1 { "" } else { "s" };
            warn(session.script.name(), format_args!("skipped {count} missing value{plural}"));
        }
        if self.shared.stats {
            print_stats([("lines", lines), ("items", session.sequence.len() as u64)]);
            print_stats(session.widened_at.map(|line| ("widened_at_line", line)));
            print_stats(session.sequence.stats().iter());
            let times = [
                ("load_microseconds", loaded),
                ("stream_microseconds", started.elapsed() - loaded),
            ];
            print_stats(times.map(|(name, time)| (name, time.as_micros() as u64)));
        }
        Ok(())
    }

    #[inline]
    fn print(
        &self,
        session: &Session,
        word: &str,
        answer: Answer,
        out: &mut Printer,
        trace: &mut Option<Trace>,
    ) -> Result<()> {
        let length = match &answer {
            Answer::Edited => session.sequence.lis_len(),
            Answer::Length(length) | Answer::Within(length) => *length,
            Answer::Indices(indices) => indices.len(),
        };
        if let Some(trace) = trace.as_mut().filter(|_| !matches!(answer, Answer::Within(_))) {
            trace.push(length);
        }
        if self.shared.json {
            out.text("{\"line\":").number(session.script.line());
            out.text(",\"op\":\"").text(word).text("\",\"length\":").number(length);
            if let Answer::Indices(indices) = answer {
                out.text(",\"indices\":[").numbers(indices, ",")?.text("]");
            }
            out.text("}");
        } else if let Answer::Indices(indices) = answer {
            out.numbers(indices, " ")?;
        } else {
            out.number(length);
        }
        out.end_line()
    }
}
