"""The longest increasing subsequence (LIS) of a sequence that keeps changing.

>>> seq = DynamicLis([7, 2, 4, 1, 9])
>>> seq.insert(3, 5)
>>> seq.lis_len(), seq.lis_indices()
(4, [1, 2, 3, 5])
>>> lis_len([3, 1, None, 2])
2

Values come from any iterable, a NumPy array, or a pandas or Polars series. NaN, NaT and None are
missing: they keep their positions and join no subsequence. Positions count from 0, whatever the
labels of a series. `order` is "increasing" (strict, the default), "non-decreasing", "decreasing"
or "non-increasing". `key` maps each present value to what is compared, as in `sorted`.
"""

from ._dynamic import DynamicLis
from ._native import VERSION as _VERSION
from ._one_off import (
    Moves,
    distance_from_sorted,
    fewest_moves,
    heaviest_indices,
    lis_indices,
    lis_len,
    lis_membership,
)
from ._range import RangeLis, window_lis_lens
from ._types import Engine, Membership, Order

__version__: str = _VERSION

__all__ = [
    "DynamicLis",
    "Engine",
    "Membership",
    "Moves",
    "Order",
    "RangeLis",
    "distance_from_sorted",
    "fewest_moves",
    "heaviest_indices",
    "lis_indices",
    "lis_len",
    "lis_membership",
    "window_lis_lens",
]
