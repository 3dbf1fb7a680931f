"""Maximum likelihood for claim sizes and counts, with allowance for a reporting threshold."""

import dataclasses
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .counts import Binomial, ClaimCount
from .cover import SMALLEST_SHARE
from .estimators import COUNT_SEARCHES, SIZE_SEARCHES, UNBOUNDED, Sample
from .extreme import GEV
from .families import Exponential, SingleParameterPareto
from .fit_results import Fit, FitComparison, Law
from .maximize import maximize, slope_and_curvature
from .validation import FloatArray, array, number, warn_inaccurate

_SEARCHES = SIZE_SEARCHES | COUNT_SEARCHES
_MANY_VALUES = 30_000


def fit(family: type[Law], data: ArrayLike, truncation: float | None = None) -> Fit[Law]:
    """Fit a family, such as `Lognormal` or `Poisson`, by maximum likelihood.

    If the data leave out all losses below x0, pass `truncation=x0`. The fit then maximises

        log L = sum of log f(x_i) - n log P(X > x0).

    Where the likelihood has no regular maximum, an `AccuracyWarning` says why, the result is the
    best point reached, and its standard errors are nan.

    >>> from lossmodels_edu import Exponential
    >>> result = fit(Exponential, [600, 900, 1300, 3200], truncation=500)
    >>> result.distribution, round(result.standard_errors["theta"])
    (Exponential(theta=1000), 500)
    """
    _check_family(family)
    result = _fit(family, *_tally(data, truncation))
    if result.warning:
        warn_inaccurate(
            f"{result.warning} The result is the best point reached, without standard errors. "
            "Try another family: compare_fits ranks them."
        )
    return result


def compare_fits(
    data: ArrayLike, truncation: float | None = None, families: Iterable[type] | None = None
) -> FitComparison:
    """Fit several families, and rank them by AIC = 2 (parameters estimated) - 2 log L.

    The default is every continuous family. One that fails, or has no regular maximum, is
    reported under the table with the reason, and raises no warning.

    >>> ranking = compare_fits([1.1, 1.2, 1.5, 1.9, 2.8, 5.0, 31.0], truncation=1)
    >>> type(ranking[0].distribution).__name__
    'SingleParameterPareto'
    """
    if families is None:
        families = SIZE_SEARCHES
    chosen = list(families) if isinstance(families, Iterable) else []
    if not chosen or isinstance(families, str):
        raise ValueError(f"families must be a list such as [Gamma, Pareto]; got {families!r:.60}")
    for family in chosen:
        _check_family(family)
    if len({family in COUNT_SEARCHES for family in chosen}) > 1:
        raise ValueError(
            "families must be all counts or all sizes: AIC cannot compare a probability with a "
            "density"
        )
    tally = _tally(data, truncation)
    fits: list[Fit[Any]] = []
    failures = []
    for family in dict.fromkeys(chosen):
        try:
            result = _fit(family, *tally)
        except ValueError as error:
            failures.append((family.__name__, str(error)))
            continue
        if UNBOUNDED in (result.warning or ""):  # its AIC would be as low as we cared to make it
            failures.append((family.__name__, f"the likelihood has no maximum; {UNBOUNDED}"))
        else:
            fits.append(result)
    if not fits:
        raise ValueError("No family could be fitted. {}: {}".format(*failures[0]))
    return FitComparison(tuple(sorted(fits, key=lambda result: result.aic)), tuple(failures))


def _check_family(family: object) -> None:
    if family is Binomial:
        raise ValueError(
            "family cannot be Binomial: m is the number of risks, which is known and not "
            "estimated. The maximum likelihood fit is then Binomial(m, np.mean(data) / m)."
        )
    if not isinstance(family, type) or family not in _SEARCHES:
        names = ", ".join(known.__name__ for known in _SEARCHES)
        raise ValueError(f"family must be one of {names}, without brackets; got {family!r:.60}")


def _tally(data: ArrayLike, x0: float | None) -> tuple[FloatArray, FloatArray, float | None]:
    """The distinct values in order, how often each occurs, and the checked threshold."""
    try:
        values = array("data", data, -1e100, 1e100)
    except ValueError as error:
        raise ValueError(f"{error}. Pass one column of numbers, with none missing.") from None
    if values.ndim != 1 or values.size == 0:
        raise ValueError(f"data must be one list or column of numbers; got shape {values.shape}")
    x, times = np.unique(values, return_counts=True)
    if x0 is not None:
        x0 = number("truncation", x0, at_least=0)
        if x[0] < x0:
            raise ValueError(
                f"truncation must be at most the smallest value, {x[0]:.10g}; got {x0:.10g}. To "
                "fit only the larger losses, pass data[data >= truncation]."
            )
    return x, times.astype(float), x0


def _check_data(family: type, x: FloatArray, x0: float | None) -> None:
    name = family.__name__
    if family in COUNT_SEARCHES:
        if x0 is not None:
            raise ValueError(f"truncation is for claim sizes, and must be None for {name}")
        odd = x[(x < 0) | (x % 1 != 0)]
        if odd.size:
            raise ValueError(f"data must be whole numbers from 0 up for {name}; got {odd[0]:g}")
        if x[-1] == 0:
            raise ValueError("data must hold at least one claim; all the counts are 0")
        return
    if family is not GEV and (x[0] < 0 or (x[0] == 0 and family is not Exponential)):
        raise ValueError(f"data must be positive for {name}; got {x[0]:g}")
    needed = _estimated(family, x0)
    if x.size < needed or (needed > 1 and x[-1] - x[0] < 1e-9 * abs(x[-1])):
        raise ValueError(f"data must hold at least {needed} different values for {name}")
    if x[-1] == (x0 or 0) and family is not GEV:
        raise ValueError(f"data must hold a value above {x[-1]:g} for {name}")


