"""Risk models: the command's numbers, for lists, grids and Dask."""

import io
import re
import subprocess

import numpy as np
import pytest

import tailindex
from support import assert_same, assert_table, command, package, read_csv, shared, simulate

pytestmark = pytest.mark.filterwarnings("ignore::tailindex.FindingWarning")
YEARLY = dict(return_period=(10, 100), per_year=365.25)


@pytest.mark.parametrize("x, options", [
    ("date:day", dict(p=(0.3, "1e-3"), shortfall=0.01, exceedance=5)),
    ("date:day", dict(YEARLY, over="date:day", return_period_of=8, level=0.9)),
    ("date:year,date:day", dict(YEARLY, over="date:day", time="date", seed=4)),
    ("date:year,date:day", dict(p=0.001, grid="1975:2000:3,15:345:4", cap=6)),
])
def test_python_matches_the_command(x, options):
    package("xarray")
    file = shared("data/chelmer_1971_2005.csv")
    words = [*command(), "risk", file, f"--x={x}", "--y=flow_mm_day"]
    for name, value in options.items():
        words.append(f"--{name.replace('_', '-')}={','.join(map(str, value)) if isinstance(value, tuple) else value}")
    done = subprocess.run(words, capture_output=True, text=True, check=True)

    result = tailindex.Engine(x, "flow_mm_day", data=read_csv(file)).risk(**options)
    wanted = read_csv(io.StringIO(done.stdout))
    assert list(assert_table(result, wanted)) == list(wanted)
    assert [str(count.observed) for count in result.record] == re.findall(r"(\d+) exceedances,", done.stderr) != []
    assert [finding.code for finding in result.findings] == re.findall(r"Warning: (\w+) \(", done.stderr)


def test_lazy_points_give_the_same_bits_and_one_fit_serves_other_measures(caplog):
    dask_array = package("dask.array")
    x, y = simulate()
    engine = tailindex.Engine(x, y, h=0.1, k=5)
    with caplog.at_level("DEBUG", "tailindex"):
        whole = engine.risk(x[:500], p=0.001)
        assert_same(engine.risk(dask_array.from_array(x[:500], (128, 2)), p=0.001).compute(), whole)
        assert_same(engine.risk(grid=9, chunks=4, p=0.001).compute(), engine.risk(grid=9, p=0.001))
        assert (engine.risk(x[:500], p=0.01)["q_0.01"] < whole["q_0.001"]).all()
    assert caplog.text.count("Fitted") == 1
    assert np.median(np.abs(np.log(whole["q_0.001"] / 1000 ** (0.3 + 0.4 * x[:500, 0])))) < 0.4
    assert list(engine.risk([[50, 50], [np.nan, 0]], p=0.01)["status"]) == ["far_from_data", "invalid_point"]


@pytest.mark.parametrize("options, error, words", [
    (dict(), ValueError, "at least one measure"),
    (dict(p=0.99), ValueError, "at most 0.5"),
    (dict(p=0.01, k=30), TypeError, "risk takes no k"),
    (dict(p=0.01, over="x3"), ValueError, "x1, x2"),
])
def test_mistakes(options, error, words):
    with pytest.raises(error, match=words):
        tailindex.Engine(*simulate(500)).risk(**options)


def test_other_calls_refuse_what_only_risk_takes():
    with pytest.raises(TypeError, match="over is an option of risk"):
        tailindex.Engine(*simulate(500)).estimate(over="x1")
    package("dask.array")
    with pytest.raises(ValueError, match="all rows in one place"):
        tailindex.Engine(*simulate(500), partitions=2).risk(p=0.01)


def test_a_finding_has_a_share_of_the_rows():
    x, y = simulate(2000, 1)
    with pytest.warns(tailindex.FindingWarning, match=r"beyond_data \(100% of rows\)"):
        tailindex.Engine(x, y).risk([0.5], p=1e-7)
