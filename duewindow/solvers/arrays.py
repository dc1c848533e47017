"""The kinds of arrays that the solvers pass around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Records: TypeAlias = Any  # a structured array; type checkers cannot see its fields

NEVER = 2**62  # later than any time and dearer than any cost
