"""Which pieces of a joint's outline take a weld. The CAD and the mesh both ask, so this needs neither."""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray


def takes_a_weld(
    middles: ndarray,
    lengths: ndarray,
    outward: ndarray,
    loops: ndarray,
    is_fillet: bool,
    sides: Sequence[Sequence[float]],
) -> ndarray:
    """For short pieces of the outline, each with the number of its closed loop. No fillet is laid inside a tube."""
    is_welded = lengths > 0
    if is_fillet:
        loops = np.unique(loops, return_inverse=True)[1]
        around = np.bincount(loops, lengths)
        centres = (
            np.column_stack([np.bincount(loops, lengths * coordinate) for coordinate in middles.T]) / around[:, None]
        )
        # This is twice the area that a loop encloses, and negative round a hole.
        enclosed = np.bincount(loops, lengths * np.sum((middles - centres[loops]) * outward, axis=1))
        is_welded &= (enclosed > -1e-3 * around**2)[loops]
    if len(sides):
        is_welded &= (outward @ np.transpose(sides)).max(axis=1) > 0.7
    return is_welded
