//! A workbook's cell as a field of CSV.

use std::fmt::Write;

use calamine::{DataRef, ExcelDateTime};

use crate::input::formats::row::NO_RESULT;

pub fn write_cell(cell: &DataRef, text: &mut String) {
    let written = match cell {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::DateTime(time) => write_time(time, text),
        DataRef::Error(_) => write!(text, "#N/A"),
        DataRef::SharedString(string) => write_string(string, text),
        DataRef::String(string) | DataRef::DateTimeIso(string) | DataRef::DurationIso(string) => {
            write_string(string, text)
        }
        DataRef::Empty => Ok(()),
    };
    written.expect("a string takes any text");
}

/// Quotes what CSV must, and also 1.234 stored as text, which need not have a decimal point.
fn write_string(string: &str, text: &mut String) -> std::fmt::Result {
    if string.as_bytes().contains(&NO_RESULT) {
        return write_string(&string.replace(char::from(NO_RESULT), "\u{fffd}"), text);
    }
    let may_be_number = string.contains('.') && !string.contains(char::is_alphabetic);
    if may_be_number || string.contains([',', '"', '\n', '\r']) {
        write!(text, "\"{}\"", string.replace('"', "\"\""))
    } else {
        text.write_str(string)
    }
}

fn write_time(time: &ExcelDateTime, text: &mut String) -> std::fmt::Result {
    /// The day after 9999-12-31.
    const END: f64 = 2_958_466.0;
    let serial = time.as_f64();
    if !(0.0..END).contains(&serial) {
        return write!(text, "{serial}");
    }
    let mut millis = (serial * 86_400_000.0).round() as u64;
    if !time.is_duration() && serial >= 1.0 {
        let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
        write!(text, "{year:04}-{month:02}-{day:02}")?;
        millis = ((u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second)) * 1000
            + u64::from(milli);
        if millis == 0 {
            return Ok(());
        }
        text.push(' ');
    }
    write!(
        text,
        "{:02}:{:02}:{:02}",
        millis / 3_600_000,
        millis / 60_000 % 60,
        millis / 1000 % 60
    )?;
    if millis.is_multiple_of(1000) { Ok(()) } else { write!(text, ".{:03}", millis % 1000) }
}
