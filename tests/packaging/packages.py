"""The release under test, and the main job that each of its packages must run."""

import csv
import io
import os
import platform
import subprocess
import tarfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
RELEASE = Path(os.environ["TAILINDEX_RELEASE"])
VERSION = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")
MACHINE = platform.machine()
PLATFORM = {"x86_64": "linux-x64", "aarch64": "linux-arm64"}[MACHINE]
NO_DOTNET = {"PATH": "/nonexistent"}

SAMPLE = ROOT / "samples" / "simulated.csv"
JOB = ["estimate", SAMPLE, "--y", "y", "--x", "x1,x2", "--h", "0.15", "--k", "30", "--point", "0.25,0.5"]


def run(*words, **options) -> str:
    done = subprocess.run(words, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def one(pattern: str) -> Path:
    (package,) = RELEASE.glob(pattern)
    return package


def contents(package: Path) -> dict[str, bytes]:
    if package.name.endswith(".tar.gz"):
        with tarfile.open(package) as tar:
            return {member.name: tar.extractfile(member).read() for member in tar if member.isfile()}
    with zipfile.ZipFile(package) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def unpack(name: str, folder: Path) -> Path:
    run("tar", "-xf", one(f"{name}-{VERSION}-{PLATFORM}.tar.gz"), "-C", folder)
    return folder / f"{name}-{VERSION}-{PLATFORM}"


def hill_in(table: str) -> str:
    return next(csv.DictReader(io.StringIO(table)))["hill"]


def assert_main_job(printed: str) -> None:
    """Against Hill's estimator by its definition."""
    x1, x2, y = np.loadtxt(SAMPLE, delimiter=",", skiprows=1, usecols=(0, 1, 2), unpack=True)
    window = np.sort(y[np.hypot(x1 - 0.25, x2 - 0.5) / 0.15 <= 1 + 1e-9])[::-1]
    assert float(printed) == pytest.approx(np.log(window[:30] / window[30]).mean(), rel=1e-11)
