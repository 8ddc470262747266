"""The public entry point."""

from dataclasses import replace
from typing import Any, Mapping

import numpy as np

from . import _library as c, _options
from ._covariates import column, column_names, describe, is_dask, matrix, observations, require_aligned
from ._dask import Blocks, run_lazily
from ._options import Job, Times
from ._partition import Partition
from ._points import Grid, PointList, Points
from ._result import Result, gridded, joined
from ._sample import Sample, log


class Engine:
    """Observations of a response and its covariates, copied and indexed once. Threads may share an engine.

    Parameters
    ----------
    x
        Covariates of shape (n, d) or (n,), or a table of columns. With `data`, their names: a date's column gives
        days, and "date:year", "date:day", "date:month" and "date:hour" its parts.
    y
        The response, of shape (n,). With `data`, its name.
    data
        A data frame, or a mapping of columns.
    partitions
        Divide the rows by space into this many parts, for Dask workers that cannot hold them all. Dask collections as
        x and y are always divided, by default into parts of ten million rows.
    **options
        Defaults for every call; see `estimate`.
    """

    def __init__(self, x: Any, y: Any, *, data: Any = None, partitions: int | None = None, **options: Any) -> None:
        self._covariates = describe(x, data)
        if data is not None:
            x, y = data, column(data, y) if isinstance(y, (str, int)) else y
        # Kept for `time`, which may name a column. A shallow copy keeps its order if the frame is sorted in place.
        self._table = x if column_names(x) else None
        if hasattr(self._table, "iloc") and not is_dask(x):
            self._table = x.copy(deep=False)
        self._defaults: dict[str, Any] = {}
        self._defaults = self._merge("engine", options)
        geometry = self._job("estimate", self._defaults).geometry

        self._rows: Sample | Partition
        if is_dask(x) or is_dask(y) or partitions is not None:
            self._rows = Partition(x, y, self._covariates, partitions)
        else:
            self._rows = Sample(*observations(x, y, self._covariates))
            self._rows.index(geometry)

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the covariates, as results give them."""
        return tuple(covariate.name for covariate in self._covariates)

    def __repr__(self) -> str:
        return f"<tailindex.Engine: {self._rows.count:,} rows of {', '.join(self.covariates)}>"

    def estimate(
        self, points: Any = None, *, grid: Any = None, chunks: Any = None, h: Any = None, k: Any = None, **options: Any
    ) -> Any:
        """Estimates the tail index at points, giving a `Result`, or on a grid, giving an xarray dataset.

        Whichever of h, k and the points is missing is chosen as the command chooses it; the result's `attrs` say how.

        Parameters
        ----------
        points
            Of shape (p, d), or (p,) for one covariate, or (d,) for one point; or a table. Dask makes the result lazy.
        grid
            For each covariate, N points over the data's range, or (FROM, TO, N).
        chunks
            Makes the result lazy, in Dask chunks of this shape.
        h
            The window's radius: one number, one for each covariate, or a row for each point.
        k
            How many log-spacings to use: one number, or one for each point.
        **options
            The command's: k_fraction, neighbors, metric, period, tail, estimator, rho, level, p, return_period,
            per_year, shortfall, exceedance, time, no_count, backend and threads; and weights, a list of k of your own.
        """
        return self._run("estimate", points, grid, chunks, {"h": h, "k": k, **options})

    def check(
        self, points: Any = None, *, grid: Any = None, chunks: Any = None, h: Any = None, k: Any = None, **options: Any
    ) -> Any:
        """Tests each window against a Pareto tail, giving chi2, df, p_value and more. It is called as `estimate` is.

        Responses that rounding has tied are first spread within their step; see ties, rounding_step and seed.
        """
        return self._run("check", points, grid, chunks, {"h": h, "k": k, **options})

    def path(self, point: Any, *, h: Any = None, k: Any = None, **options: Any) -> Result:
        """The estimates at one point with a row for every k up to the one given, by default m - 1, and the spacings."""
        sample, settings = self._whole("path"), self._merge("path", {"h": h, "k": k, **options})
        at = matrix(point, self._covariates, as_points=True)
        if at.shape[1] != 1:
            raise ValueError(f"A path belongs to one point, but there are {at.shape[1]}.")
        job = self._job("path", settings)
        if not (job.h or job.neighbors):
            job = replace(job, h=self._choose(job, PointList(at)).h)
        job = self._with_rho(job, settings)
        return Result(sample.path(job, at.ravel()), job.attrs())

    def select(
        self, points: Any = None, *, grid: Any = None, rule: str = "mse", h: Any = None, k: Any = None,
        k_fraction: Any = None, **options: Any,
    ) -> Result:
        """Scores pairs (h, k) for estimates at the points, by default all over the sample. The best is in `attrs`.

        h, k and k_fraction list the candidates; each h is a number, or has one for each covariate. `rule` is "mse"
        or the paper's "hill-zipf". The result has a row for each pair, best first. rho="auto" needs the chosen
        windows, so here, as when `estimate` chooses, it counts as the default rho.
        """
        sample, settings = self._whole("select"), self._merge("select", options)
        job = self._job("estimate", settings)
        if h is not None:
            job = replace(job, h=())
        if k is not None or k_fraction is not None:
            job = replace(job, k=0, k_fraction=0)
        where = self._points(points, grid, None, None)
        candidates = _options.candidates(rule, h, k, k_fraction, self._covariates)
        ranked, report = sample.select(job, where, candidates, 1 << 18)
        if report.tried > report.rows:
            ranked, report = sample.select(job, where, candidates, report.tried)
        _warn_of_edges(report)

        names = [f"h_{name}" for name in self.covariates]
        depth = "k" if ranked["k"][0] else "k_fraction"
        widths = np.broadcast_to(ranked["h"], (report.rows, len(names))).T.copy()
        columns = {**dict(zip(names, widths)), depth: ranked[depth], "score": ranked["score"]}
        return Result(columns, _best(job, ranked).attrs())

    def _run(self, kind: str, points: Any, grid: Any, chunks: Any, options: Mapping[str, Any]) -> Any:
        settings = self._merge(kind, options)
        own_h, own_k = _options.take_per_point(settings, self._covariates)
        brings_own = own_h is not None or own_k is not None
        if brings_own and points is None:
            raise ValueError("h must be one number or one per covariate, and k one number, unless points are listed.")
        job = self._job(kind, settings)

        where: Points | Blocks
        if is_dask(points) and grid is None:
            where = Blocks.of_collection(points, self._covariates, own_h, own_k, chunks)
        else:
            given = self._points(points, grid, own_h, own_k)
            where = given or self._whole("Choosing a grid").select_grid(job.geometry)

        has_h, has_k = job.h or job.neighbors or own_h is not None, job.k or job.k_fraction or own_k is not None
        if not (has_h and has_k):
            if brings_own:
                raise ValueError("When each point has its own h or k, the other cannot be chosen. Give both.")
            job = self._choose(job, where)
        job = self._with_rho(job, settings)
        attrs = job.attrs() | self._rows.plan(job).attrs

        if isinstance(where, Blocks):
            blocks = where
        elif chunks is None and isinstance(self._rows, Sample):
            return self._present(where, self._rows.run(job, where), attrs)
        else:
            blocks = Blocks.of(where, chunks, self._covariates)
        return self._present(where if isinstance(where, Grid) else blocks, run_lazily(self._rows, job, blocks), attrs)

    def _present(self, where: Points | Blocks, columns: Mapping[str, Any], attrs: Mapping[str, Any]) -> Any:
        coordinates = where.named(self._covariates)
        if isinstance(where, Grid):
            return gridded(coordinates, columns, attrs)
        return Result(joined(coordinates, columns), attrs)

    def _points(self, points: Any, grid: Any, h: Any, k: Any) -> Points | None:
        if points is not None and grid is not None:
            raise ValueError("Give points or a grid, not both.")
        if points is not None:
            return PointList.of(points.compute() if is_dask(points) else points, self._covariates, h, k)
        return None if grid is None else Grid.of(grid, self._covariates, self._rows.extent)

    def _merge(self, kind: str, options: Mapping[str, Any]) -> dict[str, Any]:
        settings = _options.merge(kind, self._defaults, options)
        time = settings.get("time")
        if isinstance(time, str):
            if self._table is None:
                raise ValueError("time names a column, but the engine was given no table.")
            time = column(self._table, time)
        if is_dask(time):
            raise ValueError("time needs all rows in one place, so it cannot be a Dask collection.")
        if time is not None and not isinstance(time, Times):
            require_aligned(self._table, time, "time")
            settings["time"] = Times.of(time)
        return settings

    def _job(self, kind: str, settings: Mapping[str, Any]) -> Job:
        fixed = {name: value for name, value in settings.items() if not (name == "rho" and _is_auto(value))}
        return _options.job(kind, fixed, self._covariates)

    def _choose(self, job: Job, where: Points | Blocks) -> Job:
        sample = self._whole("Choosing h or k")
        ranked, report = sample.select(job, where.gather() if isinstance(where, Blocks) else where, None, 1)
        _warn_of_edges(report)
        job = _best(job, ranked)
        log.info("Chose %s.", ", ".join(f"{name}={value}" for name, value in job.attrs().items()))
        return job

    def _with_rho(self, job: Job, settings: Mapping[str, Any]) -> Job:
        return replace(job, rho=self._whole('rho="auto"').select_rho(job)) if _is_auto(settings.get("rho")) else job

    def _whole(self, what: str) -> Sample:
        if isinstance(self._rows, Sample):
            return self._rows
        raise ValueError(f"{what} needs all rows in one place, but these are partitioned. Do it on a subsample.")


def _is_auto(rho: Any) -> bool:
    return isinstance(rho, str) and rho == "auto"


def _warn_of_edges(report: c.Selection) -> None:
    for name in ("h", "k"):
        if getattr(report, f"{name}_at_edge"):
            log.warning("The best %s is at the edge of its candidates; see the scores of Engine.select.", name)


def _best(job: Job, ranked: c.Columns) -> Job:
    h = tuple(ranked["h"][0].tolist())
    return replace(job, h=h, k=int(ranked["k"][0]), k_fraction=float(ranked["k_fraction"][0]))
