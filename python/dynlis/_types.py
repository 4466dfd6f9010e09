"""The types that signatures share."""

from typing import Any, Callable, Literal, Optional, Union

import numpy as np
from numpy.typing import NDArray

Order = Literal["increasing", "non-decreasing", "decreasing", "non-increasing"]
Engine = Literal["auto", "recompute", "levels", "certified", "sampled", "sampled-monge", "grid"]
Membership = Literal["all", "some", "none"]
Key = Optional[Callable[[Any], Any]]

# What the native code reads: a list, a contiguous array of int64 or float64, or an int64 array
# with a mask of its missing entries.
Column = Union[list[Any], NDArray[Any], tuple[NDArray[np.int64], NDArray[np.bool_]]]
