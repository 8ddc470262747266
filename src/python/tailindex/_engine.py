"""The public entry point."""

from dataclasses import replace
from typing import Any, Mapping, Sequence

import numpy as np

from . import _findings, _options, _risk
from ._covariates import Covariate, column, column_names, describe, matrix, observations, require_aligned
from ._cube import Cube
from ._dask import Blocks, run_lazily
from ._findings import Findings
from ._kinds import is_dask, is_xarray
from ._options import ByRow, Job
from ._partition import Partition
from ._points import Grid, PointList, Points
from ._result import Record, Result, gridded, joined
from ._sample import Sample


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
        A data frame, a mapping of columns, or an xarray Dataset or DataArray, whose rows are the cells of y that have
        all their values. If x names coordinates of a DataArray, that may be y itself, or data without a y.
    partitions
        Divide the rows by space into this many parts, for Dask workers that cannot hold them all. Dask collections as
        x and y are always divided, by default into parts of ten million rows.
    **options
        Defaults for every call; see `estimate`.
    """

    def __init__(
        self, x: Any, y: Any = None, *, data: Any = None, partitions: int | None = None, **options: Any
    ) -> None:
        if data is None and is_xarray(y) and isinstance(x[0] if isinstance(x, (list, tuple)) and x else x, str):
            data = y
        if y is None and not (is_xarray(data) and hasattr(data, "variable")):
            raise TypeError("y must give the response, or name it.")
        self._response = str(y if isinstance(y, (str, int)) else getattr(data if y is None else y, "name", None) or "y")
        if is_xarray(data) and (y is None or isinstance(y, str) or is_xarray(y)):
            data = Cube(data, y)
        self._covariates = describe(x, data)
        if isinstance(data, Cube):
            data.drop_gaps([covariate.source for covariate in self._covariates])
            x, y = data, data.response
        elif data is not None:
            x, y = data, column(data, y) if isinstance(y, (str, int)) else y
        # Kept for `time`, which may name a column. A shallow copy keeps its order if the frame is sorted in place.
        self._table = x if column_names(x) else None
        if hasattr(self._table, "iloc") and not is_dask(x):
            self._table = x.copy(deep=False)
        self._defaults: dict[str, Any] = {}
        self._defaults = self._merge("engine", options)
        geometry = self._job("engine", self._defaults).geometry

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
        Its `findings` give the reasons to doubt it, which are also raised as warnings.

        Parameters
        ----------
        points
            Of shape (p, d), or (p,) for one covariate, or (d,) for one point; or a table. Dask makes the result lazy.
        grid
            For each covariate, N points over the data's range, or (FROM, TO, N), or an even coordinate of xarray.
        chunks
            Makes the result lazy, in Dask chunks of this shape.
        h
            The window's radius: one number, one for each covariate, or a row for each point.
        k
            How many log-spacings to use: one number, or one for each point.
        **options
            The command's: k_fraction, neighbors, metric, period, tail, cap, censored, estimator, rho, level, widen, p,
            return_period, per_year, shortfall, exceedance, time, no_count, backend and threads; and weights, a list of
            k of your own.
        """
        return self._run("estimate", points, grid, chunks, {"h": h, "k": k, **options})

    def risk(self, points: Any = None, *, grid: Any = None, chunks: Any = None, **options: Any) -> Any:
        """Quantiles, return levels and other risk measures with their intervals, from a model that needs no h or k.

        Points, grids and results are as for `estimate`. The result's `record` shows how the model did on held-out rows.
        The fit is kept, so a later call for other points or measures is quick.

        Parameters
        ----------
        **options
            The measures: p, shortfall, exceedance, and return_period and return_period_of with per_year. `time` names
            or gives each row's time; by default it is a date among the covariates. `over` names a covariate to average
            the chance of exceedance over, which the points then leave out. Also metric, period, tail, cap, censored,
            level, seed and threads.
        """
        sample = self._whole("risk")
        job = self._job("risk", _risk.with_time(self._merge("risk", options), self._covariates, self._table, sample.x))
        axes = [axis for axis in range(len(self._covariates)) if axis != job.over]
        if not axes and (points is not None or grid is not None):
            raise ValueError("over averages the only covariate, so there are no points to give.")
        where = self._where(points, grid, chunks, axes) if axes else None
        findings = tuple(replace(finding, of="rows") for finding in sample.findings(job, None))
        record = sample.plan(job).record()
        _findings.warn(findings, stacklevel=2)
        if not axes:
            return Result(sample.run_point(job, np.empty(0)), job.attrs(), findings, record)
        covariates = [self._covariates[axis] for axis in axes]
        return self._evaluate(job, where or sample.risk_grid(job), chunks, covariates, findings, record)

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
        job, _, findings = self._prepare(self._job("path", settings), settings, PointList(at), brings=(False, True))
        _findings.warn(findings, stacklevel=2)
        return Result(sample.run_point(job, at.ravel()), job.attrs(), findings)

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
        where = self._points(points, grid, range(len(self._covariates)))
        candidates = _options.candidates(rule, h, k, k_fraction, self._covariates)
        ranked, widen, findings = sample.select(job, where, candidates)
        _findings.warn(findings, stacklevel=2)

        names = [f"h_{name}" for name in self.covariates]
        k_name = "k" if ranked["k"][0] else "k_fraction"
        widths = np.broadcast_to(ranked["h"], (len(ranked["k"]), len(names))).T.copy()
        columns = {**dict(zip(names, widths)), k_name: ranked[k_name], "score": ranked["score"]}
        job = replace(job, h=tuple(ranked["h"][0].tolist()), k=0, k_fraction=0, widen=widen if widen > 1 else job.widen)
        return Result(columns, job.attrs() | {k_name: ranked[k_name][0].item()}, findings)

    def _run(self, kind: str, points: Any, grid: Any, chunks: Any, options: Mapping[str, Any]) -> Any:
        settings = self._merge(kind, options)
        own_h, own_k = _options.take_per_point(settings, self._covariates)
        brings = own_h is not None, own_k is not None
        if any(brings) and points is None:
            raise ValueError("h must be one number or one per covariate, and k one number, unless points are listed.")
        given = self._where(points, grid, chunks, range(len(self._covariates)), own_h, own_k)
        job, where, findings = self._prepare(self._job(kind, settings), settings, given, brings)
        _findings.warn(findings, stacklevel=3)
        return self._evaluate(job, where, chunks, self._covariates, findings)

    def _evaluate(
        self, job: Job, where: Points | Blocks, chunks: Any, covariates: Sequence[Covariate], findings: Findings,
        record: Record = (),
    ) -> Any:
        """Runs a complete job, lazily if the points, the chunks or the rows call for Dask."""
        attrs = job.attrs() | self._rows.plan(job).attrs
        columns: Mapping[str, Any]
        if not isinstance(where, Blocks) and chunks is None and isinstance(self._rows, Sample):
            columns = self._rows.run(job, where)
        else:
            blocks = where if isinstance(where, Blocks) else Blocks.of(where, chunks, covariates)
            columns, where = run_lazily(self._rows, job, blocks), where if isinstance(where, Grid) else blocks

        coordinates = where.named(covariates)
        if isinstance(where, Grid):
            return gridded(coordinates, columns, attrs, findings, record)
        return Result(joined(coordinates, columns), attrs, findings, record)

    def _prepare(
        self, job: Job, settings: Mapping[str, Any], where: Points | Blocks | None, brings: tuple[bool, bool]
    ) -> tuple[Job, Points | Blocks, Findings]:
        """Has the engine complete a job, unless nothing is left out, and look for its findings.

        Lazy points are gathered only to choose h or k at. Otherwise findings come from all over the sample.
        """
        has_windows = (job.h or job.neighbors or brings[0]) and (job.k or job.k_fraction or brings[1])
        if not has_windows and any(brings) and job.kind != "path":
            raise ValueError("When each point has its own h or k, the other cannot be chosen. Give both.")
        if has_windows and where is not None and not _options.chooses_rho(settings):
            self._rows.plan(job)  # Refuses what a partition cannot do.
            if not isinstance(where, Blocks):
                return job, where, self._rows.findings(job, where)
            # Without the points' own h or k there are no windows, and a path's findings are those of the data alone.
            return job, where, self._rows.findings(replace(job, kind="path") if any(brings) else job, None)

        sample = self._whole("Choosing h, k, rho or a grid")
        if isinstance(where, Blocks) and has_windows:
            job = sample.complete(job, PointList(sample.x[:, :1].copy()), choose_rho=True)[0]
            return self._prepare(job, {}, where, brings)
        points = where.gather() if isinstance(where, Blocks) else where
        job, chosen, plan = sample.complete(job, points, _options.chooses_rho(settings))
        return job, where or chosen, sample.findings(job, chosen, plan)

    def _where(
        self, points: Any, grid: Any, chunks: Any, axes: Sequence[int], h: Any = None, k: Any = None
    ) -> Points | Blocks | None:
        if is_dask(points) and grid is None:
            return Blocks.of_collection(points, [self._covariates[axis] for axis in axes], h, k, chunks)
        return self._points(points, grid, axes, h, k)

    def _points(self, points: Any, grid: Any, axes: Sequence[int], h: Any = None, k: Any = None) -> Points | None:
        """Points in memory, with a coordinate for each of some of the covariates."""
        covariates = [self._covariates[axis] for axis in axes]
        if points is not None and grid is not None:
            raise ValueError("Give points or a grid, not both.")
        if points is not None:
            return PointList.of(points.compute() if is_dask(points) else points, covariates, h, k)
        return None if grid is None else Grid.of(grid, covariates, lambda index: self._rows.extent(axes[index]))

    def _merge(self, kind: str, options: Mapping[str, Any]) -> dict[str, Any]:
        settings = _options.merge(kind, self._defaults, options)
        for name in _options.BY_ROW:
            values = settings.get(name)
            if isinstance(values, str):
                if self._table is None:
                    raise ValueError(f"{name} names a column, but the engine was given no table.")
                values = column(self._table, values)
            elif is_xarray(values) and isinstance(self._table, Cube):
                values = self._table.column(values)
            if is_dask(values):
                raise ValueError(f"{name} needs all rows in one place, so it cannot be a Dask collection.")
            if values is not None:
                require_aligned(self._table, values, name)
                settings[name] = ByRow.of(values, name)
        return settings

    def _job(self, kind: str, settings: Mapping[str, Any]) -> Job:
        return _options.job(kind, settings, self._covariates, self._response)

    def _whole(self, what: str) -> Sample:
        if isinstance(self._rows, Sample):
            return self._rows
        raise ValueError(f"{what} needs all rows in one place, but these are partitioned. Do it on a subsample.")
