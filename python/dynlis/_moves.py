"""The fewest moves between two lists."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import _native
from ._input import read
from ._types import Key, Values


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


def fewest_moves(
    old: Values[Any], new: Values[Any], *, key: Key = None, repeats: bool = False
) -> Moves:
    """The fewest moves, with the inserts and removals, that turn `old` into `new`, in O(n log n).

    Items, or their keys, are matched as in a dict, but times by their instant and every missing
    value with any other. ValueError is raised if a present one stands twice in a list, unless
    `repeats` is set. The time is then the lesser of the number of equal pairs, and n / 64 for
    each item that is not kept.

    >>> fewest_moves("abcx", "cayb")
    Moves(kept=[(0, 1), (1, 3)], moved=[(2, 0)], removed=[3], inserted=[2])
    >>> fewest_moves("yxxx", "xxyx", repeats=True).moved
    [(0, 2)]
    """
    before, after = read(old, key).items(), read(new, key).items()
    return Moves(*_native.fewest_moves(before + after, len(before), bool(repeats)))
