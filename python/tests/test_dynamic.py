"""DynamicLis beside a list."""

from __future__ import annotations

import gc
import itertools
import random
import weakref
from collections.abc import MutableSequence
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, Callable, get_args

import dynlis
import model
import pytest
from dynlis import DynamicLis


def outcome(step: Callable[[Any], Any], target: Any) -> Any:
    try:
        return step(target)
    except (IndexError, ValueError) as error:
        return type(error)


def random_step(rng: random.Random, size: int) -> Callable[[Any], Any]:
    at = rng.randint(-size - 2, size + 2)
    value, *values = rng.choices([*range(10), 2.5, None], k=rng.choice([1, 2, 4, 20]))
    cut = slice(at, rng.randint(-size - 2, size + 2), rng.choice([None, None, 2, -1, -3]))
    steps: list[Callable[[Any], Any]] = [
        lambda it: it.insert(at, value),
        lambda it: it.append(value),
        lambda it: it.extend(iter(values)),
        lambda it: it.pop(),
        lambda it: it.pop(at),
        lambda it: it.remove(value),
        lambda it: it.reverse(),
        lambda it: it.__setitem__(at, value),
        lambda it: it.__setitem__(cut, values),
        lambda it: it.__setitem__(cut, it[cut][::-1]),
        lambda it: it.__delitem__(at),
        lambda it: it.__delitem__(cut),
        lambda it: (it[cut], value in it, it.count(value), list(reversed(it))),
        lambda it: (it[at], it.index(value)),
    ]
    return rng.choice(steps)


@pytest.mark.parametrize("order", model.ORDERS)
@pytest.mark.parametrize("engine", get_args(dynlis.Engine))
def test_it_acts_as_a_list(engine: dynlis.Engine, order: dynlis.Order) -> None:
    rng = random.Random(f"{engine} {order}")
    plain: list[Any] = []
    seq: DynamicLis[Any] = DynamicLis((), order, engine, 0.2 if engine == "grid" else None, seed=1)
    for _ in range(300):
        step = random_step(rng, len(plain))
        assert outcome(step, seq) == outcome(step, plain)
        assert list(seq) == plain
        least, most = seq.lis_bounds()
        assert least == seq.lis_len() <= model.lis_len(plain, order) <= most
        if engine == "grid":
            assert least >= 0.8 * model.lis_len(plain, order)
        else:
            model.assert_witness(plain, seq.lis_indices(), order)


