"""What went wrong around a study, as against what it found."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass
class Setbacks:
    """Each text says why an analysis ended early, and what to do. Another try may go better, so it is never cached.

    `modes` has one for "frequencies" or "buckling_factors" that were asked for and are missing. `has_worked_around`
    is for a breakdown of the mesher, after which the mesh may have been made in another way.
    """

    stress: str = ""
    limits: str = ""
    modes: Mapping[str, str] = field(default_factory=dict)
    has_worked_around: bool = False

    def __bool__(self) -> bool:
        return bool(self.stress or self.limits or self.modes or self.has_worked_around)


def too_little_memory(error: MemoryError) -> str:
    return f"there is too little memory ({error})".removesuffix(" ()")


def cause_of(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return f"{too_little_memory(error)}. Close other programs, or lower --jobs."
    return f"{error}."


def no_finer_mesh(error: Exception) -> str:
    return f"No finer mesh was solved, since {cause_of(error)}"
