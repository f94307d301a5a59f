"""Between NumPy and the extension's flat buffers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Array = NDArray[np.float64]


def from_core(doubles: _core.Doubles) -> Array:
    return np.asarray(memoryview(doubles), dtype=np.float64)


def to_core(values: ArrayLike) -> Array:
    if np.iscomplexobj(values):
        raise _core.InputError("expected real numbers, but got complex ones")
    return np.ascontiguousarray(values, dtype=np.float64).reshape(-1)


def velocity_names(count: int) -> list[str]:
    return ["v"] if count == 1 else ["vx", "vy", "vz"][:count]
