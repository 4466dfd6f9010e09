"""Many sequences in one call: rows, and tours of fixed blocks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _stored
from ._columns import contiguous
from ._input import items, keys, positions, read
from ._types import Ints, Key, Order, Values

Tour = Union[Iterable[Union[int, Sequence[int]]], NDArray[Any]]


def _rows(rows: Any) -> list[Any]:
    if isinstance(rows, np.ndarray) and rows.dtype.kind != "O":
        if rows.ndim < 2 and rows.size:
            raise ValueError(f"expected rows, but the array has shape {rows.shape}")
        return list(rows)
    if hasattr(type(rows), "columns"):
        raise TypeError(f"expected rows, not a {type(rows).__name__}: pass its to_numpy()")
    return [
        [] if row is None else row
        for row in (rows if isinstance(rows, np.ndarray) else items(rows, None))
    ]


def lis_lens(
    rows: Values[Values[Any]],
    order: Order = "increasing",
    *,
    key: Key = None,
    either_direction: bool = False,
) -> Ints:
    """`lis_len` of each row of a two-dimensional array or a list of sequences, on all cores.

    >>> lis_lens([[1, 2, 3], [3, 1], []]).tolist()
    [3, 1, 0]
    """
    either = bool(either_direction)
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        flat = (np.asarray(rows) if isinstance(rows, np.matrix) else rows).ravel()
        return _native.lis_lens([keys(flat, key)], rows.shape, order, either)
    return _native.lis_lens([keys(row, key) for row in _rows(rows)], None, order, either)


class Blocks:
    """Fixed blocks of values, ranked once in O(n log n), to be scored in many orders.

    A *tour* lists block numbers, each alone or as `(block, flipped)`, and may leave blocks out.
    Its length is that of the LIS of the blocks joined in that way, and takes O(1) for each value.
    With `either_direction` it is the better of the order and its mirror.

    >>> blocks = Blocks([[4, 3], [1, 2], [5]])
    >>> blocks.lis_lens([[0, 1, 2], [1, (0, True), 2]]).tolist()
    [3, 5]
    """

    __module__ = "dynlis"
    __slots__ = ("__dict__", "_index", "_options", "_ranks", "_sizes")

    def __init__(
        self,
        blocks: Values[Values[Any]],
        order: Order = "increasing",
        *,
        key: Key = None,
        either_direction: bool = False,
    ) -> None:
        listed = [items(block, key) for block in _rows(blocks)]
        ranks = _native.floats_of(read(list(chain.from_iterable(listed)), key).keys())
        self._build(ranks, list(map(len, listed)), order, bool(either_direction))

    def _build(
        self, ranks: NDArray[Any], sizes: list[int], order: Order, either_direction: bool
    ) -> None:
        self._ranks, self._sizes = contiguous(ranks, np.float64), sizes
        self._index = _native.BlockIndex(self._ranks, sizes, order, either_direction)
        self._options = {"order": order, "either_direction": either_direction}

    def __len__(self) -> int:
        return len(self._sizes)

    def __repr__(self) -> str:
        return f"<Blocks: {len(self)} of {len(self._ranks)} items, {self._options['order']}>"

    def lis_len(self, tour: Tour) -> int:
        """The length of one tour. It must name no block twice."""
        return int(
            self._index.of_lists(
                [items(tour.tolist() if isinstance(tour, np.ndarray) else tour, None)]
            )[0]
        )

    def lis_lens(self, tours: Iterable[Tour], flips: ArrayLike | None = None) -> Ints:
        """The length of each tour, on all cores.

        Arrays are quickest: a row of block numbers for each tour, and beside it a row of `flips`
        that says whether the block at that place is flipped; or one array of such pairs.

        >>> Blocks([[2, 1], [3, 4]]).lis_lens([[0, 1], [0, 1]], [[0, 0], [1, 0]]).tolist()
        [3, 4]
        """
        if flips is None and not (isinstance(tours, np.ndarray) and tours.dtype.kind != "O"):
            listed = [
                it.tolist() if isinstance(it, np.ndarray) else items(it, None) for it in tours
            ]
            return self._index.of_lists(listed)
        numbers = positions(tours if isinstance(tours, np.ndarray) else list(tours))  # type: ignore[arg-type]
        if flips is None and numbers.shape[2:] == (2,):
            numbers, flips = numbers[..., 0], numbers[..., 1]
        if numbers.shape == (0,):
            return np.zeros(0, np.int64)
        if numbers.ndim != 2:
            raise ValueError(f"expected a row for each tour, not the shape {numbers.shape}")
        given = np.asarray(False if flips is None else flips)
        if given.dtype.kind != "b" and not ((given == 0) | (given == 1)).all():
            raise ValueError("a flip is True or False")
        if given.shape not in ((), numbers.shape[1:], numbers.shape):
            raise ValueError(f"the tours have shape {numbers.shape} but the flips {given.shape}")
        flipped = contiguous(np.broadcast_to(given, numbers.shape), np.bool_)
        return self._index.of_arrays(contiguous(numbers, np.int64), flipped)

    def __getstate__(self) -> dict[str, Any]:
        return _stored.pack((self._ranks, self._sizes), self._options, vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        (ranks, sizes), options, attributes = _stored.unpack(state)
        self._build(ranks, sizes, **options)
        vars(self).update(attributes)
