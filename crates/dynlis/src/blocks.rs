//! Fixed blocks of values, ranked once, and the length of any tour of them.

use crate::bit_lanes::{LANES, MOST_SLOTS, count_lanes};
use crate::bit_piles::{BitPiles, Card, FEW_SLOTS, count_few};
use crate::error::{Error, check_len, or_panic};
use crate::order::Order;
use crate::order::ranking::Ranking;

/// Below this many values in all its tours, a call is not worth a second thread.
#[cfg(feature = "parallel")]
const LEAST_FOR_THREADS: usize = if cfg!(test) { 100 } else { 20_000 };

/// Fixed blocks of values, to be scored in many orders: the markers of genome scaffolds, say.
///
/// A *tour* is a list of block numbers, each with whether that block is flipped. It may leave
/// blocks out. Its length is that of the longest subsequence of the blocks, joined in that way.
///
/// # Examples
///
/// ```
/// let blocks = dynlis::Blocks::new([vec![4, 3], vec![1, 2], vec![5]]);
/// assert_eq!(blocks.lis_len(&[(0, false), (1, false), (2, false)]), 3);
/// assert_eq!(blocks.lis_len(&[(1, false), (0, true), (2, false)]), 5);
/// ```
#[derive(Clone, Debug)]
pub struct Blocks {
    /// Where each block's present values start, and last their number.
    starts: Vec<u32>,
    /// For the order and, if that counts too, for its mirror. Each has every block twice in a row,
    /// forward and then flipped, so that a tour reads only runs.
    decks: [Vec<Card>; 2],
    is_either_direction: bool,
}

/// What one thread needs to score tours.
#[derive(Default)]
struct Scorer {
    piles: BitPiles,
    hands: [Vec<Card>; LANES],
    is_named: Vec<bool>,
}

/// Cards that are copied at a time. A copy of fixed size needs no branch on the size of a block.
const STRIDE: usize = 8;

