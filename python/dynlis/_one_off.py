"""Questions that are asked once of a whole sequence."""

from __future__ import annotations

import operator
import sys
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._input import keys, stored
from ._jobs import Conditions, Jobs, Question, read_pins
from ._types import Ints, Key, Mask, Membership, Order, Pins, Unpack, Values

_NO_PINS = ()
_MEMBERSHIP = ("none", "some", "all")


@overload
def lis_len(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: None = ...,
    **jobs: Unpack[Jobs],
) -> int: ...
@overload
def lis_len(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: Values[Any],
    **jobs: Unpack[Jobs],
) -> dict[Any, int]: ...
def lis_len(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> Any:
    """The length of the longest subsequence that is in `order`, in O(n log n).

    `pins` are positions that it must keep. ValueError is raised if they are out of order or on a
    missing value. `groups` gives a label for each item, or is a table or list of such columns.
    Each group is then answered alone, on all cores, and the result is a dict from the labels in
    the order in which they first appear. `Jobs` describes the other keywords.

    >>> lis_len([7, 2, 4, 4, 9])
    3
    >>> lis_len([7, 2, 4, 4, 9], order="non-decreasing")
    4
    >>> lis_len([7, 2, 4, 4, 9], pins=[0])
    2
    >>> lis_len([7, 2, 4, 4, 9], groups=["a", "b", "a", "b", "b"])
    {'a': 1, 'b': 3}
    """
    if pins is _NO_PINS and groups is None and not jobs:
        return _native.lis_len(keys(values, key), order)
    question = Question(values, order, key, pins, groups, jobs)
    return question.each(question.ask("len"))


def lis_mask(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> Mask:
    """Whether each item is on the subsequence of `lis_indices`, as an array, in O(n log n).

    >>> lis_mask([1, 9, 2, 3]).tolist()
    [True, False, True, True]
    """
    return Question(values, order, key, pins, groups, jobs).mask()


def lis_indices(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> list[int]:
    """The rising positions of a subsequence of `lis_len` items, in O(n log n).

    Among the longest it is the latest: each of its positions is as late as in any other. With
    `groups`, the positions of all the groups' subsequences are in one list.

    >>> lis_indices([5, 6, 2, 3, 4])
    [2, 3, 4]
    >>> lis_indices(["pear", "fig", "plum"], key=len)
    [1, 2]
    """
    if pins is _NO_PINS and groups is None and not jobs:
        return _native.lis_indices(keys(values, key), order)
    return np.flatnonzero(Question(values, order, key, pins, groups, jobs).mask()).tolist()


def lis_indices_array(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> NDArray[np.intp]:
    """`lis_indices` as an array, in O(n log n).

    >>> lis_indices_array([5, 6, 2, 3, 4])
    array([2, 3, 4])
    """
    return np.flatnonzero(Question(values, order, key, pins, groups, jobs).mask())


def lis_membership(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> list[Membership]:
    """Whether each item lies on all, some or none of the longest subsequences, in O(n log n).

    >>> lis_membership([1, 3, 2, 4, 0])
    ['all', 'some', 'some', 'all', 'none']
    """
    marks = Question(values, order, key, pins, groups, jobs).membership()
    names: list[Membership] = np.array(_MEMBERSHIP, object).take(marks).tolist()
    return names


def lis_membership_array(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> NDArray[np.str_]:
    """`lis_membership` as an array, in O(n log n).

    >>> (lis_membership_array([1, 3, 2, 4, 0]) == "all").tolist()
    [True, False, False, True, False]
    """
    return np.array(_MEMBERSHIP).take(Question(values, order, key, pins, groups, jobs).membership())


def heaviest_indices(
    values: Values[Any],
    weights: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Conditions],
) -> list[int]:
    """The rising positions of the subsequence whose weights have the greatest sum, in O(n log n).

    Integers, fractions, decimals and durations are summed as Python sums them. An item whose
    weight is negative or missing is left out unless it is pinned. Among the heaviest, a longest
    is chosen. With `groups` or `Conditions`, it is `lis_indices` with `weights=`.

    >>> heaviest_indices([1, 9, 2, 3], [1, 5, 1, 1])
    [0, 1]
    """
    if groups is not None or jobs:
        return lis_indices(
            values, order, key=key, pins=pins, groups=groups, weights=weights, **jobs
        )
    return _native.heaviest_indices(
        keys(values, key), stored(weights, None), order, read_pins(pins)
    )


@overload
def distance_from_sorted(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: None = ...,
    **jobs: Unpack[Jobs],
) -> int: ...
@overload
def distance_from_sorted(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: Values[Any],
    **jobs: Unpack[Jobs],
) -> dict[Any, int]: ...
def distance_from_sorted(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> Any:
    """The fewest items to drop so that the rest are in `order`, in O(n log n).

    That is their number minus `lis_len`, and minus the missing ones under `keep_missing`.

    >>> distance_from_sorted([1, 2, 9, 3, 3], order="non-decreasing")
    1
    """
    question = Question(values, order, key, pins, groups, jobs)
    if question.grouping is None and pins is _NO_PINS and not jobs:
        return len(question.column) - _native.lis_len(question.column.keys(), order)
    dropped = ~question.mask()
    if question.grouping is None:
        return int(np.count_nonzero(dropped))
    return question.each(np.bincount(question.grouping.codes, dropped).astype(int).tolist())


@overload
def lis_order(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: None = ...,
    **jobs: Unpack[Jobs],
) -> Order: ...
@overload
def lis_order(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: Values[Any],
    **jobs: Unpack[Jobs],
) -> dict[Any, Order]: ...
def lis_order(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> Any:
    """The order that wins under `either_direction`, which is on by default here, in O(n log n).

    >>> lis_order([9, 7, 8, 4])
    'decreasing'
    """
    question = Question(values, order, key, pins, groups, {"either_direction": True, **jobs})
    return question.each(question.ask("order"))


@overload
def lis_count(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: None = ...,
    **jobs: Unpack[Jobs],
) -> int: ...
@overload
def lis_count(
    values: Values[Any],
    order: Order = ...,
    *,
    key: Key = ...,
    pins: Pins = ...,
    groups: Values[Any],
    **jobs: Unpack[Jobs],
) -> dict[Any, int]: ...
def lis_count(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Jobs],
) -> Any:
    """The exact number of longest subsequences, by position, in O(n log n) steps and additions.

    ValueError is raised if the count has over a million digits.

    >>> lis_count([20, 10, 40, 30])
    4
    """
    question = Question(values, order, key, pins, groups, jobs)
    return question.each(question.ask("count"))


def all_lis_indices(
    values: Values[Any],
    limit: int,
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Pins = _NO_PINS,
    **jobs: Unpack[Jobs],
) -> list[list[int]]:
    """Up to `limit` longest subsequences, the most preferred first, in O(n) each after O(n log n).

    >>> all_lis_indices([20, 10, 40, 30], 3)
    [[1, 3], [0, 3], [1, 2]]
    """
    if operator.index(limit) < 0:
        raise ValueError(f"limit must be at least 0, not {limit}")
    question = Question(values, order, key, pins, None, jobs)
    chains: list[list[int]] = question.ask("all", min(limit, sys.maxsize))[0]
    gaps = question.kept_gaps()
    kept = [] if gaps is None else np.flatnonzero(gaps).tolist()
    return [sorted(chain + kept) for chain in chains] if kept else chains


def lis_partition(
    values: Values[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    groups: Values[Any] | None = None,
    **jobs: Unpack[Conditions],
) -> Ints:
    """For each item, its chain among the fewest that cover all items, or -1 if it is missing.

    Chains are numbered as they first appear, from 0 in each group. It takes O(n log n), but a
    `max_step` or a `wrap` needs a bipartite matching, and ValueError is raised if that is too long.

    >>> lis_partition([10, 1, 11, None, 2]).tolist()
    [0, 1, 0, -1, 1]
    """
    chains: Ints = Question(values, order, key, _NO_PINS, groups, jobs).ask("partition")
    return chains
