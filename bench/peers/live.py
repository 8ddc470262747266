"""The live sample beside Boost's rtree. Rows come in bursts, and once the window is full some points follow each."""

import functools
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable, Optional

import numpy as np

from programs import BUILT, HERE, Run, call, figures_in, is_kept, largest_error

Show = Callable[..., None]
Duration = Callable[[float], str]

BURST = 1000


@dataclass(frozen=True)
class Stream:
    """By default `live-append` and `live-point`: the rows of `grid`, with m about 2,000."""

    rows: int = 1_000_000
    keep: int = 200_000
    h: float = 0.0564
    k: int = 200
    queries: int = 50
    design: str = "uniform"
    runs: int = 3  # Of each program, in turn. The best time of each step counts.


STEADY = Stream()
LARGE = replace(STEADY, rows=4_000_000, keep=2_000_000, h=0.0564 / 10**0.5, runs=1)
HARD = {
    "sparse": Stream(queries=5),
    "drift": Stream(design="drift", runs=1),
    "jump": Stream(design="jump", runs=1),
    "one-place": Stream(design="one-place", queries=2, runs=1),
}


def _write(stream: Stream, folder: Path) -> None:
    random = np.random.default_rng(2008)
    x = random.random((2, stream.rows))
    y = (1 - random.random(stream.rows)) ** -(0.45 + 0.25 * np.sin(2 * np.pi * x[0]) * np.cos(2 * np.pi * x[1]))
    ends = np.repeat(np.arange(stream.keep, stream.rows + 1, BURST), stream.queries)
    points = random.random((len(ends), 2))
    if stream.design == "drift":  # The first covariate moves on by 1 while the window turns over.
        x[0] = np.arange(stream.rows) / stream.keep + 0.1 * x[0]
        points[:, 0] += ends / stream.keep - 1
    elif stream.design == "jump":  # Up a thousandfold, and down again, every 150,000 rows.
        y *= 1000.0 ** (np.arange(stream.rows) // 150_000 % 2)
    elif stream.design == "one-place":
        x[:], points[:] = 0.5, 0.5
    for name, values in (("x", x), ("y", y), ("points", points)):
        values.tofile(folder / f"{name}.f64")


@functools.cache
def _peer() -> Path:
    BUILT.mkdir(parents=True, exist_ok=True)
    peer = BUILT / "boost_peer"
    if not is_kept(peer):
        call("g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", HERE / "boost_peer.cpp", "-o", peer)
    return peer


@functools.cache
def _timer() -> Path:
    folder = BUILT / "live-timer"
    if not is_kept(folder):
        call("dotnet", "build", HERE / "TailIndex.LiveTimer", "-c", "Release", "-o", folder, "--disable-build-servers")
    return folder / "TailIndex.LiveTimer.dll"


def _best(printed: list[str]) -> dict[str, float]:
    """The least of each time, and the greatest of each amount of memory."""
    runs = [figures_in(text) for text in printed]
    return {key: (min if key.startswith(("append", "point")) else max)(run[key] for run in runs) for key in runs[0]}


@functools.cache
def _measure(stream: Stream, disable: Optional[str] = None) -> tuple[Run, Run, str]:
    """Our run, the peer's, and the largest difference. Rows at one place defeat a tree, so there the peer scans."""
    peer_program, timer = _peer(), _timer()
    with tempfile.TemporaryDirectory(prefix="tailindex-live-") as name:
        folder = Path(name)
        _write(stream, folder)
        job = (folder, stream.rows, stream.keep, stream.h, stream.k, BURST, stream.queries)
        theirs, ours = [], []
        for _ in range(stream.runs):
            theirs.append(call(peer_program, *job, int(stream.design == "one-place")))
            ours.append(call("dotnet", timer, *job, environment={f"DOTNET_Enable{disable}": "0"} if disable else None))
        engine = Run(_best(ours), np.fromfile(folder / "engine.f64").reshape(-1, 3))
        peer = Run(_best(theirs), np.fromfile(folder / "peer.f64").reshape(-1, 3))
    return engine, peer, f"{largest_error(engine.answers, peer.answers, counted=True):.0e}"


class LiveReports:
    """The ratios are the peer's time over ours, except those of `live-scale`, which are costs."""

    def __init__(self, show: Show, duration: Duration) -> None:
        self._show, self._duration = show, duration

    def by_name(self) -> dict[str, Callable[[], None]]:
        return {
            "live-append": functools.partial(self._compare, "live-append", "append", STEADY),
            "live-point": functools.partial(self._compare, "live-point", "point", STEADY),
            "live-avx2": functools.partial(self._both, "avx2", replace(STEADY, runs=1), "AVX512"),
            "live-scale": self._scale,
            "first-call": self._first_call,
            **{f"live-{name}": functools.partial(self._both, name, stream) for name, stream in HARD.items()},
        }

    def _compare(self, name: str, step: str, stream: Stream, disable: Optional[str] = None) -> None:
        engine, peer, error = _measure(stream, disable)
        ours, theirs = engine.figures[step], peer.figures[step]
        times = {"engine": ours, "peer": theirs}
        times.update({key.removeprefix(f"{step}_"): time for key, time in engine.figures.items() if f"{step}_" in key})
        more = {key: f"{engine.figures[key]:.3g}" for key in ("bytes_per_row", "fixed_bytes_per_row", "collections")}
        if step == "point":
            more = {"bytes_allocated": f"{engine.figures['allocated']:.2g}"}
        durations = {key: self._duration(time) for key, time in times.items()}
        self._show(name, theirs / ours, **durations, error=error, **more)

    def _both(self, name: str, stream: Stream, disable: Optional[str] = None) -> None:
        # A peer that keeps no tree does no work to append.
        for step in ("point",) if stream.design == "one-place" else ("append", "point"):
            self._compare(f"live-{step}-{name}", step, stream, disable)

    def _first_call(self) -> None:
        """The first estimate of a process without a warm-up, over that with one."""
        for kind in ("fixed", "live"):
            cold, warm = (figures_in(call("dotnet", _timer(), "first", kind, state)) for state in ("cold", "warm"))
            times = {"cold": cold["point"], "warm": warm["point"], "warm_up": warm["warm_up"]}
            durations = {key: self._duration(time) for key, time in times.items()}
            self._show(f"first-call-{kind}", cold["point"] / warm["point"], **durations)

    def _scale(self) -> None:
        self._both("large", LARGE)
        for step in ("append", "point"):
            small, large = (_measure(stream, None)[0].figures[step] for stream in (STEADY, LARGE))
            self._show(f"live-scale-{step}", large / small, small=self._duration(small), large=self._duration(large))
