"""Bolt forces between rigid plates, which grow linearly from the group's centroid."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray


@dataclass(frozen=True, eq=False)
class BoltGroup:
    """`arms` run from the centroid to each bolt, square to the `axis`. `shares` are their areas, and add up to one."""

    arms: ndarray
    axis: ndarray
    shares: ndarray

    def tensions_from(self, moment: ndarray) -> ndarray:
        """Negative where the plates are pressed together. One row of bolts takes no moment about itself."""
        levers = np.cross(self.arms, self.axis)
        second_moment = (self.shares * levers.T) @ levers
        return self.shares * (levers @ np.linalg.pinv(second_moment, 1e-6) @ moment)

    def direct_shears(self, force: ndarray) -> ndarray:
        return np.outer(self.shares, force - self.axis * (force @ self.axis))

    def shears_from(self, moment: ndarray) -> ndarray:
        polar = float(self.shares @ (self.arms**2).sum(axis=1))
        return (
            self.shares[:, None]
            * np.cross(self.axis, self.arms)
            * (moment @ self.axis / polar if polar > 1e-6 else 0.0)
        )

    def evened_out(self, shears: ndarray) -> ndarray:
        """The shear on each bolt that has the same resultants as these."""
        return self.direct_shears(shears.sum(axis=0)) + self.shears_from(np.cross(self.arms, shears).sum(axis=0))
