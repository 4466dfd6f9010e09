//! A whole column in memory, as plain integers wherever it can be.

use std::borrow::Cow;
use std::ops::Range;

use super::reader::Reader;
use crate::failure::{Failure, Result, unpaused};
use crate::memory::{OUT_OF_MEMORY, Strings, check_room, try_push};
use crate::value::{Cell, Decimal, Item, Value};

/// What [`Values::keys`] takes for each value that is no plain integer.
const BYTES_TO_RANK: usize = 40;

/// The values that are present, in the narrowest form that keeps their order exactly.
pub enum Values {
    /// Whole multiples of 10^`exponent`.
    Scaled {
        units: Vec<i64>,
        exponent: i32,
    },
    Wide(Vec<Value>),
    Text(Strings),
}

pub struct Column {
    pub values: Values,
    pub gaps: Gaps,
    pub rows: usize,
}

/// The rows that have no value, in order. They translate between rows and present values.
#[derive(Default)]
pub struct Gaps(Vec<u32>);

impl Gaps {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The number of values in the rows before `row`.
    #[inline]
    pub fn values_before(&self, row: usize) -> usize {
        row - self.0.partition_point(|&gap| (gap as usize) < row)
    }

    #[inline]
    pub fn values_in(&self, rows: Range<usize>) -> Range<usize> {
        self.values_before(rows.start)..self.values_before(rows.end)
    }

    /// Whether each row has a value, without end.
    pub fn presence(&self) -> impl Iterator<Item = bool> {
        let mut gaps = self.0.iter().peekable();
        (0..).map(move |row| gaps.next_if(|&&gap| gap == row).is_none())
    }

    /// The row of the value at a position among the values.
    pub fn row_of(&self, value: usize) -> usize {
        // Gap k has `gap - k` values before it, which never falls as k grows.
        let (mut low, mut high) = (0, self.0.len());
        while low < high {
            let middle = (low + high) / 2;
            if self.0[middle] as usize - middle <= value { low = middle + 1 } else { high = middle }
        }
        value + low
    }
}

impl Default for Column {
    fn default() -> Self {
        Self {
            values: Values::Scaled { units: Vec::new(), exponent: 0 },
            gaps: Gaps::default(),
            rows: 0,
        }
    }
}

impl Column {
    /// Appends every row of `reader`. `take` reads its value, and whatever else the caller needs.
    #[inline]
    pub fn fill(
        &mut self,
        reader: &mut Reader,
        max_items: usize,
        mut take: impl FnMut(&mut Reader) -> Result<Cell>,
    ) -> Result<()> {
        while self.has_next_row(reader, max_items)? {
            self.push(take(reader)?).ok_or_else(|| reader.fail(OUT_OF_MEMORY))?;
        }
        self.finish(reader)
    }

    /// Appends the value of every row of `reader`, for callers that need nothing else.
    pub fn fill_values(&mut self, reader: &mut Reader, max_items: usize) -> Result<()> {
        while self.has_next_row(reader, max_items)? {
            let pushed = match reader.usual_value() {
                Some(number) => self.push_number(number),
                None => self.push(reader.cell(0)?),
            };
            pushed.ok_or_else(|| reader.fail(OUT_OF_MEMORY))?;
            reader.take_plain(|number| self.rows < max_items && self.push_number(number).is_some());
        }
        self.finish(reader)
    }

    fn finish(&self, reader: &Reader) -> Result<()> {
        reader.finish();
        let bytes = if matches!(self.values, Values::Scaled { .. }) { 0 } else { BYTES_TO_RANK };
        check_room(self.rows, bytes).map_err(|cause| Failure::in_file(reader.name(), cause))
    }

    pub fn read(reader: &mut Reader, max_items: usize) -> Result<Self> {
        let mut column = Self::default();
        column.fill_values(reader, max_items)?;
        Ok(column)
    }

    /// Moves to the next row, and says whether there is one.
    #[inline]
    fn has_next_row(&self, reader: &mut Reader, max_items: usize) -> Result<bool> {
        let has_row = unpaused(|| reader.advance())?;
        if has_row && self.rows == max_items {
            return Err(reader.fail(too_many_items(max_items)));
        }
        Ok(has_row)
    }

    #[inline(always)]
    fn push_number(&mut self, number: Decimal) -> Option<()> {
        if let Values::Scaled { units, exponent } = &mut self.values
            && let Some(scaled) = narrow(number, *exponent)
        {
            return try_push(units, scaled).map(|()| self.rows += 1);
        }
        self.push(Cell::Number(number))
    }

