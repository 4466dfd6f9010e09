//! Buffers that many one-off answers share.

use std::convert::identity;

use super::kernel::KeyPiles;
use super::patience::{deal_numbers, deal_present, trace};
use super::short::{SHORT, deal_short, witness_if_sorted};
use crate::error::{check_len, or_panic};
use crate::order::key::is_number;
use crate::order::{Order, is_missing};

/// Gives the answers of [`lis_len`](crate::lis_len) and [`lis_indices`](crate::lis_indices) with
/// no allocation, once it has met a slice as long. It suits a call on every frame.
///
/// # Examples
///
/// ```
/// let mut workspace = dynlis::Workspace::new();
/// for frame in [[2, 0, 1], [0, 2, 1]] {
///     assert_eq!(workspace.lis_indices(&frame).len(), 2);
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Workspace {
    order: Order,
    keys: KeyPiles,
    /// The position of each top, for values that have no keys.
    tops: Vec<usize>,
    layers: Vec<u32>,
    indices: Vec<usize>,
}

impl Default for Workspace {
    fn default() -> Self {
        Self::new()
    }
}

impl Workspace {
    /// An empty workspace for the strictly increasing order. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Workspace::new().lis_len(&[1, 1]), 1);
    /// ```
    pub fn new() -> Self {
        Self::with_order(Order::Increasing)
    }

    /// An empty workspace for `order`. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Workspace::with_order(dynlis::Order::NonDecreasing).lis_len(&[1, 1]), 2);
    /// ```
    pub fn with_order(order: Order) -> Self {
        let keys = KeyPiles::new(order.is_strict());
        Self { order, keys, tops: Vec::new(), layers: Vec::new(), indices: Vec::new() }
    }

    /// [`Order::lis_len`], in O(n log L) time.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Workspace::new().lis_len(&["b", "a", "c"]), 2);
    /// ```
    pub fn lis_len<T: PartialOrd>(&mut self, values: &[T]) -> usize {
        if values.len() <= SHORT {
            return deal_short(self.order, values, None);
        }
        self.make_room::<T>(values.len());
        witness_if_sorted(self.order, values)
            .map_or_else(|| self.deal(values, false), |it| it.len())
    }

    /// [`Order::lis_indices`], in O(n log L) time. The next call overwrites the result.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`](crate::MAX_LEN) values.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Workspace::new().lis_indices(&[5, 6, 2, 3, 4]), [2, 3, 4]);
    /// ```
    #[track_caller]
    pub fn lis_indices<T: PartialOrd>(&mut self, values: &[T]) -> &[usize] {
        or_panic(check_len(values.len()));
        self.layers.clear();
        self.indices.clear();
        self.layers.reserve(values.len());
        self.indices.reserve(values.len());
        if values.len() > SHORT
            && let Some(witness) = witness_if_sorted(self.order, values)
        {
            self.make_room::<T>(values.len());
            self.indices.extend(witness);
            return &self.indices;
        }
        let length = if values.len() <= SHORT {
            let mut layers = [0; SHORT];
            let length = deal_short(self.order, values, Some(&mut layers));
            self.layers.extend(layers[..values.len()].iter().map(|&layer| u32::from(layer)));
            length
        } else {
            self.make_room::<T>(values.len());
            self.deal(values, true)
        };
        self.indices.resize(length, 0);
        trace(self.layers.iter().copied(), &mut self.indices, identity);
        &self.indices
    }

    /// Empties the piles, and reserves what any `len` values could need.
    fn make_room<T>(&mut self, len: usize) {
        if is_number::<T>() {
            self.keys.clear(len);
        } else {
            self.tops.clear();
            self.tops.reserve(len);
        }
    }

    fn deal<T: PartialOrd>(&mut self, values: &[T], with_layers: bool) -> usize {
        let (order, layers) = (self.order, with_layers.then_some(&mut self.layers));
        if is_number::<T>() {
            let note = layers.map(|layers| |chunk: &[u32], _| layers.extend_from_slice(chunk));
            return deal_numbers::<T>(order, values.iter(), &mut self.keys, note);
        }
        let present = (0..values.len()).map(|at| (!is_missing(&values[at])).then_some(at));
        deal_present(present, |&a, &b| order.allows(&values[a], &values[b]), &mut self.tops, layers)
    }
}
