"""The hook block's design file."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from ..catalogues.materials import Material, Stressed
from ..catalogues.threads import TrapezoidalThread
from ..duty import Duty
from ..errors import Problem
from ..schema import (
    ASSUMED,
    Count,
    Factor,
    Force,
    Length,
    Life,
    Margin,
    MassOrZero,
    RatedLoad,
    Share,
    Spec,
    Speed,
    Stress,
    Table,
    exceeds,
    mm,
    stays_under,
)
from ..shared_tables import HoistingClass
from ..units import GRAVITY

GROOVE_DEPTH = 1.5  # of a sheave, in rope diameters
# In throats, near those of the single hooks of DIN 15401 (model-recalled).
_FORGED = {"throat": 1.0, "depth": 1.27, "inner_width": 1.0, "outer_width": 0.4}
_THROAT_OVER_THREAD = 1.25
# Strength classes T and P of DIN 15400 (model-recalled), with their yield strengths in MPa.
_FORGING, _MILD = ("42CrMo4+QT", 490.0), ("S355", 315.0)
_WINKLER = 10.0  # the inner fibre's stress in such a hook, over force / throat², rounded up


class Load(Table):
    rated: RatedLoad
    block_mass: MassOrZero
    overload_factor: Margin
    hoist_speed: Speed
    hoisting_class: HoistingClass | None = None


class Reeving(Table):
    falls: Count
    drum_ends: Annotated[Count, Field(le=2)]
    sheave_efficiency: Share


class Rope(Table):
    diameter: Length
    breaking_force: Force
    required_safety: Margin


class Sheaves(Table):
    diameter: Length
    min_ratio: Margin
    equaliser_diameter: Length
    equaliser_min_ratio: Margin


class Traverse(Stressed):
    length: Length
    width: Length
    height: Length
    bore: Length
    seat_depth: Length
    trunnion_diameter: Length
    trunnion_length: Length
    trunnion_fillet: Length
    notch_factor: Margin


class SidePlate(Stressed):
    width: Length
    thickness: Length
    hole_spacing: Length
    end_distance: Length
    notch_factor: Margin
    allowable_pressure: Stress


class Axle(Stressed):
    diameter: Length
    overhang: Length
    notch_factor: Margin


class HookNut(Table):
    thread: TrapezoidalThread
    height: Length
    allowable_pressure: Stress
    material: Material = ASSUMED


class Hook(Stressed):
    """Its section is a trapezoid with rounded corners. The widths are those before rounding."""

    material: Material = ASSUMED
    required_safety: Margin = ASSUMED
    throat: Length = ASSUMED
    depth: Length = ASSUMED
    inner_width: Length = ASSUMED
    outer_width: Length = ASSUMED
    corner_radius: Length = ASSUMED
    shank_diameter: Length = ASSUMED
    undercut_diameter: Length = ASSUMED

    @property
    def corners(self) -> list[tuple[complex, float, float]]:
        """Each rounding's centre and the angles between which it runs, round the section as radius + i·across."""
        r, inner = self.corner_radius, self.throat / 2
        slope = math.atan2((self.inner_width - self.outer_width) / 2, self.depth)
        near, far = (
            complex(inner + x, self.inner_width / 2 - x * math.tan(slope) - r / math.cos(slope))
            for x in (r, self.depth - r)
        )
        side = math.pi / 2 - slope
        return [
            (far, 0, side),
            (near, side, math.pi),
            (near.conjugate(), math.pi, math.tau - side),
            (far.conjugate(), -side, 0),
        ]


class SheaveBearing(Table):
    per_sheave: Count
    dynamic_rating: Force
    static_rating: Force
    required_life: Life
    required_static_safety: Factor = 1.0


class ThrustBearing(Table):
    bore: Length
    outside_diameter: Length
    static_rating: Force
    required_static_safety: Factor


