"""Times the usual bisect loop for `dynlis-bench rivals`.

The arguments are a file of native 64-bit integers, the length of each sequence in it, and the
order. It prints the sum of the lengths, and the better time of two runs.
"""

import sys
from array import array
from bisect import bisect_left, bisect_right
from pathlib import Path
from time import perf_counter


def lis_len(values: list[int], is_strict: bool) -> int:
    find = bisect_left if is_strict else bisect_right
    tops: list[int] = []
    for value in values:
        pile = find(tops, value)
        if pile == len(tops):
            tops.append(value)
        else:
            tops[pile] = value
    return len(tops)


def main(path: str, length: str, order: str) -> None:
    values, n = array("q", Path(path).read_bytes()).tolist(), int(length)
    sequences = [values[start : start + n] for start in range(0, len(values), n)]
    is_strict, times = order == "increasing", []
    for _ in range(2):
        start = perf_counter()
        total = sum([lis_len(sequence, is_strict) for sequence in sequences])
        times.append(perf_counter() - start)
    print(total, min(times))


main(*sys.argv[1:])
