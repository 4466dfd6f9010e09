"""Groups and conditions."""

from __future__ import annotations

import datetime as dt
import itertools
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable

import dynlis
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

SPANS: dict[str, Any] = {
    "sort_by": [500, 0, 300],
    "sort_end": [900, 400, 600],
    "weights": [40, 50, 60],
}
HOURS = np.array([0, 1, 2, 50], "M8[h]")


@pytest.mark.parametrize(
    ("values", "jobs", "kept"),
    [
        ([90, 70, 80, 40, 10], {"either_direction": True}, [0, 2, 3, 4]),
        ([20, 10, 40, 30], {"prefer": "earliest"}, [0, 2]),
        ([510.2, 510.9, 5114.0, 5118.0, 512.3], {"max_step": 100}, [0, 1, 4]),
        ([80.10, 80.25, 80.24, 80.40], {"tolerance": 0.01}, [0, 1, 2, 3]),
        (np.array([80.25, 80.24], "f4"), {"tolerance": np.float32(0.01)}, [0, 1]),
        ([65533, 65535, 0, 65534, 1, 2], {"wrap": 65536}, [0, 1, 2, 4, 5]),
        (np.array([2**64 - 1, 0], "u8"), {"wrap": 2**64}, [0, 1]),
        ([10, 12, 90, 100], {"max_rate": "5/h", "per": HOURS}, [0, 1, 3]),
        ([10, 12, 90, 100], {"max_rate": (1, dt.timedelta(minutes=12)), "per": HOURS}, [0, 1, 3]),
        ([10, 12, 90, 100], {"max_rate": 5, "per": [0, 1, 2, 50]}, [0, 1, 3]),
        (HOURS, {"max_rate": 1, "per": np.array([0, 60, 120, 180], "M8[m]")}, [0, 1, 2]),
        ([1, None, 9, 2], {"keep_missing": True}, [0, 1, 3]),
        ([8, 3, 6, 9], {"sort_by": [5, 2, 5, 7], "prefer": "earliest"}, [0, 1, 3]),
        ([3, 2, 1], {"sort_by": pd.DataFrame({"a": list("baa"), "b": [0, 2, 1]})}, [0, 1, 2]),
        ([1, 2, 7], {"end": [5, 6, 9], "weights": [4, 3, 2]}, [0, 2]),
        ([1490, 1000, 5000], {**SPANS, "end": [1900, 1500, 5300]}, [2]),
        ([1490, 1000, 5000], {**SPANS, "end": [1900, 1500, 5300], "overlap": 10}, [0, 1]),
        ([2, 3, 1], {"weights": [Fraction(1, 3), None, Fraction(2, 7)]}, [0]),
        (["1", "2", "4"], {"key": int, "min_step": 2, "max_step": None}, [1, 2]),
    ],
)
def test_each_job(values: Any, jobs: dict[str, Any], kept: list[int]) -> None:
    assert (
        dynlis.lis_indices(values, **jobs) == dynlis.all_lis_indices(values, 1, **jobs)[0] == kept
    )
    assert np.flatnonzero(dynlis.lis_mask(values, **jobs)).tolist() == kept
    assert dynlis.distance_from_sorted(values, **jobs) == len(values) - len(kept)
    assert "none" not in dynlis.lis_membership_array(values, **jobs)[kept]


def seconds(values: list[int], unit: str) -> Any:
    return np.array(values, "M8[s]").astype(f"M8[{unit}]")


# Each gives a column, and what a difference of 3 is in it.
SCALES: dict[str, tuple[Callable[[list[int]], Any], Any]] = {
    "tenths": (lambda values: np.array(values) / 10, 0.3),
    "narrow tenths": (lambda values: pl.Series(np.array(values) / 10, dtype=pl.Float32), 0.3),
    "decimals": (lambda values: [Decimal(it) / 10 for it in values], Decimal("0.30")),
    "Arrow decimals": (lambda values: pa.array([Decimal(it) / 100 for it in values]), 0.03),
    "large": (lambda values: [10**30 + it for it in values], 3),
    "categories": (lambda values: pd.Series(values, dtype="category"), 3),
    "days": (lambda values: np.array(values, "M8[D]"), "72h"),
    "dates": (lambda values: pl.Series(values).cast(pl.Date), dt.timedelta(3)),
    "nanoseconds": (lambda values: pd.Series(seconds(values, "ns")), pd.Timedelta("3s")),
    "milliseconds": (lambda values: pa.array(seconds(values, "ms")), "2.5s 500ms"),
    "datetimes": (lambda values: seconds(values, "us").tolist(), np.timedelta64(3, "s")),
    "times of day": (lambda values: pl.Series(values).cast(pl.Time), "3ns"),
}


