"""The data of an engine, with the native indexes and plans that have been built for them."""

import logging
import math
import threading
import uuid
import weakref
from ctypes import POINTER, byref, c_char_p, c_size_t, c_void_p
from dataclasses import replace
from typing import Any, Callable, Generic, TypeVar

import numpy as np

from . import _findings, _library as c
from ._findings import Findings
from ._library import Columns, Floats, Handle
from ._options import Geometry, Job
from ._points import Axis, Grid, Points
from ._risk import HeldOutCount

log = logging.getLogger("tailindex")
Key = TypeVar("Key")
Value = TypeVar("Value")

# While points × rows is below this, a call ends sooner than anyone can press Ctrl-C, and is not worth a thread.
_BRIEF = 10_000_000
_MOST_POINTS = 2_000_000_000


class Cache(Generic[Key, Value]):
    """The latest few values, each made once however many threads ask."""

    def __init__(self, capacity: int) -> None:
        self._capacity, self._lock = capacity, threading.Lock()
        self._values: dict[Key, Value] = {}

    def peek(self, key: Key) -> Value | None:
        return self._values.get(key)

    def get(self, key: Key, make: Callable[[], Value]) -> Value:
        if (value := self.peek(key)) is not None:
            return value
        c.backend()  # Raises after a fork, which may have left the lock held for ever.
        with self._lock:
            if key not in self._values:
                self._values[key] = make()
                if len(self._values) > self._capacity:
                    del self._values[next(iter(self._values))]
            return self._values[key]


class Plan(Handle):
    def __init__(self, function: str, *arguments: object, after: tuple[object, ...] = ()) -> None:
        super().__init__(function, *arguments, after=after)
        names, count, rounding = POINTER(c_char_p)(), c_size_t(), c_char_p()
        c.call("plan_columns", self, byref(names), byref(count))
        c.call("plan_rounding", self, byref(rounding))
        self.columns = [name.decode() for name in names[: count.value]]
        self.attrs = {"rounding": rounding.value.decode()} if rounding.value else {}

    def record(self, capacity: int = 8) -> tuple[HeldOutCount, ...]:
        room, count = (c.HeldOut * capacity)(), c_size_t()
        c.call("plan_record", self, room, capacity, byref(count))
        return self.record(count.value) if count.value > capacity else tuple(map(HeldOutCount.of, room[: count.value]))

    def findings(self, points: Points | None, monitor: Handle | None, capacity: int = _findings.MOST) -> Findings:
        """At the points, or all over the sample."""
        room, count = _findings.room(capacity), c_size_t()
        c.call("findings", self, points and points.struct(), room, capacity, byref(count), monitor)
        if count.value > capacity:
            return self.findings(points, monitor, count.value)
        return _findings.read(room, count.value)

    def allocate(self, shape: tuple[int, ...]) -> tuple[c.Table, Columns]:
        """Room for results, and views of it in the command's order. Status stays a code until someone reads it."""
        rows, width = math.prod(shape), len(self.columns)
        # One block, because NumPy asks for huge pages for a large one, and faults would otherwise rival the work.
        block = np.empty(rows * (8 * width + 9), np.uint8)
        values = block[: 8 * width * rows].view(np.float64).reshape(width, *shape)
        m, k = block[8 * width * rows: (8 * width + 8) * rows].view(np.int32).reshape(2, *shape)
        status = block[(8 * width + 8) * rows:].reshape(shape)
        table = c.Table(capacity=rows, columns=width, m=m, k=k, status=status, values=values)
        numbers = dict(zip(self.columns, values))
        window = {"m": m, "k": k, "threshold": numbers["threshold"]} if "threshold" in numbers else {}
        return table, window | {"status": status} | numbers


class _Index(Handle):
    def __init__(self, x: Floats, y: Floats, geometry: Geometry, monitor: Handle | None) -> None:
        super().__init__("sample_create", geometry.data(x, y, monitor))
        self.plans: Cache[Job, Plan] = Cache(8)
        self._fits: Cache[Job, Plan] = Cache(2)
        log.debug("Indexed %d rows.", len(y))

    def make_plan(self, job: Job, monitor: Handle | None, grid: Any = None) -> Plan:
        if job.kind != "risk":
            options = [job.options(), job.check_options()] if job.kind == "check" else [job.options()]
            return Plan(f"plan_{job.kind}", self, *options)
        fitted = self._fits.get(replace(job, measures=(), per_year=0), lambda: self._fit(job, monitor))
        return Plan("plan_risk", self, job.risk_options(fitted, grid), after=(monitor,))

    def _fit(self, job: Job, monitor: Handle | None) -> Plan:
        plan = Plan("plan_risk", self, job.risk_options(), after=(monitor,))
        log.debug("Fitted a risk model.")
        return plan


