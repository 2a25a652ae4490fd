"""Quantiles that move smoothly as weights fade, which NumPy's weighted ones do not."""

import numpy as np

from ..model.units import Floats


def weighted_quantiles(values: Floats, weights: Floats, shares: tuple[float, ...]) -> list[float]:
    order = np.argsort(values, kind="stable")
    mass = np.cumsum(weights[order])
    centres = mass - weights[order] / 2
    return [float(x) for x in np.interp(np.multiply(shares, mass[-1]), centres, values[order])]
