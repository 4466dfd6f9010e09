//! A window on a stream of text that counts lines and says when a read may block.

use std::fmt::Display;
use std::io::{self, Read};

use super::Bytes;
use super::account::{Account, Role};
use super::pipe::Relay;
use crate::failure::{Failure, Result};
use crate::memory::OUT_OF_MEMORY;

const BLOCK: usize = 1 << 18;

/// The most lines in a row that hold no data. Nothing else stops an endless run of blank ones soon.
const MAX_IDLE_LINES: u64 = 10_000_000;

/// Unread text. Scanners consume only whole records, so any of them can start again after a
/// [`Failure::Pause`].
pub struct Buffer {
    pub name: String,
    /// The number of the line that the unread text starts on.
    pub line: u64,
    pub last_data_line: u64,
    pub account: Account,
    bytes: Bytes,
    data: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    /// Whether the stream itself says when it would block. If not, any read might.
    is_relayed: bool,
    /// Whether anything was consumed since the last pause.
    advanced: bool,
    /// Whether the last byte consumed was a carriage return, whose line feed may follow.
    after_return: bool,
    /// Whether any of the current line is consumed.
    is_mid_line: bool,
    max_record: usize,
}

pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

impl Buffer {
    pub fn new(name: String, bytes: Bytes, max_record: usize) -> Self {
        Self { bytes, ended: false, max_record, ..Self::from_text(name, Vec::new()) }
    }

    /// A buffer that pauses only when the writer does, for callers whose flush is costly.
    pub fn relayed(name: String, bytes: Bytes, max_record: usize) -> Self {
        Self { is_relayed: true, ..Self::new(name, Box::new(Relay::new(bytes)), max_record) }
    }

    /// A buffer for a trial reading, which gives no warnings.
    pub fn of_sample(text: &[u8]) -> Self {
        let mut buffer = Self::from_text(String::new(), text.to_vec());
        buffer.account.is_sample = true;
        buffer
    }

    pub fn from_text(name: String, data: Vec<u8>) -> Self {
        Self {
            name,
            line: 1,
            last_data_line: 0,
            account: Account::default(),
            is_mid_line: false,
            bytes: Box::new(io::empty()),
            start: 0,
            end: data.len(),
            data,
            ended: true,
            is_relayed: false,
            advanced: false,
            after_return: false,
            max_record: usize::MAX,
        }
    }

    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.data[self.start..self.end]
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    pub fn fail(&self, cause: impl Display) -> Failure {
        Failure::at_line(&self.name, self.line, cause)
    }

    /// Warns about a line of this role, unless there have been enough such warnings.
    pub fn warn(&mut self, role: Role, message: impl Display) {
        self.account.warn(&self.name, role, message);
    }

    /// Whether this is the second reading, which keeps the text of every line.
    #[inline]
    pub fn keeps_text(&self) -> bool {
        self.account.passed.is_some()
    }

    /// Notes that a row starts on the current line.
    #[inline]
    pub fn saw_data(&mut self) {
        self.account.reach(self.line - 1, Role::Blank);
        self.account.reach(self.line, Role::Row);
        self.last_data_line = self.line;
    }

    /// Notes that the next `len` bytes are no row, and leaves them to be consumed. It may pause.
    #[inline]
    pub fn pass(&mut self, role: Role, len: usize) -> Result<()> {
        self.check_idle()?;
        if self.account.keeps(role) {
            let line_end = self.line_end(len)?;
            let kept = self.account.keep(role, &self.data[self.start..][..len], line_end);
            kept.ok_or_else(|| self.fail(OUT_OF_MEMORY))?;
        }
        self.account.reach(self.line - 1, Role::Blank);
        self.account.reach(self.line, role);
        Ok(())
    }

    /// Gives a role to the lines that are left at the end of the text.
    pub fn close_account(&mut self, role: Role) {
        self.account.reach(self.line - u64::from(!self.is_mid_line), role);
    }

