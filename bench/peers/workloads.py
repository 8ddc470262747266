"""The benchmark workloads, and the files that carry them to each program."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Axis = tuple[float, float, int]

EARTH_RADIUS_KM = 6371.0088
SLACK = 1 + 1e-9


@dataclass(frozen=True)
class Workload:
    """By default `grid`: Pareto responses over uniform covariates, Euclidean windows and Hill's estimator."""

    n: int = 1_000_000
    axes: int = 2
    design: str = "uniform"
    trend: bool = False
    metric: str = "euclidean"
    periodic: bool = False
    regional: bool = False  # On the sphere: 20° by 31° in place of the globe.
    h: float = 0.0564
    k: int = 200
    fraction: float = 0.0
    estimators: int = 1
    grid: tuple[Axis, ...] = ((0, 1, 1000), (0, 1, 1000))
    scattered: int = 0
    single: bool = False
    checked: int = 4000  # The peers are timed, and the answers compared, at this many of the points.


GRID = Workload()
POINT = Workload(grid=(), scattered=50_000, single=True)

MAIN = {
    "grid": GRID,
    "wide": Workload(h=0.178, checked=500),
    "narrow": Workload(h=0.0126, k=50, checked=50_000),
    "point": POINT,
    "trend": replace(POINT, trend=True),
    "5d": replace(POINT, axes=5, h=0.32, scattered=5000, checked=1000),
}

CLIFFS = {
    "clustered": Workload(design="clustered"),
    "stations": Workload(n=10_000_000, design="stations", checked=500),
    "one-axis": Workload(axes=1, h=0.005, grid=((0, 1, 1_000_000),)),
    "20-axes": Workload(axes=20, h=1.3, grid=(), scattered=128, checked=50),
    "20-axes-point": replace(POINT, axes=20, h=1.3, scattered=50, checked=50),
    "haversine": Workload(metric="haversine", h=1275, grid=((-90, 90, 721), (-180, 180, 1441))),
    "periodic-chebyshev": Workload(metric="chebyshev", periodic=True, h=0.05),
    "k-fraction": Workload(k=0, fraction=0.02),
    "k-10000-coarse": Workload(h=0.178, k=10_000, grid=((0, 1, 300), (0, 1, 300)), checked=500),
    "four-estimators": Workload(estimators=4),
    "coarse-grid": Workload(grid=((0, 1, 10), (0, 1, 10))),
    "scattered": Workload(grid=(), scattered=1_000_000),
    "few-scattered": Workload(grid=(), scattered=1000),
    "trend-grid": Workload(trend=True),
    "n-1000": Workload(n=1000, h=0.178, k=20, checked=50_000),
    "n-1000-point": replace(POINT, n=1000, h=0.178, k=20, checked=50_000),
    "whole-window": replace(POINT, h=0.0126, k=400, checked=50_000),
}

DENSE = Workload(grid=((0, 1, 4000), (0, 1, 4000)))
LARGE_K = Workload(h=0.178, k=10_000, checked=500)
REGION = Workload(metric="haversine", regional=True, h=125, grid=((40, 60, 1000), (-10, 21, 1000)))


@dataclass(frozen=True)
class Job:
    """A run of the command. The peer can check `all` of its answers, their `window` (m and threshold) or `nothing`."""

    workload: Workload
    flags: str
    checked: str = "all"
    has_window: bool = True  # Whether it is given the workload's h and k.
    whole: bool = False  # Whether the whole process is timed, or its estimates alone.


JOBS = {
    "cold-grid": Job(GRID, "--no-count"),
    "cold-grid-m": Job(GRID, ""),
    "moment-quantile": Job(GRID, "--estimator moment --p 0.001", checked="window"),
    "time": Job(GRID, "--time t"),
    "neighbors": Job(GRID, "--neighbors 10000 --k 200", checked="nothing", has_window=False),
    "automatic": Job(GRID, "", checked="nothing", has_window=False, whole=True),
    "dense": Job(DENSE, "--no-count", checked="nothing"),
    "k-10000": Job(LARGE_K, "--no-count"),
    "haversine-region-m": Job(REGION, ""),
}

