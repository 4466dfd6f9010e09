"""Ranges and windows of a fixed sequence."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _stored
from ._input import column, positions
from ._types import Column, Key, Order


def window_lis_lens(
    values: Iterable[Any], size: int, order: Order = "increasing", *, key: Key = None
) -> NDArray[np.int64]:
    """The length of the LIS of each full window of `size` items, in O(n log^2 n) at most.

    >>> window_lis_lens([1, 2, 3, 0, 1], 3).tolist()
    [3, 2, 2]
    """
    return _native.window_lis_lens(column(values, key), size, order, key)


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
        self, values: Iterable[Any], order: Order = "increasing", *, key: Key = None
    ) -> None:
        # The copy is kept for pickling, safe from later changes to `values`.
        source = column(values, key)
        self._build(
            source.copy() if isinstance(source, list) else copy.deepcopy(source), order, key
        )

    def _build(self, source: Column, order: Order, key: Key) -> None:
        self._index = _native.RangeIndex(source, order, key)
        self._column = source
        self._options = {"order": order, "key": key}

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        return f"<RangeLis of {len(self)} items, {self._options['order']}>"

    def lis_len(self, start: SupportsIndex = 0, stop: SupportsIndex | None = None) -> int:
        """The length of the LIS of the items from `start` up to `stop`, in O(log n)."""
        return self._index.lis_len(start, stop)

    def lis_lens(self, starts: ArrayLike, stops: ArrayLike) -> NDArray[np.int64]:
        """`lis_len` for each pair of `starts` and `stops`, which broadcast against each other."""
        first, last = np.broadcast_arrays(positions(starts), positions(stops))
        return self._index.lis_lens(first.flatten(), last.flatten()).reshape(first.shape)

    def __getstate__(self) -> dict[str, Any]:
        return _stored.pack(self._column, self._options, vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        source, options, attributes = _stored.unpack(state)
        # An array may come back in another byte order, or unaligned in a network buffer.
        if isinstance(source, tuple):
            source = np.ma.masked_array(*source)
        self._build(column(source, options["key"]), **options)
        vars(self).update(attributes)
