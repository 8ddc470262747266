"""The modules of the package import each other in no circle, not even for their types."""

import ast
import graphlib
from pathlib import Path

import tailindex


def test_no_circle_of_imports():
    imports = {}
    for path in Path(tailindex.__file__).parent.glob("_*.py"):
        nodes = ast.walk(ast.parse(path.read_text()))
        own = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
        imports[path.stem] = {node.module or name.name for node in own for name in node.names}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert (order[0], order[-1]) == ("_library", "__init__")
