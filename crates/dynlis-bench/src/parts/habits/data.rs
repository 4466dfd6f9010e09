//! The values that programs bring: made up, or from public files.

use std::path::Path;

use dynlis::Order;
use fastrand::Rng;

/// Each public file with its name here, and the field that holds its values.
const REAL: [(&str, &str, usize); 3] = [
    ("commits", "git-author-times.txt", 0),
    ("oil", "wti-daily.csv", 1),
    ("co2", "co2-ppm-daily.csv", 1),
];

pub struct Data {
    pub name: &'static str,
    pub order: Order,
    /// The values of a public file.
    real: Option<Vec<i64>>,
}

impl Data {
    pub fn named<const N: usize>(names: [&'static str; N]) -> Vec<Self> {
        let order = |name| if name == "ties" { Order::NonDecreasing } else { Order::Increasing };
        names.map(|name| Self { name, order: order(name), real: None }).into()
    }

    /// The same, and the public files if `DYNLIS_OUTSIDE_DATA` names their folder.
    pub fn with_real<const N: usize>(names: [&'static str; N]) -> Vec<Self> {
        let mut all = Self::named(names);
        let Some(folder) = std::env::var_os("DYNLIS_OUTSIDE_DATA") else { return all };
        for (name, file, field) in REAL {
            let text = std::fs::read_to_string(Path::new(&folder).join("real").join(file));
            let text = text.unwrap_or_else(|error| panic!("cannot read {file}: {error}"));
            let numbers =
                text.lines().filter_map(|line| line.split(',').nth(field)?.parse::<f64>().ok());
            let hundredths = numbers.map(|number| (100.0 * number).round() as i64).collect();
            all.push(Self { name, order: Order::Increasing, real: Some(hundredths) });
        }
        all
    }

    /// `n` values. Of a file, that is a stretch from anywhere, or all of it if it is shorter.
    pub fn draw(&self, n: usize, rng: &mut Rng) -> Vec<i64> {
        if let Some(real) = &self.real {
            let n = n.min(real.len());
            return real[rng.usize(..=real.len() - n)..][..n].to_vec();
        }
        let end = n as i64;
        let value = |at: i64| match self.name {
            "markers" | "ties" if rng.u8(..20) == 0 => rng.i64(0..end / 3 + 4),
            "markers" | "ties" => (at + rng.i64(0..12)) / 3,
            "log" if rng.u8(..100) == 0 => rng.i64(0..end * 1_000_000),
            "log" => at * 1_000_000 + rng.i64(0..4_000_000),
            "wide" => rng.i64(0..1 << 60),
            _ => at,
        };
        let mut values: Vec<i64> = (0..end).map(value).collect();
        match self.name {
            "shuffled" => rng.shuffle(&mut values),
            "nearly" => (0..n / 20).for_each(|_| values.swap(rng.usize(..n), rng.usize(..n))),
            _ => {}
        }
        values
    }
}