@pytest.mark.parametrize(("make", "three"), SCALES.values(), ids=SCALES)
def test_steps_are_exact_in_every_type(make: Callable[[list[int]], Any], three: Any) -> None:
    values = random.Random(1).choices(range(9), k=9)
    allowed = {"min_step": range(3, 9), "max_step": range(1, 4), "tolerance": range(-3, 9)}
    for name, steps in allowed.items():
        chains = [
            list(chain)
            for size in range(10)
            for chain in itertools.combinations(range(9), size)
            if all(values[b] - values[a] in steps for a, b in zip(chain, chain[1:]))
        ]
        best = [chain for chain in chains if len(chain) == len(chains[-1])]
        assert sorted(dynlis.all_lis_indices(make(values), 999, **{name: three})) == best
        assert dynlis.lis_count(make(values), **{name: three}) == len(best)


def test_counts_are_exact() -> None:
    assert dynlis.lis_count(np.arange(280) ^ 1) == 2**140


@pytest.mark.parametrize("rows", [60, 40_000])
def test_each_group_is_answered_alone(rows: int) -> None:
    rng = np.random.default_rng(rows)
    values = np.where(rng.random(rows) < 0.1, np.nan, rng.integers(0, 30, rows))
    hosts, weights = rng.choice(np.array(["b", "a", None]), rows), rng.integers(0, 5, rows)
    members = {host: np.flatnonzero(hosts == host) for host in dict.fromkeys(hosts)}
    choices: list[dict[str, Any]] = [{}, {"either_direction": True, "max_step": 9}]
    for jobs in choices if rows < 99 else choices[:1]:
        ask: Any
        for ask in dynlis.lis_len, dynlis.lis_count, dynlis.lis_order, dynlis.distance_from_sorted:
            expected = [(host, ask(values[at], **jobs)) for host, at in members.items()]
            assert list(ask(values, groups=hosts, **jobs).items()) == expected
        for ask in dynlis.lis_mask, dynlis.lis_membership_array, dynlis.lis_partition:
            found = ask(values, groups=hosts, **jobs)
            assert all((found[at] == ask(values[at], **jobs)).all() for at in members.values())
    heaviest = [at[dynlis.heaviest_indices(values[at], weights[at])] for at in members.values()]
    assert dynlis.heaviest_indices(values, weights, groups=hosts) == sorted(
        np.concatenate(heaviest)
    )


def test_many_text_labels_come_in_order() -> None:
    numbers = np.random.default_rng(5).integers(0, 3000, 5000).tolist()
    labels = [None if it < 9 else "\0" * (it % 19) + str(it // 19) for it in numbers]
    for groups in labels, pl.Series(labels):
        assert list(dynlis.lis_len(range(5000), groups=groups).items()) == list(
            Counter(labels).items()
        )


def test_groups_of_several_columns_and_of_several_kinds() -> None:
    labels = {"host": ["a", "a", "b", "a"], "port": [1, 2, 1, 1]}
    columns = [pd.Series(labels["host"]), np.array(labels["port"])]
    for table in pd.DataFrame(labels), pl.DataFrame(labels), pa.table(labels), columns:
        assert dynlis.lis_len([1, 2, 3, 4], groups=table) == {("a", 1): 2, ("a", 2): 1, ("b", 1): 1}
    assert dynlis.lis_len([1, "x", 2], groups=np.array([0.0, np.nan, -0.0])) == {0: 2, None: 1}
    assert dynlis.lis_len([1, 2], groups=pd.DataFrame({"host": ["a", "a"]})) == {"a": 2}
    assert dynlis.lis_len([], groups=[]) == {}
    assert dynlis.lis_indices([1, 1, 9, 2, 2, 3], groups="ababaa", pins=[2]) == [0, 1, 2, 3]


SERIES = pd.Series([1, 2, 3])


@pytest.mark.parametrize(
    ("values", "jobs", "cause"),
    [
        ([1], {"maximum": 1}, "unexpected keyword argument 'maximum'"),
        ([1], {"groups": [1, 2]}, "1 values but 2 in groups"),
        ([1], {"groups": "host"}, "a label for each row"),
        ([1], {"weights": "size"}, "takes a column"),
        (SERIES, {"groups": SERIES[::-1]}, "in another order"),
        ([1], {"prefer": "first"}, "latest or earliest"),
        ([1], {"max_step": -1}, "max_step must be finite and not negative"),
        ([1], {"max_step": "90s"}, "max_step must be a number"),
        (HOURS, {"max_step": 90}, "max_step must be a duration"),
        (HOURS, {"max_step": "1 month"}, "not a duration"),
        (["a"], {"max_step": 1}, "not str"),
        ([1], {"max_rate": 1}, "needs per="),
        ([1] * 4, {"max_rate": 1, "per": HOURS}, "like '5/h'"),
        ([1] * 4, {"end": HOURS}, "end holds"),
        ([1] * 4, {"weights": HOURS}, "numbers or durations"),
        ([1], {"end": [2], "max_step": 1}, "max_step and end do not"),
        ([0, 0, 5], {"end": [1, 1, 4], "groups": "aab"}, "end: at position 2"),
        ([0, 2, 1], {"pins": [1, 2], "groups": "abb"}, "1 and 2"),
    ],
)
def test_bad_jobs_are_named(values: Any, jobs: dict[str, Any], cause: str) -> None:
    with pytest.raises((TypeError, ValueError), match=cause):
        dynlis.lis_mask(values, **jobs)
