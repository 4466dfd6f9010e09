//! Numbers as programs print them and as people write them.

use super::decimal::{Decimal, MAX_DIGITS, MAX_EXPONENT, POWERS};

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
    CURRENCIES.into_iter().chain(UNITS.split(' ')).find(|&unit| unit == text)
}

/// Whether a cell below a column's name gives its unit.
pub fn is_unit(text: &str) -> bool {
    let bracketed = |open, close| text.starts_with(open) && text.ends_with(close);
    find_unit(text).is_some() || bracketed('(', ')') || bracketed('[', ']')
}

/// Reads `-123` or `-123.456` with at most 19 digits: nearly every cell of nearly every file.
#[inline]
pub fn parse_plain(text: &[u8], mark: u8) -> Option<Decimal> {
    let (negative, text) = match text {
        [b'-', rest @ ..] => (true, rest),
        _ => (false, text),
    };
    let (whole, before) = leading_digits(text, 0);
    let (digits, places) = match text.get(before) {
        None => (whole, 0),
        Some(&byte) if byte == mark && before + 1 < text.len() => {
            let fraction = &text[before + 1..];
            Some(leading_digits(fraction, whole)).filter(|read| read.1 == fraction.len())?
        }
        Some(_) => return None,
    };
    let mantissa = if negative { -i128::from(digits) } else { i128::from(digits) };
    (before > 0 && before + places <= 19)
        .then_some(Decimal { mantissa, exponent: -(places as i32) })
}

/// Appends the digits at the start of `text` to `value`, wrapping, and counts them.
#[inline]
fn leading_digits(text: &[u8], mut value: u64) -> (u64, usize) {
    const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
    let mut at = 0;
    while let Some(chunk) = text[at..].first_chunk() {
        let bytes = u64::from_le_bytes(*chunk);
        let digits = bytes.wrapping_sub(ZEROS);
        // A byte below '0' sets its top bit in `digits`, and one above '9' in the sum.
        if (digits | bytes.wrapping_add(0x4646_4646_4646_4646)) & 0x8080_8080_8080_8080 != 0 {
            break;
        }
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        value =
            value.wrapping_mul(100_000_000).wrapping_add((fours & 0xffff) * 10_000 + (fours >> 32));
        at += 8;
    }
    while let Some(digit @ 0..=9) = text.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    (value, at)
}

/// A number without its sign and unit.
pub struct Undressed<'a> {
    pub digits: &'a str,
    pub negative: bool,
    pub unit: Option<&'static str>,
}

/// Takes off a sign in any position, an accountant's brackets, and a currency or a unit.
pub fn undress(text: &str) -> Undressed<'_> {
    let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    let mut number = Undressed { digits: text, negative: false, unit: None };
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
        // A unit made of letters needs its space: 5m could be five million.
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

pub fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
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
