"""Turns arrays, pandas objects and dates into columns of doubles, named as the command names them."""

import datetime
import importlib
from dataclasses import dataclass
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _library as c
from ._library import Floats

_PARTS = ("year", "day", "month", "hour")
_EPOCH = np.datetime64(0, "us")
_DAY = 86400.0


def is_dask(value: object) -> bool:
    return hasattr(value, "__dask_keys__") and getattr(value, "__dask_graph__")() is not None


def column_names(value: Any) -> list[Any]:
    """Those of a data frame, a mapping or a structured array; none for anything else."""
    if isinstance(value, Mapping):
        return list(value)
    if isinstance(value, np.ndarray):
        return list(value.dtype.names or ())
    return list(getattr(value, "columns", ()))


def column(table: Any, name: Any) -> Any:
    """A frame's index counts as a column, under its own name."""
    names = column_names(table)
    if name in names:
        return table[name]
    if name is not None and name in getattr(getattr(table, "index", None), "names", ()):
        return table.index.get_level_values(name)
    raise ValueError(f"There is no column {name!r}. The columns are: {', '.join(map(str, names))}.")


def holds_dates(values: Any) -> bool:
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if kind != "O" or is_dask(values):
        return bool(kind == "M")
    first = np.asarray(values).flat[:1]
    return len(first) > 0 and isinstance(first[0], (datetime.date, np.datetime64))


def numbers(values: Any, what: str) -> Floats:
    """Doubles in any layout, with NaN for what is missing. Dates become days since 1970, and durations days."""
    if holds_dates(values):
        return date_part(values, None, what)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, numbers(values.data, what))
    array = np.asarray(values)
    if array.dtype.kind == "m" or (array.size and isinstance(array.flat[0], datetime.timedelta)):
        return np.asarray(array.astype("timedelta64[us]") / np.timedelta64(1, "s") / _DAY)
    if array.dtype.kind == "O" and hasattr(values, "isna"):
        array = np.where(values.isna(), np.nan, array)
    if array.dtype.kind == "c":
        raise TypeError(f"{what} must be real, but is complex.")
    try:
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as cause:
        raise TypeError(f"{what} must hold numbers, or dates parsed as such: {cause}") from None


def date_part(values: Any, part: str | None, what: str) -> Floats:
    """Days since 1970 in UTC, or a part of the date on the clock of its own zone."""
    if getattr(getattr(values, "dtype", None), "tz", None) is not None:
        zoned = importlib.import_module("pandas").DatetimeIndex(values)
        values = zoned.tz_localize(None) if part else zoned.tz_convert(None)
    if np.asarray(values).dtype.kind in "biufc":
        raise TypeError(f"{what} needs dates, but has numbers.")
    try:
        times = np.asarray(values).astype("datetime64[us]")
    except (TypeError, ValueError) as cause:
        raise TypeError(f"{what} needs dates; parse them first, as pandas.to_datetime does. {cause}") from None
    return c.date_part(part or "date", (times - _EPOCH) / np.timedelta64(1, "s"))[0]


def require_finite(values: Floats, what: str) -> None:
    if not np.isfinite(values).all():
        row = int(np.argmin(np.isfinite(values)))
        raise ValueError(
            f"Row {row} (counting from 0) of {what} is {values[row]}; the data must be finite. "
            "Drop the rows with missing values first."
        )


@dataclass(frozen=True)
class Covariate:
    name: str
    source: Any = None  # The column of a table that it comes from.
    part: str | None = None
    is_date: bool = False

    @property
    def period(self) -> float:
        return c.date_part(self.part, np.empty(0))[1] if self.part else 0.0

    @staticmethod
    def of(table: Any, request: Any) -> "Covariate":
        """The covariate that COLUMN or COLUMN:PART asks for."""
        source, colon, part = str(request).rpartition(":")
        if not colon or request in column_names(table):
            return Covariate(str(request), request, is_date=holds_dates(column(table, request)))
        if part not in _PARTS:
            raise ValueError(f"The part of a date must be one of {', '.join(_PARTS)}, but {request!r} has {part!r}.")
        return Covariate(f"{source}_{part}", source, part)

    def read(self, table: Any, as_point: bool = False) -> Floats:
        """Its values in a table. A table of points may instead have them ready, under the covariate's own name."""
        if as_point and self.name in column_names(table):
            return numbers(table[self.name], self.name)
        values = column(table, self.name if self.source is None else self.source)
        return date_part(values, self.part, self.name) if self.part else numbers(values, self.name)

    def coordinate(self, value: Any) -> float:
        """One end of a grid's axis."""
        if self.is_date and isinstance(value, str) and "-" in value[1:]:
            value = np.datetime64(value)
        return float(numbers(value, f"An end of the axis for {self.name}"))

    def show(self, values: Floats) -> NDArray[Any]:
        """Coordinates as the user has them."""
        if not self.is_date:
            return values
        return np.asarray(_EPOCH + (np.round(values * _DAY * 1e3) * 1e3).astype("timedelta64[us]"))


