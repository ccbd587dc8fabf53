"""Each machine's design file. Enter at `MACHINES`: each has a module of its name in every layer's `machines` folder."""

from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..schema import Spec

MACHINES = (
    "hook-block",
    "jib-crane",
    "scissor-lift",
    "bench-ride",
    "log-grapple",
    "lifting-lug",
    "lifting-beam",
    "part",
)
EXAMPLES = Path(__file__).parent.parent / "examples"


def example_names() -> list[str]:
    return list(dict.fromkeys([*MACHINES, *sorted(path.stem for path in EXAMPLES.glob("*.toml"))]))


def machine_module(layer: str, machine: str) -> ModuleType:
    """Imported on demand, so that a command loads only the machine and the layers that it uses."""
    return import_module(f"...{layer}.machines.{machine.replace('-', '_')}", __package__)


def schema_of(machine: str) -> type[Spec]:
    return machine_module("design", machine).SCHEMA
