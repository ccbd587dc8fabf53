"""External retaining rings for shafts and pins, after DIN 471. The sizes are model-recalled: check the maker's table."""

from dataclasses import dataclass

# Up to this shaft diameter: the ring's thickness, the groove's depth, and the shaft's length beyond the groove.
_SIZES = (
    (10, 1.0, 0.2, 0.6), (17, 1.0, 0.4, 1.2), (26, 1.2, 0.55, 1.7), (35, 1.5, 1.0, 3.0), (48, 1.75, 1.25, 3.8),
    (63, 2.0, 1.5, 4.5), (82, 2.5, 1.75, 5.3), (100, 3.0, 1.75, 5.3), (200, 4.0, 2.5, 7.5), (1e12, 5.0, 4.0, 12.0),
)  # fmt: skip


@dataclass(frozen=True)
class RetainingRing:
    shaft: float
    thickness: float
    groove_depth: float
    margin: float

    @property
    def name(self) -> str:
        return f"retaining ring DIN 471, for Ø{round(self.shaft, 2):g} × {self.thickness:g}"

    @property
    def groove_diameter(self) -> float:
        return self.shaft - 2 * min(self.groove_depth, self.shaft / 10)

    @property
    def outside(self) -> float:
        """Without its lugs."""
        return 1.1 * self.shaft + 3

    @property
    def overhang(self) -> float:
        """Of the shaft, beyond the parts that the ring holds."""
        return self.thickness + self.margin


def ring_for(shaft: float) -> RetainingRing:
    return RetainingRing(shaft, *next(sizes for most, *sizes in _SIZES if shaft <= most))
