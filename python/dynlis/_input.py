"""Turns what users bring into what the native code reads, without rounding any value."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._types import Column, Key


def column(values: Iterable[Any], key: Key) -> Column:
    """Values that compare as `values` do, with no copy and no Python object where possible."""
    if key is None and type(values) is not list:
        found = None
        if isinstance(values, np.ndarray):
            found = _numpy_column(values)
        elif _is_from("pandas", values):
            found = _pandas_column(values)
        elif _is_from("polars", values):
            found = _polars_column(values)
        if found is not None:
            return found
    return items(values, key)


def items(values: Iterable[Any], key: Key) -> list[Any]:
    """The values themselves, as Python objects. A list is returned as it is."""
    if type(values) is list:
        return values
    if isinstance(values, np.ndarray):
        if values.ndim != 1 and key is None:
            raise ValueError(f"expected one dimension, but the array has shape {values.shape}")
        # For times, tolist() would give datetimes or bare integers, depending on the unit.
        keeps_type = values.ndim != 1 or values.dtype.kind in "mMV"
        return list(values) if keeps_type else list(values.tolist())
    if _is_from("pandas", values) or _is_from("polars", values):
        return _series_items(values, key)
    return list(values)


def positions(given: ArrayLike) -> NDArray[np.intp]:
    """Refuses a mask, whose entries would pass for the positions 0 and 1."""
    array = np.asarray(given)
    if array.size and array.dtype.kind not in "iu":
        hint = ": numpy.flatnonzero gives those of a mask" if array.dtype.kind == "b" else ""
        raise TypeError(f"positions must be integers, not {array.dtype}{hint}")
    if array.size and array.dtype.kind == "u" and array.max() > np.iinfo(np.intp).max:
        raise IndexError(f"position {array.max()} is out of range")
    return array.astype(np.intp, copy=False)


def _is_from(library: str, values: object) -> bool:
    """Whether `values` is a series of a library, which is never imported here."""
    module = sys.modules.get(library)
    if module is None:
        return False
    if isinstance(values, module.DataFrame):
        raise TypeError("expected one column, not a whole DataFrame")
    if library == "polars":
        return isinstance(values, module.Series)
    return isinstance(values, (module.Series, module.Index, module.api.extensions.ExtensionArray))


def _numpy_column(array: NDArray[Any], gaps: NDArray[np.bool_] | None = None) -> Column | None:
    kind = array.dtype.kind
    if array.ndim != 1 or kind not in "biufmM" or array.itemsize > 8:
        return None
    if type(array) is not np.ndarray and np.ma.isMaskedArray(array):
        array, gaps = np.ma.getdata(array), np.ma.getmaskarray(array)
    if kind == "f":
        return _contiguous(array if gaps is None else np.where(gaps, np.nan, array), np.float64)
    if kind in "mM":
        gaps = np.isnat(array) if gaps is None else gaps | np.isnat(array)
        array = array.view(np.dtype(np.int64).newbyteorder(array.dtype.byteorder))
    elif kind == "u" and array.itemsize == 8 and array.max(initial=0) >= 2**63:
        array = (array ^ np.uint64(2**63)).view(np.int64)
    ints = _contiguous(array, np.int64)
    return (ints, _contiguous(gaps, np.bool_)) if gaps is not None and gaps.any() else ints


def _contiguous(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def _pandas_column(series: Any) -> Column | None:
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        return None if dtype.kind == "O" else _numpy_column(series.to_numpy())
    array = getattr(series, "array", series)
    if getattr(dtype, "ordered", False):
        data = array.codes
    elif hasattr(array, "asi8"):
        data = array.asi8
    elif dtype.kind in "biuf" and hasattr(dtype, "numpy_dtype"):
        # With a gap left in, integers would come back as floats.
        data = array.to_numpy(dtype=dtype.numpy_dtype, na_value=dtype.numpy_dtype.type(0))
    else:
        return None
    return _numpy_column(data, np.asarray(array.isna()))


def _polars_column(series: Any) -> Column | None:
    polars, dtype = sys.modules["polars"], series.dtype
    if dtype.is_temporal() or dtype == polars.Enum:
        series = series.to_physical()
    elif not (dtype.is_integer() or dtype.is_float()) or str(dtype).endswith("128"):
        return None
    if series.null_count() == 0:
        return _numpy_column(series.to_numpy())
    return _numpy_column(series.fill_null(0).to_numpy(), series.is_null().to_numpy())


def _series_items(series: Any, key: Key) -> list[Any]:
    dtype = series.dtype
    if key is None and (getattr(dtype, "ordered", False) or type(dtype).__name__ == "Enum"):
        raise TypeError(
            "ordered categories would compare as their labels: pass their codes or key="
        )
    if _is_from("pandas", series):
        return list(series.tolist())
    # Python's own times end at microseconds.
    if type(dtype).__name__ == "Time" and (series.to_physical() % 1000 != 0).any():
        return list(series.to_physical().cast(sys.modules["polars"].Duration("ns")).to_numpy())
    if getattr(dtype, "time_unit", None) == "ns":
        return list(series.to_numpy())
    if getattr(dtype, "time_zone", None) is not None and key is None:
        # Within one zone Python compares wall clocks, which run backwards once a year.
        series = series.dt.convert_time_zone("UTC")
    return list(series.to_list())
