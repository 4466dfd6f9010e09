//! Finds the bands of a plane, if it has few.

use super::Bands;
use super::page::{MOST_BANDS, Page, TWIN};
use crate::order::ranks_from_positions;
use crate::sequence::{Axis, Id, IdList, Plane, with_room};

/// The least points of a page, which outweigh the smallest matrices.
const LEAST_PAGE: usize = if cfg!(test) { 4 } else { 256 };
/// A longer run of twins would make its page slow to edit.
const MOST_TWINS: usize = 16 * LEAST_PAGE;
/// The counted work, for each point, of looking for bands and of laying them out.
const FITTING_WORK: u64 = 6;
const LAYOUT_WORK: u64 = 14;

/// The points for a page: enough that the matrices take about 24 bytes a point, and that the pages
/// are not many more than the square root of `n`.
pub(super) fn page_size(n: usize, letters: usize) -> usize {
    LEAST_PAGE.max(n.isqrt() / 4).max(letters * letters / 3)
}

/// About the counted work of an update, among `n` points in so many `bands`.
pub(in crate::engine) fn update_work(n: usize, bands: usize) -> u64 {
    (page_size(n, bands) + 1000) as u64
}

/// The points of a plane in the order of their bands.
pub(in crate::engine) struct Fit {
    along: Axis,
    across: Vec<Id>,
    /// The place of each in the word.
    places: Vec<u32>,
    pub(in crate::engine) bands: usize,
}

/// Whether the second of two neighbours across a band's axis starts a new band.
fn starts_band(places: &[u32]) -> bool {
    places[1] + 1 < places[0]
}

fn count_bands(places: &[u32], most: usize) -> Option<usize> {
    let bands = 1 + places.windows(2).filter(|pair| starts_band(pair)).take(most).count();
    let mut runs_of_twins = places.chunk_by(|first, second| second + 1 == *first);
    (bands <= most && runs_of_twins.all(|run| run.len() <= MOST_TWINS)).then_some(bands)
}

impl Bands {
    /// The fewest bands along either axis, unless they are more than [`MOST_BANDS`].
    pub(in crate::engine) fn fit(&mut self, plane: &Plane) -> Option<Fit> {
        self.counts.work += FITTING_WORK * plane.len() as u64 + plane.items().len() as u64;
        let (by_x, ranks) = plane.ranked();
        let columns = ranks_from_positions(&ranks, ranks.len());
        let batches = count_bands(&ranks, MOST_BANDS);
        Some(match count_bands(&columns, batches.map_or(MOST_BANDS, |batches| batches - 1)) {
            Some(bands) => {
                let across = plane.points_by_y().iter().collect();
                Fit { along: Axis::X, across, places: columns, bands }
            }
            None => Fit { along: Axis::Y, across: by_x, places: ranks, bands: batches? },
        })
    }

    /// Starts afresh from a `fit` of the plane as it stands, with `spare` letters for new bands.
    pub(in crate::engine) fn begin(&mut self, plane: &Plane, fit: Fit, spare: usize) {
        let Fit { along, across, places, bands } = fit;
        self.clear();
        (self.along, self.letters) = (along, MOST_BANDS.min(bands + spare));
        self.band_of = with_room(plane.id_limit());
        self.band_of.resize(plane.id_limit(), 0);
        let (mut points, mut letters, mut band) = (vec![0; across.len()], vec![0; across.len()], 0);
        for (at, (&point, &place)) in across.iter().zip(&places).enumerate() {
            band += u16::from(at > 0 && starts_band(&places[at - 1..]));
            let is_twin = places.get(at + 1).is_some_and(|next| next + 1 == place);
            self.band_of[point as usize] = band;
            (points[place as usize], letters[place as usize]) =
                (point, if is_twin { TWIN } else { band });
        }
        drop(places);
        self.across = IdList::new(across.into_iter(), plane.id_limit());
        self.pages = Page::cut(&points, &letters, page_size(points.len(), self.letters));
        self.unfilled = 0..self.pages.len();
        self.tree.splice(0..0, self.pages.len());
        self.counts.work += LAYOUT_WORK * points.len() as u64;
        self.counts.builds += 1;
    }
}