    /// Appends a row, unless memory is short.
    #[inline]
    pub fn push(&mut self, cell: Cell) -> Option<()> {
        match (cell, &mut self.values) {
            (Cell::Missing, _) => try_push(&mut self.gaps.0, self.rows as u32)?,
            (Cell::Number(number), Values::Scaled { units, exponent }) => {
                match narrow(number, *exponent) {
                    Some(scaled) => try_push(units, scaled)?,
                    None => {
                        self.values.make_room(number)?;
                        return self.push(Cell::Number(number));
                    }
                }
            }
            (Cell::Number(number), Values::Wide(values)) => try_push(values, number.into())?,
            (Cell::Text(text), Values::Text(texts)) => texts.push(text.as_bytes())?,
            (text @ Cell::Text(_), values) => {
                *values = Values::Text(Strings::default());
                return self.push(text);
            }
            (Cell::Number(_), Values::Text(_)) => {
                unreachable!("--type decides for the whole column")
            }
        }
        self.rows += 1;
        Some(())
    }

    /// Every row as an item that later values can be compared with.
    pub fn items<T: Item>(&self) -> Vec<T> {
        let mut next = 0..;
        let item = |present: bool| match (present.then(|| next.next()).flatten(), &self.values) {
            (None, _) => T::from_cell(Cell::Missing),
            (Some(at), Values::Scaled { units, exponent }) => T::from_cell(Cell::Number(Decimal {
                mantissa: units[at].into(),
                exponent: *exponent,
            })),
            (Some(at), Values::Wide(values)) => T::from_cell(Cell::Number(values[at].into())),
            (Some(at), Values::Text(texts)) => {
                T::from_cell(Cell::Text(String::from_utf8_lossy(texts.get(at)).into_owned()))
            }
        };
        let mut items = Vec::with_capacity(self.rows);
        items.extend(self.gaps.presence().take(self.rows).map(item));
        items
    }
}

impl Values {
    /// The value at a position among the values, unless they are text.
    pub fn number(&self, at: usize) -> Option<Decimal> {
        match self {
            Self::Scaled { units, exponent } => {
                Some(Decimal { mantissa: units[at].into(), exponent: *exponent })
            }
            Self::Wide(values) => Some(Decimal::from(values[at]).trimmed()),
            Self::Text(_) => None,
        }
    }

    /// Integers in the order of the values: the values scaled, or else their ranks.
    pub fn keys(&self) -> Cow<'_, [i64]> {
        match self {
            Self::Scaled { units, .. } => units.into(),
            Self::Wide(values) => ranks(values.iter().map(|value| value.key())).into(),
            Self::Text(texts) => text_ranks(texts).into(),
        }
    }

    /// Floats near the values, for pictures. Text is drawn by rank.
    pub fn approximate(&self) -> Vec<f64> {
        match self {
            Self::Scaled { units, exponent } => {
                let unit = 10f64.powi(*exponent);
                units.iter().map(|&count| count as f64 * unit).collect()
            }
            Self::Wide(values) => {
                values.iter().map(|&value| Decimal::from(value).approximate()).collect()
            }
            Self::Text(texts) => text_ranks(texts).into_iter().map(|rank| rank as f64).collect(),
        }
    }

    /// Changes to a finer unit, or else to wide values, so that `number` fits.
    #[cold]
    fn make_room(&mut self, number: Decimal) -> Option<()> {
        let Self::Scaled { units, exponent } = self else { return Some(()) };
        let exact = |mantissa: i64| Decimal { mantissa: mantissa.into(), exponent: *exponent };
        // Following the written places keeps later cells on the path with no division.
        for finer in [number.exponent, number.trimmed().exponent] {
            // The floor on the exponent bounds the number of passes over the column.
            if (-30..*exponent).contains(&finer)
                && narrow(number, finer).is_some()
                && units.iter().all(|&unit| narrow(exact(unit), finer).is_some())
            {
                units.iter_mut().for_each(|unit| *unit = narrow(exact(*unit), finer).unwrap_or(0));
                *exponent = finer;
                return Some(());
            }
        }
        check_room(units.len(), size_of::<Value>()).ok()?;
        *self = Self::Wide(units.iter().map(|&unit| exact(unit).into()).collect());
        Some(())
    }
}

pub fn too_many_items(limit: usize) -> String {
    format!("there are more items than the limit of {limit} (--max-items)")
}

#[inline]
fn narrow(number: Decimal, exponent: i32) -> Option<i64> {
    number.in_units(exponent)?.try_into().ok()
}

fn text_ranks(texts: &Strings) -> Vec<i64> {
    ranks((0..texts.len()).map(|at| texts.get(at)))
}

fn ranks<K: Ord>(keys: impl Iterator<Item = K>) -> Vec<i64> {
    let mut sorted: Vec<(K, u32)> = keys.zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let mut ranks = vec![0; sorted.len()];
    for (rank, equals) in sorted.chunk_by(|a, b| a.0 == b.0).enumerate() {
        equals.iter().for_each(|&(_, at)| ranks[at as usize] = rank as i64);
    }
    ranks
}
