"""An xarray Dataset or DataArray as a table, with a row for each cell of the response."""

import logging
import operator
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Mapping, Sequence

import numpy as np

from ._kinds import is_xarray

log = logging.getLogger("tailindex")


@dataclass(frozen=True)
class Repeated:
    """A column that repeats over the dimensions that it lacks. Its few values are converted before they are spread."""

    values: Any
    spread: Callable[[Any], Any]


def _is_gap(array: Any) -> Any:
    """An array that was opened without decoding, as rasters are by default, still holds its fill values."""
    gaps = array.isnull().values
    for name in "_FillValue", "missing_value":
        if name in array.attrs and array.dtype.kind in "iuf":
            codes = np.asarray(array.attrs[name], array.dtype if array.dtype.kind == "f" else np.float64)
            gaps = gaps | np.isin(array.values, codes)
    return gaps | _is_out_of_range(array)


def _is_out_of_range(array: Any) -> Any:
    """xarray leaves the valid range to its users. That of packed integers is in their units, if it is in integers.

    Sums and the like keep the range, which no longer holds for them. They lose the encoding, which tells them apart.
    """
    attrs, encoding = array.attrs, array.encoding
    ends = attrs.get("valid_range", (attrs.get("valid_min"), attrs.get("valid_max")))
    if "dtype" not in encoding or array.dtype.kind not in "iuf" or np.shape(ends) != (2,):
        return False
    scale, offset = encoding.get("scale_factor", 1), encoding.get("add_offset", 0)
    packed = (scale, offset) != (1, 0) and np.dtype(encoding["dtype"]).kind in "iu"
    beyond = False
    for end, passes in zip(map(np.asarray, ends), (operator.lt, operator.gt)):
        if packed and end.dtype.kind in "iu":
            beyond = beyond | passes(np.round((array.values - offset) / scale), end)
        elif not packed and end.dtype.kind in "iuf":
            beyond = beyond | passes(array.values, end.astype(array.dtype) if array.dtype.kind == "f" else end)
    return beyond


class Cube(Mapping[Any, Repeated]):
    """Its columns are the variables, coordinates and dimensions. Cells with a gap in a column in use are no rows."""

    def __init__(self, data: Any, y: Any) -> None:
        """y is a DataArray, the name of a variable, or None if the data are a DataArray themselves."""
        if not hasattr(data, "data_vars"):
            data, y = data.to_dataset(name=data.name or "y"), (data.name or "y") if y is None else y
        self._data = data
        self._response = y if is_xarray(y) else self._find(y)
        self._kept: Any = ...

    def __iter__(self) -> Iterator[Any]:
        return iter(dict.fromkeys([*self._data.variables, *self._data.dims]))

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __getitem__(self, name: Any) -> Repeated:
        return self.column(self._find(name))

    @property
    def response(self) -> Repeated:
        return self.column(self._response)

    def column(self, array: Any) -> Repeated:
        """A DataArray that lies along the response's dimensions."""
        if array.attrs.get("scale_factor", 1) != 1 or array.attrs.get("add_offset", 0) != 0:
            raise ValueError(f"{array.name!r} is still packed. Unpack it first, as xarray.decode_cf does.")
        for dimension in array.dims:
            shared = dimension in self._response.dims
            if not shared or not array[dimension].variable.equals(self._response[dimension].variable):
                raise ValueError(
                    f"{array.name!r} {array.dims} does not lie along the response {self._response.dims}: "
                    f"they differ in {dimension!r}."
                )
        return Repeated(array.values, lambda values: self._spread(array.dims, values))

    def drop_gaps(self, names: Sequence[Any]) -> None:
        """A grid has no other way to leave out the sea or the land, so its gaps are skipped, as a file's are."""
        self._response = self._response.compute()
        gaps = np.zeros(self._response.size, bool)
        for array in self._response, *map(self._find, names):
            gaps |= self.column(array).spread(_is_gap(array))
        if gaps.any():
            log.warning("Skipped %d of %d cells for a missing value.", gaps.sum(), gaps.size)
            self._kept = ~gaps.reshape(self._response.shape)

    def _find(self, name: Any) -> Any:
        if name not in set(self):
            raise ValueError(f"There is no column {name!r}. The columns are: {', '.join(map(str, self))}.")
        return self._data[name]

    def _spread(self, dimensions: Sequence[Any], values: Any) -> Any:
        rows = self._response.dims
        ordered = np.transpose(values, [dimensions.index(each) for each in rows if each in dimensions])
        shaped = np.expand_dims(ordered, [axis for axis, each in enumerate(rows) if each not in dimensions])
        return np.broadcast_to(shaped, self._response.shape)[self._kept].ravel()
