"""Measures the engine beside its peers. Each line is `NAME ratio=N`, then the figures behind the ratio."""

import functools
import os
import sys
import tempfile
from pathlib import Path
from typing import Callable

from command import command, window
from frontends import c_point, python_grid
from live import LiveReports
from programs import Run, engine, largest_error, nanoflann, scipy
from workloads import CLIFFS, GRID, JOBS, LARGE, LARGE_K, MAIN, Data, Workload

FOLDER = tempfile.TemporaryDirectory(prefix="tailindex-peers-")


@functools.lru_cache(maxsize=3)
def prepared(workload: Workload) -> tuple[Data, Run]:
    """A workload's data, and the nanoflann peer's run on them."""
    data = Data(workload, Path(tempfile.mkdtemp(dir=FOLDER.name)))
    return data, nanoflann(data)


def show(name: str, ratio: float, **figures: str) -> None:
    digits = 0 if ratio >= 100 else 1 if ratio >= 10 else 2
    print(f"{name} ratio={ratio:.{digits}f}")
    print("    " + " ".join(f"{key}={value}" for key, value in figures.items()), flush=True)


def duration(seconds: float) -> str:
    unit, size = next(pair for pair in (("s", 1), ("ms", 1e-3), ("us", 1e-6), ("ns", 0)) if seconds >= pair[1])
    return f"{seconds / (size or 1e-9):.3g}{unit}"


def compare(name: str, ours: Run, peer: Run, counted: bool, **more: str) -> None:
    if "allocated" in ours.figures:
        more["bytes_allocated"] = f"{ours.figures['allocated']:.2g}"
    error = f"{largest_error(ours.answers, peer.answers, counted):.0e}"
    times = {"engine": duration(ours.seconds), "peer": duration(peer.seconds)}
    show(name, peer.seconds / ours.seconds, **times, error=error, **more)


def main_workload(name: str) -> None:
    data, peer = prepared(MAIN[name])
    ours, second = engine(data), scipy(data)
    largest_error(ours.answers, second.answers, counted=False)
    latency = {key: duration(ours.figures[key]) for key in ("p50", "p99", "p999") if key in ours.figures}
    compare(name, ours, peer, False, scipy=duration(second.seconds), **latency)
    compare(f"{name}-m", engine(data, count=True), peer, True)


def cliff(name: str) -> None:
    """The obvious method is the faster of nanoflann and a plain scan of all rows."""
    data, peer = prepared(CLIFFS[name])
    scan = nanoflann(data, scan=True)
    method, obvious = min(("nanoflann", peer), ("scan", scan), key=lambda pair: pair[1].seconds)
    compare(name, engine(data), obvious, False, method=method)
    compare(f"{name}-m", engine(data, count=True), obvious, True, method=method)


def build() -> None:
    data, peer = prepared(GRID)
    ours, theirs = engine(data).figures, peer.figures["build"]
    show("build", theirs / ours["build"], engine=duration(ours["build"]), peer=duration(theirs),
         scipy=duration(scipy(data).figures["build"]), bytes_per_row=f"{ours['bytes']:.0f}")


def cold_command() -> None:
    data, peer = prepared(GRID)
    counted = command(data, window(data))
    largest_error(counted.answers, peer.answers, counted=True)
    steps = {step: duration(counted.figures[step]) for step in ("whole", "read", "index", "estimate", "write")}
    show("command", peer.seconds * data.count / counted.figures["whole"], **steps)
    if hasattr(os, "sched_setaffinity"):
        # With one core the command cannot compile its kernels while it reads.
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {min(cores)})
        compare("cold-grid-one-core", command(data, [*window(data), "--no-count"]), peer, False)
        compare("cold-grid-one-core-m", command(data, window(data)), peer, True)
        os.sched_setaffinity(0, cores)


def cold_job(name: str) -> None:
    """A job of the installed command, against the peer's plain Hill on the data of `grid`."""
    job = JOBS[name]
    data, own_peer = prepared(job.workload)
    peer = own_peer if job.workload is LARGE_K else prepared(GRID)[1]
    flags = [*(window(data) if job.has_window else []), *job.flags.split()]
    ours = command(data, flags, keep=job.checked != "nothing")
    seconds = ours.figures["whole"] / data.count if job.whole else ours.seconds
    figures = {"engine": duration(seconds), "peer": duration(peer.seconds)}
    if job.checked == "window":
        ours.answers[:, 2] = own_peer.answers[:, 2]
    if job.checked != "nothing":
        error = largest_error(ours.answers, own_peer.answers, counted="--no-count" not in flags)
        figures |= {"error": f"{error:.0e}"} if job.checked == "all" else {}
    show(name, peer.seconds / seconds, **figures)


def c_calls() -> None:
    data, peer = prepared(MAIN["point"])
    compare("c-call", c_point(data), peer, False)
    compare("c-call-m", c_point(data, count=True), peer, True)


def widths() -> None:
    for name in ("grid", "point"):
        data, peer = prepared(MAIN[name])
        compare(f"{name}-avx2", engine(data, disable="AVX512"), peer, False)
        compare(f"{name}-128", engine(data, disable="AVX2"), peer, False)
        compare(f"{name}-scalar", engine(data, backend="scalar"), peer, False)


def threads() -> None:
    data, peer = prepared(GRID)
    one, two = engine(data), engine(data, threads=2)
    largest_error(two.answers, peer.answers, counted=False)
    show("threads", one.seconds / two.seconds, one=duration(one.seconds), two=duration(two.seconds))


def scale() -> None:
    """The scale ratios are costs: the large job's over that of `grid`."""
    small = engine(prepared(GRID)[0])
    data, peer = prepared(LARGE)
    large = engine(data)
    compare("large", large, peer, False, megabytes_held=f"{large.figures['held'] / 1e6:.0f}")
    for name, figure in (("scale-first-build", "first_build"), ("scale-build", "build"), ("scale-point", "point")):
        costs = small.figures[figure], large.figures[figure]
        show(name, costs[1] / costs[0], small=duration(costs[0]), large=duration(costs[1]))


def front_end(name: str, workload: Workload, run: Callable[[Data], Run]) -> None:
    """These ratios are costs too: the time through Python or C over that of C#."""
    data, peer = prepared(workload)
    through, direct = run(data), engine(data)
    error = f"{largest_error(through.answers, peer.answers, counted=False):.0e}"
    times = {"front_end": duration(through.seconds), "engine": duration(direct.seconds)}
    show(name, through.seconds / direct.seconds, **times, error=error)


REPORTS: dict[str, Callable[[], None]] = {
    **{name: functools.partial(cold_job, name) for name in JOBS},
    "c-call": c_calls,
    **{name: functools.partial(main_workload, name) for name in MAIN},
    "build": build,
    "command": cold_command,
    "widths": widths,
    "threads": threads,
    "scale": scale,
    "python-grid": functools.partial(front_end, "python-grid", GRID, python_grid),
    "c-point": functools.partial(front_end, "c-point", MAIN["point"], c_point),
    **LiveReports(show, duration).by_name(),
    **{name: functools.partial(cliff, name) for name in CLIFFS},
}


def main(names: list[str]) -> None:
    groups = {"jobs": [*JOBS, "c-call"], "cliffs": list(CLIFFS)}
    names = [each for name in names for each in groups.get(name, [name])]
    if any(name not in REPORTS for name in names):
        sys.exit(f"usage: bench/peers/run [NAME...]\nWith no name, all run. Names: {' '.join([*REPORTS, *groups])}")
    with FOLDER:
        for name in names or REPORTS:
            REPORTS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
