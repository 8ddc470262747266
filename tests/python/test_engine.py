"""The engine on NumPy arrays."""

import logging
import pickle
import re

import numpy as np
import pytest

import tailindex
from support import assert_same, hill, simulate

X, Y = simulate()
POINTS = np.random.default_rng(2).random((25, 2))


@pytest.fixture(scope="module")
def engine():
    return tailindex.Engine(X, Y)


def assert_brute_force(result, expected):
    m, gamma = zip(*expected)
    assert result["m"].tolist() == list(m)
    np.testing.assert_allclose(result["hill"], gamma, rtol=0, atol=1e-11)


@pytest.mark.parametrize("metric, norm", [("euclidean", 2), ("chebyshev", np.inf), ("manhattan", 1)])
def test_options_work_on_the_engine_or_the_call(engine, metric, norm):
    options = dict(h=(0.2, 0.3), k=40, metric=metric, period={"x2": 1}, tail="lower")
    result = tailindex.Engine(X, -Y, **options).estimate(POINTS)
    assert_brute_force(result, [hill(X, Y, t, (0.2, 0.3), 40, norm, np.array([np.inf, 1])) for t in POINTS])
    assert_same(tailindex.Engine(X, -Y, k_fraction=0.5).estimate(POINTS, **options), result)
    assert_same(tailindex.Engine(X, -Y).estimate(POINTS, **result.attrs), result)


def test_columns_are_the_commands(engine):
    result = engine.estimate([[0.5, 0.5], [9, 9], [np.nan, 0]], h=0.2, k=40, estimator=["zipf", "hill"])
    estimates = [name + end for name in ("zipf", "hill") for end in ("", "_se", "_lo", "_hi")]
    assert list(result) == ["x1", "x2", "m", "k", "threshold", "status", *estimates]
    assert result["status"].tolist() == ["ok", "too_few_points", "invalid_point"]
    assert result["m"][1:].tolist() == [0, -1] and np.isnan(result["hill"][1:]).all()
    assert "too_few_points" in repr(result) and "6,000 rows of x1, x2" in repr(engine)
    with pytest.raises(KeyError, match="zipf_se"):
        result["opt"]
    assert engine.estimate([0.5, 0.5], h=0.2, k=40, no_count=True)["m"].tolist() == [-1]
    assert engine.estimate(np.empty((0, 2)), h=0.2, k=40)["status"].shape == (0,)


def unaligned(a):
    return np.frombuffer(b"\0" + a.tobytes(), a.dtype, offset=1).reshape(a.shape)


@pytest.mark.parametrize("form", [
    np.asfortranarray, np.ndarray.tolist, np.ma.masked_invalid, unaligned,
    lambda a: np.repeat(a[::-1], 3, axis=0)[::-3],
    *(lambda a, dtype=dtype: a.astype(dtype) for dtype in (">f8", "f4", "f2", "i2", "u8", np.longdouble, object)),
])
def test_any_layout_and_dtype(form):
    x, y, points = np.floor(X * 50), np.minimum(np.floor(Y * 20), 2000), np.floor(POINTS * 50)
    h, k = np.full((25, 2), 9.0), np.arange(20.0, 45)
    wanted = tailindex.Engine(x, y).estimate(points, h=h, k=k)
    assert_same(tailindex.Engine(form(x), form(y)).estimate(form(points), h=form(h), k=form(k)), wanted)


def test_one_covariate_may_be_flat():
    flat = tailindex.Engine(X[:, 0], Y, h=0.05, k=30)
    assert_brute_force(flat.estimate([0.2, 0.7]), [hill(X[:, 0], Y, t, 0.05, 30) for t in (0.2, 0.7)])
    assert flat.estimate(0.7)["hill"].tolist() == flat.estimate([[0.7]])["hill"].tolist()


@pytest.mark.parametrize("shape", [(25,), (25, 1), (25, 2)])
def test_points_bring_their_own_h_and_k(engine, shape):
    h, k = np.random.default_rng(3).uniform(0.15, 0.4, shape), np.arange(10, 35)
    assert_brute_force(engine.estimate(POINTS, h=h, k=k), [hill(X, Y, *each) for each in zip(POINTS, h, k)])


def test_a_users_weights(engine):
    result = engine.estimate(POINTS, h=0.2, k=30, weights=np.full(30, 7), estimator="hill,custom")
    np.testing.assert_allclose(result["custom"], result["hill"], atol=1e-12, equal_nan=False)
    assert "custom" in engine.estimate(POINTS, h=0.2, k=3, weights=[3, 2, 1])


def test_a_path_is_the_estimate_at_every_k(engine):
    path = engine.path([0.5, 0.5], h=0.6)
    assert path["k"].tolist() == list(range(1, path["m"][0])) and len(path["k"]) > 5000
    assert path["hill"][4999] == pytest.approx(hill(X, Y, 0.5, 0.6, 5000)[1], abs=1e-11)
    assert len(engine.path([0.5, 0.5], k=20)["spacing"]) == 20