def describe(x: Any, data: Any) -> tuple[Covariate, ...]:
    """The covariates that Engine's x and data stand for."""
    if data is not None:
        covariates = [Covariate.of(data, request) for request in (x.split(",") if isinstance(x, str) else x)]
    elif column_names(x):
        covariates = [Covariate.of(x, name) for name in column_names(x)]
    elif isinstance(x, str) or (isinstance(x, Sequence) and len(x) and isinstance(x[0], str)):
        raise TypeError("x names columns, so data must give the table that has them.")
    elif np.ndim(x) == 1:
        name = getattr(x, "name", None)
        covariates = [Covariate("x" if name is None else str(name), name, is_date=holds_dates(x))]
    elif np.ndim(x) == 2:
        covariates = [Covariate(f"x{axis + 1}", is_date=holds_dates(x)) for axis in range(np.shape(x)[1])]
    else:
        raise ValueError(f"x must have the shape (n, d) or (n,), but has {np.shape(x)}.")
    if not covariates:
        raise ValueError("A sample needs at least one covariate.")
    if len({covariate.name for covariate in covariates}) < len(covariates):
        raise ValueError(f"The covariates need distinct names, but are {', '.join(e.name for e in covariates)}.")
    return tuple(covariates)


def matrix(values: Any, covariates: Sequence[Covariate], as_points: bool = False) -> Floats:
    """A new array with a contiguous row for each covariate. Columns go by name wherever names can match."""
    wanted = {covariate.name for covariate in covariates}
    if as_points and hasattr(values, "iloc") and values.ndim == 1 and len(wanted) > 1 and wanted <= set(values.index):
        values = values.to_dict()  # One row of a frame.
    names = column_names(values)
    if names and (covariates[0].source is not None or wanted <= set(names) or isinstance(values, Mapping)):
        columns = [np.atleast_1d(covariate.read(values, as_points)) for covariate in covariates]
        if any(each.shape != (len(columns[0]),) for each in columns):
            raise ValueError(f"The columns must be of one length, but have the shapes {[e.shape for e in columns]}.")
        return np.array(columns)

    what, d = "The points" if as_points else "x", len(covariates)
    if d == 1 and covariates[0].part and holds_dates(values):
        values = date_part(values, covariates[0].part, what)
    array = numbers(values, what)
    if array.ndim <= 1 and (d == 1 or array.size in (0, d)):
        array = array.reshape(-1, d)
    if array.ndim != 2 or array.shape[1] != d:
        raise ValueError(f"{what} must have the shape (n, {d}), for {d} covariates, but the shape is {array.shape}.")
    return np.array(array.T, order="C")


def observations(x: Any, y: Any, covariates: Sequence[Covariate]) -> tuple[Floats, Floats]:
    """Checked copies of the covariates and the response."""
    response = np.array(numbers(y, "y"))
    if response.ndim == 2 and response.shape[1] == 1:
        response = response[:, 0]
    if response.ndim != 1:
        raise ValueError(f"y must have the shape (n,), but has {response.shape}.")
    columns = matrix(x, covariates)
    if columns.shape[1] != len(response):
        hint = " x needs a row for each observation: transpose it." if len(columns) == len(response) else ""
        raise ValueError(f"x has {columns.shape[1]} rows, but y has {len(response)}.{hint}")
    require_aligned(x, y, "y")
    for covariate, values in zip(covariates, columns):
        require_finite(values, covariate.name)
    require_finite(response, "y")
    return columns, response


def require_aligned(x: Any, other: Any, what: str) -> None:
    """Rows pair up by position, which is not what pandas would do with different indexes."""
    if hasattr(x, "iloc") and hasattr(other, "iloc") and not x.index.equals(other.index):
        raise ValueError(f"x and {what} have different indexes. Align them, or pass arrays to pair rows by position.")
