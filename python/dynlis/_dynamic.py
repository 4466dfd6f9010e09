"""The list that knows its LIS. Its hot methods are inherited from the native class."""

from __future__ import annotations

import copyreg
import reprlib
import sys
from collections.abc import MutableSequence
from typing import Any, Generic, TypeVar

from . import _native, _stored
from ._input import stored
from ._types import Engine, Key, Order, Stamps, Values

T = TypeVar("T")


class DynamicLis(_native.Sequence[T], MutableSequence[T], Generic[T]):
    """A list that knows its longest increasing subsequence after every edit.

    >>> seq = DynamicLis([7, 2, 4, 1, 9])
    >>> seq.insert(3, 5)
    >>> del seq[0]
    >>> seq.lis_len()
    4
    >>> [seq[at] for at in seq.lis_indices()]
    [2, 4, 5, 9]

    Building takes O(n log n). Reading an item takes O(log n); an edit takes O(log n) and leaves
    the engine an update. An append of a number, time, string or decimal takes one search.
    If a comparison raises, the edit has not happened.

    Args:
        values: The first items.
        order: How each item of a subsequence relates to the one before.
        engine: How the answer is kept. All are exact but "grid", which needs an epsilon.
        epsilon: Allows any answer from (1 - epsilon) times the exact one up to the exact one.
        key: Maps each present item, once, to what is compared.
        seed: Makes the random choices of the sampled engines repeatable.
        failure_probability: The chance that an answer of a sampled engine may be too low;
            2^-30 by default.
    """

    __module__ = "dynlis"

    def __init__(
        self,
        values: Values[T] = (),
        order: Order = "increasing",
        engine: Engine = "auto",
        epsilon: float | None = None,
        *,
        key: Key = None,
        seed: int | None = None,
        failure_probability: float | None = None,
    ) -> None:
        options = {
            "order": order,
            "engine": engine,
            "epsilon": epsilon,
            "key": key,
            "seed": seed,
            "failure_probability": failure_probability,
        }
        self._reset(stored(values, key), options)

    def _items(self, values: Values[T]) -> list[T] | Stamps:
        return stored(values, self.options["key"])

    def index(self, value: Any, start: int = 0, stop: int = sys.maxsize) -> int:
        """The first position of `value` from `start` up to `stop`, in O(n log n)."""
        try:
            return super().index(value, start, stop)
        except ValueError as error:
            if error.args:
                raise
            raise ValueError(f"{value!r} is not in the sequence") from None

    def reverse(self) -> None:
        """Reverse the items in place, in O(n log n)."""
        self.reverse_range()

    def copy(self) -> DynamicLis[T]:
        """A new sequence of the same items and options, in O(n log n)."""
        return DynamicLis(self[:], **self.options)

    def __eq__(self, other: object) -> bool:
        """Whether `other` is a list or a DynamicLis of equal items. Options do not count."""
        if not isinstance(other, (list, DynamicLis)):
            return NotImplemented
        return len(self) == len(other) and self[:] == other[:]

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        defaults = DynamicLis().options
        chosen = [f", {name}={it!r}" for name, it in self.options.items() if it != defaults[name]]
        return f"{type(self).__name__}({self[:]!r}{''.join(chosen)})"

    def __reduce__(self) -> tuple[Any, ...]:
        state = _stored.pack(self[:], self.options, vars(self))
        return copyreg.__newobj__, (type(self),), state  # type: ignore[attr-defined]

    def __setstate__(self, state: dict[str, Any]) -> None:
        values, options, attributes = _stored.unpack(state)
        self._reset(values, options)
        vars(self).update(attributes)
