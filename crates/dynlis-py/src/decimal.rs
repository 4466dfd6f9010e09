//! The text of a `decimal.Decimal`, which is the quickest way to its digits.

/// Its value is 0.`digits` times ten to `point`.
pub struct Digits<'a> {
    negative: bool,
    /// With no zero at either end, and perhaps with a full stop inside.
    digits: &'a str,
    /// [`i64::MAX`] for an infinity.
    point: i64,
}

impl<'a> Digits<'a> {
    /// `None` for NaN.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (negative, text) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
        if text == "Infinity" {
            return Some(Self { negative, digits: "1", point: i64::MAX });
        }
        let bytes = text.as_bytes();
        bytes.first().filter(|byte| byte.is_ascii_digit())?;
        let (end, exponent) = match bytes.iter().position(u8::is_ascii_alphabetic) {
            Some(end) => (end, text[end + 1..].parse::<i64>().ok()?),
            None => (bytes.len(), 0),
        };
        let stop = bytes[..end].iter().position(|&byte| byte == b'.').unwrap_or(end);
        let Some(first) = bytes[..end].iter().position(|&byte| byte > b'0') else {
            return Some(Self { negative: false, digits: "", point: 0 });
        };
        let last = bytes[..end].iter().rposition(|&byte| byte > b'0')?;
        let point = exponent + stop as i64 - first as i64 + i64::from(first > stop);
        Some(Self { negative, digits: &text[first..=last], point })
    }

    fn each(&self) -> impl Iterator<Item = u8> {
        self.digits.bytes().filter_map(|byte| byte.checked_sub(b'0'))
    }

    /// The mantissa and its power of ten, if they fit. An infinity has the power [`i32::MAX`].
    pub fn exact(&self) -> Option<(i128, i32)> {
        let (mut mantissa, mut power) = (0i128, self.point);
        for digit in self.each() {
            mantissa = mantissa.checked_mul(10)?.checked_add(digit.into())?;
            power -= 1;
        }
        let power = if self.point == i64::MAX { i32::MAX } else { power.try_into().ok()? };
        Some((if self.negative { -mantissa } else { mantissa }, power))
    }

    /// Writes bytes that sort as the numbers do.
    pub fn write_key(&self, key: &mut Vec<u8>) {
        const POSITIVE: u8 = 0xc0;
        key.clear();
        if self.digits.is_empty() {
            return key.push(0x80);
        }
        // Ordinary magnitudes take one byte, so that a round of sorting sees more digits.
        match self.point {
            point @ -30..=30 => key.push(POSITIVE.wrapping_add_signed(point as i8)),
            point => {
                key.push(if point < 0 { POSITIVE - 31 } else { POSITIVE + 31 });
                key.extend((point ^ i64::MIN).to_be_bytes());
            }
        }
        let mut digits = self.each();
        while let Some(high) = digits.next() {
            key.push(1 + high * 10 + digits.next().unwrap_or(0));
        }
        key.push(0);
        if self.negative {
            key.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}
