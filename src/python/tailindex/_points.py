"""Where to estimate: a list of points, or a grid that is never materialised."""

import math
from dataclasses import dataclass, replace
from typing import Any, Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _library as c
from ._covariates import Covariate, matrix
from ._kinds import is_xarray
from ._library import Floats
from ._options import bandwidths, count, counts, per_covariate


@dataclass(frozen=True)
class Axis:
    """The coordinates of linspace(first, last, count) whose indices are in `taken`."""

    first: float
    last: float
    count: int
    taken: range

    @property
    def coordinates(self) -> Floats:
        indices = np.arange(self.taken.start, self.taken.stop)
        if self.count == 1:
            return np.array([self.first])
        step = (self.last - self.first) / (self.count - 1)
        return np.where(indices == self.count - 1, self.last, self.first + indices * step)


@dataclass(frozen=True)
class Grid:
    axes: tuple[Axis, ...]

    @staticmethod
    def of(grid: Any, covariates: Sequence[Covariate], extent: Callable[[int], tuple[float, float]]) -> "Grid":
        """Reads an axis for each covariate: N, over its extent, or (FROM, TO, N); or the command's text for them."""
        if isinstance(grid, str) and ("," in grid or ":" in grid):
            grid = grid.split(",")
        elif isinstance(grid, str) or not np.iterable(grid):
            grid = [grid] * len(covariates)
        elif len(covariates) == 1 and isinstance(grid, (list, tuple)) and len(grid) == 3:
            grid = [grid]

        axes = []
        for index, (covariate, axis) in enumerate(zip(covariates, per_covariate(grid, covariates, "grid"))):
            if is_xarray(axis) and np.ndim(axis) == 1:
                axis = _even(axis, covariate)
            parts = axis.split(":") if isinstance(axis, str) else axis if isinstance(axis, (list, tuple)) else [axis]
            # An array is refused, since three coordinates would pass for FROM, TO and N.
            if len(parts) not in (1, 3) or axis is None or np.ndim(parts[0]):
                raise ValueError(f"The axis for {covariate.name} must be N or (FROM, TO, N), but is {axis!r}.")
            first, last = map(covariate.coordinate, parts[:2]) if len(parts) == 3 else extent(index)
            if not math.isfinite(last - first):
                raise ValueError(f"A grid axis needs a finite range, but runs from {first} to {last}.")
            length = count(parts[-1], f"The number of points for {covariate.name}")
            axes.append(Axis(first, last, length, range(length)))
        return Grid(tuple(axes))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.taken) for axis in self.axes)

    def block(self, slices: Sequence[slice]) -> "Grid":
        return Grid(tuple(replace(axis, taken=axis.taken[part]) for axis, part in zip(self.axes, slices)))

    def named(self, covariates: Sequence[Covariate]) -> dict[str, NDArray[Any]]:
        return {each.name: each.show(axis.coordinates) for each, axis in zip(covariates, self.axes)}

    def struct(self) -> c.Points:
        axes = [c.Axis(axis.first, axis.last, axis.count, axis.taken.start, len(axis.taken)) for axis in self.axes]
        return c.Points(dimensions=len(axes), grid=(c.Axis * len(axes))(*axes))


def _even(coordinate: Any, covariate: Covariate) -> tuple[float, float, int]:
    """The axis through an xarray coordinate."""
    values = matrix(coordinate, [covariate], as_points=True)[0]
    steps = np.diff(values)
    # Single precision moves a point by less than a hundredth of a step.
    if not len(values) or not np.allclose(steps, steps[:1], rtol=0.01, atol=0):
        raise ValueError(f"The axis for {covariate.name} must be evenly spaced. For others, give a list of points.")
    return values[0], values[-1], len(values)


@dataclass(frozen=True, eq=False)
class PointList:
    """Contiguous columns: the coordinates by axis, and the points' own h (by axis, or one for all) and k."""

    coordinates: Floats
    h: Floats | None = None
    k: NDArray[np.int32] | None = None

    @staticmethod
    def of(points: Any, covariates: Sequence[Covariate], h: Any = None, k: Any = None) -> "PointList":
        coordinates = matrix(points, covariates, as_points=True)
        n = coordinates.shape[1]
        if h is not None:
            h = bandwidths(h, covariates)
            if len(h) != n or h.ndim > 2 or (n and not h.size):
                raise ValueError(
                    f"h must be one number, one for each of the {len(covariates)} covariates, "
                    f"or have a row for each of the {n} points, but has the shape {h.shape}."
                )
            h = np.array(h.T, order="C", ndmin=2)
        if k is not None:
            k = counts(k, "k")
            if k.shape != (n,):
                raise ValueError(f"k must be one number or one for each of {n} points, not of shape {k.shape}.")
        return PointList(coordinates, h, k)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.coordinates.shape[1:]

    def named(self, covariates: Sequence[Covariate]) -> dict[str, NDArray[Any]]:
        return {each.name: each.show(values) for each, values in zip(covariates, self.coordinates)}

    def block(self, which: Sequence[slice | NDArray[np.intp]]) -> "PointList":
        def cut(columns: Any) -> Any:
            return None if columns is None else np.ascontiguousarray(columns[..., which[0]])

        return PointList(cut(self.coordinates), cut(self.h), cut(self.k))

    def struct(self) -> c.Points:
        h = np.empty((0, 0)) if self.h is None else self.h
        return c.Points(
            dimensions=len(self.coordinates), count=self.shape[0], coordinates=c.addresses(self.coordinates),
            h=c.addresses(h), h_count=len(h), k=self.k,
        )


Points = Grid | PointList
