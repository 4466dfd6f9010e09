"""The windows of a column."""

from __future__ import annotations

import operator
import sys
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._input import beside, read
from ._jobs import Grouping, read_step
from ._types import Key, Order, Step, Values


def window_lis_lens(
    values: Values[Any],
    size: Step,
    order: Order = "increasing",
    *,
    key: Key = None,
    pad: bool | Literal["partial"] = False,
    times: Values[Any] | None = None,
    groups: Values[Any] | None = None,
) -> NDArray[Any]:
    """The length of the LIS of each full window of `size` items, in O(n log^2 n) at most.

    With `pad`, there is an entry for each item: that of the window which ends with it. Where that
    is not full, True gives NaN, in an array of floats, and "partial" gives its length all the same.

    With `times`, a column that does not fall, each item's window holds it and the earlier items
    that are less than `size` before it. With `groups`, a window holds the items of one group.
    Both give an entry for each item, so groups need `times` or `pad`.

    >>> window_lis_lens([1, 2, 3, 0, 1], 3).tolist()
    [3, 2, 2]
    >>> window_lis_lens([1, 2, 3, 0, 1], 3, pad=True).tolist()
    [nan, nan, 3.0, 2.0, 2.0]
    >>> window_lis_lens([1, 2, 3, 4], 10, times=[0, 5, 9, 15]).tolist()
    [1, 2, 3, 2]
    """
    if not isinstance(pad, (bool, np.bool_)) and pad != "partial":
        raise ValueError(f"pad must be True, False or 'partial', not {pad!r}")
    column = read(values, key)
    codes = None if groups is None else Grouping(values, len(column), groups).codes
    if times is not None:
        clock = beside(values, len(column), "times", times, read(times)).measures("times")
        span = read_step("size", size, clock.kind)
        return _native.trailing_lis_lens(column.keys(), (span, clock), order, codes)[0]

    rows = _rows(size)
    if not pad and codes is not None:
        raise ValueError("windows in groups have an entry for each item: pass pad= or times=")
    if not pad:
        return _native.window_lis_lens(column.keys(), rows, order)
    lengths, widths = _native.trailing_lis_lens(column.keys(), rows, order, codes)
    return lengths if isinstance(pad, str) else np.where(widths < rows, np.nan, lengths)


def _rows(size: Any) -> int:
    if isinstance(size, np.timedelta64) or not hasattr(size, "__index__"):
        raise TypeError(f"size must be a number of items, or go with times=, not {size!r}")
    if size < 1:
        raise ValueError(f"size must be at least 1, not {size}")
    return min(operator.index(size), sys.maxsize)
