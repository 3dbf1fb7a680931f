"""Ruin over an infinite horizon, by the Pollaczek-Khinchine formula."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..aggregate.band import Curve
from ..aggregate.engine import LARGEST, Answer, Engine
from ..distributions import ClaimSize, Geometric
from ..distributions.validation import FloatArray, Numbers


@dataclass(frozen=True, repr=False)
class LadderHeight(ClaimSize):
    """How far a new record low of the surplus lies below the last: density P(X > y) / E[X]."""

    size: ClaimSize

    @property
    def tail_index(self) -> float:
        return self.size.tail_index - 1

    @property
    def mgf_limit(self) -> float:
        return self.size.mgf_limit

    def support(self) -> tuple[float, float]:
        return 0.0, self.size.support()[1]

    @cached_property
    def _claim_mean(self) -> float:
        return float(self.size.stop_loss(0))  # by the same integral as sf, so that sf(0) is 1

    def _cdf(self, x: FloatArray) -> Numbers:
        return np.minimum(self.size.limited_mean(x) / self._claim_mean, 1)

    def _sf(self, x: FloatArray) -> FloatArray:
        return np.asarray(self.size.stop_loss(x) / self._claim_mean)

    def _logpdf(self, x: FloatArray) -> Numbers:
        return np.log(self.size.sf(x) / self._claim_mean)

    def _moment(self, k: float) -> float:
        return self.size.moment(k + 1) / ((k + 1) * self._claim_mean)

    @cached_property
    def _mesh(self) -> FloatArray:
        # Near 0 this survival function is almost a line, whatever that of the claims does there.
        mesh, ladder = self.size._deep_mesh, self._claim_mean * 0.5 ** np.arange(30)
        return np.union1d(mesh[mesh > ladder[-1]], np.append(ladder, 0.0))

    @property
    def _peaks(self) -> FloatArray:
        return np.empty(0)


def ultimate_ruin(loading: float, size: ClaimSize, u: FloatArray) -> Answer:
    """P(the largest ever shortfall exceeds u > 0): a geometric number of ladder heights."""
    engine = Engine(Geometric(1 / loading), LadderHeight(size))
    return engine.evaluate(
        Curve.SURVIVAL, np.minimum(u, LARGEST), lambda _, value: 1e-5 * np.abs(value) + 1e-11
    )