impl Blocks {
    /// Ranks `blocks` for the strictly increasing order, in O(n log n) for n values in all.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`](crate::MAX_LEN) values.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Blocks::new([[1.5], [f64::NAN]]).lis_len(&[(1, false), (0, false)]), 1);
    /// ```
    #[track_caller]
    pub fn new<T: PartialOrd>(
        blocks: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Self {
        Self::with_order(blocks, Order::Increasing)
    }

    /// [`new`](Self::new) for any `order`, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// let blocks = dynlis::Blocks::with_order([[1, 2], [2, 3]], dynlis::Order::NonDecreasing);
    /// assert_eq!(blocks.lis_len(&[(0, false), (1, false)]), 4);
    /// ```
    #[track_caller]
    pub fn with_order<T: PartialOrd>(
        blocks: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
        order: Order,
    ) -> Self {
        let (mut values, mut ends) = (Vec::new(), Vec::new());
        for block in blocks {
            let block = block.into_iter();
            or_panic(check_len(values.len().saturating_add(block.size_hint().0)));
            values.extend(block);
            ends.push(values.len());
        }
        or_panic(check_len(values.len()));
        Self::from_ranking(&Ranking::new(&values, order), &ends, order.is_strict())
    }

    fn from_ranking(ranking: &Ranking, ends: &[usize], strict: bool) -> Self {
        let (mut starts, mut decks) = (vec![0], [Vec::new(), Vec::new()]);
        let (present, mut start) = (ranking.classes.len() as u32, 0);
        for &end in ends {
            let block = ranking.slots[std::mem::replace(&mut start, end)..end].iter().copied();
            let both_ways = block.clone().chain(block.rev());
            decks[0].extend(
                ranking
                    .map_present(both_ways.clone(), |slot, class| Card::new(slot, class, strict)),
            );
            decks[1].extend(ranking.map_present(both_ways, |slot, class| {
                Card::mirrored(slot, class, strict, present)
            }));
            starts.push((decks[0].len() / 2) as u32);
        }
        decks.iter_mut().for_each(|deck| deck.extend([Card::default(); STRIDE]));
        Self { starts, decks, is_either_direction: false }
    }

    /// Sets whether a tour scores the better of the order and its mirror, which takes twice as
    /// long. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let blocks = dynlis::Blocks::new([[3, 2, 1]]).either_direction(true);
    /// assert_eq!(blocks.lis_len(&[(0, false)]), 3);
    /// ```
    #[must_use]
    pub fn either_direction(self, is_either_direction: bool) -> Self {
        Self { is_either_direction, ..self }
    }

    /// The number of blocks. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Blocks::new([[1, 2], [3, 4]]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are no blocks. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::Blocks::new(Vec::<Vec<i32>>::new()).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length of `tour`. It compares nothing, and takes O(1) for each value of the tour, for
    /// each block there is, and for each 64 values there are.
    ///
    /// # Panics
    ///
    /// If the tour names a block twice, or one that does not exist.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Blocks::new([[2, 1], [3, 4]]).lis_len(&[(0, true), (1, false)]), 4);
    /// ```
    #[track_caller]
    pub fn lis_len(&self, tour: &[(usize, bool)]) -> usize {
        or_panic(self.try_lis_len(tour))
    }

    /// [`lis_len`](Self::lis_len), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// let error = dynlis::Blocks::new([[1]]).try_lis_len(&[(0, false), (0, true)]).unwrap_err();
    /// assert_eq!(error.to_string(), "tour 0 names block 0 twice");
    /// ```
    pub fn try_lis_len(&self, tour: &[(usize, bool)]) -> Result<usize, Error> {
        Ok(self.score(&mut Scorer::default(), 0, &[tour])?[0])
    }

    /// The length of each of `tours`, at the cost of each or less; on all cores with the feature
    /// `parallel`.
    ///
    /// # Panics
    ///
    /// If a tour names a block twice, or one that does not exist.
    ///
    /// # Examples
    ///
    /// ```
    /// let blocks = dynlis::Blocks::new([[1, 2], [3, 4]]);
    /// assert_eq!(blocks.lis_lens(&[vec![(0, false), (1, false)], vec![(1, true)]]), [4, 1]);
    /// ```
    #[track_caller]
    pub fn lis_lens(&self, tours: &[impl AsRef<[(usize, bool)]>]) -> Vec<usize> {
        or_panic(self.try_lis_lens(tours))
    }

    /// [`lis_lens`](Self::lis_lens), with the first bad tour's error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::Blocks::new([[1]]).try_lis_lens(&[[(0, false)], [(1, false)]]).is_err());
    /// ```
    pub fn try_lis_lens(&self, tours: &[impl AsRef<[(usize, bool)]>]) -> Result<Vec<usize>, Error> {
        self.score_all(&tours.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    }

    fn score_all(&self, tours: &[&[(usize, bool)]]) -> Result<Vec<usize>, Error> {
        let score = |scorer: &mut Scorer, (at, few)| self.score(scorer, at * LANES, few);
        let join = |all: Result<Vec<_>, Error>| Ok(all?.as_flattened()[..tours.len()].to_vec());
        #[cfg(feature = "parallel")]
        if tours.len() > LANES && tours.len().saturating_mul(self.slots()) >= LEAST_FOR_THREADS {
            use rayon::prelude::*;
            let lengths: Vec<_> =
                tours.par_chunks(LANES).enumerate().map_init(Scorer::default, score).collect();
            return join(lengths.into_iter().collect());
        }
        let mut scorer = Scorer::default();
        join(tours.chunks(LANES).enumerate().map(|few| score(&mut scorer, few)).collect())
    }

    fn slots(&self) -> usize {
        self.starts[self.len()] as usize
    }

    /// The lengths of up to [`LANES`] tours, the first of which has the number `first`.
    fn score(
        &self,
        Scorer { piles, hands, is_named }: &mut Scorer,
        first: usize,
        tours: &[&[(usize, bool)]],
    ) -> Result<[usize; LANES], Error> {
        for (tour, number) in tours.iter().zip(first..) {
            self.check(is_named, number, tour)?;
        }
        let (slots, mut best) = (self.slots(), [0; LANES]);
        for deck in &self.decks[..=usize::from(self.is_either_direction)] {
            let mut lengths = [0; LANES];
            if tours.len() == LANES && (FEW_SLOTS + 1..=MOST_SLOTS).contains(&slots) {
                let mut tours = tours.iter().copied();
                let gather = |hand| self.gather(hand, deck, tours.next().unwrap_or_default());
                lengths = count_lanes(hands.each_mut().map(gather));
            } else {
                for (length, tour) in lengths.iter_mut().zip(tours) {
                    *length = self.count(piles, self.gather(&mut hands[0], deck, tour));
                }
            }
            best = std::array::from_fn(|at| lengths[at].max(best[at]));
        }
        Ok(best)
    }

    fn check(
        &self,
        is_named: &mut Vec<bool>,
        number: usize,
        tour: &[(usize, bool)],
    ) -> Result<(), Error> {
        is_named.clear();
        is_named.resize(self.len(), false);
        for &(block, _) in tour {
            match is_named.get_mut(block) {
                None => {
                    return Err(Error::UnknownBlock { tour: number, block, blocks: self.len() });
                }
                Some(true) => return Err(Error::RepeatedBlock { tour: number, block }),
                Some(is_named) => *is_named = true,
            }
        }
        Ok(())
    }

    /// The cards of `tour`, copied into `hand`.
    fn gather<'a>(
        &self,
        hand: &'a mut Vec<Card>,
        deck: &[Card],
        tour: &[(usize, bool)],
    ) -> &'a [Card] {
        hand.resize(self.slots() + STRIDE, Card::default());
        let mut len = 0;
        for &(block, is_flipped) in tour {
            let (start, end) = (self.starts[block] as usize, self.starts[block + 1] as usize);
            let from = if is_flipped { start + end } else { 2 * start };
            hand[len..][..STRIDE].copy_from_slice(&deck[from..][..STRIDE]);
            if end - start > STRIDE {
                hand[len..][..end - start].copy_from_slice(&deck[from..][..end - start]);
            }
            len += end - start;
        }
        &hand[..len]
    }