class HookBlock(Spec):
    credit = "M. Straka, “Crane hook block, lifting capacity 16 tons”, Brno University of Technology, 2013"
    has_fits = True

    load: Load
    duty: Duty | None = None
    reeving: Reeving
    rope: Rope
    sheaves: Sheaves
    traverse: Traverse
    side_plate: SidePlate
    axle: Axle
    hook_nut: HookNut
    hook: Hook = Field(default_factory=Hook)
    sheave_bearing: SheaveBearing
    thrust_bearing: ThrustBearing

    @property
    def span(self) -> float:
        """Between the side plates' mid-planes."""
        return self.traverse.length + self.side_plate.thickness

    @property
    def sheave_positions(self) -> list[float]:
        """Along the axle from its middle: one sheave outside each plate, the others evenly between the plates."""
        count = self.reeving.falls // 2
        if count == 1:
            return [0.0]
        inner, outer = count - 2, self.span / 2 + self.axle.overhang
        return [-outer, *(self.traverse.length * ((k + 0.5) / inner - 0.5) for k in range(inner)), outer]

    @property
    def sheave_width(self) -> float:
        """Three rope diameters, or what there is room for."""
        count = self.reeving.falls // 2
        room = [self.traverse.length / max(count - 2, 1)]
        if count > 1:
            room.append(2 * self.axle.overhang - self.side_plate.thickness)
        return min(3 * self.rope.diameter, 0.94 * min(room))

    @property
    def has_equaliser(self) -> bool:
        """With two drum ends the rope's middle passes an equaliser, which is on the block if the sheaves are odd."""
        return self.reeving.drum_ends == 2 and self.reeving.falls % 4 == 2

    def sheave_diameter(self, x: float) -> float:
        return self.sheaves.equaliser_diameter if self.has_equaliser and abs(x) < 1e-4 else self.sheaves.diameter

    @property
    def bearing_diameter(self) -> float:
        """The outside of a sheave's bearings."""
        axle, smallest = self.axle.diameter, min(self.sheaves.diameter, self.sheaves.equaliser_diameter)
        return min(1.55 * axle, axle + 0.3 * (smallest - axle))

    @property
    def nut_span(self) -> tuple[float, float]:
        """Above the trunnions' axis. The thrust bearing fills the room below it."""
        traverse, thrust = self.traverse, self.thrust_bearing
        bearing = max(0.7 * (thrust.outside_diameter - thrust.bore), 1.5 * traverse.seat_depth)
        base = traverse.height / 2 - traverse.seat_depth + bearing
        return base, base + self.hook_nut.height

    @property
    def thread_span(self) -> tuple[float, float]:
        """The hook's thread runs out into its undercut, below the nut."""
        base, top = self.nut_span
        return base - (self.hook_nut.thread.diameter - self.hook.undercut_diameter), top

    @property
    def neck_level(self) -> float:
        """Where the hook's round shank ends."""
        return -self.traverse.height / 2 - 0.2 * self.hook.shank_diameter

    def _usual_throat(self, steel: float) -> float:
        """For the thread, or for the load where that needs more. The dynamic factor is the highest of any class."""
        load, material = self.load, self.hook.material
        force = (load.rated * load.overload_factor + load.block_mass) * GRAVITY * (1.2 + 0.68e-3 * load.hoist_speed)
        strength = material.strength("hook", 2 * self.hook_nut.thread.diameter)[0] if material else steel
        needed = math.sqrt(_WINKLER * force * (self.hook.required_safety or self.traverse.required_safety) / strength)
        return math.ceil(max(_THROAT_OVER_THREAD * self.hook_nut.thread.diameter, needed))

    def defaults(self) -> dict[str, Any]:
        """A forged single hook of the usual proportions."""
        thread, hook = self.hook_nut.thread, self.hook
        is_given = any(getattr(hook, key) for key in _FORGED)  # a hook of the user's may be of any steel
        steel = _MILD if is_given else _FORGING
        throat = max(self._usual_throat(steel[1]), hook.throat or 0.0)
        sizes = {key: getattr(hook, key) or share * throat for key, share in _FORGED.items()}
        sizes["shank_diameter"] = hook.shank_diameter or thread.diameter
        sizes["corner_radius"] = 0.3 * min(sizes["outer_width"], sizes["inner_width"], sizes["depth"])
        sizes["undercut_diameter"] = 0.96 * (thread.diameter - thread.pitch) - 1
        of_hook, of_nut = ({"name": name, "yield_strength": f"{strength:g} MPa"} for name, strength in (steel, _MILD))
        safeties = {
            "hook.required_safety": self.traverse.required_safety,
            "hook.peak_safety": self.traverse.local_safety,
        }
        if hook.required_safety:
            del safeties["hook.peak_safety"]
        return {
            "hook.material": of_hook,
            **safeties,
            **{f"hook.{key}": mm(size) for key, size in sizes.items()},
            "hook_nut.material": of_nut,
        }

    def _hook_problems(self) -> Iterator[Problem]:
        hook, thread = self.hook, self.hook_nut.thread
        narrowest = min(hook.depth, 2 * (min(centre.imag for centre, *_ in hook.corners[:2]) + hook.corner_radius))
        yield from stays_under("hook.corner_radius", hook.corner_radius, 0.48 * narrowest, "the hook's section")
        yield from stays_under(
            "hook.undercut_diameter", hook.undercut_diameter, thread.diameter - thread.pitch, "the thread's core"
        )
        yield from stays_under("hook.shank_diameter", hook.shank_diameter, self.traverse.bore, "the traverse's bore")
        yield from exceeds("hook.shank_diameter", hook.shank_diameter, hook.undercut_diameter, "the undercut")

    def problems(self) -> Iterator[Problem]:
        yield from self._hook_problems()
        block, plate, thrust = self.traverse, self.side_plate, self.thrust_bearing
        if self.reeving.falls % 2:
            yield Problem("reeving.falls", f"{self.reeving.falls} is odd", "Each sheave has two falls: make it even")
        plan, hole = min(block.width, block.length), max(block.trunnion_diameter, self.axle.diameter)
        yield from stays_under("traverse.bore", block.bore, plan, "the traverse's width and length")
        yield from exceeds("traverse.bore", block.bore, self.hook_nut.thread.diameter, "the hook (hook_nut.thread)")
        if thrust.bore < block.bore:
            yield Problem(
                "thrust_bearing.bore",
                f"{thrust.bore:g} mm would overhang the traverse.bore of {block.bore:g} mm",
                "Choose a larger bearing or a smaller bore",
            )
        outside = "thrust_bearing.outside_diameter"
        yield from exceeds(outside, thrust.outside_diameter, thrust.bore, "the bearing's bore")
        yield from stays_under(outside, thrust.outside_diameter, plan, "the traverse's width and length")
        yield from stays_under("traverse.seat_depth", block.seat_depth, block.height / 2, "half the traverse's height")
        yield from stays_under(
            "traverse.trunnion_diameter",
            block.trunnion_diameter,
            min(block.width, block.height) - 4 * block.trunnion_fillet,
            "the traverse's width and height with the relief groove (trunnion_fillet)",
        )
        yield from stays_under(
            "traverse.trunnion_fillet",
            block.trunnion_fillet,
            (block.length - thrust.outside_diameter) / 2,
            "the traverse's length beside the thrust bearing",
        )
        if block.trunnion_length < plate.thickness:
            yield Problem(
                "traverse.trunnion_length",
                f"{block.trunnion_length:g} mm does not reach through the side plate",
                f"Make it at least the side_plate.thickness of {plate.thickness:g} mm",
            )
        yield from exceeds("side_plate.width", plate.width, hole, "the plate's holes")
        yield from exceeds("side_plate.end_distance", plate.end_distance, hole / 2, "the plate's holes")
        yield from exceeds("side_plate.hole_spacing", plate.hole_spacing, hole, "both holes")
        yield from exceeds("axle.overhang", self.axle.overhang, plate.thickness / 2, "a sheave beside the plate")
        for key in ("diameter", "equaliser_diameter"):
            yield from exceeds(f"sheaves.{key}", getattr(self.sheaves, key), self.axle.diameter, "the axle")


SCHEMA = HookBlock
