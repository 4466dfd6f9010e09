//! `dynlis moves`: the fewest moves between two lists, whose items may repeat.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::Args;
use unicode_normalization::UnicodeNormalization;

use super::{Console, print_stats};
use crate::failure::{Failure, Result, note, quoted, unpaused, warn};
use crate::input::{Buffer, InputArgs, Needs, Reader, Source, is_stdin, too_many_items};
use crate::memory::{OUT_OF_MEMORY, Strings, check_room};
use crate::output::Printer;
use crate::progress;
use crate::value::{Cell, Type};

const HELP: &str = "\
Prints `remove FROM ITEM`, then `move FROM TO ITEM`, then `insert TO ITEM`. FROM is a position in
OLD and TO a position in NEW. Each line that is not blank is an item, unless a flag asks for a column.

Examples:
  dynlis moves old.txt new.txt
  dynlis moves monday.csv tuesday.csv --column id";

/// What the search and its answer take for each item of either list.
const BYTES_AN_ITEM: usize = 80;

/// How many removed items, and how many inserted, are searched for two spellings of one.
const COMPARED: usize = 10_000;

#[derive(Args)]
#[command(after_help = HELP, mut_arg("column", |flag| flag.help_heading(None).display_order(0)))]
pub struct Moves {
    /// The list as it was
    old: PathBuf,
    /// The list as it should be
    new: PathBuf,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
    /// Print the number of items kept, removed, moved and inserted on standard error
    #[arg(long)]
    pub(super) stats: bool,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Default)]
struct ItemList {
    items: Strings,
    /// What is compared in place of each item, if `--type` names a kind of value.
    keys: Option<Strings>,
}

impl ItemList {
    fn keys(&self) -> Vec<&[u8]> {
        let keys = self.keys.as_ref().unwrap_or(&self.items);
        (0..keys.len()).map(|at| keys.get(at)).collect()
    }

    /// The first few of the items at `positions`.
    fn pick(&self, positions: &[usize]) -> impl Iterator<Item = Cow<'_, str>> {
        positions.iter().take(COMPARED).map(|&at| String::from_utf8_lossy(self.items.get(at)))
    }
}

impl Moves {
    pub fn run(&self, console: &mut Console) -> Result<()> {
        if is_stdin(Some(&self.old)) && is_stdin(Some(&self.new)) {
            return Err(Failure::usage("OLD and NEW cannot both come from standard input"));
        }
        let (old, new) = (self.read(&self.old, console)?, self.read(&self.new, console)?);
        let names = format!("{} and {}", self.old.display(), self.new.display());
        let len = old.items.len() + new.items.len();
        check_room(len, BYTES_AN_ITEM).map_err(|cause| Failure::in_file(&names, cause))?;
        let spinner = progress::spinner("solving", len);
        let moves = dynlis::fewest_moves_with_repeats(&old.keys(), &new.keys())
            .map_err(|error| Failure::in_file(&names, error))?;
        drop(spinner);
        let (removed, inserted) = (old.pick(&moves.removed), new.pick(&moves.inserted));
        if let Some((one, other)) = near_twins(removed, inserted) {
            let (one, other) = (quoted(&one), quoted(&other));
            warn(&names, format_args!("took {one} and {other} as different items"));
        }

        let out = &mut console.out;
        for &from in &moves.removed {
            self.print(out, "remove", &[("from", from)], old.items.get(from))?;
        }
        for &(from, to) in &moves.moved {
            self.print(out, "move", &[("from", from), ("to", to)], new.items.get(to))?;
        }
        for &to in &moves.inserted {
            self.print(out, "insert", &[("to", to)], new.items.get(to))?;
        }
        if self.stats {
            let dynlis::Moves { kept, removed, moved, inserted, .. } = &moves;
            let counts = [kept.len(), removed.len(), moved.len(), inserted.len()];
            let names = ["kept", "removed", "moved", "inserted"];
            print_stats(names.into_iter().zip(counts.map(|count| count as u64)));
        }
        Ok(())
    }

