"""Times the installed `tailindex` command from a cold start."""

import functools
import shutil
import time
from pathlib import Path

import numpy as np

from programs import BUILT, ROOT, Run, call, figures_in, is_kept
from workloads import Data, Floats

REPEATS = 3


@functools.cache
def _installed() -> Path:
    packages, tool = BUILT / "packages", BUILT / "tool"
    if is_kept(tool):
        return tool / "tailindex"
    for folder in (packages, tool):
        shutil.rmtree(folder, ignore_errors=True)
    call("dotnet", "pack", ROOT / "src" / "TailIndex.Cli", "-o", packages, "--disable-build-servers")
    call("dotnet", "tool", "install", "TailIndex.Cli", "--tool-path", tool, "--source", packages)
    return tool / "tailindex"


def window(data: Data) -> list[str]:
    """The flags for the workload's own h and k."""
    return ["--h", str(data.workload.h), "--k", str(data.workload.k)]


def command(data: Data, flags: list[str], repeats: int = REPEATS, keep: bool = True) -> Run:
    """
    CSV in and CSV out, on one thread. Each figure is the median of fresh processes; `whole` is their wall time.
    The answers are the columns m, threshold and the first estimate. Without `keep`, the result is Parquet, and unread.
    """
    job, source = data.workload, data.folder / ("timed.csv" if "--time" in flags else "sample.csv")
    result = data.folder / ("result.csv" if keep else "result.parquet")
    if not source.exists():
        _write_sample(data, source, timed="--time" in flags)
    grid = ",".join(":".join(map(str, axis)) for axis in job.grid)
    flags = ["--y", "y", "--x", "x1,x2", "--metric", job.metric, f"--grid={grid}", "--threads", "1", *flags]
    tool, runs = _installed(), []
    for _ in range(repeats):
        result.unlink(missing_ok=True)
        start = time.perf_counter()
        printed = call(tool, "estimate", source, *flags, "--timings", "--out", result)
        timings = next(line for line in printed.splitlines() if "estimate=" in line)
        runs.append({**figures_in(timings), "whole": time.perf_counter() - start})
    figures = {name: float(np.median([run[name] for run in runs])) for name in runs[0]}
    answers = _read_answers(data, result) if keep else np.empty((0, 3))
    result.unlink()
    return Run({**figures, "point": figures["estimate"] / data.count}, answers)


def _write_sample(data: Data, path: Path, timed: bool) -> None:
    rows = enumerate(zip(*data.x.tolist(), data.y.tolist()))
    lines = (f"{x1!r},{x2!r},{y!r},{row}\n" if timed else f"{x1!r},{x2!r},{y!r}\n" for row, (x1, x2, y) in rows)
    path.write_text(("x1,x2,y,t\n" if timed else "x1,x2,y\n") + "".join(lines))


def _read_answers(data: Data, path: Path) -> Floats:
    header, *lines = path.read_text().splitlines()
    names = header.split(",")
    columns = [names.index("m"), names.index("threshold"), names.index("status") + 1]
    return np.array([[float(lines[i].split(",")[column] or "nan") for column in columns] for i in data.positions])
