"""One table of containers and types. Each entry turns small integers, and None, into its own."""

from __future__ import annotations

import datetime as dt
import random
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

Maker = Callable[[list[Any]], Any]
BIG = 2**62
NAT = np.iinfo(np.int64).min


def each(convert: Callable[[int], Any], gap: Any = None) -> Maker:
    return lambda values: [gap if value is None else convert(value) for value in values]


def times(values: list[int | None], dtype: str = "M8[ns]") -> Any:
    return np.array(each(lambda value: BIG + value, NAT)(values)).view(dtype)


def masked(values: list[int | None], dtype: str, offset: int = 0) -> Any:
    data = np.array(each(lambda value: offset + value, 0)(values), dtype)
    return np.ma.masked_array(data, [value is None for value in values])


def unaligned(values: list[int]) -> Any:
    return np.frombuffer(b"\0" + np.array(values, "i8").tobytes(), "i8", offset=1)


def around_clock_change(values: list[int | None]) -> Any:
    start = dt.datetime(2023, 11, 5, 5, tzinfo=dt.timezone.utc)
    instants = each(lambda value: start + dt.timedelta(minutes=10 * value))(values)
    return pl.Series(instants).dt.convert_time_zone("America/New_York")


def mixed_number(value: int) -> Any:
    return random.choice([int, float, np.int16, np.float32, Fraction])(value)


huge = each(lambda value: BIG + value)
letters = each(lambda value: chr(97 + value))

WITHOUT_GAPS: dict[str, Maker] = {
    "tuple": tuple,
    "iterator": iter,
    "bytes": bytes,
    **{
        f"array {dtype}": lambda values, dtype=dtype: np.array(values, dtype)
        for dtype in ["i1", "i4", "i8", ">i8", "u2", "u8", "f2", "f4", ">f8", "longdouble"]
    },
    "array across 2^63": lambda values: np.array([2**63 - 5 + it for it in values], "u8"),
    "swapped array across 2^63": lambda values: np.array([2**63 - 5 + it for it in values], ">u8"),
    "strided": lambda values: np.repeat(values, 3)[::3],
    "reversed": lambda values: np.array(values[::-1])[::-1],
    "matrix column": lambda values: np.array([[0, it] for it in values], float)[:, 1],
    "unaligned": unaligned,
    "text array": lambda values: np.array(letters(values)),
    "labelled series": lambda values: pd.Series(values, index=range(len(values), 0, -1)),
    "index": pd.Index,
}

WITH_GAPS: dict[str, Maker] = {
    "list": list,
    "floats": each(float, float("nan")),
    "mixed numbers": each(mixed_number, np.float32("nan")),
    "large integers": huge,
    "least integers": each(lambda value: NAT + value),
    "integers across 2^63": each(lambda value: 2**63 - 5 + value),
    "integers past 2^64": each(lambda value: 10**30 + value),
    "decimals": each(Decimal, Decimal("NaN")),
    "text": each(lambda value: chr(97 + value), pd.NA),
    "tuples": each(lambda value: divmod(value, 3)),
    "dates": each(lambda value: dt.date(2024, 1, 1 + value), pd.NaT),
    "array of floats": lambda values: np.array(values, float),
    "array of objects": lambda values: np.array(huge(values), object),
    "datetime64": times,
    "swapped datetime64": lambda values: times(values).astype(">M8[ns]"),
    "timedelta64": lambda values: times(values, "m8[ns]"),
    "masked integers": lambda values: masked(values, "i8", BIG),
    "masked floats": lambda values: masked(values, "f4"),
    "pandas floats": pd.Series,
    "pandas Int64": lambda values: pd.Series(huge(values), dtype="Int64"),
    "pandas Arrow": lambda values: pd.Series(huge(values), dtype="int64[pyarrow]"),
    "pandas Float32": lambda values: pd.array(values, dtype="Float32"),
    "pandas text": lambda values: pd.Series(letters(values), dtype="string"),
    "pandas categories": lambda values: pd.Series(letters(values), dtype="category"),
    "pandas times": lambda values: pd.Series(times(values)),
    "pandas zoned": lambda values: pd.Series(times(values)).dt.tz_localize("UTC"),
    "pandas periods": lambda values: pd.PeriodIndex(
        each(lambda value: f"{2000 + value}", pd.NaT)(values), freq="Y"
    ),
    "polars integers": lambda values: pl.Series(huge(values)),
    "polars Int128": lambda values: pl.Series(huge(values), dtype=pl.Int128),
    "polars floats": lambda values: pl.Series(values, dtype=pl.Float32),
    "polars text": lambda values: pl.Series(letters(values)),
    "polars decimals": lambda values: pl.Series(each(Decimal)(values)),
    "polars times": lambda values: pl.Series(huge(values)).cast(pl.Datetime("ns")),
    "polars times of day": lambda values: pl.Series(values).cast(pl.Time),
    "polars zoned": around_clock_change,
}


# In the order of the categories, which is not that of the labels.
SIZES = [f"{99 - value} mm" for value in range(12)]
sizes = each(SIZES.__getitem__)
long_text = each(lambda value: "a shared start of some length, " + "é" * value)
cents = each(lambda value: Decimal(value - 5) / 100)
vast = each(lambda value: Decimal(f"{10**30 + value}E-2"))


class OnlyArrow:
    """Offers the stream interface, and nothing else."""

    def __init__(self, chunks: Any) -> None:
        self.chunks = chunks

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        return self.chunks.__arrow_c_stream__()


