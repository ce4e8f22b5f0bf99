"""The kinds of array that kernels work on."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Words = NDArray[np.uint64]
# A structured array. Kernels read a row's fields as attributes.
Records = Any

ONE = np.uint64(1)


def record(*names: str) -> np.dtype:
    """A row of integers with these names; one string may hold several."""
    return np.dtype([(name, np.int64) for name in " ".join(names).split()], align=True)