class Sample:
    """Immutable rows. A pickled one carries its rows alone, and is indexed once in each process that it reaches."""

    _known: "weakref.WeakValueDictionary[str, Sample]" = weakref.WeakValueDictionary()

    def __init__(self, x: Floats, y: Floats, key: str = "") -> None:
        self.x, self.y, self.count = np.ascontiguousarray(x), np.ascontiguousarray(y), len(y)
        self.is_copy = bool(key)
        self.key = key or f"tailindex-sample-{uuid.uuid4().hex}"
        self._indexes: Cache[Geometry, _Index] = Cache(3)
        Sample._known[self.key] = self

    def __reduce__(self) -> tuple[Any, ...]:
        return Sample._arrive, (self.x, self.y, self.key)

    @staticmethod
    def _arrive(x: Floats, y: Floats, key: str) -> "Sample":
        return Sample._known.get(key) or Sample(x, y, key)

    def __sizeof__(self) -> int:
        """What Dask weighs when it places tasks: the rows, and an index of about three times their size."""
        return 4 * (self.x.nbytes + self.y.nbytes)

    def extent(self, axis: int) -> tuple[float, float]:
        return float(self.x[axis].min()), float(self.x[axis].max())

    def index(self, geometry: Geometry) -> _Index:
        return self._indexes.peek(geometry) or c.interruptibly(
            lambda monitor: self._indexes.get(geometry, lambda: _Index(self.x, self.y, geometry, monitor))
        )

    def plan(self, job: Job) -> Plan:
        index = self.index(job.geometry)
        return index.plans.peek(job) or c.interruptibly(
            lambda monitor: index.plans.get(job, lambda: index.make_plan(job, monitor))
        )

    def run(self, job: Job, points: Points) -> Columns:
        plan, count = self.plan(job), math.prod(points.shape)
        if count > _MOST_POINTS:
            raise ValueError(f"{count:,} points are too many for one call. Give chunks=, and Dask will share them.")
        table, columns = plan.allocate(points.shape)
        self._call(count, lambda monitor: c.call("run", plan, points.struct(), table, monitor))
        return columns

    def findings(self, job: Job, points: Points | None, plan: Plan | None = None) -> Findings:
        """Those of a job, or of the plan that completed it."""
        target = plan or self.plan(job)
        return self._call(math.prod(points.shape) if points else 1, lambda monitor: target.findings(points, monitor))

    def complete(self, job: Job, points: Points | None, choose_rho: bool) -> tuple[Job, Points, Plan]:
        """Has the engine choose what is left out. The plan knows the findings about those choices."""
        index, h, axes = self.index(job.geometry), np.empty(len(self.x)), (c.Axis * len(self.x))()
        report = c.Job(kind=job.kind, check=job.check_options(), choose_rho=choose_rho, h=h, grid=axes)
        where = points and points.struct()
        plan = c.interruptibly(lambda monitor: Plan("plan_job", index, job.options(), where, report, after=(monitor,)))
        job = replace(
            job, h=tuple(h[: report.h_count].tolist()), k=report.k, k_fraction=report.k_fraction,
            rho=report.rho if choose_rho else job.rho, widen=report.widen if report.widen > 1 else job.widen,
        )
        log.info("Chose %s.", ", ".join(f"{name}={value}" for name, value in job.attrs().items()))
        return job, points or _grid(axes), plan

    def risk_grid(self, job: Job) -> Grid:
        """The points of a risk model for a user who names none."""
        axes = (c.Axis * (len(self.x) - (job.over is not None)))()
        c.interruptibly(lambda monitor: self.index(job.geometry).make_plan(job, monitor, axes))
        return _grid(axes)

    def run_point(self, job: Job, point: Floats) -> Columns:
        """A path has a row for each k, and any other job one row."""
        plan = self.plan(job)

        def trace(rows: int) -> Columns:
            table, columns = plan.allocate((rows,))
            try:
                c.call("run_point", plan, c_void_p(point.ctypes.data), len(point), table)
            except c.TooSmall:
                return trace(table.rows)
            return {name: values[: table.rows].copy() for name, values in columns.items()}

        return c.interruptibly(lambda _: trace(4096))

    def select(
        self, job: Job, points: Points | None, candidates: c.Candidates, rows: int = 1 << 18
    ) -> tuple[Columns, float, Findings]:
        """Every pair, best first, with h as a matrix; the widening that goes with the best; and the findings."""
        index, h, found = self.index(job.geometry), np.empty(rows * len(self.x)), _findings.room()
        columns: Columns = {"k": np.empty(rows, np.int32), "k_fraction": np.empty(rows), "score": np.empty(rows)}
        room = c.Selection(capacity=rows, h=h, findings=found, findings_capacity=len(found), **columns)
        where = points and points.struct()
        c.interruptibly(lambda monitor: c.call("select", index, job.options(), where, candidates, room, monitor))
        if room.tried > rows:
            return self.select(job, points, candidates, room.tried)
        columns["h"] = h[: room.rows * room.h_width].reshape(room.rows, room.h_width)
        ranked = {name: values[: room.rows].copy() for name, values in columns.items()}
        return ranked, room.widen, _findings.read(found, room.findings_count)

    def _call(self, points: int, work: Callable[[Handle | None], Value]) -> Value:
        return work(None) if points * self.count <= _BRIEF else c.interruptibly(work)


def _grid(axes: Any) -> Grid:
    return Grid(tuple(Axis(axis.first, axis.last, axis.count, range(axis.count)) for axis in axes))
