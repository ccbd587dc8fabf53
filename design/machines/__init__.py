"""The list of machines. Each has a module of its name here, in `geometry`, `analysis.hand` and `pipelines.machines`."""

from importlib import import_module
from pathlib import Path
from types import ModuleType

MACHINES = ("hook-block", "jib-crane", "scissor-lift", "bench-ride", "log-grapple", "part")
EXAMPLES = Path(__file__).parent.parent / "examples"


def machine_module(layer: str, machine: str) -> ModuleType:
    """Imported on demand, so that a command loads only the machine and the layers that it uses."""
    return import_module(f"...{layer}.{machine.replace('-', '_')}", __package__)
