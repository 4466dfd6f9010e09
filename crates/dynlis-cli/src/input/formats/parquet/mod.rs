//! The rows of a Parquet file. They are numbered, and printed, as the lines of CSV under a header.

mod column;
mod meaning;
mod pages;

use std::sync::Arc;

use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::guard::guarded;
use super::row::{Row, Rows};
use crate::failure::{Failure, Result};
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::Buffer;
use crate::input::bytes::held::Held;
use crate::input::bytes::packing::too_much_unpacked;
use crate::memory::OUT_OF_MEMORY;
use column::ColumnCursor;
pub use meaning::Meaning;
use pages::{Budget, Pages};

const BATCH: usize = 1024;

/// A column as the schema describes it.
pub struct SchemaField {
    pub name: String,
    pub meaning: Meaning,
    pub is_list: bool,
}

#[derive(Clone)]
pub struct ParquetFile {
    held: Held,
    metadata: Arc<ParquetMetaData>,
    limit: u64,
}

fn with_file<T>(read: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, String> {
    guarded("Parquet file", || {
        read().map_err(|error| match error {
            ParquetError::External(limit) if !limit.is::<std::io::Error>() => limit.to_string(),
            error => format!("the Parquet file is damaged or cut short: {error}"),
        })
    })
}

impl ParquetFile {
    pub fn open(held: Held, limit: u64) -> Result<Self, String> {
        let metadata = with_file(|| ParquetMetaDataReader::new().parse_and_finish(&held))?.into();
        Ok(Self { held, metadata, limit })
    }

    pub fn fields(&self) -> Vec<SchemaField> {
        let schema = self.metadata.file_metadata().schema_descr();
        let field = |column: &parquet::schema::types::ColumnDescPtr| SchemaField {
            name: column.path().string().replace(".list.element", "").replace(".list.item", ""),
            meaning: Meaning::of(column),
            is_list: column.max_rep_level() > 0,
        };
        schema.columns().iter().map(field).collect()
    }

    /// The names of the columns as a line of CSV.
    pub fn header(&self) -> Vec<u8> {
        let mut line = Vec::new();
        for (at, field) in self.fields().iter().enumerate() {
            write_field(at, field.name.as_bytes(), &mut line);
        }
        line
    }

    /// Rows with the `wanted` cells. No other column is read, unless the rows are to be `whole`.
    pub fn rows(&self, wanted: &[usize], whole: bool) -> Result<Parquet, String> {
        let width = self.metadata.file_metadata().schema_descr().num_columns();
        let read: Vec<usize> = (0..width).filter(|at| whole || wanted.contains(at)).collect();
        let chunks = self
            .metadata
            .row_groups()
            .iter()
            .flat_map(|group| read.iter().filter_map(|&at| group.columns().get(at)));
        if chunks.map(|chunk| i128::from(chunk.uncompressed_size())).sum::<i128>()
            > self.limit.into()
        {
            return Err(too_much_unpacked(self.limit));
        }
        Ok(Parquet {
            file: self.clone(),
            wanted: wanted.iter().map(|at| read.partition_point(|other| other < at)).collect(),
            read,
            columns: Vec::new(),
            budgets: [(); 2].map(|()| Budget::new(self.limit)),
            next_group: 0,
            left_in_group: 0,
            batch: 0..0,
        })
    }
}

pub struct Parquet {
    file: ParquetFile,
    /// The columns that are read, and the places among those of the wanted ones.
    read: Vec<usize>,
    wanted: Vec<usize>,
    columns: Vec<ColumnCursor>,
    /// For pages, and for text.
    budgets: [Budget; 2],
    next_group: usize,
    left_in_group: usize,
    /// The rows of the batch that are yet to be given.
    batch: std::ops::Range<usize>,
}

impl Parquet {
    /// Reads the next batch, which is empty at the end of the file.
    fn read_batch(&mut self) -> Result<(), ParquetError> {
        while self.left_in_group == 0 {
            let Some(group) = self.file.metadata.row_groups().get(self.next_group) else {
                return Ok(());
            };
            let (rows, [for_pages, for_text]) = (group.num_rows().try_into()?, &self.budgets);
            let open = |&at: &usize| {
                let chunk = group.column(at);
                let pages = Pages::new(&self.file.held, chunk, rows, for_pages)?;
                Ok(ColumnCursor::new(chunk.column_descr_ptr(), pages, for_text.clone()))
            };
            self.columns = self.read.iter().map(open).collect::<Result<_, ParquetError>>()?;
            (self.next_group, self.left_in_group) = (self.next_group + 1, rows);
        }
        let rows = self.left_in_group.min(BATCH);
        self.columns.iter_mut().try_for_each(|column| column.read(rows))?;
        (self.batch, self.left_in_group) = (0..rows, self.left_in_group - rows);
        Ok(())
    }
}

impl Rows for Parquet {
    fn next(&mut self, buffer: &mut Buffer, row: &mut Row) -> Result<bool> {
        if buffer.line == 1 {
            let kept = buffer.account.keep(Role::Header, &self.file.header(), "\n");
            kept.ok_or_else(|| buffer.fail(OUT_OF_MEMORY))?;
            buffer.account.reach(1, Role::Header);
            buffer.line += 1;
        }
        if self.batch.is_empty() {
            with_file(|| self.read_batch())
                .map_err(|cause| Failure::in_file(&buffer.name, cause))?;
        }
        let Some(at) = self.batch.next() else { return Ok(false) };
        row.start(buffer, 0)?;
        buffer.line += 1;
        for column in self.wanted.iter().map(|&place| &self.columns[place]) {
            row.push(|cell| {
                cell.extend_from_slice(column.cell(at).trim_ascii());
                column.meaning.is_number()
            });
        }
        if buffer.keeps_text() {
            for (place, column) in self.columns.iter().enumerate() {
                let start = row.raw.len() + place.min(1);
                write_field(place, column.cell(at), &mut row.raw);
                if place == self.wanted[0] {
                    row.span = Some(start..row.raw.len());
                }
            }
            // An empty line would be no row.
            if row.raw.is_empty() {
                (row.raw, row.span) = (b"\"\"".into(), Some(0..2));
            }
        }
        Ok(true)
    }
}

/// Appends the field at this `place` to a line of CSV.
fn write_field(place: usize, text: &[u8], line: &mut Vec<u8>) {
    line.extend((place > 0).then_some(b','));
    if !text.iter().any(|byte| b",\"\n\r".contains(byte)) {
        return line.extend_from_slice(text);
    }
    line.push(b'"');
    for &byte in text {
        line.extend([byte].into_iter().chain((byte == b'"').then_some(byte)));
    }
    line.push(b'"');
}
