"""Three textbook routes from f_k = P(X = k h) to g_k = P(S = k h), on a grid that you choose.

Claims are never negative, so g_k needs only f_0, ..., f_k: a short grid cuts the answer off but
does not spoil it. The exception is the FFT, which wraps around.
"""

import math

import numpy as np

from ..distributions.counts import Binomial, ClaimCount, as_claim_count
from ..distributions.validation import FloatArray, number, warn_inaccurate
from .lattice import Lattice

_NEGLIGIBLE = 1e-6  # probability that the FFT may misplace without a warning
_MAX_PRODUCTS = 1e10  # some seconds of work
_LOOP_COST = 10_000  # one turn of a Python loop takes as long as this many products


def compound_fft(count: object, size: Lattice, tilt: float = 0) -> Lattice:
    """The aggregate loss as g = ifft(P_N(fft(f))), where P_N is the count's pgf.

    On n points, the probability of S = (k + n) h wraps around and lands on point k. A `tilt` t
    multiplies f_k by exp(-t k / n) beforehand and g_k by exp(t k / n) afterwards. That shrinks
    what wraps around by exp(-t), but magnifies round-off by up to exp(t). If either misplaces
    more than 1e-6 of probability, the result comes with an `AccuracyWarning`.

    >>> from lossmodels_edu import Poisson
    >>> f = Lattice(1, [0, 0.5, 0.5] + [0] * 61)
    >>> compound_fft(Poisson(2), f).pmf[:4].round(4).tolist()
    [0.1353, 0.1353, 0.203, 0.1579]
    """
    count, f = _checked(count, size)
    tilt = number("tilt", tilt, at_least=0, at_most=500)
    g = _by_transform(count, f, f.size, tilt)

    # Twice the points and a moderate tilt give the same probabilities to about 1e-9.
    unwrapped = _by_transform(count, f, 2 * f.size, tilt=20)[: f.size]
    error = np.abs(g - unwrapped).sum()
    overflow = count.pgf(min(f.sum(), 1)) - unwrapped.sum()
    if error > _NEGLIGIBLE and error < 2 * overflow * math.exp(-tilt):
        warn_inaccurate(
            f"Probability {error:.3g} has wrapped around from beyond the grid's end at "
            f"{size.x[-1]:g} onto smaller amounts. Use more points, a larger step, or tilt=20."
        )
    elif error > _NEGLIGIBLE:
        warn_inaccurate(
            f"Round-off, magnified by tilt={tilt:g}, has misplaced probability of about "
            f"{min(error, 1):.1g}. Use a smaller tilt; up to 20 is usually safe."
        )
    return _lattice(size.step, g)


def _by_transform(count: ClaimCount, f: FloatArray, n: int, tilt: float) -> FloatArray:
    weights = np.exp(-tilt * np.arange(n) / n)
    f_hat = np.fft.rfft(f * weights[: f.size], n)  # f is real, so half of its DFT is enough
    g = np.fft.irfft(count.pgf(f_hat), n)
    noise = max(-g.min(), 0)  # a negative probability shows how large the round-off is
    return np.where(g > noise, g, 0) / weights


