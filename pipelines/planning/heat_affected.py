"""Welding softens hardened aluminium. Every bonded joint is taken as a weld, as it is in steel."""

from collections.abc import Collection, Iterator

import numpy as np

from ...analysis.fem.element import vector
from ...analysis.fem.problem import HeatAffectedZone
from ...design.catalogues.materials import Material
from ...design.errors import MODELLING
from ...design.figures import figure
from ...geometry.kernel import points_on
from ...geometry.model import Joint, Part
from ...geometry.weld_paths import outline_of, points_every

WIDTH = 40.0  # mm; the widest that EN 1999-1-1 gives for a MIG weld (model-recalled)


def _welds(part: Part, bodies: Collection[int]) -> list[Joint]:
    """A part without bodies is fused from all its solids."""
    return [joint for joint in part.joints if joint.is_bonded and (not part.bodies or set(joint.bodies) & set(bodies))]


def heat_affected_zone(
    part: Part, bodies: Collection[int], material: Material, strength: float
) -> HeatAffectedZone | None:
    welds, left = _welds(part, bodies), material.strength_beside_welds(strength)
    if not welds or left >= strength:
        return None
    faces = [min(joint.faces, key=lambda side: sum(face.Area() for face in side)) for joint in welds]
    points = [points_every(edge, WIDTH / 10) for side in faces for edge, _ in outline_of(side)]
    points += [points_on(face, 100) for side in faces for face in side]
    return HeatAffectedZone(list(map(vector, np.concatenate(points))), WIDTH, left / strength)


def heat_affected_warnings(part: Part, bodies: Collection[int], material: Material, strength: float) -> Iterator[str]:
    if _welds(part, bodies) and (left := material.strength_beside_welds(strength)) < strength:
        yield (
            f'{MODELLING}the bonded joints of "{material.name}" are taken as welds, with a heat-affected zone of '
            f"{figure(left, 3)} MPa within {WIDTH:g} mm. The weld metal is not checked. The material's haz_yield_strength "
            "overrides that; make it the yield strength if nothing is welded."
        )
