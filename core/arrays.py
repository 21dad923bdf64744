"""The types of arrays, and the layout that kernels take."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

_FLOAT64 = np.dtype(np.float64)


def is_plain_vector(x: Any) -> bool:
    return type(x) is np.ndarray and x.dtype is _FLOAT64 and x.strides == (8,) and x.flags.aligned


def contiguous(values: NDArray[Any]) -> Array:
    return (
        values
        if values.dtype is _FLOAT64 and (flags := values.flags).c_contiguous and flags.aligned
        else np.require(values, float, ["C", "A"])
    )
