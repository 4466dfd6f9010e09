"""Reads what users bring into a column, without rounding any value.

No library but NumPy is imported here: one whose objects arrive has been imported already.
"""

from __future__ import annotations

import sys
from functools import lru_cache
from typing import Any, Callable, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrow import offers_arrow, read_arrow
from ._columns import Categories, Column, Keys, Levels, Numbers, Objects, Ordinals, Rows, Times
from ._times import NANOS
from ._types import Key, Mask, Stamps, Values

_FEW = 64
_FRAME_LIBRARIES = {"pandas", "polars", "pyarrow", "dask", "dask_expr", "modin", "narwhals"}


def read(values: Values[Any], key: Key = None) -> Column:
    """The column of the values or, with a key function, of their keys."""
    if key is not None:
        return Objects(_native.keys_of(items(values, key), key))
    return _reader(values)(values)


def keys(values: Values[Any], key: Key) -> Keys:
    """`read(values, key).keys()`, sooner for what needs no reading."""
    if key is None and (type(values) is list or _native.is_plain_array(values)):
        return values  # type: ignore[return-value]
    # A few numbers are listed sooner than they are converted.
    if (
        key is None
        and type(values) is np.ndarray
        and values.dtype.kind in "biuf"
        and values.ndim == 1
        and len(values) <= _FEW
    ):
        return values.tolist()  # type: ignore[no-any-return]
    return read(values, key).keys()


def items(values: Any, key: Key) -> list[Any]:
    """The values as objects that compare as they do, or else that `key` is to make comparable."""
    if type(values) is list:
        return values
    if key is None:
        return _comparable(values).items()
    # A key function may take the rows of a matrix, or the groups of a table.
    has_rows = isinstance(values, np.ndarray) and values.ndim > 1
    return list(values) if has_rows or _reader(values) is _groups else read(values).items()


def stored(values: Any, key: Key) -> list[Any] | Stamps:
    """`items`, for native code that keeps them."""
    return (
        items(values, key)
        if key is not None or type(values) is list
        else _comparable(values).stored()
    )


def _comparable(values: Any) -> Column:
    column = read(values)
    if column.has_own_order:
        raise TypeError(
            "ordered categories would compare as their labels: pass their codes or key="
        )
    return column


def read_labels(labels: Values[Any]) -> Column:
    """A column, or all the columns of a table or of a list of them."""
    table: Any = labels
    if (
        type(table) is list
        and table
        and _reader(table[0]) is not _iterable
        and hasattr(table[0], "__len__")
    ):
        columns = [read(column) for column in table]
        if len(set(map(len, columns))) > 1:
            raise ValueError("the columns differ in length")
        return Levels(columns) if len(columns) > 1 else columns[0]
    if _reader(table) is not _table:
        return read(table)
    if _library(type(table)) == "pandas":
        levels = [column for _, column in table.items()]
    else:
        levels = table.get_columns() if hasattr(table, "get_columns") else table.columns
    if not levels or isinstance(levels[0], str):
        raise TypeError(f"expected one or more columns, not this {type(table).__name__}")
    return Levels([read(level) for level in levels]) if len(levels) > 1 else read(levels[0])


def beside(values: Any, length: int, name: str, other: Any, column: Column) -> Column:
    """Checks that `column`, read from the argument `name`, has a row for each of `values`."""
    if len(column) != length:
        raise ValueError(f"there are {length} values but {len(column)} in {name}")
    pandas = sys.modules.get("pandas")
    if (
        pandas
        and isinstance(values, pandas.Series)
        and isinstance(other, (pandas.Series, pandas.DataFrame))
    ):
        ours, theirs = values.index, other.index
        if not ours.equals(theirs) and ours.isin(theirs).all() and theirs.isin(ours).all():
            raise ValueError(
                f"{name} has the rows of the values in another order: take both from one frame, "
                "or pass an array to match them by position"
            )
    return column


def positions(given: ArrayLike) -> NDArray[np.intp]:
    """Refuses a mask, whose entries would pass for the positions 0 and 1."""
    array = np.asarray(given)
    if array.size and array.dtype.kind not in "iu":
        hint = ": numpy.flatnonzero gives those of a mask" if array.dtype.kind == "b" else ""
        raise TypeError(f"positions must be integers, not {array.dtype}{hint}")
    if array.size and array.dtype.kind == "u" and array.max() > np.iinfo(np.intp).max:
        raise IndexError(f"position {array.max()} is out of range")
    return array.astype(np.intp, copy=False)


def _library(kind: type) -> str | None:
    names = (str(base.__module__).partition(".")[0] for base in kind.__mro__)
    return next((name for name in names if name in _FRAME_LIBRARIES), None)


def _reader(values: object) -> Callable[[Any], Column]:
    kind: type = type(values)
    return _reader_of(kind)


@lru_cache(maxsize=256)
def _reader_of(kind: type) -> Callable[[Any], Column]:
    if issubclass(kind, np.ndarray):
        return _numpy
    library, names = _library(kind), [base.__name__ for base in kind.__mro__]
    if library and any(name.endswith(("GroupBy", "BaseWindow", "Resampler")) for name in names):
        return _groups
    is_series = bool({"Series", "Index", "ExtensionArray"} & set(names))
    if (library or offers_arrow(kind)) and hasattr(kind, "columns") and not is_series:
        return _table
    if library == "pandas" and is_series:
        return _pandas
    if library == "polars" and {"Series", "Expr"} & set(names):
        return _polars if "Series" in names else _expression
    return _arrow if offers_arrow(kind) else _iterable


