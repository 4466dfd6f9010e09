//! What `dynlis lis` keeps of a file.

use super::flags::Lis;
use crate::failure::{Failure, Result, warn};
use crate::input::{Column, Grouping, Groups, Reader, Weights};
use crate::memory::{OUT_OF_MEMORY, Strings, check_room, try_push};
use crate::output::Print;
use crate::value::{Cell, Kind, Look, Mark, Type};

/// Something for each column that a flag may name beside the values and the groups.
#[derive(Clone, Copy, Default)]
pub(super) struct Sides<C> {
    pub(super) weight: Option<C>,
    pub(super) end: Option<C>,
    pub(super) sort_by: Option<C>,
    pub(super) sort_end: Option<C>,
    pub(super) per: Option<C>,
}

impl<C> Sides<C> {
    /// Calls `change` in the order of the fields.
    pub(super) fn map<'a, D>(&'a self, mut change: impl FnMut(&'a C) -> D) -> Sides<D> {
        let Self { weight, end, sort_by, sort_end, per } = self;
        let [weight, end, sort_by, sort_end, per] =
            [weight, end, sort_by, sort_end, per].map(|side| side.as_ref().map(&mut change));
        Sides { weight, end, sort_by, sort_end, per }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &C> {
        [&self.weight, &self.end, &self.sort_by, &self.sort_end, &self.per].into_iter().flatten()
    }

    fn iter_mut(&mut self) -> impl Iterator<Item = &mut C> {
        let Self { weight, end, sort_by, sort_end, per } = self;
        [weight, end, sort_by, sort_end, per].into_iter().flatten()
    }
}

/// A row that lacks any of its cells has no value. All but `column`, `texts` and `whole` cover only
/// the rows that have one.
#[derive(Default)]
pub(super) struct Sheet {
    pub(super) column: Column,
    /// Each row's value as it may be printed.
    pub(super) texts: Strings,
    /// All but the weights.
    pub(super) sides: Sides<Column>,
    pub(super) weights: Option<Weights>,
    pub(super) groups: Option<Groups>,
    /// The line of each value, if a condition may refuse one.
    pub(super) lines: Vec<u64>,
    pub(super) whole: Whole,
}

/// What places every row, with a value or not, if rows are to be filled.
#[derive(Default)]
pub(super) struct Whole {
    pub(super) groups: Option<Groups>,
    pub(super) sort_by: Option<Column>,
    pub(super) per: Option<Column>,
}

impl Lis {
    fn sides(&self) -> Sides<&str> {
        Sides {
            weight: self.weight.as_deref(),
            end: self.end.as_deref(),
            sort_by: self.sort_by.as_deref(),
            sort_end: self.sort_end.as_deref(),
            per: self.per.as_deref(),
        }
    }

    /// The columns that the reader gives after the value.
    pub(super) fn other_columns(&self) -> Vec<&str> {
        self.sides().iter().copied().chain(self.by.iter().map(String::as_str)).collect()
    }

    /// The number of each side's cell in a row of the reader.
    pub(super) fn cells(&self) -> Sides<usize> {
        let mut cell = 0;
        self.sides().map(|_| {
            cell += 1;
            cell
        })
    }

