//! `dynlis window`: the LIS of each window that slides over a file or a pipe.

use std::path::PathBuf;

use clap::Args;
use dynlis::WindowLis;

use super::{Console, print_stats};
use crate::args::{Shared, svg_path};
use crate::failure::{Failure, Result, warn};
use crate::input::{Column, Needs, Reader, count, too_many_items};
use crate::memory::{Growth, check_room};
use crate::output::{Printer, Trace};
use crate::progress;
use crate::value::{Item, Text, Type, Value};

/// The most that answering for a batch of windows takes, beside the items themselves.
const BYTES_PER_ITEM: usize = 96;

const HELP: &str = "\
On a pipe, answers come as values arrive, and memory depends on the size alone.

Examples:
  dynlis window prices.csv --column close --size 250 --plot trend.svg
  tail -f readings.txt | dynlis window --size 1000";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct Window {
    /// The values
    file: Option<PathBuf>,
    /// The number of rows in a window, missing values included
    #[arg(long, short, value_name = "W", value_parser = count)]
    size: usize,
    /// Draw the length over time
    #[arg(long, value_name = "OUT.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    pub(super) shared: Shared,
}

/// Where the answers go.
struct Answers<'a, 'b> {
    call: &'a Window,
    out: &'a mut Printer<'b>,
    trace: Option<Trace>,
    count: usize,
}

impl Answers<'_, '_> {
    #[inline]
    fn print(&mut self, lens: impl Iterator<Item = usize>) -> Result<()> {
        for length in lens {
            self.out.length_in(
                self.count..self.count + self.call.size,
                length,
                self.call.shared.json,
            )?;
            self.trace.iter_mut().for_each(|trace| trace.push(length));
            self.count += 1;
        }
        Ok(())
    }
}

impl Window {
    pub fn run(&self, console: &mut Console) -> Result<()> {
        let needs = Needs { promptness: true, ..Needs::default() };
        let reader = &mut console.read(self.file.as_deref(), &self.shared.input, needs)?;
        let trace = self.plot.as_ref().map(|_| Trace::default());
        let mut answers = Answers { call: self, out: &mut console.out, trace, count: 0 };
        let Some(path) = &self.plot else { return self.slide(reader, &mut answers) };
        answers.out.outlive_reader(reader.is_live);
        let ended = self.slide(reader, &mut answers);
        let title =
            format!("Longest {} subsequence in each window of {}", self.shared.order, self.size);
        answers.trace.unwrap_or_default().draw(ended, path, &title, "start of the window")
    }

    fn slide(&self, reader: &mut Reader, answers: &mut Answers) -> Result<()> {
        let rows = match (reader.is_live, reader.parsers[0].item_type()) {
            (_, Type::Text) => self.stream::<Text>(reader, answers)?,
            (true, _) => self.stream::<Value>(reader, answers)?,
            (false, _) => self.whole_file(reader, answers)?,
        };
        answers.out.flush()?;
        if rows < self.size {
            warn(
                reader.name(),
                format_args!(
                    "no window is full: the size is {}, and the rows number {rows}",
                    self.size
                ),
            );
        }
        if self.shared.stats {
            print_stats([("items", rows as u64), ("windows", answers.count as u64)]);
        }
        Ok(())
    }

    /// Answers as values arrive, and returns the number of rows.
    fn stream<T: Item>(&self, reader: &mut Reader, answers: &mut Answers) -> Result<usize> {
        let mut window = WindowLis::with_order(self.size, self.shared.order);
        let (mut rows, max_items) = (0, self.shared.input.max_items);
        let mut growth = Growth::default();
        loop {
            let read = reader.advance().and_then(|more| match more {
                true if rows == max_items && self.size > rows => {
                    Err(reader.fail(too_many_items(max_items)))
                }
                true => {
                    let held = rows.min(self.size.saturating_mul(2));
                    growth.check(held, BYTES_PER_ITEM).map_err(|cause| reader.fail(cause))?;
                    reader.cell(0).map(Some)
                }
                false => Ok(None),
            });
            match read {
                Ok(Some(cell)) => {
                    answers.print(window.push(T::from_cell(cell)))?;
                    rows += 1;
                }
                Err(Failure::Pause) if !reader.is_live => {}
                Err(Failure::Pause) => {
                    answers.print(window.flush()).and_then(|()| answers.out.flush())?
                }
                Err(failure) => return answers.print(window.flush()).and(Err(failure)),
                Ok(None) => break,
            }
        }
        answers.print(window.flush())?;
        reader.finish();
        Ok(rows)
    }

    /// Reads first, so that the library can be given plain integers.
    fn whole_file(&self, reader: &mut Reader, answers: &mut Answers) -> Result<usize> {
        let mut column = Column::default();
        let read = column.fill_values(reader, self.shared.input.max_items);
        let held = column.rows.min(self.size.saturating_mul(2));
        let copied = if column.gaps.len() > 0 { column.rows * size_of::<Value>() } else { 0 };
        check_room(held * BYTES_PER_ITEM + copied, 1)
            .map_err(|cause| Failure::in_file(reader.name(), cause))?;
        let _spinner = progress::spinner("sliding", column.rows);
        match column.gaps.len() {
            0 => answers.print(
                self.shared.order.window_lis_lens(column.values.keys().iter().copied(), self.size),
            )?,
            _ => answers
                .print(self.shared.order.window_lis_lens(column.items::<Value>(), self.size))?,
        }
        read.map(|()| column.rows)
    }
}