def _iterable(values: Any) -> Column:
    return Objects(values if type(values) is list else list(values))


def _table(table: Any) -> NoReturn:
    name = type(table).__name__
    raise TypeError(f"expected one column, not a whole {name}: pass one, such as table['time']")


def _groups(groups: Any) -> NoReturn:
    raise TypeError(
        f"expected one column, not a {type(groups).__name__}: pass the column and its labels, "
        "such as frame['time'], groups=frame['host']"
    )


def _expression(_: Any) -> NoReturn:
    raise TypeError("expected one column, not an expression: pass one, such as frame['time']")


def _numpy(array: NDArray[Any]) -> Column:
    if array.ndim != 1:
        raise ValueError(f"expected one dimension, but the array has shape {array.shape}")
    kind, data, gaps = array.dtype.kind, array, None
    if kind not in "biufmM" or array.itemsize > 8:
        return Objects(list(array) if kind == "V" else list(array.tolist()))
    if type(array) is not np.ndarray and np.ma.isMaskedArray(array):
        data, gaps = np.ma.getdata(array), np.ma.getmaskarray(array)
    if kind not in "mM":
        return Numbers(data, gaps)

    ticks = data.view(np.dtype(np.int64).newbyteorder(data.dtype.byteorder))
    is_nat = ticks == np.iinfo(np.int64).min
    unit, multiple = np.datetime_data(data.dtype)
    column: Column
    if gaps is None and multiple == 1 and unit in NANOS:
        column = Times(ticks, is_nat, "bare" if kind == "M" else "duration", unit)
        column.library, column.gap = "numpy", data.dtype.type("NaT", unit)
    else:
        column = Ordinals(ticks, is_nat if gaps is None else is_nat | gaps)
    # tolist() would give datetimes or bare integers, depending on the unit.
    column.lister = lambda rows: list(array if rows is None else array[rows])
    return column


def _arrow(source: Any) -> Column:
    column = read_arrow(source)
    if column is not None:
        return column
    for method in "to_pylist", "to_list", "tolist":
        if hasattr(source, method):
            return Objects(getattr(source, method)())
    return _table(source)


def _pandas(series: Any) -> Column:
    pandas = sys.modules["pandas"]
    if isinstance(series, pandas.MultiIndex):
        levels = Levels([read(series.get_level_values(at)) for at in range(series.nlevels)])
        return levels if levels.has_own_order else Objects(levels.items())
    dtype = series.dtype
    if isinstance(dtype, np.dtype) and dtype.kind not in "mM":
        return _numpy(series.to_numpy())

    def lister(rows: Rows) -> list[Any]:
        taken = array if rows is None else array.take(rows.astype(np.intp))
        return list(taken.tolist() if hasattr(taken, "tolist") else pandas.Series(taken).tolist())

    array = getattr(series, "array", series)
    column = _pandas_array(array, pandas)
    if column is None:
        return Objects(lister(None))
    if isinstance(column, Times):
        column.gap = array.dtype.na_value if hasattr(array.dtype, "na_value") else pandas.NaT
        if column.kind in ("date", "clock"):
            return column
        column.library = "pandas"
    if not isinstance(column, Objects):
        column.lister = lister
    return column


def _pandas_array(array: Any, pandas: Any) -> Column | None:
    dtype = array.dtype
    if isinstance(array, pandas.Categorical):
        labels = read(array.categories)
        return Categories(array.codes, labels, np.arange(len(labels)) if dtype.ordered else None)
    if hasattr(pandas, "ArrowDtype") and isinstance(array, pandas.arrays.ArrowExtensionArray):
        chunks = array.__arrow_array__()
        return read_arrow(chunks) if offers_arrow(type(chunks)) else None
    if hasattr(array, "asi8"):
        gaps: Mask = np.asarray(array.isna())
        if dtype.kind not in "mM":
            return Ordinals(array.asi8, gaps)
        zone = getattr(dtype, "tz", None)
        kind = "duration" if dtype.kind == "m" else "naive" if zone is None else "zoned"
        return Times(array.asi8, gaps, kind, getattr(array, "unit", "ns"), zone)
    if dtype.kind in "biuf" and hasattr(dtype, "numpy_dtype") and dtype.itemsize <= 8:
        # With a gap left in, integers would come back as floats.
        data = array.to_numpy(dtype=dtype.numpy_dtype, na_value=dtype.numpy_dtype.type(0))
        return Numbers(data, np.asarray(array.isna()))
    return None


def _polars(series: Any) -> Column:
    dtype, name = series.dtype, type(series.dtype).__name__
    if name == "Enum":
        labels = read(dtype.categories)
        picks = series.to_physical().cast(int).fill_null(-1).to_numpy()
        return Categories(picks, labels, np.arange(len(labels)))
    # Objects would cross the Arrow interface as their addresses.
    if name != "Object" and offers_arrow(type(series)):
        return _arrow(series)
    if not dtype.is_temporal():
        return Objects(series.to_list())
    zone, unit = getattr(dtype, "time_zone", None), getattr(dtype, "time_unit", "ns")
    kind = {"Date": "date", "Time": "clock", "Duration": "duration"}.get(name, "naive")
    ticks, gaps = series.to_physical().fill_null(0).to_numpy(), series.is_null().to_numpy()
    return Times(ticks, gaps, "zoned" if zone else kind, "D" if name == "Date" else unit, zone)
