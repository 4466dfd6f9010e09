//! Families of sequences. Each gives a value for any x in [0, 1), so that a new item resembles
//! its neighbours and edits do not wear the structure away.

use std::f64::consts::TAU;

use dynlis::Order;
use fastrand::Rng;

/// The families that stand for what users bring.
pub const STANDARD: [&str; 14] = [
    "random",
    "walk",
    "nearly:4",
    "nearly:100",
    "runs:2",
    "blocks:2",
    "clocks:2",
    "runs:8",
    "blocks:8",
    "clocks:8",
    "few:4",
    "runs:32",
    "runs:128",
    "few:16",
];

/// Shapes chosen to hurt one engine or another.
pub const HARD: [&str; 11] = [
    "falling:6",
    "ties:2",
    "ties:8",
    "outliers:2",
    "outliers:8",
    "seasons:50",
    "noisy-middle:2",
    "changing:4",
    "bad-layers:2",
    "clocks:64",
    "few:100",
];

/// Stands for a missing value among the integers of a family.
pub const MISSING: i64 = i64::MIN;

/// The families that `names` ask for, singly or as `standard` and `hard`, or else the `usual` ones.
pub fn chosen<'a>(names: &'a [String], usual: &[&'a str]) -> Vec<&'a str> {
    let group = |name: &'a String| match name.as_str() {
        "standard" => STANDARD.to_vec(),
        "hard" => HARD.to_vec(),
        name => vec![name],
    };
    if names.is_empty() { usual.to_vec() } else { names.iter().flat_map(group).collect() }
}

/// `n` values of the named family, always the same, and their order.
pub fn sample(name: &str, n: usize) -> (Vec<i64>, Order) {
    let rng = &mut Rng::with_seed(1);
    let family = Family::new(name, n, rng);
    (family.values(rng), family.order())
}

/// A value as a float, which is NaN if it is [`MISSING`].
pub fn as_float(value: i64) -> f64 {
    if value == MISSING { f64::NAN } else { value as f64 }
}

type Shape = fn(&Family, f64, &mut Rng) -> f64;

/// A named shape, scaled for sequences of about `n` items.
pub struct Family {
    shape: Shape,
    order: Order,
    k: f64,
    n: usize,
    walk: Vec<f64>,
    missing: f64,
}

impl Family {
    /// Reads a name such as `random` or `runs:8`.
    pub fn new(name: &str, n: usize, rng: &mut Rng) -> Self {
        let (kind, k) = name.split_once(':').unwrap_or((name, "1"));
        let shape: Shape = match kind {
            "random" => |_, _, rng| rng.f64(),
            "sorted" => |_, x, _| x,
            "reversed" => |_, x, _| 1.0 - x,
            "walk" => |f, x, _| f.walk[((x * f.n as f64) as usize).min(f.n - 1)],
            "nearly" => |f, x, rng| f.or_outlier(x + rng.f64() * f.k / f.n as f64, rng),
            "runs" => |f, x, _| f.runs(x),
            "blocks" => |f, x, _| f.blocks(x),
            "clocks" => |f, x, rng| x + 0.02 * f.strand(rng),
            "few" => |f, _, rng| f.strand(rng) / f.k,
            "falling" => |f, x, rng| 1.0 - x + rng.f64() * f.k / f.n as f64,
            "ties" => |f, x, _| (f.runs(x) * f.n as f64 / f.k).floor() / f.n as f64,
            "outliers" => |f, x, rng| f.or_outlier(f.blocks(x), rng),
            "seasons" => |f, x, _| x + 0.1 * (TAU * f.k * x).sin(),
            "noisy-middle" => Self::noisy_middle,
            "changing" => Self::changing,
            "bad-layers" => Self::bad_layers,
            _ => panic!("unknown family {name}"),
        };
        let mut height = 0.0;
        let steps = if kind == "walk" { n } else { 0 };
        let step = |_| {
            height += (rng.f64() - 0.5) / (n as f64).sqrt();
            height
        };
        Self {
            shape,
            order: if kind == "few" { Order::NonDecreasing } else { Order::Increasing },
            k: k.parse().unwrap_or_else(|_| panic!("bad parameter in {name}")),
            n,
            walk: (0..steps).map(step).collect(),
            missing: 0.0,
        }
    }

    /// Makes this `share` of the values [`MISSING`].
    pub fn missing(self, share: f64) -> Self {
        Self { missing: share, ..self }
    }

    /// The order that this family is measured under.
    pub fn order(&self) -> Order {
        self.order
    }

    /// A fresh value at `x`.
    pub fn value(&self, x: f64, rng: &mut Rng) -> i64 {
        if self.missing > 0.0 && rng.f64() < self.missing {
            return MISSING;
        }
        ((self.shape)(self, x, rng) * (1u64 << 52) as f64) as i64
    }

    /// `n` items as (x, value), by rising x.
    pub fn items(&self, rng: &mut Rng) -> Vec<(f64, i64)> {
        let mut xs: Vec<f64> = (0..self.n).map(|_| rng.f64()).collect();
        xs.sort_unstable_by(f64::total_cmp);
        xs.into_iter().map(|x| (x, self.value(x, rng))).collect()
    }

    /// `n` values.
    pub fn values(&self, rng: &mut Rng) -> Vec<i64> {
        self.items(rng).into_iter().map(|item| item.1).collect()
    }

    fn strand(&self, rng: &mut Rng) -> f64 {
        (rng.f64() * self.k).floor()
    }

    fn runs(&self, x: f64) -> f64 {
        (self.k * x).fract()
    }

    fn blocks(&self, x: f64) -> f64 {
        (self.runs(x) + self.k - 1.0 - (self.k * x).floor()) / self.k
    }

    fn or_outlier(&self, value: f64, rng: &mut Rng) -> f64 {
        if rng.u32(..100) == 0 { rng.f64() } else { value }
    }

    /// Strands, a square of noise that every long chain crosses, and strands again.
    fn noisy_middle(&self, x: f64, rng: &mut Rng) -> f64 {
        let third = (3.0 * x).floor();
        let inside = if third == 1.0 { rng.f64() } else { self.blocks((3.0 * x).fract()) };
        (third + inside) / 3.0
    }

    /// Noise, runs, falling data and merged streams, one above another.
    fn changing(&self, x: f64, rng: &mut Rng) -> f64 {
        let (quarter, x) = ((4.0 * x).floor(), (4.0 * x).fract());
        let inside = match quarter as u32 {
            0 => rng.f64(),
            1 => self.runs(x),
            2 => 1.0 - x,
            _ => x + 0.02 * self.strand(rng),
        };
        (quarter + inside) / 4.0
    }

    /// After the paper's figure: in each block, half of the items form layers whose sizes fall
    /// exponentially to both sides of the middle one, and the rest form a strand around them.
    fn bad_layers(&self, x: f64, _: &mut Rng) -> f64 {
        let along = self.runs(x);
        let from_middle = (along - 0.5).abs() * 4.0;
        let inside = if from_middle >= 1.0 {
            along
        } else {
            let outer = (1.0 - from_middle).log2().ceil().exp2();
            let centre = (1.0 - 0.75 * outer) / 4.0;
            2.0 * (0.5 + centre.copysign(along - 0.5)) - along
        };
        (inside + self.k - 1.0 - (self.k * x).floor()) / self.k
    }
}
