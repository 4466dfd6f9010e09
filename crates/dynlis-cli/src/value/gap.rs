//! The ways to write that a cell has no value.

const WORDS: [&str; 34] = [
    "na",
    "n/a",
    "n.a.",
    "n.a",
    "n.d.",
    "nan",
    "-nan",
    "+nan",
    "nat",
    "<na>",
    "null",
    "(null)",
    "\\n",
    "none",
    "nil",
    "undefined",
    "missing",
    "-",
    "--",
    "---",
    "–",
    "—",
    ".",
    "?",
    "#n/a",
    "#na",
    "#null!",
    "#div/0!",
    "#value!",
    "#ref!",
    "#name?",
    "#num!",
    "#nv",
    "#wert!",
];

/// Errors of spreadsheets that end in neither `!` nor `?`, in several languages.
const OPEN_ERRORS: [&str; 12] = [
    "#N/D",
    "#N/B",
    "#N/V",
    "#I/T",
    "#Н/Д",
    "#Δ/Υ",
    "#YOK",
    "#SAKNAS",
    "#HIÁNYZIK",
    "#GETTING_DATA",
    "#NENÍ_K_DISPOZICI",
    "#Error",
];

/// Whether the text is a gap in a column of any type.
#[inline]
pub fn is_gap_word(text: &str) -> bool {
    let may_be_word = text.len() < 10 && !text.starts_with(|c: char| c.is_ascii_digit());
    text.is_empty()
        || may_be_word && WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
        || is_spreadsheet_error(text)
}

/// Whether the text is like `#SPILL!`, `#¿NOMBRE?` or `Err:502`.
fn is_spreadsheet_error(text: &str) -> bool {
    if let Some(code) = text.strip_prefix("Err:") {
        return code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_digit());
    }
    let Some(name) = text.strip_prefix('#') else { return false };
    let is_shouted = |name: &str| {
        name.contains(char::is_uppercase)
            && name.chars().all(|c| c.is_uppercase() || "/0_.¡¿".contains(c))
    };
    // Add-ins give their reason after #N/A.
    name.strip_suffix(['!', '?']).is_some_and(is_shouted)
        || OPEN_ERRORS.contains(&text)
        || name.starts_with("N/A ")
}

/// Whether the text is punctuation alone, such as `***`: a gap, except in a column of text.
pub fn is_punctuation(text: &str) -> bool {
    let is_mark = |c: char| {
        c.is_ascii_punctuation() || matches!(c, ' ' | '·' | '−' | '─' | '\u{2010}'..='\u{2027}')
    };
    text.chars().all(is_mark)
}
