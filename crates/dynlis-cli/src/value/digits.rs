//! Plain runs of digits.

use super::decimal::Decimal;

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

pub fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
