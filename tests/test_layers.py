import ast
import subprocess
import sys
from pathlib import Path

import pytest
from liftwright.design.machines import MACHINES

ROOT = Path(__file__).parent.parent
LAYERS = ["design", "geometry", "analysis", "outputs", "pipelines"]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_above_it(layer):
    imported = {
        node.module.split(".")[0]
        for path in (ROOT / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.level == len(path.relative_to(ROOT).parts)
    }
    assert imported <= set(LAYERS[: LAYERS.index(layer)])
    assert imported or layer == "design"


def test_check_loads_no_heavy_library():
    code = f"import sys, liftwright.pipelines.cli as cli; [cli.main(['check', m]) for m in {MACHINES}]; print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert "pydantic" in loaded
    assert not loaded & {"cadquery", "vtkmodules", "gmsh", "numba", "scipy", "matplotlib"}
