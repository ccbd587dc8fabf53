"""One valid solid from a user's STEP file or CadQuery script."""

import inspect
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import cadquery as cq

from ...design.errors import refusal
from ...design.figures import figure
from ..joints import TOUCHING
from ..kernel import silence_kernel
from .bodies import Bodies, bodies_in, coordinates
from .named_faces import Contents, Labelled
from .step_names import names_in

_MOST_SOLIDS = 300
_SOLID_ENTITY = re.compile(rb"MANIFOLD_SOLID_BREP\s*\(|=\s*(?:BREP_WITH_VOIDS|FACETED_BREP)\s*\(")


def read_step(path: Path, key: str) -> Bodies:
    """In mm, whatever the file's unit, and each in its place in the assembly."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise refusal(key, f"{path.name} cannot be read ({error.strerror})", "Check the file") from None
    if b"ISO-10303-21" not in content[:4096]:
        raise refusal(
            key, f"{path.name} is not a STEP file", "Export the part as STEP (AP203, AP214 or AP242), uncompressed"
        )
    if b"END-ISO-10303-21" not in content[-65536:]:
        raise refusal(key, f"{path.name} is cut short", "Export or copy it again")
    silence_kernel()
    try:
        shapes = cq.importers.importStep(str(path)).vals()
    except Exception:  # the kernel's exceptions have no common base
        raise refusal(
            key, f"{path.name} is damaged, or holds no geometry", "Export the part again, as one file"
        ) from None
    bodies = _bodies(shapes, path.name, key)
    # The kernel drops a solid that it cannot read, and says nothing.
    read = len({solid.located(cq.Location()) for solid in bodies.solids}) + len(bodies.open)
    lost = ["a solid that could not be read"] * (len(_SOLID_ENTITY.findall(content)) - read)
    if len(bodies.solids) > 1:
        with suppress(Exception):
            labels, warnings = names_in(path, content)
            bodies = replace(bodies, labels=labels, warnings=warnings)
    return replace(bodies, open=[*bodies.open, *lost]).analytic()


def run_script(path: Path, parameters: Mapping[str, Any], key: str) -> Bodies:
    sys.path.insert(0, str(path.parent))
    known = set(sys.modules)
    try:
        build = runpy.run_path(str(path), run_name="liftwright_part").get("build")
        made = _contents(_built(build, parameters)) if callable(build) else None
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path.name}, line {lines[-1]}" if lines else path.name
        raise refusal(
            key, f"{place}: {type(error).__name__}: {error}", "Correct the script or part.parameters"
        ) from None
    finally:
        sys.path.remove(str(path.parent))
        # A helper module beside the script may be edited before the next call.
        for name in set(sys.modules) - known:
            if Path(getattr(sys.modules[name], "__file__", None) or "/").parent == path.parent:
                del sys.modules[name]
    if made is None:
        raise refusal(key, f"{path.name} has no function build", "Define build(**parameters), which returns the solid")
    bodies = _bodies(made.shapes, f"what {path.name} builds", key)
    return replace(bodies, labels=made.labels, surfaces=made.surfaces).analytic()


def _contents(made: object) -> Contents:
    if isinstance(made, Labelled):
        return made.contents()
    if isinstance(made, cq.Assembly):
        labels = [(name.rsplit("/", 1)[-1], shape.moved(location)) for shape, name, location, _ in made]
        named = [(name, shape) for name, shape in labels if not re.fullmatch(r"[\da-f-]{36}", name)]
        return Contents([made.toCompound()], named, {})
    return Contents(made.vals() if isinstance(made, cq.Workplane) else [made], [], {})


def _built(build: Callable[..., Any], parameters: Mapping[str, Any]) -> Any:
    """To Python any word is true, "no" and "False" too."""
    for name, taken in inspect.signature(build).parameters.items():
        is_switch = isinstance(taken.default, bool) or taken.annotation in (bool, "bool")
        if is_switch and isinstance(parameters.get(name), str):
            raise ValueError(f'{name} is true or false, and not the text "{parameters[name]}"')
    return build(**parameters)


def _bodies(objects: Sequence[object], source: str, key: str) -> Bodies:
    shapes = [candidate for candidate in objects if isinstance(candidate, cq.Shape)]
    bodies = bodies_in(shapes)
    if not bodies.solids and (faces := sum(len(shape.Faces()) for shape in shapes)):
        raise refusal(
            key, f"{source} has {faces} surfaces but no solid", "Stitch or thicken them into a solid, and export that"
        )
    if not bodies.solids:
        raise refusal(
            key, f"{source} holds no geometry", "Export the solid itself; references to other files are not followed"
        )
    return bodies


def chosen_solids(solids: Sequence[cq.Solid], chosen: Collection[int], key: str) -> dict[int, cq.Solid]:
    """The solids chosen by their numbers, which count from 1. Without a choice, all of them."""
    for number in chosen:
        if number > len(solids):
            raise refusal("part.solids", f"there is no solid {number}", f"Give numbers from 1 to {len(solids)}")
    kept = {k: _sound(solid, k, key) for k, solid in enumerate(solids, 1) if not chosen or k in chosen}
    if len(kept) > _MOST_SOLIDS:
        raise refusal(
            key, f"{len(kept)} solids are more than the limit of {_MOST_SOLIDS}", "Choose some with part.solids"
        )
    return kept


def bonded(kept: list[cq.Solid], key: str) -> list[cq.Solid]:
    """The solids, with those that touch made one. The largest comes first."""
    if len(kept) == 1:
        return kept
    with suppress(Exception):
        fused = kept[0].fuse(*kept[1:], tol=TOUCHING)
        for pieces in (fused.clean().Solids(), fused.Solids()):
            volume, volumes = sum(piece.Volume() for piece in pieces), [solid.Volume() for solid in kept]
            if all(piece.isValid() for piece in pieces) and 0.999 * max(volumes) < volume < 1.001 * sum(volumes):
                return sorted(pieces, key=lambda piece: -piece.Volume())
    raise refusal(
        key,
        f"its {len(kept)} solids could not be bonded",
        "Unite them in the CAD system, or choose some with part.solids",
    )


def _sound(solid: cq.Solid, number: int, key: str) -> cq.Solid:
    if solid.isValid() and solid.Volume() > 0:
        return solid
    with suppress(Exception):
        (corrected,) = solid.fix().Solids()
        if corrected.isValid() and corrected.Volume() > 0:
            return corrected
    raise refusal(key, f"solid {number} is not closed, or cuts through itself", "Repair it in the CAD system")


def described(bodies: Bodies, number: int) -> str:
    solid = bodies.solids[number - 1]
    name, at = bodies.name_of(solid), coordinates(solid.Center())
    label = f'"{name}", ' * bool(name)
    return f"solid {number} ({label}{figure(solid.Volume(), 5)} mm³, at {at})"


def loose_solids(bodies: Bodies, chosen: Collection[int], main: cq.Solid) -> dict[int, str]:
    """The numbers of the solids that are not part of `main`."""
    return {
        number: described(bodies, number)
        for number, solid in enumerate(bodies.solids, 1)
        if (not chosen or number in chosen) and solid.intersect(main).Volume() < solid.Volume() / 2
    }
