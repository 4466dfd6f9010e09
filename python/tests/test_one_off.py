"""Pins, weights, membership, moves, ranges and windows."""

from __future__ import annotations

import itertools
import random
from datetime import date, datetime, timezone
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable

import dynlis
import model
import numpy as np
import pandas as pd
import polars as pl
import pytest


@pytest.mark.parametrize("order", model.ORDERS)
@pytest.mark.parametrize(
    "scale", [int, lambda it: it / 4, Decimal, lambda it: Fraction(it, 3), lambda it: it * 2**62]
)
def test_against_every_subsequence(order: dynlis.Order, scale: Callable[[int], Any]) -> None:
    rng = random.Random(1)
    for _ in range(30):
        values = rng.choices(range(4), k=6)
        weights = [scale(rng.randint(-1, 4)) for _ in values]
        pins = rng.sample(range(6), rng.randint(0, 2))
        chains = [
            list(chain)
            for size in range(7)
            for chain in itertools.combinations(range(6), size)
            if set(pins) <= set(chain)
            and all(model.FOLLOWS[order](values[a], values[b]) for a, b in zip(chain, chain[1:]))
        ]
        if not chains:
            with pytest.raises(ValueError, match="out of order"):
                dynlis.lis_len(values, order, pins=pins)
            continue
        longest = [chain for chain in chains if len(chain) == len(chains[-1])]
        counts = [sum(at in chain for chain in longest) for at in range(6)]
        members = [{0: "none", len(longest): "all"}.get(count, "some") for count in counts]
        assert dynlis.lis_indices(values, order, pins=pins) == longest[-1]
        assert dynlis.lis_membership(values, order, pins=np.array(pins, int)) == members
        heaviest = dynlis.heaviest_indices(values, weights, order, pins=pins)
        assert heaviest in chains
        best = max(sum(weights[at] for at in chain) for chain in chains)
        assert sum(weights[at] for at in heaviest) == best


def test_weights_are_exact_and_may_be_missing() -> None:
    assert dynlis.heaviest_indices([2, 1], [10**30 + 1, 10**30]) == [0]
    assert dynlis.heaviest_indices([2, 1], np.array([2**62 + 1, 2**62])) == [0]
    assert dynlis.heaviest_indices([1, 2, 3], [1, None, 1]) == [0, 2]
    assert dynlis.heaviest_indices([1, 2, 3], [0.5, float("nan"), 1]) == [0, 2]
    assert dynlis.heaviest_indices([1, 2, 3], [0.5, None, 0.0]) == [0, 2]


def test_bad_arguments_are_named() -> None:
    with pytest.raises(ValueError, match="expected increasing"):
        dynlis.lis_len([1], "up")  # type: ignore[call-overload]
    with pytest.raises(ValueError, match="expected increasing"):
        dynlis.lis_len(["a"], len)  # type: ignore[call-overload]
    with pytest.raises(ValueError, match="2 values but 1 weights"):
        dynlis.heaviest_indices([1, 2], [1])
    with pytest.raises(TypeError):
        dynlis.heaviest_indices([1], ["heavy"])
    with pytest.raises(IndexError, match="position -2 is out of range for length 1"):
        dynlis.lis_len([1], pins=[-2])
    with pytest.raises(ValueError, match="position 1 is missing"):
        dynlis.lis_len([1, None], pins=[-1])
    with pytest.raises(TypeError, match="flatnonzero"):
        dynlis.lis_len([1, 2, 0], pins=pd.Series([False, False, True]))
    with pytest.raises(TypeError, match="one column"):
        dynlis.fewest_moves(pd.DataFrame({"id": [1, 2]}), [2, 1])
    with pytest.raises(ValueError, match="at least 1"):
        dynlis.window_lis_lens([1], 0)
    with pytest.raises(ValueError, match="new list has the same key at positions 0 and 2"):
        dynlis.fewest_moves("ab", "aba")


