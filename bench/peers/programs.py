"""Builds and runs the engine and its peers on a workload's data, and compares their answers."""

import functools
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Union

import numpy as np

from workloads import SLACK, Data, Floats

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BUILT = ROOT / "artifacts" / "peers"
TOLERANCE = 1e-11


@dataclass(frozen=True)
class Run:
    """What a program printed (`point` is seconds per point), and its m, threshold and estimates by checked point."""

    figures: dict[str, float]
    answers: Floats

    @property
    def seconds(self) -> float:
        return self.figures["point"]


def call(*command: Union[str, Path, float], environment: Optional[dict[str, str]] = None) -> str:
    """Runs a command and returns all that it printed. A failure ends the benchmark."""
    words = [str(word) for word in command]
    done = subprocess.run(
        words, env={**os.environ, **(environment or {})}, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout}")
    return done.stdout


def is_kept(product: Path) -> bool:
    """Whether PEERS_REUSE asks to keep something that an earlier run built."""
    return bool(os.environ.get("PEERS_REUSE")) and product.exists()


def figures_in(text: str) -> dict[str, float]:
    return {name: float(value) for name, value in (word.split("=") for word in text.split() if "=" in word)}


@functools.cache
def _peer_program() -> Path:
    BUILT.mkdir(parents=True, exist_ok=True)
    call("g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", HERE / "nanoflann_peer.cpp", "-o", BUILT / "peer")
    return BUILT / "peer"


@functools.cache
def _timer_program() -> Path:
    timer, project = BUILT / "timer" / "TailIndex.Timer.dll", HERE / "TailIndex.Timer"
    if not is_kept(timer):
        call("dotnet", "build", project, "-c", "Release", "-o", timer.parent, "--disable-build-servers")
    return timer


def nanoflann(data: Data, scan: bool = False) -> Run:
    """The C++ peer; with `scan`, its plain loop over all rows, on a tenth of the checked points."""
    job = data.workload
    rows, y, queries = data.in_units_of_h()
    queries = queries[: max(10, len(queries) // 10)] if scan else queries
    folder = data.folder / "peer"
    folder.mkdir(exist_ok=True)
    for name, values in (("rows", rows), ("y", y), ("queries", queries)):
        values.tofile(folder / f"{name}.f64")
    sizes = (len(y), rows.shape[1], len(queries), job.k, job.fraction, job.estimators)
    printed = call(_peer_program(), folder, *sizes, int(job.metric == "chebyshev"), int(scan))
    return Run(figures_in(printed), np.fromfile(folder / "peer.f64").reshape(len(queries), -1))


def scipy(data: Data) -> Run:
    """cKDTree and numpy.partition, for Hill at a fixed k, on a quarter of the checked points."""
    from scipy.spatial import cKDTree  # type: ignore[import]

    rows, y, queries = data.in_units_of_h()
    queries, k = queries[: len(queries) // 4], data.workload.k
    start = time.perf_counter()
    tree = cKDTree(rows, leafsize=64)
    build = time.perf_counter() - start
    tree, y = cKDTree(rows[tree.indices], leafsize=64), y[tree.indices]

    answers = np.full((len(queries), 3), np.nan)
    start = time.perf_counter()
    for answer, point in zip(answers, queries):
        window = y[tree.query_ball_point(point, SLACK, return_sorted=False)]
        answer[0] = len(window)
        if len(window) > k:
            top = np.partition(window, -k - 1)[-k - 1:]
            answer[1:] = top[0], np.log(top[1:] / top[0]).mean()
    return Run({"build": build, "point": (time.perf_counter() - start) / len(queries)}, answers)


def engine(
    data: Data, count: bool = False, threads: int = 1, backend: str = "simd", disable: Optional[str] = None
) -> Run:
    """The library. `disable` names an instruction set that the runtime must not use."""
    printed = call(
        "dotnet", _timer_program(), data.folder, threads, "count" if count else "no-count", backend,
        environment={f"DOTNET_Enable{disable}": "0"} if disable else None,
    )
    return Run(figures_in(printed), np.fromfile(data.folder / "engine.f64").reshape(len(data.positions), -1))


def largest_error(ours: Floats, peer: Floats, counted: bool) -> float:
    """The largest difference in γ. Ends the benchmark unless m and the thresholds are equal, and γ nearly so."""
    ours = ours[: len(peer)]
    exact = slice(0 if counted else 1, 2)
    if not np.array_equal(ours[:, exact], peer[:, exact], equal_nan=True):
        sys.exit("The engine and its peer disagree on m or on a threshold.")
    if not np.array_equal(np.isnan(ours[:, 2:]), np.isnan(peer[:, 2:])) or np.isnan(peer[:, 2:]).all():
        sys.exit("The engine and its peer disagree on which points have an estimate, or none has.")
    error = float(np.nanmax(np.abs(ours[:, 2:] - peer[:, 2:])))
    if not error <= TOLERANCE:
        sys.exit(f"The engine and its peer differ by {error:.1e} in an estimate.")
    return error
