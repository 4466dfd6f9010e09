//! What the stored values of a Parquet column stand for, and their exact text.

use std::io::Write;

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::data_type::Int96;
use parquet::schema::types::ColumnDescriptor;

use crate::value::{Decimal, Kind, spell};

/// The Julian day of 1 January 1970.
const EPOCH_DAY: i128 = 2_440_588;

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    /// Integers and floats as they are stored.
    Number,
    Unsigned,
    /// Multiples of a power of ten.
    Decimal(i32),
    HalfFloat,
    Date,
    /// Multiples of a power of ten of seconds.
    Time(Kind, i32),
    Text,
    Truth,
    /// Bytes that are shown in hexadecimal.
    Opaque,
}

impl Meaning {
    pub fn of(column: &ColumnDescriptor) -> Self {
        let exponent = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => -3,
            TimeUnit::MICROS => -6,
            TimeUnit::NANOS => -9,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(stamp)), _) => {
                let is_utc = stamp.is_adjusted_to_u_t_c;
                Self::Time(
                    if is_utc { Kind::Instant } else { Kind::LocalTime },
                    exponent(&stamp.unit),
                )
            }
            (Some(LogicalType::Time(time)), _) => Self::Time(Kind::Clock, exponent(&time.unit)),
            (Some(LogicalType::Float16), _) => Self::HalfFloat,
            (Some(LogicalType::Uuid), _) | (_, ConvertedType::INTERVAL) => Self::Opaque,
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Time(Kind::Instant, -3),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Time(Kind::Instant, -6),
            (_, ConvertedType::TIME_MILLIS) => Self::Time(Kind::Clock, -3),
            (_, ConvertedType::TIME_MICROS) => Self::Time(Kind::Clock, -6),
            (_, ConvertedType::DATE) => Self::Date,
            (_, ConvertedType::DECIMAL) => Self::Decimal(-column.type_scale()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => match column.physical_type() {
                Type::BOOLEAN => Self::Truth,
                Type::INT96 => Self::Time(Kind::LocalTime, -9),
                Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY => Self::Text,
                _ => Self::Number,
            },
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number | Self::Unsigned | Self::Decimal(_) | Self::HalfFloat)
    }

    /// Writes an integer whose bits are `unsigned` if it has no sign.
    #[inline]
    pub fn write_integer(self, signed: i64, unsigned: u64, text: &mut Vec<u8>) {
        match self {
            Self::Number => text.extend(itoa::Buffer::new().format(signed).bytes()),
            Self::Unsigned => text.extend(itoa::Buffer::new().format(unsigned).bytes()),
            _ => self.write_count(signed.into(), text),
        }
    }

    /// Writes a timestamp as Spark and Impala store it: nanoseconds, and a Julian day.
    pub fn write_int96(self, stamp: &Int96, text: &mut Vec<u8>) {
        let [low, high, day] = [0, 1, 2].map(|at| i128::from(stamp.data()[at]));
        self.write_count((day - EPOCH_DAY) * 86_400_000_000_000 + (high << 32 | low), text);
    }

    fn write_count(self, mut count: i128, text: &mut Vec<u8>) {
        let time = match self {
            Self::Decimal(exponent) => {
                return write_any(format_args!("{}", Decimal { mantissa: count, exponent }), text);
            }
            Self::Date => {
                let midnight =
                    spell(Decimal { mantissa: count * 86_400, exponent: 0 }, Kind::LocalTime);
                midnight.and_then(|time| Some(time.split_once('T')?.0.to_owned()))
            }
            Self::Time(kind, mut exponent) => {
                while exponent < 0 && count % 1000 == 0 {
                    (count, exponent) = (count / 1000, exponent + 3);
                }
                spell(Decimal { mantissa: count, exponent }, kind)
            }
            _ => None,
        };
        // DuckDB and PostgreSQL store their infinite times as counts beyond the calendar.
        let beyond = if count < 0 { "-inf" } else { "inf" };
        text.extend_from_slice(time.as_deref().unwrap_or(beyond).as_bytes());
    }

    pub fn write_bytes(self, bytes: &[u8], text: &mut Vec<u8>) {
        match (self, bytes) {
            (Self::Text, _) => text.extend_from_slice(bytes),
            (Self::HalfFloat, &[low, high]) => {
                write_any(format_args!("{:?}", half(u16::from_le_bytes([low, high]))), text);
            }
            (Self::Decimal(_), [first, ..]) => {
                let sign = i128::from(*first as i8 >> 7);
                let shifted =
                    |count: i128, &byte: &u8| Some(count.checked_mul(256)? | i128::from(byte));
                match bytes.iter().try_fold(sign, shifted) {
                    Some(count) => self.write_count(count, text),
                    None => text.extend_from_slice(b"a decimal of more than 38 digits"),
                }
            }
            _ => {
                text.extend_from_slice(b"0x");
                bytes.iter().for_each(|byte| write_any(format_args!("{byte:02x}"), text));
            }
        }
    }
}

pub fn write_any(value: std::fmt::Arguments, text: &mut Vec<u8>) {
    text.write_fmt(value).expect("a vector takes any bytes");
}

fn half(bits: u16) -> f32 {
    let fraction = f32::from(bits & 0x3ff);
    let magnitude = match i32::from(bits >> 10 & 31) {
        0 => fraction * 2f32.powi(-24),
        31 if fraction == 0.0 => f32::INFINITY,
        31 => f32::NAN,
        exponent => (1024.0 + fraction) * 2f32.powi(exponent - 25),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}
