"""Ranges of a fixed sequence."""

from __future__ import annotations

from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _stored
from ._input import keys, positions
from ._types import Key, Order, Values


class RangeLis:
    """An index that gives the length of the LIS of any range of positions in O(log n).

    Building it takes O(n log^2 n). Negative positions count from the end; a range that is
    reversed or does not fit raises IndexError.

    >>> index = RangeLis([7, 2, 4, 1, 9])
    >>> index.lis_len(1, 5)
    3
    >>> index.lis_lens([0, 2], [2, 5]).tolist()
    [1, 2]
    """

    __module__ = "dynlis"
    __slots__ = ("__dict__", "_column", "_index", "_options")

    def __init__(
        self, values: Values[Any], order: Order = "increasing", *, key: Key = None
    ) -> None:
        # Floats of the same order, kept for witnesses and pickles.
        self._column = _native.floats_of(keys(values, key))
        self._index = _native.RangeIndex(self._column, order)
        self._options = {"order": order, "key": None}

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        return f"<RangeLis of {len(self)} items, {self._options['order']}>"

    def lis_len(self, start: SupportsIndex = 0, stop: SupportsIndex | None = None) -> int:
        """The length of the LIS of the items from `start` up to `stop`, in O(log n)."""
        return self._index.lis_len(start, stop)

    def lis_indices(self, start: SupportsIndex = 0, stop: SupportsIndex | None = None) -> list[int]:
        """The rising positions of one LIS of that range, which is scanned, in O(r log r)."""
        return self._index.lis_indices(self._column, start, stop)

    def lis_lens(self, starts: ArrayLike, stops: ArrayLike) -> NDArray[np.int64]:
        """`lis_len` for each pair of `starts` and `stops`, which broadcast against each other."""
        first, last = np.broadcast_arrays(positions(starts), positions(stops))
        return self._index.lis_lens(first.flatten(), last.flatten()).reshape(first.shape)

    def __getstate__(self) -> dict[str, Any]:
        return _stored.pack(self._column, self._options, vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        source, options, attributes = _stored.unpack(state)
        # Version 1 also allows items with their key function, and integers with a mask of gaps.
        if isinstance(source, tuple):
            source = np.ma.masked_array(*source)
        RangeLis.__init__(self, source, **options)
        vars(self).update(attributes)
