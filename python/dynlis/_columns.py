"""What a column means, by its type: its order, its items, its numbers and its labels.

Every container is read into one of these, and no other module looks at a type.
"""

from __future__ import annotations

import sys
from decimal import Decimal
from functools import partial
from typing import Any, Callable, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _native, _times
from ._types import Ints, Mask, Stamps

# What the native code compares: a list, strings, a contiguous array of int64 or float64, or an
# int64 array with a mask of its missing entries.
Keys = Union[list[Any], _native.Texts, NDArray[Any], tuple[Ints, Mask]]
# A code for each row, in the order of first appearance, and the first row of each code.
Codes = tuple[NDArray[np.uint32], NDArray[np.uintp]]
# Some rows, or None for all.
Rows = Optional[NDArray[Any]]


def contiguous(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    if type(array) is np.ndarray and array.dtype == dtype and array.flags.carray:
        return array
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def _at(array: NDArray[Any], rows: Rows) -> NDArray[Any]:
    return array if rows is None else array[rows]


class Column:
    lister: Callable[[Rows], list[Any]] | None = None
    """Gives the items as the library that they came from would, where that loses nothing."""
    has_own_order = False
    """Whether the column is ordered otherwise than its items are."""

    def __len__(self) -> int:
        raise NotImplementedError

    def keys(self) -> Keys:
        """Values that compare as the rows do, with no copy and no object where possible."""
        raise NotImplementedError

    def _items(self, rows: Rows) -> list[Any]:
        raise NotImplementedError

    def items(self, rows: Rows = None) -> list[Any]:
        """The values as Python objects."""
        return (self.lister or self._items)(rows)

    def stored(self) -> list[Any] | Stamps:
        """The items, for native code that keeps them."""
        return self.items()

    def measures(self, name: str) -> _native.Measures:
        """The values as exact numbers. `name` is that of the argument."""
        return _native.Measures.of_items(self.items(), name)

    def codes(self) -> Codes:
        """Which rows are the same."""
        return _native.codes_of(self.keys())


class Objects(Column):
    def __init__(self, objects: list[Any]) -> None:
        self.objects = objects

    def __len__(self) -> int:
        return len(self.objects)

    def keys(self) -> Keys:
        return self.objects

    def _items(self, rows: Rows) -> list[Any]:
        return self.objects if rows is None else [self.objects[row] for row in rows.tolist()]


class Strings(Column):
    def __init__(self, texts: _native.Texts, is_binary: bool) -> None:
        self.texts, self.is_binary = texts, is_binary

    def __len__(self) -> int:
        return len(self.texts)

    def keys(self) -> Keys:
        return self.texts

    def _items(self, rows: Rows) -> list[Any]:
        return self.texts.items(range(len(self)) if rows is None else rows.tolist(), self.is_binary)


class Ordinals(Column):
    """Machine numbers that give the order of the rows, and no more: those of periods, say."""

    def __init__(self, data: NDArray[Any], gaps: Mask | None = None) -> None:
        self.data = data
        self.gaps = contiguous(gaps, np.bool_) if gaps is not None and gaps.any() else None

    def __len__(self) -> int:
        return len(self.data)

    def mask(self) -> Mask:
        return np.zeros(len(self), np.bool_) if self.gaps is None else self.gaps

    def _floats(self, dtype: type) -> NDArray[Any]:
        data = contiguous(self.data, dtype)
        return data if self.gaps is None else contiguous(np.where(self.gaps, np.nan, data), dtype)

    def _exceeds_int64(self) -> bool:
        data = self.data
        return data.dtype.kind == "u" and data.itemsize == 8 and data.max(initial=0) >= 2**63

    def keys(self) -> Keys:
        data = self.data
        if data.dtype.kind == "f":
            return self._floats(np.float64)
        if self._exceeds_int64():
            data = (data ^ np.uint64(2**63)).view(np.int64)
        ints = contiguous(data, np.int64)
        return ints if self.gaps is None else (ints, self.gaps)

    def _made(self, rows: Rows, make: Callable[[Any], Any] | None, gap: Any = None) -> list[Any]:
        listed: list[Any] = _at(self.data, rows).tolist()
        if self.gaps is None:
            return listed if make is None else list(map(make, listed))
        pairs = zip(listed, _at(self.gaps, rows).tolist())
        return [gap if is_gap else make(it) if make else it for it, is_gap in pairs]


class Numbers(Ordinals):
    power: int | None = None
    """For decimals, the power of ten that the integers count."""

    def _items(self, rows: Rows) -> list[Any]:
        return self._made(rows, None if self.power is None else partial(decimal, self.power))

    def measures(self, name: str) -> _native.Measures:
        data = self.data
        if data.dtype.kind == "f" and data.itemsize > 2:
            width = np.float32 if data.itemsize == 4 else np.float64
            return _native.Measures.of_floats(self._floats(width))
        if data.dtype.kind == "f":
            return _native.Measures.of_items(list(self._floats(np.float16)), name)
        if self._exceeds_int64():
            return super().measures(name)
        ints = contiguous(data, np.int64)
        return _native.Measures.of_ints(ints, self.mask(), 1, self.power or 0, "number")


def decimal(power: int, units: int) -> Decimal:
    # Arithmetic would round to the precision of the context.
    return Decimal(f"{units}E{power}")


_MAKERS: dict[tuple[str, ...], int | None] = {}


class Times(Ordinals):
    """Counts of `unit`. The kinds are date, naive, zoned, duration, clock, and bare for NumPy's
    instants. Items are those of the `library`: numpy, pandas or python."""

    library = "python"
    gap: Any = None

    def __init__(
        self, ticks: NDArray[Any], gaps: Mask | None, kind: str, unit: str, zone: Any = None
    ) -> None:
        super().__init__(contiguous(ticks, np.int64), gaps)
        self.kind, self.unit, self.zone = kind, unit, zone

    def _maker(self) -> Callable[[int], Any]:
        if self.library == "python":
            return _times.maker(self.kind, self.unit, self.zone)
        pandas = sys.modules["pandas"]
        if self.kind == "duration":
            return partial(pandas.Timedelta, unit=self.unit)
        return partial(pandas.Timestamp, unit=self.unit, tz=self.zone)

    def _items(self, rows: Rows) -> list[Any]:
        return self._made(rows, self._maker(), self.gap)

    def stored(self) -> list[Any] | Stamps:
        maker = None
        if self.library != "numpy":
            name = self.library, self.kind, self.unit, repr(self.zone)
            if name not in _MAKERS:
                _MAKERS[name] = _native.register_maker(self._maker())
            maker = _MAKERS[name]
            if maker is None:
                return self.items()
        return Stamps(self.data, self.mask(), self.gap, self.kind, self.unit, maker)

    def measures(self, name: str) -> _native.Measures:
        nanos = _times.NANOS[self.unit]
        multiple, power = (nanos // 10**9, 0) if nanos >= 10**9 else (1, len(str(nanos)) - 10)
        return _native.Measures.of_ints(self.data, self.mask(), multiple, power, self.kind)


class Categories(Column):
    """Positions among `labels`, with -1 for a gap. With `ranks`, those order the labels."""

    def __init__(self, picks: NDArray[Any], labels: Column, ranks: NDArray[Any] | None) -> None:
        self.picks, self.labels, self.ranks = picks, labels, ranks
        self.has_own_order = ranks is not None

    def __len__(self) -> int:
        return len(self.picks)

    def keys(self) -> Keys:
        ranks = _native.floats_of(self.labels.keys()) if self.ranks is None else self.ranks
        return np.append(ranks, np.nan).take(self.picks)

    def _items(self, rows: Rows) -> list[Any]:
        labels = [*self.labels.items(), None]
        return [labels[pick] for pick in _at(self.picks, rows).tolist()]

    def measures(self, name: str) -> _native.Measures:
        if self.has_own_order:
            raise TypeError(f"{name}: ordered categories are not numbers: pass their codes")
        return super().measures(name)

    def codes(self) -> Codes:
        # The dictionaries of several chunks repeat their labels, and one may be a gap.
        codes, _ = _native.codes_of([*self.labels.items(), None])
        return _native.codes_of(codes.astype(np.int64).take(self.picks))


class Levels(Column):
    """Several columns, compared by the first and then by the next. A gap in any is a gap."""

    def __init__(self, levels: list[Column]) -> None:
        self.levels = levels
        self.has_own_order = any(level.has_own_order for level in levels)

    def __len__(self) -> int:
        return len(self.levels[0])

    def keys(self) -> Keys:
        ranks, gaps = np.zeros(len(self), np.int64), np.zeros(len(self), np.bool_)
        for level in self.levels:
            floats = _native.floats_of(level.keys())
            gaps |= np.isnan(floats)
            within = np.unique(floats, return_inverse=True)[1]
            ranks = np.unique(ranks * len(self) + within, return_inverse=True)[1]
        return Ordinals(ranks, gaps).keys()

    def _items(self, rows: Rows) -> list[Any]:
        return list(zip(*(level.items(rows) for level in self.levels)))

    def codes(self) -> Codes:
        found = self.levels[0].codes()
        for level in self.levels[1:]:
            codes, firsts = level.codes()
            found = _native.codes_of(found[0].astype(np.int64) * len(firsts) + codes)
        return found
