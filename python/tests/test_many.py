"""Many rows, and many tours."""

from __future__ import annotations

import runpy
from pathlib import Path
from typing import Any

import dynlis
import model
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest


@pytest.mark.parametrize("order", model.ORDERS)
def test_rows(order: dynlis.Order) -> None:
    matrix = np.random.default_rng(1).integers(0, 9, (6, 11))
    listed = matrix.tolist()
    expected = [model.lis_len(row, order) for row in listed]
    kinds = matrix, np.asfortranarray(matrix, "f4"), matrix.astype("M8[s]"), matrix.astype(str)
    for rows in (
        *kinds,
        listed,
        list(matrix),
        pd.Series(listed),
        pl.Series(listed),
        pa.array(listed),
    ):
        assert dynlis.lis_lens(rows, order).tolist() == expected
    assert dynlis.lis_lens(-matrix, order, key=abs).tolist() == expected
    either = [max(model.lis_len(row, order), model.lis_len(row[::-1], order)) for row in listed]
    assert dynlis.lis_lens(matrix, order, either_direction=True).tolist() == either


def test_odd_rows() -> None:
    rows: list[Any] = [[1, None, 2], "abc", None]
    assert dynlis.lis_lens(rows).tolist() == [2, 3, 0]
    assert dynlis.lis_lens(np.zeros((2, 0))).tolist() == [0, 0]
    assert dynlis.lis_lens(np.ma.masked_equal([[1, 2, 3]], 2)).tolist() == [2]
    with pytest.raises(TypeError, match="to_numpy"):
        dynlis.lis_lens(pd.DataFrame({"ab": [1]}))
    with pytest.raises(ValueError, match="expected rows"):
        dynlis.lis_lens(np.arange(3))
    with pytest.raises(TypeError, match="'<' not supported"):
        dynlis.lis_lens([[1, "a"]])


@pytest.mark.parametrize("order", model.ORDERS)
def test_tours_in_every_form(order: dynlis.Order) -> None:
    rng = np.random.default_rng(2)
    parts = [rng.integers(0, 9, size).tolist() for size in (3, 0, 5, 1, 12)]
    numbers = np.array([rng.permutation(5)[:4] for _ in range(8)])
    flips = rng.random(numbers.shape) < 0.5
    tours = [list(zip(*rows)) for rows in zip(numbers.tolist(), flips.tolist())]
    joined = [[it for at, flip in tour for it in parts[at][:: -1 if flip else 1]] for tour in tours]
    expected = [model.lis_len(values, order) for values in joined]
    blocks, pairs = dynlis.Blocks(parts, order=order), np.array(tours)
    assert len(blocks) == 5
    assert blocks.lis_lens(numbers, flips).tolist() == expected
    for given in tours, pairs, pairs.tolist(), list(pairs):
        assert blocks.lis_lens(given).tolist() == [blocks.lis_len(it) for it in given] == expected
    assert blocks.lis_lens(numbers).tolist() == blocks.lis_lens(numbers.tolist()).tolist()
    assert blocks.lis_lens([]).shape == (0,)


@pytest.mark.parametrize(
    ("tours", "flips", "error", "cause"),
    [
        ([[0], [0, 2]], None, IndexError, "tour 1 names block 2"),
        (np.array([[0, 1], [1, 1]]), None, ValueError, "tour 1 names block 1 twice"),
        ([[-1]], None, IndexError, "no block -1"),
        (np.array([[-1]]), None, IndexError, "no block -1"),
        ([[(0, -1)]], None, ValueError, "True or False"),
        ([[0]], [[-1]], ValueError, "True or False"),
        ([[0, 1]], [[True]], ValueError, "shape"),
        ([[0.5]], None, TypeError, "block numbers"),
    ],
)
def test_bad_tours_are_named(tours: Any, flips: Any, error: type[Exception], cause: str) -> None:
    with pytest.raises(error, match=cause):
        dynlis.Blocks([[1], [2]]).lis_lens(tours, flips)


def test_a_large_population() -> None:
    rng = np.random.default_rng(4)
    parts, tours = rng.integers(0, 500, (200, 5)), np.argsort(rng.random((150, 200)))
    blocks = dynlis.Blocks(parts)
    assert (
        blocks.lis_lens(tours).tolist() == dynlis.lis_lens(parts[tours].reshape(150, -1)).tolist()
    )
    tours[[101, 140], 7] = 200
    with pytest.raises(IndexError, match="tour 101 names block 200"):
        blocks.lis_lens(tours)


def test_the_example_scores_as_the_plain_loop_does() -> None:
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "scaffolds.py"))
    rng = np.random.default_rng(3)
    maps, weights = example["simulate"](rng, 8), example["WEIGHTS"]
    score = example["scorer"](maps, weights)
    tours, flips = np.argsort(rng.random((5, 8))), rng.random((5, 8)) < 0.5

    def agreement(markers: list[Any], tour: Any, flipped: Any) -> int:
        joined = [it for at, flip in zip(tour, flipped) for it in markers[at][:: -1 if flip else 1]]
        return max(model.lis_len(joined, "non-decreasing"), model.lis_len(joined, "non-increasing"))

    expected = [
        sum(w * agreement(it, *row) for it, w in zip(maps, weights)) for row in zip(tours, flips)
    ]
    assert score(tours, flips).tolist() == expected
    assert example["evolve"](rng, score, 8, 20) > max(expected)
