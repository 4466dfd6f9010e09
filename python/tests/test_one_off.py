"""Pins, weights, membership, moves, ranges and windows."""

from __future__ import annotations

import itertools
import random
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
        dynlis.lis_len([1], "up")  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="expected increasing"):
        dynlis.lis_len(["a"], len)  # type: ignore[arg-type]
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


def test_ranges_singly_and_as_arrays() -> None:
    values = random.Random(2).choices([*range(9), None], k=20)
    index = dynlis.RangeLis(values, "non-increasing")
    starts, stops = np.triu_indices(21)
    expected = [model.lis_len(values[a:b], "non-increasing") for a, b in zip(starts, stops)]
    assert [index.lis_len(a, b) for a, b in zip(starts, stops)] == expected
    assert index.lis_lens(starts.astype("u2"), stops.tolist()).tolist() == expected
    assert index.lis_lens(0, np.arange(21).reshape(3, 7)).ravel().tolist() == expected[:21]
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
