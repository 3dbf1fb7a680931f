"""What all models share: checks on input, immutability and display."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm

X, N = lm.Gamma(2, 50), lm.Poisson(2)


@pytest.mark.parametrize(
    "function, arguments, message",
    [
        (lm.Gamma, (2, -1), r"theta must be in \(0, inf\); got -1"),
        (lm.Gamma, (math.nan, 1), "alpha"),
        (lm.Exponential, (math.inf,), "theta"),
        (lm.Exponential, ("5",), "single number"),
        (lm.Exponential, ([1, 2],), "single number"),
        (lm.Lognormal, (3e6, 1), "mean of log X"),
        (lm.Poisson, (True,), "single number"),
        (lm.Binomial, (2.5, 0.5), "whole number"),
        (lm.Binomial, (2, 50), "q must"),
        (lm.Discrete, ([],), "one or more"),
        (lm.Discrete, ([-1, 1],), "values"),
        (lm.Discrete, ([1, 2], [0.5, 0.4]), "sum to 1"),
        (lm.Mixture, ([X, X], [1]), "list of 2"),
        (lm.Mixture, ([X, N], [0.5, 0.5]), "claim size"),
        (lm.as_claim_size, (stats.gamma,), "frozen"),
        (lm.as_claim_size, (stats.gamma(-1),), "valid value"),
        (X.cdf, ([1, math.nan],), "got nan"),
        (X.ppf, (99,), r"p must be in \[0, 1\]"),
        (X.moment, (-1,), "k must"),
        (X.cover, (-1,), "deductible"),
        (X.cover, (0, 0), "limit"),
        (X.above, (1e9,), "can exceed"),
        (X.scale, (0,), "factor"),
        (X.rvs, (2**40,), "n must"),
        (X.rvs, (2, 1.5), "rng"),
        (N.pgf, (complex("nan"),), "got nan"),
        (N.thin, (2,), "probability"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)


def test_models_cannot_be_changed():
    with pytest.raises(dataclasses.FrozenInstanceError):
        X.theta = 1
    source = np.array([1.0, 2.0])
    listed = lm.Discrete(source)
    source[0] = 9
    assert listed.mean() == 1.5
    for values in (listed.values, X.cover(10, 50).atoms.probabilities):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 0


def test_display_pickling_and_seeds():
    layer = X.cover(10)
    assert repr(layer) == "Cover(loss=Gamma(alpha=2, theta=50), deductible=10, limit=inf)"
    assert "<td>mean</td><td>100</td>" in X._repr_html_()
    assert pickle.loads(pickle.dumps(layer)) == layer
    assert list(layer.rvs(5, rng=3)) == list(layer.rvs(5, np.random.default_rng(3)))
