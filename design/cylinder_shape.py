"""The outside of a hydraulic cylinder, which its solids and the clearances share."""

from dataclasses import dataclass

from .shared_tables import PLAY

EYE = 1.7  # pin diameters


def barrel_diameter(bore: float) -> float:
    return 1.16 * bore


@dataclass(frozen=True)
class CylinderShape:
    """`closed` is between its ends. These are eyes of the outer diameter `eye`, if it has a `hole`.

    `eye_widths` are the barrel's and the rod's.
    """

    bore: float
    rod: float
    closed: float
    hole: float = 0.0
    eye: float = 0.0
    eye_widths: tuple[float, float] = (0.0, 0.0)

    @property
    def outside(self) -> float:
        return barrel_diameter(self.bore)

    @property
    def wall(self) -> float:
        """Of the barrel's bottom. Its gland is twice as long."""
        return min(0.15 * self.bore, self.closed / 20)

    @property
    def neck(self) -> float:
        """From an eye's centre to the barrel, or to the rod's full diameter."""
        usual = min(1.6 * self.hole, self.eye / 2 + self.rod, self.closed / 6)
        return min(max(usual, self.eye / 2 + PLAY) if self.hole else 0.0, self.closed / 3)

    @property
    def barrel_span(self) -> tuple[float, float]:
        return self.neck, self.closed - self.neck - self.wall

    @property
    def rod_length(self) -> float:
        return self.closed - self.neck - 2 * self.wall

    @property
    def longest_stroke(self) -> float:
        """After which the rod leaves the barrel."""
        return self.barrel_span[1] + self.rod_length - self.closed

    @property
    def stem_depth(self) -> float:
        """Between an eye and the barrel or the rod."""
        return min(1.2 * self.hole, 0.6 * self.rod)
