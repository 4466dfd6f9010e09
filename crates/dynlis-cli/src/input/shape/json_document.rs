//! Finds the array in a JSON document like `{"count": 2, "data": [...]}`.

use super::choose::is_named;
use crate::failure::quoted;
use crate::input::formats::json::{MAX_DEPTH, split_value, write_text};

/// An array inside an object.
pub struct Wrapped {
    /// Its keys, joined by dots.
    pub name: String,
    /// The offset of its opening bracket.
    pub start: usize,
    /// The number of objects around it.
    pub depth: usize,
    /// Whether it is the column that was asked for, and not a table that holds it.
    pub is_column: bool,
    has_rows: bool,
}

/// The array to read from a document that is one object, whose end `text` need not reach.
pub fn find(text: &[u8], column: Option<&str>) -> Result<Option<Wrapped>, String> {
    let (mut arrays, mut names_scalar) = (Vec::new(), false);
    members(text, "", 1, &mut |name, rest, depth| {
        let is_column = column.is_some_and(|column| is_named(name.as_bytes(), column));
        let Some(inside) = rest.strip_prefix(b"[").map(<[u8]>::trim_ascii_start) else {
            return names_scalar |= is_column;
        };
        let (start, has_rows) = (text.len() - rest.len(), matches!(inside, [b'{' | b'[', ..]));
        arrays.push(Wrapped { name: name.to_owned(), start, depth, is_column, has_rows });
    });
    if let Some(at) = arrays.iter().position(|array| array.is_column) {
        return Ok(Some(arrays.swap_remove(at)));
    } else if names_scalar {
        return Ok(None);
    } else if column.is_some() && arrays.iter().any(|array| array.has_rows) {
        arrays.retain(|array| array.has_rows);
    }
    if let [first, second, ..] = &arrays[..] {
        let (first, second) = (quoted(&first.name), quoted(&second.name));
        return Err(format!(
            "which array? the JSON object has several, such as {first} and {second}; --column names an array of values"
        ));
    }
    Ok(arrays.pop())
}

/// Visits each member that is not an object, with the text from its value on.
fn members(
    object: &[u8],
    prefix: &str,
    depth: usize,
    visit: &mut impl FnMut(&str, &[u8], usize),
) -> Option<()> {
    let mut rest = object[1..].trim_ascii_start();
    loop {
        let (key, after) = split_value(rest).filter(|(key, _)| key[0] == b'"')?;
        let mut name = prefix.as_bytes().to_vec();
        write_text(key, &mut name);
        let name = String::from_utf8_lossy(&name);
        rest = after.strip_prefix(b":")?.trim_ascii_start();
        if rest.starts_with(b"{") && depth < MAX_DEPTH {
            members(rest, &format!("{name}."), depth + 1, visit);
        } else {
            visit(&name, rest, depth);
        }
        rest = split_value(rest)?.1.strip_prefix(b",")?.trim_ascii_start();
    }
}