def compound_panjer(count: object, size: Lattice) -> Lattice:
    """The aggregate loss by Panjer's recursion, for a count with p_k = (a + b / k) p_(k-1):

        g_0 = P_N(f_0),    g_k = sum over j = 1..k of (a + b j / k) f_j g_(k-j) / (1 - a f_0).

    A binomial count has a < 0, so terms cancel and round-off can grow without bound. Its g is
    found instead by convolving its m risks, which gives the same probabilities safely.

    >>> from lossmodels_edu import Poisson
    >>> compound_panjer(Poisson(2), Lattice(1, [0, 0.5, 0.5, 0])).pmf.round(4).tolist()
    [0.1353, 0.1353, 0.203, 0.1579]
    """
    count, f = _checked(count, size)
    if isinstance(count, Binomial):
        return _lattice(size.step, _sum_of_risks(count, f))
    n, f = f.size, _trimmed(f)
    _refuse_if_slow("compound_panjer", n, n * (f.size + _LOOP_COST))
    a, b = count.a, count.b
    backwards, j_backwards = f[::-1].copy(), (np.arange(f.size) * f)[::-1].copy()

    # g_0 = exp(-1000) would underflow, and every g_k with it. The recursion is linear, so start
    # from 1 and keep the logarithm of the factor that is owed.
    g = np.zeros(n)
    g[0], log_factor = 1.0, float(count._log_pgf(min(f[0], 1) - 1))
    for k in range(1, n):
        terms = min(k, f.size - 1)
        earlier, j = g[k - terms : k], slice(-terms - 1, -1)
        g[k] = (a * (backwards[j] @ earlier) + b / k * (j_backwards[j] @ earlier)) / (1 - a * f[0])
        if g[k] > 1e100:
            log_factor += math.log(g[k])
            g[: k + 1] /= g[k]
    return _lattice(size.step, g / g.max() * math.exp(log_factor + math.log(g.max())))


def _sum_of_risks(count: Binomial, f: FloatArray) -> FloatArray:
    """The m-fold convolution of one risk's loss, by repeated squaring."""
    risk = count.q * f
    risk[0] += 1 - count.q
    reach = min(f.size, count.m * _trimmed(f).size)
    _refuse_if_slow("compound_panjer", f.size, count.m.bit_length() * reach**2)
    g = np.ones(1)
    for bit in f"{count.m:b}":
        g = _convolve(g, g, f.size)
        if bit == "1":
            g = _convolve(g, risk, f.size)
    return g


def compound_convolution(count: object, size: Lattice) -> Lattice:
    """The aggregate loss from its definition, g = sum over m of P(N = m) f^(*m).

    f^(*m) is the distribution of the sum of m claims. The sum stops once P(N > m) < 1e-18.

    >>> from lossmodels_edu import Poisson
    >>> compound_convolution(Poisson(2), Lattice(1, [0, 0.5, 0.5, 0])).pmf.round(4).tolist()
    [0.1353, 0.1353, 0.203, 0.1579]
    """
    count, f = _checked(count, size)
    n, f, most_claims = f.size, _trimmed(f), count._ceiling(1e-18)
    _refuse_if_slow("compound_convolution", n, most_claims * (n * (f.size + 20) + _LOOP_COST))
    g, m_claims = np.zeros(n), np.ones(1)  # no claims cost 0 for certain
    for probability in count.pmf(np.arange(most_claims + 1)):
        g[: m_claims.size] += probability * m_claims
        m_claims = np.convolve(m_claims, f)[:n]
    return _lattice(size.step, g)


def _convolve(u: FloatArray, v: FloatArray, n: int) -> FloatArray:
    """The first n terms of the convolution."""
    w = np.convolve(_trimmed(u), _trimmed(v))[:n]
    return np.pad(w, (0, n - w.size))


def _trimmed(f: FloatArray) -> FloatArray:
    """f without its trailing zeros."""
    return f[: np.flatnonzero(f).max(initial=0) + 1]


def _checked(count: object, size: object) -> tuple[ClaimCount, FloatArray]:
    if not isinstance(size, Lattice):
        raise ValueError(
            "size must be a Lattice, from discretize(X, step, points) or Lattice(step, pmf); "
            f"got {size!r:.80}"
        )
    return as_claim_count(count), size.pmf


def _refuse_if_slow(method: str, points: int, products: float) -> None:
    if products > _MAX_PRODUCTS:
        raise ValueError(
            f"{method} on {points:,} points would take the work of {products:.1e} multiplications "
            f"with this count; the limit is {_MAX_PRODUCTS:.0e}. Use compound_fft, or fewer points."
        )


def _lattice(step: float, g: FloatArray) -> Lattice:
    """Wrap g, dropping from its far end any round-off that takes the total over 1."""
    if g.sum() > 1 + 1e-12:
        g = np.minimum(g, np.maximum(1 - np.append(0.0, np.cumsum(g[:-1])), 0))
    return Lattice(step, np.maximum(g, 0))
