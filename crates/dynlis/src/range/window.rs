//! The LIS of every window of a stream.

use std::collections::VecDeque;
use std::iter::{Fuse, FusedIterator};

use super::ends::side_rank;
use super::piles::WindowPiles;
use super::seaweeds::seaweed_ends;
use crate::error::{Error, MAX_LEN};
use crate::order::Order;
use crate::order::ranks_from_positions;

/// A batch holds this many windows' worth of new values. Its first window was already paid for.
const BATCH_WINDOWS: usize = 4;
const MIN_BATCH: usize = 1024;
/// A value costs about as much in a batch as a single step costs with this many piles.
const BATCH_COST: u64 = 800;

/// The LIS of each window of a stream whose values are pushed in, in O(size) memory.
///
/// Values wait until a batch of about four windows is full, and then cost O(log² size) each.
/// [`flush`](Self::flush) gives the answers that are due at any time.
///
/// # Examples
///
/// ```
/// let mut window = dynlis::WindowLis::new(3);
/// let mut lens = Vec::new();
/// for value in [1, 2, 3, 0, 5] {
///     lens.extend(window.push(value));
/// }
/// lens.extend(window.flush());
/// assert_eq!(lens, [3, 2, 2]);
/// ```
#[derive(Clone, Debug)]
pub struct WindowLis<T> {
    size: usize,
    order: Order,
    /// The length at which `values` is worked off and cut down to the last `size - 1`.
    capacity: usize,
    values: Vec<T>,
    /// The state of the last `size - 1` values that were worked off.
    piles: WindowPiles,
    answers: VecDeque<u32>,
    batch_cost: u64,
}

impl<T: PartialOrd> WindowLis<T> {
    /// Windows of `size` values, for strictly increasing subsequences. O(1).
    ///
    /// # Panics
    ///
    /// If `size` is 0.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::WindowLis::<f64>::new(100).flush().count(), 0);
    /// ```
    #[track_caller]
    pub fn new(size: usize) -> Self {
        Self::with_order(size, Order::Increasing)
    }

    /// Like [`new`](Self::new), for any order.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut window = dynlis::WindowLis::with_order(2, dynlis::Order::Decreasing);
    /// let early = window.push(9).count() + window.push(4).count();
    /// assert_eq!((early, window.flush().next()), (0, Some(2)));
    /// ```
    #[track_caller]
    pub fn with_order(size: usize, order: Order) -> Self {
        Self::tuned(size, order, size.saturating_mul(BATCH_WINDOWS).max(MIN_BATCH), BATCH_COST)
    }

    #[track_caller]
    pub(super) fn tuned(size: usize, order: Order, batch: usize, batch_cost: u64) -> Self {
        assert!(size > 0, "a window holds at least one value");
        Self {
            size,
            order,
            capacity: size.saturating_add(batch).min(MAX_LEN),
            values: Vec::new(),
            piles: WindowPiles::default(),
            answers: VecDeque::new(),
            batch_cost,
        }
    }

    /// Appends a value, and yields the answers that are ready, oldest first: none, unless this
    /// value fills a batch. Answers that are not taken come again from the next call.
    /// Amortised O(log² size).
    ///
    /// # Panics
    ///
    /// If one window comes to hold more than [`MAX_LEN`] values.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut window = dynlis::WindowLis::new(10);
    /// let ready: usize = (0..5000).map(|value| window.push(value).count()).sum();
    /// assert_eq!(ready + window.flush().count(), 4991);
    /// ```
    #[must_use = "answers that are never taken pile up"]
    pub fn push(&mut self, value: T) -> impl Iterator<Item = usize> {
        self.append(value);
        self.ready()
    }

    /// Yields the answer of every full window that has not been given yet, oldest first.
    ///
    /// Takes the cheaper of two ways: O(L) for each waiting value, where L is the window's LIS,
    /// or one batch. So it is fit to call after every value.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut window = dynlis::WindowLis::new(1);
    /// assert_eq!(window.push("a").count(), 0);
    /// assert_eq!(window.flush().next(), Some(1));
    /// ```
    #[must_use = "answers that are never taken pile up"]
    pub fn flush(&mut self) -> impl Iterator<Item = usize> {
        self.work_off();
        self.ready()
    }

    fn ready(&mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(|| self.answers.pop_front().map(|len| len as usize))
    }

