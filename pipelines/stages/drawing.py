"""The drawings of a built design."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...design.machines.part import OwnPart
from ...design.reading.design_file import Design
from ...geometry.drafting.notes import notes_of
from ...geometry.drafting.own_part import as_made
from ...geometry.model import Model
from ...outputs.drawings.files import Drawings
from ...outputs.drawings.part_views import PartViews
from ...outputs.drawings.sheets import Title


@dataclass(frozen=True)
class Drawn:
    """`sketches` are SVG, by part."""

    views: Mapping[str, PartViews] = field(default_factory=dict)
    sketches: Mapping[str, bytes] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def drawings_of(design: Design, model: Model, only: Collection[str] = ()) -> Drawings:
    spec = design.spec
    model, notes = as_made(spec, model) if isinstance(spec, OwnPart) else (model, notes_of(spec))
    return Drawings(model, notes, Title(design.name, spec.project), only)


def draw(design: Design, model: Model, stage: Path, only: Collection[str] = ()) -> Drawn:
    """A solid that the kernel cannot project costs its drawings, and not the analysis."""
    try:
        drawings = drawings_of(design, model, only)
        drawings.write(stage)
        return Drawn(drawings.as_placed, {name: paper.svg() for name, paper in drawings.sketches().items()})
    except OSError:
        raise
    except Exception as error:  # the kernel's exceptions have no common base
        return Drawn(
            warnings=(f"The drawings are incomplete: the CAD kernel failed ({str(error) or type(error).__name__}).",)
        )
