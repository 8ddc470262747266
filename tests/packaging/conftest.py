"""The two commands, each installed once."""

import os
import shutil
from pathlib import Path

import pytest
from packages import RELEASE, run, unpack


@pytest.fixture(scope="session")
def nuget(tmp_path_factory) -> dict:
    """Where to run dotnet so that, with an empty cache and no other source, no earlier package can stand in."""
    folder = tmp_path_factory.mktemp("nuget")
    (folder / "feed").mkdir()

    # The engine's one dependency comes from where the build found it, so that the test needs no network.
    cache = Path(run("dotnet", "nuget", "locals", "global-packages", "--list").partition(":")[2].strip())
    for package in *RELEASE.glob("*.nupkg"), *cache.glob("system.numerics.tensors/*/*.nupkg"):
        shutil.copy(package, folder / "feed")
    (folder / "nuget.config").write_text("""<configuration>
      <packageSources><clear /><add key="packed" value="feed" /></packageSources>
      <fallbackPackageFolders><clear /></fallbackPackageFolders>
    </configuration>""")
    return {"cwd": folder, "env": os.environ | {"NUGET_PACKAGES": str(folder / "cache")}}


@pytest.fixture(scope="session")
def tool(nuget) -> Path:
    run("dotnet", "tool", "install", "TailIndex.Cli", "--tool-path", "tools", "--configfile", "nuget.config", **nuget)
    return nuget["cwd"] / "tools" / "tailindex"


@pytest.fixture(scope="session")
def native(tmp_path_factory) -> Path:
    """Through a link, as on a user's PATH."""
    link = tmp_path_factory.mktemp("bin") / "tailindex"
    link.symlink_to(unpack("tailindex", tmp_path_factory.mktemp("a folder")) / "tailindex")
    return link
