//! `dynlis replay`: the LIS after each line of a stream of edits.

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use dynlis::{Builder, DynamicLis, Engine};

use super::{Console, check_one_stdin, print_stats};
use crate::args::{Shared, fraction, one_of, svg_path};
use crate::failure::{Failure, Result, warn};
use crate::input::{Column, Needs, Script, is_stdin, too_many_items};
use crate::output::{Printer, Trace, progress};
use crate::value::{Item, Text, Type, Value};

const HELP: &str = "\
Lines of the stream (# starts a comment):
  insert I V...    insert before position I
  push V...        append
  delete I         remove one item
  delete L R       remove a range
  set I V          substitute
  move L R I       move a range to start at position I of the result
  reverse L R      reverse a range
  length           ask for the length of the LIS, which each edit prints too
  indices          ask for the positions of one LIS
  range L R        ask for the length within positions L..R
  rect L R LO HI   the same, of the values with LO <= value < HI

Examples:
  printf 'push 7 2 4 1 9\\ninsert 3 5\\nindices\\n' | dynlis replay
  dynlis replay edits.txt --init log.csv --column time --order non-decreasing";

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
    /// Print nothing for edits, so that those between two questions are applied together
    #[arg(long, short)]
    quiet: bool,
    /// Draw the length over time
    #[arg(long, value_name = "OUT.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Insert,
    Delete,
    Set,
    Push,
    Move,
    Reverse,
    Length,
    Indices,
    Range,
    Rect,
}

/// Each verb with its word and what follows it.
const VERBS: [(Verb, &str, &str); 10] = [
    (Verb::Insert, "insert", "a position and one or more values"),
    (Verb::Delete, "delete", "a position, or a range L R"),
    (Verb::Set, "set", "a position and one value"),
    (Verb::Push, "push", "one or more values"),
    (Verb::Move, "move", "a range and a position: L R I"),
    (Verb::Reverse, "reverse", "a range: L R"),
    (Verb::Length, "length", "nothing after it"),
    (Verb::Indices, "indices", "nothing after it"),
    (Verb::Range, "range", "a range: L R"),
    (Verb::Rect, "rect", "a range and two values: L R LO HI"),
];

enum Answer {
    Edited,
    Length(usize),
    Within(usize),
    Indices(Vec<usize>),
}

impl Replay {
    pub fn run(&self, console: &mut Console) -> Result<()> {
        if self.init.is_some() {
            check_one_stdin(self.init.as_deref(), self.edits.as_deref(), "edits")?;
        }
        match self.shared.input.expects {
            Type::Text => self.replay::<Text>(console),
            _ => self.replay::<Value>(console),
        }
    }

    fn builder(&self) -> Builder {
        let mut builder = Builder::new().order(self.shared.order).engine(self.engine);
        builder = self.epsilon.map_or(builder, |epsilon| builder.epsilon(epsilon));
        builder = self.seed.map_or(builder, |seed| builder.seed(seed));
        self.failure_probability.map_or(builder, |chance| builder.failure_probability(chance))
    }

    fn start<T: Item>(&self, console: &mut Console) -> Result<Session<T>> {
        let args = &self.shared.input;
        let (mut items, mut parser) = (Vec::new(), args.parser());
        if let Some(init) = &self.init {
            let reader = &mut console.read(Some(init), args, Needs::default())?;
            (items, parser) = (Column::read(reader, args.max_items)?.items(), reader.parsers[0]);
        }
        let spinner = progress::spinner("building", items.len());
        let sequence = self.builder().build(items).map_err(Failure::usage)?;
        drop(spinner);
        let script = Script::new(console.open(self.edits.as_deref(), args)?, args, parser)?;
        Ok(Session { sequence, script, max_items: args.max_items, missing: 0 })
    }

