"""The longest increasing subsequence (LIS) of a sequence that keeps changing.

>>> seq = DynamicLis([7, 2, 4, 1, 9])
>>> seq.insert(3, 5)
>>> seq.lis_len(), seq.lis_indices()
(4, [1, 2, 3, 5])
>>> lis_len([3, 1, None, 2])
2

Values come from any iterable, a NumPy array, a pandas or Polars series, or an Arrow array. NaN, NaT
and None are missing: they keep their positions and join no subsequence. Positions count from 0,
whatever the labels of a series. `order` is "increasing" (strict, the default), "non-decreasing",
"decreasing" or "non-increasing". `key` maps each present value to what is compared, as in `sorted`.
"""

from ._dynamic import DynamicLis
from ._jobs import Conditions, Jobs
from ._many import Blocks, lis_lens
from ._moves import Moves, fewest_moves
from ._native import VERSION as _VERSION
from ._one_off import (
    all_lis_indices,
    distance_from_sorted,
    heaviest_indices,
    lis_count,
    lis_indices,
    lis_indices_array,
    lis_len,
    lis_mask,
    lis_membership,
    lis_membership_array,
    lis_order,
    lis_partition,
)
from ._range import RangeLis
from ._rectangle import RectangleLis
from ._types import Engine, Membership, Order, Prefer
from ._windows import window_lis_lens

__version__: str = _VERSION

__all__ = [
    "Blocks",
    "Conditions",
    "DynamicLis",
    "Engine",
    "Jobs",
    "Membership",
    "Moves",
    "Order",
    "Prefer",
    "RangeLis",
    "RectangleLis",
    "all_lis_indices",
    "distance_from_sorted",
    "fewest_moves",
    "heaviest_indices",
    "lis_count",
    "lis_indices",
    "lis_indices_array",
    "lis_len",
    "lis_lens",
    "lis_mask",
    "lis_membership",
    "lis_membership_array",
    "lis_order",
    "lis_partition",
    "window_lis_lens",
]
