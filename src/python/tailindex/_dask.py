"""Lazy results. Each block of points is one task, which makes all columns; the sample is one node that they share.

Graphs are plain dictionaries of tuples, which every version of Dask takes.
"""

import importlib
import itertools
import math
import uuid
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable, Mapping, Protocol, Sequence

import numpy as np

from ._covariates import Covariate
from ._kinds import is_dask
from ._library import Columns
from ._options import Job, per_covariate
from ._points import Grid, PointList, Points
from ._sample import Plan, Sample

Graph = dict[Any, Any]

# A few tenths of a second of work, against about a millisecond that Dask spends on a task.
_BLOCK_POINTS = 2**21
_MOST_GATHERED = 10_000_000

# A worker forgets a sample when a computation ends. Keeping the last one spares the next computation its index.
_last_used: list[Sample] = []


def dask_array() -> Any:
    try:
        return importlib.import_module("dask.array")
    except ImportError as cause:
        raise ImportError("chunks= and partitions= need Dask: pip install 'tailindex[dask]'.") from cause


def new_name(step: str) -> str:
    return f"tailindex-{step}-{uuid.uuid4().hex}"


def compute(graph: Graph, task: tuple[Any, ...]) -> Any:
    key = new_name("gather")
    return importlib.import_module("dask.delayed").Delayed(key, {**graph, key: task}).compute()


def row_blocks(first: Any, others: Sequence[Any], graph: Graph) -> list[tuple[Any, ...]]:
    """Adds collections to a graph, cut alike into blocks of rows, and gives the keys of each block. None stays None."""
    keys: list[list[Any] | None] = []
    for each in (first, *others):
        if each is None:
            keys.append(None)
            continue
        if hasattr(each, "rechunk") or not is_dask(each):
            array = dask_array().asarray(each if is_dask(each) else np.asarray(each))
            blocks = _cut_like(first, array).to_delayed(optimize_graph=False).ravel()
        else:
            blocks = each.to_delayed(optimize_graph=False)
        graph.update(blocks[0].__dask_graph__())
        keys.append([block.key for block in blocks])
    count = len(keys[0] or ())
    if any(each is not None and len(each) != count for each in keys):
        raise ValueError("The Dask collections must be cut into the same blocks of rows.")
    return list(zip(*(each or [None] * count for each in keys)))


def _cut_like(first: Any, array: Any) -> Any:
    cuts: dict[int, Any] = {axis: -1 for axis in range(1, array.ndim)}
    if not math.isnan(sum(_lengths(first)) + array.shape[0]):
        if first.shape[0] != array.shape[0]:
            raise ValueError(f"The arrays must have as many rows, but have {first.shape[0]} and {array.shape[0]}.")
        cuts[0] = first.chunks[0]
    return array.rechunk(cuts) if cuts else array


def _lengths(collection: Any) -> tuple[Any, ...]:
    """The rows in each block; NaN where Dask does not know."""
    return tuple(collection.chunks[0] if hasattr(collection, "chunks") else [math.nan] * collection.npartitions)


