"""A sample that takes rows as they come."""

import math
from ctypes import byref, c_double, c_size_t
from typing import Any, Mapping, NoReturn, Sequence

import numpy as np

from . import _findings, _library as c, _options
from ._covariates import Covariate, numbers, observations
from ._dates import holds_dates
from ._engine import Engine
from ._findings import Findings
from ._options import Job
from ._points import Grid, PointList, Points
from ._result import Result, gridded, joined
from ._sample import Cache, Plan

_OF_THE_SAMPLE = ("metric", "period", "tail", "cap")

# So many points take a few hundredths of a second, which is not worth a thread for the sake of Ctrl-C.
_BRIEF = 4096

# The same goes for the snapshot that findings may need, up to so many rows.
_BRIEF_ROWS = 250_000


class Live:
    """The latest observations of a stream. Any threads may append while others estimate.

    Parameters
    ----------
    dimensions
        The number of covariates, or their names.
    keep
        Keeps only the last so many rows.
    max_age
        Keeps only the rows that are younger than this, by the latest time given to `append` or `advance`. Dates and
        durations count in days.
    **options
        metric, period, tail and cap, which hold for good; and defaults for `estimate`.
    """

    def __init__(
        self, dimensions: int | Sequence[str], *, keep: int | None = None, max_age: Any = None, **options: Any
    ) -> None:
        if isinstance(dimensions, (str, list, tuple)):
            names = dimensions.split(",") if isinstance(dimensions, str) else dimensions
            self._covariates = tuple(Covariate(str(name), name) for name in names)
        else:
            count = _options.count(dimensions, "dimensions")
            self._covariates = tuple(Covariate(f"x{axis + 1}" if count > 1 else "x") for axis in range(count))
        if len(set(self.covariates)) < len(self.covariates):
            raise ValueError(f"The covariates need distinct names, but are {', '.join(self.covariates)}.")
        self._defaults = _options.merge("estimate", {}, options)
        geometry = self._job(self._defaults).geometry
        data = geometry.data(np.empty((len(self._covariates), 0)), np.empty(0), None)
        age = 0 if max_age is None else _options.nonzero("positive")(max_age, "max_age")
        self._needs_dates = np.asarray(max_age).dtype.kind in "mO" and max_age is not None
        self._handle = c.Handle("live_create", data, 0 if keep is None else _options.count(keep, "keep"), c_double(age))
        self._plans: Cache[Job, Plan] = Cache(8)

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the covariates, as results give them."""
        return tuple(covariate.name for covariate in self._covariates)

    def __len__(self) -> int:
        rows = c_size_t()
        c.call("live_rows", self._handle, None, 0, byref(rows))
        return rows.value

    def __repr__(self) -> str:
        return f"<tailindex.Live: {len(self):,} rows of {', '.join(self.covariates)}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("A live sample stays in its process. Its snapshot can be pickled.")

    def append(self, x: Any, y: Any, time: Any = None) -> None:
        """Adds one row or many, all at once. If any is bad, none is added.

        x has the shape (n, d), or (d,) for one row, or is a table. `time` is needed with max_age: one for each row, or
        one for all.
        """
        columns, response = observations(x, y if np.ndim(y) else [y], self._covariates)
        times = None if time is None else self._times(time, len(response)).ctypes
        rows = len(response)
        c.call("live_append_many", self._handle, c.addresses(columns), len(columns), response.ctypes, times, rows)

    def advance(self, time: Any) -> None:
        """Moves the clock on, so that rows expire while none arrive. An earlier time changes nothing."""
        c.call("live_advance", self._handle, c_double(self._times(time, 1)[0]))

    def estimate(
        self, points: Any = None, *, grid: Any = None, h: Any = None, k: Any = None, findings: bool = True,
        **options: Any,
    ) -> Any:
        """As `Engine.estimate`, on the rows of one moment. Nothing is chosen, so h, k and the points must be given.

        Findings take as long as a snapshot. They are sought all over the sample, and again only when a quarter of its
        rows has changed; `findings=False` leaves them out.
        """
        if fixed := [name for name in _OF_THE_SAMPLE if options.get(name) is not None]:
            raise TypeError(f"A live sample takes {fixed[0]} when it is made, and keeps it.")
        settings = _options.merge("estimate", self._defaults, {"h": h, "k": k, **options})
        where = self._points(points, grid, *_options.take_per_point(settings, self._covariates))
        job = self._job(settings)
        complete = self._job(settings | typical) if (typical := _typical(where)) else job
        plan = self._plans.get(complete, lambda: Plan("plan_live", self._handle, complete.options()))
        table, columns = plan.allocate(where.shape)

        def run(monitor: c.Handle | None) -> None:
            c.call("run", plan, where.struct(), table, monitor)

        if math.prod(where.shape) <= _BRIEF:
            run(None)
        else:
            c.interruptibly(run)
        found = self._recent_findings(plan) if findings else ()
        _findings.warn(found, stacklevel=2)
        if isinstance(where, Grid):
            return gridded(where.named(self._covariates), columns, job.attrs(), found, ())
        return Result(joined(where.named(self._covariates), columns), job.attrs(), found)

    def snapshot(self) -> Engine:
        """The rows of this moment as an `Engine` with the same options, for `risk`, `select` and the rest."""
        rows = c_size_t(len(self))
        while True:
            capacity = rows.value + rows.value // 8 + 1  # Others may append meanwhile.
            values = np.empty((len(self._covariates) + 1, capacity))
            try:
                c.call("live_rows", self._handle, values.ctypes, capacity, byref(rows))
            except c.TooSmall:
                continue
            *x, y = values[:, : rows.value]
            is_named = self._covariates[0].source is not None
            table = dict(zip(self.covariates, x)) if is_named else x[0] if len(x) == 1 else np.transpose(x)
            return Engine(table, y, **self._defaults)

    def _job(self, settings: Mapping[str, Any]) -> Job:
        if by_row := [name for name in _options.BY_ROW if name in settings]:
            raise TypeError(f"The option {by_row[0]} needs a fixed sample; take a snapshot.")
        if _options.chooses_rho(settings):
            raise ValueError("Choosing rho needs a fixed sample; take a snapshot.")
        return _options.job("estimate", settings, self._covariates, "y")

    def _times(self, time: Any, rows: int) -> c.Floats:
        if self._needs_dates and not holds_dates(time):
            raise TypeError("max_age is a duration, so times must be dates. For plain numbers, give it as a number.")
        times = numbers(time, "time")
        if times.shape not in ((), (rows,)):
            raise ValueError(f"time must be one value, or one for each of {rows} rows, but has shape {times.shape}.")
        return np.array(np.broadcast_to(times, rows), order="C")

    def _points(self, points: Any, grid: Any, h: Any, k: Any) -> Points:
        def no_extent(axis: int) -> NoReturn:
            raise ValueError(f"A live sample has no fixed range: give {self.covariates[axis]} as (FROM, TO, N).")

        if (points is None) == (grid is None):
            raise ValueError("Give either points or a grid.")
        if points is not None:
            return PointList.of(points, self._covariates, h, k)
        if h is not None or k is not None:
            raise ValueError("h must be one number or one per covariate, and k one number, unless points are listed.")
        return Grid.of(grid, self._covariates, no_extent)

    def _recent_findings(self, plan: Plan) -> Findings:
        if len(self) <= _BRIEF_ROWS:
            return plan.findings(None, None)
        return c.interruptibly(lambda monitor: plan.findings(None, monitor))


def _typical(points: Points) -> dict[str, Any]:
    """Where the points bring their own h or k, a plan and its findings take those of the first."""
    if isinstance(points, Grid):
        return {}
    own = {"h": points.h, "k": points.k}
    return {name: values[..., 0] if values.size else 1 for name, values in own.items() if values is not None}
