"""The examples of the docs run, and print what the docs say."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import tailindex
from support import ROOT, package


def blocks(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S))


def assert_prints(page, command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert done.stdout == blocks(page, "text") != ""


@pytest.mark.parametrize("page, needs", [("python.md", "pandas xarray netCDF4"), ("dask.md", "distributed xarray")])
def test_python(page, needs, tmp_path):
    for name in needs.split():
        package(name)
    (tmp_path / "example.py").write_text(blocks(page, "python"))
    assert_prints(page, [sys.executable, "example.py"], tmp_path)


def test_c(tmp_path):
    native = Path(tailindex.__file__).with_name("native")
    (tmp_path / "example.c").write_text(blocks("c.md", "c"))
    flags = [f"-I{native}", f"-L{native}", f"-Wl,-rpath,{native}", "-ltailindex", "-lm", "-Wall", "-Werror"]
    subprocess.run([os.environ.get("CC", "cc"), "example.c", *flags], cwd=tmp_path, check=True)
    assert_prints("c.md", ["./a.out"], tmp_path)
