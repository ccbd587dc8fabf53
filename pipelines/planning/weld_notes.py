"""What a user's fillet welds cannot be counted on for, as the design file has them."""

from collections.abc import Iterator, Sequence

from ...analysis.hand.codes.welds import THINNEST
from ...design.errors import MODELLING, OUT_OF_RANGE
from ...design.figures import figure
from ...design.machines.part import OwnPart
from ...geometry.fillet_sides import shortest_fillet
from ...geometry.model import Part, WeldPath

_NOTABLE = 0.5  # mm


def weld_warnings(design: OwnPart, part: Part) -> Iterator[str]:
    for given in (weld for weld in design.welds if 0 < weld.size < THINNEST - 1e-6):
        yield (
            f'{MODELLING}the weld "{given.name}" is too thin: its throat is {figure(given.size, 3)} mm, '
            f"and EN 1993-1-8 asks for at least {THINNEST:g} mm. It is counted in full."
        )
    paths = part.weld_paths
    for weld in (weld for weld in part.welded if weld.name in paths and paths[weld.name].is_too_short):
        yield (
            f'{OUT_OF_RANGE}the fillet "{weld.name}" is too short to count: no run of it is '
            f'{figure(shortest_fillet(paths[weld.name].throat), 3)} mm long. Lengthen it, weld all round, or give kind = "butt".'
        )
    asked = {weld.name: design.welds[weld.entry].size for weld in part.welded}
    if less := [
        f'{figure(path.throat, 3)} mm for "{name}"' for name, path in paths.items() if path.throat < asked[name]
    ]:
        yield (
            f"{MODELLING}a fillet's leg is no higher than a lapped plate is thick, and a root gap takes its width from "
            f"the leg. So less throat is counted than is given: {_some(less)}."
        )
    if cramped := [
        f'{figure(least, 3)} mm for "{name}"' for name, path in paths.items() if (least := _least_room(path))
    ]:
        yield (
            f"{MODELLING}a narrow ledge or an obtuse corner leaves no room for the whole fillet. There the throat counts with "
            f'as little as {_some(cramped)}. If the edge is bevelled and welded through, give kind = "butt".'
        )
    if short := _listed(paths, "short_length"):
        yield f"{MODELLING}fillet runs under six throats or 30 mm are too short to count, and are left out: {short}."
    if hidden := _listed(paths, "hidden_length"):
        yield f"No torch can reach these lengths of fillet, so they are left out: {hidden}."
    if flush := _listed(paths, "flush_length"):
        yield (
            f"{MODELLING}these welds run where the solids are flush and leave no corner for a fillet: {flush}. They are "
            "counted in full: bevel those edges, or leave them out with `sides`."
        )
    unwelded = ['"{}" and "{}"'.format(*joint.names) for joint in part.joints if joint.path and not joint.is_bonded]
    if unwelded:
        yield f"{MODELLING}no fillet that is long enough to count can be laid between {_some(unwelded)}, so these only touch."


def _least_room(path: WeldPath) -> float | None:
    return min((room for room in path.room if 0 < room < path.throat), default=None)


def _listed(paths: dict[str, WeldPath], key: str) -> str:
    lengths = {name: getattr(path, key) for name, path in paths.items() if not path.is_too_short}
    return _some([f'{length:.0f} mm of "{name}"' for name, length in lengths.items() if length > _NOTABLE])


def _some(texts: Sequence[str]) -> str:
    return ", ".join([*texts[:8], *[f"and {len(texts) - 8} more"] * (len(texts) > 8)])
