"""Units and array types."""

import math
import os
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Seconds: TypeAlias = float
Hertz: TypeAlias = float
Semitones: TypeAlias = float
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
PathLike: TypeAlias = str | os.PathLike[str]

SEMITONES_PER_LN = 12 / math.log(2)


def path_of(source: object) -> PathLike | None:
    return source if isinstance(source, str | os.PathLike) else None


def is_folder(given: object) -> bool:
    return os.path.isdir(path_of(given) or "")  # noqa: PTH112 (it never raises)
