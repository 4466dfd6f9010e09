//! Chooses the columns of a Parquet file, by its schema.

use super::choose::{Columns, Sniffer};
use crate::input::bytes::buffer::Buffer;
use crate::input::bytes::held::Held;
use crate::input::formats::parquet::{Meaning, ParquetFile, SchemaField};
use crate::input::formats::row::{Layout, Row, Rows};
use crate::value::Look;

const SAMPLE_ROWS: usize = 300;

impl Sniffer<'_> {
    /// Lays out Parquet, of whose rows the text is needed if they are to be `whole`.
    pub fn parquet(&self, held: Held, whole: bool) -> Result<Layout, String> {
        if self.args.skip > 0 {
            return Err("Parquet has no lines for --skip to pass over".to_owned());
        }
        let file = ParquetFile::open(held, self.args.max_unpacked)?;
        let fields = file.fields();
        if fields.is_empty() {
            return Err("the Parquet file has no columns".to_owned());
        }
        // pandas stores an index that has no name under this one.
        let is_used =
            |field: &SchemaField| !field.is_list && !field.name.starts_with("__index_level_");
        let has_values = |(at, field): (usize, &SchemaField)| match field.meaning {
            _ if !is_used(field) => false,
            Meaning::Text => self.request.column.is_none() && self.starts_with_values(&file, at),
            meaning => !matches!(meaning, Meaning::Truth | Meaning::Opaque),
        };
        let has_values: Vec<bool> = fields.iter().enumerate().map(has_values).collect();
        let columns = Columns {
            names: fields.iter().map(|field| field.name.clone().into()).collect(),
            has_plain: has_values.clone(),
            has_values,
            is_used: fields.iter().map(is_used).collect(),
            parser: self.parser,
        };
        let mut warnings = Vec::new();
        let wanted = columns.choose(self.request, &mut warnings)?;
        if let Some(&at) = wanted.iter().find(|&&at| fields[at].is_list) {
            return Err(format!("column {} holds lists, not single values", columns.list([at])));
        }
        let name = columns.name(wanted[0]);
        let mut layout =
            Layout { name, warnings, ..Layout::new("Parquet", file.rows(&wanted, whole)?) };
        (layout.frame.header, layout.frame.line_end) = (Some(file.header()), "\n");
        layout.facts.push(("column", columns.list([wanted[0]])));
        layout.may_be_local = true;
        Ok(layout)
    }

    /// Whether any of the first strings of a column is a number or a time.
    fn starts_with_values(&self, file: &ParquetFile, column: usize) -> bool {
        let Ok(mut rows) = file.rows(&[column], false) else { return false };
        let (buffer, row) = (&mut Buffer::of_sample(b""), &mut Row::default());
        let mut looks = (0..SAMPLE_ROWS).map_while(|_| {
            (rows.next(buffer, row) == Ok(true)).then(|| self.glance().look(row.text(0)))
        });
        looks.any(|look| look == Look::Value)
    }
}
