//! Levels that are built a slice at a time.

use std::mem::take;

use super::{Keyed, Level, Levels};
use crate::engine::meter::Meter;
use crate::engine::survey::Survey;
use crate::sequence::{Axis, Id, IdList, Plane, with_room};

/// The most points that join a level in one step.
const PIECE: usize = if cfg!(test) { 7 } else { 1 << 12 };
/// The counted work of putting a point in its place, and of making a level.
const PLACING_WORK: u64 = 12;
const LEVEL_WORK: u64 = 12;

/// A counting sort by layer, and then the levels one by one.
pub(crate) struct Draft {
    survey: Survey,
    /// For each layer and one more: first its width, then its end in `grouped`, and last its start.
    bounds: Vec<u32>,
    grouped: Vec<Keyed>,
    levels: Vec<Level<Keyed>>,
    /// How far each of the five loops has come.
    done: [usize; 5],
}

impl Draft {
    pub(crate) fn of_plane(plane: &Plane) -> Self {
        Self::new(Survey::of_plane(plane))
    }

    /// For `points` alone, which are listed from left to right.
    pub(crate) fn of_points(plane: &Plane, points: Vec<Id>) -> Self {
        Self::new(Survey::new(plane, Axis::X, points))
    }

    fn new(survey: Survey) -> Self {
        Self { survey, bounds: Vec::new(), grouped: Vec::new(), levels: Vec::new(), done: [0; 5] }
    }

    /// Whether the levels will have taken in an edit of `point` that is made now.
    pub(crate) fn will_see(&self, plane: &Plane, point: Id) -> bool {
        self.survey.will_see(plane, point)
    }

    pub(crate) fn finish(mut self, plane: &Plane) -> Levels {
        self.advance(plane, &mut Meter::new(u64::MAX)).expect("no work exceeds this allowance")
    }

    /// Goes on as far as `meter` allows. Once it has returned the levels, it is of no more use.
    pub(crate) fn advance(&mut self, plane: &Plane, meter: &mut Meter) -> Option<Levels> {
        (self.survey.advance(plane, meter) && self.group(plane, meter)).then_some(())?;
        let (depth, done) = (self.survey.depth(), &mut self.done[4]);
        if !self.survey.points.is_empty() {
            (self.survey.points, self.survey.layers) = Default::default();
            self.levels = with_room(depth);
        }
        while *done < self.grouped.len() {
            (!meter.is_spent()).then_some(())?;
            let is_new = *done == self.bounds[self.levels.len()] as usize;
            let end = self.bounds[self.levels.len() + usize::from(is_new)] as usize;
            let points = &self.grouped[*done..end.min(*done + PIECE)];
            match self.levels.last_mut().filter(|_| !is_new) {
                Some(level) => *level = take(level).join(Level::new(points)),
                None => self.levels.push(Level::new(points)),
            }
            *done += points.len();
            meter.spend(LEVEL_WORK + 2 * points.len() as u64);
        }
        self.grouped = Vec::new();
        meter.spend(depth as u64);
        let list = IdList::new(0..depth as u32, depth);
        Some(Levels { list, levels: take(&mut self.levels), ..Levels::default() })
    }

    fn group(&mut self, plane: &Plane, meter: &mut Meter) -> bool {
        let Self { survey, bounds, grouped, done: [cleared, counted, summed, placed, _], .. } =
            self;
        let (len, depth) = (survey.points.len(), survey.depth());
        if len == 0 {
            return true;
        }
        if *cleared == 0 {
            (*bounds, *grouped) = (Vec::with_capacity(depth + 1), Vec::with_capacity(len));
        }
        meter.sweep(cleared, depth + 1, 1, |layers| bounds.resize(layers.end, 0))
            && meter.sweep(counted, len, 3, |stride| {
                grouped.resize(stride.end, Keyed::default());
                survey.layers[stride].iter().for_each(|&layer| bounds[layer as usize] += 1);
            })
            && meter.sweep(summed, depth, 1, |layers| {
                layers.for_each(|layer| bounds[layer + 1] += bounds[layer]);
            })
            && meter.sweep(placed, len, PLACING_WORK, |stride| {
                // Each level fills from its right end, where its lowest point goes.
                for at in stride.map(|at| if survey.along == Axis::Y { at } else { len - 1 - at }) {
                    let bound = &mut bounds[survey.layers[at] as usize];
                    *bound -= 1;
                    grouped[*bound as usize] = Keyed::new(plane, survey.points[at]);
                }
            })
    }
}
