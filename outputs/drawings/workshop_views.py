"""A part's views as its maker needs them: with every size, its fits and threads, and a weldment's balloons and welds."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from string import ascii_uppercase

import numpy as np
from numpy import ndarray

from ...geometry.drafting.details import Detail, details_of
from ...geometry.drafting.levels import MOST_LEVELS, piece_levels, solid_levels
from ...geometry.drafting.measuring import Measured
from ...geometry.drafting.pieces import Piece
from ...geometry.drafting.projection import outline_of, section
from ...geometry.drafting.rounds import Barrel, barrels_of, pitch_circle, turning_axis
from ...geometry.drafting.sighting import Sight, edges_of
from ...geometry.model import Seam
from .detail_views import detail_view
from .dimensions import running_side
from .paper import Paper
from .part_views import PartViews, as_figure
from .round_callouts import Machining, call_up, call_up_chamfers
from .symbols import balloon, text_callout, weld_callout

_SAME = 0.02  # mm
_MOST_FACES = 600  # of a part whose features are sought
MOST_CALLED_UP = 30  # pieces, and kinds of weld


class WorkshopViews:
    """`pieces` go by their numbers. The section of one that `is_bar` is its stock's, and gets no sizes."""

    def __init__(
        self,
        views: PartViews,
        machining: Machining,
        pieces: Mapping[str, Piece],
        seams: Sequence[Seam] = (),
        is_bar: bool = False,
    ) -> None:
        self._views, self._machining, self._pieces, self._seams, self._is_bar = views, machining, pieces, seams, is_bar
        self._solid = views.part.solid
        self._is_intricate = len(self._solid.Faces()) > _MOST_FACES and not pieces
        self._barrels = [] if self._is_intricate else barrels_of(self._solid)
        self._outside = None if pieces else turning_axis(self._barrels, views.gauge.low, views.gauge.high)

    @cached_property
    def _numbers(self) -> list[int]:
        """Of the views that say something."""
        if self._outside:
            place = self._views.axes.index(self._outside.axis)
            if self._is_only_turned and place < 2:
                return [0]
            return [[0, 1, 2], [0, 1], [0, 2]][place] if self._is_bar else [0, 1] if place == 1 else [0, 2]
        return [0, 2] if self._views.flat_face and not self._pieces else [0, 1, 2]

    @cached_property
    def _is_only_turned(self) -> bool:
        if not (outside := self._outside) or not all(
            each.is_closed and each.is_coaxial(outside) for each in self._barrels
        ):
            return False
        flats = (face.normalAt() for face in self._solid.Faces() if face.geomType() == "PLANE")
        return all(abs(normal.toTuple()[outside.axis]) > 1 - 1e-9 for normal in flats)

    @property
    def extent(self) -> complex:
        length, height, depth = self._views.extent[list(self._views.axes)]
        return complex(length + depth * (2 in self._numbers), height + depth * (1 in self._numbers))

    @cached_property
    def _details(self) -> dict[str, Detail]:
        if self._pieces or self._is_intricate or self._views.flat_face:
            return {}
        axes = self._views.axes
        across = [axes[1], axes[0], *[axes[2]] * (len(self._numbers) > 1)]
        return dict(zip(ascii_uppercase[1:], details_of(self._solid, self._barrels, across), strict=False))

    def insets(self) -> list[Paper]:
        def text(at: complex) -> str:
            alike = [barrel for barrel in self._barrels if abs(barrel.radius - at.imag) < _SAME]
            return self._machining.text(2 * at.imag, bool(alike) and alike[0].is_hole)

        upright = self._views.axes[1]
        return [detail_view(each, letter, each.axis == upright, text) for letter, each in self._details.items()]

    @property
    def lacks_sizes(self) -> bool:
        """Whether it has more features than the sheet has room to place."""
        return self._is_intricate or any(len(levels) >= MOST_LEVELS - 1 for levels in self._levels.values())

    @property
    def is_bored(self) -> bool:
        """Whether it has a hole whose fit would not survive welding."""
        fine = [fit.diameter for fit in self._machining.fits if fit.is_hole and int(fit.grade[1:]) <= 9]
        return any(each.is_hole and abs(each.diameter - size) < _SAME for each in self._barrels for size in fine)

    def paper(self, scale: float) -> Paper:
        views = self._views
        papers = {number: views.lines(number, scale) for number in self._numbers}
        for number, loops in self._halves.items():
            papers[number].lines |= {"hidden": [], "visible": []}
            papers[number].draw("cut", *(scale * loop for loop in loops))
            papers[number].draw("visible", *(scale * line for line in self._beyond_the_cut(number)))
        views.dimension(papers, scale, [(as_figure(size), size) for size in self._sizes])
        self._run(papers, scale)
        shown = [(views.directions[number], paper) for number, paper in papers.items()]
        for number, seam, at in self._welds:
            papers[number].callouts.append(weld_callout(seam, scale * at))
        call_up(shown, scale, self._called_up, self._barrels, self._machining)
        if self._outside:
            call_up_chamfers(shown, scale, self._solid, self._outside)
        for letter, detail in self._details.items():
            direction, paper = min(shown, key=lambda each: abs(each[0].towards_eye[[detail.axis, detail.across]]).sum())
            paper.callouts.append(text_callout(f"detail {letter}", scale * direction.flat([detail.at])))
        for name, (number, anchors) in self._balloons.items():
            papers[number].callouts.append(balloon(name, scale * anchors))
        return views.arranged(papers, scale, not self._is_bar and not self._pieces)

    @cached_property
    def _halves(self) -> dict[int, list[ndarray]]:
        """A turned part with a bore is drawn cut along its axis."""
        outside, directions = self._outside, self._views.directions
        if not outside or not any(barrel.is_hole and barrel.is_coaxial(outside) for barrel in self._barrels):
            return {}
        if self._is_bar and not self._is_only_turned:
            return {}
        number = next(each for each in self._numbers if abs(directions[each].towards_eye[outside.axis]) < 0.5)
        faces = section(self._solid, outside.at(outside.span[0]), directions[number].towards_eye)
        loops = [outline_of(wire, directions[number]) for face in faces for wire in face.Wires()]
        return {number: loops} if loops else {}

    def _beyond_the_cut(self, number: int) -> list[ndarray]:
        """The rims of the bore."""
        direction, outside = self._views.directions[number], self._outside
        bores = [each for each in self._barrels if outside and each.is_hole and each.is_coaxial(outside)]
        return [
            direction.flat(bore.at(level)) + np.array([1j, -1j]) * bore.radius * direction.flat(np.eye(3)[bore.axis])
            for bore in bores
            for level in bore.spans.ravel()
        ]

    @cached_property
    def _called_up(self) -> list[Barrel]:
        """A weldment's pieces have their own sheets, which leaves its holes. A groove is left to its detail."""
        if self._pieces:
            machined = [each.diameter for each in (*self._machining.fits, *self._machining.threads)]
            return [
                barrel
                for barrel in self._barrels
                if barrel.is_closed and any(abs(barrel.diameter - diameter) < _SAME for diameter in machined)
            ]
        floors = [2 * min(np.imag(detail.diameters), default=0) for detail in self._details.values()]
        return [
            barrel
            for barrel in self._barrels
            if (barrel.is_closed or not self._is_bar or barrel.axis != self._views.axes[0])
            and not (
                np.ptp(barrel.spans, axis=1).max() < 6 and any(abs(barrel.diameter - each) < _SAME for each in floors)
            )
        ]

    @cached_property
    def _sizes(self) -> list[Measured]:
        """The keys' and the overall ones, each once. Diameters and radii are called up instead."""
        called = [size for barrel in self._called_up for size in (barrel.diameter, barrel.radius)]
        sizes = {}
        for size in self._views.sizes:
            is_diameter = self._outside and size.axis != self._outside.axis and not size.key
            is_called = size.prefix and (not size.key or any(abs(size.value - each) < _SAME for each in called))
            if not is_diameter and not is_called and size.value > _SAME:
                sizes.setdefault((size.axis, *np.round(size.levels, 2)), size)
        given = [size for size in sizes.values() if not size.prefix]
        return [*sizes.values(), *(each for each in self._views.gauge.overall(given) if self._lacks(each, sizes))]

    def _lacks(self, overall: Measured, sizes: Mapping[tuple, Measured]) -> bool:
        is_diameter = self._outside and overall.axis != self._outside.axis
        return not is_diameter and (overall.axis, *np.round(overall.levels, 2)) not in sizes

    @cached_property
    def _levels(self) -> dict[int, list[ndarray]]:
        """By axis, without those that a dimension from the origin gives already."""
        found, barrels = {}, self._off_pitch_circles()
        stock_axis = self._outside.axis if self._outside else self._views.axes[0] if self._is_bar else None
        for axis in () if self._is_intricate else range(3):
            if self._pieces:
                origin, *others = piece_levels(list(self._pieces.values()), barrels, axis)
            else:
                origin, *others = solid_levels(self._solid, barrels, axis, stock_axis)
            others += self._unplaced_details(axis, [origin, *others])
            given = np.array([(np.inf, np.inf), *(size.levels for size in self._sizes if size.axis == axis)])
            spans = [sorted([origin[0, axis], points[0, axis]]) for points in others]
            others = [
                each for each, span in zip(others, spans, strict=True) if abs(given - span).max(axis=1).min() > _SAME
            ]
            found |= {axis: [origin, *others]} if others else {}
        return found

    def _unplaced_details(self, axis: int, levels: Sequence[ndarray]) -> list[ndarray]:
        """An undercut, or a fillet as high as its step, has no flat face to be placed by."""
        known = np.array([points[0, axis] for points in levels])
        features = (ends for each in self._details.values() if each.axis == axis for ends in each.ends)
        return [ends[:1] for ends in features if abs(known[:, None] - ends[:, axis]).min() > _SAME]

    def _off_pitch_circles(self) -> list[Barrel]:
        alike: dict[tuple[int, float], list[Barrel]] = {}
        for barrel in self._barrels:
            alike.setdefault((barrel.axis, barrel.radius * barrel.is_closed), []).append(barrel)
        return [each for (_, radius), same in alike.items() if not (radius and pitch_circle(same)) for each in same]

    def _run(self, papers: Mapping[int, Paper], scale: float) -> None:
        views, last = self._views, (1, 1) if 1 in papers else (2, -1j)
        for axis, (number, outward) in zip(views.axes, ((0, -1j), (0, 1), last), strict=True):
            if axis in self._levels and number in papers:
                marks = [scale * views.directions[number].flat(points) for points in self._levels[axis]]
                running_side(papers[number], marks, scale, outward, views.edge(number, scale, outward))

    @cached_property
    def _sights(self) -> dict[int, Sight]:
        return {number: Sight(self._views.view(number)) for number in self._numbers}

    @cached_property
    def _welds(self) -> list[tuple[int, Seam, ndarray]]:
        """Each in the first view that shows its place."""
        found = []
        for seam in self._seams[:MOST_CALLED_UP]:
            places = {number: self._views.directions[number].flat([seam.at]) for number in self._numbers}
            number = next((each for each, at in places.items() if self._sights[each].shows(at).all()), 0)
            found.append((number, seam, places[number]))
        return found

    @cached_property
    def _balloons(self) -> dict[str, tuple[int, ndarray]]:
        """Each in the first of the views that tell its piece best from the others."""
        if not self._pieces:
            return {}
        edges = {name: edges_of(piece.copies, self._views.extent.max() / 3000) for name, piece in self._pieces.items()}
        found = {number: sight.anchors(edges) for number, sight in self._sights.items()}
        best = {name: max(found, key=lambda number: found[number][name][0]) for name in list(edges)[:MOST_CALLED_UP]}
        return {name: (number, found[number][name][1]) for name, number in best.items()}
