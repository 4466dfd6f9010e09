//! Chooses the cuts for a set of points, and deals the points into baskets.

use super::basket::{Basket, Contents};
use super::cut::Cut;
use super::heavy::Heavy;
use super::light::{Light, MOST_POINTS};
use crate::sequence::{Axis, Id, NONE, Plane};

/// How large baskets and cuts are.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    /// The fewest points in a basket, whatever the length.
    pub(super) least_basket: usize,
    /// A basket holds at least the square root of n, times this many sixteenths.
    pub(super) root_sixteenths: usize,
    /// A basket holds at least this many points for each pair of corners of a cut. That keeps
    /// the matrices within a fixed number of bytes for each point.
    pub(super) per_corner_pair: usize,
    pub(super) least_layers: usize,
    /// A wider layer never becomes a cut.
    pub(super) most_corners: usize,
    pub(super) spare_waypoints: usize,
    /// The rows of a heavy basket together hold at most this many times n points.
    pub(super) heavy_copies: usize,
    /// Baskets are this many times larger than their edits alone would call for.
    pub(super) scale: usize,
    pub(super) most_scale: usize,
}

impl Default for Sizes {
    fn default() -> Self {
        Self {
            least_basket: 64,
            root_sixteenths: 8,
            per_corner_pair: 6,
            least_layers: 100,
            // With more, the matrices of the largest basket would outweigh its points.
            most_corners: 84,
            spare_waypoints: 64,
            heavy_copies: 6,
            scale: 1,
            most_scale: 16,
        }
    }
}

impl Sizes {
    /// The points that a basket should hold beside a cut of `corners` corners, out of `n`.
    pub(super) fn basket(&self, n: usize, corners: usize) -> usize {
        let by_length = self.least_basket.max(n.isqrt() * self.root_sixteenths / 16);
        let scaled = self.scale * by_length.max(corners * self.least_layers);
        let by_matrix = self.per_corner_pair * corners * corners;
        // A basket may start at half again this size, and must then still be light.
        scaled.min(MOST_POINTS / 4).max(by_matrix.min(MOST_POINTS / 2))
    }

    /// The most waypoints that refinement gives a cut of `corners` corners.
    pub(super) fn most_waypoints(&self, corners: usize) -> usize {
        5 * corners + self.spare_waypoints * self.scale
    }

    /// The most points that a light basket starts with.
    pub(super) fn light(&self, n: usize, corners: usize) -> usize {
        (3 * self.basket(n, corners)).min(MOST_POINTS * 3 / 4)
    }

    /// The layers to cut at, given the `widths` of all, behind a cut of `corners` corners.
    fn cut_layers(&self, n: usize, widths: &[u32], mut corners: usize) -> Vec<usize> {
        let by_width: Vec<usize> = (0..=self.most_corners).map(|it| self.basket(n, it)).collect();
        let wanted = |width: usize| by_width.get(width).copied().unwrap_or(usize::MAX);
        // Each layer from `start` on, with its width and the points up to it.
        let layers_from = |start: usize| {
            (start..widths.len()).scan(0, |size, layer| {
                *size += widths[layer] as usize;
                Some((layer, widths[layer] as usize, *size))
            })
        };
        let mut remaining: usize = widths.iter().map(|&width| width as usize).sum();
        let (mut cuts, mut start) = (Vec::new(), 0);
        while start < widths.len() {
            let least = wanted(corners);
            let mut end =
                layers_from(start).find(|&(_, width, size)| size >= wanted(width.max(corners)));
            if let Some((_, width, size)) = end {
                // A layer that is only a little thinner lacks a strand, which then crosses the cut
                // far from any waypoint.
                let nearby = layers_from(start).skip_while(|it| it.2 < least.min(size));
                for layer in nearby.take_while(|it| it.2 < size + wanted(width) / 2) {
                    if end.is_some_and(|end| 5 * layer.1 < 2 * end.1) {
                        end = Some(layer);
                    }
                }
            }
            let (mut layer, mut width, mut size) = end.unwrap_or((widths.len(), 0, remaining));
            if size > self.light(n, corners.max(width)) {
                // A heavy basket is coming. Strands inside it would make its rows differ.
                let is_thin = |it: &(usize, usize, usize)| it.1 <= corners && it.2 <= least;
                let last_thin = layers_from(start).take_while(is_thin).last();
                (layer, width, size) =
                    last_thin.filter(|it| 16 * it.2 > least).unwrap_or((layer, width, size));
            } else if remaining - size < wanted(width) / 2 {
                break;
            }
            if layer + 1 >= widths.len() {
                break;
            }
            cuts.push(layer);
            (start, corners, remaining) = (layer + 1, width, remaining - size);
        }
        cuts
    }
}

/// The points of one basket, while its cuts are being made.
#[derive(Default)]
struct Intake {
    by_x: Vec<Id>,
    by_y: Vec<Id>,
    ranks: Vec<u16>,
}

impl Intake {
    fn along(&self, axis: Axis) -> &[Id] {
        if axis == Axis::X { &self.by_x } else { &self.by_y }
    }
}

