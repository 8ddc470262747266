"""What the tests share: prerequisites, data, a brute-force reference and comparisons."""

import importlib
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
FOUR = "hill,zipf,hz,opt"

# The data file, x, y and options of each case that has a file of expected answers.
REAL_CASES = {
    "chelmer": ("chelmer_1971_2005", "date:year,date:day", "flow_mm_day",
                dict(h=(4, 60), grid="1971:2005:35,15:345:12", k=54, metric="chebyshev")),
    "wildcat_creek": ("wildcat_creek", "date:day", "flow_cfs",
                      dict(h=30, grid=(1, 365, 53), k_fraction=0.05, rho=-0.5)),
    "milwaukee_rain": ("milwaukee_rain", ["date:year", "date:day"], "precip_mm",
                       dict(h=(6, 20), grid=[(1930, 2030, 11), (5, 355, 15)], k=120)),
    "earthquakes": ("earthquakes", ["latitude", "longitude"], "moment",
                    dict(h=1200, grid="-90:90:13,-180:180:25", k_fraction=0.1, metric="haversine")),
    "bmw_returns": ("bmw_returns", "date:year", "log_return", dict(h=2, grid=24, k=60, tail="lower")),
}


def require(present, otherwise):
    """Skips a test for lack of something, or fails it in CI."""
    if not present and os.environ.get("CI") == "true":
        pytest.fail(otherwise)
    if not present:
        pytest.skip(otherwise, allow_module_level=True)


def package(name):
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError:
        require(False, f"the package {name} is missing")


def shared(name):
    """A file of the real data. They are not in the repository, so without their folder a test is skipped."""
    path = ROOT.parent / "shared" / name
    if not (ROOT.parent / "shared").is_dir():
        pytest.skip("there is no folder shared, with the real data, beside the repository")
    assert path.exists(), f"the real-data file {path} is missing"
    return path


def read_csv(source):
    frame = package("pandas").read_csv(source, float_precision="round_trip")
    return frame.assign(date=package("pandas").to_datetime(frame["date"])) if "date" in frame else frame


def real_case(name):
    """The frame, x, y and options."""
    file, x, y, options = REAL_CASES[name]
    return read_csv(shared(f"data/{file}.csv")).dropna(subset=[y]), x, y, dict(options, estimator=FOUR)


def assert_table(result, wanted):
    """A dataset or a Result has the columns of a table that the command wrote, or should write."""
    found = result.to_dataframe().reset_index() if hasattr(result, "dims") else result.to_pandas()
    assert len(found) == len(wanted) > 0
    for name, values in wanted.items():
        if name in ("m", "k", "status", "threshold"):
            np.testing.assert_array_equal(found[name], values.fillna(-1) if name in ("m", "k") else values, name)
        else:
            np.testing.assert_allclose(found[name], values, rtol=1e-11, atol=1e-11, err_msg=name)
    return found


def assert_same(result, wanted):
    """Equal to the bit, and not for lack of estimates."""
    assert list(result) == list(wanted) and result.attrs == wanted.attrs
    assert (np.asarray(wanted["status"]) == "ok").any()
    for name in [*wanted, *getattr(wanted, "coords", ())]:
        assert result[name].dtype == wanted[name].dtype
        np.testing.assert_array_equal(np.asarray(result[name]), np.asarray(wanted[name]), name)


def simulate(n=6000, d=2, seed=1):
    random = np.random.default_rng(seed)
    x = random.random((n, d))
    return x, (1 - random.random(n)) ** -(0.3 + 0.4 * x[:, 0])


def hill(x, y, point, h, k, norm=2, period=np.inf):
    """m and Hill's estimate, by the definition."""
    gaps = np.abs(x.reshape(len(y), -1) - point)
    window = np.sort(y[np.linalg.norm(np.minimum(gaps, period - gaps) / h, norm, axis=1) <= 1 + 1e-9])[::-1]
    return len(window), np.log(window[:k] / window[k]).mean()


def run_python(code, **environment):
    """What a script prints in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)], env=os.environ | environment, capture_output=True, text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def command():
    """The words that start the command."""
    require("TAILINDEX_COMMAND" in os.environ, "TAILINDEX_COMMAND does not name the command's tailindex.dll")
    return ["dotnet", os.environ["TAILINDEX_COMMAND"]]


def output_of(words, folder):
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_c(code, folder):
    """What a C program prints, linked with the package's own library."""
    native = Path(importlib.import_module("tailindex").__file__).with_name("native")
    (folder / "example.c").write_text(code)
    flags = [f"-I{native}", f"-L{native}", f"-Wl,-rpath,{native}", "-ltailindex", "-lm", "-Wall", "-Werror"]
    output_of([os.environ.get("CC", "cc"), "example.c", *flags], folder)
    return output_of(["./a.out"], folder)


def run_csharp(code, folder):
    """What a C# program prints, built against the libraries that lie beside the command."""
    libraries = Path(command()[1]).parent
    (folder / "Program.cs").write_text(code)
    (folder / "example.csproj").write_text(f"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <OutputType>Exe</OutputType>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <InvariantGlobalization>true</InvariantGlobalization>
          </PropertyGroup>
          <ItemGroup>
            <Using Include="TailIndex" />
            <Reference Include="{libraries}/TailIndex.Engine.dll;{libraries}/TailIndex.Kernels*.dll" />
            <Reference Include="{libraries}/System.Numerics.Tensors.dll" />
          </ItemGroup>
        </Project>""")
    output_of(["dotnet", "build", "--disable-build-servers", "--nologo", "-o", "built"], folder)
    return output_of(["dotnet", "built/example.dll"], folder)
