//! Buffered standard output.

use std::io::{ErrorKind, Write};
use std::ops::Range;
use std::time::{Duration, Instant};

use crate::failure::{Failure, Result};
use crate::progress;

const BLOCK: usize = 1 << 16;
const PIPE_GRACE: Duration = Duration::from_secs(3);

/// Collects pieces of output, and writes them a block at a time.
pub struct Printer<'a> {
    sink: &'a mut dyn Write,
    pending: Vec<u8>,
    /// How long the run goes on after the reader of the output has gone.
    grace: Option<Duration>,
    closed_at: Option<Instant>,
}

impl<'a> Printer<'a> {
    pub fn new(sink: &'a mut dyn Write) -> Self {
        Self { sink, pending: Vec::new(), grace: None, closed_at: None }
    }

    /// Lets the run go on without a reader, for the sake of its picture: to the end of a file, and
    /// for a while on a pipe, which may never end.
    pub fn outlive_reader(&mut self, input_is_pipe: bool) {
        self.grace = Some(if input_is_pipe { PIPE_GRACE } else { Duration::MAX });
    }

    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.pending.extend_from_slice(bytes);
        self
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.bytes(text.as_bytes())
    }

    #[inline]
    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    pub fn json_string(&mut self, text: &str) -> &mut Self {
        serde_json::to_writer(&mut self.pending, text).expect("a vector takes any bytes");
        self
    }

    /// Prints each item with `print`, and `separator` between them.
    pub fn join<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut print: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> Result<&mut Self> {
        for (at, item) in items.into_iter().enumerate() {
            print(self.text(if at == 0 { "" } else { separator }), item).spill()?;
        }
        Ok(self)
    }

    pub fn numbers(
        &mut self,
        numbers: impl IntoIterator<Item = usize>,
        separator: &str,
    ) -> Result<&mut Self> {
        self.join(numbers, separator, |out, number| out.number(number))
    }

    /// Prints the answer for a range of rows.
    #[inline]
    pub fn length_in(&mut self, rows: Range<usize>, length: usize, json: bool) -> Result<()> {
        if json {
            self.text("{\"start\":").number(rows.start).text(",\"end\":").number(rows.end);
            self.text(",\"length\":").number(length).text("}").end_line()
        } else {
            self.number(length).end_line()
        }
    }

    #[inline]
    pub fn end_line(&mut self) -> Result<()> {
        self.text("\n").spill()
    }

    /// Writes what is pending, if it fills a block.
    #[inline]
    pub fn spill(&mut self) -> Result<()> {
        if self.pending.len() < BLOCK { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        progress::make_way();
        let written = self.sink.write_all(&self.pending).and_then(|()| self.sink.flush());
        self.pending.clear();
        match written {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                let since = self.closed_at.get_or_insert_with(Instant::now).elapsed();
                self.grace.filter(|&grace| since < grace).map(drop).ok_or(Failure::Closed)
            }
            written => written.map_err(|error| Failure::in_file("<stdout>", error)),
        }
    }
}
