"""Pickles hold a version, the values and the options."""

from __future__ import annotations

import copy
import inspect
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from dynlis import Blocks, DynamicLis, RangeLis, RectangleLis

FIXTURES = Path(__file__).parent / "fixtures"


class Named(DynamicLis[Any]):
    name: str


def test_the_version_1_fixtures_load() -> None:
    seq = pickle.loads((FIXTURES / "sequence-v1.pickle").read_bytes())
    assert seq == [7, -2, None, 2.0, 10**30]
    assert seq.options == {
        "order": "non-decreasing",
        "engine": "levels",
        "epsilon": 0.25,
        "seed": 7,
        "failure_probability": 0.001,
        "key": abs,
    }
    assert seq.lis_indices() == [1, 3, 4]

    index = pickle.loads((FIXTURES / "range-v1.pickle").read_bytes())
    assert index.lis_lens([0, 0, 3], [5, 2, 5]).tolist() == [3, 2, 2]

    blocks = pickle.loads((FIXTURES / "blocks-v1.pickle").read_bytes())
    assert blocks.lis_lens([[0, 1], [(0, True), 1], [1]]).tolist() == [3, 4, 2]

    rectangles = pickle.loads((FIXTURES / "rectangle-v1.pickle").read_bytes())
    assert rectangles.lis_indices(1, low=2, high=9) == [1, 3]

    times = pickle.loads((FIXTURES / "nanoseconds-v1.pickle").read_bytes())
    assert [str(time.asm8) for time in times] == [
        "1970-01-01T00:00:00.000001001",
        "1002 nanoseconds",
        "1003 nanoseconds",
    ]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_round_trips(protocol: int) -> None:
    seq = Named(["bb", None, "a"], "decreasing", key=len)
    seq.name = "words"
    again = pickle.loads(pickle.dumps(seq, protocol))
    assert (type(again), again, again.options, again.name) == (Named, seq, seq.options, "words")
    again.append("")
    assert (again.lis_len(), seq.lis_len()) == (3, 2)

    for values in np.array([1, "NaT", 0, 2], "M8[s]"), np.array([1, np.nan, 0, 2]), [1, None, 0, 2]:
        index = RangeLis(values)
        values[0] = values[3]
        assert pickle.loads(pickle.dumps(index, protocol)).lis_len(0, 4) == 2


def test_every_option_is_kept() -> None:
    options: dict[str, Any] = {
        "order": "non-increasing",
        "engine": "sampled-monge",
        "epsilon": 0.1,
        "key": abs,
        "seed": 2**64 - 1,
        "failure_probability": 1e-5,
    }
    assert {"self", "values", *options} == set(inspect.signature(DynamicLis.__init__).parameters)
    seq = DynamicLis([-2, 1], **options)
    for again in pickle.loads(pickle.dumps(seq)), seq.copy(), copy.deepcopy(seq):
        assert again.options == options

    index = RangeLis([-2, 2, 1], "non-increasing", key=abs)
    assert pickle.loads(pickle.dumps(index)).lis_len() == 3
    state = {"version": 1, "values": [-2, 2, 1], "options": {"order": "non-increasing", "key": abs}}
    index.__setstate__({**state, "attributes": {}})
    assert index.lis_len() == 3

    rectangles = RectangleLis([-2, 2, 1], "non-increasing", key=abs)
    assert pickle.loads(pickle.dumps(rectangles)).lis_len() == 3
    blocks = Blocks([[-2, 2], [3]], "non-increasing", key=abs, either_direction=True)
    assert pickle.loads(pickle.dumps(blocks)).lis_len([0, 1]) == 3


def test_a_pickle_does_not_depend_on_earlier_edits() -> None:
    edited = DynamicLis(range(999, -1, -1))
    edited.lis_len()
    edited.reverse()
    assert pickle.dumps(edited) == pickle.dumps(DynamicLis(range(1000)))


def test_copies() -> None:
    seq = DynamicLis([[1], [2]])
    assert copy.copy(seq)[0] is seq[0]
    assert copy.deepcopy(seq)[0] is not seq[0]
    assert copy.deepcopy(seq) == seq


@pytest.mark.parametrize("target", [DynamicLis([1]), RangeLis([1])])
def test_another_version_is_refused(target: Any) -> None:
    with pytest.raises(ValueError, match="format version 2"):
        target.__setstate__({"version": 2})
    assert target.lis_len() == 1
