"""Results by the command's column names: a Result for a list of points, an xarray dataset for a grid."""

import functools
import importlib
import importlib.util
from typing import Any, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from ._findings import Findings
from ._kinds import is_dask
from ._library import STATUS_NAMES
from ._risk import HeldOutCount

Record = tuple[HeldOutCount, ...]


class Result(Mapping[str, Any]):
    """Columns by name, as NumPy arrays, or as Dask arrays if the call was lazy.

    An undefined m or k is -1, and an undefined number NaN. `attrs` records the options, chosen ones included, and
    `findings` the reasons to doubt the result. That of a risk model has a `record` of held-out exceedances.
    """

    def __init__(
        self, columns: Mapping[str, Any], attrs: Mapping[str, Any], findings: Findings = (), record: Record = ()
    ) -> None:
        self._columns = dict(columns)
        self.attrs: dict[str, Any] = dict(attrs)
        self.findings, self.record = findings, record

    def __getitem__(self, name: str) -> Any:
        if name not in self._columns:
            raise KeyError(f"There is no column {name!r}. The columns are {', '.join(self)}.")
        if name == "status" and self._columns[name].dtype == np.uint8:
            self._columns[name] = _words(self._columns[name])
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        with np.printoptions(precision=4, threshold=6, edgeitems=3, linewidth=200):
            lines = [f"  {name}: {values}" for name, values in self.items()]
        return "\n".join([f"tailindex.Result {self.attrs}", *lines, *(f"  ! {each}" for each in self.findings)])

    def compute(self, **arguments: Any) -> "Result":
        """Evaluates all lazy columns in one pass. The arguments are those of dask.compute."""
        if not any(map(is_dask, self._columns.values())):
            return self
        columns = importlib.import_module("dask").compute(self._columns, **arguments)[0]
        return Result(columns, self.attrs, self.findings, self.record)

    def to_pandas(self) -> Any:
        """A pandas DataFrame with a row for each point. A lazy result is computed."""
        frame = importlib.import_module("pandas").DataFrame(dict(self.compute()))
        frame.attrs = dict(self.attrs)
        return frame


def joined(coordinates: Mapping[str, Any], columns: Mapping[str, Any]) -> dict[str, Any]:
    if clashes := coordinates.keys() & columns.keys():
        raise ValueError(f"The results have a column {min(clashes)}, so a covariate cannot have that name. Rename it.")
    return {**coordinates, **columns}


def gridded(
    coordinates: Mapping[str, NDArray[Any]], columns: Mapping[str, Any], attrs: Mapping[str, Any], findings: Findings,
    record: Record,
) -> Any:
    """A dataset; or, where xarray is not installed, a Result of the same arrays."""
    everything = joined(coordinates, columns)
    if importlib.util.find_spec("xarray") is None:
        return Result(everything, attrs, findings, record)
    codes = columns["status"]
    variables = {**columns, "status": _words(codes) if is_dask(codes) else _words_on_demand(codes)}
    dataset = importlib.import_module("xarray").Dataset(
        {name: (tuple(coordinates), values) for name, values in variables.items()}, coordinates, attrs
    )
    # As characters, NetCDF stores the words compactly and fast.
    dataset["status"].encoding.update(dtype="S1")
    # Attributes must suit NetCDF. The encoding may hold anything, and follows a dataset through compute and sel.
    for name, value in (("findings", findings), ("record", record)):
        dataset.encoding[f"tailindex_{name}"] = value
        if not hasattr(type(dataset), name):
            setattr(type(dataset), name, property(functools.partial(_from_encoding, name)))
    return dataset


def _from_encoding(name: str, dataset: Any) -> Any:
    """For any other dataset the AttributeError makes xarray look for a variable of that name, as it would have."""
    if f"tailindex_{name}" not in dataset.encoding:
        raise AttributeError(name)
    return dataset.encoding[f"tailindex_{name}"]


def _words(codes: Any) -> Any:
    if is_dask(codes):
        return codes.map_blocks(_words, meta=np.empty((0,) * codes.ndim, STATUS_NAMES.dtype))
    return np.asarray(STATUS_NAMES[codes], STATUS_NAMES.dtype)


def _words_on_demand(codes: NDArray[np.uint8]) -> Any:
    """Spelling out a status takes longer than the estimate, so it waits, as a variable in a file would."""
    indexing = importlib.import_module("xarray.core.indexing")
    return indexing.MemoryCachedArray(indexing.LazilyIndexedArray(_status_array(codes)))


def _status_array(codes: NDArray[np.uint8]) -> Any:
    return _status_array_type()(codes)


@functools.cache
def _status_array_type() -> Any:
    indexing = importlib.import_module("xarray.core.indexing")

    class StatusArray(importlib.import_module("xarray.backends").BackendArray):  # type: ignore[misc]
        def __init__(self, codes: NDArray[np.uint8]) -> None:
            self.codes, self.shape, self.dtype = codes, codes.shape, STATUS_NAMES.dtype

        def __getitem__(self, key: Any) -> Any:
            return indexing.explicit_indexing_adapter(
                key, self.shape, indexing.IndexingSupport.BASIC, lambda at: _words(self.codes[at])
            )

        def __reduce__(self) -> Any:
            return _status_array, (self.codes,)

    return StatusArray