    fn append(&mut self, value: T) {
        assert!(self.values.len() < self.capacity, "{}", Error::TooLong);
        self.values.push(value);
        if self.values.len() == self.capacity && self.size <= self.capacity {
            self.work_off();
            let expired = self.values.len() + 1 - self.size;
            self.values.drain(..expired);
            self.piles.shift(expired);
        }
    }

    fn work_off(&mut self) {
        let len = self.values.len();
        if len < self.size {
            return;
        }
        for position in self.piles.end()..len {
            let waiting = (len - position) as u64;
            let in_batch = waiting + position.min(self.size) as u64;
            if waiting * self.piles.lis_len() as u64 >= in_batch * self.batch_cost {
                return self.work_off_as_batch();
            }
            self.piles.advance(&self.values, self.order);
            if let Some(first) = (position + 1).checked_sub(self.size) {
                self.answers.push_back(self.piles.lis_len() as u32);
                self.piles.expire(first);
            }
        }
    }

    fn work_off_as_batch(&mut self) {
        let size = self.size;
        self.values.drain(..(self.piles.end() + 1).saturating_sub(size));
        let len = self.values.len();
        let positions = self.order.positions_by_rank(&self.values);
        let ends = seaweed_ends(ranks_from_positions(&positions, len), &|_| {});
        // A seaweed that fits in a window is inside from when its end enters until its start leaves.
        let fits = |start: usize| {
            side_rank(ends[start]).is_none() && (ends[start] as usize) < start + size
        };
        let mut is_end = vec![false; len];
        (0..len).filter(|&start| fits(start)).for_each(|start| is_end[ends[start] as usize] = true);
        let mut inside = is_end[..size - 1].iter().filter(|&&is_end| is_end).count();
        for (first, &enters) in is_end[size - 1..].iter().enumerate() {
            inside += usize::from(enters);
            self.answers.push_back((size - inside) as u32);
            inside -= usize::from(fits(first));
        }
        self.piles = WindowPiles::from_seaweeds(&ends, &positions, len + 1 - size);
    }
}

/// The length of the strictly increasing LIS of each window of `size` values, in order.
///
/// Reads about four windows ahead, in O(size) memory and amortised O(log² size) time a value.
/// For values that arrive slowly, use [`WindowLis`].
///
/// # Panics
///
/// If `size` is 0.
///
/// # Examples
///
/// ```
/// let lens: Vec<usize> = dynlis::window_lis_lens([1, 2, 3, 0, 5], 3).collect();
/// assert_eq!(lens, [3, 2, 2]);
/// ```
#[track_caller]
pub fn window_lis_lens<I>(values: I, size: usize) -> WindowLens<I::IntoIter>
where
    I: IntoIterator<Item: PartialOrd>,
{
    Order::Increasing.window_lis_lens(values, size)
}

impl Order {
    /// Like [`window_lis_lens`], for this order.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut lens = dynlis::Order::NonDecreasing.window_lis_lens(std::iter::repeat(7), 4);
    /// assert_eq!(lens.next(), Some(4));
    /// ```
    #[track_caller]
    pub fn window_lis_lens<I>(self, values: I, size: usize) -> WindowLens<I::IntoIter>
    where
        I: IntoIterator<Item: PartialOrd>,
    {
        WindowLens { values: values.into_iter().fuse(), window: WindowLis::with_order(size, self) }
    }
}

/// The iterator that [`window_lis_lens`] returns.
///
/// # Examples
///
/// ```
/// let lens: dynlis::WindowLens<_> = dynlis::window_lis_lens(0..10, 4);
/// assert_eq!(lens.size_hint(), (7, Some(7)));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct WindowLens<I: Iterator> {
    values: Fuse<I>,
    window: WindowLis<I::Item>,
}

impl<I: Iterator<Item: PartialOrd>> Iterator for WindowLens<I> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.window.answers.is_empty() {
            match self.values.next() {
                Some(value) => self.window.append(value),
                None => return self.window.flush().next(),
            }
        }
        self.window.ready().next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let WindowLis { size, values, piles, answers, .. } = &self.window;
        let settled = piles.end().max(size - 1);
        let total = |unread: usize| {
            values.len().checked_add(unread)?.saturating_sub(settled).checked_add(answers.len())
        };
        let (least, most) = self.values.size_hint();
        (total(least).unwrap_or(least.saturating_sub(settled)), most.and_then(total))
    }
}

impl<I: Iterator<Item: PartialOrd>> FusedIterator for WindowLens<I> {}
