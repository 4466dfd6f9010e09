//! `dynlis lis`: one question about a whole file, or about each group of its rows.

mod amounts;
mod flags;
mod picture;
mod repairs;
mod sheet;
mod solve;

use self::amounts::Amounts;
use self::flags::Filling;
pub use self::flags::Lis;
use self::solve::Question;
use super::{Console, print_stats};
use crate::failure::{Failure, Result};
use crate::input::Needs;
use crate::memory::check_room;
use crate::output::{Fill, Imitator, Interpolation, Print, Report, Rereading};
use crate::progress;

impl Lis {
    pub fn run(&self, console: &mut Console) -> Result<()> {
        self.check()?;
        let (args, others) = (&self.shared.input, &self.other_columns());
        let needs = Needs { others, records: self.print.needs_records(), ..Needs::default() };
        let reader = &mut console.read(self.file.as_deref(), args, needs)?;
        if reader.parsers[0].is_compound {
            self.check_compound()?;
        }
        reader.warns_of_gaps = !self.keep_missing;
        let sheet = &self.read(reader)?;
        let (name, parser, column) = (&reader.name().to_owned(), reader.parsers[0], &sheet.column);
        let amounts = Amounts::new(self, &reader.parsers)?;
        let spinner = progress::spinner("solving", column.rows / 20);
        let findings = &Question { flags: self, sheet, amounts, name }.solve()?;
        drop(spinner);

        // The picture comes first, so that a reader who stops early, as `head` does, still gets it.
        let draw = |path| picture::draw(path, self, sheet, findings, reader);
        let drawn = self.plot.as_deref().map_or(Ok(()), draw);
        let mut fill = None;
        if self.print == Print::Filled {
            check_room(column.rows, 48).map_err(|cause| Failure::in_file(name, cause))?;
            let line = (self.fill == Some(Filling::Linear)).then(|| Interpolation {
                axis: sheet.whole.per.as_ref().or(sheet.whole.sort_by.as_ref()),
                modulus: amounts.wrap,
                tolerance: amounts.tolerance,
            });
            let repairs = repairs::repairs(self, sheet, findings);
            fill = Some(Fill { name, column, repairs, line, imitator: Imitator::new(parser) });
        }
        let records = needs.records.then(|| reader.records(args, needs)).transpose()?;
        let rows = records.map(|records| Rereading { records, fill });
        let report = Report {
            print: self.print,
            keeps_missing: self.keep_missing,
            column,
            texts: &sheet.texts,
            findings,
            groups: sheet.groups.as_ref(),
        };
        let printed = match self.shared.json {
            true => report.json(&mut console.out, &parser, rows),
            false => report.plain(&mut console.out, rows),
        };
        if self.shared.stats {
            print_stats([("items", column.rows as u64), ("missing", column.gaps.len() as u64)]);
        }
        drawn.and(printed)
    }
}