/// The cuts for a set of points, before the points are dealt into baskets.
pub(super) struct CutPlan {
    points: Vec<Id>,
    ranks: Vec<u32>,
    /// The basket of each point.
    homes: Vec<u32>,
    members: Vec<Intake>,
    cuts: Vec<Cut>,
}

impl CutPlan {
    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    /// Plans for `points` between two cuts. They are listed from left to right, with their `ranks`.
    pub(super) fn new(
        plane: &Plane,
        sizes: &Sizes,
        (points, ranks): (Vec<Id>, Vec<u32>),
        [entry, exit]: [&Cut; 2],
    ) -> Self {
        let mut homes = crate::slice::layers(&ranks);
        let mut widths = vec![0u32; homes.iter().max().map_or(0, |&last| last as usize + 1)];
        homes.iter().for_each(|&layer| widths[layer as usize] += 1);
        let mut cut_layers = sizes.cut_layers(plane.len(), &widths, entry.corner_count());

        let mut cut_of_layer = widths.iter().map(|_| u32::MAX).collect::<Vec<_>>();
        cut_layers.iter().enumerate().for_each(|(cut, &layer)| cut_of_layer[layer] = cut as u32);
        let mut layers = vec![Vec::new(); cut_layers.len()];
        for (&point, &layer) in points.iter().zip(&homes) {
            if let Some(corners) = layers.get_mut(cut_of_layer[layer as usize] as usize) {
                corners.push(point);
            }
        }
        let cuts = layers.iter().map(|layer| Cut::through(plane, layer, exit)).zip(cut_layers);
        let cuts: Vec<Cut> = {
            let kept;
            (kept, cut_layers) =
                cuts.filter(|it| it.0.corner_count() <= sizes.most_corners).unzip();
            kept
        };

        let mut basket_of_layer = cut_of_layer;
        let mut members = Vec::new();
        let mut start = 0;
        for end in cut_layers.iter().map(|layer| layer + 1).chain([widths.len()]) {
            basket_of_layer[start..end].fill(members.len() as u32);
            let size = widths[start..end].iter().sum::<u32>() as usize;
            let (by_x, by_y) = (Vec::with_capacity(size), Vec::with_capacity(size));
            members.push(Intake { by_x, by_y, ranks: Vec::with_capacity(size) });
            start = end;
        }
        homes.iter_mut().for_each(|home| *home = basket_of_layer[*home as usize]);
        Self { points, ranks, homes, members, cuts }
    }

    /// Returns the baskets, which are not yet marked, and the cuts between them.
    pub(super) fn deal(
        self,
        plane: &Plane,
        sizes: &Sizes,
        [entry, exit]: [&Cut; 2],
    ) -> (Vec<Basket>, Vec<Cut>) {
        let Self { points, mut ranks, homes, mut members, mut cuts } = self;
        // By rank among all points: first the basket, then the rank inside it.
        let mut by_rank = vec![0u32; points.len()];
        ranks.iter().zip(&homes).for_each(|(&rank, &home)| by_rank[rank as usize] = home);
        for slot in &mut by_rank {
            let by_y = &mut members[*slot as usize].by_y;
            *slot = by_y.len() as u32;
            by_y.push(NONE);
        }
        ranks.iter_mut().for_each(|rank| *rank = by_rank[*rank as usize]);
        drop(by_rank);
        for ((point, rank), home) in points.into_iter().zip(ranks).zip(homes) {
            let basket = &mut members[home as usize];
            basket.by_x.push(point);
            basket.by_y[rank as usize] = point;
            // This wraps in a heavy basket, which has no use for ranks.
            basket.ranks.push(rank as u16);
        }

        for (cut, sides) in cuts.iter_mut().zip(members.windows(2)) {
            divide_inner_stretches(plane, cut, &sides[0], &sides[1]);
        }
        let corners: Vec<usize> =
            [entry].into_iter().chain(&cuts).chain([exit]).map(Cut::corner_count).collect();
        let basket = |(Intake { by_x, by_y, ranks }, corners): (Intake, &[usize])| {
            let corners = corners[0].max(corners[1]);
            let wanted = sizes.basket(plane.len(), corners);
            let contents = if by_x.len() <= sizes.light(plane.len(), corners) {
                Contents::Light(Light::new(by_x, by_y, ranks))
            } else {
                drop((by_y, ranks));
                Contents::Heavy(Box::new(Heavy::new(plane, by_x)))
            };
            Basket::new(contents, wanted)
        };
        (members.into_iter().zip(corners.windows(2)).map(basket).collect(), cuts)
    }
}

fn divide_inner_stretches(plane: &Plane, cut: &mut Cut, before: &Intake, after: &Intake) {
    for index in (1..cut.waypoints.len() - 2).rev() {
        let stretch = cut.stretch(plane, index);
        let [arrivals, departures] =
            [before, after].map(|it| stretch.alongside(plane, it.along(stretch.axis)));
        if let Some(point) = stretch.parting(plane, arrivals, departures) {
            cut.divide(index, stretch.axis, point);
        }
    }
}
