"""Rows that are too many for one worker, divided by space.

Cells are boxes that tile the space. Each point belongs to one cell, and a cell's part of the sample is every row within
h of its box. A point's window therefore lies whole in its cell's part, and its result is exactly the undivided one.
"""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ._covariates import Covariate, numbers, observations
from ._dask import Graph, compute, dask_array, new_name, row_blocks
from ._findings import Findings
from ._kinds import is_dask
from ._library import Columns, Floats
from ._options import Geometry, Job, count
from ._points import Grid, PointList, Points
from ._sample import Plan, Sample

Piece = tuple[Any, Columns]

_PART_ROWS = 10_000_000
_SKETCH_ROWS = 100_000
_LEAST_SKETCH_K = 30
_KM_PER_DEGREE = 6371.0088 * math.pi / 180

# The halo is wider than h by far more than the ball's slack and any rounding. A row too many changes nothing.
_SLACK = 1 + 1e-6


@dataclass(frozen=True, eq=False)
class Rows:
    """Not a tuple, which a graph would try to read as a task."""

    x: Floats
    y: Floats


@dataclass(frozen=True)
class Interval:
    """One side of a cell: low <= x < high, after wrapping if there is a period."""

    period: float
    halo: float
    low: float = -math.inf
    high: float = math.inf

    def wrap(self, x: Floats) -> Floats:
        return x % self.period if self.period else x

    def owns(self, x: Floats) -> NDArray[np.bool_]:
        # Some cell must report an invalid point, and any will do.
        x = self.wrap(np.where(np.isfinite(x), x, 0))
        return (self.low <= x) & (x < self.high)

    def reaches(self, x: Floats) -> NDArray[np.bool_]:
        size = max(abs(end) for end in (self.low, self.high, self.period) if math.isfinite(end))
        halo = self.halo * _SLACK + 8 * math.ulp(size)
        if not self.period:
            return (self.low - halo <= x) & (x <= self.high + halo)
        low, high = max(self.low, 0), min(self.high, self.period)
        halo = min(halo, self.period)
        return np.asarray((self.wrap(x) - low + halo) % self.period <= high - low + 2 * halo)


