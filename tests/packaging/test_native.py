"""The native command gives the .NET tool's exit code, messages and files, byte for byte.

Compiling ahead of time drops the code that a library reaches by reflection, which shows only when that code is run. So
each command, format and picture is here. Whether the tool itself is right is for the other tests.
"""

import gzip
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from packages import JOB, MACHINE, NO_DOTNET, ROOT, run

SIMULATED = "../simulated.csv --y y --x x1,x2"
FLOODS = "../floods.csv --y flow --x date:day"
ANY = "--h 1e6 --k 3 --grid 2"

JOBS = [
    "--help",
    "estimate --help",
    f"risk {FLOODS} --over date:day --return-period 100 --per-year 365.25",
    f"risk {FLOODS} --return-period 10,100 --per-year 365.25 --plot levels.png --out levels.tsv",
    f"estimate {SIMULATED} --out map.nc --plot map.png",
    f"estimate {SIMULATED} --h 0.2 --k 50 --grid 40 --p 0.001 --out map.tif --plot map.svg",
    f"estimate {SIMULATED} --neighbors 500 --k 50 --point 0.2,0.3 --point 0.6,0.1 --point 0.5,0.9 --plot dots.png",
    f"estimate {FLOODS} --h 30 --k 99 --time date --estimator hill,opt,moment --out curve.parquet --plot curve.svg",
    f"estimate {FLOODS} --h 30 --k 20 --where date:year<1977 --by date:year --backend scalar --out years.csv.gz",
    f"select {SIMULATED} --plot scores.png",
    f"path {SIMULATED} --h 0.2 --point 0.25,0.5 --k 100 --estimator hill,zipf --plot path.png",
    f"check {SIMULATED} --h 0.2 --k 50 --grid 10 --plot check.png",
    "theory --plot regions.png",
    "theory --weights square=3*s^2 --unbiased hill,square --gamma 0.3 --k 500 --m 5000 --plot laws.svg",
    "simulate --scenario latency --n 2000",
    "watch --y y --x x1 --keep 1000 --h 0.1 --k 20 --point 0.25 --every 1000",
    "estimate - --y y --x x1 --h 0.1 --k 20 --grid 3",
    f"estimate ../simulated.csv.gz --y y --x x1 {ANY}",
    f"estimate ../cp1252.csv ../utf-16.csv --y débit --x x {ANY} --plot letters.png",
    "estimate ../Snappy.parquet ../Gzip.parquet ../Brotli.parquet ../Zstd.parquet ../Lz4.parquet ../Lz4Hadoop.parquet "
    "--y y --x t:hour --h 1 --k 30 --grid 24",
    f"estimate ../claims.xlsx ../claims.xls ../claims-1904.xlsx --y 4 --x Date:day {ANY}",
    f"estimate ../cube-cdf1.nc ../cube-cdf2.nc ../cube-cdf5.nc ../cube-nc4.nc --y pr --x lat,lon,odd,height {ANY}",
    "estimate ../cube-nc4.nc --y pr --x lat,lon --metric haversine --h 20 --k 9 --grid 5 --out pr.tif --plot pr.png",
    f"estimate ../cube.nc --y pr --x time:month {ANY}",
    f"estimate ../slabs-nc4.nc --y v --x x,y {ANY}",
    f"estimate ../packed-nc4.nc --y f --x a,b,c,d,e {ANY}",
    f"estimate ../storage.nc --y group/v --x big,shuffled,u8,sparse,short {ANY}",
    f"estimate ../unwritten.nc --y whole --x f4,i2,big {ANY}",
    f"estimate ../stations-nc4.nc ../stations-strings.nc --y v --x lat --by station {ANY}",
    f"estimate ../unreadable.nc --y v --x coded {ANY}",
]

