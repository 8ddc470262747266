"""Lazy results and partitioned rows equal those of one process, to the bit."""

import numpy as np
import pytest

import tailindex
from support import assert_same, package, simulate

dask, da, dd = package("dask"), package("dask.array"), package("dask.dataframe")
pd, _ = package("pandas"), package("xarray")
X, Y = simulate()
POINTS = np.vstack([np.random.default_rng(2).uniform(-0.2, 1.2, (300, 2)), [[np.nan, 0.5], [0.5, -np.inf]]])
ENGINE = tailindex.Engine(X, Y)


def refuse_to_compute(*arguments, **options):
    raise AssertionError("The call was not lazy.")


@pytest.mark.parametrize("chunks", [7, (30, 4), {"x2": 5}, "auto"])
@pytest.mark.parametrize("verb, options", [
    ("estimate", dict(h=0.1, k=20, estimator="hill,opt", rho="auto", p=0.001, time=np.arange(len(Y)))),
    ("estimate", {}),
    ("check", dict(neighbors=200, k_fraction=0.2)),
])
def test_a_grid_in_chunks(verb, options, chunks):
    call, grid = getattr(ENGINE, verb), [(-0.2, 1.1, 23), (1, 0, 17)]
    with dask.config.set(scheduler=refuse_to_compute):
        lazy = call(grid=grid, chunks=chunks, **options)
    assert all(dask.is_dask_collection(lazy[name]) for name in lazy)
    assert_same(lazy.compute(), call(grid=grid, **options))


def test_blocks_have_the_whole_grids_coordinates():
    """Near 1.7e9 one unit in the last place of a coordinate changes a window."""
    engine = tailindex.Engine(1.7e9 + np.arange(len(Y)) * 2.0**-22, Y, h=40 * 2.0**-22, k=10)
    assert_same(engine.estimate(grid=1013, chunks=37).compute(), engine.estimate(grid=1013))


def test_a_huge_grid_costs_only_what_is_looked_at():
    lazy = ENGINE.estimate(grid=[(0, 1, 100_001)] * 2, chunks=(1000, 10_000), h=0.1, k=20)
    assert lazy.hill.size > 1e10 and lazy.status.data.npartitions == 101 * 11
    assert lazy.hill[-1, -1].compute() == ENGINE.estimate([1, 1], h=0.1, k=20)["hill"][0]


@pytest.mark.parametrize("options", [dict(h=0.1, k=20), dict(h=np.linspace(0.1, 0.3, 302), k=np.arange(1, 303))])
@pytest.mark.parametrize("engine", [ENGINE, tailindex.Engine(X, Y, partitions=5)], ids=["whole", "partitioned"])
def test_points_in_chunks(engine, options):
    wanted = ENGINE.estimate(POINTS, **options)
    lazy_options = {name: da.from_array(value, 70) if np.ndim(value) else value for name, value in options.items()}
    for lazy in (
        engine.estimate(da.from_array(POINTS, (100, 1)), **options),
        engine.estimate(da.from_array(POINTS, ((2, 0, 300), 2)), **lazy_options),
        engine.estimate(POINTS, chunks=128, **options),
    ):
        assert all(map(dask.is_dask_collection, lazy.values()))
        assert_same(lazy.compute(), wanted)


def test_h_and_k_are_chosen_once_for_all_chunks():
    assert_same(ENGINE.estimate(da.from_array(POINTS, 50)).compute(), ENGINE.estimate(POINTS))


def test_data_frames_and_unknown_sizes():
    frame = pd.DataFrame({"east": X[:, 0], "date": pd.date_range("2000", periods=len(Y)), "flow": Y})
    lazy, options = dd.from_pandas(frame, 4), dict(h=(0.2, 50), k=20)
    wanted = tailindex.Engine("east,date:day", "flow", data=frame).estimate(frame[frame.flow > 9], **options)
    engine = tailindex.Engine("east,date:day", "flow", data=lazy, partitions=3)
    assert_same(engine.estimate(lazy[lazy.flow > 9], **options).compute(), wanted)
    engine = tailindex.Engine(lazy.east, lazy.flow, h=0.1, k=20)
    wanted = tailindex.Engine(frame.east, frame.flow, h=0.1, k=20).estimate(frame.east)
    assert_same(engine.estimate(lazy.east.to_dask_array()).compute(), wanted)


@pytest.mark.parametrize("seed", range(24))
def test_partitioned_rows(seed):
    """Lattices put rows on the cuts and on the edges of windows; windows wrap, and pass the poles and the date line."""
    random = np.random.default_rng(seed)
    metric = ("euclidean", "chebyshev", "manhattan", "haversine")[seed % 4]
    d = 2 if metric == "haversine" else int(random.integers(1, 4))
    x, y = simulate(3000, d, seed)
    x = np.round(x * 20) / 20 if seed % 3 else x**2
    options = dict(h=random.choice([0.1, 0.25, 0.6], d), period=random.choice([0, 1, 0.7], d))
    grid = [(-0.5, 1.5, 21)] * d
    if metric == "haversine":
        x, options = x * [180, 360] - [90, 180], dict(h=random.choice([700, 3000, 15_000]))
        grid = [(-99, 99, 23), (-200, 400, 31)]
    options |= dict(metric=metric, grid=grid, k_fraction=0.2)
    engine = tailindex.Engine(da.from_array(x, 700), da.from_array(y, 1100), partitions=int(random.integers(2, 30)))
    assert_same(engine.estimate(chunks=16, **options).compute(), tailindex.Engine(x, y).estimate(**options))


def test_identical_covariates_are_one_part():
    options = dict(grid=(-1, 1, 5), h=0.5, k=20)
    wanted = tailindex.Engine(0 * Y, Y).estimate(**options)
    assert_same(tailindex.Engine(0 * Y, Y, partitions=4).estimate(**options).compute(), wanted)


def test_mistakes_are_found_before_computing():
    parts = tailindex.Engine(X, Y, partitions=2)
    with pytest.raises(ValueError, match="positive"):
        ENGINE.estimate(grid=9, chunks=3, h=-1, k=5)
    with pytest.raises(ValueError, match=r"\(n, 2\)"):
        ENGINE.estimate(da.ones((5, 3)), h=1, k=5)
    with pytest.raises(ValueError, match="as many rows"):
        tailindex.Engine(da.from_array(X), da.ones(7))
    with pytest.raises(ValueError, match="block 1 .* Row 0 "):
        tailindex.Engine(da.arange(4, chunks=2), np.array([1, 2, np.nan, 4]))
    for options in (dict(h=None), dict(rho="auto"), dict(neighbors=50), dict(time=Y), dict(grid=None)):
        with pytest.raises(ValueError, match="partitioned"):
            parts.estimate(**{"grid": 9, "h": 0.1, "k": 5, **options})
    with pytest.raises(ValueError, match="partitioned"):
        parts.check(grid=9, h=0.1, k=20)
