//! The picture of a length over time, kept in bounded memory however long the stream.

use std::path::Path;

use super::canvas::{ACCENT, Axes, Canvas};
use crate::failure::{Failure, Result, warn};

const MAX_SPANS: usize = 4096;

/// A step and the length at it.
type Point = (usize, usize);

/// The lowest and the highest point of each span of 2^`log_span` steps, so that no spike is lost.
#[derive(Default)]
pub struct Trace {
    spans: Vec<(Point, Point)>,
    log_span: u32,
    steps: usize,
}

fn merge(a: (Point, Point), b: (Point, Point)) -> (Point, Point) {
    (if b.0.1 < a.0.1 { b.0 } else { a.0 }, if b.1.1 >= a.1.1 { b.1 } else { a.1 })
}

impl Trace {
    pub fn push(&mut self, length: usize) {
        if self.steps >> self.log_span == MAX_SPANS {
            self.spans = self.spans.chunks(2).map(|pair| merge(pair[0], pair[1])).collect();
            self.log_span += 1;
        }
        let point = (self.steps, length);
        match self.spans.get_mut(self.steps >> self.log_span) {
            Some(span) => *span = merge(*span, (point, point)),
            None => self.spans.push((point, point)),
        }
        self.steps += 1;
    }

    /// Draws the lengths of a run that `ended` well, or because nobody read its output any more.
    pub fn draw(&self, ended: Result<()>, path: &Path, title: &str, x_label: &str) -> Result<()> {
        match ended {
            Err(Failure::Closed) => {
                let (name, steps) = (path.display().to_string(), self.steps);
                warn(
                    &name,
                    format_args!("the output closed, so this shows only the first {steps} lengths"),
                );
            }
            ended => ended?,
        }
        let low = self.spans.iter().map(|span| span.0.1).min().unwrap_or(0);
        let high = self.spans.iter().map(|span| span.1.1).max().unwrap_or(0);
        let mut canvas = Canvas::new(&Axes {
            title,
            x_label,
            y_label: "length",
            x_count: self.steps,
            y: (low as f64, high as f64),
            y_kind: None,
            y_is_whole: true,
            legend: &[],
        });
        let points = self.spans.iter().flat_map(|&(low, high)| [low.min(high), low.max(high)]);
        let mut pixels: Vec<_> =
            points.map(|(step, length)| canvas.pixel(step, length as f64)).collect();
        pixels.dedup();
        canvas.lines([&pixels[..]], ACCENT, 1.8);
        if self.steps <= 100 {
            canvas.dots(pixels, ACCENT, 6.0);
        }
        canvas.save(path)
    }
}
