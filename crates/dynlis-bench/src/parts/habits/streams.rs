//! A sequence that grows at or near its end. Here the rival keeps its piles and rewinds them.

use dynlis::{Builder, DynamicLis, Engine};
use fastrand::Rng;

use super::data::Data;
use crate::clock::race;
use crate::report::{Table, speed_up};

const STREAMS: [&str; 3] = ["append", "stack", "late"];

#[derive(Clone, Copy)]
enum Step<T> {
    Push(T),
    Pop,
    /// An insert this far from the end.
    Late(usize, T),
}

struct Rewinder<T> {
    values: Vec<T>,
    tops: Vec<T>,
    /// For each value, its pile and the top that it covered.
    undo: Vec<(usize, Option<T>)>,
}

impl<T: PartialOrd + Copy> Rewinder<T> {
    #[inline]
    fn deal(&mut self, value: T) {
        if self.tops.last().is_none_or(|&top| top < value) {
            self.undo.push((self.tops.len(), None));
            self.tops.push(value);
        } else {
            let pile = self.tops.partition_point(|&top| top < value);
            self.undo.push((pile, Some(std::mem::replace(&mut self.tops[pile], value))));
        }
    }

    #[inline]
    fn rewind(&mut self) {
        match self.undo.pop() {
            Some((pile, Some(covered))) => self.tops[pile] = covered,
            _ => drop(self.tops.pop()),
        }
    }

    fn run(steps: &[Step<T>]) -> usize {
        let mut piles = Self { values: Vec::new(), tops: Vec::new(), undo: Vec::new() };
        let step = |step: &Step<T>| {
            match *step {
                Step::Push(value) => {
                    piles.values.push(value);
                    piles.deal(value);
                }
                Step::Pop => {
                    piles.values.pop();
                    piles.rewind();
                }
                Step::Late(back, value) => {
                    let at = piles.values.len() - back;
                    (0..back).for_each(|_| piles.rewind());
                    piles.values.insert(at, value);
                    (at..=at + back).for_each(|at| piles.deal(piles.values[at]));
                }
            }
            piles.tops.len()
        };
        steps.iter().map(step).sum()
    }
}

fn run<T: PartialOrd + Copy>(steps: &[Step<T>], engine: Engine) -> usize {
    let mut seq: DynamicLis<T> = Builder::new().engine(engine).build([]).expect("valid options");
    let step = |step: &Step<T>| {
        match *step {
            Step::Push(value) => seq.push(value),
            Step::Pop => drop(seq.pop()),
            Step::Late(back, value) => seq.insert(seq.len() - back, value),
        }
        seq.lis_len()
    };
    steps.iter().map(step).sum()
}

fn cell<T: PartialOrd + Copy>(values: &[T], stream: &str, engine: Engine) -> String {
    let (rng, mut steps, mut len) = (&mut Rng::with_seed(2), Vec::new(), 0);
    for &value in values {
        let is_late = stream == "late" && rng.u8(..10) == 0;
        steps.push(if is_late {
            Step::Late(rng.usize(..=len.min(100)), value)
        } else {
            Step::Push(value)
        });
        len += 1;
        while stream == "stack" && len > 0 && rng.u8(..3) == 0 {
            steps.push(Step::Pop);
            len -= 1;
        }
    }
    let (rival, ours) = race(|| Rewinder::run(&steps), || run(&steps, engine));
    speed_up(rival, ours)
}

pub fn table() {
    let table = Table::new("Data", STREAMS);
    for data in Data::with_real(["wide", "log"]) {
        let values = data.draw(1_000_000, &mut Rng::with_seed(1));
        table.row(data.name, STREAMS.map(|stream| cell(&values, stream, Engine::Auto)));
        if data.name == "log" {
            let pairs: Vec<_> =
                values[..200_000].iter().map(|value| (value >> 24, *value)).collect();
            table.row("log, as pairs", STREAMS.map(|stream| cell(&pairs, stream, Engine::Auto)));
            table.row(
                "the same on `levels`",
                STREAMS.map(|stream| cell(&pairs, stream, Engine::Levels)),
            );
        }
    }
}