def test_moves() -> None:
    assert len(dynlis.fewest_moves([5, 1, 4, 3, 2], np.array([3, 1, 2, 4, 5])).moved) == 3
    for dtype in pl.Datetime("ns"), pl.Enum(["1", "2"]):
        keys = pl.Series(["1", "2"] if dtype == pl.Enum else [1, 2]).cast(dtype)
        assert dynlis.fewest_moves(keys, keys.reverse()).moved == [(1, 0)]
    old, new = [{"id": 1}, {"id": 2}], [{"id": 3}, {"id": 1}]
    assert dynlis.fewest_moves(old, new, key=lambda row: row["id"]) == ([(0, 1)], [], [1], [0])


def test_gaps_match_each_other() -> None:
    for values in np.array([1, np.nan, 2, np.nan]), pd.Series([1, None, 2]), [(1, float("nan"))]:
        again = [(1, None)] if isinstance(values, list) else values
        assert len(dynlis.fewest_moves(values, again).kept) == len(values)
    assert dynlis.fewest_moves([pd.NaT, 1], [1, None]).moved == [(1, 0)]


def test_a_date_matches_a_time_only_through_numpy() -> None:
    day, midnight = date(2024, 1, 1), datetime(2024, 1, 1)
    assert dynlis.fewest_moves([day, midnight], [midnight]).kept == [(1, 0)]
    for time in day, midnight, midnight.replace(tzinfo=timezone.utc):
        assert dynlis.fewest_moves(np.array([day], "M8[s]"), [time]).kept == [(0, 0)]


def test_pins_as_numpy_gives_them() -> None:
    values = np.array([1, 9, 2, 3])
    for pins in np.where(values == 9), np.argwhere(values == 9), pl.Series([1]), {1}:
        assert dynlis.lis_indices(values, pins=pins) == [0, 1]
        assert dynlis.heaviest_indices(values, [1] * 4, pins=pins) == [0, 1]
    with pytest.raises(TypeError, match="flat list"):
        dynlis.lis_len(values, pins=np.where(np.eye(2)))


def test_durations_as_weights() -> None:
    series = pd.Series(pd.to_timedelta([1, 5, 1, 1, None], "h"))
    for weights in (
        series,
        series.to_numpy(),
        pl.Series(series),
        pl.Series(series).to_list(),
    ):
        assert dynlis.heaviest_indices([1, 9, 2, 3, 10], weights) == [0, 1]
        assert dynlis.lis_indices([1, 9, 2, 3, 10], weights=weights) == [0, 1]


def test_ranges_singly_and_as_arrays() -> None:
    values = random.Random(2).choices([*range(9), None], k=20)
    index = dynlis.RangeLis(values, "non-increasing")
    starts, stops = np.triu_indices(21)
    expected = [model.lis_len(values[a:b], "non-increasing") for a, b in zip(starts, stops)]
    assert [index.lis_len(a, b) for a, b in zip(starts, stops)] == expected
    assert index.lis_lens(starts.astype("u2"), stops.tolist()).tolist() == expected
    assert index.lis_lens(0, np.arange(21).reshape(3, 7)).ravel().tolist() == expected[:21]
    model.assert_witness([None] * 4 + values[4:], index.lis_indices(4), "non-increasing")
    assert index.lis_lens([], []).shape == (0,)
    assert (len(index), index.lis_len(-5)) == (20, index.lis_len(15, 20))


def test_bad_ranges_are_refused() -> None:
    index = dynlis.RangeLis([1, 2, 3])
    for start, stop, cause in [(2, 1, "reversed"), (0, 4, "out of range"), (-4, 2, "out of range")]:
        with pytest.raises(IndexError, match=cause):
            index.lis_len(start, stop)
        with pytest.raises(IndexError, match=cause):
            index.lis_lens([0, start], [0, stop])
    with pytest.raises(TypeError, match="integers"):
        index.lis_lens([0.5], [2])
    with pytest.raises(IndexError):
        index.lis_lens([0], np.array([2**64 - 1], "u8"))


