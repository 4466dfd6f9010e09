"""Every kind of input gives the answers of the plain list that it stands for."""

from __future__ import annotations

import datetime as dt
import os
import pickle
import random
from decimal import Decimal
from pathlib import Path
from typing import Any, Callable

import dynlis
import model
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from containers import (
    BIG,
    NAT,
    ORDERED,
    WITH_GAPS,
    WITHOUT_GAPS,
    Maker,
    around_clock_change,
    nanoseconds,
    ordered_pandas,
)

CASES = {**WITHOUT_GAPS, **WITH_GAPS, **ORDERED}
GROUPS = [0, 1, 1, 2] * 6


def sample(name: str) -> tuple[Maker, list[Any], dynlis.Order]:
    random.seed(name)
    pool = [*range(12), *[None] * 3 * (name not in WITHOUT_GAPS)]
    return CASES[name], random.choices(pool, k=len(GROUPS)), random.choice(model.ORDERS)


QUESTIONS: list[Callable[[Any, dynlis.Order], Any]] = [
    dynlis.lis_len,
    dynlis.lis_mask,
    dynlis.lis_indices_array,
    dynlis.lis_membership,
    dynlis.lis_membership_array,
    dynlis.lis_count,
    dynlis.lis_order,
    dynlis.lis_partition,
    dynlis.distance_from_sorted,
    lambda values, order: dynlis.all_lis_indices(values, 3, order),
    lambda values, order: dynlis.heaviest_indices(values, GROUPS, order),
    lambda values, order: dynlis.lis_mask(values, order, groups=GROUPS, keep_missing=True),
    lambda values, order: dynlis.lis_mask(range(len(GROUPS)), order, sort_by=values),
    lambda values, order: dynlis.lis_lens([values], order),
    lambda values, order: dynlis.RangeLis(values, order).lis_lens(5, [9, 20]),
    lambda values, order: dynlis.window_lis_lens(values, 9, order),
    lambda values, order: dynlis.window_lis_lens(values, 3, order, pad=True, groups=GROUPS),
]


@pytest.mark.parametrize("name", CASES)
def test_every_kind_of_input_has_its_order(name: str) -> None:
    make, plain, own_order = sample(name)
    for order in model.ORDERS:
        model.assert_witness(plain, dynlis.lis_indices(make(plain), order), order)
    values = make(plain)
    for ask in QUESTIONS:
        given = make(plain) if name == "iterator" else values
        np.testing.assert_equal(ask(given, own_order), ask(plain, own_order))


@pytest.mark.parametrize("name", CASES)
def test_every_kind_of_input_has_its_labels(name: str) -> None:
    make, plain, _ = sample(name)
    other = random.sample(plain, 20)
    expected = dynlis.fewest_moves(plain, other, repeats=True)
    assert dynlis.fewest_moves(make(plain), make(other), repeats=True) == expected
    ranks = random.sample(range(99), len(plain))
    found = dynlis.lis_indices(ranks, groups=make(plain))
    assert found == dynlis.lis_indices(ranks, groups=plain)


@pytest.mark.parametrize("name", [*WITHOUT_GAPS, *WITH_GAPS])
def test_every_kind_of_input_has_its_items(name: str) -> None:
    make, plain, order = sample(name)
    seq = dynlis.DynamicLis(make(plain), order)
    model.assert_witness(plain, seq.lis_indices(), order)
    items = seq[:]
    model.assert_witness(plain, dynlis.lis_indices(items, order), order)
    model.assert_witness(plain, dynlis.lis_indices(make(plain), order, key=lambda it: it), order)
    model.assert_witness(plain, pickle.loads(pickle.dumps(seq)).lis_indices(), order)
    assert len(dynlis.fewest_moves(make(plain), items, repeats=True).kept) == len(plain)

    seq.extend(make(plain))
    for item in items:
        seq.append(item)
    assert seq.lis_len() == model.lis_len(plain * 3, order)
    blocks = dynlis.Blocks([make(plain), items], order)
    assert blocks.lis_len([(1, True), 0]) == model.lis_len(plain[::-1] + plain, order)

    low = max(range(5), key=lambda at: plain[at] is not None)
    inside = [None if it is None or it < plain[low] else it for it in plain[2:]]
    index = dynlis.RectangleLis(make(plain), order)
    assert index.lis_len(2, low=items[low]) == model.lis_len(inside, order)


@pytest.mark.parametrize("name", ORDERED)
def test_what_keeps_items_refuses_ordered_categories(name: str) -> None:
    make, plain, _ = sample(name)
    for keep in dynlis.DynamicLis, dynlis.RectangleLis, lambda values: dynlis.Blocks([values]):
        with pytest.raises(TypeError, match="ordered categories"):
            keep(make(plain))


def test_ordered_categories_from_parquet(tmp_path: Path) -> None:
    pd.DataFrame({"size": ordered_pandas([0, 1, 2, 3, 4])}).to_parquet(tmp_path / "a.parquet")
    assert (
        dynlis.lis_len(pd.read_parquet(tmp_path / "a.parquet", dtype_backend="pyarrow")["size"])
        == 5
    )


@pytest.mark.parametrize("second", [["b", "a"], ["a", "c"]])
def test_chunks_that_settle_no_order_are_refused(second: list[str]) -> None:
    chunks = [
        pa.DictionaryArray.from_arrays([0, 1], it, ordered=True) for it in (["a", "b"], second)
    ]
    with pytest.raises(ValueError, match="do not settle one order"):
        dynlis.lis_len(pa.chunked_array(chunks))


