"""The keywords that the one-off functions share: checked, and put to the native code."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._columns import Column, Objects
from ._input import beside, items, positions, read, read_labels
from ._native import Measures
from ._times import parse_duration
from ._types import Key, Mask, Order, Prefer, Step, Values


class Conditions(TypedDict, total=False):
    """The keywords that say which item may follow which. None leaves one out.

    A *step* is the difference between two kept neighbours, in the direction of the order. For
    times it is a duration, or text such as "90s". All arithmetic is exact, and a float stands for
    its shortest decimal. A row that is missing in any column joins no subsequence.

    >>> lis_len([510.2, 510.9, 5114.0, 5118.0, 512.3], max_step=100)
    3
    """

    either_direction: bool
    """Take the better of the order and its mirror, in each group. A tie goes to the order."""
    prefer: Prefer
    """Which of several equally good answers: "latest", the default, or "earliest"."""
    min_step: Step | None
    """Every step is at least this."""
    max_step: Step | None
    """Every step is at most this."""
    tolerance: Step | None
    """A step may go back by up to this."""
    wrap: Step | None
    """Steps count modulo this, and stay below half of it unless `max_step` is given."""
    max_rate: Step | tuple[Step, Step] | None
    """A step is at most this times the rise of `per`. For times, "5/h" or `(5, duration)`."""
    per: Values[Any] | None
    """The column for `max_rate`. It must not fall."""
    sort_by: Values[Any] | None
    """A column or table that orders the rows. Under a strict order, equal ones do not chain."""
    end: Values[Any] | None
    """Rows are intervals up to these; each starts at or after the end of the one before."""
    sort_end: Values[Any] | None
    """The same for `sort_by`."""
    overlap: Step | None
    """An interval may start up to this before that end, if it starts and ends later."""
    keep_missing: bool
    """Rows with no value are kept, not dropped. They add nothing to a length."""


class Jobs(Conditions, total=False):
    """`Conditions`, and weights.

    >>> lis_indices([1, 9, 2, 3], weights=[1, 5, 1, 1])
    [0, 1]
    """

    weights: Values[Any] | None
    """The best subsequence is then the heaviest and, among those, a longest."""


_KEYWORDS = frozenset(Jobs.__annotations__)
_STEPS = ("min_step", "max_step", "tolerance", "wrap")
_ON_VALUES = frozenset((*_STEPS, "max_rate", "end"))
_NEEDS = (("max_rate", "per"), ("per", "max_rate"), ("sort_end", "sort_by"))


def read_pins(pins: Any) -> list[int]:
    if pins is None or (type(pins) is tuple and not pins):
        return []
    if not isinstance(pins, Iterable):
        raise TypeError(f"pins must be a list of positions, not {type(pins).__name__}")
    # This is what numpy.where and numpy.nonzero return.
    if isinstance(pins, tuple) and len(pins) == 1 and isinstance(pins[0], np.ndarray):
        pins = pins[0]
    array = positions(pins if isinstance(pins, np.ndarray) else items(pins, None))
    if array.ndim != 1 and array.shape[1:] != (1,):
        raise TypeError(f"pins must be a flat list of positions, not of shape {array.shape}")
    return array.ravel().tolist()


def read_step(name: str, given: Any, kind: str | None) -> Measures:
    """A difference of two values of `kind`, which is None if any will do."""
    step = Measures.of_items(
        [parse_duration(given, name) if isinstance(given, str) else given], name
    )
    wanted = kind and ("number" if kind == "number" else "duration")
    is_zero = step.kind == "number" and given == 0
    if step.kind not in (wanted or "number", wanted or "duration", None) and not is_zero:
        what = "a number, since its column holds no times"
        if wanted == "duration":
            what = "a duration such as '90s', since its column holds times"
        raise TypeError(f"{name} must be {what}, not {given!r}")
    return step


def _read_rate(given: Any, kind: str | None, per: Measures) -> tuple[Measures, Measures, Measures]:
    amount, span = given, None
    if isinstance(given, tuple) and len(given) == 2:
        amount, span = given
    elif isinstance(given, str) and "/" in given:
        amount, span = map(str.strip, given.split("/", 1))
        amount, span = _number_or_text(amount), _number_or_text(span)
        span = f"1{span}" if isinstance(span, str) and span[:1].isalpha() else span
    if span is not None:
        return read_step("max_rate", amount, kind), read_step("max_rate", span, per.kind), per
    if per.kind in ("number", None):
        return read_step("max_rate", amount, kind), read_step("max_rate", 1, None), per
    if kind == "number":
        raise TypeError(f"max_rate must be like '5/h', since per holds times, not {given!r}")
    return read_step("max_rate", amount, "number"), read_step("max_rate", 1, None), per


def _number_or_text(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def _check_alike(name: str, ends: Measures, starts: Measures) -> None:
    kinds = {ends.kind, starts.kind} - {None}
    if len(kinds) > 1 and not ("bare" in kinds and kinds & {"date", "naive", "zoned"}):
        raise TypeError(f"{name} holds {ends.kind} values, but its starts are {starts.kind}")


def _read_weights(column: Column) -> Measures:
    if isinstance(column, Objects) and Fraction in map(type, column.objects):
        # Only their proportions matter, and whole numbers are exact.
        gaps = _native.gaps_of(column.objects).tolist()
        exact = [None if gap else Fraction(it) for it, gap in zip(column.objects, gaps)]
        scale = math.lcm(*{it.denominator for it in exact if it})
        column = Objects([None if it is None else int(it * scale) for it in exact])
    weights = column.measures("weights")
    if weights.kind not in ("number", "duration", None):
        raise TypeError("weights must be numbers or durations, not times")
    return weights


class Grouping:
    """The group of each row. Rows whose label is missing are one group, labelled None."""

    def __init__(self, values: Any, length: int, groups: Values[Any]) -> None:
        if isinstance(groups, str) and len(groups) != length:
            raise TypeError(f"groups takes a label for each row, such as frame[{groups!r}]")
        self._column = beside(values, length, "groups", groups, read_labels(groups))
        self.codes, self._firsts = self._column.codes()

    def labelled(self, answers: Iterable[Any]) -> dict[Any, Any]:
        labels = _native.keys_of(self._column.items(self._firsts), lambda label: label)
        found = dict(zip(labels, answers))
        if len(found) < len(labels):
            raise ValueError("a dict cannot tell the labels apart: convert their times to UTC")
        return found


class Question:
    """The arguments of a one-off function, read once."""

    def __init__(
        self,
        values: Values[Any],
        order: Order,
        key: Key,
        pins: Any,
        groups: Values[Any] | None,
        jobs: Any,
    ) -> None:
        for name in sorted(jobs.keys() - _KEYWORDS):
            raise TypeError(f"unexpected keyword argument {name!r}: see help(dynlis.Jobs)")
        self._jobs = {name: given for name, given in jobs.items() if given is not None}
        for name, needed in _NEEDS:
            if name in self._jobs and needed not in self._jobs:
                raise TypeError(f"{name} needs {needed}=")
        self._values, self._order, self._pins = values, order, read_pins(pins)
        self.column = read(values, key)
        self.grouping = None if groups is None else Grouping(values, len(self.column), groups)

    def _beside(self, name: str, reader: Any = read) -> Column:
        given = self._jobs[name]
        if isinstance(given, str):
            raise TypeError(f"{name} takes a column, such as frame[{given!r}]")
        return beside(self._values, len(self.column), name, given, reader(given))

    def ask(self, what: str, limit: int = 0) -> Any:
        jobs = self._jobs
        job: dict[str, Any] = dict.fromkeys((*_ON_VALUES, "weights", "overlap", "sort_intervals"))
        job.update(either_direction=bool(jobs.get("either_direction")), pins=self._pins)
        values = None if _ON_VALUES.isdisjoint(jobs) else self.column.measures("values")
        axes, sort_by = [], None
        if values is not None:
            job.update({it: read_step(it, jobs[it], values.kind) for it in _STEPS if it in jobs})
            if "max_rate" in jobs:
                per = self._beside("per").measures("per")
                job["max_rate"] = _read_rate(jobs["max_rate"], values.kind, per)
            if "end" in jobs:
                job["end"] = self._beside("end").measures("end")
                _check_alike("end", job["end"], values)
                axes.append(values.kind)
        if "sort_end" in jobs:
            starts, ends = (self._beside(it).measures(it) for it in ("sort_by", "sort_end"))
            _check_alike("sort_end", ends, starts)
            job["sort_intervals"] = starts, ends
            axes.append(starts.kind)
        elif "sort_by" in jobs:
            sort_by = _native.floats_of(self._beside("sort_by", read_labels).keys())
        for kind in (axes or [None]) if "overlap" in jobs else ():
            job["overlap"] = read_step("overlap", jobs["overlap"], kind)
        if "weights" in jobs:
            job["weights"] = _read_weights(self._beside("weights"))

        source = self.column.keys() if values is None else values
        codes = None if self.grouping is None else self.grouping.codes
        prefer = jobs.get("prefer", "latest")
        return _native.solve((what, limit), source, self._order, prefer, job, sort_by, codes)

    def each(self, answers: list[Any]) -> Any:
        """The only answer or, with groups, a dict from their labels."""
        return answers[0] if self.grouping is None else self.grouping.labelled(answers)

    def kept_gaps(self) -> Mask | None:
        """The rows that `keep_missing` keeps."""
        return _native.gaps_of(self.column.keys()) if self._jobs.get("keep_missing") else None

    def mask(self) -> Mask:
        mask: Mask = self.ask("mask")
        gaps = self.kept_gaps()
        return mask if gaps is None else mask | gaps

    def membership(self) -> NDArray[np.int64]:
        """0 for none, 1 for some and 2 for all."""
        marks: NDArray[np.int64] = self.ask("membership")
        gaps = self.kept_gaps()
        return marks if gaps is None else np.where(gaps, 2, marks)
