"""The types of arrays, and the layout that kernels take."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def contiguous(values: Any) -> Array:
    return np.require(values, float, ["C", "A"])
