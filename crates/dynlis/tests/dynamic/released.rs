//! A program that uses every item of the released interface, with no more bounds than that asked
//! for. It stops compiling if a release breaks one. Add to it at each release; change nothing.

#![allow(clippy::type_complexity, reason = "the types are spelt out on purpose")]
#![allow(dead_code, reason = "most of the check is that these functions compile")]

use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::{Add, Index, RangeBounds, RangeInclusive};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use dynlis::monge::{LisOracle, seaweed_product};
use dynlis::*;

/// Each type meets the bounds after it.
macro_rules! meets {
    ($($type:ty: [$($bounds:tt)*];)*) => {$({
        fn check<X: $($bounds)*>() {}
        check::<$type>();
    })*};
}

/// Each function has the signature after it.
macro_rules! signatures {
    ($($function:expr => $signature:ty;)*) => {$(let _: $signature = $function;)*};
}

type Tried<T> = Result<T, Error>;
type Indices = Vec<usize>;
type Seq<T> = DynamicLis<T>;
type Point = (u32, u32);

trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}
trait Plain: Auto + Copy + Debug + Display + Eq + Hash {}
impl<T: Auto + Copy + Debug + Display + Eq + Hash> Plain for T {}

fn traits<'a, Any: 'a, A: Auto + 'a, S: Send, C: PartialOrd + Clone + Debug + Eq + Hash>() {
    meets! {
        Order: [Plain + Default + FromStr<Err = Error>];
        Engine: [Plain + Default + FromStr<Err = Error>];
        Membership: [Plain];
        Builder: [Auto + Copy + Debug + Default + PartialEq];
        Error: [Auto + Clone + PartialEq + std::error::Error];
        Stats: [Auto + Clone + Debug + Default + Display + Eq];
        Moves: [Auto + Clone + Debug + Default + Eq];
        RangeLis: [Auto + Clone + Debug];
        LisOracle: [Auto + Clone + Debug];
        Seq<A>: [Auto];
        Seq<S>: [Send];
        Seq<Any>: [IntoIterator + Index<usize>];
        Seq<C>: [Clone + Debug + Default + Eq + Hash];
        &'a Seq<Any>: [IntoIterator];
        Iter<'a, A>: [Auto];
        Iter<'a, Any>: [Clone + DoubleEndedIterator + ExactSizeIterator + FusedIterator];
        Iter<'_, C>: [Debug];
        Pinned<'a, A>: [Auto];
        Pinned<'_, C>: [Clone + Debug];
        WindowLis<A>: [Auto];
        WindowLis<C>: [Clone + Debug];
        WindowLens<std::vec::IntoIter<C>>: [Clone + Debug + FusedIterator<Item = usize>];
        RectangleLis<A>: [Send + Sync + Unpin];
        RectangleLis<Any>: [Debug];
        RectangleLis<C>: [Clone];
    }
    #[cfg(feature = "serde")]
    meets! { Seq<String>: [serde::Serialize + serde::de::DeserializeOwned]; }
}

fn variants(error: Error, moves: Moves) -> [usize; 2] {
    let _ = [Order::Increasing, Order::NonDecreasing, Order::Decreasing, Order::NonIncreasing];
    let _ = [Engine::Auto, Engine::Recompute, Engine::Levels, Engine::Certified];
    let _ = [Engine::Sampled, Engine::SampledMonge, Engine::Grid];
    let _ = [Membership::All, Membership::Some, Membership::None];
    let _: ([Vec<(usize, usize)>; 2], [Indices; 2]) =
        ([moves.kept, moves.moved], [moves.removed, moves.inserted]);
    let number = match error {
        Error::Index { index, len } => index + len,
        Error::Range { start, end, len } => start + end + len,
        Error::TooLong | Error::EpsilonNeeded => 0,
        Error::Epsilon(share) | Error::Probability(share) => f64::to_bits(share) as usize,
        Error::PinsConflict { earlier, later } => earlier + later,
        Error::PinMissing { index } => index,
        Error::DuplicateKey { list, first, second } => str::len(list) + first + second,
        Error::UnknownName { name, expected } => String::len(&name) + str::len(expected),
        _ => 0,
    };
    [number, MAX_LEN]
}