def test_the_choice_of_h_and_k_is_recorded(engine, caplog):
    with pytest.warns(tailindex.FindingWarning, match="h_at_edge"):
        ranked = engine.select(POINTS, h=[0.03, (0.2, 0.4)], k=range(5, 50), rule="hill-zipf")
    assert "h is at the edge" in caplog.text
    both = engine.estimate(POINTS, estimator="hill,zipf", **ranked.attrs)
    assert list(ranked) == ["h_x1", "h_x2", "k", "score"] and len(ranked["k"]) == 90
    assert ranked["score"][0] == pytest.approx(np.abs(both["hill"] - both["zipf"]).max())


def test_defaults_that_a_method_has_no_use_for_do_no_harm(engine):
    defaults = tailindex.Engine(X, Y, h=0.2, k=40, p=0.001, time=np.arange(len(Y)), estimator="hill,moment", seed=5)
    assert_same(defaults.check(POINTS), engine.check(POINTS, h=0.2, k=40))
    assert defaults.path(POINTS[0])["hill"][-1] == pytest.approx(defaults.estimate(POINTS[0])["hill"][0])
    assert defaults.select(k=[20, 40])["h_x1"].tolist() == [0.2, 0.2]


def test_indexes_are_kept_and_the_data_copied(caplog):
    x, y = X.copy(), Y.copy()
    with caplog.at_level(logging.DEBUG, "tailindex"):
        own = tailindex.Engine(x, y, h=0.2)
        x[:], y[:] = 0, 0
        results = [own.estimate(POINTS, k=k, metric=m) for k in range(20, 32) for m in ("euclidean", "chebyshev")]
    assert len(caplog.records) == 2
    assert_brute_force(results[-1], [hill(X, Y, t, 0.2, 31, np.inf) for t in POINTS])
    assert_same(pickle.loads(pickle.dumps(own)).estimate(POINTS, k=20), pickle.loads(pickle.dumps(results[0])))


@pytest.mark.parametrize("error, words, options", [
    (ValueError, "positive", dict(h=0)),
    (ValueError, "shape (3,)", dict(h=[1, 2, 3])),
    (ValueError, "x1, x2", dict(h={"x1": 1})),
    (ValueError, "whole number", dict(k=0)),
    (ValueError, "whole number", dict(k=2.5)),
    (ValueError, "whole number", dict(k=2**32 + 5)),
    (ValueError, "25 points", dict(k=[5, 6])),
    (ValueError, "not both", dict(k_fraction=0.1)),
    (ValueError, "negative", dict(rho=0)),
    (ValueError, "level", dict(level=95)),
    (ValueError, "'pickands'", dict(estimator="pickands")),
    (ValueError, "chebyshev", dict(metric="cosine")),
    (ValueError, "'day'", dict(period={"day": 365})),
    (ValueError, "per_year", dict(return_period=100)),
    (ValueError, "6000 rows", dict(time=[1, 2])),
    (ValueError, "no table", dict(time="date")),
    (ValueError, "not both", dict(grid=5)),
    (ValueError, "(n, 2)", dict(points=np.ones((2, 3)))),
    (ValueError, "FROM, TO, N", dict(points=None, grid=[(0, 1), 5])),
    (ValueError, "FROM, TO, N", dict(points=None, grid=[np.linspace(0, 1, 3), 5])),
    (ValueError, "3 items", dict(points=None, grid=[5, 5, 5])),
    (ValueError, "unless points", dict(points=None, grid=2, k=[5, 6, 7, 8])),
    (ValueError, "chunks=", dict(points=None, grid=100_000)),
    (TypeError, "Did you mean k_fraction", dict(kfraction=0.1)),
    (TypeError, "risk and check only", dict(seed=3)),
    (TypeError, "numbers", dict(h="wide")),
    (TypeError, "name", dict(tail="upper\0")),
    (RuntimeError, "CPU only", dict(backend="gpu")),
])
def test_a_bad_option_names_its_cause(engine, error, words, options):
    with pytest.raises(error, match=re.escape(words)):
        engine.estimate(**{"points": POINTS, "h": 0.2, "k": 40, **options})


@pytest.mark.parametrize("error, words, x, y", [
    (ValueError, "Row 1 (counting from 0) of x2", [[0, 0], [0, np.inf]], [1, 2]),
    (ValueError, "Row 0 (counting from 0) of y", [0, 1], np.ma.array([1, 2], mask=[True, False])),
    (ValueError, "Row 1 (counting from 0) of y", [0, 1], [1, None]),
    (ValueError, "transpose", X.T, Y),
    (ValueError, "no rows", [], []),
    (ValueError, "at least one covariate", np.ones((2, 0)), [1, 2]),
    (ValueError, "(n, d)", np.ones((2, 2, 2)), [1, 2]),
    (ValueError, "y must have", X, X),
    (TypeError, "complex", [0, 1], [1j, 2]),
    (TypeError, "'high'", [0, 1], ["1", "high"]),
    (TypeError, "data", ["day"], "flow"),
])
def test_bad_data_names_its_cause(error, words, x, y):
    with pytest.raises(error, match=re.escape(words)):
        tailindex.Engine(x, y)
