"""The design file's supports and loads, as the FE takes them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import cadquery as cq
import numpy as np

from ....analysis.fem.element import vector
from ....analysis.fem.problem import (
    Bearing,
    BodyLoad,
    Brace,
    Case,
    Cut,
    Force,
    Load,
    Mass,
    Moment,
    Pressure,
    Support,
    SupportKind,
    Vector,
    scaled,
)
from ....analysis.fem.scouting.hanging_case import Leg
from ....design import actions
from ....design.load_cases import LoadCase, Loading
from ....design.machines.part import OwnPart
from ....geometry.importing.features import is_hole
from ....geometry.kernel import cylinder_of
from ....geometry.model import Part


def case_of(design: OwnPart, loading: Loading, part: Part) -> Case:
    """If it is rigged, it has no supports until it is hung."""
    given = loading.given
    shares = [(factor, tuple(_load(load, case, part) for load in case.loads)) for factor, case in loading.shares]
    loads = [scaled(load, factor) for factor, loads in shares for load in loads]
    supports = {_support(support, part) for support in loading.supports if not support.length}
    return Case(
        loading.name,
        _on_one_pin(loads) if loading.factors else loads,
        tuple(sorted(supports, key=repr)),
        design.probes,
        {name: Cut(section.at, section.normal, section.reach) for name, section in design.sections.items()},
        modes=given.mode_count("frequencies"),
        buckling=given.mode_count("buckling_factors"),
        collapse=given.collapse,
        nonlinear=loading.is_nonlinear,
        masses=[Mass(load.mass, {load.patch: 1.0}, load.at) for load in loading.loads if load.mass],
        braces=list(_guides(loading, part)),
        shares=[share for share in shares if share[0]] if loading.factors else (),
        is_judged=given.check,
    )


def legs_of(loading: Loading, part: Part) -> list[Leg]:
    return [
        Leg(support.face, support.length, support.stiffness[0], _is_round_hole(part.faces[support.face]))
        for support in loading.supports
        if support.length
    ]


def upward(loading: Loading) -> Vector | None:
    """Against the strongest gravity in its cases."""
    downs = [
        load.acceleration if load.mass and load.acceleration else case.gravity
        for _, case in loading.shares
        for load in case.loads
        if load.mass or load.acceleration
    ]
    return vector(-np.array(down)) if downs and any(down := max(downs, key=lambda each: math.hypot(*each))) else None


def _on_one_pin(loads: Sequence[Load]) -> list[Load]:
    """A pin presses along the sum of its forces, and not along each."""
    merged: dict[object, Load] = {}
    for number, load in enumerate(loads):
        key = (load.face, load.at) if isinstance(load, Bearing) else number
        if isinstance(load, Bearing) and isinstance(other := merged.get(key), Bearing):
            load = replace(load, force=vector(np.add(load.force, other.force)))
        merged[key] = load
    return list(merged.values())


def _is_round_hole(faces: Sequence[cq.Face]) -> bool:
    return all(map(cylinder_of, faces)) and is_hole(faces)


def _load(load: actions.Load, case: LoadCase, part: Part) -> Load:
    if load.mass:
        return _weight(load, load.mass, case, part)
    if load.force:
        return (Bearing if load.kind == "bearing" else Force)(load.patch, load.force, at=load.at)
    if load.moment:
        return Moment(load.patch, load.moment)
    if load.kind == "spin":
        return BodyLoad(spin=vector(load.speed * np.array(load.axis)), origin=load.through)
    return BodyLoad(load.acceleration) if load.acceleration else Pressure(load.patch, load.pressure or 0.0)


def _weight(load: actions.Load, mass: float, case: LoadCase, part: Part) -> Load:
    """With its centrifugal force, if the case spins. In a hole it hangs on a pin.

    While a travelling load's worst position is being sought, its patch is not yet a face of the part.
    """
    faces, acceleration = (
        part.faces.get(load.patch) or part.faces[load.face or ""],
        np.array(load.acceleration or case.gravity),
    )
    centre = np.array(load.at or cq.Compound.makeCompound(faces).Center().toTuple())
    for spin in (other for other in case.loads if other.kind == "spin"):
        turning = spin.speed * np.array(spin.axis)
        acceleration -= np.cross(turning, np.cross(turning, centre - spin.through))
    force = vector(mass * acceleration)
    return (Bearing if _is_round_hole(faces) else Force)(load.patch, force, at=load.at)


def _support(given: actions.Support, part: Part) -> Support:
    faces, directions = part.faces[given.face], tuple(given.directions)
    if given.axial and (cylinder := cylinder_of(faces[0])):
        directions = (cylinder.axis.toTuple(),)
    return Support(
        given.face,
        SupportKind.ALONG if given.kind == SupportKind.FIXED and directions else SupportKind(given.kind),
        directions,
        displacement=given.displacement,
        to=given.to,
        is_hole=_is_round_hole(faces),
        stiffness=given.stiffness,
        friction=given.friction,
    )


def _guides(loading: Loading, part: Part) -> Iterator[Brace]:
    """A guided hole cannot rock on its pin."""
    for support in loading.supports:
        if support.guided and (cylinder := cylinder_of(part.faces[support.face][0])):
            yield Brace(support.face, cylinder.axis.toTuple(), sways=True)
