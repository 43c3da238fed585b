"""Array types. A configuration has shape (B, 7): x y z q0 q1 q2 q3 for each particle."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.int64]

# The energy kernel keeps its scratch space on the stack, so B needs a bound.
MAX_PARTICLES = 256
