//! `dynlis range`: the LIS inside each of many ranges of positions, or of positions and values.

use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use dynlis::{RangeLis, RectangleLis};

use super::{Console, check_one_stdin, print_stats};
use crate::args::{Shared, fraction, svg_path};
use crate::failure::{Failure, Result};
use crate::input::{Column, Needs, Queries, Query, Reader, Script};
use crate::memory::check_room;
use crate::output::{Printer, Trace};
use crate::progress;
use crate::value::{Item, Text, Type, Value};

const HELP: &str = "\
Lines of the queries (# starts a comment):
  L R          the positions L..R
  L R LO HI    those of them with LO <= value < HI

Examples:
  printf '0 100\\n50 300 20.5 80\\n' | dynlis range prices.csv --column close --queries -
  dynlis range values.txt --queries rectangles.txt --epsilon 0.2";

/// Ranges are scanned until that has cost this many passes over the values, which is about what
/// the index costs to build.
const PASSES_BEFORE_INDEX: usize = 20;

/// The most that building an index takes.
const BYTES_PER_ITEM: usize = 80;

#[derive(Args)]
#[command(after_help = HELP)]
pub struct Ranges {
    /// The values
    file: Option<PathBuf>,
    /// The queries, one a line
    #[arg(long, short)]
    queries: PathBuf,
    /// Allow any answer from (1 - EPSILON) x exact up to exact, which speeds up rectangles
    #[arg(long, value_parser = fraction, allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// Draw the length for each query
    #[arg(long, value_name = "OUT.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    pub(super) shared: Shared,
}

impl Ranges {
    pub fn run(&self, console: &mut Console) -> Result<()> {
        check_one_stdin(self.file.as_deref(), Some(&self.queries), "queries")?;
        let reader =
            &mut console.read(self.file.as_deref(), &self.shared.input, Needs::default())?;
        match reader.parsers[0].item_type() {
            Type::Text => self.answer::<Text>(reader, console),
            _ => self.answer::<Value>(reader, console),
        }
    }

    fn answer<T: Item>(&self, reader: &mut Reader, console: &mut Console) -> Result<()> {
        let args = &self.shared.input;
        let column = Column::read(reader, args.max_items)?;
        let script =
            Script::new(console.open(Some(&self.queries), args)?, args, reader.parsers[0])?;
        if self.plot.is_some() {
            console.out.outlive_reader(script.is_pipe);
        }
        let mut batch = Batch::<T>::new(self, &column, reader.name());
        let ended = batch.answer_all(Queries::new(script, column.rows), &mut console.out);
        if self.shared.stats && ended.is_ok() {
            let counts = [
                ("items", column.rows),
                ("queries", batch.answered),
                ("values_scanned", batch.scanned),
            ];
            print_stats(counts.map(|(name, count)| (name, count as u64)));
            batch.rectangle_index.inspect(|index| print_stats(index.stats().iter()));
        }
        let (Some(path), Some(trace)) = (&self.plot, batch.trace) else { return ended };
        trace.draw(
            ended,
            path,
            &format!("Longest {} subsequence in each range", self.shared.order),
            "query",
        )
    }
}

/// The queries read since the last pause, and the indexes that answer them, built when needed.
struct Batch<'a, T> {
    call: &'a Ranges,
    column: &'a Column,
    /// The name of the column's file.
    name: &'a str,
    /// The rows of each query, and whether it is a rectangle.
    queries: Vec<(Range<usize>, bool)>,
    rectangles: Vec<(Range<usize>, Range<T>)>,
    keys: Option<Cow<'a, [i64]>>,
    range_index: Option<RangeLis>,
    rectangle_index: Option<RectangleLis<T>>,
    answered: usize,
    scanned: usize,
    trace: Option<Trace>,
}

impl<'a, T: Item> Batch<'a, T> {
    fn new(call: &'a Ranges, column: &'a Column, name: &'a str) -> Self {
        Self {
            call,
            column,
            name,
            queries: Vec::new(),
            rectangles: Vec::new(),
            keys: None,
            range_index: None,
            rectangle_index: None,
            answered: 0,
            scanned: 0,
            trace: call.plot.as_ref().map(|_| Trace::default()),
        }
    }

    fn answer_all(&mut self, mut queries: Queries, out: &mut Printer) -> Result<()> {
        loop {
            let read = queries.next().map(|query| query.map(|query| self.add(query)));
            if matches!(read, Ok(Some(()))) {
                continue;
            }
            self.answer(out)?;
            out.flush()?;
            match read {
                Err(Failure::Pause) => {}
                read => return read.map(drop),
            }
        }
    }

    #[inline]
    fn add(&mut self, (rows, values): Query<T>) {
        self.queries.push((rows.clone(), values.is_some()));
        self.rectangles.extend(values.map(|values| (rows, values)));
    }

    fn answer(&mut self, out: &mut Printer) -> Result<()> {
        let mut of_ranges = self.range_lens()?.into_iter();
        let mut of_rectangles = self.rectangle_lens()?.into_iter();
        self.answered += self.queries.len();
        for (rows, is_rectangle) in self.queries.drain(..) {
            let lens = if is_rectangle { &mut of_rectangles } else { &mut of_ranges };
            let length = lens.next().expect("one answer for each query");
            self.trace.iter_mut().for_each(|trace| trace.push(length));
            out.length_in(rows, length, self.call.shared.json)?;
        }
        Ok(())
    }

    fn range_lens(&mut self) -> Result<Vec<usize>> {
        if self.queries.len() == self.rectangles.len() {
            return Ok(Vec::new());
        }
        let (column, order) = (self.column, self.call.shared.order);
        let ranges = self
            .queries
            .iter()
            .filter(|query| !query.1)
            .map(|query| column.gaps.values_in(query.0.clone()));
        let keys = self.keys.get_or_insert_with(|| column.values.keys());
        let index = match &mut self.range_index {
            Some(index) => index,
            unbuilt => {
                let scanned = self.scanned + ranges.clone().map(|range| range.len()).sum::<usize>();
                if scanned <= PASSES_BEFORE_INDEX * keys.len() {
                    self.scanned = scanned;
                    return Ok(ranges.map(|range| order.lis_len(&keys[range])).collect());
                }
                check_room(keys.len(), BYTES_PER_ITEM)
                    .map_err(|cause| Failure::in_file(self.name, cause))?;
                let bar = progress::bar("indexing", keys.len());
                let report = |done: f64| bar.set_position((done * keys.len() as f64) as u64);
                unbuilt.insert(
                    RangeLis::try_with_progress(keys, order, report).map_err(Failure::usage)?,
                )
            }
        };
        Ok(index.lis_lens(ranges))
    }

    fn rectangle_lens(&mut self) -> Result<Vec<usize>> {
        let index = match &mut self.rectangle_index {
            _ if self.rectangles.is_empty() => return Ok(Vec::new()),
            Some(index) => index,
            unbuilt => {
                check_room(self.column.rows, BYTES_PER_ITEM)
                    .map_err(|cause| Failure::in_file(self.name, cause))?;
                let _spinner = progress::spinner("indexing", 4 * self.column.rows);
                let built = RectangleLis::try_new(
                    &self.column.items(),
                    self.call.shared.order,
                    self.call.epsilon,
                );
                unbuilt.insert(built.map_err(Failure::usage)?)
            }
        };
        Ok(index.lis_lens(self.rectangles.drain(..)))
    }
}
