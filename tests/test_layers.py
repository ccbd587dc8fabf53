import ast
import os
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest
from liftwright.design.machines import MACHINES

ROOT = Path(__file__).parent.parent
# Each folder's subfolders, of which each may import only from those before it.
ORDER = {
    "": "design geometry analysis outputs pipelines",
    "design": "catalogues formulas machines linkages fits reading published",
    "geometry": "importing blocks machines drafting",
    "analysis": "hand fem",
    "analysis/hand": "statics codes elements machines",
    "analysis/fem": (
        "meshing solvers elasticity terms solving singularities stress nonlinear limits durability scouting multibody"
    ),
    "outputs": "files drawings pictures report",
    "pipelines": "planning machines whole stages variants verify page cli",
    "pipelines/page": "documents form jobs",
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            yield from (module / alias.name for alias in node.names)


@pytest.mark.parametrize("parent", ORDER)
def test_a_folder_imports_only_those_before_it(parent):
    folders = [ROOT / parent / name for name in ORDER[parent].split()]
    assert set(folders) == {path.parent for path in (ROOT / parent).glob("*/__init__.py")}
    for k, folder in enumerate(folders):
        imports = [(path, target) for path in folder.rglob("*.py") for target in imported_by(path)]
        assert imports and [edge for edge in imports if any(map(edge[1].is_relative_to, folders[k + 1 :]))] == []


def runtime_nodes(node):
    """Like `ast.walk`, without what stands under `if TYPE_CHECKING`."""
    yield node
    is_for_types = isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")
    for child in node.orelse if is_for_types else ast.iter_child_nodes(node):
        yield from runtime_nodes(child)


def module_name(path):
    return ".".join(("liftwright", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")


def modules_imported_by(path, modules):
    package = module_name(path.with_name("__init__.py"))
    for node in runtime_nodes(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield submodule if (submodule := f"{source}.{alias.name}") in modules else source


def test_no_modules_import_each_other_in_a_cycle():
    """An import inside a function counts too."""
    paths = {module_name(path): path for layer in ORDER[""].split() for path in (ROOT / layer).rglob("*.py")}
    imports = {name: set(modules_imported_by(path, paths)) for name, path in paths.items()}
    assert "liftwright.pipelines.stages.whole_run" in imports["liftwright.pipelines.api"]
    TopologicalSorter(imports).prepare()  # its CycleError lists the modules of the cycle


def test_each_folder_says_where_to_enter():
    for path in (found for layer in ORDER[""].split() for found in (ROOT / layer).rglob("__init__.py")):
        assert "Enter at" in ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))), path


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache folder as Linux does")
def test_kernels_are_cached_outside_the_package(tmp_path):
    code = (
        "import numpy as np, liftwright.analysis.fem.solvers.block_matrix as m; m.empty_matrix(np.int32([[0, 1]]), 2)"
    )
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)}, check=True)
    assert list(tmp_path.glob("liftwright/kernels/*/*/*.nbi")) and not list((ROOT / "analysis").rglob("*.nbi"))


def test_check_loads_no_heavy_library():
    code = f"import sys, liftwright.pipelines.cli as cli; [cli.main(['check', m]) for m in {MACHINES}]; print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert "pydantic" in loaded
    assert not loaded & {"cadquery", "vtkmodules", "gmsh", "numba", "scipy", "matplotlib"}
