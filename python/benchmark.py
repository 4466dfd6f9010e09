"""Times the Python package beside what its users would write, and beside the Rust library."""

from __future__ import annotations

import argparse
import math
import os
import time
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any, Callable, NamedTuple

import dynlis
import numpy as np
import pandas as pd
import polars as pl
from longest_increasing_subsequence import longest_increasing_subsequence_indices

RUST_BENCH = Path(__file__).parent.parent / "target" / "release" / "dynlis-bench"
FAMILIES = ["random", "walk", "nearly:4", "nearly:100", "runs:2", "clocks:2", "few:16"]
# The machine's speed drifts by more than a call costs, so Rust and Python take turns this often.
TURN = 250

Edits = list[tuple[Any, ...]]


class Workload(NamedTuple):
    order: Any
    values: list[int]
    edits: Edits
    edit_in_rust: Callable[[int], tuple[int, float]]
    """Applies so many more of the edits, and returns the sum of the lengths and the seconds."""


@contextmanager
def workload(family: str, n: int, count: int) -> Iterator[Workload]:
    command = [str(RUST_BENCH), "python-workload", family, str(n), str(count)]
    with Popen(command, stdin=PIPE, stdout=PIPE, text=True) as rust:
        assert rust.stdout
        lines = (line.split() for line in rust.stdout)

        def edit_in_rust(count: int) -> tuple[int, float]:
            print(count, file=rust.stdin, flush=True)
            length_sum, seconds = next(lines)
            return int(length_sum), float(seconds)

        order, values = next(lines)[0], list(map(int, next(lines)))
        edits = [(word, *map(int, numbers)) for word, *numbers in islice(lines, count)]
        yield Workload(order, values, edits, edit_in_rust)
    assert rust.returncode == 0


def bisect_loop(values: list[Any], order: str = "increasing") -> int:
    search = bisect_left if order == "increasing" else bisect_right
    tops: list[int] = []
    for value in values:
        pile = search(tops, value)
        if pile == len(tops):
            tops.append(value)
        else:
            tops[pile] = value
    return len(tops)


def best_seconds(job: Callable[[], int], expected: int, runs: int) -> float:
    best = math.inf
    for _ in range(runs):
        start = time.perf_counter()
        answer = job()
        best = min(best, time.perf_counter() - start)
        assert answer == expected, f"got {answer}, expected {expected}"
    return best


def one_off_row(family: str, n: int, rival: bool) -> list[str]:
    with workload(family, n, 0) as work:
        order, values = work.order, work.values
    array = np.array(values)
    expected = bisect_loop(values, order)
    loop = best_seconds(lambda: bisect_loop(values, order), expected, 2)
    on_array = best_seconds(lambda: dynlis.lis_len(array, order), expected, 7)
    on_list = best_seconds(lambda: dynlis.lis_len(values, order), expected, 7)

    def by_rival() -> int:
        return len(longest_increasing_subsequence_indices(values, strict=order == "increasing"))

    ours = [f"{1e3 * seconds:.1f} ({loop / seconds:.0f}x)" for seconds in (on_array, on_list)]
    theirs = f"{1e3 * best_seconds(by_rival, expected, 1):.0f}" if rival else "-"
    return [family, f"{1e3 * loop:.0f}", *ours, theirs]


def edit_singly(seq: dynlis.DynamicLis[int], edits: Edits) -> int:
    total = 0
    for edit in edits:
        if edit[0] == "insert":
            seq.insert(edit[1], edit[2])
        elif edit[0] == "set":
            seq[edit[1]] = edit[2]
        else:
            del seq[edit[1]]
        total += seq.lis_len()
    return total


def edit_in_batch(seq: dynlis.DynamicLis[int], edits: Edits) -> int:
    return sum(seq.apply(edits))


def only_unpack(edits: Edits) -> int:
    """The loop of `edit_singly` without its calls."""
    total = 0
    for edit in edits:
        if edit[0] == "insert":
            _ = edit[1]
            _ = edit[2]
        elif edit[0] == "set":
            _ = edit[2]
            _ = edit[1]
        else:
            _ = edit[1]
        total += TURN
    return total