    fn count(&self, piles: &mut BitPiles, cards: &[Card]) -> usize {
        if self.slots() <= FEW_SLOTS {
            return count_few(self.slots(), cards.iter().copied());
        }
        piles.reset(self.slots());
        piles.deal_all(cards);
        piles.count()
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::suite::model_len;

    #[test]
    fn tours_score_as_their_concatenations() {
        let rng = &mut Rng::with_seed(1);
        for (count, longest) in [(0, 1), (1, 3), (6, 4), (12, 14), (40, 12), (90, 9)] {
            for (order, spread) in Order::ALL.into_iter().flat_map(|it| [(it, 4), (it, 500)]) {
                let value = |rng: &mut Rng| {
                    if rng.u8(..9) == 0 { f64::NAN } else { rng.u16(..spread).into() }
                };
                let block = |_| (0..rng.usize(..=longest)).map(|_| value(rng)).collect();
                let values: Vec<Vec<f64>> = (0..count).map(block).collect();
                let tours = [(); 6].map(|()| {
                    let mut tour: Vec<_> = (0..count).map(|block| (block, rng.bool())).collect();
                    rng.shuffle(&mut tour);
                    tour.split_off(rng.usize(..=count / 2))
                });
                let model = |tour: &Vec<(usize, bool)>, order| {
                    let mut joined = Vec::new();
                    for &(block, is_flipped) in tour {
                        let start = joined.len();
                        joined.extend(&values[block]);
                        if is_flipped {
                            joined[start..].reverse();
                        }
                    }
                    model_len(&joined, order)
                };
                let blocks = Blocks::with_order(&values, order);
                assert_eq!(blocks.lis_lens(&tours), tours.each_ref().map(|it| model(it, order)));
                let better = |tour| model(tour, order).max(model(tour, order.backwards()));
                let blocks = blocks.either_direction(true);
                assert_eq!(blocks.lis_lens(&tours), tours.each_ref().map(better));
                assert_eq!(blocks.lis_len(&tours[0]), better(&tours[0]));
            }
        }
    }

    #[test]
    fn the_last_slots_of_a_lane_count() {
        for len in MOST_SLOTS - 1..MOST_SLOTS + 3 {
            let tours = [false, true, false, true].map(|flip| [(0, flip), (1, false), (2, flip)]);
            let blocks = [(2..len).collect(), vec![0], vec![len - 1]];
            for (order, lengths) in
                [(Order::Increasing, [len - 2, 2]), (Order::NonDecreasing, [len - 1, 2])]
            {
                assert_eq!(Blocks::with_order(&blocks, order).lis_lens(&tours), lengths.repeat(2));
            }
        }
    }

    #[test]
    fn the_first_bad_tour_is_named() {
        let blocks = Blocks::new([0..50, 50..100]);
        let (good, twice) = (vec![(1, true)], vec![(1, true), (0, false), (1, false)]);
        let unknown = vec![(usize::MAX, false)];
        assert_eq!(
            blocks.try_lis_lens(&[&good, &twice, &unknown]),
            Err(Error::RepeatedBlock { tour: 1, block: 1 })
        );
        assert_eq!(
            blocks.try_lis_len(&unknown),
            Err(Error::UnknownBlock { tour: 0, block: usize::MAX, blocks: 2 })
        );
    }
}
