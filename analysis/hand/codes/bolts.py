"""One bolt's resistances by EN 1993-1-8 (3.5, 3.6 and 3.9), or by a safety factor on its yield strength."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ....design.bolts import FULL, Bolts
from ....design.catalogues.fasteners import Fastener
from ..sheet import Check, Sheet, judge

Vector = tuple[float, float, float]

_GAMMA_M2 = 1.25
_GAMMA_M3 = {"service": 1.1, "ultimate": 1.25}
_LEAST_EDGE, _LEAST_SPACING = 1.2, 2.2  # hole diameters, table 3.3
_HEAD_WIDTH = 1.6  # diameters: the mean of the widths across flats and across corners
_THREAD_IN_SHEAR = 0.75  # the share of a tapped hole's length that its thread shears over
_BESIDE, _IN_LINE = 0.27, 0.7  # cosines: within 15° of square to a force, and within 45° of it


@dataclass(frozen=True)
class Plate:
    """What a bolt passes through. `edges` and `neighbours` run from the hole's centre to near edges, and to other holes."""

    name: str
    thickness: float
    hole: float
    tensile_strength: float
    edges: Sequence[Vector]
    neighbours: Sequence[Vector]
    is_carbon_steel: bool = True

    @property
    def seat_pressure(self) -> float:
        """The most under a head or a nut, from VDI 2230's table A9. Soft steel hardens, and takes more for its strength."""
        if not self.is_carbon_steel:
            return 1.2 * self.tensile_strength
        return max(1.1 * self.tensile_strength, min(1.44 * self.tensile_strength, 760.0))


@dataclass(frozen=True)
class BoltRules:
    """Its forces are found at `factor` times the loads. If it is judged `by_yield`, that is the user's safety factor.

    `slip` is the limit state up to which friction must hold, if any. Only a code makes its least distances a check.
    """

    fastener: Fastener
    preload: float
    factor: float
    plates: Sequence[Plate]
    seat_areas: tuple[float, float]
    gaps: Sequence[float]
    is_tapped: bool = False
    by_yield: bool = False
    friction: float = 0.0
    slip: str | None = None
    has_code: bool = False


def enter_resistances(sheet: Sheet, bolts: Bolts) -> None:
    """Those that need no solid."""
    key, fastener = f"bolts.{bolts.name}", bolts.fastener
    sheet.given("mm", d_s=fastener.stress_diameter)
    sheet.given("MPa", f_ub=fastener.tensile_strength)
    sheet.given("mm^2", A=fastener.shank_area)
    sheet.given("1", gamma_M2=_GAMMA_M2, alpha_v=fastener.shear_factor)
    sheet.step(
        f"{key}.stress_area", f"Stress area of {fastener.name}", "A_s = pi * d_s**2 / 4", "mm^2", "ISO 898-1; ASME B1.1"
    )
    if bolts.preload == FULL:
        sheet.step(f"{key}.preload", "Preload", "F_p = 0.7 * f_ub * A_s", "kN", "EN 1993-1-8, 3.9.1")
    elif bolts.preload_force:
        source = (
            f"from the torque by VDI 2230, with a friction of {bolts.thread_friction:g}" if bolts.torque else "given"
        )
        sheet.found(f"{key}.preload", "Preload", "F_p", bolts.preload_force, "kN", source)
    if not bolts.required_safety:
        source = "EN 1993-1-8, table 3.4"
        sheet.step(
            f"{key}.tension_resistance", "Resistance in tension", "F_tRd = 0.9 * f_ub * A_s / gamma_M2", "kN", source
        )
        sheet.step(
            f"{key}.shear_resistance",
            "Resistance of a shear plane",
            "F_vRd = alpha_v * f_ub * A / gamma_M2",
            "kN",
            source,
        )


def strength_checks(
    rules: BoltRules, tension: float, shears: Sequence[float], bearings: Sequence[Vector]
) -> dict[str, Check]:
    """Under the factored forces: in each shear plane, and on each plate."""
    fastener, shear = rules.fastener, max(shears)
    # Across a gap the shank bends, which uses up its section as a tension would. A round section has Z = d³ / 6.
    bending = max(force * gap / 2 for force, gap in zip(shears, rules.gaps, strict=True))
    pulled = tension + bending * fastener.stress_area / (fastener.stress_diameter**3 / 6)
    checks = _by_yield(fastener, pulled, shear) if rules.by_yield else _by_eurocode(fastener, pulled, shear)
    on_plates = (_bearing(rules, plate, np.array(force)) for plate, force in zip(rules.plates, bearings, strict=True))
    checks["bearing"] = max(on_plates, key=lambda check: check.utilisation)
    punched = rules.plates[:1] if rules.is_tapped else (rules.plates[0], rules.plates[-1])
    weakest = min(punched, key=lambda plate: plate.thickness * plate.tensile_strength)
    checks["punching"] = _in_plate("Punching shear", tension, _HEAD_WIDTH * fastener.diameter, weakest)
    if rules.is_tapped:
        checks["stripping"] = _in_plate(
            "Stripping of the thread", tension, _THREAD_IN_SHEAR * fastener.diameter, rules.plates[-1]
        )
    return checks


def _by_eurocode(fastener: Fastener, tension: float, shear: float) -> dict[str, Check]:
    pulled = judge("Bolt in tension, with prying", tension, fastener.tension_strength / _GAMMA_M2, "kN")
    sheared = judge("Bolt in shear", shear, fastener.shear_strength / _GAMMA_M2, "kN")
    both = judge("Bolt in shear and tension", sheared.utilisation + pulled.utilisation / 1.4, 1.0, "1")
    return {"tension": pulled, "shear": sheared, "both": both}