    fn replay<T: Item>(&self, console: &mut Console) -> Result<()> {
        let started = Instant::now();
        let mut session = self.start::<T>(console)?;
        let loaded = started.elapsed();
        let forgives = console.is_typed && is_stdin(self.edits.as_deref());
        let (mut trace, mut lines) = (self.plot.as_ref().map(|_| Trace::default()), 0);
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
            let learned = (session.script.parser, session.missing);
            match session.apply() {
                Ok((_, Answer::Edited)) if self.quiet => {}
                Ok((word, answer)) => {
                    self.print(&session, word, answer, &mut console.out, &mut trace)?
                }
                Err(cause) if forgives => {
                    console.out.flush()?;
                    session.script.fail(cause).report();
                    (session.script.parser, session.missing) = learned;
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
            print_stats(session.sequence.stats().iter());
            let times = [
                ("load_microseconds", loaded),
                ("stream_microseconds", started.elapsed() - loaded),
            ];
            print_stats(times.map(|(name, time)| (name, time.as_micros() as u64)));
        }
        let (Some(path), Some(trace)) = (&self.plot, trace) else { return Ok(()) };
        trace.draw(
            path,
            &format!("Longest {} subsequence after each edit", self.shared.order),
            "step",
        )
    }

    #[inline]
    fn print<T: Item>(
        &self,
        session: &Session<T>,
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

struct Session<T> {
    sequence: DynamicLis<T>,
    script: Script,
    max_items: usize,
    missing: u64,
}

type Refusal = Box<dyn Error>;

impl<T: Item> Session<T> {
    /// Carries out the current line. A line that is refused leaves the sequence as it was.
    #[inline]
    fn apply(&mut self) -> Result<(&'static str, Answer), Refusal> {
        let script = &self.script;
        let Some(&(verb, word, takes)) = VERBS.iter().find(|verb| script.is(0, verb.1)) else {
            let known = VERBS.map(|verb| verb.1).join(", ");
            return Err(format!(
                "unknown word {}; a line starts with one of {known}",
                script.quote(0)
            )
            .into());
        };
        let range = || Ok::<_, String>(script.position(1)?..script.position(2)?);
        let mut answer = Answer::Edited;
        match (verb, script.len() - 1) {
            (Verb::Insert, 2..) => self.insert(script.position(1)?, 2)?,
            (Verb::Push, 1..) => self.insert(self.sequence.len(), 1)?,
            (Verb::Delete, 1) => drop(self.sequence.try_remove(script.position(1)?)?),
            (Verb::Delete, 2) => drop(self.sequence.try_remove_range(range()?)?),
            (Verb::Set, 2) => {
                let (position, value) = (script.position(1)?, self.value(2)?);
                self.sequence.try_set(position, value)?;
            }
            (Verb::Move, 3) => self.sequence.try_move_range(range()?, script.position(3)?)?,
            (Verb::Reverse, 2) => self.sequence.try_reverse_range(range()?)?,
            (Verb::Length, 0) => answer = Answer::Length(self.sequence.lis_len()),
            (Verb::Indices, 0) => answer = Answer::Indices(self.sequence.lis_indices()),
            (Verb::Range, 2) => {
                answer = Answer::Within(self.sequence.try_lis_len_in(range()?, ..)?)
            }
            (Verb::Rect, 4) => {
                let (positions, values) = (range()?, self.script.bounds::<T>([3, 4])?);
                answer = Answer::Within(self.sequence.try_lis_len_in(positions, values)?);
            }
            _ => return Err(format!("{word} takes {takes}").into()),
        }
        Ok((word, answer))
    }

    #[inline]
    fn value(&mut self, at: usize) -> Result<T, String> {
        let value: T = self.script.value(at)?;
        self.missing += u64::from(value.is_missing());
        Ok(value)
    }

    /// Inserts the values from word `first` on.
    #[inline]
    fn insert(&mut self, position: usize, first: usize) -> Result<(), Refusal> {
        let words = first..self.script.len();
        if self.sequence.len() + words.len() > self.max_items {
            return Err(too_many_items(self.max_items).into());
        }
        if words.len() == 1 {
            let value = self.value(first)?;
            return Ok(self.sequence.try_insert(position, value)?);
        }
        let values = words.map(|at| self.value(at)).collect::<Result<Vec<T>, _>>()?;
        Ok(self.sequence.try_insert_many(position, values)?)
    }
}
