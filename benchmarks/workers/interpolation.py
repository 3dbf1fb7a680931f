"""Read a quantile between grid points, which lets a peer use a far coarser grid."""

import math

import numpy as np


def interpolated_quantile(x: np.ndarray, cdf: np.ndarray, level: float) -> float:
    """The cdf at a grid point stands for the true cdf half a step further on."""
    k = int(np.argmax(cdf >= level))
    if k == 0:
        return math.nan
    return float(x[k] + (x[1] - x[0]) * (0.5 - (cdf[k] - level) / (cdf[k] - cdf[k - 1])))
