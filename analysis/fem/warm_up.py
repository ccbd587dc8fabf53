"""Importing this factorises a tiny matrix, which leaves the compiled kernels in numba's cache for other processes."""

import numpy as np

from .cholesky import Factor
from .elimination import plan_fronts
from .stiffness import empty_matrix

_matrix = empty_matrix(np.arange(4, dtype=np.int32)[None], 4)
_matrix.blocks[_matrix.starts[:-1]] = np.eye(3)
Factor(_matrix, plan_fronts(_matrix), 1, np.float32)(np.ones((4, 3)))