    pub(super) fn read(&self, reader: &mut Reader) -> Result<Sheet> {
        let (cells, max_items) = (self.cells(), self.shared.input.max_items);
        let count = cells.iter().count();
        let has_lines = self.wrap.is_some() || cells.end.or(cells.sort_end).or(cells.per).is_some();
        if self.print != Print::Values && count == 0 && self.by.is_empty() && !has_lines {
            return Ok(Sheet { column: Column::read(reader, max_items)?, ..Sheet::default() });
        }
        if let Some(weight) = cells.weight {
            reader.parsers[weight].expects = Type::Number;
        }
        let is_filled = self.print == Print::Filled;
        let Sheet { mut column, mut texts, mut lines, .. } = Sheet::default();
        let mut sides = cells.map(|_| Column::default());
        let mut places = [cells.sort_by, cells.per]
            .map(|cell| cell.filter(|_| is_filled).map(|cell| (cell, Column::default())));
        let (mut grouping, mut whole_grouping) = (Grouping::default(), Grouping::default());
        let mut row = Vec::with_capacity(count);
        column.fill(reader, max_items, |reader| {
            let (mut cell, mut room) = (reader.cell(0)?, Some(()));
            row.clear();
            for at in 1..=count {
                let is_place = places.iter().flatten().any(|place| place.0 == at);
                let is_wanted = cell != Cell::Missing || is_place;
                let side = if is_wanted { self.side(reader, cells, at)? } else { Cell::Missing };
                if side == Cell::Missing {
                    cell = Cell::Missing;
                }
                row.push(side);
            }
            let has_value = cell != Cell::Missing;
            for (at, place) in places.iter_mut().flatten() {
                room = room.and(place.push(row[*at - 1].clone()));
            }
            if has_value {
                for (side, cell) in sides.iter_mut().zip(row.drain(..)) {
                    room = room.and(side.push(cell));
                }
                if has_lines {
                    room = room.and(try_push(&mut lines, reader.row.line));
                }
            }
            if !self.by.is_empty() {
                let cells = 1 + count..1 + count + self.by.len();
                room = room.and(grouping.push(reader, cells.clone(), has_value));
                if is_filled {
                    room = room.and(whole_grouping.push(reader, cells, true));
                }
            }
            if self.print == Print::Values {
                room = room.and(texts.push(value_text(&cell, reader).as_bytes()));
            }
            room.map(|()| cell).ok_or_else(|| reader.fail(OUT_OF_MEMORY))
        })?;

        let in_file = |cause| Failure::in_file(reader.name(), cause);
        check_room(column.rows, 16).map_err(in_file)?;
        let weights = sides.weight.take().map(|weights| Weights::new(weights.values));
        let weights = weights.transpose().map_err(in_file)?;
        if weights.as_ref().is_some_and(|weights| weights.is_rounded) {
            let message = "rounded the smallest weights, so that their sum fits in 38 digits";
            warn(reader.name(), message);
        }
        let finish = |grouping: Grouping| (!self.by.is_empty()).then(|| grouping.finish());
        let [sort_by, per] = places.map(|place| place.map(|place| place.1));
        let whole = Whole { groups: finish(whole_grouping), sort_by, per };
        Ok(Sheet { column, texts, sides, weights, groups: finish(grouping), lines, whole })
    }

    /// Reads cell `at`. The end of an interval is of the kind and the unit of its start.
    #[inline]
    fn side(&self, reader: &mut Reader, cells: Sides<usize>, at: usize) -> Result<Cell> {
        let like = match Some(at) {
            cell if cell == cells.end => 0,
            cell if cell == cells.sort_end => at - 1,
            cell if cell == cells.sort_by && cells.sort_end.is_none() => {
                self.admit_names(reader, at);
                at
            }
            _ => at,
        };
        match reader.cell_like(at, like)? {
            Cell::Number(weight) if weight.is_infinite() && Some(at) == cells.weight => {
                Err(reader.fail("a weight must be finite"))
            }
            cell => Ok(cell),
        }
    }

    /// Lets a sort key be text if its first value is, since `--type` speaks of the values alone.
    #[inline]
    fn admit_names(&self, reader: &mut Reader, at: usize) {
        let (parser, text) = (&mut reader.parsers[at], reader.row.text(at));
        if parser.kind.is_none() && parser.expects == Type::Auto && parser.look(text) == Look::Text
        {
            let is_version = self.shared.input.expects == Type::Version
                || text.strip_prefix(b"v").unwrap_or(text).first().is_some_and(u8::is_ascii_digit)
                    && text.contains(&b'.');
            parser.expects = if is_version { Type::Version } else { Type::Text };
            let (kind, line) = (parser.describe_kind(), reader.row.line);
            let message = format_args!("read --sort-by as {kind}, which it holds on line {line}");
            warn(reader.name(), message);
        }
    }
}

/// A value as the file wrote it, unless it is a number that programs would not read.
fn value_text(cell: &Cell, reader: &Reader) -> String {
    let (parser, text) = (&reader.parsers[0], reader.row.text(0));
    let is_plain = || {
        let is_local =
            parser.mark == Some(Mark::Comma) && !reader.row.is_native(0) && text.contains(&b'.');
        !is_local && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
    };
    match (cell, parser.kind) {
        (Cell::Number(number), Some(Kind::Number | Kind::Percentage)) if !is_plain() => {
            number.to_string()
        }
        _ => reader.value_text(),
    }
}