    /// The line end after `len` bytes, if one stands there. It may pause.
    pub fn line_end(&mut self, len: usize) -> Result<&'static str> {
        Ok(match self.unread().get(len) {
            Some(b'\n') => "\n",
            Some(b'\r') if self.ended || len + 1 < self.end - self.start => {
                if self.unread().get(len + 1) == Some(&b'\n') { "\r\n" } else { "\r" }
            }
            Some(b'\r') => return self.fill().and_then(|_| self.line_end(len)),
            _ => "",
        })
    }

    /// Gives back all text, once it is read.
    pub fn release(&mut self) {
        (self.data, self.start, self.end) = (Vec::new(), 0, 0);
    }

    /// Refuses the current line if it ends too long a run without data.
    #[inline]
    pub fn check_idle(&self) -> Result<()> {
        if self.line - self.last_data_line <= MAX_IDLE_LINES {
            return Ok(());
        }
        Err(self
            .fail(format!("more lines in a row hold no data than the limit of {MAX_IDLE_LINES}")))
    }

    /// Gives back the room that a long line took.
    #[cold]
    pub fn shrink(&mut self) {
        self.data = self.unread().to_vec();
        (self.start, self.end) = (0, self.data.len());
    }

    /// Reads more text, and says whether there was any.
    pub fn fill(&mut self) -> Result<bool> {
        if self.ended {
            return Ok(false);
        }
        if !self.is_relayed && std::mem::take(&mut self.advanced) {
            return Err(Failure::Pause);
        }
        if self.start > 0 {
            self.data.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.data.len() < self.end + BLOCK / 2 {
            let more = self.end + BLOCK - self.data.len();
            self.data.try_reserve(more).map_err(|_| self.fail(OUT_OF_MEMORY))?;
            self.data.resize(self.end + BLOCK, 0);
        }
        let count = loop {
            match self.bytes.read(&mut self.data[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock && self.is_relayed => {
                    if std::mem::take(&mut self.advanced) {
                        return Err(Failure::Pause);
                    }
                }
                read => break read.map_err(|error| Failure::in_file(&self.name, error))?,
            }
        };
        self.end += count;
        self.ended = count == 0;
        Ok(count > 0)
    }

    /// The offset of the first match at or after `from`, reading on as needed.
    #[inline(always)]
    pub fn find(
        &mut self,
        mut from: usize,
        mut search: impl FnMut(&[u8]) -> Option<usize>,
    ) -> Result<Option<usize>> {
        loop {
            let found = search(&self.unread()[from..]).map(|at| from + at);
            from = found.unwrap_or(self.end - self.start);
            if from > self.max_record {
                let limit = self.max_record;
                return Err(self.fail(format!(
                    "the line is longer than the limit of {limit} bytes (--max-line)"
                )));
            }
            if found.is_some() || !self.fill()? {
                return Ok(found);
            }
        }
    }

    /// The byte at an offset that is at most one past the text read so far.
    #[inline]
    pub fn byte(&mut self, at: usize) -> Result<Option<u8>> {
        if self.start + at == self.end {
            self.fill()?;
        }
        Ok(self.unread().get(at).copied())
    }

    /// Moves past the rest of a line end, and says whether any text is left.
    #[inline]
    pub fn start_line(&mut self) -> Result<bool> {
        if self.after_return && self.byte(0)? == Some(b'\n') {
            self.start += 1;
        }
        self.after_return = false;
        Ok(self.byte(0)?.is_some())
    }

    /// The length of the next line without its end, if there is a next line.
    #[inline]
    pub fn line_len(&mut self) -> Result<Option<usize>> {
        if !self.start_line()? {
            return Ok(None);
        }
        let end = self.find(0, |text| memchr::memchr2(b'\n', b'\r', text))?;
        Ok(Some(end.unwrap_or(self.end - self.start)))
    }

    /// Consumes `len` bytes that count as one line, and the line end after them.
    #[inline]
    pub fn consume_line(&mut self, len: usize) {
        self.after_return = self.unread().get(len) == Some(&b'\r');
        self.start = self.end.min(self.start + len + 1);
        self.line += 1;
        (self.advanced, self.is_mid_line) = (true, false);
    }

    /// Consumes the whole lines already read for as long as `take` accepts them as data. It must
    /// refuse a line that holds a carriage return.
    #[inline]
    pub fn take_lines(&mut self, mut take: impl FnMut(&[u8]) -> bool) {
        let text = &self.data[self.start..self.end];
        let first = usize::from(self.after_return && text.first() == Some(&b'\n'));
        let (mut start, mut lines) = (first, 0);
        for end in memchr::memchr_iter(b'\n', text).skip(first) {
            let ([line @ .., b'\r'] | line) = &text[start..end];
            if line.len() > self.max_record || !take(line) {
                break;
            }
            (start, lines) = (end + 1, lines + 1);
        }
        if lines > 0 {
            self.start += start;
            self.line += lines;
            self.account.reach(self.line - 1, Role::Row);
            (self.last_data_line, self.after_return, self.advanced) = (self.line - 1, false, true);
        }
    }

    /// Consumes `len` bytes, counting the line ends among them.
    #[inline]
    pub fn consume(&mut self, len: usize) {
        for &byte in &self.data[self.start..self.start + len] {
            self.line += u64::from(byte == b'\r' || byte == b'\n' && !self.after_return);
            (self.after_return, self.is_mid_line) = (byte == b'\r', !is_line_end(byte));
        }
        self.start += len;
        self.advanced |= len > 0;
    }

    /// Consumes bytes while `skips` holds, and returns the first one left.
    #[inline]
    pub fn skip_while(&mut self, skips: impl Fn(u8) -> bool) -> Result<Option<u8>> {
        loop {
            self.consume(self.unread().iter().take_while(|&&byte| skips(byte)).count());
            self.check_idle()?;
            match self.byte(0)? {
                Some(byte) if skips(byte) => {}
                first => return Ok(first),
            }
        }
    }
}