    fn print(&self, out: &mut Printer, op: &str, at: &[(&str, usize)], item: &[u8]) -> Result<()> {
        let text = || String::from_utf8_lossy(item);
        if self.json {
            out.text("{\"op\":").json_string(op);
            for &(name, position) in at {
                out.text(",").json_string(name).text(":").number(position);
            }
            return out.text(",\"item\":").json_string(&text()).text("}").end_line();
        }
        out.text(op).text(" ").numbers(at.iter().map(|at| at.1), " ")?.text(" ");
        // A cell may hold a line break, which must not start another move.
        match memchr::memchr2(b'\n', b'\r', item) {
            Some(_) => out.json_string(&text()).end_line(),
            None => out.bytes(item).end_line(),
        }
    }

    fn read(&self, path: &Path, console: &mut Console) -> Result<ItemList> {
        let (args, source) = (&self.input, console.open(Some(path), &self.input)?);
        let names_layout = !args.column.is_empty()
            || args.pattern.is_some()
            || args.format.is_some()
            || args.delimiter.is_some();
        let is_json = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json"));
        if names_layout || is_json || self.compares_values() || source.container.is_some() {
            self.read_cells(Reader::new(source, args, Needs::default())?)
        } else {
            self.read_lines(source)
        }
    }

    fn compares_values(&self) -> bool {
        !matches!(self.input.expects, Type::Auto | Type::Text)
    }

    fn read_lines(&self, source: Source) -> Result<ItemList> {
        let (args, parser, mut list) = (&self.input, self.input.parser(), ItemList::default());
        if args.explain {
            note(format_args!("format: lines\nencoding: {}", source.encoding.name()));
        }
        let mut buffer = Buffer::new(source.name, source.bytes, args.max_line);
        let mut awaits_header = args.header;
        while let Some(len) = unpaused(|| buffer.line_len())? {
            let item = parser.tidy(&buffer.unread()[..len]);
            if buffer.line <= args.skip {
                buffer.last_data_line = buffer.line;
            } else if item.is_empty() || std::mem::take(&mut awaits_header) {
                buffer.check_idle()?;
            } else if item.contains('\0') {
                return Err(buffer.fail("this is binary data, not text"));
            } else {
                self.push(&mut list.items, &item).map_err(|cause| buffer.fail(cause))?;
                buffer.last_data_line = buffer.line;
            }
            buffer.consume_line(len);
        }
        Ok(list)
    }

    fn read_cells(&self, mut reader: Reader) -> Result<ItemList> {
        let mut list =
            ItemList { keys: self.compares_values().then(Strings::default), ..ItemList::default() };
        // A gap is an item like any other.
        reader.warns_of_gaps = false;
        let mut first_empty = None;
        while unpaused(|| reader.advance())? {
            let item = reader.value_text();
            first_empty = first_empty.or(item.is_empty().then_some(reader.row.line));
            self.push(&mut list.items, &item).map_err(|cause| reader.fail(cause))?;
            if let Some(keys) = &mut list.keys {
                let key = match reader.cell(0)? {
                    Cell::Missing => String::new(),
                    Cell::Number(number) => number.trimmed().to_string(),
                    Cell::Text(text) => text,
                };
                self.push(keys, &key).map_err(|cause| reader.fail(cause))?;
            }
        }
        if let Some(line) = first_empty {
            warn(
                reader.name(),
                format_args!("took empty cells as items, the first on line {line}"),
            );
        }
        reader.finish();
        Ok(list)
    }

    fn push(&self, items: &mut Strings, item: &str) -> Result<(), String> {
        if items.len() == self.input.max_items {
            return Err(too_many_items(items.len()));
        }
        items.push(item.as_bytes()).ok_or_else(|| OUT_OF_MEMORY.to_owned())
    }
}

/// A removed and an inserted item that differ only in case, width, a last point or zeros after one.
fn near_twins<'a>(
    removed: impl Iterator<Item = Cow<'a, str>>,
    mut inserted: impl Iterator<Item = Cow<'a, str>>,
) -> Option<(Cow<'a, str>, Cow<'a, str>)> {
    let fold = |item: &str| -> String {
        let item = item.trim_end_matches('0').strip_suffix('.').unwrap_or(item);
        item.nfkc().flat_map(char::to_lowercase).collect()
    };
    let mut removed: HashMap<_, _> = removed.map(|item| (fold(&item), item)).collect();
    inserted.find_map(|item| Some((removed.remove(&fold(&item))?, item)))
}
