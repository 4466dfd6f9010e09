//! Numbers as programs print them and as people write them.

use super::decimal::{Decimal, MAX_DIGITS, MAX_EXPONENT, POWERS};
use super::digits::all_digits;
use super::kind::Kind;
use super::unit::Unit;

/// The character before a number's fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mark {
    /// 1,234.5
    #[value(alias = ".", alias = "dot")]
    Point,
    /// 1.234,5
    #[value(alias = ",")]
    Comma,
}

const MINUS: [char; 3] = ['-', '−', '–'];

/// What may stand before a number. A code needs its space: EUR2020 is a name.
const CURRENCIES: [&str; 14] =
    ["$", "€", "£", "¥", "₹", "₩", "₽", "₺", "R$", "US$", "USD ", "EUR ", "GBP ", "CHF "];

/// Units that may follow a number, in compatibility normal form.
const UNITS: &str = "% ‰ ° °C °F K kg g mg μg t lb lbs oz km m cm mm μm nm mi ft in m2 m3 l L ml mL \
    h min s sec ms μs us ns m/s km/h mph Pa hPa kPa bar mbar psi V mV A mA W kW MW Wh kWh MWh Hz kHz \
    MHz GHz dB ppm ppb mg/l mg/L bp bytes kB KB MB GB USD EUR GBP CHF JPY CNY INR CAD AUD kr zł pcs";

fn find_unit(text: &str) -> Option<&'static str> {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    CURRENCIES.into_iter().chain(UNITS.split(' ')).find(|&unit| unit == text)
}

/// Whether a cell below a column's name gives its unit.
pub fn is_unit(text: &str) -> bool {
    let bracketed = |open, close| text.starts_with(open) && text.ends_with(close);
    find_unit(text).is_some() || bracketed('(', ')') || bracketed('[', ']')
}

/// Whether a word after a number is its unit.
pub fn is_unit_word(word: &str) -> bool {
    find_unit(word).is_some() || Unit::named(word, None).is_some()
}

/// The kind of a cell like 7d or 4K, which could as well be a name.
pub fn amount_kind(text: &str) -> Option<Kind> {
    let bare = text.contains(char::is_alphabetic).then(|| undress(text))?;
    Unit::named(bare.unit.filter(|_| bare.is_joined)?, None).map(|unit| unit.kind)
}

/// A number without its sign and unit.
pub struct Undressed<'a> {
    pub digits: &'a str,
    pub negative: bool,
    pub unit: Option<&'static str>,
    /// Whether letters follow the digits with no space.
    pub is_joined: bool,
}

impl Undressed<'_> {
    /// Whether the unit is one of those that a column may keep throughout.
    pub fn is_plain_unit(&self) -> bool {
        !self.is_joined && self.unit.and_then(find_unit).is_some()
    }

    /// Whether it is a size or a duration. 5 m is metres and 5 g is grams, except among those.
    pub fn converts(&self, holds: Option<Kind>) -> bool {
        let is_other = self.is_plain_unit() && !matches!(holds, Some(Kind::Size | Kind::Duration));
        self.unit.is_some_and(|name| {
            Unit::named(name, None).is_some() && !(is_other && matches!(name, "m" | "g"))
        })
    }
}

