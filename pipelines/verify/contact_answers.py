"""Contact pressures that are known from theory, without friction. Each model is a slice."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import cadquery as cq

from ...analysis.fem.problem import Case, Force, Pressure, Strength, Support, SupportKind
from ...analysis.fem.results import Solved
from ...design.bolts import Bolts
from ...design.catalogues.materials import Material
from ...geometry.bolted_parts import in_contact
from ...geometry.model import Body
from ...geometry.shapes import Y, Z, box, centred, on_cylinder, on_plane, rod
from ..planning.bolt_rules import rules_of
from ..planning.plan import CasePlan, PartPlan
from .stress_answers import MATERIAL, Benchmark


@dataclass(frozen=True)
class ContactBenchmark(Benchmark):
    materials: Sequence[Material] = (MATERIAL, MATERIAL)
    gap: float = 0.0
    friction: float = 0.0
    bolts: Sequence[Bolts] = ()

    def plan(self, name: str) -> PartPlan:
        pairs = zip(self.shape.Solids(), self.materials, strict=True)
        bodies = [Body(str(k), solid, material) for k, (solid, material) in enumerate(pairs, 1)]
        part = in_contact(name, bodies, self.faces, self.bolts, self.friction, self.gap)
        cases, tensile = (
            [CasePlan(replace(self.case, reads_joints=True), "")],
            dict.fromkeys(range(2), self.strength.yield_strength),
        )
        rules = [rules_of(part, bolt, self.bolts[bolt.entry], tensile, 1.0, False) for bolt in part.bolts]
        return PartPlan(part, MATERIAL, self.strength, cases, [self.strength] * 2, bolts=rules)


def _pressure(solved: Solved) -> tuple[float, float, str]:
    contact = solved.contacts["1", "2"]
    return contact.peak_pressure, contact.error, contact.state


def _benchmark(
    solids: Sequence[cq.Shape], faces: Mapping[str, Callable[[cq.Face], bool]], case: Case, known: float, **more: object
) -> Benchmark:
    shape = cq.Compound.makeCompound(solids)
    strength = Strength(20 * known, 2 * known, 1.5)  # the benchmarks ignore yielding
    return ContactBenchmark(shape, faces, case, _pressure, known, most_error=0.03, strength=strength, **more)  # type: ignore


def in_plane_strain(thickness: float) -> tuple[dict[str, Callable[[cq.Face], bool]], tuple[Support, ...]]:
    """The faces and supports of a slice."""
    faces = {"front": on_plane(Y, thickness / 2), "back": on_plane((0, -1, 0), thickness / 2)}
    return faces, tuple(Support(name, SupportKind.SLIDING) for name in faces)


def cylinder_on_block() -> Benchmark:
    """NAFEMS R0094 no. 1, with the cylinder's lower half."""
    radius, load, thickness, soft = (
        50.0,
        35e3,
        4.0,
        Material.model_validate({"name": "S355", "elastic_modulus": "70 GPa"}),
    )
    roller = rod(2 * radius, Y, centred(thickness), (0, 0, radius)).cut(box(centred(200), centred(9), (radius, 200)))
    faces, supports = in_plane_strain(thickness)
    faces |= {"top": on_plane(Z, radius), "base": on_plane((0, 0, -1), 200)}
    case = Case("case", [Pressure("top", load / (2 * radius))], (*supports, Support("base", SupportKind.FIXED)))
    modulus = 1 / sum((1 - material.poisson_ratio**2) / material.elastic_modulus for material in (MATERIAL, soft))
    known = 2 * load / (math.pi * math.sqrt(4 * load * radius / (math.pi * modulus)))
    return _benchmark(
        [roller, box(centred(200), centred(thickness), (-200, 0))], faces, case, known, materials=(MATERIAL, soft)
    )


def shrink_fit() -> Benchmark:
    b, c, interference, span = 25.0, 50.0, 0.02, centred(4)
    known = MATERIAL.elastic_modulus * interference * (c**2 - b**2) / (2 * b * c**2)
    return _benchmark(
        [rod(2 * (b + interference), Y, span), rod(2 * c, Y, span, bore=2 * b)], {}, Case("case", []), known
    )


def pin_in_plate(closure: float, peak: float) -> Benchmark:
    """Persson's. `closure` is E′ΔR / Q, and `peak` is p R / Q. The pin is loaded through a small hole at its centre."""
    radius, load, thickness = 20.0, 2e3, 4.0
    gap = closure * load * (1 - MATERIAL.poisson_ratio**2) / MATERIAL.elastic_modulus
    pin = rod(2 * radius, Y, centred(thickness), bore=radius / 5)
    plate = rod(40 * radius, Y, centred(thickness), bore=2 * (radius + gap))
    faces, supports = in_plane_strain(thickness)
    faces |= {"centre": on_cylinder(radius / 5, Y), "rim": on_cylinder(40 * radius, Y)}
    case = Case("case", [Force("centre", (0, 0, -load * thickness))], (*supports, Support("rim", SupportKind.FIXED)))
    return _benchmark([pin, plate], faces, case, peak * load / radius, gap=0.5, uncertainty=0.01)


CONTACT_BENCHMARKS: dict[str, Callable[[], Benchmark]] = {
    "cylinder-on-block": cylinder_on_block,
    "shrink-fit": shrink_fit,
    "pin-with-clearance": partial(pin_in_plate, 2.823, 0.882),
    "pin-without-clearance": partial(pin_in_plate, 0.0, 0.600),
}
