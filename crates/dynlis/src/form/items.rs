//! A `Vec` that remembers how its items compare.
//!
//! `remove` and `lis_len` have no `PartialOrd` bound, yet must deal or rank items. A field of type
//! `fn(&[T], Chore)` would let them, but would make `DynamicLis<T>` invariant in `T`. So the
//! pointer's type leaves `T` out. The safe twin is [`Chore::run`]. Without this, values that are no
//! primitive numbers would need the plane for every append; `docs/figures.md` has what that costs.

use std::ops::Deref;

use super::chore::Chore;

/// Invariant: `run` is `run_erased::<U>`, and every item is a valid `U`. Here `U` is `T` or, after
/// a coercion, a subtype of it. Only [`Items::new`] and [`Items::as_mut`] let items in or change
/// them, and both set `U` to `T`.
pub(super) struct Items<T> {
    values: Vec<T>,
    run: unsafe fn(*const (), usize, Chore<'_>),
}

/// # Safety
///
/// `values` and `len` must be those of a live `&[U]`.
#[allow(unsafe_code)]
unsafe fn run_erased<U: PartialOrd>(values: *const (), len: usize, chore: Chore<'_>) {
    // SAFETY: the caller's promise.
    chore.run(unsafe { std::slice::from_raw_parts(values.cast::<U>(), len) });
}

impl<T: PartialOrd> Items<T> {
    pub(super) fn new(values: Vec<T>) -> Self {
        Self { values, run: run_erased::<T> }
    }

    #[inline]
    pub(super) fn as_mut(&mut self) -> &mut Vec<T> {
        self.run = run_erased::<T>;
        &mut self.values
    }
}

impl<T> Items<T> {
    /// Does what `chore.run(self)` would do if `T` had its bound.
    #[allow(unsafe_code)]
    pub(super) fn run(&self, chore: Chore<'_>) {
        // SAFETY: by the invariant the items are valid as the type that `run` was made for. A
        // subtype has the same layout, and `&self` keeps the slice alive and unchanged.
        unsafe { (self.run)(self.values.as_ptr().cast(), self.values.len(), chore) }
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) -> T {
        self.values.remove(index)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<T> {
        self.values.pop()
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.values.capacity()
    }

    pub(super) fn shrink_to(&mut self, capacity: usize) {
        self.values.shrink_to(capacity);
    }

    pub(super) fn take(&mut self) -> Vec<T> {
        std::mem::take(&mut self.values)
    }
}

impl<T> Deref for Items<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Order;

    fn check<T: PartialOrd>(items: &Items<T>) {
        let (mut erased, mut safe) = (None, None);
        items.run(Chore::Rank(Order::Decreasing, &mut erased));
        Chore::Rank(Order::Decreasing, &mut safe).run(items);
        assert!(erased.is_some() && erased == safe);
    }

    #[test]
    fn the_erased_call_equals_the_safe_one_also_after_a_coercion() {
        let lasting: Items<&'static str> = Items::new(vec!["b", "c", "a", "b"]);
        let passing = String::from("bb");
        let mut items: Items<&str> = lasting;
        check(&items);
        items.as_mut().push(&passing);
        items.remove(0);
        check(&items);
        check(&Items::new(vec![(); 3]));
        check(&Items::<f32>::new(Vec::new()));
    }
}
