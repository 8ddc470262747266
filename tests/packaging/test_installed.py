"""Each package runs the main job."""

import os
import shlex
import shutil
import sys

from packages import (
    JOB, MACHINE, NO_DOTNET, ROOT, SAMPLE, VERSION, assert_main_job, hill_in, one, run, unpack,
)

HERE = ROOT / "tests" / "packaging"


def test_the_tool(tool):
    assert run(tool, "--version").startswith(VERSION)
    assert_main_job(hill_in(run(tool, *JOB)))
    assert_main_job(hill_in(run(tool, *JOB, "--backend", "gpu-emulated")))


def test_the_native_command(native):
    assert run(native, "--version", env=NO_DOTNET).startswith(VERSION)
    assert_main_job(hill_in(run(native, *JOB, env=NO_DOTNET)))


def test_the_library_for_dotnet(nuget):
    run("dotnet", "new", "console", "--output", "app", "--no-restore", **nuget)
    run("dotnet", "add", "app", "package", "TailIndex.Engine", "--version", VERSION, "--no-restore", **nuget)
    shutil.copy(HERE / "main_job.cs", nuget["cwd"] / "app" / "Program.cs")
    assert_main_job(run("dotnet", "run", "--project", "app", SAMPLE, **nuget))


def test_the_c_library_through_pkg_config(tmp_path):
    prefix = unpack("libtailindex", tmp_path).rename(tmp_path / "moved")
    search = os.environ | {"PKG_CONFIG_LIBDIR": str(prefix / "lib" / "pkgconfig"), "PKG_CONFIG_PATH": ""}
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", f"tailindex = {VERSION}", env=search))
    run(os.environ.get("CC", "cc"), HERE / "main_job.c", *flags, "-Wall", "-Werror", "-o", tmp_path / "job")
    version, hill = run(tmp_path / "job", SAMPLE, env=NO_DOTNET | {"LD_LIBRARY_PATH": str(prefix / "lib")}).split()
    assert version == VERSION
    assert_main_job(hill)


def test_the_wheel(tmp_path):
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path)
    python = tmp_path / "bin" / "python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", one(f"*_{MACHINE}.whl"))
    assert f"tailindex {VERSION} runs" in run(python, "-I", ROOT / "tests" / "python" / "standalone.py", env=NO_DOTNET)


def test_the_r_package(tmp_path):
    run("R", "CMD", "INSTALL", "--no-docs", "--no-byte-compile", "-l", tmp_path, one(f"tailindex_{VERSION}.tar.gz"))
    job = f"""library(tailindex, lib.loc = ".")
        fit <- suppressWarnings(tailindex(y ~ x1 + x2, read.csv("{SAMPLE}"), h = 0.15, k = 30))
        cat(sprintf("%.17g", predict(fit, data.frame(x1 = 0.25, x2 = 0.5))$hill))"""
    assert_main_job(run("Rscript", "-", input=job, cwd=tmp_path))
