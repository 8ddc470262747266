"""Turns arrays, pandas objects and dates into columns of doubles, named as the command names them."""

import datetime
import logging
from dataclasses import dataclass
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _dates, _singles
from . import _library as c
from ._cube import Repeated
from ._dates import first_value, holds_dates
from ._library import Floats

log = logging.getLogger("tailindex")

_PARTS = ("year", "day", "month", "hour")


def column_names(value: Any) -> list[Any]:
    """Those of a data frame, a mapping or a structured array; none for anything else."""
    if isinstance(value, Mapping):
        return list(getattr(value, "variables", value))  # A Dataset's coordinates are columns too.
    if isinstance(value, np.ndarray):
        return list(value.dtype.names or ())
    if type(value).__module__.startswith("netCDF4") and hasattr(type(value), "variables"):
        raise TypeError("A netCDF4.Dataset is not decoded. Open the file with xarray.open_dataset.")
    # A Series of Dask has columns as well.
    return [] if getattr(value, "ndim", None) == 1 else list(getattr(value, "columns", ()))


def column(table: Any, name: Any) -> Any:
    """A frame's index counts as a column, under its own name."""
    names = column_names(table)
    if name in names:
        return table[name]
    if name is not None and name in getattr(getattr(table, "index", None), "names", ()):
        return table.index.get_level_values(name)
    raise ValueError(f"There is no column {name!r}. The columns are: {', '.join(map(str, names))}.")


def numbers(values: Any, what: str, part: str | None = None) -> Floats:
    """Doubles in any layout, with NaN for what is missing. Dates become a part or days since 1970; durations days."""
    if isinstance(values, Repeated):
        return np.asarray(values.spread(numbers(values.values, what, part)))
    if part or holds_dates(values):
        return _dates.date_part(values, part, what)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, numbers(values.data, what))
    array = np.asarray(values)
    if array.dtype.kind == "O" and hasattr(values, "isna"):
        array = np.where(values.isna(), np.nan, array)
    if is_duration(array):
        return _seconds(array) / _dates.DAY
    if array.dtype.kind == "c":
        raise TypeError(f"{what} must be real, but is complex.")

    # The nullable types of pandas may come as objects, which hide their precision.
    stored = getattr(getattr(values, "dtype", None), "numpy_dtype", array.dtype)
    if stored.kind == "f" and stored.itemsize < 8:
        return _singles.widen(array.astype(stored, copy=False))
    try:
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as cause:
        raise TypeError(f"{what} must hold numbers, or dates parsed as such: {cause}") from None


def is_duration(values: Any) -> bool:
    array = np.asarray(values)
    return array.dtype.kind == "m" or (array.dtype.kind == "O" and isinstance(first_value(array), datetime.timedelta))


def _seconds(durations: Any) -> Floats:
    """To the nanosecond, where the durations have them."""
    if durations.dtype.kind == "m":
        return np.asarray(durations / np.timedelta64(1, "s"))
    seconds = [
        np.nan if each is None or each != each else getattr(each, "asm8", np.timedelta64(each)) / np.timedelta64(1, "s")
        for each in durations.flat
    ]
    return np.array(seconds, np.float64).reshape(durations.shape)


def days(values: Any, what: str) -> Floats:
    """Days since 1970, also of dates that are text."""
    if isinstance(values, Repeated):
        return np.asarray(values.spread(days(values.values, what)))
    return _dates.date_part(values, None, what)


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
    calendar: str | None = None

    @property
    def period(self) -> float:
        return c.date_part(self.part, self.calendar, np.empty(0))[1] if self.part else 0.0

    @staticmethod
    def of(table: Any, request: Any) -> "Covariate":
        """The covariate that COLUMN or COLUMN:PART asks for."""
        source, colon, part = str(request).rpartition(":")
        if not colon or request in column_names(table):
            return Covariate.holding(column(table, request), str(request), request)
        if part not in _PARTS:
            raise ValueError(f"The part of a date must be one of {', '.join(_PARTS)}, but {request!r} has {part!r}.")
        return Covariate.holding(column(table, source), f"{source}_{part}", source, part)

    @staticmethod
    def holding(values: Any, name: str, source: Any = None, part: str | None = None) -> "Covariate":
        values = values.values if isinstance(values, Repeated) else values
        return Covariate(name, source, part, not part and holds_dates(values), _dates.calendar_of(values))

    def read(self, table: Any, as_point: bool = False) -> Floats:
        """Its values in a table. A table of points may instead have them ready, under the covariate's own name."""
        if as_point and self.name in column_names(table):
            return self.place(table[self.name], self.name)
        values = column(table, self.name if self.source is None else self.source)
        return self.place(values, self.name, self.part) if as_point else numbers(values, self.name, self.part)

    def place(self, values: Any, what: str, part: str | None = None) -> Floats:
        """The coordinates of points. Their dates are the same days of the covariate's calendar, and may be text."""
        if not (self.is_date or part) or isinstance(values, Repeated):
            return numbers(values, what, part)
        values = _dates.in_calendar(values, self.calendar, what)
        return _dates.date_part(values, part, what) if _dates.is_text(values) else numbers(values, what, part)

    def length(self, value: Any, what: str) -> Floats:
        """A distance along the covariate, which may be a duration."""
        if not is_duration(value) or self.part in (None, "day"):
            return numbers(value, what)
        if self.part != "hour":
            raise TypeError(f"{what} for {self.name} must be a number of {self.part}s, which have no fixed duration.")
        return _seconds(np.asarray(value)) / 3600

    def coordinate(self, value: Any) -> float:
        """One end of a grid's axis."""
        return float(self.place(value, f"An end of the axis for {self.name}"))

    def show(self, values: Floats) -> NDArray[Any]:
        """Coordinates as the user has them."""
        return np.asarray(_dates.as_dates(values, self.calendar)) if self.is_date else values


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
        covariates = [Covariate.holding(x, "x" if name is None else str(name), name)]
    elif np.ndim(x) == 2:
        covariates = [Covariate.holding(x, f"x{axis + 1}") for axis in range(np.shape(x)[1])]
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
        return _singles.restore(np.array(columns))

    what, d = "The points" if as_points else "x", len(covariates)
    if d == 1 and (covariates[0].is_date or (covariates[0].part and holds_dates(values))):
        values = covariates[0].place(values, what, covariates[0].part)
    array = numbers(values, what)
    if array.ndim <= 1 and (d == 1 or array.size in (0, d)):
        array = array.reshape(-1, d)
    if array.ndim != 2 or array.shape[1] != d:
        raise ValueError(f"{what} must have the shape (n, {d}), for {d} covariates, but the shape is {array.shape}.")
    return _singles.restore(np.array(array.T, order="C"))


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
        if not covariate.is_date and _dates.are_digits(values):
            log.warning(
                "%r was read as plain numbers, in which 20200101 is 8870 after 20191231. If it holds dates, parse "
                "them first, as pandas.to_datetime(..., format='%%Y%%m%%d') does.", covariate.name,
            )
    require_finite(response, "y")
    return columns, response


def require_aligned(x: Any, other: Any, what: str) -> None:
    """Rows pair up by position, which is not what pandas would do with different indexes."""
    if hasattr(x, "iloc") and hasattr(other, "iloc") and not x.index.equals(other.index):
        raise ValueError(f"x and {what} have different indexes. Align them, or pass arrays to pair rows by position.")