def edit_row(family: str, n: int, count: int, runs: int) -> list[str]:
    turns = []
    for _ in range(runs):
        with workload(family, n, count) as work:
            singly, batched = (dynlis.DynamicLis(work.values, work.order) for _ in range(2))
            assert singly.lis_len() == batched.lis_len()
            for start in range(0, count, TURN):
                edits = work.edits[start : start + TURN]
                length_sum, rust = work.edit_in_rust(len(edits))
                single = best_seconds(partial(edit_singly, singly, edits), length_sum, 1)
                batch = best_seconds(partial(edit_in_batch, batched, edits), length_sum, 1)
                loop = best_seconds(partial(only_unpack, edits), TURN * len(edits), 1)
                seconds = [rust, single, loop, single - loop - rust, batch]
                turns.append(np.divide(seconds, len(edits)))
    return [family, str(n), *(f"{1e6 * time:.2f}" for time in np.median(turns, axis=0))]


class Race(NamedTuple):
    work: str
    ours: Callable[[], Any]
    rival: str
    theirs: Callable[[], Any]
    check: Callable[[Any, Any], Any] = np.array_equal


def stream_by_bisect(values: list[Any]) -> int:
    tops: list[Any] = []
    total = 0
    for value in values:
        pile = bisect_left(tops, value)
        if pile == len(tops):
            tops.append(value)
        else:
            tops[pile] = value
        total += len(tops)
    return total


def stream(values: list[Any]) -> int:
    seq: dynlis.DynamicLis[Any] = dynlis.DynamicLis()
    total = 0
    for value in values:
        seq.append(value)
        total += seq.lis_len()
    return total


def dynamic_len(values: Any) -> int:
    return dynlis.DynamicLis(values).lis_len()


def each_len(rows: Any) -> list[int]:
    return [dynlis.lis_len(row) for row in rows]


def log_of(rng: np.random.Generator, n: int) -> Any:
    """Nanoseconds a millisecond apart with 4 ms of jitter; one in a hundred is anywhere."""
    steady = np.arange(n) * 10**6 + rng.integers(0, 4 * 10**6, n)
    return 17 * 10**17 + np.where(rng.random(n) < 0.01, rng.integers(0, n * 10**6, n), steady)


def list_races(rng: np.random.Generator, n: int) -> Iterator[Race]:
    for shape, ints in ("random", rng.permutation(n)), ("log", log_of(rng, n)):
        listed = ints.tolist()
        yield Race(
            f"append, then the length: {shape}",
            partial(stream, listed),
            "`bisect` loop",
            partial(stream_by_bisect, listed),
        )
        kinds: dict[str, Callable[[int], Any]] = {
            "NumPy scalars": np.int64,
            "strings": "{:019}".format,
            "decimals": lambda it: Decimal(it) / 100,
        }
        for name, convert in kinds.items():
            items = list(map(convert, listed))
            yield Race(
                f"`lis_len` of {name}: {shape}",
                partial(dynlis.lis_len, items),
                "`bisect` loop",
                partial(bisect_loop, items),
            )


