"""A lifting beam as it hangs. Points and forces are x + iz, in the beam's own axes."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from .....design.errors import refusal
from .....design.machines.lifting_beam import LiftingBeam
from .....design.units import GRAVITY


@dataclass(frozen=True)
class Hanging:
    """`mass` and `centre` are those of the beam with its lugs. The load hangs on two parallel slings."""

    design: LiftingBeam
    mass: float
    centre: complex = 0j

    @property
    def gravity(self) -> float:
        return GRAVITY * self.design.load.dynamic_factor

    @property
    def hook(self) -> complex:
        design = self.design
        if not design.is_spreader:
            return design.holes["top"]
        return 1j * (design.holes["top_left"].imag + design.beam.span / 2 * float(np.tan(design.beam.sling_angle)))

    @property
    def down(self) -> complex:
        load = self.design.load
        at = complex(load.off_centre, self.design.holes["left"].imag)
        plumb = (load.rated * at + self.mass * self.centre) / (load.rated + self.mass) - self.hook
        return plumb / abs(plumb)

    @property
    def forces(self) -> dict[str, complex]:
        """On the beam, at each hole."""
        design, load = self.design, self.design.load
        shares = {"left": 0.5 - load.off_centre / design.beam.span, "right": 0.5 + load.off_centre / design.beam.span}
        forces = {name: share * load.rated * self.gravity * self.down for name, share in shares.items()}
        lift = -(load.rated + self.mass) * self.gravity * self.down
        if not design.is_spreader:
            return {"top": lift} | forces
        ways = {name: self.hook - design.holes[name] for name in ("top_left", "top_right")}
        sizes = np.linalg.solve(
            [[way.real for way in ways.values()], [way.imag for way in ways.values()]], [lift.real, lift.imag]
        )
        if sizes.min() <= 0:
            raise refusal("load.off_centre", "one sling would go slack", "Move the load nearer the middle")
        return {name: size * way for (name, way), size in zip(ways.items(), sizes, strict=True)} | forces

    def section_forces(self, at: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """Compression, shear and moment, with the weight spread evenly."""
        length, holes = self.design.length, self.design.holes
        force = self.mass * self.gravity * self.down * (at / length + 0.5)
        moment = np.imag(force) * (at + length / 2) / 2
        for name, hole_force in self.forces.items():
            is_passed = at > holes[name].real
            force = force + hole_force * is_passed
            moment = moment - np.imag(np.conj(holes[name] - at) * hole_force) * is_passed
        return np.real(force), np.imag(force), moment
