"""The slow, plain answers that the package is compared with."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, Callable

from dynlis import Order

FOLLOWS: dict[Order, Callable[[Any, Any], bool]] = {
    "increasing": operator.lt,
    "non-decreasing": operator.le,
    "decreasing": operator.gt,
    "non-increasing": operator.ge,
}
ORDERS = list(FOLLOWS)


def lis_len(values: Sequence[Any], order: Order = "increasing") -> int:
    """Only None is missing here."""
    ends: list[tuple[Any, int]] = []
    for value in values:
        if value is not None:
            before = (length for end, length in ends if FOLLOWS[order](end, value))
            ends.append((value, 1 + max(before, default=0)))
    return max((length for _, length in ends), default=0)


def assert_witness(values: Sequence[Any], indices: list[int], order: Order = "increasing") -> None:
    chosen = [values[at] for at in indices]
    assert indices == sorted(set(indices))
    assert all(value is not None for value in chosen)
    assert all(map(FOLLOWS[order], chosen, chosen[1:]))
    assert len(indices) == lis_len(values, order)
