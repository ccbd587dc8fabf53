"""One part's three views in first-angle projection, with its section and its dimensions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import cadquery as cq
import numpy as np
from numpy import ndarray

from ...geometry.drafting.measuring import Gauge, Measured
from ...geometry.drafting.notes import Size
from ...geometry.drafting.plates import THICKEST, flat_side, laid_flat
from ...geometry.drafting.projection import Direction, Projector, View, outline_of, section
from ...geometry.model import Part
from .dimensions import Dimension, dimension_side
from .paper import Label, Paper

_GAP = 14.0  # mm between views
_MOST_CUT_FACES = 300

Wording = Callable[[Measured], str]


def as_figure(size: Measured) -> str:
    return f"{size.prefix}{round(size.value, 2):.10g}"


def as_key(size: Measured) -> str:
    return size.key


class PartViews:
    """The front view shows the part's broadest side, with its length across the sheet unless it stands nearly as tall."""

    def __init__(self, part: Part, sizes: Sequence[Size]) -> None:
        self.part, self.gauge = part, Gauge(part.solid)
        self._has_keys = bool(sizes)  # they are measured along the part's own axes
        self.extent = extent = self.gauge.high - self.gauge.low
        first, second, third = np.argsort(-np.round(extent, 3), kind="stable").tolist()
        self.axes = (second, first, third) if first == 2 and extent[2] < 2 * extent[second] else (first, second, third)
        self.front = Direction(np.eye(3)[self.axes[0]], np.eye(3)[self.axes[1]])
        self.sizes = [self.gauge.measure(size, self.axes) for size in (*sizes, *self.gauge.other_rounds(sizes))]
        self.sizes += self.gauge.overall(self.sizes)

    @cached_property
    def views(self) -> list[View]:
        """From the front, from above and from the left."""
        projector, front = Projector(self.part.solid), self.front
        return [
            projector.view(direction)
            for direction in (front, Direction(front.right, -front.towards_eye), Direction(front.towards_eye, front.up))
        ]

    @cached_property
    def flat_face(self) -> cq.Face | None:
        """The outline of a plate of even thickness."""
        if self.part.bodies or self.extent[self.axes[2]] > THICKEST * self.extent[list(self.axes[:2])].min():
            return None
        return flat_side(self.part.solid, cq.Vector(*self.front.towards_eye))

    @cached_property
    def squared(self) -> "PartViews":
        """Those of a plate that lies askew, laid flat so that it shows at its true size. Of any other part, these."""
        solid = None if self.part.bodies or self._has_keys else laid_flat(self.part.solid)
        return PartViews(replace(self.part, solid=solid), ()) if solid else self

    @cached_property
    def _cut(self) -> tuple[ndarray, list[cq.Face]]:
        """Square to its length, where the part is hollow or open there."""
        if self.flat_face or len(self.part.solid.Faces()) > _MOST_CUT_FACES:
            return self.gauge.low, []
        at = (self.gauge.low + self.gauge.high) / 2
        if self.extent[self.axes[0]] > 2.5 * self.extent[self.axes[1]]:  # a long member has its fittings in the middle
            at += 0.13 * self.extent * self.front.right
        faces = section(self.part.solid, at, self.front.right)
        box = cq.Compound.makeCompound(faces).BoundingBox() if faces else None
        whole = np.prod(np.delete([box.xlen, box.ylen, box.zlen], self.axes[0])) if box else 0.0
        return at, faces if sum(face.Area() for face in faces) < 0.7 * whole else []

    def paper(self, scale: float, wording: Wording) -> Paper:
        front, top, side = (self._view(projection, scale) for projection in self.views)
        for axis, paper, view, outward in zip(self.axes, (front, front, side), (0, 0, 2), (1j, -1, 1j), strict=True):
            flat = self.views[view].direction.flat
            dimensions = [
                Dimension(wording(size), [scale * flat(end) for end in size.ends])
                for size in self.sizes
                if size.axis == axis and wording(size)
            ]
            edge = np.real(scale * flat([self.gauge.low, self.gauge.high]) / outward).max()
            dimension_side(paper, dimensions, outward, float(edge))
        at, faces = self._cut
        if faces:
            x, (low, high) = scale * float(at @ self.front.right), top.bounds
            top.draw("centre", [complex(x, low.imag - 4), complex(x, high.imag + 4)])
            top.labels += [Label("A", complex(x + 2.5, y)) for y in (low.imag - 4, high.imag + 4)]
        right, below = front.bounds[1].real + _GAP - side.bounds[0].real, front.bounds[0].imag - _GAP
        front.add(side, right)
        front.add(top, 1j * (below - top.bounds[1].imag))
        if faces:
            cut, direction = Paper(), self.views[2].direction
            cut.draw("cut", *(scale * outline_of(wire, direction) for face in faces for wire in face.Wires()))
            cut.labels.append(Label("A-A", complex(sum(cut.bounds).real / 2, cut.bounds[1].imag + 4)))
            front.add(cut, complex(right, below - cut.bounds[1].imag))
        return front

    def _view(self, view: View, scale: float) -> Paper:
        paper = Paper()
        paper.draw("visible", *(scale * line for line in view.visible))
        paper.draw("hidden", *(scale * line for line in view.hidden))
        for bore in (hole for hole in self.gauge.bores if hole.is_whole):
            start, end = scale * view.direction.flat(bore.ends)
            if abs(end - start) < 1e-6:
                paper.draw(
                    "centre", *([start - way, start + way] for way in np.array([1, 1j]) * (scale * bore.radius + 1.5))
                )
            else:
                beyond = 1.5 * (end - start) / abs(end - start)
                paper.draw("centre", [start - beyond, end + beyond])
        return paper
