"""The log grapple's fits, and its clearances over the whole travel."""

import math
from collections.abc import Iterator
from itertools import product

from ...catalogues.retaining_rings import ring_for
from ...figures import figure
from ...linkages.grapple_layout import Layout, mirrored
from ...linkages.log_grapple import JAMMED
from ...machines.log_grapple import BOSS, LogGrapple
from ...shared_tables import PLAY
from ..clearance import Outline, clearance, rectangle
from ..fit import Fit, room_for, room_in
from ..outlines import Pairs, cylinder_outlines, nearest


def fits(grapple: LogGrapple) -> list[Fit]:
    layout = Layout(grapple)
    return [*_sizes(grapple, layout), *_clearances(grapple, layout)]


def _sizes(grapple: LogGrapple, layout: Layout) -> Iterator[Fit]:
    jaw, small, large = grapple.jaw, grapple.cylinder_pin.diameter, grapple.pivot_pin.diameter
    least = math.sqrt(max((BOSS * (small + large) / 2 + 2 * PLAY) ** 2 - layout.arms[0].real ** 2, 0))
    yield room_in("jaw.cylinder_lever", jaw.cylinder_lever, least, "bosses", "The two pins' bosses")
    title, remedy = "The pivot's boss in the plate's depth", "Move the pivot further from the opening's centre"
    yield Fit("pivot_boss", title, (BOSS + 0.2) * large, jaw.pivot_depth, "jaw.pivot_height", remedy, True)
    reach, title = abs(jaw.tip - jaw.pivot), "One tip's lag behind the other"
    remedy = f"Make it about as long as the pivots are apart, {2 * jaw.pivot_offset:g} mm"
    yield Fit("link", title, layout.linkage.lag * reach, JAMMED * reach, "link.length", remedy, True)
    pin = grapple.link_pin.diameter
    yield room_in("crank.radius", grapple.crank.radius, 0.6 * pin, "crank", "The link's pin in its crank", False)
    room = 2 * min(grapple.upright_half, layout.cheeks_end)
    yield room_for("frame.stub_diameter", grapple.frame.stub_diameter, room, "stub", "The stub on the head", False)


def _clearances(grapple: LogGrapple, layout: Layout) -> Iterator[Fit]:
    def describe(index: int) -> str:
        return f"opened by {figure(math.degrees(layout.travel[index]))}°"

    pivots, horns, level = layout.pivots, layout.horns(layout.travel), grapple.jaw.pivot.imag
    half, radius = grapple.upright_half, grapple.frame.cheek_radius
    head = rectangle((-half - layout.head_margin, half + layout.head_margin), layout.head_z).posed(1j * level)
    cheek = [
        *(Outline([(pivot, radius)]) for pivot in pivots),
        rectangle((pivots[1].real, pivots[0].real), layout.bar_z).posed(1j * level),
        rectangle((-half, half), (0, layout.head_z[0])).posed(1j * level),
    ]
    bushes = [Outline([(horn, grapple.cylinder_pin.bush_diameter / 2)]) for horn in horns]
    remedy = "Make it longer, or frame.cheek_radius or cylinder_pin.bush_diameter smaller"
    title = "Gap from the cylinder's bushes to the cheeks"
    yield clearance("bushes", title, nearest([*product(bushes, cheek)]), "jaw.cylinder_lever", remedy, describe)

    pins = [Outline([(pivot, grapple.pivot_pin.diameter / 2)]) for pivot in pivots]
    pairs = [*product(cylinder_outlines(layout.cylinder, horns[1], horns[0]), [*pins, head])]
    title, remedy = "Gap from the cylinder to the pivots' pins and the head", "Make it longer, or the cylinder thinner"
    yield clearance("cylinder", title, nearest(pairs), "jaw.cylinder_lever", remedy, describe)

    ends = [[Outline([(pivots[k], grapple.jaw.pivot_depth / 2), (horns[k], layout.horn_radius)])] for k in (0, 1)]
    pairs = [*product(ends[0], [head, bushes[1], pins[1]]), *product(ends[1], [head, bushes[0], pins[0]])]
    pairs += product(_ties(layout), cheek[:3])
    title, remedy = "Gap from the jaws to the frame", "Move the pivots further apart, or shorten cylinder.stroke"
    yield clearance("jaws", title, nearest(pairs), "jaw.pivot_offset", remedy, describe)

    title, remedy = "Gap round the cranks and the links' eyes", "Move the pivots further apart, or choose thinner pins"
    yield clearance("cranks", title, nearest(_crank_pairs(layout)), "jaw.pivot_offset", remedy, describe)


def _ties(layout: Layout) -> list[Outline]:
    turns, ties = layout.linkage.turns(layout.travel), map(layout.tie, ("tip_bar", "cross_tube"))
    return [
        Outline([(layout.pivots[k] + mirrored(at, k) * turns[k], size / 2)]) for (at, size), k in product(ties, (0, 1))
    ]


def _crank_pairs(layout: Layout) -> Pairs:
    grapple, pivots, horns = layout.grapple, layout.pivots, layout.horns(layout.travel)
    eyes = [pivot + pin for pivot, pin in zip(pivots, layout.linkage.pins(layout.travel), strict=True)]
    radius = grapple.crank.radius
    right, left = ([Outline([(pivots[k], radius), (end[k], radius)]) for end in (horns, eyes)] for k in (0, 1))
    rings = [
        Outline([(at, ring_for(pin.diameter).outside / 2)])
        for pin, places in ((grapple.pivot_pin, pivots), (grapple.cylinder_pin, horns))
        for at in places
    ]
    return [*product(right, left), *product([Outline([(eye, grapple.link_eye / 2)]) for eye in eyes], rings)]