# With words of the message. The engine's objections must be told from faults, in a group too.
MISTAKES = {
    f"estimate {SIMULATED} --h 0.1,0.2,0.3 --k 5": "h",
    f"estimate {SIMULATED} --h 0.2 --k 5 --estimator opt --rho 1": "rho",
    f"estimate {SIMULATED} --tail lower": "0",
    f"estimate {SIMULATED} --bandwidth 1": "no flag",
    f"estimate ../cut.csv.gz --y y --x x1 {ANY}": "cut.csv.gz",
    f"estimate ../unreadable.nc --y szip --x v {ANY}": "SZIP",
    f"estimate ../unreadable.nc --y pair --x v {ANY}": "pair",
}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory) -> Path:
    folder = tmp_path_factory.mktemp("inputs")
    for judge in "netcdf_files.py", "cube.py", "workbooks.py":
        run(sys.executable, ROOT / "tests" / "judges" / judge, cwd=folder)
    run("dotnet", "run", "--file", ROOT / "tests" / "packaging" / "parquet_files.cs", cwd=folder)
    for sample in (ROOT / "samples").glob("*.csv"):
        shutil.copy(sample, folder)
    packed = gzip.compress((folder / "simulated.csv").read_bytes())
    (folder / "simulated.csv.gz").write_bytes(packed)
    (folder / "cut.csv.gz").write_bytes(packed[:-100])
    for code in "cp1252", "utf-16":
        (folder / f"{code}.csv").write_text("x;débit\n" + "".join(f"{i};{i * i},5 €\n" for i in range(9)), code)
    return folder


def outcome(command: Path, job: str, inputs: Path, environment=None) -> dict:
    folder = inputs / "here"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with open(inputs / "simulated.csv") as rows:
        done = subprocess.run(
            [command, *shlex.split(job)], cwd=folder, env=environment, stdin=rows, capture_output=True, timeout=300)
    files = {file.name: file.read_bytes() for file in folder.iterdir()}
    return {"code": done.returncode, "messages": done.stderr.decode(), "output": done.stdout} | files


@pytest.mark.parametrize("job", [*JOBS, *MISTAKES])
def test_the_same_as_the_tool(job, tool, native, inputs):
    expected = outcome(tool, job, inputs)
    assert expected["code"] == (2 if job in MISTAKES else 0), expected["messages"]
    assert MISTAKES.get(job, "") in expected["messages"]
    assert outcome(native, job, inputs, NO_DOTNET) == expected


@pytest.mark.parametrize("backend", ["gpu", "gpu-emulated"])
def test_gpus_need_the_tool(backend, native):
    done = subprocess.run([native, *JOB, "--backend", backend], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "") and "GPUs need the .NET tool" in done.stderr


def test_its_vectors_are_as_wide_as_the_tools(tool, native):
    devices = run(native, "devices")
    assert devices.splitlines()[0] == run(tool, "devices").splitlines()[0]
    assert "GPUs need the .NET tool" in devices


def test_a_signal_leaves_no_draft(native, tmp_path):
    with subprocess.Popen([native, "simulate", "--n", "400000000", "--out", "rows.csv.gz"], cwd=tmp_path) as running:
        while running.poll() is None and not any(draft.stat().st_size for draft in tmp_path.iterdir()):
            os.sched_yield()
        running.terminate()
    assert running.returncode == -signal.SIGTERM and not list(tmp_path.iterdir())


@pytest.mark.parametrize("megabytes", [350, 550])
def test_filling_a_bounded_address_space_is_no_crash(megabytes, native):
    script = f'yes 1,2 | head -n 50000000 | (ulimit -v {megabytes}000; exec "$0" estimate - --y 2 --x 1 --h 1 --k 1)'
    done = subprocess.run(["sh", "-c", script, native], capture_output=True, text=True)
    assert done.returncode == 2 and "memory" in done.stderr


@pytest.mark.skipif(MACHINE != "x86_64", reason="only x86-64 has levels")
def test_the_launcher_runs_the_best_level(tmp_path):
    """With stand-ins for the builds, which say who they are."""
    launcher, sources = tmp_path / "tailindex", ROOT / "src"
    run(os.environ.get("CC", "cc"), sources / "TailIndex.Cli" / "Native" / "launcher.c", f"-I{sources / 'packaging'}",
        '-DBUILT="baseline v3 v4"', "-o", launcher)
    assert "beside its folder lib" in subprocess.run([launcher], capture_output=True, text=True).stderr

    (tmp_path / "lib").mkdir()
    for level in "baseline", "v3", "v4":
        (tmp_path / "lib" / f"tailindex.{level}").write_text(f'#!/bin/sh\necho {level} "$1"')
        (tmp_path / "lib" / f"tailindex.{level}").chmod(0o755)
    flags = Path("/proc/cpuinfo").read_text().split()
    best = "v4" if "avx512vl" in flags else "v3" if "avx2" in flags else "baseline"
    assert run(launcher, "a  b", env={}) == f"{best} a  b\n"
    assert run(launcher, "c", env={"TAILINDEX_CPU": "baseline"}) == "baseline c\n"
    refused = subprocess.run([launcher], env={"TAILINDEX_CPU": "v9"}, capture_output=True, text=True)
    assert refused.returncode == 2 and f"supports up to {best}" in refused.stderr