# Ten times the data at the same m and k, on a hundred times the points.
LARGE = Workload(n=10_000_000, h=0.0564 / 10**0.5, grid=((0, 1, 10_000), (0, 1, 10_000)))


class Data:
    """A workload's seeded data, written to a folder as raw doubles."""

    def __init__(self, workload: Workload, folder: Path) -> None:
        self.workload, self.folder = workload, folder
        random = np.random.default_rng(2008)
        unit = _covariates(workload, random)
        gamma = 0.45 + 0.25 * np.sin(2 * np.pi * unit[0]) * (np.cos(2 * np.pi * unit[1]) if len(unit) > 1 else 1)
        self.y: Floats = (1 - random.random(workload.n)) ** -gamma * (10 ** (6 * unit[0]) if workload.trend else 1)
        self.x = unit
        if workload.metric == "haversine":
            self.x = np.array([np.degrees(np.arcsin(2 * unit[0] - 1)), 360 * unit[1] - 180])
        if workload.regional:
            self.x = np.array([first + (last - first) * side for (first, last, _), side in zip(workload.grid, unit)])

        self.points: Optional[Floats] = None if workload.grid else random.random((workload.axes, workload.scattered))
        shape = [count for _, _, count in workload.grid]
        self.count = int(np.prod(shape)) if workload.grid else workload.scattered
        self.positions = np.sort(random.choice(self.count, min(workload.checked, self.count), replace=False))
        if self.points is None:
            indices = np.unravel_index(self.positions, shape)
            self.checked: Floats = np.array([np.linspace(*axis)[i] for axis, i in zip(workload.grid, indices)])
        else:
            self.checked = self.points[:, self.positions]
            self.points.tofile(folder / "points.f64")

        self.x.tofile(folder / "x.f64")
        self.y.tofile(folder / "y.f64")
        self.positions.astype(float).tofile(folder / "check.f64")
        periods = [1.0] * workload.axes if workload.periodic else []
        (folder / "job.json").write_text(json.dumps({**vars(workload), "periods": periods}))

    def in_units_of_h(self) -> tuple[Floats, Floats, Floats]:
        """Rows, responses and checked points as a plain k-d tree needs them: flat space, and a radius of 1."""
        x, y, points, h = self.x, self.y, self.checked, self.workload.h
        if self.workload.metric == "haversine":
            x, points = _unit_vectors(x), _unit_vectors(points)
            h = 2 * np.sin(h * SLACK / (2 * EARTH_RADIUS_KM)) / SLACK
        for axis in range(self.workload.axes if self.workload.periodic else 0):
            near_edge = np.minimum(x[axis], 1 - x[axis]) <= 1.01 * h
            ghosts = x[:, near_edge]
            ghosts[axis] += np.where(ghosts[axis] < 0.5, 1, -1)
            x, y = np.hstack([x, ghosts]), np.hstack([y, y[near_edge]])
        return np.ascontiguousarray(x.T / h), y, np.ascontiguousarray(points.T / h)


def _covariates(workload: Workload, random: np.random.Generator) -> Floats:
    shape = (workload.axes, workload.n)
    if workload.design == "stations":
        return np.tile(random.random((workload.axes, 1000)), workload.n // 1000)
    if workload.design == "clustered":
        cluster = random.integers(30, size=workload.n)
        centres, widths = random.random((workload.axes, 30)), 10 ** random.uniform(-3, -1, 30)
        return np.ascontiguousarray(centres[:, cluster] + widths[cluster] * random.standard_normal(shape))
    return random.random(shape)


def _unit_vectors(degrees: Floats) -> Floats:
    latitude, longitude = np.radians(degrees)
    return np.array([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)])
