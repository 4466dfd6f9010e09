//! Keys for versions and for several columns: text whose order by code point is theirs.

use super::decimal::Decimal;

// What a key goes on with, from least to greatest.
const PRE_RELEASE: char = '\u{1}';
const END: char = '\u{2}';
const NEGATIVE: char = '\u{3}';
const ZERO: char = '\u{4}';
const POSITIVE: char = '\u{5}';
const WORD: char = '\u{6}';

/// The words of a pre-release that may follow a version with no dash.
const EARLY_WORDS: [&str; 8] = ["dev", "alpha", "beta", "pre", "preview", "rc", "snapshot", "ea"];

/// Appends a number.
pub fn push_number(key: &mut String, number: Decimal) {
    if number.mantissa == 0 {
        return key.push(ZERO);
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number.mantissa.unsigned_abs());
    push_magnitude(
        key,
        digits,
        number.exponent.saturating_add(digits.len() as i32),
        number.mantissa < 0,
    );
}

/// Appends 0.`digits` x 10^`exponent`. Under a minus sign every byte counts the other way.
fn push_magnitude(key: &mut String, digits: &str, exponent: i32, is_negative: bool) {
    key.push(if is_negative { NEGATIVE } else { POSITIVE });
    let biased = exponent.clamp(-8192, 8191) + 8192;
    let exponent = [(biased >> 7) as u8, (biased & 127) as u8];
    for byte in exponent.into_iter().chain(digits.trim_end_matches('0').bytes()).chain([0]) {
        key.push(char::from(if is_negative { 127 - byte } else { byte }));
    }
}

/// Appends text that compares by code point.
pub fn push_text(key: &mut String, text: &str) {
    key.push(WORD);
    key.extend(text.chars().map(|c| c.max('\u{1}')));
    key.push('\0');
}

/// Appends a name whose runs of digits compare as numbers, so that chr2 comes before chr10.
pub fn push_name(key: &mut String, text: &str) {
    runs(text).for_each(|run| push_run(key, run));
}

/// Ends the part of a key that one column gives.
pub fn end_part(key: &mut String) {
    key.push(END);
}

fn push_run(key: &mut String, run: &str) {
    match run.trim_start_matches('0') {
        _ if !is_digits(run) => push_text(key, run),
        "" => key.push(ZERO),
        digits => push_magnitude(key, digits, digits.len().min(8191) as i32, false),
    }
}

fn is_digits(run: &str) -> bool {
    run.starts_with(|c: char| c.is_ascii_digit())
}

/// The runs of digits, and the text between them.
fn runs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let wanted = is_digits(text);
        let len = text.find(|c: char| c.is_ascii_digit() != wanted).unwrap_or(text.len());
        let run;
        (run, text) = text.split_at(len);
        Some(run).filter(|run| !run.is_empty())
    })
}

/// The key of a version such as `v2.10.0-rc.2`, `1.0b1` or `app-3.1+build7`.
pub fn version(text: &str) -> String {
    let mut key = String::new();
    let start = text.find(|c: char| c.is_ascii_digit()).unwrap_or(text.len());
    let (name, rest) = text.split_at(start);
    let name = name
        .strip_suffix(['v', 'V'])
        .filter(|name| !name.ends_with(char::is_alphabetic))
        .unwrap_or(name);
    push_name(&mut key, name);
    let rest = rest.split('+').next().unwrap_or(rest);
    let len = rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len());
    let (release, suffix) = rest.split_at(len);
    let mut numbers: Vec<&str> = release.split('.').collect();
    while numbers.pop_if(|last| last.bytes().all(|byte| byte == b'0')).is_some() {}
    numbers
        .iter()
        .for_each(|number| push_run(&mut key, if number.is_empty() { "0" } else { number }));

    // Each suffix sorts below any further number: 1.0-rc1 < 1.0 < 1.0.post1 < 1.0.1.
    let suffix = suffix.to_lowercase();
    let words: Vec<&str> = suffix.split(['.', '-', '_', '~']).flat_map(runs).collect();
    let is_early = match words[..] {
        [] => false,
        ["post" | "p" | "patch" | "sp", ..] => false,
        ["a" | "b" | "c" | "m", number, ..] if is_digits(number) => true,
        [first, ..] => suffix.starts_with(['-', '~']) || EARLY_WORDS.contains(&first),
    };
    key.push(if is_early { PRE_RELEASE } else { END });
    for word in words {
        // A build for developers comes before every other pre-release.
        if word == "dev" { key.push(PRE_RELEASE) } else { push_run(&mut key, word) }
    }
    key.push(END);
    key
}