/// Takes off a sign in any position, an accountant's brackets, and a currency or a unit.
pub fn undress(text: &str) -> Undressed<'_> {
    let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    let mut number = Undressed { digits: text, negative: false, unit: None, is_joined: false };
    let mut signed = false;
    if let Some(inner) = bracketed.or_else(|| text.strip_suffix(MINUS)) {
        (number.digits, number.negative, signed) = (inner, true, true);
    }
    // The sign stands before the currency or after it.
    for _ in 0..2 {
        let text = number.digits;
        if !signed && let Some(rest) = text.strip_prefix(MINUS).or(text.strip_prefix('+')) {
            (number.digits, number.negative, signed) = (rest, !text.starts_with('+'), true);
        }
        if number.unit.is_none()
            && let Some(sign) = CURRENCIES.into_iter().find(|sign| number.digits.starts_with(sign))
        {
            (number.digits, number.unit) =
                (number.digits[sign.len()..].trim_start(), Some(sign.trim_end()));
        }
    }
    if number.unit.is_none() {
        let text = number.digits;
        let symbol = text.find(|c| matches!(c, '%' | '‰' | '°' | '$') || c > '\u{a0}' && c != '’');
        let cuts = [text.rfind(' '), symbol].into_iter().flatten();
        for (digits, unit) in cuts.map(|cut| text.split_at(cut)) {
            if let Some(unit) = find_unit(unit.trim_start()) {
                (number.digits, number.unit) = (digits, Some(unit));
                break;
            }
        }
    }
    if number.unit.is_none() {
        // Of the units made of letters, only sizes and durations may go without a space.
        let digits = number.digits.trim_end_matches(char::is_alphabetic);
        if let Some(unit) = Some(&number.digits[digits.len()..])
            .filter(|name| !name.is_empty())
            .and_then(|name| Unit::named(name, None))
        {
            number.is_joined = !digits.ends_with(' ');
            (number.digits, number.unit) = (digits.trim_end(), Some(unit.name));
        }
    }
    number
}

/// Why digits are not a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Malformed,
    TooPrecise,
    TooLarge,
}

/// Reads `inf` and its other spellings, with any sign.
pub fn parse_infinity(text: &str) -> Option<Decimal> {
    let word = text.strip_prefix(MINUS).or(text.strip_prefix('+')).unwrap_or(text);
    let infinity =
        if text.starts_with(MINUS) { Decimal::INFINITY.negated() } else { Decimal::INFINITY };
    ["inf", "infinity", "∞"].iter().any(|it| word.eq_ignore_ascii_case(it)).then_some(infinity)
}

/// Reads an unsigned number under one decimal mark, with thousands separators and an exponent.
pub fn parse(text: &str, mark: Mark, spaces_group: bool) -> Result<Decimal, Refusal> {
    let (mark, thousands) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (body, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = body.split_once(mark).unwrap_or((body, ""));
    let spaces_group = spaces_group || mark == ',' && !fraction.is_empty();
    let well_formed = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => !fraction.is_empty() || !whole.is_empty() && !body.ends_with(','),
        Some(separator) => {
            (separator == thousands
                || matches!(separator, '\'' | '’' | '_')
                || separator == ' ' && spaces_group)
                && body.len() == text.len()
                && !body.ends_with(mark)
                && is_grouped(whole, separator)
        }
    };
    let power_digits = power.strip_prefix(['+', '-']).unwrap_or(power);
    if !well_formed || !all_digits(fraction) || !all_digits(power_digits) || power_digits.is_empty()
    {
        return Err(Refusal::Malformed);
    }
    let power: i32 = power.parse().map_err(|_| Refusal::TooLarge)?;

    // Zeros past the last digit that fits only move the exponent.
    let (mut mantissa, mut exponent) = (0, i64::from(power) - fraction.len() as i64);
    for digit in whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit) {
        if mantissa < POWERS[MAX_DIGITS as usize - 1] {
            mantissa = mantissa * 10 + i128::from(digit - b'0');
        } else if digit == b'0' {
            exponent += 1;
        } else {
            return Err(Refusal::TooPrecise);
        }
    }
    match exponent.abs() <= MAX_EXPONENT.into() {
        true => Ok(Decimal { mantissa, exponent: exponent as i32 }),
        false => Err(Refusal::TooLarge),
    }
}

/// Whether `whole` is grouped in threes, or in twos and a last three as in India.
fn is_grouped(whole: &str, separator: char) -> bool {
    let Some((first, rest)) = whole.split_once(separator) else { return false };
    let mut groups = rest.rsplit(separator).map(str::len);
    whole.split(separator).all(all_digits)
        && !first.starts_with('0')
        && groups.next() == Some(3)
        && [3, 2].iter().any(|&size| {
            (1..=size).contains(&first.len())
                && (size == 3 || separator == ',')
                && groups.clone().all(|len| len == size)
        })
}
