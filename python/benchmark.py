"""Times the Python package beside a bisect loop, a PyPI package and the Rust library."""

from __future__ import annotations

import argparse
import math
import subprocess
import time
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable, NamedTuple

import dynlis
import numpy as np
from longest_increasing_subsequence import longest_increasing_subsequence_indices

WORKLOAD = Path(__file__).parent.parent / "target" / "release" / "python_workload"
FAMILIES = ["random", "walk", "nearly:4", "nearly:100", "runs:2", "clocks:2", "few:16"]


class Workload(NamedTuple):
    order: Any
    values: list[int]
    edits: list[tuple[Any, ...]]
    length_sum: int
    rust_seconds: float


def workload(family: str, n: int, edits: int) -> Workload:
    text = subprocess.check_output([WORKLOAD, family, str(n), str(edits)], text=True)
    header, values, *lines = (line.split() for line in text.splitlines())
    parsed = [(word, *map(int, numbers)) for word, *numbers in lines]
    return Workload(header[0], list(map(int, values)), parsed, int(header[1]), float(header[2]))


def bisect_loop(values: list[int], order: str) -> int:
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
    order, values, *_ = workload(family, n, 0)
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


def edit_singly(seq: dynlis.DynamicLis[int], edits: list[tuple[Any, ...]]) -> int:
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


def edit_in_batch(seq: dynlis.DynamicLis[int], edits: list[tuple[Any, ...]]) -> int:
    return sum(seq.apply(edits))


def edit_row(family: str, n: int, count: int, runs: int) -> list[str]:
    def seconds(work: Workload, edit: Callable[[Any, Any], int]) -> float:
        seq = dynlis.DynamicLis(work.values, work.order)
        seq.lis_len()
        return best_seconds(lambda: edit(seq, work.edits), work.length_sum, 1)

    # The three take turns, so that a busy spell of the machine does not fall on one alone.
    rounds = []
    for _ in range(runs):
        work = workload(family, n, count)
        rounds.append((work.rust_seconds, seconds(work, edit_singly), seconds(work, edit_in_batch)))
    rust, single, batch = 1e6 * np.min(rounds, axis=0) / count
    return [family, str(n), *(f"{time:.2f}" for time in (rust, single, single - rust, batch))]


def print_row(cells: Sequence[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(cells)
    print("|---|" + "--:|" * (len(cells) - 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help="families of values")
    parser.add_argument("--only", choices=["one-off", "edits"], help="run one table")
    parser.add_argument("--no-rival", action="store_true", help="leave out the PyPI package")
    parser.add_argument("-n", type=int, default=1_000_000, help="items in each sequence")
    parser.add_argument("--edits", type=int, default=50_000, help="edits in each stream")
    parser.add_argument("--runs", type=int, default=5, help="runs of each stream")
    arguments = parser.parse_args()
    if not WORKLOAD.exists():
        parser.error("first run: cargo build --release -p dynlis-bench --bin python_workload")

    if arguments.only != "edits":
        rival = "`longest-increasing-subsequence`"
        print_header("Family (ms)", "`bisect` loop", "`lis_len`, array", "`lis_len`, list", rival)
        for family in arguments.families or FAMILIES:
            print_row(one_off_row(family, arguments.n, not arguments.no_rival))
    if arguments.only != "one-off":
        print_header("Family (µs an edit)", "n", "Rust", "Python", "Added", "`apply`")
        for family in arguments.families or ["random"]:
            for n in (10_000, arguments.n):
                print_row(edit_row(family, n, arguments.edits, arguments.runs))


if __name__ == "__main__":
    main()
