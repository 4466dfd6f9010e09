"""Every kind of input gives the answers of the plain list that it stands for."""

from __future__ import annotations

import datetime as dt
import os
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, Callable

import dynlis
import model
import numpy as np
import pandas as pd
import polars as pl
import pytest

Maker = Callable[[list[Any]], Any]
BIG = 2**62
NAT = np.iinfo(np.int64).min


def each(convert: Callable[[int], Any], gap: Any = None) -> Maker:
    return lambda values: [gap if value is None else convert(value) for value in values]


def times(values: list[int | None], dtype: str = "M8[ns]") -> Any:
    return np.array(each(lambda value: BIG + value, NAT)(values)).view(dtype)


def masked(values: list[int | None], dtype: str, offset: int = 0) -> Any:
    data = np.array(each(lambda value: offset + value, 0)(values), dtype)
    return np.ma.masked_array(data, [value is None for value in values])


def unaligned(values: list[int]) -> Any:
    return np.frombuffer(b"\0" + np.array(values, "i8").tobytes(), "i8", offset=1)


def around_clock_change(values: list[int | None]) -> Any:
    start = dt.datetime(2023, 11, 5, 5, tzinfo=dt.timezone.utc)
    instants = each(lambda value: start + dt.timedelta(minutes=10 * value))(values)
    return pl.Series(instants).dt.convert_time_zone("America/New_York")


def mixed_number(value: int) -> Any:
    return random.choice([int, float, np.int16, np.float32, Fraction])(value)


huge = each(lambda value: BIG + value)
letters = each(lambda value: chr(97 + value))

WITHOUT_GAPS: dict[str, Maker] = {
    "tuple": tuple,
    "iterator": iter,
    "bytes": bytes,
    **{
        f"array {dtype}": lambda values, dtype=dtype: np.array(values, dtype)
        for dtype in ["i1", "i4", "i8", ">i8", "u2", "u8", "f2", "f4", ">f8", "longdouble"]
    },
    "array across 2^63": lambda values: np.array([2**63 - 5 + it for it in values], "u8"),
    "swapped array across 2^63": lambda values: np.array([2**63 - 5 + it for it in values], ">u8"),
    "strided": lambda values: np.repeat(values, 3)[::3],
    "reversed": lambda values: np.array(values[::-1])[::-1],
    "matrix column": lambda values: np.array([[0, it] for it in values], float)[:, 1],
    "unaligned": unaligned,
    "text array": lambda values: np.array(letters(values)),
    "labelled series": lambda values: pd.Series(values, index=range(len(values), 0, -1)),
    "index": pd.Index,
}

WITH_GAPS: dict[str, Maker] = {
    "list": list,
    "floats": each(float, float("nan")),
    "mixed numbers": each(mixed_number, np.float32("nan")),
    "large integers": huge,
    "least integers": each(lambda value: NAT + value),
    "integers across 2^63": each(lambda value: 2**63 - 5 + value),
    "integers past 2^64": each(lambda value: 10**30 + value),
    "decimals": each(Decimal, Decimal("NaN")),
    "text": each(lambda value: chr(97 + value), pd.NA),
    "tuples": each(lambda value: divmod(value, 3)),
    "dates": each(lambda value: dt.date(2024, 1, 1 + value), pd.NaT),
    "array of floats": lambda values: np.array(values, float),
    "array of objects": lambda values: np.array(huge(values), object),
    "datetime64": times,
    "swapped datetime64": lambda values: times(values).astype(">M8[ns]"),
    "timedelta64": lambda values: times(values, "m8[ns]"),
    "masked integers": lambda values: masked(values, "i8", BIG),
    "masked floats": lambda values: masked(values, "f4"),
    "pandas floats": pd.Series,
    "pandas Int64": lambda values: pd.Series(huge(values), dtype="Int64"),
    "pandas Arrow": lambda values: pd.Series(huge(values), dtype="int64[pyarrow]"),
    "pandas Float32": lambda values: pd.array(values, dtype="Float32"),
    "pandas text": lambda values: pd.Series(letters(values), dtype="string"),
    "pandas categories": lambda values: pd.Series(letters(values), dtype="category"),
    "pandas times": lambda values: pd.Series(times(values)),
    "pandas zoned": lambda values: pd.Series(times(values)).dt.tz_localize("UTC"),
    "pandas periods": lambda values: pd.PeriodIndex(
        each(lambda value: f"{2000 + value}", pd.NaT)(values), freq="Y"
    ),
    "polars integers": lambda values: pl.Series(huge(values)),
    "polars Int128": lambda values: pl.Series(huge(values), dtype=pl.Int128),
    "polars floats": lambda values: pl.Series(values, dtype=pl.Float32),
    "polars text": lambda values: pl.Series(letters(values)),
    "polars decimals": lambda values: pl.Series(each(Decimal)(values)),
    "polars times": lambda values: pl.Series(huge(values)).cast(pl.Datetime("ns")),
    "polars times of day": lambda values: pl.Series(values).cast(pl.Time),
    "polars zoned": around_clock_change,
}

CASES = [pytest.param(make, False, id=name) for name, make in WITHOUT_GAPS.items()]
CASES += [pytest.param(make, True, id=name) for name, make in WITH_GAPS.items()]


