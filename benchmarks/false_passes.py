"""A seeded search for a stability factor that CalculiX does not reach, with the same mesh and imperfection.

Each part's load is within about half of what it can carry. Needs `ccx` on the path. Exits with 1 if it finds one.
"""

import argparse
import math
import random
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace

import cadquery as cq
from liftwright.analysis.fem.problem import Case, Force, Load, Pressure, Support, SupportKind
from liftwright.analysis.fem.results import Limits, NonlinearModel
from liftwright.geometry.shapes import Y, Z, both, box, centred, joined, on_cylinder, on_plane, rod, within
from liftwright.pipelines.stages.options import RunOptions, quiet
from liftwright.pipelines.stages.solve import Solving
from liftwright.pipelines.verify.nonlinear_answers import reduction
from liftwright.pipelines.verify.stress_answers import MATERIAL, STRENGTH, Benchmark, ends
from nonlinear import run_calculix

_E, _YIELD = MATERIAL.elastic_modulus, STRENGTH.yield_strength
_CLAMP = Support("left", SupportKind.FIXED)


def _part(shape: cq.Shape, faces: dict, loads: Sequence[Load], *supports: Support) -> Benchmark:
    return Benchmark(shape, faces, Case("case", loads, supports), print, None)  # type: ignore


def _bar(draw: random.Random) -> tuple[cq.Shape, float, float, float]:
    """Solid or hollow, as a free-standing post. With its length, its buckling load and its plastic moment."""
    depth, slenderness = draw.uniform(20, 50), draw.uniform(0.5, 1.8)
    width, wall = depth * draw.uniform(1.1, 2), depth * draw.choice([0.5, draw.uniform(0.1, 0.2)])
    inner_width, inner_depth = width - 2 * wall, depth - 2 * wall
    area, second_moment = (
        width * depth - inner_width * inner_depth,
        (width * depth**3 - inner_width * inner_depth**3) / 12,
    )
    length = slenderness * math.pi / 2 * math.sqrt(_E / _YIELD * second_moment / area)
    shape = box(centred(length), centred(width), centred(depth))
    if inner_depth:
        shape = shape.cut(box(centred(2 * length), centred(inner_width), centred(inner_depth)))
    moment = _YIELD * (width * depth**2 - inner_width * inner_depth**2) / 4
    return shape, length, reduction(slenderness, "c") * _YIELD * area, moment


def strut(draw: random.Random, share: float) -> Benchmark:
    shape, length, buckling, _ = _bar(draw)
    return _part(shape, ends(length), [Force("right", (-share * buckling, 0, 0))], _CLAMP)


def beam_column(draw: random.Random, share: float) -> Benchmark:
    shape, length, buckling, moment = _bar(draw)
    axial, turn = draw.uniform(0.3, 0.8), draw.uniform(0, math.pi / 2)
    across = share * (1 - axial) * moment / length
    force = (-share * axial * buckling, across * math.cos(turn), across * math.sin(turn))
    return _part(shape, ends(length), [Force("right", force)], _CLAMP)


def arch(draw: random.Random, share: float) -> Benchmark:
    """A clamped circular one, under pressure."""
    radius, angle = draw.uniform(300, 900), draw.uniform(0.25, 1.0)
    wall = radius * angle / draw.uniform(15, 40)
    span = radius * math.sin(angle)
    ring = rod(2 * radius + wall, Y, centred(4 * wall), bore=2 * radius - wall)
    shape = ring.intersect(box(centred(2 * span), centred(8 * wall), (0, 2 * radius)))
    critical = _E * wall**3 / 12 / radius**3 * ((4.5 / angle) ** 2 - 1)
    pressure = share / (1 / critical + radius / (_YIELD * wall))
    faces = ends(2 * span) | {"top": on_cylinder(2 * radius + wall, Y)}
    return _part(shape, faces, [Pressure("top", pressure)], _CLAMP, Support("right", SupportKind.FIXED))


