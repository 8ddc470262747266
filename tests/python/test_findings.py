"""The same doubtful input draws the same findings from every front end."""

import subprocess
import warnings

import numpy as np
import pytest

import tailindex
from support import command, package, read_csv, run_c, run_csharp, shared, simulate

C_PROGRAM = r"""
    #include <stdio.h>
    #include "tailindex.h"

    int main(void) {
        static double x[6000], y[6000];
        FILE *file = fopen("rows.bin", "rb");
        if (fread(x, sizeof x, 1, file) + fread(y, sizeof y, 1, file) != 2) return 1;
        tailindex_data data = {.size = sizeof data, .rows = 6000, .dimensions = 1, .covariates = (const double *[]){x},
                               .response = y, .names = (const char *[]){"x", "y"}};
        tailindex_options options = {.size = sizeof options, .k = 60, .measures_count = 1,
                                     .measures = &(tailindex_measure){.kind = "shortfall", .value = 0.6}};
        tailindex_axis grid;
        tailindex_job job = {.size = sizeof job, .grid = &grid};
        tailindex_points points = {.size = sizeof points, .dimensions = 1, .grid = &grid};
        tailindex_sample *sample;
        tailindex_plan *plan;
        tailindex_finding found[9];
        size_t count;
        if (tailindex_sample_create(&data, &sample) || tailindex_plan_job(sample, &options, NULL, &job, &plan, NULL) ||
            tailindex_findings(plan, &points, found, 9, &count, NULL)) return 1;
        for (size_t i = 0; i < count; i++) printf("%s|%.6f|%s\n", found[i].code, found[i].share, found[i].message);
    }
"""

CSHARP_PROGRAM = """
    double[] rows = [.. System.Runtime.InteropServices.MemoryMarshal.Cast<byte, double>(File.ReadAllBytes("rows.bin"))];
    var sample = new Sample([rows[..6000]], rows[6000..], new SampleOptions { Names = ["x", "y"] });
    var job = new EstimateJob(sample, new EstimateOptions { K = 60, Measures = [RiskMeasure.Shortfall(0.6)] });
    foreach (Finding found in job.Run().Findings) Console.WriteLine($"{found.Code}|{found.Share:F6}|{found.Message}");
"""


def doubtful():
    x, y = simulate(d=1)
    y = np.minimum(y, 30)
    y[::500] = -9999 * 0.3048
    return x[:, 0], y


def codes(result):
    return [finding.code for finding in result.findings]


def test_all_four_front_ends_agree(tmp_path):
    x, y = doubtful()
    np.array([x, y]).tofile(tmp_path / "rows.bin")
    np.savetxt(tmp_path / "rows.csv", np.array([x, y]).T, "%.17g", ",", header="x,y", comments="")

    with pytest.warns(tailindex.FindingWarning) as raised:
        result = tailindex.Engine(x, y).estimate(k=60, shortfall=0.6)
    assert {"fill_value", "capped", "empty_measure"} <= set(codes(result))
    assert [warning.message.args[0] for warning in raised] == list(result.findings)
    assert {warning.filename for warning in raised} == {__file__}

    lines = "".join(f"{each.code}|{each.share:.6f}|{each.message}\n" for each in result.findings)
    assert run_c(C_PROGRAM, tmp_path) == lines
    assert run_csharp(CSHARP_PROGRAM, tmp_path) == lines
    done = subprocess.run(
        [*command(), *"estimate rows.csv --y y --x x --k 60 --shortfall 0.6".split()], cwd=tmp_path,
        capture_output=True, text=True, check=True,
    )
    printed = [line for line in done.stderr.splitlines() if line.startswith("Warning: ")]
    assert len(printed) == len(result.findings)
    assert all(line.startswith(f"Warning: {finding}") for line, finding in zip(printed, result.findings))


@pytest.mark.filterwarnings("ignore::tailindex.FindingWarning")
def test_every_kind_of_result_has_findings(tmp_path):
    dask_array, xarray = package("dask.array"), package("xarray")
    x, y = doubtful()
    engine, points = tailindex.Engine(x, y, h=0.2, k=60), np.linspace(0, 1, 9)
    grid = engine.estimate(grid=(0, 1, 9))
    assert codes(grid) == ["fill_value", "capped"]
    for result in (
        engine.estimate(points), engine.estimate(grid=(0, 1, 9), chunks=4).compute().isel(x=[0]),
        engine.estimate(points, chunks=4).compute(), tailindex.Engine(x, y, partitions=3).estimate(points, h=0.2, k=60),
    ):
        assert result.findings == grid.findings
    assert codes(engine.estimate(dask_array.from_array(points, 4))) == codes(grid)
    for result in (engine.check(points), engine.path(0.5), engine.select(points)):
        assert codes(result) == ["fill_value"]

    grid.to_netcdf(tmp_path / "map.nc")
    assert xarray.Dataset({"findings": 3}).findings == 3 and not hasattr(xarray.Dataset(), "findings")


def test_a_large_partition_is_searched_in_a_sketch():
    x, y = simulate(250_000, 1)
    with pytest.warns(tailindex.FindingWarning, match="capped"):
        tailindex.Engine(x, np.minimum(y, 20), partitions=2).estimate([0.5], h=0.1, k=1000)


def test_sound_and_declared_data_raise_nothing():
    x, y = simulate(d=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert tailindex.Engine(x, y).estimate().findings == ()
        engine = tailindex.Engine("x", "y", data={"x": x[:, 0], "y": np.minimum(y, 9), "cut": y >= 9}, h=0.2, k=99)
        capped, flagged = engine.estimate([0.5], cap=9), engine.estimate([0.5], censored="cut")
    assert capped["hill"] == flagged["hill"] and capped["hill_lo"] < 0.5 < capped["hill_hi"]
    with pytest.raises(ValueError, match="True or False"):
        engine.estimate([0.5], censored="y")


def test_the_fill_value_of_a_frame_is_named():
    engine = tailindex.Engine("x", "y", data=read_csv(shared("cases/py-fill/input.csv")))
    with pytest.warns(tailindex.FindingWarning, match="99 of 'y' in 9 rows"):
        assert codes(engine.estimate([180], h=180, k=40)) == ["fill_value"]
    clean = tailindex.Engine("x", "y", data=read_csv(shared("cases/py-fill/clean.csv")))
    assert codes(clean.estimate([180], h=180, k=40)) == []