def column_races(rng: np.random.Generator, n: int) -> Iterator[Race]:
    ints = log_of(rng, n)
    times, integers = ints.view("M8[ns]"), "the same of integers"
    in_arrow = pd.Series(times, dtype="timestamp[ns][pyarrow]")
    yield Race(
        "`lis_len` of Arrow timestamps",
        partial(dynlis.lis_len, in_arrow),
        integers,
        partial(dynlis.lis_len, ints),
    )
    yield Race(
        "`DynamicLis` of `datetime64`",
        partial(dynamic_len, times),
        integers,
        partial(dynamic_len, ints),
    )
    short = rng.integers(0, 99, (n // 10, 10))
    arrays, lists = list(short), short.tolist()
    yield Race(
        "`lis_len` of 10-item arrays",
        partial(each_len, arrays),
        "the same of lists",
        partial(each_len, lists),
    )
    yield Race(
        "`lis_lens` of those rows",
        partial(dynlis.lis_lens, short),
        "`lis_len` of each",
        partial(each_len, arrays),
    )


def group_races(rng: np.random.Generator, n: int) -> Iterator[Race]:
    frame = pd.DataFrame({"time": log_of(rng, n), "id": rng.integers(0, n // 20, n)})
    hosts = "host-" + frame["id"].astype(str)

    def by_groupby() -> Any:
        return frame.groupby("id")["time"].apply(dynlis.lis_len).sum()

    kept, plain = by_groupby(), partial(dynlis.lis_mask, frame["time"])
    by_id = partial(plain, groups=frame["id"])
    yield Race(
        "`lis_mask` in groups of 20",
        by_id,
        "`groupby`",
        by_groupby,
        lambda mask, total: mask.sum() == total,
    )
    kinds = {
        "integers": frame["id"],
        "pandas text": hosts,
        "Polars text": pl.from_pandas(hosts),
        "objects": hosts.astype(object),
    }
    for name, labels in kinds.items():
        yield Race(
            f"the same, labelled by {name}",
            partial(plain, groups=labels),
            "no groups",
            plain,
            lambda mask, _: mask.sum() == kept,
        )


def tour_races(rng: np.random.Generator, n: int) -> Iterator[Race]:
    parts = list(rng.permutation(1000).reshape(200, 5))
    tours = np.argsort(rng.random((n // 1000, 200)))
    flips, blocks = rng.random(tours.shape) < 0.5, dynlis.Blocks(parts)
    pairs = [list(zip(*rows)) for rows in zip(tours.tolist(), flips.tolist())]
    both_ways = [(part, part[::-1].copy()) for part in parts]

    def joined() -> list[int]:
        return each_len(
            np.concatenate([both_ways[at][flip] for at, flip in tour]) for tour in pairs
        )

    rival = "`lis_len` of each concatenation"
    yield Race(
        "tours of 200 blocks of 5, as arrays", partial(blocks.lis_lens, tours, flips), rival, joined
    )
    yield Race("the same, as lists of pairs", partial(blocks.lis_lens, pairs), rival, joined)


RACES = {"lists": list_races, "columns": column_races, "groups": group_races, "tours": tour_races}


def race_row(race: Race) -> list[str]:
    """The two take turns, for up to seven rounds or a second, and each keeps its best."""
    best, answers, end = [math.inf] * 2, [None] * 2, time.perf_counter() + 1
    for done in range(7):
        if done >= 2 and time.perf_counter() > end:
            break
        for side, job in enumerate((race.ours, race.theirs)):
            start = time.perf_counter()
            answers[side] = job()
            best[side] = min(best[side], time.perf_counter() - start)
        assert race.check(*answers), race.work
    ours, theirs = (f"{1e3 * seconds:.1f}" for seconds in best)
    return [race.work, ours, race.rival, theirs, f"{best[1] / best[0]:.2f}x"]


def print_row(cells: Sequence[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(cells)
    print("|---|" + "--:|" * (len(cells) - 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help="families of values")
    parser.add_argument("--only", choices=[*RACES, "one-off", "edits"], help="run one part")
    parser.add_argument("--no-rival", action="store_true", help="leave out the PyPI package")
    parser.add_argument("-n", type=int, default=1_000_000, help="items in each sequence")
    parser.add_argument("--edits", type=int, default=50_000, help="edits in each stream")
    parser.add_argument("--runs", type=int, default=3, help="runs of each stream")
    arguments = parser.parse_args()
    parts = [arguments.only] if arguments.only else [*RACES, "one-off", "edits"]
    if not RUST_BENCH.exists() and arguments.only not in RACES:
        parser.error("first run: cargo build --release -p dynlis-bench")

    if not dynlis._native.IS_RELEASE:
        parser.error(f"{dynlis.__file__} is a dev build: see docs/python.md")

    if parts[0] in RACES:
        print_header("Work", "ms", "Beside", "ms", "Speed-up")
    for races in filter(None, map(RACES.get, parts)):
        for race in races(np.random.default_rng(1), arguments.n):
            print_row(race_row(race))
    if hasattr(os, "sched_setaffinity"):
        # Rust and Python then run on the same core.
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    if "one-off" in parts:
        rival = "`longest-increasing-subsequence`"
        print_header("Family (ms)", "`bisect` loop", "`lis_len`, array", "`lis_len`, list", rival)
        for family in arguments.families or FAMILIES:
            print_row(one_off_row(family, arguments.n, not arguments.no_rival))
    if "edits" in parts:
        print_header("Family (µs an edit)", "n", "Rust", "Python", "Its loop", "Added", "`apply`")
        for family in arguments.families or ["random"]:
            for n in (1000, arguments.n):
                print_row(edit_row(family, n, arguments.edits, arguments.runs))


if __name__ == "__main__":
    main()