def test_list_habits() -> None:
    seq = DynamicLis([1, 2], "non-decreasing")
    assert isinstance(seq, MutableSequence)
    seq += seq
    seq[1:1] = seq
    assert seq == [1, 1, 2, 1, 2, 2, 1, 2] == seq.copy()
    assert seq != DynamicLis([1])
    assert seq.stats()["inserts"] == 6
    seq.clear()
    assert not seq
    assert repr(seq) == "DynamicLis([], order='non-decreasing')"
    assert DynamicLis[int]([1]).lis_len() == 1
    with pytest.raises(TypeError, match="unhashable"):
        hash(seq)
    with pytest.raises(TypeError):
        seq["0"]  # type: ignore[call-overload]
    with pytest.raises(IndexError):
        seq[10**30]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"engine": "fast"}, "expected auto"),
        ({"engine": "grid"}, "needs an epsilon"),
        ({"seed": -1}, "seed must be an integer from 0"),
        ({"order": 5}, "expected increasing"),
        ({"epsilon": 1.0}, "between 0 and 1"),
        ({"failure_probability": 0.0}, "between 0 and 1"),
    ],
)
def test_bad_options_are_named(options: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        DynamicLis([1], **options)


def test_items_are_found_as_in_a_list() -> None:
    nan = float("nan")
    seq = DynamicLis([1, nan, 2])
    assert (seq == [1, nan, 2], seq.index(nan), seq.lis_indices()) == (True, 1, [0, 2])
    seq.remove(nan)
    with pytest.raises(ValueError, match="nan is not in the sequence"):
        seq.remove(nan)


def test_block_edits() -> None:
    seq = DynamicLis(range(6))
    seq.move_range(0, 2, 3)
    seq.reverse_range(-3)
    seq.insert_many(-1, [8, 7])
    seq.swap(-2, 5)
    assert (seq[:], seq.lis_len()) == ([2, 3, 4, 5, 1, 7, 8, 0], 6)
    with pytest.raises(IndexError, match="2 items do not fit at position 7"):
        seq.move_range(0, 2, 7)
    with pytest.raises(IndexError, match="range 0:9 is out of range for length 8"):
        seq.reverse_range(0, 9)


@pytest.mark.parametrize("order", model.ORDERS)
def test_rectangles(order: dynlis.Order) -> None:
    values = random.Random(2).choices(range(10), k=30)
    seq = DynamicLis([str(value) for value in values], order, key=int)
    for start, stop, low, high in itertools.product([0, 7], [12, 30], [None, 2.5], [None, 2, 8]):
        inside = [
            value if start <= at < stop and (low or 0) <= value < (high or 10) else None
            for at, value in enumerate(values)
        ]
        assert seq.lis_len_in(start, stop, low, high) == model.lis_len(inside, order)
        model.assert_witness(inside, seq.lis_indices_in(start, stop, low, high), order)


def test_a_batch_gives_each_length() -> None:
    script: list[tuple[Any, list[Any]]] = [
        (("push", 5), [5]),
        (("insert", 0, 1, 9, None), [1, 9, None, 5]),
        (["set", -2, 3], [1, 9, 3, 5]),
        (("move", 1, 2, 3), [1, 3, 5, 9]),
        (("reverse", 0, 3), [5, 3, 1, 9]),
        (("delete", 0, 2), [1, 9]),
        (("swap", 0, -1), [9, 1]),
        (("delete", -2), [1]),
    ]
    seq: DynamicLis[Any] = DynamicLis()
    assert seq.apply(edit for edit, _ in script) == [model.lis_len(after) for _, after in script]
    assert seq == [1]
    tried: DynamicLis[Any] = DynamicLis()
    for edit, after in script:
        before = tried[:]
        assert (tried.lis_len_after(edit), tried[:]) == (model.lis_len(after), before)
        tried.apply([edit])
    assert seq.apply(("push", value) for value in range(2, 500)) == list(range(2, 500))


@pytest.mark.parametrize(
    ("bad", "error"),
    [
        (("delete", 1), IndexError),
        (("move", 0, 1, 1), IndexError),
        (("set", 0), ValueError),
        (("shuffle",), ValueError),
        (("set", 0.5, 1), TypeError),
        ((), TypeError),
        (7, TypeError),
    ],
)
def test_a_bad_batch_changes_nothing(bad: Any, error: type[Exception]) -> None:
    seq = DynamicLis([1, 2])
    with pytest.raises(error):
        seq.apply([("delete", 0), bad])
    with pytest.raises(error):
        DynamicLis([1]).lis_len_after(bad)
    assert seq == [1, 2]


class Fused:
    """Compares by `<` alone, and raises once the shared fuse has burnt down."""

    def __init__(self, value: int, fuse: list[int]) -> None:
        self.value, self.fuse = value, fuse

    def __lt__(self, other: Fused) -> bool:
        self.fuse[0] -= 1
        if self.fuse[0] < 0:
            raise KeyboardInterrupt
        return self.value < other.value


FAILING_STEPS: dict[str, Callable[[Any, list[Fused]], Any]] = {
    "insert": lambda seq, new: seq.insert(3, new[0]),
    "set": lambda seq, new: seq.__setitem__(3, new[0]),
    "few inserts": lambda seq, new: seq.insert_many(3, new[:4]),
    "many inserts": lambda seq, new: seq.extend(new),
    "slice": lambda seq, new: seq.__setitem__(slice(2, 25), new[:3]),
    "extended slice": lambda seq, new: seq.__setitem__(slice(None, None, -10), new[:4]),
    "short move": lambda seq, _: seq.move_range(0, 3, 20),
    "reverse": lambda seq, _: seq.reverse(),
    "swap": lambda seq, _: seq.swap(2, 30),
    "trial": lambda seq, new: seq.lis_len_after(("set", 3, new[0])),
    "batch": lambda seq, new: seq.apply([("push", *new[:2])]),
    "rectangle": lambda seq, new: seq.lis_len_in(low=new[0]),
}


@pytest.mark.parametrize("step", FAILING_STEPS.values(), ids=FAILING_STEPS)
def test_a_failed_comparison_leaves_it_whole(
    step: Callable[[Any, list[Fused]], Any], capfd: pytest.CaptureFixture[str]
) -> None:
    rng, fuse = random.Random(3), [10**9]
    old, new = ([Fused(rng.randrange(20), fuse) for _ in range(40)] for _ in range(2))
    seq, length = DynamicLis(old), model.lis_len(old)
    for allowed in itertools.count():
        fuse[0] = allowed
        try:
            step(seq, new)
        except KeyboardInterrupt:
            assert (seq[:], seq.lis_len()) == (old, length)
        else:
            break
    fuse[0] = 10**9
    assert allowed > 0
    model.assert_witness(seq[:], seq.lis_indices())
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("values", [[1, None, 2.5], ["a", "b"], [date(2024, 1, 1), date.max]])
def test_a_value_of_another_kind_fails_in_its_own_edit(values: list[Any]) -> None:
    steps: list[Callable[[Any], Any]] = [
        lambda seq: seq.append(timedelta(1)),
        lambda seq: seq.extend([None, timedelta(1)]),
        lambda seq: seq.apply([("insert", 0, timedelta(1))]),
        lambda seq: seq.lis_len_after(("push", timedelta(1))),
        lambda _: DynamicLis([*values, timedelta(1)]),
    ]
    for step in steps:
        seq = DynamicLis(values)
        with pytest.raises(TypeError):
            step(seq)
        assert (seq[:], seq.lis_len()) == (values, 2)


def test_appends_are_cheap_while_the_values_are_of_one_kind() -> None:
    seq: DynamicLis[Any] = DynamicLis([1, 2])
    seq.append(Fraction(5, 2))
    assert (seq.lis_len(), seq.stats().get("flat deals", 0)) == (3, 0)
    seq.clear()
    for word in "abc":
        seq.append(word)
    assert (seq.lis_len(), seq.stats()["flat deals"]) == (3, 3)


def test_a_failed_key_leaves_it_whole() -> None:
    seq = DynamicLis(["1", "2"], key=int)
    with pytest.raises(ValueError, match="invalid literal"):
        seq[:] = ["3", "four"]
    assert (seq[:], seq.lis_len()) == (["1", "2"], 2)


def test_a_comparison_cannot_edit_its_own_sequence() -> None:
    class Meddler:
        def __lt__(self, other: object) -> bool:
            return bool(seq.pop())

    seq = DynamicLis([Meddler()])
    with pytest.raises(RuntimeError, match="its own comparisons"):
        seq.append(Meddler())
    assert len(seq) == 1


def test_a_finaliser_may_use_the_sequence() -> None:
    lengths: list[int] = []

    class Watcher:
        def __del__(self) -> None:
            lengths.append(len(seq))

    seq = DynamicLis([Watcher(), Watcher()], key=id)
    del seq[0]
    seq.clear()
    assert lengths == [1, 0]


def test_cycles_are_collected() -> None:
    class Row:
        owner: object

    row = Row()
    row.owner = DynamicLis([row], key=id)
    alive = weakref.ref(row)
    del row
    gc.collect()
    assert alive() is None
