//! Inserts into the word, and removals from it.

use std::ops::Range;

use super::Bands;
use super::fit::page_size;
use super::page::{Page, TWIN};
use crate::engine::maxplus::matrix;
use crate::sequence::{Id, Plane};
use crate::work::search_work;

/// The counted work of a step of a search, which looks up a label.
const LOOKUP_WORK: u64 = 10;
/// A page with this many times more points than its size is mostly twins, which bands do not suit.
const MOST_PAGES_OF_TWINS: usize = 256;

/// Why a point has no place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Misfit {
    /// It starts a band after the last, as a new batch does.
    Beyond,
    Within,
}

impl Bands {
    /// The last page that starts at or before `point`, or else the first; and the number of its
    /// points before `point`.
    fn locate(&mut self, plane: &Plane, point: Id) -> (usize, usize) {
        self.counts.work += LOOKUP_WORK * search_work(2, self.across.len());
        let wanted = self.along(plane, point);
        let index =
            self.pages[1..].partition_point(|page| self.along(plane, page.points[0]) <= wanted);
        (index, self.pages[index].points.partition_point(|&it| self.along(plane, it) < wanted))
    }

    /// Follows an insert. After a misfit the bands are of no more use.
    pub(in crate::engine) fn add(&mut self, plane: &Plane, point: Id) -> Result<(), Misfit> {
        let across = |point| plane.label(self.along.other(), point);
        let gap = self.across.search(|other| across(other) < across(point));
        let (below, above) = (self.across.before(gap), self.across.after(gap));
        let (mut index, mut at) = self.locate(plane, point);
        let previous = at.checked_sub(1).map(|before| self.pages[index].points[before]);
        let (next_index, next_at) =
            if at < self.pages[index].points.len() { (index, at) } else { (index + 1, 0) };
        let next =
            self.pages.get(next_index).map(|page| (page.points[next_at], page.letters[next_at]));

        let (band, letter, is_new) = match (above, next) {
            (Some(twin), _) if previous == above => (self.band_of[twin as usize], TWIN, false),
            (_, Some((_, TWIN))) => return Err(Misfit::Within),
            (_, Some((twin, band))) if below == Some(twin) => {
                (index, at) = (next_index, next_at);
                self.pages[index].letters[at] = TWIN;
                (band, band, false)
            }
            _ => self.band_between(plane, point, [below, above]).map(|band| (band, band, true))?,
        };
        self.across.insert(gap, point);
        if self.band_of.len() <= point as usize {
            self.band_of.resize(point as usize + 1, 0);
        }
        self.band_of[point as usize] = band;
        let page = &mut self.pages[index];
        page.insert(at, point, letter);
        self.counts.work += (page.points.len() - at) as u64 / 8;
        if page.points.len() > MOST_PAGES_OF_TWINS * page_size(self.across.len(), self.letters) {
            return Err(Misfit::Within);
        }
        if is_new {
            page.weight += 1;
            self.raise(index, at);
            self.rebalance(index);
        }
        Ok(())
    }

    /// The band for a point that is no twin, given its neighbours across.
    fn band_between(
        &self,
        plane: &Plane,
        point: Id,
        neighbours: [Option<Id>; 2],
    ) -> Result<u16, Misfit> {
        let is_earlier = |other| self.along(plane, other) < self.along(plane, point);
        let [below, above] =
            neighbours.map(|it| it.map(|it| (self.band_of[it as usize], is_earlier(it))));
        match (below, above) {
            (Some((low, true)), Some((high, false))) if low == high => Ok(low),
            (Some((low, _)), Some((high, _))) if low == high => Err(Misfit::Within),
            (Some((band, true)), _) | (_, Some((band, false))) => Ok(band),
            _ => {
                let unused =
                    below.map_or(0, |it| it.0 + 1)..above.map_or(self.letters as u16, |it| it.0);
                unused.min().ok_or(if above.is_none() { Misfit::Beyond } else { Misfit::Within })
            }
        }
    }

    /// Raises the matrices by the subsequences through a new letter.
    fn raise(&mut self, index: usize, at: usize) {
        let (word, through) = (&self.pages[index].letters, &mut self.through);
        self.tally.through(word, at, self.letters, through);
        self.counts.work += word.len() as u64;
        if let Some(claim) = &mut self.tree.leaf(index).claim {
            let (into, onward) = (through.into[claim.entry], through.onward[claim.exit]);
            claim.length = claim.length.max(matrix::length(into + onward));
        }
        self.tree.raise(index, through);
    }

    pub(in crate::engine) fn take_out(&mut self, plane: &Plane, point: Id) {
        self.across.remove(self.across.find(point));
        let (index, at) = self.locate(plane, point);
        let page = &mut self.pages[index];
        page.points.remove(at);
        let letter = page.letters.remove(at);
        self.counts.work += (page.points.len() - at) as u64 / 8;
        match page.letters.get_mut(at) {
            _ if letter == TWIN => {}
            Some(heir @ &mut TWIN) => *heir = letter,
            _ => {
                page.weight -= 1;
                page.stale_passes.get_or_insert(0);
                let claim = self.tree.leaf(index).claim;
                if claim.is_none_or(|it| (it.entry..=it.exit).contains(&letter.into())) {
                    self.tree.weaken_claim(index);
                }
                self.rebalance(index);
            }
        }
    }

    /// Splits a page that has doubled, and merges one that has halved.
    fn rebalance(&mut self, index: usize) {
        let (size, count) = (page_size(self.across.len(), self.letters), self.pages.len());
        match self.pages[index].weight {
            weight if weight >= 2 * size => self.recut(index..index + 1, size),
            weight if 2 * weight < size && count > 1 => {
                let first = index.min(count - 2);
                self.recut(first..first + 2, size);
            }
            _ => {}
        }
    }

    fn recut(&mut self, pages: Range<usize>, size: usize) {
        let (mut points, mut letters) = (Vec::new(), Vec::new());
        for page in &self.pages[pages.clone()] {
            points.extend(&page.points);
            letters.extend(&page.letters);
        }
        let new = Page::cut(&points, &letters, size);
        self.unfilled = pages.start..pages.start + new.len();
        self.counts.work += (points.len() + self.pages.len()) as u64;
        self.counts.page_changes += 1;
        self.tree.splice(pages.clone(), new.len());
        self.pages.splice(pages, new);
    }
}
