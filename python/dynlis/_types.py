"""The types that signatures share."""

from __future__ import annotations

import datetime as dt
import typing
from collections.abc import Iterable
from decimal import Decimal
from typing import (
    TYPE_CHECKING,
    Any,
    Callable,
    Literal,
    NamedTuple,
    Optional,
    Protocol,
    SupportsIndex,
    TypeVar,
    Union,
)

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
else:
    # Only what evaluates annotations needs it, and typing has it from Python 3.11.
    Unpack = getattr(typing, "Unpack", None)

T = TypeVar("T")

Order = Literal["increasing", "non-decreasing", "decreasing", "non-increasing"]
Engine = Literal["auto", "recompute", "levels", "certified", "sampled", "sampled-monge", "grid"]
Membership = Literal["all", "some", "none"]
Prefer = Literal["latest", "earliest"]
Key = Optional[Callable[[Any], Any]]
Mask = NDArray[np.bool_]
Ints = NDArray[np.int64]

# A difference of two values. For times it is a duration, or text such as "90s".
Step = Union[float, Decimal, SupportsIndex, dt.timedelta, np.generic, str]


class ArrowArray(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> Any: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Values = Union[Iterable[T], ArrowArray, ArrowStream]
# Positions, or what numpy.where returns.
Pins = Union[Iterable[SupportsIndex], tuple[NDArray[Any], ...], None]


class Stamps(NamedTuple):
    """A column of times that the native code holds without making their objects."""

    ticks: Ints
    gaps: Mask
    gap: Any
    """The item of a missing row."""
    kind: str
    unit: str
    maker: int | None
    """What `_native.register_maker` gave, or None for NumPy's scalars."""