@pytest.mark.parametrize(("make", "gaps"), CASES)
def test_every_kind_of_input(make: Maker, gaps: bool) -> None:
    random.seed(1)
    pool = [*range(12), *[None] * 3 * gaps]
    for order in model.ORDERS:
        plain = random.choices(pool, k=40)
        witness = dynlis.lis_indices(make(plain), order)
        model.assert_witness(plain, witness, order)
        assert dynlis.lis_len(make(plain), order) == len(witness)
        assert dynlis.distance_from_sorted(make(plain), order) == 40 - len(witness)
        assert dynlis.heaviest_indices(make(plain), [1] * 40, order) == witness
        assert dynlis.lis_membership(make(plain), order) == dynlis.lis_membership(plain, order)
        assert dynlis.RangeLis(make(plain), order).lis_len(5, 30) == model.lis_len(
            plain[5:30], order
        )
        windows = [model.lis_len(plain[at : at + 9], order) for at in range(32)]
        assert dynlis.window_lis_lens(make(plain), 9, order).tolist() == windows

        seq = dynlis.DynamicLis(make(plain), order)
        model.assert_witness(plain, seq.lis_indices(), order)
        seq.extend(make(plain))
        seq.append(seq[0])
        assert seq.lis_len() == model.lis_len([*plain, *plain, plain[0]], order)


@pytest.mark.parametrize(
    "empty", [[], np.array([]), np.array([], "u8"), pd.Series([]), pl.Series([])]
)
def test_nothing_at_all(empty: Any) -> None:
    assert dynlis.lis_indices(empty) == dynlis.DynamicLis(empty).lis_indices() == []
    assert dynlis.RangeLis(empty).lis_len() == dynlis.lis_len(empty) == 0


@pytest.mark.parametrize(
    "rising",
    [
        [float(2**53), 2**53 + 1, float(2**53 + 2)],
        [np.float64(2**53), np.int64(2**53 + 1), np.float64(2**53 + 2)],
        [-float("inf"), -(10**400), -(2**63), 2**63 - 1, 2.0**63, 2**63 + 1, float("inf")],
        [np.False_, 0.5, True, np.uint64(2**64 - 1), 2**64],
    ],
)
def test_integers_and_floats_compare_exactly(rising: list[Any]) -> None:
    assert dynlis.lis_len(rising) == dynlis.DynamicLis(rising).lis_len() == len(rising)
    assert dynlis.lis_len(rising, "non-increasing") == 1
    assert [type(item) for item in dynlis.DynamicLis(rising)] == [type(item) for item in rising]


def test_zeros_are_equal() -> None:
    assert dynlis.lis_len([-0.0, 0.0, 0]) == dynlis.lis_len(np.array([-0.0, 0.0])) == 1


def test_ordered_categories_keep_their_order() -> None:
    sizes, order = ["small", None, "medium", "large"], ["small", "medium", "large"]
    in_pandas = pd.Series(pd.Categorical(sizes, order, ordered=True))
    for series in in_pandas, pl.Series(sizes, dtype=pl.Enum(order)):
        assert dynlis.lis_indices(series) == [0, 2, 3]
        assert dynlis.DynamicLis(series, key=order.index).lis_len() == 3
        with pytest.raises(TypeError, match="ordered categories"):
            dynlis.DynamicLis(series)


def test_a_key_is_called_once_for_each_present_value() -> None:
    seen: list[str] = []

    def key(word: str) -> float:
        seen.append(word)
        return len(word) or float("nan")

    values = ["a", None, "ccc", pd.NA, "", float("nan"), "bb", np.datetime64("NaT", "s"), "dddd"]
    assert dynlis.lis_indices(values, key=key) == [0, 6, 8]
    assert seen == ["a", "ccc", "", "bb", "dddd"]
    assert dynlis.lis_len(np.array([[1, 9], [2, 8]]), "decreasing", key=lambda row: row[1]) == 2
    assert dynlis.lis_len(np.array([3, 2, 1]), key=lambda value: -value) == 3


@pytest.mark.parametrize(
    ("values", "error", "cause"),
    [
        (np.zeros((2, 2)), ValueError, "one dimension"),
        (pd.DataFrame({"a": [1]}), TypeError, "one column"),
        (pl.DataFrame({"a": [1]}), TypeError, "one column"),
        (np.array([1j, 2j]), TypeError, "'<' not supported"),
        ([1, "two"], TypeError, "'<' not supported"),
        (5, TypeError, "not iterable"),
    ],
)
def test_bad_input_is_named(values: Any, error: type[Exception], cause: str) -> None:
    for call in dynlis.lis_len, dynlis.DynamicLis, dynlis.RangeLis:
        with pytest.raises(error, match=cause):
            call(values)


@pytest.mark.skipif("DYNLIS_OUTSIDE_DATA" not in os.environ, reason="needs DYNLIS_OUTSIDE_DATA")
@pytest.mark.parametrize(
    ("name", "column", "lengths"),
    [
        ("wti-daily.csv", "Price", [452, 488, 182]),
        ("co2-ppm-daily.csv", "value", [1345, 1423, 59]),
        ("nyc-weather.csv", "pressure", [255, 461, 239]),
        ("nyc-weather.csv", "time_hour", [8707, 8709, 3]),
    ],
)
def test_real_files(name: str, column: str, lengths: list[int]) -> None:
    path = Path(os.environ["DYNLIS_OUTSIDE_DATA"], "real", name)
    in_pandas = pd.read_csv(path, parse_dates=[column] if column == "time_hour" else None)
    in_polars = pl.read_csv(path, null_values="NA", try_parse_dates=True, infer_schema_length=None)
    for series in in_pandas[column], in_polars[column]:
        assert [dynlis.lis_len(series, order) for order in model.ORDERS[:3]] == lengths
        assert dynlis.DynamicLis(series).lis_len() == lengths[0]
