"""Lines and labels on a sheet, and that sheet as SVG. Points are x + iy in mm, from the lower left corner."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from numpy import ndarray

from ..wording import plain

LETTER = 0.61  # the width of a letter, in its heights; every typewriter face has about this
TEXT = 3.2
RING = np.exp(2j * np.pi * np.arange(33) / 32)
_FONTS = "DejaVu Sans Mono, Menlo, Consolas, monospace"
_STYLES = {
    "cut": {"fill": "url(#hatch)", "fill-rule": "evenodd", "stroke-width": "0.4"},
    "hatch": {"fill": "url(#hatch)", "fill-rule": "evenodd", "stroke": "none"},
    "hidden": {"stroke-width": "0.2", "stroke-dasharray": "2 1", "stroke": "#555"},
    "centre": {"stroke-width": "0.15", "stroke-dasharray": "5 0.8 0.6 0.8"},
    "witness": {"stroke-width": "0.13", "stroke": "#1f5aa6"},
    "thin": {"stroke-width": "0.18"},
    "visible": {"stroke-width": "0.4"},
    "symbol": {"stroke-width": "0.28", "stroke": "#1f5aa6"},
    "other side": {"stroke-width": "0.28", "stroke": "#1f5aa6", "stroke-dasharray": "1.6 1"},
    "head": {"fill": "#1f5aa6", "stroke": "none"},
    "force": {"stroke-width": "0.7", "stroke": "#d95f00"},
}


@dataclass(frozen=True)
class Label:
    """`at` is its middle."""

    text: str
    at: complex
    size: float = TEXT
    is_upright: bool = False

    @property
    def half(self) -> complex:
        along, across = width_of(self.text, self.size) / 2, self.size / 2
        return complex(across, along) if self.is_upright else complex(along, across)


def width_of(text: str, size: float = TEXT) -> float:
    return size * sum(map(_letter_width, text))


def _is_square(letter: str) -> bool:
    """As Chinese, Japanese and Korean letters are."""
    return unicodedata.east_asian_width(letter) in ("W", "F")


def _letter_width(letter: str) -> float:
    """An accent of its own takes no room."""
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0.0
    return 1.0 if _is_square(letter) else LETTER


def _shortened(text: str, room: float, size: float) -> str:
    if width_of(text, size) <= room + 1e-6:
        return text
    ends = accumulate(width_of(letter, size) for letter in text)
    return text[: sum(end <= room - width_of("…", size) + 1e-6 for end in ends)] + "…"


@dataclass(frozen=True, eq=False)
class Callout:
    """A symbol that is yet to be placed, with a leader to one of its `anchors`, along that one's `ways` if it has any.

    `symbol` draws it from the leader's end, to the right for 1 and to the left for -1. A balloon has a `radius`.
    """

    symbol: Callable[[int], "Paper"]
    anchors: ndarray
    ways: ndarray | None = None
    radius: float = 0.0


@dataclass
class Paper:
    """`blocks` are the boxes of the papers that it is put together from."""

    lines: dict[str, list[ndarray]] = field(default_factory=lambda: {style: [] for style in _STYLES})
    labels: list[Label] = field(default_factory=list)
    callouts: list[Callout] = field(default_factory=list)
    blocks: list[tuple[complex, complex]] = field(default_factory=list)

    def draw(self, style: str, *lines: Iterable[complex]) -> None:
        self.lines[style] += [np.array(list(line), complex) for line in lines]

    def box(self, style: str, low: complex, high: complex) -> None:
        self.draw(style, [low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])

    def write(self, text: str, start: complex, room: float, size: float = TEXT) -> None:
        """From the left, shrunk and then shortened to fit the `room`."""
        size = max(min(size, room / max(width_of(text, 1), 1)), 2.0)
        if text := _shortened(text, room, size):
            self.labels.append(Label(text, start + width_of(text, size) / 2, size))

    def add(self, other: "Paper", shift: complex) -> None:
        for style, lines in other.lines.items():
            self.lines[style] += [line + shift for line in lines]
        self.labels += [Label(label.text, label.at + shift, label.size, label.is_upright) for label in other.labels]
        self.callouts += [replace(callout, anchors=callout.anchors + shift) for callout in other.callouts]
        self.blocks += [(low + shift, high + shift) for low, high in other.blocks or [other.bounds]]

    @property
    def bounds(self) -> tuple[complex, complex]:
        corners = [label.at + sign * label.half for label in self.labels for sign in (-1, 1)]
        points = np.concatenate(
            [np.array(corners, complex), *(line for lines in self.lines.values() for line in lines)]
        )
        x, y = np.real(points), np.imag(points)
        return complex(x.min(), y.min()), complex(x.max(), y.max())

    def svg(self, size: complex | None = None) -> bytes:
        """Without a `size`, cropped to what is on it."""
        low, high = (0j, size) if size else (self.bounds[0] - 3 - 3j, self.bounds[1] + 3 + 3j)
        width, height = f"{(high - low).real:.1f}", f"{(high - low).imag:.1f}"
        frame = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
        root = Element("svg", frame | {"xmlns": "http://www.w3.org/2000/svg"})
        tile = {
            "id": "hatch",
            "width": "1.6",
            "height": "1.6",
            "patternUnits": "userSpaceOnUse",
            "patternTransform": "rotate(45)",
        }
        SubElement(
            SubElement(root, "pattern", tile), "path", {"d": "M.8 0V1.6", "stroke": "black", "stroke-width": "0.2"}
        )
        SubElement(root, "rect", {"width": width, "height": height, "fill": "white"})

        def placed(point: complex) -> str:
            return f"{point.real - low.real:.2f} {high.imag - point.imag:.2f}"

        for style, lines in self.lines.items():
            if path := "".join(dict.fromkeys("M" + "L".join(map(placed, line.tolist())) for line in lines)):
                SubElement(
                    root,
                    "path",
                    {"d": path, "fill": "none", "stroke": "black", "stroke-linecap": "round"} | _STYLES[style],
                )
        texts = SubElement(root, "g", {"font-family": _FONTS, "text-anchor": "middle"})
        for label in self.labels:
            (x, y), half = placed(label.at - label.half.conjugate()).split(), label.half
            SubElement(
                texts, "rect", x=x, y=y, width=f"{2 * half.real:.2f}", height=f"{2 * half.imag:.2f}", fill="white"
            )
            moved = f"translate({placed(label.at)})" + " rotate(-90)" * label.is_upright
            attributes = {"transform": moved, "y": f"{0.35 * label.size:.2f}", "font-size": f"{label.size:.2f}"}
            for run, middle in _runs(plain(label.text).translate({0xFFFE: " ", 0xFFFF: " "}), label.size):
                SubElement(texts, "text", attributes | ({"x": f"{middle:.2f}"} if middle else {})).text = run
        return tostring(root, encoding="utf-8")


def _runs(text: str, size: float) -> Iterator[tuple[str, float]]:
    """The square letters apart from the others, each run with its middle's distance from the label's.

    Typst would set the whole label in the square letters' font, whose other letters have other widths or are missing.
    """
    if not any(map(_is_square, text)):
        yield text, 0.0
        return
    start = -width_of(text, size) / 2
    for run in ("".join(letters) for _, letters in groupby(text, _is_square)):
        if shown := run.strip(" "):
            yield shown, start + width_of(run[: run.index(shown)], size) + width_of(shown, size) / 2
        start += width_of(run, size)
