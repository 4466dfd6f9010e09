//! Where the ticks of an axis stand, and what they say.

use std::ops::Range;

use jiff::civil::Date;

use crate::value::{Kind, civil};

/// An axis has at most this many ticks.
const MOST: f64 = 10.0;
const DAY: f64 = 86_400.0;

/// Round lengths of time, in seconds.
#[rustfmt::skip]
const STEPS: [f64; 19] = [
    1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0,
    3600.0, 7200.0, 10_800.0, 21_600.0, 43_200.0, DAY, 2.0 * DAY,
];

/// A value and its label.
pub type Tick = (f64, String);

pub fn ticks(range: &Range<f64>, kind: Option<Kind>, is_whole: bool) -> Vec<Tick> {
    let times = kind.filter(|kind| kind.is_time()).and_then(|kind| times(range, kind));
    times.unwrap_or_else(|| numbers(range, is_whole))
}

/// The least of 1, 2, 5, 10 and so on, at any scale, that fits few enough times into `span`.
fn round_step(span: f64) -> f64 {
    let power = 10f64.powf((span / MOST).log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|step| span / step <= MOST)
        .unwrap_or(10.0 * power)
}

fn multiples(range: &Range<f64>, step: f64) -> impl Iterator<Item = f64> {
    let (first, end) = ((range.start / step).ceil(), range.end);
    (0..=MOST as u8)
        .map(move |count| (first + f64::from(count)) * step)
        .take_while(move |&value| value <= end)
}

fn numbers(range: &Range<f64>, is_whole: bool) -> Vec<Tick> {
    let step = round_step(range.end - range.start).max(if is_whole { 1.0 } else { 0.0 });
    let place = (step * 1.01).log10().floor();
    let label = |value: f64| match value.abs() {
        size if size < step / 2.0 => "0".to_owned(),
        size if size >= 1e12 || place < -8.0 => {
            format!("{value:.0$e}", (size.log10().floor() - place).clamp(0.0, 15.0) as usize)
        }
        _ => format!("{value:.0$}", (-place).max(0.0) as usize),
    };
    multiples(range, step).map(|value| (value, label(value))).collect()
}

fn times(range: &Range<f64>, kind: Kind) -> Option<Vec<Tick>> {
    let span = range.end - range.start;
    let step = if span < 5.0 {
        Some(round_step(span))
    } else {
        STEPS.into_iter().find(|step| span / step <= MOST)
    };
    let places = step.map_or(0.0, |step| -(step * 1.01).log10().floor()).max(0.0) as usize;
    // The whole seconds of a tick, and the digits after them.
    let split = |value: f64| {
        let text = format!("{:.places$}", value.rem_euclid(1.0));
        (value.floor() as i64 + i64::from(text.starts_with('1')), text[1..].to_owned())
    };
    if matches!(kind, Kind::Clock | Kind::Duration) {
        let label = |value: f64| {
            let (whole, fraction) = split(value);
            format!("{}:{:02}:{:02}{fraction}", whole / 3600, whole / 60 % 60, whole % 60)
        };
        let values = multiples(range, step.filter(|_| kind == Kind::Clock || range.end >= 120.0)?);
        return Some(
            values.filter(|&value| value >= 0.0).map(|value| (value, label(value))).collect(),
        )
        .filter(|_| range.start > -span / 8.0);
    }
    let (values, format): (Vec<f64>, _) = match step {
        Some(step @ DAY..) => (multiples(range, step).collect(), "%Y-%m-%d"),
        Some(step @ 60.0..) => (multiples(range, step).collect(), "%Y-%m-%d %H:%M"),
        Some(step) => (multiples(range, step).collect(), "%H:%M:%S"),
        None => days(range, kind)?,
    };
    let format = match (kind, format) {
        (Kind::Yearless, "%Y" | "%Y-%m") => "%b".to_owned(),
        (Kind::Yearless, _) => format.replace("%Y-%m-%d", "%b %d"),
        _ => format.to_owned(),
    };
    let tick = |value: f64| {
        let (whole, fraction) = split(value);
        Some((value, format!("{}{fraction}", civil(whole, kind)?.strftime(&format))))
    };
    values.into_iter().map(tick).collect()
}

/// Round days of months, or first days of months or of years, and the format of their labels.
fn days(range: &Range<f64>, kind: Kind) -> Option<(Vec<f64>, &'static str)> {
    let span = (range.end - range.start) / DAY;
    let months = [1, 2, 3, 6].into_iter().find(|&months| span / (30.0 * f64::from(months)) <= MOST);
    let years = round_step(span / 365.0).clamp(1.0, 5000.0) as i16;
    let is_round = |date: Date| match months {
        _ if span <= 70.0 => matches!(date.day(), 1 | 8 | 15 | 22),
        Some(months) => date.day() == 1 && (date.month() - 1) % months == 0,
        None => date.day_of_year() == 1 && date.year() % years == 0,
    };
    let (mut day, mut values) = ((range.start / DAY).ceil() as i64, Vec::new());
    while day as f64 * DAY <= range.end && values.len() <= 2 * MOST as usize {
        let date = civil(day.checked_mul(86_400)?, kind)?.date();
        values.extend(is_round(date).then_some(day as f64 * DAY));
        day += if span <= 70.0 { 1 } else { i64::from(date.days_in_month() - date.day()) + 1 };
    }
    Some((
        values,
        if span <= 70.0 {
            "%Y-%m-%d"
        } else if months.is_some() {
            "%Y-%m"
        } else {
            "%Y"
        },
    ))
}
