"""The quantile by lossmodels_edu, which is told the tolerance and nothing else."""

import lossmodels_edu as lm
from lossmodels_edu.aggregate import window


def quantile(count: list, size: list, level: float, rtol: float) -> float:
    window._SMALL_CIRCLES.clear()  # all that outlives a Compound
    N, X = (getattr(lm, family)(*parameters) for family, parameters in (count, size))
    return lm.Compound(N, X, rtol=rtol).ppf(level)