def test_long_ranges_and_windows() -> None:
    values = np.random.default_rng(3).integers(0, 5000, 30_000)
    starts = np.arange(20_001)
    lengths = dynlis.window_lis_lens(values, 10_000)
    assert lengths.tolist() == dynlis.RangeLis(values).lis_lens(starts, starts + 10_000).tolist()
    assert all(lengths[at] == dynlis.lis_len(values[at : at + 10_000]) for at in starts[::997])
    assert dynlis.window_lis_lens(values, 2**62).size == 0


@pytest.mark.parametrize("size", [1, 4, 700])
def test_windows_that_fit_a_column(size: int) -> None:
    rng = np.random.default_rng(size)
    values, groups, ticks = rng.integers(0, 999, (3, 5000))
    groups, ticks = groups % 2, np.cumsum(ticks % 3)
    times = pd.Series(ticks.astype("M8[s]"))
    padded = dynlis.window_lis_lens(values, size, pad=True)
    np.testing.assert_equal(
        padded, [np.nan] * (size - 1) + list(dynlis.window_lis_lens(values, size))
    )
    by_rows = dynlis.window_lis_lens(values, size, pad="partial", groups=groups)
    by_time = dynlis.window_lis_lens(values, f"{size}s", times=times, groups=groups)
    for row in [*range(9), *range(9, 5000, 83)]:
        earlier = np.flatnonzero(groups[: row + 1] == groups[row])
        assert by_rows[row] == dynlis.lis_len(values[earlier[-size:]])
        assert by_time[row] == dynlis.lis_len(values[earlier[ticks[earlier] > ticks[row] - size]])


def test_windows_by_time_are_those_of_pandas() -> None:
    series = pd.Series([3.0, 4, 1, 2, 5, 6], pd.to_datetime([0, 1, 1, 2, 5, 6], unit="m"))
    found = dynlis.window_lis_lens(series, pd.Timedelta("2min"), times=series.index)
    assert found.tolist() == series.rolling("2min").apply(dynlis.lis_len).tolist()
    assert dynlis.window_lis_lens([1, 2], 0.2, times=[0.1, 0.3]).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [
        (2, {"times": [2, 1]}, "at position 1, the time falls"),
        (2, {"times": [None, 1]}, "at position 0, the time is missing"),
        (0, {"times": [1, 2]}, "above 0"),
        (2, {"times": np.array([1, 2], "M8[s]")}, "size must be a duration"),
        ("5s", {}, "go with times="),
        (2, {"groups": [1, 1]}, "pass pad="),
        (2, {"pad": 0.5}, "pad must be"),
    ],
)
def test_bad_windows_are_named(size: Any, options: dict[str, Any], cause: str) -> None:
    with pytest.raises((TypeError, ValueError), match=cause):
        dynlis.window_lis_lens([1, 2], size, **options)


@pytest.mark.parametrize("order", model.ORDERS)
def test_rectangles_of_a_fixed_sequence(order: dynlis.Order) -> None:
    values = random.Random(5).choices([*range(10), None], k=30)
    index, seq = dynlis.RectangleLis(values, order), dynlis.DynamicLis(values, order)
    sides = list(itertools.product([0, 7], [-9, 30], [None, 2.5, 3, np.nan], [None, 2, 8]))
    expected = [seq.lis_len_in(*it) for it in sides]
    assert [index.lis_len(*it) for it in sides] == expected
    assert [len(index.lis_indices(*it)) for it in sides] == expected
    starts, stops, lows, highs = map(list, zip(*sides))
    assert index.lis_lens(starts, stops, lows, highs).tolist() == expected
    with pytest.raises(TypeError, match="'<' not supported"):
        index.lis_len(low="two")


def test_rectangles_with_an_epsilon() -> None:
    lengths = dynlis.RectangleLis(np.arange(5000), epsilon=0.2).lis_lens(
        [0, 1000], 5000, None, 4000
    )
    assert (0.8 * np.array([4000, 3000]) <= lengths).all()
    assert (lengths <= [4000, 3000]).all()