def test_the_hour_that_comes_twice() -> None:
    series = around_clock_change([3, 9])
    early, late = series.to_list()
    assert (early.time(), early == late) == (late.time(), True)
    assert dynlis.fewest_moves(series, [late, early]).moved == [(1, 0)]
    seq = dynlis.DynamicLis(series[:1])
    seq.append(late)
    assert (seq.lis_len(), [it.fold for it in seq]) == (2, [0, 1])
    with pytest.raises(ValueError, match="cannot tell the labels apart"):
        dynlis.lis_len([1, 2], groups=series)


def test_polars_nanosecond_times_are_datetimes() -> None:
    listed = [dt.datetime(2024, 1, 1, hour) for hour in (3, 1, 2)]
    series = pl.Series(listed, dtype=pl.Datetime("ns"))
    assert len(dynlis.fewest_moves(series, series.to_list()).kept) == 3
    assert dynlis.lis_indices(series, key=lambda time: time.hour) == [1, 2]
    seq: dynlis.DynamicLis[Any] = dynlis.DynamicLis(series)
    seq.append(series.max())
    assert (seq[:3], seq.lis_len()) == (listed, 3)


def test_nanoseconds_survive_in_the_items() -> None:
    series = nanoseconds([0, 1, 2])
    first, second, _ = dynlis.DynamicLis(series)
    assert first < second != first == pd.Timestamp(BIG, tz="UTC")
    assert (second - first).asm8 == abs(first - second).asm8 == np.timedelta64(1, "ns")
    assert first + (second - first) == second.astimezone(dt.timezone.min)
    assert dynlis.lis_len(series, key=lambda time: time - first.replace(year=2100)) == 3


@pytest.mark.parametrize("kind", ["M8", "m8"])
@pytest.mark.parametrize("unit", ["Y", "M", "W", "D", "h", "m", "s", "ms", "us", "ns", "ps", "5s"])
def test_time_scalars_agree_with_their_arrays(kind: str, unit: str) -> None:
    array = np.array([-7, 3, NAT, 3, 40]).view(f"{kind}[{unit}]")
    seq = dynlis.DynamicLis(array[:2])
    seq.extend(list(array[2:]))
    assert seq.lis_indices() == dynlis.lis_indices(list(array)) == [0, 3, 4]
    assert [(it.dtype, str(it)) for it in seq] == [(it.dtype, str(it)) for it in array]
    if unit not in ("Y", "M"):
        finer = array.astype(f"{kind}[{'ps' if unit == 'ps' else 'ns'}]")
        assert dynlis.lis_len([array[1], finer[1], finer[1] + 1]) == 2


def test_strings_and_decimals_sort_as_python_sorts_them() -> None:
    rng = random.Random(4)
    words = [
        "".join(rng.choices("\0aé\uffff😀", k=rng.randint(0, 3)))
        + "x" * rng.choice([0, 6, 7, 70])
        + rng.choice(["", "\0", "y"])
        for _ in range(600)
    ]
    numbers = [
        Decimal(f"{rng.randint(-120, 120)}E{rng.choice([-40, -31, -2, -1, 0, 1, 29, 40])}")
        for _ in range(600)
    ]
    numbers += map(Decimal, ["Infinity", "-Infinity", "-0", "0.00"])
    lists: list[list[Any]] = [words, [*words, "\ud800"], numbers, [*numbers, 1, 0.5]]
    for values in lists:
        rising, distinct = sorted(values), len(set(values))
        for length in dynlis.lis_len, lambda *given: dynlis.DynamicLis(*given).lis_len():
            assert (length(rising), length(rising, "non-decreasing")) == (distinct, len(values))


def test_arrow_booleans_nulls_and_structs() -> None:
    assert dynlis.lis_indices(pa.array([True, True, False, None, True])[1:]) == [1, 3]
    assert dynlis.lis_len(pa.nulls(3)) == 0
    rows = [{"id": 1}, {"id": 2}]
    for structs in pa.array(rows), pl.Series(rows):
        assert dynlis.lis_len(structs, key=lambda row: row["id"]) == 2


@pytest.mark.parametrize(
    "empty",
    [
        [],
        np.array([]),
        np.array([], "u8"),
        pd.Series([]),
        pl.Series([]),
        pl.Series([], dtype=pl.String),
        pa.chunked_array([], "f8"),
        pa.array([], "str"),
        pa.array([], pa.decimal128(5)),
    ],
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
        (pl.LazyFrame({"a": [1]}), TypeError, "one column"),
        (pa.table({"a": [1]}), TypeError, "one column"),
        (pa.record_batch({"a": [1]}), TypeError, "one column"),
        (pa.table({"a": [1]}).to_reader(), TypeError, "one column"),
        (pl.col("a"), TypeError, "not an expression"),
        (pd.DataFrame({"a": [1]}).groupby("a"), TypeError, "groups="),
        (pd.DataFrame({"a": [1]}).groupby("a")["a"], TypeError, "groups="),
        (pd.Series([1]).rolling(1), TypeError, "one column"),
        (pl.DataFrame({"a": [1]}).group_by("a"), TypeError, "groups="),
        (pa.table({"a": [1]}).group_by("a"), TypeError, "groups="),
        ([dt.datetime(2024, 1, 1), dt.timedelta(1)], TypeError, "'<' not supported"),
        (np.array([1j, 2j]), TypeError, "'<' not supported"),
        ([1, "two"], TypeError, "'<' not supported"),
        (5, TypeError, "not iterable"),
    ],
)
def test_bad_input_is_named(values: Any, error: type[Exception], cause: str) -> None:
    for call in (
        dynlis.lis_len,
        dynlis.lis_mask,
        dynlis.DynamicLis,
        dynlis.RangeLis,
        dynlis.RectangleLis,
    ):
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
