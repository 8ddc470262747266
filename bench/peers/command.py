"""Times the installed `tailindex` command from a cold start."""

import functools
import shutil
import time
from pathlib import Path

import numpy as np

from programs import BUILT, ROOT, Run, call, figures_in
from workloads import Data

REPEATS = 5


@functools.cache
def _installed() -> Path:
    packages, tool = BUILT / "packages", BUILT / "tool"
    for folder in (packages, tool):
        shutil.rmtree(folder, ignore_errors=True)
    call("dotnet", "pack", ROOT / "src" / "TailIndex.Cli", "-o", packages, "--disable-build-servers")
    call("dotnet", "tool", "install", "TailIndex.Cli", "--tool-path", tool, "--source", packages)
    return tool / "tailindex"


def command(data: Data, count: bool) -> Run:
    """CSV in and CSV out, on one thread. Each figure is the median of fresh processes; `whole` is their wall time."""
    job, source, result = data.workload, data.folder / "sample.csv", data.folder / "result.csv"
    if not source.exists():
        rows = zip(*data.x.tolist(), data.y.tolist())
        source.write_text("x1,x2,y\n" + "".join(f"{x1!r},{x2!r},{y!r}\n" for x1, x2, y in rows))
    grid = ",".join(":".join(map(str, axis)) for axis in job.grid)
    flags = ["--y", "y", "--x", "x1,x2", "--h", str(job.h), "--k", str(job.k), "--grid", grid, "--threads", "1"]
    flags += [] if count else ["--no-count"]
    tool, runs = _installed(), []
    for _ in range(REPEATS):
        result.unlink(missing_ok=True)
        start = time.perf_counter()
        printed = call(tool, "estimate", source, *flags, "--timings", "--out", result)
        runs.append({**figures_in(printed), "whole": time.perf_counter() - start})
    figures = {name: float(np.median([run[name] for run in runs])) for name in runs[0]}

    header, *lines = result.read_text().splitlines()
    columns = [header.split(",").index(name) for name in ("m", "threshold", "hill")]
    answers = [[float(lines[i].split(",")[column] or "nan") for column in columns] for i in data.positions]
    return Run({**figures, "point": figures["estimate"] / data.count}, np.array(answers))