def _by_yield(fastener: Fastener, tension: float, shear: float) -> dict[str, Check]:
    stress = math.hypot(tension / fastener.stress_area, math.sqrt(3) * shear / fastener.shank_area)
    return {"stress": judge("Bolt's von Mises stress at the factored load", stress, fastener.yield_strength, "MPa")}


def _in_plate(title: str, tension: float, diameter: float, plate: Plate) -> Check:
    """A cylinder of this diameter shears out of it."""
    resistance = 0.6 * math.pi * diameter * plate.thickness * plate.tensile_strength / _GAMMA_M2
    return judge(f'{title} in "{plate.name}"', tension, resistance, "kN")


def _distances(arms: Sequence[Vector], direction: ndarray) -> tuple[ndarray, ndarray]:
    """Their lengths, and their cosines to the direction."""
    lengths = np.linalg.norm(np.reshape(arms, (-1, 3)), axis=1)
    return lengths, np.reshape(arms, (-1, 3)) @ direction / lengths


def _bearing(rules: BoltRules, plate: Plate, force: ndarray) -> Check:
    """Table 3.4. The distances are taken along this bolt's own force, and square to it."""
    fastener, size = rules.fastener, float(np.linalg.norm(force))
    edges, to_edges = _distances(plate.edges, force / (size or 1.0))
    pitches, to_holes = _distances(plate.neighbours, force / (size or 1.0))

    def least(lengths: ndarray) -> float:
        return lengths.min(initial=math.inf) / plate.hole

    end, side = least(edges[to_edges > math.sqrt(1 - _BESIDE**2)]), least(edges[abs(to_edges) < _BESIDE])
    ahead, beside = least(pitches[to_holes > _IN_LINE]), least(pitches[abs(to_holes) <= _IN_LINE])
    along = min(end / 3, ahead / 3 - 0.25, fastener.tensile_strength / plate.tensile_strength, 1.0)
    share = max(along, 0.01) * max(min(2.8 * side - 1.7, 1.4 * beside - 1.7, 2.5), 0.01)
    if len(rules.plates) == 2 and not (abs(to_holes) > _IN_LINE).any():  # one row in a single lap tilts, 3.6.1 (10)
        share = min(share, 1.5)
    share *= 0.8 if _is_oversize(fastener, plate) else 1.0
    resistance = share * plate.tensile_strength * fastener.diameter * plate.thickness / _GAMMA_M2
    return judge(f'Bearing on the hole in "{plate.name}"', size, resistance, "kN")


def _is_oversize(fastener: Fastener, plate: Plate) -> bool:
    """EN 1090-2 has 2 mm of clearance from M12 to M24, and 3 mm above."""
    return plate.hole - fastener.diameter > 0.01 + (1 if fastener.diameter < 12 else 2 if fastener.diameter < 25 else 3)


def working_checks(rules: BoltRules, tension: float) -> dict[str, Check]:
    """Of the whole tension, with its preload. That is meant to be near these limits, so they govern only if they fail."""
    fastener = rules.fastener
    seats = list(zip((rules.plates[0], rules.plates[-1]), rules.seat_areas, strict=True))[: 2 - rules.is_tapped]
    plate, area = min(seats, key=lambda seat: seat[0].seat_pressure * seat[1])
    checks = {
        "yield": judge("Bolt's tension with its preload, against yield", tension, fastener.yield_force, "kN"),
        "pressure": judge(f'Pressure of head or nut on "{plate.name}"', tension / area, plate.seat_pressure, "MPa"),
    }
    if rules.is_tapped:
        checks["thread"] = _in_plate(
            "With its preload, stripping of the thread", tension, _THREAD_IN_SHEAR * fastener.diameter, rules.plates[-1]
        )
    return {name: replace(check, is_fit=True) for name, check in checks.items()}


def distance_checks(rules: BoltRules) -> Iterator[Check]:
    for plate in rules.plates:
        for title, arms, least in (
            ("an edge", plate.edges, _LEAST_EDGE),
            ("the next hole", plate.neighbours, _LEAST_SPACING),
        ):
            if arms:
                nearest = round(min(math.hypot(*arm) for arm in arms), 3)
                check = judge(f'Least distance to {title} in "{plate.name}"', least * plate.hole, nearest, "mm")
                yield replace(check, is_fit=True)


def slip_check(rules: BoltRules, shear: float, pull: float) -> Check:
    """3.9.2, solved for the preload that it needs. `shear` and `pull` are a bolt's share of the factored loads."""
    state = rules.slip or "service"
    hole = 0.85 if any(_is_oversize(rules.fastener, plate) for plate in rules.plates) else 1.0
    needed = shear * _GAMMA_M3[state] / (hole * rules.friction) + 0.8 * max(pull, 0.0)
    needed /= rules.factor if state == "service" else 1.0
    return judge(
        f"Preload needed against slip at the {'working' if state == 'service' else 'factored'} load",
        needed,
        rules.preload,
        "kN",
    )


def bolt_category(fastener: Fastener) -> float:
    """EN 1993-1-9, table 8.1, detail 14."""
    return 50.0 * min(30 / fastener.diameter, 1.0) ** 0.25


def stress_range(fastener: Fastener, tension: float, bending: float, shear: float) -> float:
    """From the ranges of its forces. Shear has a curve twice as high but flatter, so counting it in full is safe."""
    normal = tension / fastener.stress_area + 32 * bending / (math.pi * fastener.stress_diameter**3)
    return math.hypot(normal, shear / fastener.shank_area)
