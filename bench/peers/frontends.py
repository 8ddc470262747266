"""The workloads through the C library and the Python package."""

import functools
import importlib
import sys
import time
from pathlib import Path

import numpy as np

from programs import BUILT, HERE, ROOT, Run, call, figures_in, is_kept
from workloads import Data

NATIVE = ROOT / "artifacts" / "native"


@functools.cache
def _library() -> Path:
    if not is_kept(NATIVE):
        call(ROOT / "src" / "TailIndex.Native" / "build", NATIVE)
    BUILT.mkdir(parents=True, exist_ok=True)
    return NATIVE


def c_point(data: Data, count: bool = False) -> Run:
    """One call from C for each point."""
    job, library, program = data.workload, _library(), BUILT / "c_point"
    linking = f"-I{library}", f"-L{library}", f"-Wl,-rpath,{library}", "-ltailindex"
    call("cc", "-O2", HERE / "c_point.c", *linking, "-o", program)
    printed = call(program, data.folder, job.n, data.count, job.h, job.k, int(count))
    return Run(figures_in(printed), np.fromfile(data.folder / "c.f64").reshape(-1, 3)[data.positions])


def python_grid(data: Data) -> Run:
    """The whole call, with new arrays for its results and their dataset, where C# refills one table."""
    site = BUILT / "site"
    call(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--upgrade", "--target", site,
         ROOT / "src" / "python", environment={"TAILINDEX_NATIVE": str(_library())})
    sys.path.insert(0, str(site))
    job, times = data.workload, []
    engine = importlib.import_module("tailindex").Engine(data.x.T, data.y)
    for _ in range(9):
        start = time.perf_counter()
        result = engine.estimate(grid=job.grid, h=job.h, k=job.k, no_count=True, threads=1)
        times.append(time.perf_counter() - start)
    answers = [np.asarray(result[name]).ravel()[data.positions] for name in ("m", "threshold", "hill")]
    return Run({"point": min(times) / data.count}, np.column_stack(answers))