@dataclass(frozen=True)
class Blocks:
    """Points in blocks. The graph makes the one at an index of the chunks under the key (name, *index)."""

    name: str
    graph: Graph
    chunks: tuple[tuple[Any, ...], ...]
    own_h: Any = None

    @staticmethod
    def of(points: Any, chunks: Any, covariates: Sequence[Covariate]) -> "Blocks":
        """Cuts a grid, or a list that is in memory."""
        if isinstance(chunks, Mapping) and isinstance(points, Grid):
            chunks = tuple(-1 if size is None else size for size in per_covariate(chunks, covariates, "chunks"))
        core = dask_array().core
        sizes = core.normalize_chunks("auto" if chunks is None else chunks, points.shape, _BLOCK_POINTS, np.uint8)
        name = new_name("points")
        indices = np.ndindex(*map(len, sizes))
        graph = {(name, *index): points.block(cut) for index, cut in zip(indices, core.slices_from_chunks(sizes))}
        own_h = points.h.T if isinstance(points, PointList) and points.h is not None else None
        return Blocks(name, graph, sizes, own_h)

    @staticmethod
    def of_collection(points: Any, covariates: Sequence[Covariate], h: Any, k: Any, chunks: Any) -> "Blocks":
        if hasattr(points, "dims"):
            points = points.data
        if hasattr(points, "rechunk"):
            if points.ndim == 1 and points.shape == (len(covariates),):
                points = points[None, :]
            if points.shape[1:] != (len(covariates),) and (points.ndim, len(covariates)) != (1, 1):
                raise ValueError(f"The points must have the shape (n, {len(covariates)}), but have {points.shape}.")
            points = points if chunks is None else points.rechunk({0: chunks})
        elif chunks is not None:
            raise ValueError("A Dask data frame has its own partitions, so chunks cannot be given.")
        name = new_name("points")
        graph: Graph = {}
        for index, keys in enumerate(row_blocks(points, [h, k], graph)):
            graph[name, index] = (partial(_read_points, covariates), *keys)
        return Blocks(name, graph, (_lengths(points),), h)

    @property
    def indices(self) -> list[tuple[int, ...]]:
        return list(itertools.product(*(range(len(sizes)) for sizes in self.chunks)))

    def gather(self) -> PointList:
        """All the points of a list, in this process."""
        if sum(self.chunks[0]) > _MOST_GATHERED:
            raise ValueError("These points are too many to choose h and k at. Give both; engine.select() finds a pair.")
        parts = compute(self.graph, (list, [(self.name, *index) for index in self.indices]))
        return PointList(np.concatenate([part.coordinates for part in parts], axis=1))

    def named(self, covariates: Sequence[Covariate]) -> dict[str, Any]:
        name = new_name("coordinates")
        named = partial(PointList.named, covariates=covariates)
        graph = {**self.graph, **{(name, *index): (named, (self.name, *index)) for index in self.indices}}
        return self.columns(graph, name, named(PointList(np.empty((len(covariates), 0)))))

    def columns(self, graph: Graph, name: str, like: Columns) -> dict[str, Any]:
        """An array for each column of the dictionaries that a graph makes under (name, *index)."""
        whole = dask_array().Array(graph, name, self.chunks, meta=np.empty((0,) * len(self.chunks), object))
        return {
            column: whole.map_blocks(
                partial(_column, name=column), name=new_name("column"), meta=np.empty((0,) * whole.ndim, values.dtype)
            )
            for column, values in like.items()
        }


class DividedRows(Protocol):
    """Rows that no one task holds."""

    def plan(self, job: Job) -> Plan: ...

    def add_to(self, graph: Graph, job: Job, job_key: str, own_h: Any) -> Callable[[Any], tuple[Any, ...]]: ...


def run_lazily(rows: Sample | DividedRows, job: Job, blocks: Blocks) -> dict[str, Any]:
    """The columns of the results, as Dask arrays."""
    like = rows.plan(job).allocate((0,))[1]
    # Dask supplies the threads. A risk model keeps its own, or this process would have to fit it again.
    job = job if job.kind == "risk" else replace(job, threads=job.threads or 1)
    name, job_key = new_name(job.kind), new_name("job")
    graph: Graph = {**blocks.graph, job_key: job}
    task: Callable[[tuple[Any, ...]], tuple[Any, ...]]
    if isinstance(rows, Sample):
        graph[rows.key] = rows
        task = partial(_whole_task, rows.key, job_key)
    else:
        task = rows.add_to(graph, job, job_key, blocks.own_h)
    for index in blocks.indices:
        graph[name, *index] = task((blocks.name, *index))
    return blocks.columns(graph, name, like)


def _whole_task(sample_key: str, job_key: str, block_key: tuple[Any, ...]) -> tuple[Any, ...]:
    return _run_block, sample_key, job_key, block_key


def _run_block(sample: Sample, job: Job, points: Points) -> Columns:
    if sample.is_copy:
        _last_used[:] = [sample]
    return sample.run(job, points)


def _read_points(covariates: Sequence[Covariate], points: Any, h: Any, k: Any) -> PointList:
    return PointList.of(points, covariates, h, k)


def _column(columns: Columns, name: str) -> Any:
    # A copy, so that Dask can free a block's columns one by one, and counts their memory once.
    return columns[name].copy()