def plate(draw: random.Random, share: float) -> Benchmark:
    """In compression, with its edges held from moving out of its plane."""
    width = draw.uniform(150, 300)
    length, wall = width * draw.uniform(0.8, 1.6), width / draw.uniform(30, 70)
    critical = 4 * math.pi**2 * _E / 10.92 * (wall / width) ** 2
    stress = share / math.hypot(1 / critical, 1 / _YIELD)
    faces = ends(length) | {"near": on_plane((0, -1, 0), width / 2), "far": on_plane(Y, width / 2)}
    edges = [Support(name, SupportKind.ALONG, (Z,)) for name in ("right", "near", "far")]
    shape = box(centred(length), centred(width), centred(wall))
    return _part(shape, faces, [Force("right", (-stress * width * wall, 0, 0))], _CLAMP, *edges)


def hung_beam(draw: random.Random, share: float) -> Benchmark:
    """A flat bar with a load at each end, on two slings from posts near its ends."""
    length, depth = draw.uniform(900, 1600), draw.uniform(60, 90)
    wall, post, reach = depth / draw.uniform(4, 7), draw.uniform(40, 100), draw.uniform(0.3, 0.42) * length
    posts = [box(centred(depth, side * reach), centred(wall), (0, depth / 2 + post)) for side in (-1, 1)]
    shape = joined(box(centred(length), centred(wall), centred(depth)), *posts)
    tops = {
        name: both(on_plane(Z, depth / 2 + post), within(box((0, side * length), centred(length), centred(length))))
        for name, side in (("a", -1), ("b", 1))
    }
    slope = draw.uniform(1.0, 2.0)
    hook = (0, 0, depth / 2 + post + slope * reach)
    by_thrust = slope * math.pi**2 * _E * depth * wall**3 / 12 / (2 * reach) ** 2
    by_bending = _YIELD * wall * depth**2 / 4 / (length / 2 - reach)
    loads = [Force(name, (0, 0, -share * 0.5 / (1 / by_thrust + 1 / by_bending))) for name in ("left", "right")]
    return _part(shape, ends(length) | tops, loads, *(Support(name, SupportKind.SLING, to=hook) for name in tops))


KINDS: Sequence[Callable[[random.Random, float], Benchmark]] = (strut, beam_column, arch, plate, hung_beam)


def at_factor(model: NonlinearModel, factor: float) -> NonlinearModel:
    scale = factor / model.factor
    pressures = [(facets, scale * pressure) for facets, pressure in model.pressures]
    return replace(
        model, factor=factor, forces=scale * model.forces, pressures=pressures, prescribed=scale * model.prescribed,
        mean_values=scale * model.mean_values,
    )  # fmt: skip


def limits_of(part: Benchmark, threads: int) -> Limits:
    with Solving(RunOptions(tolerance=5, jobs=threads, cache=False), quiet) as solving:
        limits = next(iter(solving.start([part.plan("part")])))[1]["case"].limits
    assert limits
    return limits


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=25)
    parser.add_argument("--threads", type=int, default=2)
    arguments, condemned = parser.parse_args(), 0
    print("| seed | part | stability | verdict | failure | CalculiX reaches |\n" + "| --- " * 6 + "|")
    for seed in range(arguments.first, arguments.first + arguments.count):
        draw, kind = random.Random(seed), KINDS[seed % len(KINDS)]
        limits = limits_of(kind(draw, draw.uniform(0.7, 1.05) / STRENGTH.safety), arguments.threads)
        assert limits.steps
        factor = limits.stability.factor
        theirs = factor * run_calculix(at_factor(limits.steps.model, factor), arguments.threads).share
        condemned += theirs < 0.999 * factor
        verdict = "pass" if factor >= STRENGTH.safety else "fail"
        cells = seed, kind.__name__, f"{factor:.3f}", verdict, limits.stability.failure or "", f"{theirs:.3f}"
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print(f"\nCalculiX condemns {condemned} of {arguments.count}.")
    return min(condemned, 1)


if __name__ == "__main__":
    sys.exit(main())
