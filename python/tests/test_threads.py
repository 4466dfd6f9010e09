"""Long calls release the GIL, threads take turns, and a forked child still works."""

from __future__ import annotations

import multiprocessing
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable

import dynlis
import numpy as np
import pytest

# Enough for an index to be built on two threads.
VALUES = np.random.default_rng(1).permutation(40_000)
LIST = VALUES.tolist()


@pytest.fixture
def no_forced_switches() -> Iterator[None]:
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    yield
    sys.setswitchinterval(interval)


LONG_CALLS: dict[str, Callable[[dynlis.DynamicLis[int]], Any]] = {
    "array": lambda _: dynlis.lis_len(VALUES),
    "list": lambda _: dynlis.lis_membership(LIST),
    "groups": lambda _: dynlis.lis_mask(VALUES, groups=VALUES % 100),
    "rows": lambda _: dynlis.lis_lens(VALUES.reshape(100, -1)),
    "weights": lambda _: dynlis.heaviest_indices(LIST, LIST),
    "index": lambda _: dynlis.RangeLis(LIST),
    "windows": lambda _: dynlis.window_lis_lens(LIST, 1000),
    "build": lambda _: dynlis.DynamicLis(LIST),
    "block": lambda seq: seq.reverse(),
    "batch": lambda seq: seq.apply([("set", at, at) for at in range(1000)]),
    "rectangle": lambda seq: seq.lis_len_in(10, -10),
}


@pytest.mark.usefixtures("no_forced_switches")
@pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)
def test_long_calls_release_the_gil(call: Callable[[dynlis.DynamicLis[int]], Any]) -> None:
    seq, go, ran = dynlis.DynamicLis(LIST), threading.Event(), threading.Event()

    def bystander() -> None:
        go.wait()
        ran.set()

    thread = threading.Thread(target=bystander)
    thread.start()
    go.set()
    # The bystander can run only while a call has let go. It may take a few for it to wake.
    for _ in range(100):
        if not ran.is_set():
            call(seq)
    released = ran.is_set()
    thread.join()
    assert released


def test_threads_take_turns() -> None:
    seq = dynlis.DynamicLis(range(5000))

    def work(worker: int) -> None:
        for _ in range(5):
            seq.extend([worker] * 500)
            seq.append(worker)
            assert seq.lis_len() == 5000

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert len(seq) == 5000 + 4 * 5 * 501


def on_all_cores() -> list[int]:
    return [
        dynlis.RangeLis(VALUES).lis_len(),
        dynlis.lis_mask(VALUES, groups=VALUES % 100).sum(),
        dynlis.lis_lens(VALUES.reshape(100, -1)).sum(),
        dynlis.Blocks(VALUES.reshape(100, -1)).lis_lens([range(100)] * 5).sum(),
        dynlis.Blocks(VALUES[:1000].reshape(100, -1)).lis_lens([range(100)] * 99).sum(),
        dynlis.RectangleLis(VALUES[:99]).lis_lens(0, [9] * 300).sum(),
        dynlis.window_lis_lens(VALUES[:3000], 9, pad="partial").sum(),
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_child_can_use_threads() -> None:
    expected = on_all_cores()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(on_all_cores).get(timeout=60) == expected