@dataclass(frozen=True)
class Cell:
    sides: tuple[Interval, ...]

    def split(self, sketch: Floats, parts: int) -> Iterator["Cell"]:
        """Cells with like shares of the sketch's rows, none empty, cut across the axis that is widest in halos."""
        widths = [np.std(x) / side.halo if np.ptp(x) else -1 for x, side in zip(sketch, self.sides)]
        axis = int(np.argmax(widths))
        if parts == 1 or widths[axis] < 0:
            yield self
            return
        x = np.sort(sketch[axis])
        cut = float(x[max(len(x) * (parts // 2) // parts, int(np.searchsorted(x, x[0], "right")))])
        below, side = sketch[axis] < cut, self.sides[axis]
        halves = (replace(side, high=cut), below, parts // 2), (replace(side, low=cut), ~below, parts - parts // 2)
        for half, rows, share in halves:
            yield from Cell((*self.sides[:axis], half, *self.sides[axis + 1:])).split(sketch[:, rows], share)

    def on_sphere(self) -> "Cell":
        """A cap spans the more longitude the nearer it is to a pole, and all of it once it reaches one."""
        latitude, longitude = self.sides
        radius, highest = latitude.halo * _SLACK + 1e-9, max(abs(latitude.low), abs(latitude.high))
        across = 360.0
        if highest + radius < 89.999:
            across = math.degrees(math.asin(math.sin(math.radians(radius)) / math.cos(math.radians(highest))))
        return Cell((replace(latitude, halo=radius), replace(longitude, halo=across)))

    def take(self, rows: Rows) -> Rows:
        x, y = rows.x, rows.y
        for axis, side in enumerate(self.sides):
            near = side.reaches(x[axis])
            x, y = x[:, near], y[near]
        return Rows(x, y)

    def indices(self, grid: Grid) -> list[NDArray[np.intp]]:
        return [np.flatnonzero(side.owns(axis.coordinates)) for side, axis in zip(self.sides, grid.axes)]

    def run(self, part: Sample, job: Job, points: Points) -> Piece:
        """Where this cell's points lie among those of a block, and their results."""
        if isinstance(points, Grid):
            indices = self.indices(points)
            # On a periodic axis they may lie in several runs, so the box around them is run.
            box = part.run(job, points.block([slice(each[0], each[-1] + 1) for each in indices]))
            within = np.ix_(*(each - each[0] for each in indices))
            return np.ix_(*indices), {name: values[within] for name, values in box.items()}
        own = np.flatnonzero(np.all([side.owns(x) for side, x in zip(self.sides, points.coordinates)], axis=0))
        return own, part.run(job, points.block([own])) if len(own) else {}


class Partition:
    """Blocks of rows as a graph makes them. One pass over them finds their extent and draws a sketch of them."""

    def __init__(self, x: Any, y: Any, covariates: Sequence[Covariate], parts: int | None) -> None:
        parts = None if parts is None else count(parts, "partitions")
        self._graph: Graph = {}
        name = new_name("rows")
        blocks: list[Any]
        if is_dask(x):
            x, y = (each.data if hasattr(each, "dims") else each for each in (x, y))
            keys = row_blocks(x, [y], self._graph)
            blocks = [(partial(_read, covariates, index), *pair) for index, pair in enumerate(keys)]
        else:
            columns, response = observations(x, y.compute() if is_dask(y) else y, covariates)
            pieces = parts or len(response) // _PART_ROWS + 1
            blocks = list(map(Rows, np.array_split(columns, pieces, axis=1), np.array_split(response, pieces)))
        self._keys = [(name, index) for index in range(len(blocks))]
        self._graph.update(zip(self._keys, blocks))

        summary, each_block = new_name("summary"), max(_SKETCH_ROWS // len(blocks), 100)
        summaries = {(summary, index): (_summarise, key, each_block) for index, key in enumerate(self._keys)}
        found = [each for each in compute({**self._graph, **summaries}, (list, list(summaries))) if each]
        if not found:
            raise ValueError("The sample has no rows.")
        counts, ends, sketches = zip(*found)
        self.count: int = sum(counts)
        self._parts = parts or math.ceil(self.count / _PART_ROWS)
        shares = [math.ceil(each_block * n / max(counts)) for n in counts]
        sketch = np.hstack([sketch[:, :share] for sketch, share in zip(sketches, shares)])
        self._sketch = Sample(sketch[:-1], sketch[-1])
        corners = np.hstack(ends)
        self._corners = Sample(np.column_stack([corners.min(axis=1), corners.max(axis=1)]), np.ones(2))

    def extent(self, axis: int) -> tuple[float, float]:
        return self._corners.extent(axis)

    def plan(self, job: Job) -> Plan:
        """A plan on a stand-in sample, which checks the options and names the columns."""
        needs = dict(check=job.kind == "check", neighbors=job.neighbors, time=job.time, censored=job.geometry.censored)
        for what, asked in needs.items():
            if asked:
                raise ValueError(f"{what} needs all rows in one place, but these are partitioned.")
        if job.geometry.metric == "haversine" and np.abs(self.extent(0)).max() > 90:
            raise ValueError(f"The latitudes span {self.extent(0)}, beyond ±90. Are latitude and longitude swapped?")
        return self._corners.plan(job)

    def findings(self, job: Job, points: Points | None) -> Findings:
        """Those of the sketch, since the windows themselves would take another pass over all the rows."""
        share = self._sketch.count / self.count
        if share < 1 and isinstance(points, PointList) and points.k is not None:
            points = replace(points, k=_thinned(points.k, share).astype(np.int32))
        if share < 1:
            # Weights serve one k only, and what measures come to depends on the true k/m.
            job = replace(job, k=int(_thinned(job.k, share)), weights=(), measures=(), estimator="")
        return self._sketch.findings(job, points)

    def add_to(self, graph: Graph, job: Job, job_key: str, own_h: Any) -> Callable[[Any], tuple[Any, ...]]:
        """Adds the cells' parts to a graph. What it returns adds a block's pieces, and gives their joining task."""
        widest = job.h if own_h is None else dask_array().asarray(own_h).max(axis=0).compute()
        cells = self._cells(job.geometry, numbers(widest, "h"))
        halo, part, piece = new_name("halo"), new_name("part"), new_name("piece")
        graph.update(self._graph)
        for number, cell in enumerate(cells):
            taken = {(halo, number, index): (cell.take, key) for index, key in enumerate(self._keys)}
            graph.update(taken)
            graph[part, number] = (partial(_assemble, f"{part}-{number}"), list(taken))
        like = self.plan(job).allocate((0,))[1]

        def task(block_key: Any) -> tuple[Any, ...]:
            block = graph[block_key]
            pieces = {
                (piece, number, *block_key[1:]): (cell.run, (part, number), job_key, block_key)
                for number, cell in enumerate(cells)
                if not isinstance(block, Grid) or all(map(len, cell.indices(block)))
            }
            graph.update(pieces)
            return partial(_join, like), block_key, list(pieces)

        return task

    def _cells(self, geometry: Geometry, h: Floats) -> list[Cell]:
        if geometry.metric == "haversine":
            sides = [Interval(period, float(h.max()) / _KM_PER_DEGREE) for period in (0, 360)]
        else:
            halos = np.broadcast_to(h, len(geometry.period))
            sides = [Interval(period, float(halo)) for period, halo in zip(geometry.period, halos)]
        sketch = np.array([side.wrap(x) for side, x in zip(sides, self._sketch.x)])
        cells = Cell(tuple(sides)).split(sketch, self._parts)
        return [cell.on_sphere() if geometry.metric == "haversine" else cell for cell in cells]


def _thinned(k: Any, share: float) -> Any:
    """The k that reaches as far down the windows of a sketch, but no less than findings need."""
    return np.maximum(np.round(k * share), np.minimum(k, _LEAST_SKETCH_K))


def _read(covariates: Sequence[Covariate], index: int, x: Any, y: Any) -> Rows:
    try:
        return Rows(*observations(x, y, covariates))
    except ValueError as cause:
        raise ValueError(f"In block {index} of the rows: {cause}") from None


def _summarise(rows: Rows, size: int) -> tuple[int, Floats, Floats] | None:
    """A block's length, the two corners of its box, and some of its rows, y last, in random order."""
    x, y = rows.x, rows.y
    if not len(y):
        return None
    drawn = np.random.default_rng(0).choice(len(y), min(size, len(y)), replace=False)
    return len(y), np.column_stack([x.min(axis=1), x.max(axis=1)]), np.vstack([x[:, drawn], y[drawn]])


def _assemble(key: str, taken: list[Rows]) -> Sample:
    x, y = np.hstack([rows.x for rows in taken]), np.hstack([rows.y for rows in taken])
    return Sample(x, y, key)


def _join(like: Columns, points: Points, pieces: list[Piece]) -> Columns:
    columns = {name: np.empty(points.shape, values.dtype) for name, values in like.items()}
    for where, piece in pieces:
        for name, values in piece.items():
            columns[name][where] = values
    return columns
