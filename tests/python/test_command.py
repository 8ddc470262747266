"""The same options give the command's columns and numbers, whatever is left to be chosen."""

import io
import subprocess

import pytest

import tailindex
from support import assert_table, command, package, read_csv, shared

package("xarray")
GRID = dict(grid="1975:2000:4,15:345:5")
WINDOWS = dict(GRID, h=(4, 60), k=54)


@pytest.mark.parametrize("verb, options", [
    ("estimate", {}),
    ("estimate", dict(GRID, k=40, estimator="opt", rho="auto")),
    ("estimate", dict(GRID, neighbors=900, h=(1, 15), estimator="moment,hz", level=0.9)),
    ("estimate", dict(WINDOWS, time="date", p=(0.01, "1e-3"), return_period=100, per_year=365, shortfall=0.001,
                      exceedance=20)),
    ("estimate", dict(WINDOWS, cap=5, p=0.001, widen=1.5)),
    ("check", WINDOWS),
    ("check", dict(WINDOWS, rounding_step=0.02, seed=7)),
    ("check", dict(WINDOWS, ties="keep")),
    ("select", dict(GRID, k_fraction=(0.02, 0.05))),
    ("path", dict(point=(1990, 250), h=(4, 60), k=100, estimator="hill,opt")),
])
def test_python_matches_the_command(verb, options):
    file = shared("data/chelmer_1971_2005.csv")
    words = [*command(), verb, file, "--x=date:year,date:day", "--y=flow_mm_day"]
    for name, value in options.items():
        text = ",".join(map(str, value)) if isinstance(value, tuple) else value
        words.append(f"--{name.replace('_', '-')}={text}")
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    wanted = read_csv(io.StringIO(done.stdout))
    if verb == "path":
        wanted = wanted.drop(columns=["date_year", "date_day"])
    engine = tailindex.Engine("date:year,date:day", "flow_mm_day", data=read_csv(file))
    assert list(assert_table(getattr(engine, verb)(**options), wanted)) == list(wanted)
