"""Python's own times for the ticks of Arrow and Polars, and durations written as text."""

from __future__ import annotations

import datetime as dt
import operator
import re
from decimal import Decimal
from typing import Any, Callable
from zoneinfo import ZoneInfo

import numpy as np

# The units that the native code knows, in nanoseconds.
NANOS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "m": 60 * 10**9, "h": 3600 * 10**9}
NANOS |= {"D": 24 * NANOS["h"], "W": 7 * 24 * NANOS["h"]}

_SPELLINGS = {**NANOS, "µs": NANOS["us"], "min": NANOS["m"], "d": NANOS["D"], "w": NANOS["W"]}
_PART = re.compile(r"\s*(\d+(?:\.\d+)?|\.\d+)\s*(ns|us|µs|ms|s|min|m|h|[dDwW])\s*")
_EPOCH = dt.datetime(1970, 1, 1)
_UTC_EPOCH = _EPOCH.replace(tzinfo=dt.timezone.utc)
_MICROSECOND = dt.timedelta(microseconds=1)


def parse_duration(text: str, name: str) -> np.timedelta64:
    """Reads text such as "90s" or "1h 30min", given as the argument `name`."""
    parts = _PART.findall(text)
    nanos = sum(Decimal(count) * _SPELLINGS[unit] for count, unit in parts)
    if not parts or _PART.sub("", text) or not nanos < 2**63 or nanos != int(nanos):
        raise ValueError(
            f"{name}: {text!r} is not a duration such as '90s' or '1h 30min': "
            "the units are ns, us, ms, s, min, h, d and w"
        )
    return np.timedelta64(int(nanos), "ns")


def maker(kind: str, unit: str, zone: str | None) -> Callable[[int], Any]:
    """The function from ticks to a `date`, `datetime`, `timedelta` or `time`."""
    tick, tzinfo = NANOS[unit], _zone(zone) if zone else None
    from_duration: dict[str, Callable[[dt.timedelta], Any]] = {
        "date": lambda since: (_EPOCH + since).date(),
        "naive": lambda since: _EPOCH + since,
        "zoned": lambda since: (_UTC_EPOCH + since).astimezone(tzinfo),
        "duration": lambda since: since,
        "clock": lambda since: (_EPOCH + since).time(),
    }
    convert = from_duration[kind]

    def make(ticks: int) -> Any:
        micros, nanos = divmod(ticks * tick, 1000)
        plain = convert(micros * _MICROSECOND)
        return with_nanos(plain, nanos) if nanos else plain

    return make


def _zone(name: str) -> dt.tzinfo:
    if name[0] not in "+-":
        return dt.timezone.utc if name == "UTC" else ZoneInfo(name)
    offset = dt.timedelta(hours=int(name[1:3]), minutes=int(name[3:].lstrip(":") or 0))
    return dt.timezone(-offset if name[0] == "-" else offset)


def with_nanos(plain: Any, nanos: int) -> Any:
    """The time that is `nanos` after `plain`. Pickles call this by name."""
    micros, nanos = divmod(nanos, 1000)
    plain = plain + micros * _MICROSECOND if micros else plain
    if not nanos:
        return plain
    precise: _Precise
    if isinstance(plain, dt.datetime):
        precise = NanoDatetime.combine(plain.date(), plain.timetz())
    elif isinstance(plain, dt.timedelta):
        precise = NanoTimedelta(plain.days, plain.seconds, plain.microseconds)
    else:
        precise = NanoTime(plain.hour, plain.minute, plain.second, plain.microsecond)
    precise.nanosecond = nanos
    return precise


def _split(time: Any) -> tuple[Any, int]:
    """The part that Python's own types hold, and the nanoseconds beyond."""
    if isinstance(time, _Precise):
        return time.plain(), time.nanosecond
    if hasattr(time, "to_pydatetime"):
        return time.to_pydatetime(warn=False), time.nanosecond
    if hasattr(time, "to_pytimedelta"):
        return NanoTimedelta.plain(time), time.nanoseconds
    return time, 0


def _comparison(test: Callable[[Any, Any], Any]) -> Any:
    return lambda self, other: test(_split(self), _split(other))


def _sum(sign: int, is_reflected: bool = False) -> Any:
    def combine(self: Any, other: Any) -> Any:
        if not isinstance(other, (dt.datetime, dt.timedelta)):
            return NotImplemented
        (a, a_nanos), (b, b_nanos) = map(_split, (other, self) if is_reflected else (self, other))
        return with_nanos(a + b if sign > 0 else a - b, a_nanos + sign * b_nanos)

    return combine


class _Precise:
    """Adds nanoseconds to a time of Python's. Comparisons, sums and differences count them."""

    nanosecond = 0

    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __add__, __sub__, __radd__, __rsub__ = _sum(1), _sum(-1), _sum(1, True), _sum(-1, True)

    def plain(self) -> Any:
        raise NotImplementedError

    def _since(self, start: dt.timedelta) -> int:
        return start // _MICROSECOND * 1000 + self.nanosecond

    def __hash__(self) -> int:
        return hash(self.plain())

    def __repr__(self) -> str:
        return f"<{self.plain()!r} + {self.nanosecond} ns>"

    def __reduce_ex__(self, protocol: Any) -> Any:
        return with_nanos, _split(self)


# The native code reads `asm8`, as it does of the times of pandas.


class NanoDatetime(_Precise, dt.datetime):
    def plain(self) -> dt.datetime:
        return dt.datetime.combine(self.date(), self.timetz())

    def astimezone(self, tz: dt.tzinfo | None = None) -> Any:
        return with_nanos(self.plain().astimezone(tz), self.nanosecond)

    @property
    def asm8(self) -> np.datetime64:
        epoch = _EPOCH if self.tzinfo is None else _UTC_EPOCH
        return np.datetime64(self._since(self.plain() - epoch), "ns")


class NanoTimedelta(_Precise, dt.timedelta):
    def plain(self) -> dt.timedelta:
        return dt.timedelta(self.days, self.seconds, self.microseconds)

    def __neg__(self) -> Any:
        return with_nanos(-self.plain(), -self.nanosecond)

    def __abs__(self) -> Any:
        return -self if self.days < 0 else self

    @property
    def asm8(self) -> np.timedelta64:
        return np.timedelta64(self._since(self.plain()), "ns")


class NanoTime(_Precise, dt.time):
    def plain(self) -> dt.time:
        return dt.time(self.hour, self.minute, self.second, self.microsecond)

    @property
    def asm8(self) -> np.timedelta64:
        return np.timedelta64(self._since(dt.datetime.combine(_EPOCH, self.plain()) - _EPOCH), "ns")
