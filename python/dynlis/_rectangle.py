"""Rectangles of positions and values of a fixed sequence."""

from __future__ import annotations

from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _stored
from ._input import items, positions, stored
from ._types import Ints, Key, Order, Values


class RectangleLis:
    """An index of the LIS of the items from `start` up to `stop` with `low <= value < high`.

    None leaves a side open. With a key function, the bounds are keys. Building takes O(n log n).
    An exact question scans the narrower side of its rectangle. With an `epsilon`, an answer is at
    least (1 - epsilon) times the exact one, and a large rectangle takes a few look-ups.

    >>> index = RectangleLis([7, 2, 4, 1, 9, 6, 3, 5, 8])
    >>> index.lis_len(3, low=2, high=9), index.lis_indices(3, low=2, high=9)
    (3, [6, 7, 8])
    """

    __module__ = "dynlis"
    __slots__ = ("__dict__", "_index", "_options")

    def __init__(
        self,
        values: Values[Any],
        order: Order = "increasing",
        epsilon: float | None = None,
        *,
        key: Key = None,
    ) -> None:
        self._index = _native.RectangleIndex(stored(values, key), order, epsilon, key)
        self._options = {"order": order, "epsilon": epsilon, "key": key}

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        return f"<RectangleLis of {len(self)} items, {self._options['order']}>"

    def lis_len(
        self,
        start: SupportsIndex = 0,
        stop: SupportsIndex | None = None,
        low: Any = None,
        high: Any = None,
    ) -> int:
        """The length of the LIS inside one rectangle."""
        return self._index.lis_len(start, stop, low, high)

    def lis_indices(
        self,
        start: SupportsIndex = 0,
        stop: SupportsIndex | None = None,
        low: Any = None,
        high: Any = None,
    ) -> list[int]:
        """The rising positions of a subsequence of `lis_len(start, stop, low, high)` items."""
        return self._index.lis_indices(start, stop, low, high)

    def lis_lens(
        self, starts: ArrayLike, stops: ArrayLike, lows: Any = None, highs: Any = None
    ) -> Ints:
        """`lis_len` for each rectangle. The four arguments broadcast against each other."""
        sides = np.broadcast_arrays(
            positions(starts), positions(stops), _bounds(lows), _bounds(highs)
        )
        first, last, low, high = (side.flatten() for side in sides)
        return self._index.lis_lens(first, last, list(low), list(high)).reshape(sides[0].shape)

    def stats(self) -> dict[str, int]:
        """Counts of the work done so far, by name."""
        return self._index.stats()

    def __getstate__(self) -> dict[str, Any]:
        return _stored.pack(self._index.items(), self._options, vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        values, options, attributes = _stored.unpack(state)
        RectangleLis.__init__(self, values, **options)
        vars(self).update(attributes)


def _bounds(given: Any) -> NDArray[Any]:
    """NumPy would round a list of integers and floats, and take a tuple for several bounds."""
    if isinstance(given, np.ndarray):
        return given
    is_one = isinstance(given, (str, bytes, tuple)) or not hasattr(given, "__len__")
    listed = [given] if is_one else items(given, None)
    bounds = np.empty(len(listed), object)
    for at, bound in enumerate(listed):
        bounds[at] = bound
    return bounds.reshape(()) if is_one else bounds
