//! The rows of a file, with a look at those to come.

use std::collections::VecDeque;

use crate::failure::{Failure, Result, unpaused};
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::Buffer;
use crate::input::formats::row::{Row, Rows};
use crate::memory::check_room;
use crate::value::{Look, Parser};

/// The most memory for rows that are read early.
const MAX_AHEAD: usize = 1 << 29;
const ROOM_STEP: usize = 1 << 10;

pub struct Feed {
    pub buffer: Buffer,
    rows: Box<dyn Rows>,
    is_live: bool,
    /// Rows read early, and the failure or the pause that followed them.
    ahead: VecDeque<Result<Row>>,
    ahead_size: usize,
    /// Cells that become the text of a pair, such as a date and a clock.
    joins: Vec<(usize, [usize; 2])>,
    /// Knows the gaps, of which either cell of a pair makes both one.
    parser: Parser,
}

impl Feed {
    pub fn new(buffer: Buffer, rows: Box<dyn Rows>, is_live: bool, parser: Parser) -> Self {
        Self {
            buffer,
            rows,
            is_live,
            ahead: VecDeque::new(),
            ahead_size: 0,
            joins: Vec::new(),
            parser,
        }
    }

    /// Reads the next row into `row`, and says whether there was one. It pauses before a read may block.
    #[inline]
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        if self.ahead.is_empty() {
            return self.read(row);
        }
        *row = self.ahead.pop_front().expect("not empty")?;
        self.ahead_size = self.ahead_size.saturating_sub(row.size());
        Ok(true)
    }

    #[inline]
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        let is_row = self.rows.next(&mut self.buffer, row)?;
        if !is_row {
            self.buffer.close_account(Role::Blank);
        } else if !self.joins.is_empty() {
            self.joins.iter().for_each(|&pair| join(row, pair, &self.parser));
        }
        Ok(is_row)
    }

    pub fn is_ahead(&self) -> bool {
        !self.ahead.is_empty()
    }

    /// The row that comes after `skip` others, unless the file or a live pipe has none yet.
    pub fn peek(&mut self, skip: usize) -> Option<&Row> {
        while self.ahead.len() <= skip
            && self.ahead_size < MAX_AHEAD
            && !matches!(self.ahead.back(), Some(Err(_)))
        {
            // Short of memory, the search ends as it does at the end of its range.
            if self.ahead.len() % ROOM_STEP == ROOM_STEP - 1
                && check_room(self.ahead_size, 2).is_err()
            {
                break;
            }
            let mut row = Row::default();
            // On a live pipe a pause ends the search, and waits in line for the caller.
            match if self.is_live { self.read(&mut row) } else { unpaused(|| self.read(&mut row)) }
            {
                Ok(false) => break,
                read => {
                    self.ahead_size += row.size();
                    self.ahead.push_back(read.map(|_| row));
                }
            }
        }
        self.ahead.get(skip)?.as_ref().ok()
    }

    /// Puts rows back, to be read again.
    pub fn put_back(&mut self, rows: Vec<Row>, failure: Option<Failure>) {
        for read in rows.into_iter().map(Ok).chain(failure.map(Err)).rev() {
            self.ahead.push_front(read);
        }
    }

    /// From now on, cell `to` is the text of the two cells `from`.
    pub fn join(&mut self, to: usize, from: [usize; 2]) {
        self.joins.push((to, from));
        self.ahead.iter_mut().flatten().for_each(|row| join(row, (to, from), &self.parser));
    }
}

fn join(row: &mut Row, (to, from): (usize, [usize; 2]), parser: &Parser) {
    let is_gap = |cell: usize| {
        let text = row.text(cell);
        let may_be_gap = !parser.gaps.is_empty() || !text.first().is_some_and(u8::is_ascii_digit);
        may_be_gap && !matches!(parser.look(text), Look::Value | Look::Text)
    };
    if from.into_iter().any(is_gap) { row.clear(to) } else { row.join(to, from) }
}