def _estimated(family: type, x0: float | None) -> int:
    """How many parameters come from the data. A smallest value used as theta is one of them."""
    return 1 if family is SingleParameterPareto and x0 else len(dataclasses.fields(family))


def _fit(family: type, x: FloatArray, times: FloatArray, x0: float | None) -> Fit[Any]:
    _check_data(family, x, x0)
    n = int(times.sum())
    shares = times / n
    points = _pooled(x, shares) if family in SIZE_SEARCHES else (x, shares)
    sample = Sample(*points, x0 or 0.0)
    build, axes, starts = _SEARCHES[family](sample)
    coordinates = 1 if family is SingleParameterPareto else _estimated(family, x0)
    offsets = np.zeros(coordinates - len(axes))

    def height(point: FloatArray) -> float:
        try:
            return _mean_loglik(build(*point), sample.x, sample.shares, x0)
        except (ValueError, ArithmeticError):  # parameters beyond floating point
            return -math.inf

    with np.errstate(all="ignore"):
        top, edge = maximize(lambda u: height(np.concatenate([u, offsets])), axes, starts)
        top = np.concatenate([top, offsets])
        if height(top) == -math.inf:
            raise ValueError(
                "the data lie too far out in its tail for floating point. Subtract the "
                "threshold from the data, and fit the excesses."
            )
        errors = np.full(len(dataclasses.fields(family)), np.nan)
        problem = edge and f"has no maximum of the likelihood: {edge}"
        if not problem and family is GEV and top[0] <= -0.5:
            problem = "has xi below -0.5, where the usual theory of the estimates fails"
        if not problem:
            slope, curvature = slope_and_curvature(height, top)
            if np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature).max() < -1e-9:
                k = len(axes)  # one step of Newton's method gives the last digits
                step = np.append(np.linalg.solve(-curvature[:k, :k], slope[:k]), offsets)
                top = top + step if height(top + step) > height(top) - 1e-12 else top
                errors = _standard_errors(build, top, -n * curvature)
            elif family is GEV and top[0] > 1:  # stopped only by round-off
                problem = f"has no maximum of the likelihood: {UNBOUNDED}"
            else:
                problem = "has no clear maximum of the likelihood: the data do not pin it down"
        if family is SingleParameterPareto and not x0:
            errors[1] = np.nan  # the smallest value is at a cliff, where there is no curvature
        model = build(*top)
        loglik = n * _mean_loglik(model, x, shares, x0)

    observed = model if x0 is None else model.above(x0)
    return Fit(
        distribution=model,
        observed=observed,
        n=n,
        truncation=x0,
        loglik=loglik,
        aic=2 * _estimated(family, x0) - 2 * loglik,
        ks=_ks_distance(observed, x, shares),
        warning=problem and f"{family.__name__} {problem}.",
        _errors=tuple(errors.tolist()),
    )


def _mean_loglik(model: Any, x: FloatArray, shares: FloatArray, x0: float | None) -> float:
    if isinstance(model, ClaimCount):
        return float(shares @ model.logpmf(x))
    listed = 1.0 if x0 is None else float(model._continuous_sf(np.array(x0)))
    if not listed >= SMALLEST_SHARE:
        return -math.inf
    value = float(shares @ model._logpdf(x)) - math.log(listed)
    return value if math.isfinite(value) else -math.inf


def _standard_errors(
    build: Callable[..., Any], top: FloatArray, information: FloatArray
) -> FloatArray:
    """Invert the observed information, and carry it to the parameters by the delta method."""

    def parameters(point: FloatArray) -> FloatArray:
        return np.array(list(build(*point)._parameters().values()))

    steps = 1e-5 * np.eye(top.size)
    jacobian = np.array([parameters(top + h) - parameters(top - h) for h in steps]) / 2e-5
    whitened = np.linalg.solve(np.linalg.cholesky(information), jacobian)
    return np.asarray(np.hypot.reduce(np.abs(whitened), axis=0))


def _ks_distance(observed: Any, x: FloatArray, shares: FloatArray) -> float:
    """The largest gap between the empirical and the fitted cdf, on either side of each jump."""
    empirical, fitted = np.cumsum(shares), observed.cdf(x)
    before = observed.cdf(x - 1) if isinstance(observed, ClaimCount) else fitted
    return float(max(np.max(empirical - fitted), np.max(before - (empirical - shares))))


def _pooled(x: FloatArray, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Shorten a long list of amounts by pooling close neighbours at their mean.

    Neighbours are within 0.1% both in size and in the odds of their rank, so the extremes stay as
    they are. The first-order error cancels, and the estimates move by about 1e-7.
    """
    if x.size <= _MANY_VALUES:
        return x, shares
    rank = np.arange(1, x.size + 1)
    cells = np.floor(1000 * np.log([np.abs(x) + 1e-300, rank / rank[::-1]]))
    first = np.flatnonzero(np.append(True, np.diff(cells).any(axis=0)))
    totals = np.add.reduceat(shares, first)
    return np.maximum(np.add.reduceat(shares * x, first) / totals, x[first]), totals
