//! One column of a Parquet file as text, a batch of rows at a time.

use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescPtr;

use super::meaning::{Meaning, write_any};
use super::pages::{Budget, Pages};
use crate::memory::OUT_OF_MEMORY;

pub struct ColumnCursor {
    pub meaning: Meaning,
    reader: ColumnReader,
    batch: RowTexts,
}

/// The text of the latest rows. A null is empty, and a list stands in brackets.
struct RowTexts {
    schema: ColumnDescPtr,
    text: Vec<u8>,
    ends: Vec<usize>,
    /// A dictionary can repeat a long string at no cost in the pages, so this counts text.
    budget: Budget,
}

impl ColumnCursor {
    pub fn new(schema: ColumnDescPtr, pages: Pages, budget: Budget) -> Self {
        let reader = get_column_reader(schema.clone(), Box::new(pages));
        let (meaning, text, ends) = (Meaning::of(&schema), Vec::new(), Vec::new());
        Self { meaning, reader, batch: RowTexts { schema, text, ends, budget } }
    }

    /// A cell of the latest batch.
    #[inline]
    pub fn cell(&self, row: usize) -> &[u8] {
        let RowTexts { text, ends, .. } = &self.batch;
        &text[row.checked_sub(1).map_or(0, |before| ends[before])..ends[row]]
    }

    pub fn read(&mut self, rows: usize) -> Result<()> {
        let Self { meaning, reader, batch } = self;
        match reader {
            ColumnReader::BoolColumnReader(reader) => {
                batch.read(reader, rows, |truth, text| write_any(format_args!("{truth}"), text))
            }
            ColumnReader::Int32ColumnReader(reader) => batch.read(reader, rows, |&bits, text| {
                meaning.write_integer(bits.into(), (bits as u32).into(), text)
            }),
            ColumnReader::Int64ColumnReader(reader) => batch
                .read(reader, rows, |&bits, text| meaning.write_integer(bits, bits as u64, text)),
            ColumnReader::Int96ColumnReader(reader) => {
                batch.read(reader, rows, |stamp, text| meaning.write_int96(stamp, text))
            }
            ColumnReader::FloatColumnReader(reader) => {
                batch.read(reader, rows, |float, text| write_any(format_args!("{float:?}"), text))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                batch.read(reader, rows, |float, text| write_any(format_args!("{float:?}"), text))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                batch.read(reader, rows, |bytes, text| meaning.write_bytes(bytes.data(), text))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch.read(reader, rows, |bytes, text| meaning.write_bytes(bytes.data(), text))
            }
        }
    }
}

impl RowTexts {
    fn read<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        rows: usize,
        write: impl Fn(&T::T, &mut Vec<u8>),
    ) -> Result<()> {
        let (mut values, mut depths, mut repeats) = (Vec::new(), Vec::new(), Vec::new());
        let (_, _, entries) =
            reader.read_records(rows, Some(&mut depths), Some(&mut repeats), &mut values)?;
        let (text, mut values, mut cell) = (&mut self.text, values.iter(), Vec::new());
        text.clear();
        self.ends.clear();
        for at in 0..entries {
            let is_present =
                depths.get(at).is_none_or(|&depth| depth == self.schema.max_def_level());
            if let Some(value) = is_present.then(|| values.next()).flatten() {
                if !repeats.is_empty() {
                    cell.extend_from_slice(if cell.is_empty() { b"[" } else { b", " });
                }
                write(value, &mut cell);
            }
            if repeats.get(at + 1).is_none_or(|&repeat| repeat == 0) {
                cell.extend((!repeats.is_empty() && !cell.is_empty()).then_some(b']'));
                if cell.len() > 64 {
                    self.budget.spend(cell.len())?;
                }
                text.try_reserve(cell.len())
                    .map_err(|_| ParquetError::External(OUT_OF_MEMORY.into()))?;
                text.append(&mut cell);
                self.ends.push(text.len());
            }
        }
        if self.ends.len() != rows {
            return Err(ParquetError::General("a column has too few rows".to_owned()));
        }
        Ok(())
    }
}
