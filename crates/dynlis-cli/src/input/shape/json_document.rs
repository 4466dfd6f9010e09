//! Finds the rows in a JSON document like `{"count": 2, "data": [...]}`, or as pandas writes one.

use super::choose::is_named;
use crate::failure::quoted;
use crate::input::formats::json::{MAX_DEPTH, split_value, visit, write_text};

/// An array inside an object, or an object whose keys only number or label its members.
pub struct Wrapped {
    /// Its keys, joined by dots.
    pub name: String,
    /// The offset of its opening bracket.
    pub start: usize,
    /// The number of objects around it.
    pub depth: usize,
    pub is_keyed: bool,
    /// Whether it is the column that was asked for, and not a table that holds it.
    pub is_column: bool,
    /// The names of the cells of its rows, if the document lists them apart.
    pub heads: Vec<Vec<u8>>,
    has_rows: bool,
    /// Whether its rows have the column that was asked for.
    has_column: bool,
}

/// The rows to read from a document that is one object, whose end `text` need not reach.
pub fn find(text: &[u8], column: Option<&str>) -> Result<Option<Wrapped>, String> {
    let (mut arrays, mut names_scalar, mut heads) = (Vec::new(), false, Vec::new());
    let is_wanted = |name: &[u8]| column.is_some_and(|column| is_named(name, column));
    walk(text, "", 0, &mut |name, rest, depth| {
        let is_column = is_wanted(name.as_bytes());
        let is_keyed =
            rest.starts_with(b"{") && (is_indexed(rest) || is_labelled(rest, is_column, is_wanted));
        let first = match rest {
            [b'[', inside @ ..] => inside.trim_ascii_start(),
            _ if is_keyed => members(rest).next().map_or(rest, |member| member.1),
            _ => {
                names_scalar |= is_column && !rest.starts_with(b"{");
                return true;
            }
        };
        let (has_rows, mut has_column) = (matches!(first, [b'{' | b'[', ..]), false);
        if let Some((item, _)) = split_value(first).filter(|_| has_rows) {
            visit(item, &mut Vec::new(), 0, &mut |name, _| has_column |= is_wanted(name));
        } else if let Some((names, _)) = split_value(rest).filter(|_| name == "columns") {
            visit(names, &mut Vec::new(), 0, &mut |_, head| {
                let mut text = Vec::new();
                write_text(head, &mut text);
                heads.push(text);
            });
        }
        // A row of a table may be an object with numbers for keys, and the column one of those.
        names_scalar |= is_keyed && members(rest).any(|member| is_wanted(&join(name, &member.0)));
        let (name, start) = (name.to_owned(), text.len() - rest.len());
        arrays.push(Wrapped {
            name,
            start,
            depth,
            is_keyed,
            is_column,
            heads: Vec::new(),
            has_rows,
            has_column,
        });
        false
    });
    let mut keep_if_any = |test: &dyn Fn(&Wrapped) -> bool| {
        let found = arrays.iter().any(test);
        arrays.retain(|array| !found || test(array));
        found
    };
    if keep_if_any(&|array| array.is_column && !array.has_column) {
        arrays.truncate(1);
    } else if !keep_if_any(&|array| array.has_column) {
        if names_scalar {
            return Ok(None);
        }
        keep_if_any(&|array| !array.is_keyed);
        keep_if_any(&|array| array.has_rows && (column.is_some() || !heads.is_empty()));
    }
    if let [first, second, ..] = &arrays[..] {
        let (first, second) = (quoted(&first.name), quoted(&second.name));
        return Err(format!(
            "which array? the JSON object has several, such as {first} and {second}; --column names an array of values"
        ));
    }
    Ok(arrays.pop().map(|array| Wrapped {
        heads,
        is_column: array.is_column && !array.has_column,
        ..array
    }))
}

/// Whether the first keys of an object are positions, times or dates.
fn is_indexed(object: &[u8]) -> bool {
    let mut keys = members(object).take(8).peekable();
    keys.peek().is_some()
        && keys.all(|(key, _)| {
            key.first().is_some_and(u8::is_ascii_digit)
                && key.iter().all(|byte| b"0123456789-/:.TZ+ ".contains(byte))
        })
}

/// Whether the keys of an object label rows: it is the wanted column and holds plain values, or it
/// holds records that each have that column.
fn is_labelled(object: &[u8], is_column: bool, is_wanted: impl Fn(&[u8]) -> bool) -> bool {
    let is_plain = |value: &[u8]| !matches!(value, [b'{' | b'[', ..]);
    let is_row = |(_, value): (Vec<u8>, &[u8])| match is_column {
        true => is_plain(value),
        false => {
            value.starts_with(b"{")
                && members(value).any(|cell| is_wanted(&cell.0) && is_plain(cell.1))
        }
    };
    members(object).nth(1).is_some() && members(object).take(8).all(is_row)
}

fn join(prefix: &str, key: &[u8]) -> Vec<u8> {
    if prefix.is_empty() { key.to_vec() } else { [prefix.as_bytes(), key].join(&b'.') }
}

/// Visits a value with the text from it on, and then its members if `visit` says so.
fn walk(text: &[u8], name: &str, depth: usize, visit: &mut impl FnMut(&str, &[u8], usize) -> bool) {
    if visit(name, text, depth) && text.starts_with(b"{") && depth < MAX_DEPTH {
        for (key, rest) in members(text) {
            walk(rest, &String::from_utf8_lossy(&join(name, &key)), depth + 1, visit);
        }
    }
}

/// The key of each member, with the text from its value on.
fn members(object: &[u8]) -> impl Iterator<Item = (Vec<u8>, &[u8])> {
    let mut next = Some(&object[1..]);
    std::iter::from_fn(move || {
        let (key, after) =
            split_value(next?.trim_ascii_start()).filter(|(key, _)| key[0] == b'"')?;
        let (mut name, rest) = (Vec::new(), after.strip_prefix(b":")?.trim_ascii_start());
        write_text(key, &mut name);
        next = split_value(rest).and_then(|(_, after)| after.strip_prefix(b","));
        Some((name, rest))
    })
}
