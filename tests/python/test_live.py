"""A live sample answers as an engine of the rows that it still has."""

import datetime
import pickle
import threading

import numpy as np
import pytest

import tailindex
from support import package

POINTS = np.array([[0.2, 0.3], [0.5, 0.5], [9, 9], [np.nan, 0]])


def stream(n, seed=1):
    random = np.random.default_rng(seed)
    return random.random((n, 2)), (1 - random.random(n)) ** -0.5


def assert_same(actual, expected):
    assert list(actual) == list(expected)
    for name in expected:
        if name == "status":
            np.testing.assert_array_equal(actual[name], expected[name])
        else:
            np.testing.assert_allclose(actual[name], expected[name], rtol=1e-11, atol=0)


@pytest.mark.parametrize("options", [
    dict(h=0.1, k=50),
    dict(h=[0.1, 0.2], k_fraction=0.05, estimator="hill,moment", p=0.0001),
    dict(neighbors=400, k=40),
    dict(h=[0.1, 0.2, 0.3, 0.4], k=[10, 20, 30, 40]),
])
def test_the_newest_rows_answer(options):
    x, y = stream(50_000)
    live = tailindex.Live(dimensions=2, keep=20_000, period={"x2": 1})
    live.append(x[:49_900], y[:49_900])
    for row in range(49_900, 50_000):
        live.append(x[row], y[row])
    expected = tailindex.Engine(x[30_000:], y[30_000:], period={"x2": 1}).estimate(POINTS, **options)
    assert len(live) == 20_000 and expected["status"][0] == "ok"
    assert_same(live.estimate(POINTS, **options), expected)
    assert_same(live.snapshot().estimate(POINTS, **options), expected)
    assert live.estimate(POINTS, **options).attrs == expected.attrs


def test_named_covariates_a_grid_and_a_risk_model():
    pandas = package("pandas")
    x, y = stream(5000)
    live = tailindex.Live(["load", "size"], keep=5000, h=0.2, k=30)
    live.append(pandas.DataFrame({"size": x[:, 1], "other": 0, "load": x[:, 0]}), y)
    grid = {"load": (0, 1, 3), "size": (0, 1, 4)}
    expected = tailindex.Engine({"load": x[:, 0], "size": x[:, 1]}, y).estimate(grid=grid, h=0.2, k=30)
    assert_same(live.estimate(grid=grid), expected)
    assert 15 < live.snapshot().risk({"load": 0.5, "size": 0.5}, p=0.001)["q_0.001"][0] < 60


def test_rows_expire_by_numbers_or_by_dates():
    by_number = tailindex.Live(1, max_age=10)
    by_number.append([0, 0, 0], [1, 2, 4], time=[0, 5, 3])
    by_number.advance(13)
    assert len(by_number) == 1 and by_number.snapshot().covariates == ("x",)
    by_number.advance(99)
    assert list(by_number.estimate([0], h=1, k=1)["status"]) == ["too_few_points"]
    with pytest.raises(ValueError, match="no rows"):
        by_number.snapshot()

    by_date = tailindex.Live(1, max_age=datetime.timedelta(minutes=5))
    by_date.append([0, 0], [1, 2], time=np.array(["2024-01-01T10:00", "2024-01-01T10:04"], "datetime64[s]"))
    by_date.append(0, 3, time=datetime.datetime(2024, 1, 1, 10, 6))
    assert len(by_date) == 2
    with pytest.raises(TypeError, match="must be dates"):
        by_date.append(0, 3, time=1.7e9)


def test_findings_follow_the_stream():
    x, y = stream(10_000)
    live = tailindex.Live(2, keep=10_000, h=0.2, k=100)
    live.append(x, y)
    assert live.estimate(POINTS).findings == ()
    live.append(x, np.minimum(y, 6))
    assert live.estimate(POINTS, findings=False).findings == ()
    with pytest.warns(tailindex.FindingWarning, match="capped"):
        live.estimate(POINTS)
    live.append(x, y)
    assert live.estimate(POINTS).findings == ()


def test_threads_append_while_another_estimates():
    live = tailindex.Live(1, keep=1_000_000)

    def write():
        for _ in range(200):
            live.append(np.zeros(500), np.arange(1.0, 501))

    writers = [threading.Thread(target=write) for _ in range(3)]
    for writer in writers:
        writer.start()
    while any(writer.is_alive() for writer in writers):
        assert live.estimate(0, h=1, k=5, findings=False)["m"][0] % 500 == 0
    assert len(live) == 300_000


@pytest.mark.parametrize("mistake, words", [
    (lambda live: live.append([[0, 0], [0, np.nan]], [1, 2]), "Row 1 .* of x2"),
    (lambda live: live.append([0, 0, 0], 1), "shape"),
    (lambda live: live.append([0, 0], 1, time=5), "no maximum age"),
    (lambda live: live.estimate([0, 0], k=5), "neither a bandwidth"),
    (lambda live: live.estimate(h=1, k=5), "points or a grid"),
    (lambda live: live.estimate(grid=5, h=1, k=5), "FROM, TO, N"),
    (lambda live: live.estimate([0, 0], h=1, k=5, tail="lower"), "when it is made"),
    (lambda live: live.estimate([0, 0], h=1, k=5, time=[1]), "snapshot"),
    (lambda live: pickle.dumps(live), "snapshot"),
    (lambda _: tailindex.Live(2), "rows to keep"),
    (lambda _: tailindex.Live(2, keep=0), "keep must be"),
    (lambda _: tailindex.Live(2, max_age=-1), "maximum age must be"),
    (lambda _: tailindex.Live(["a", "a"], keep=5), "distinct"),
])
def test_a_mistake_is_named_and_changes_nothing(mistake, words):
    live = tailindex.Live(2, keep=10)
    live.append([0, 0], 1)
    with pytest.raises((ValueError, TypeError), match=words):
        mistake(live)
    assert len(live) == 1