def in_pieces(array: Any) -> Any:
    """Chunks with offsets that cut the bytes of a bitmap, and an empty one."""
    return pa.chunked_array([array[:3], array[3:3], array[3:13], array[13:]])


def in_pandas(array: Any) -> Any:
    return pd.Series(pd.arrays.ArrowExtensionArray(array))


def arrow(kind: Any, convert: Maker = list) -> Maker:
    return lambda values: pa.array(convert(values), kind)


def ordered_arrow(values: list[int | None]) -> Any:
    return pa.DictionaryArray.from_arrays(pa.array(values, pa.int8()), SIZES, ordered=True)


def ordered_pandas(values: list[int | None]) -> Any:
    return pd.Categorical(sizes(values), SIZES, ordered=True)


def growing_dictionaries(values: list[int | None]) -> Any:
    """The first chunk knows only the labels that it uses."""
    known = sorted({value for value in values[:5] if value is not None})
    picks = pa.array(each(known.index)(values[:5]), pa.int8())
    first = pa.DictionaryArray.from_arrays(picks, pa.array(sizes(known), pa.string()), ordered=True)
    return pa.chunked_array([first, ordered_arrow(values[5:])])


def nanoseconds(values: list[int | None]) -> Any:
    return pl.Series(huge(values)).cast(pl.Datetime("ns", "UTC"))


ARROW: dict[str, Maker] = {
    "int8": arrow(pa.int8()),
    "uint64": arrow(pa.uint64(), each(lambda value: 2**63 - 5 + value)),
    "float32": arrow(pa.float32()),
    "string": arrow(pa.string(), letters),
    "large string": arrow(pa.large_string(), long_text),
    "binary": arrow(pa.binary(), each(bytes)),
    "fixed binary": arrow(pa.binary(2), each(lambda value: bytes([1, value]))),
    "decimal": arrow(pa.decimal128(9, 2), cents),
    "vast decimal": arrow(pa.decimal256(40, 2), vast),
    "date32": arrow(pa.date32()),
    "date64": arrow(pa.date64(), each(lambda value: value * 86_400_000)),
    "time32": arrow(pa.time32("s")),
    "time64": arrow(pa.time64("ns")),
    "duration": arrow(pa.duration("ns"), each(lambda value: value - 5)),
    "timestamp": arrow(pa.timestamp("ns"), huge),
    "offset timestamp": arrow(pa.timestamp("ms", "-03:30")),
    "zoned": lambda values: around_clock_change(values).to_arrow(),
    "dictionary": lambda values: pa.array(letters(values)).dictionary_encode(),
}


def then(make: Maker, wrap: Maker) -> Maker:
    return lambda values: wrap(make(values))


WITH_GAPS |= {f"chunked {name}": then(make, in_pieces) for name, make in ARROW.items()}
WITH_GAPS |= {f"pandas Arrow {name}": then(make, in_pandas) for name, make in ARROW.items()}
WITH_GAPS |= {
    "Arrow array": lambda values: pa.array([0, *values])[1:],
    "Arrow stream": lambda values: OnlyArrow(in_pieces(pa.array(values))),
    "Arrow string views": lambda values: in_pieces(pa.array(long_text(values), pa.string_view())),
    "Arrow decimal32": arrow(pa.decimal32(9, 2), cents),
    "Arrow null label": lambda values: pa.array(letters(values)).dictionary_encode("encode"),
    "Arrow own dictionaries": lambda values: pa.chunked_array(
        pa.array(letters(part), pa.string()).dictionary_encode()
        for part in (values[:9], values[9:])
    ),
    "datetime64 scalars": lambda values: list(times(values)),
    "mixed units": each(
        lambda value: np.datetime64(2 * value, "W").astype(
            random.choice(["M8[D]", "M8[h]", "M8[2s]", "M8[ns]"])
        )
    ),
    "months": lambda values: np.array(each(int, NAT)(values)).view("M8[M]"),
    "zoned datetimes": lambda values: around_clock_change(values).to_list(),
    "long text": long_text,
    "signed decimals": cents,
    "pandas durations": lambda values: pd.Series(times(values, "m8[ns]")),
    "pandas seconds": lambda values: around_clock_change(values).to_pandas().dt.as_unit("s"),
    "polars dates": lambda values: pl.Series(values).cast(pl.Date),
    "polars durations": lambda values: pl.Series(values).cast(pl.Duration("ns")),
    "polars zoned nanoseconds": lambda values: nanoseconds(values).dt.convert_time_zone(
        "Asia/Tokyo"
    ),
    "polars categories": lambda values: pl.Series(letters(values), dtype=pl.Categorical),
    "polars objects": lambda values: pl.Series(each(Fraction)(values), dtype=pl.Object),
}

# These are ordered otherwise than their items are.
ORDERED: dict[str, Maker] = {
    "pandas ordered": lambda values: pd.Series(ordered_pandas(values)),
    "pandas ordered index": lambda values: pd.CategoricalIndex(ordered_pandas(values)),
    "pandas Arrow ordered": lambda values: in_pandas(ordered_arrow(values)),
    "ordered level": lambda values: pd.MultiIndex.from_arrays(
        [each(lambda value: value // 4, 0)(values), ordered_pandas(values)]
    ),
    "Arrow ordered": lambda values: in_pieces(ordered_arrow(values)),
    "Arrow growing dictionaries": growing_dictionaries,
    "polars Enum": lambda values: pl.Series(sizes(values), dtype=pl.Enum(SIZES)),
}
