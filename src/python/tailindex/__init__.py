"""Moving-window estimation of the conditional tail index, on the CPU.

    engine = tailindex.Engine(x, y)
    result = engine.estimate(points, h=0.05, k=200)
    result["hill"]
"""

from ._engine import Engine
from ._findings import Finding, FindingWarning
from ._library import VERSION as __version__, backend
from ._live import Live
from ._result import Result
from ._risk import HeldOutCount

__all__ = ["Engine", "Finding", "FindingWarning", "HeldOutCount", "Live", "Result", "__version__", "backend"]
