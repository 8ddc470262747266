"""The main job on an installed package, with NumPy as the only other one and no .NET."""

import shutil
import sys
from importlib import import_module, metadata
from pathlib import Path

import numpy as np

sys.modules.update(dict.fromkeys(["pandas", "xarray", "dask"]))
tailindex = import_module("tailindex")

random = np.random.default_rng(1)
engine = tailindex.Engine(random.random((50_000, 2)), random.pareto(2, 50_000) + 1)
result = engine.estimate(grid=(30, 40), h=0.2, k=500)
assert result["hill"].shape == (30, 40) and result["x2"].shape == (40,)
assert abs(result["hill"].mean() - 0.5) < 0.02 and (result["status"] == "ok").all()

try:
    engine.estimate(grid=10, h=0.2, k=500, chunks=5)
    raise AssertionError("chunks= worked without Dask")
except ImportError as error:
    assert "tailindex[dask]" in str(error)

assert Path(tailindex.__file__).is_relative_to(sys.prefix) and tailindex.__version__ == metadata.version("tailindex")
assert shutil.which("dotnet") is None and "libcoreclr" not in Path("/proc/self/maps").read_text()
print(f"tailindex {tailindex.__version__} runs in {Path(sys.prefix).name}, on {tailindex.backend()}")
