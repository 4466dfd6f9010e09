"""Questions that are asked once of a whole sequence."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sized
from typing import Any, NamedTuple

from . import _native
from ._input import column, items, positions
from ._types import Column, Key, Membership, Order


def _question(
    values: Iterable[Any], order: Order, key: Key, pins: Iterable[int]
) -> tuple[Column, Order, Key, list[int]]:
    listed = list(pins)
    return column(values, key), order, key, positions(listed).tolist() if listed else listed


def lis_len(
    values: Iterable[Any], order: Order = "increasing", *, key: Key = None, pins: Iterable[int] = ()
) -> int:
    """The length of the longest subsequence that is in `order`, in O(n log n).

    `pins` are positions that it must keep. ValueError is raised if they are out of order or on a
    missing value.

    >>> lis_len([7, 2, 4, 4, 9])
    3
    >>> lis_len([7, 2, 4, 4, 9], order="non-decreasing")
    4
    >>> lis_len([7, 2, 4, 4, 9], pins=[0])
    2
    """
    return _native.lis_len(_question(values, order, key, pins))


def lis_indices(
    values: Iterable[Any], order: Order = "increasing", *, key: Key = None, pins: Iterable[int] = ()
) -> list[int]:
    """The rising positions of a subsequence of `lis_len` items, in O(n log n).

    Among the longest it is the latest: each of its positions is as late as in any other.

    >>> lis_indices([5, 6, 2, 3, 4])
    [2, 3, 4]
    >>> lis_indices(["pear", "fig", "plum"], key=len)
    [1, 2]
    """
    return _native.lis_indices(_question(values, order, key, pins))


def lis_membership(
    values: Iterable[Any], order: Order = "increasing", *, key: Key = None, pins: Iterable[int] = ()
) -> list[Membership]:
    """Whether each item lies on all, some or none of the longest subsequences, in O(n log n).

    >>> lis_membership([1, 3, 2, 4, 0])
    ['all', 'some', 'some', 'all', 'none']
    """
    return _native.lis_membership(_question(values, order, key, pins))


def heaviest_indices(
    values: Iterable[Any],
    weights: Iterable[Any],
    order: Order = "increasing",
    *,
    key: Key = None,
    pins: Iterable[int] = (),
) -> list[int]:
    """The rising positions of the subsequence whose weights have the greatest sum, in O(n log n).

    Integers, fractions and decimals are summed as Python sums them. An item whose weight is
    negative or missing is left out unless it is pinned. Among the heaviest, a longest is chosen.

    >>> heaviest_indices([1, 9, 2, 3], [1, 5, 1, 1])
    [0, 1]
    """
    return _native.heaviest_indices(_question(values, order, key, pins), items(weights, None))


def distance_from_sorted(
    values: Iterable[Any], order: Order = "increasing", *, key: Key = None
) -> int:
    """The fewest items to drop so that the rest are in `order`: their number minus `lis_len`.

    >>> distance_from_sorted([1, 2, 9, 3, 3], order="non-decreasing")
    1
    """
    sized = values if isinstance(values, Sized) else list(values)
    return len(sized) - lis_len(sized, order, key=key)


class Moves(NamedTuple):
    """How to turn one list into another.

    Take the removed and the moved items out of the old list, then put the inserted and the moved
    items at their new positions, lowest first.
    """

    kept: list[tuple[int, int]]
    """The old and new position of each item that stays where it is among the others."""
    moved: list[tuple[int, int]]
    """The old and new position of each item that moves, by rising new position."""
    removed: list[int]
    """The old positions of the keys that the new list lacks."""
    inserted: list[int]
    """The new positions of the keys that the old list lacks."""


def fewest_moves(old: Iterable[Any], new: Iterable[Any], *, key: Key = None) -> Moves:
    """The fewest moves, with the inserts and removals, that turn `old` into `new`, in O(n log n).

    Items, or their keys, are matched as in a dict. ValueError is raised if one stands twice in a
    list.

    >>> fewest_moves("abcx", "cayb")
    Moves(kept=[(0, 1), (1, 3)], moved=[(2, 0)], removed=[3], inserted=[2])
    """
    numbers: dict[Hashable, int] = {}

    def numbered(values: Iterable[Any]) -> list[int]:
        # With a key, `items` lets ordered categories pass, whose order does not matter here.
        listed = items(values, key or hash)
        keys = listed if key is None else map(key, listed)
        return [numbers.setdefault(each, len(numbers)) for each in keys]

    return Moves(*_native.fewest_moves(numbered(old), numbered(new)))