fn builder_and_stats<T: PartialOrd, I: IntoIterator<Item = T>>(stats: Stats) {
    signatures! {
        Builder::new => fn() -> Builder;
        Builder::order => fn(Builder, Order) -> Builder;
        Builder::engine => fn(Builder, Engine) -> Builder;
        Builder::epsilon => fn(Builder, f64) -> Builder;
        Builder::seed => fn(Builder, u64) -> Builder;
        Builder::failure_probability => fn(Builder, f64) -> Builder;
        Builder::paper_parameters => fn(Builder, bool) -> Builder;
        Builder::get_order => fn(&Builder) -> Order;
        Builder::get_engine => fn(&Builder) -> Engine;
        Builder::get_epsilon => fn(&Builder) -> Option<f64>;
        Builder::get_seed => fn(&Builder) -> Option<u64>;
        Builder::get_failure_probability => fn(&Builder) -> f64;
        Builder::get_paper_parameters => fn(&Builder) -> bool;
        Builder::build::<T> => fn(&Builder, I) -> Tried<Seq<T>>;
        Stats::get => fn(&Stats, &str) -> u64;
    }
    let _: Option<(&'static str, u64)> = stats.iter().next();
}

fn any_sequence<T>() {
    signatures! {
        Seq::len => fn(&Seq<T>) -> usize;
        Seq::is_empty => fn(&Seq<T>) -> bool;
        Seq::get => fn(&Seq<T>, usize) -> Option<&T>;
        Seq::index => fn(&Seq<T>, usize) -> &T;
        Seq::options => fn(&Seq<T>) -> Builder;
        Seq::remove => fn(&mut Seq<T>, usize) -> T;
        Seq::try_remove => fn(&mut Seq<T>, usize) -> Tried<T>;
        Seq::pop => fn(&mut Seq<T>) -> Option<T>;
        Seq::lis_len => fn(&Seq<T>) -> usize;
        Seq::lis_bounds => fn(&Seq<T>) -> RangeInclusive<usize>;
        Seq::lis_indices => fn(&Seq<T>) -> Indices;
        Seq::stats => fn(&Seq<T>) -> Stats;
        Seq::iter => fn(&Seq<T>) -> Iter<'_, T>;
        Seq::into_iter => fn(Seq<T>) -> std::vec::IntoIter<T>;
        Vec::from => fn(Seq<T>) -> Vec<T>;
    }
}

fn ordered_sequence<
    T: PartialOrd,
    I: IntoIterator<Item = T>,
    P: RangeBounds<usize>,
    V: RangeBounds<T>,
>() {
    signatures! {
        Seq::new => fn() -> Seq<T>;
        Seq::default => fn() -> Seq<T>;
        Seq::from => fn(Vec<T>) -> Seq<T>;
        Seq::from => fn([T; 3]) -> Seq<T>;
        Seq::from_iter => fn(I) -> Seq<T>;
        Seq::extend => fn(&mut Seq<T>, I);
        Seq::insert => fn(&mut Seq<T>, usize, T);
        Seq::try_insert => fn(&mut Seq<T>, usize, T) -> Tried<()>;
        Seq::push => fn(&mut Seq<T>, T);
        Seq::set => fn(&mut Seq<T>, usize, T) -> T;
        Seq::try_set => fn(&mut Seq<T>, usize, T) -> Tried<T>;
        Seq::insert_many => fn(&mut Seq<T>, usize, I);
        Seq::try_insert_many => fn(&mut Seq<T>, usize, I) -> Tried<()>;
        Seq::remove_range => fn(&mut Seq<T>, P) -> Vec<T>;
        Seq::try_remove_range => fn(&mut Seq<T>, P) -> Tried<Vec<T>>;
        Seq::clear => fn(&mut Seq<T>);
        Seq::move_range => fn(&mut Seq<T>, P, usize);
        Seq::try_move_range => fn(&mut Seq<T>, P, usize) -> Tried<()>;
        Seq::reverse_range => fn(&mut Seq<T>, P);
        Seq::try_reverse_range => fn(&mut Seq<T>, P) -> Tried<()>;
        Seq::lis_len_in => fn(&Seq<T>, P, V) -> usize;
        Seq::try_lis_len_in => fn(&Seq<T>, P, V) -> Tried<usize>;
        Seq::lis_indices_in => fn(&Seq<T>, P, V) -> Indices;
        Seq::try_lis_indices_in => fn(&Seq<T>, P, V) -> Tried<Indices>;
    }
}

fn slices<'a, Any: 'a, T, I, C, K, W, H: Eq + Hash>()
where
    T: PartialOrd + 'a,
    I: IntoIterator<Item = T>,
    C: FnMut(&Any, &Any) -> Ordering,
    K: FnMut(&'a Any) -> T,
    W: Clone + Default + PartialOrd + Add<Output = W>,
{
    signatures! {
        lis_len::<T> => fn(&[T]) -> usize;
        lis_len_by::<Any> => fn(&[Any], C) -> usize;
        lis_len_by_key::<Any, T> => fn(&'a [Any], K) -> usize;
        lis_len_iter::<T> => fn(I) -> usize;
        lis_indices::<T> => fn(&[T]) -> Indices;
        lis_indices_by::<Any> => fn(&[Any], C) -> Indices;
        lis_indices_by_key::<Any, T> => fn(&'a [Any], K) -> Indices;
        lis_indices_iter::<T> => fn(I) -> Indices;
        distance_from_sorted::<T> => fn(&[T]) -> usize;
        lis_membership::<T> => fn(&[T]) -> Vec<Membership>;
        heaviest_indices::<T, W> => fn(&[T], &[W]) -> Indices;
        fewest_moves::<H> => fn(&[H], &[H]) -> Tried<Moves>;
        Order::lis_len::<T> => fn(Order, &[T]) -> usize;
        Order::lis_len_by::<Any> => fn(Order, &[Any], C) -> usize;
        Order::lis_len_by_key::<Any, T> => fn(Order, &'a [Any], K) -> usize;
        Order::lis_len_iter::<T> => fn(Order, I) -> usize;
        Order::lis_indices::<T> => fn(Order, &[T]) -> Indices;
        Order::lis_indices_by::<Any> => fn(Order, &[Any], C) -> Indices;
        Order::lis_indices_by_key::<Any, T> => fn(Order, &'a [Any], K) -> Indices;
        Order::lis_indices_iter::<T> => fn(Order, I) -> Indices;
        Order::distance_from_sorted::<T> => fn(Order, &[T]) -> usize;
        Order::lis_membership::<T> => fn(Order, &[T]) -> Vec<Membership>;
        Order::heaviest_indices::<T, W> => fn(Order, &[T], &[W]) -> Indices;
        Pinned::new => fn(&'a [T], &[usize]) -> Tried<Pinned<'a, T>>;
        Pinned::with_order => fn(&'a [T], &[usize], Order) -> Tried<Pinned<'a, T>>;
        Pinned::lis_len => fn(&Pinned<'a, T>) -> usize;
        Pinned::lis_indices => fn(&Pinned<'a, T>) -> Indices;
        Pinned::lis_membership => fn(&Pinned<'a, T>) -> Vec<Membership>;
        Pinned::heaviest_indices::<W> => fn(&Pinned<'a, T>, &[W]) -> Indices;
        seaweed_product => fn(&[u32], &[u32]) -> Vec<u32>;
        LisOracle::new => fn(&[Point], &[Point], &[Point]) -> LisOracle;
        LisOracle::entry => fn(&LisOracle, usize, usize) -> i64;
        LisOracle::max_plus => fn(&LisOracle, &[i64]) -> Vec<i64>;
    }
}

fn ranges<T, I, P, Ps, F>(mut window: WindowLis<T>, value: T)
where
    T: PartialOrd,
    I: IntoIterator<Item = T>,
    P: RangeBounds<usize>,
    Ps: IntoIterator<Item = P>,
    F: Fn(f64) + Sync,
{
    signatures! {
        RangeLis::new::<T> => fn(&[T]) -> RangeLis;
        RangeLis::with_order::<T> => fn(&[T], Order) -> RangeLis;
        RangeLis::try_with_progress::<T> => fn(&[T], Order, F) -> Tried<RangeLis>;
        RangeLis::len => fn(&RangeLis) -> usize;
        RangeLis::is_empty => fn(&RangeLis) -> bool;
        RangeLis::order => fn(&RangeLis) -> Order;
        RangeLis::heap_bytes => fn(&RangeLis) -> usize;
        RangeLis::lis_len => fn(&RangeLis, P) -> usize;
        RangeLis::try_lis_len => fn(&RangeLis, P) -> Tried<usize>;
        RangeLis::lis_lens => fn(&RangeLis, Ps) -> Indices;
        RangeLis::try_lis_lens => fn(&RangeLis, Ps) -> Tried<Indices>;
        RangeLis::lis_indices::<T> => fn(&RangeLis, &[T], P) -> Indices;
        RangeLis::try_lis_indices::<T> => fn(&RangeLis, &[T], P) -> Tried<Indices>;
        WindowLis::new => fn(usize) -> WindowLis<T>;
        WindowLis::with_order => fn(usize, Order) -> WindowLis<T>;
        window_lis_lens::<I> => fn(I, usize) -> WindowLens<I::IntoIter>;
        Order::window_lis_lens::<I> => fn(Order, I, usize) -> WindowLens<I::IntoIter>;
    }
    let _: Option<usize> = window.push(value).next();
    let _: Option<usize> = window.flush().next();
}

fn rectangles<Any, C: PartialOrd + Clone, T: PartialOrd, P, V, Rs>()
where
    P: RangeBounds<usize>,
    V: RangeBounds<T>,
    Rs: IntoIterator<Item = (P, V)>,
{
    type Boxes<T> = RectangleLis<T>;
    signatures! {
        Boxes::new => fn(&[C]) -> Boxes<C>;
        Boxes::with_order => fn(&[C], Order) -> Boxes<C>;
        Boxes::try_new => fn(&[C], Order, Option<f64>) -> Tried<Boxes<C>>;
        Boxes::len => fn(&Boxes<Any>) -> usize;
        Boxes::is_empty => fn(&Boxes<Any>) -> bool;
        Boxes::order => fn(&Boxes<Any>) -> Order;
        Boxes::epsilon => fn(&Boxes<Any>) -> Option<f64>;
        Boxes::stats => fn(&Boxes<Any>) -> Stats;
        Boxes::lis_len => fn(&Boxes<T>, P, V) -> usize;
        Boxes::try_lis_len => fn(&Boxes<T>, P, V) -> Tried<usize>;
        Boxes::lis_indices => fn(&Boxes<T>, P, V) -> Indices;
        Boxes::try_lis_indices => fn(&Boxes<T>, P, V) -> Tried<Indices>;
        Boxes::lis_lens::<P, V> => fn(&Boxes<T>, Rs) -> Indices;
        Boxes::try_lis_lens::<P, V> => fn(&Boxes<T>, Rs) -> Tried<Indices>;
    }
}

type Holders<'a, T> = (Seq<T>, Iter<'a, T>, Pinned<'a, T>, WindowLis<T>, RectangleLis<T>);

fn covariant<'a>(holders: Holders<'static, &'static str>) -> Holders<'a, &'a str> {
    holders
}

#[test]
fn a_sequence_takes_shorter_lives_and_may_be_declared_before_them() {
    let lasting: Seq<&'static str> = Seq::from(["b", "d", "a"]);
    let mut seq: Seq<&str> = lasting;
    let passing = String::from("c");
    seq.insert(1, &passing);
    assert_eq!((seq.remove(3), seq.lis_len()), ("a", 3));
}
