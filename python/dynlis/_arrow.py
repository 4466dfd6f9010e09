"""Reads whatever offers the Arrow C interface, from the buffers that the native code shows."""

from __future__ import annotations

import sys
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._columns import Categories, Column, Numbers, Objects, Strings, Times, contiguous, decimal
from ._types import Mask

Chunk = dict[str, Any]

_NUMBERS = {"c": "i1", "s": "i2", "i": "i4", "l": "i8", "C": "u1", "S": "u2", "I": "u4", "L": "u8"}
_NUMBERS |= {"e": "f2", "f": "f4", "g": "f8"}
_UNITS = {"s": "s", "m": "ms", "u": "us", "n": "ns", "D": "D"}
_TIME_KINDS = {"td": "date", "tt": "clock", "ts": "naive", "tD": "duration"}
_NARROW_TIMES = {"tdD", "tts", "ttm"}


def offers_arrow(kind: type) -> bool:
    return hasattr(kind, "__arrow_c_array__") or hasattr(kind, "__arrow_c_stream__")


def read_arrow(source: Any) -> Column | None:
    """None for lists, structs and the other types that have no order."""
    kind, parts = _native.read_arrow(source)
    if parts is None:
        return None
    chunks = [chunk for chunk, _ in parts]
    if kind["labels"] is None:
        return _column(kind["format"], chunks)

    dictionaries = [dictionary for _, dictionary in parts if dictionary is not None]
    labels, sizes = _column(kind["labels"], dictionaries), [it["length"] for it in dictionaries]
    picks = _fixed(chunks, _NUMBERS[kind["format"]]).astype(np.intp)
    if len(chunks) > 1:
        picks += np.repeat(np.cumsum(sizes) - sizes, [chunk["length"] for chunk in chunks])
    gaps = _gaps(chunks)
    if gaps is not None:
        picks[gaps] = -1
    return Categories(picks, labels, _ranks(labels, sizes) if kind["ordered"] else None)


def _ranks(labels: Column, sizes: list[int]) -> NDArray[np.float64]:
    """The one order that agrees with the dictionary of each chunk."""
    is_gap = _native.gaps_of(labels.keys())
    if len(sizes) < 2:
        return np.where(is_gap, np.nan, labels.codes()[0])
    codes, firsts = labels.codes()
    sorter: TopologicalSorter[int] = TopologicalSorter()
    stops = np.cumsum(sizes)
    chunks = (codes[a:b][~is_gap[a:b]] for a, b in zip(stops - sizes, stops))
    for chunk in {chunk.tobytes(): chunk for chunk in chunks}.values():
        listed = list(dict.fromkeys(chunk.tolist()))
        for at, code in enumerate(listed):
            sorter.add(code, *listed[max(at - 1, 0) : at])
    refusal = ValueError("the chunks of the ordered categories do not settle one order")
    try:
        sorter.prepare()
    except CycleError:
        raise refusal from None
    ranks, rank = np.full(len(firsts), np.nan), 0
    while ready := sorter.get_ready():
        if len(ready) > 1:
            raise refusal
        ranks[ready[0]], rank = rank, rank + 1
        sorter.done(*ready)
    return ranks[codes]


def _column(form: str, chunks: list[Chunk]) -> Column:
    if form == "n":
        return Objects([None] * sum(chunk["length"] for chunk in chunks))
    if form in ("u", "U", "z", "Z", "vu", "vz") or form.startswith("w:"):
        return _strings(form, chunks)
    gaps = _gaps(chunks)
    if form == "b":
        return Numbers(_joined([_bits(it, it["buffers"][0]) for it in chunks], np.bool_), gaps)
    if form in _NUMBERS:
        return Numbers(_fixed(chunks, _NUMBERS[form]), gaps)
    if form.startswith("t"):
        ticks, zone = _fixed(chunks, "i4" if form in _NARROW_TIMES else "i8"), form[4:] or None
        return Times(ticks, gaps, "zoned" if zone else _TIME_KINDS[form[:2]], _UNITS[form[2]], zone)
    if form == "_pli128":
        return _wide(chunks, gaps, 16, None)
    _, scale, *bits = map(int, form[2:].split(","))
    return _wide(chunks, gaps, bits[0] // 8 if bits else 16, -scale)


def _wide(chunks: list[Chunk], gaps: Mask | None, width: int, power: int | None) -> Column:
    """Decimals, and the 128-bit integers of Polars."""
    words = _fixed(chunks, f"V{width}").view("i4" if width == 4 else "i8")
    words = words.reshape(-1, max(width // 8, 1))[:, :: 1 if sys.byteorder == "little" else -1]
    if (words[:, 1:] == words[:, :1] >> (8 * words.itemsize - 1)).all():
        column = Numbers(words[:, 0], gaps)
        column.power = power
        return column
    listed = [
        int.from_bytes(it, sys.byteorder, signed=True)
        for it in _fixed(chunks, f"V{width}").tolist()
    ]
    numbers: list[Any] = listed if power is None else [decimal(power, it) for it in listed]
    for row in () if gaps is None else np.flatnonzero(gaps):
        numbers[row] = None
    return Objects(numbers)


def _strings(form: str, chunks: list[Chunk]) -> Column:
    texts = _native.Texts()
    for chunk in chunks:
        start, length, (first, *rest) = chunk["offset"], chunk["length"], chunk["buffers"]
        gaps = _chunk_gaps(chunk)
        if form.startswith("v"):
            texts.add_views(first[16 * start :], rest, gaps)
        elif form.startswith("w"):
            texts.add_cut(
                np.arange(start, start + length + 1, dtype="i8") * int(form[2:]), first, gaps
            )
        else:
            offsets = first.view("i4" if form.islower() else "i8")[start:]
            texts.add_cut(contiguous(offsets, np.int64), rest[0], gaps)
    return Strings(texts, is_binary=form[-1] not in "uU")


def _joined(arrays: list[NDArray[Any]], dtype: Any) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else np.concatenate([np.empty(0, dtype), *arrays])


def _fixed(chunks: list[Chunk], dtype: str) -> NDArray[Any]:
    return _joined([it["buffers"][0].view(dtype)[it["offset"] :] for it in chunks], dtype)


def _bits(chunk: Chunk, bitmap: NDArray[np.uint8]) -> Mask:
    skipped, first = divmod(chunk["offset"], 8)
    bits = np.unpackbits(bitmap[skipped:], bitorder="little")
    return bits[first : first + chunk["length"]].view(np.bool_)


def _chunk_gaps(chunk: Chunk) -> Mask:
    validity = chunk["validity"]
    return np.zeros(chunk["length"], np.bool_) if validity is None else ~_bits(chunk, validity)


def _gaps(chunks: list[Chunk]) -> Mask | None:
    if all(chunk["validity"] is None for chunk in chunks):
        return None
    return _joined([_chunk_gaps(chunk) for chunk in chunks], np.bool_)
