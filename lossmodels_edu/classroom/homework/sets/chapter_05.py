"""Homework 5."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Moment approximations"

PROBLEMS: list[Problem] = [
    Calculate(
        title="cumulants by hand",
        numbers={"lam": Steps(8, 60), "p": Steps(0.6, 0.9, 0.01), "large": Steps(3000, 9000, 500)},
        question="""
            The number of claims is Poisson with mean «lam». A claim costs USD 1,000 with
            probability «p», and USD «large» otherwise. Find the skewness and the excess kurtosis
            of the aggregate loss.""",
        answers=["skewness", "excess_kurtosis"],
        solution="""
            k2, k3, k4 = («lam» * («p» * 1000**j + (1 - «p») * «large»**j) for j in (2, 3, 4))
            skewness = k3 / k2**1.5
            excess_kurtosis = k4 / k2**2""",
    ),
    Calculate(
        title="normal power by hand",
        numbers={
            "mean": Steps(40, 140),
            "std": Steps(6, 20, 0.5),
            "skew": Steps(0.3, 0.9, 0.05),
            "distance": Steps(1.5, 3, 0.1),
            "x": lambda n: round(n.mean + n.distance * n.std),
        },
        question=r"""
            A year's aggregate loss has mean USD «mean» million, standard deviation USD «std»
            million and skewness «skew». Use the normal power approximation to find the 99% VaR in
            USD million, and the probability that the loss exceeds USD «x» million. In SciPy, $\Phi$
            is `stats.norm.cdf` and its inverse is `stats.norm.ppf`.""",
        answers=["value_at_risk", "tail_probability"],
        solution="""
            z = stats.norm.ppf(0.99)
            value_at_risk = «mean» + «std» * (z + «skew» / 6 * (z**2 - 1))
            y = («x» - «mean») / «std»
            z = np.sqrt(9 / «skew»**2 + 6 * y / «skew» + 1) - 3 / «skew»
            tail_probability = stats.norm.sf(z)""",
    ),
    Calculate(
        title="two portfolios, one gamma",
        numbers={
            "mean1": Steps(30, 60),
            "std1": Steps(3, 7, 0.5),
            "skew1": Steps(0.8, 1.5, 0.1),
            "mean2": Steps(70, 120),
            "std2": Steps(6, 10, 0.5),
            "skew2": Steps(0.5, 0.9, 0.1),
        },
        question=r"""
            Two independent portfolios are merged. In USD million, the first one's loss has mean
            «mean1», standard deviation «std1» and skewness «skew1». The second's has mean «mean2»,
            standard deviation «std2» and skewness «skew2». Fit a shifted gamma to their total, and
            give the list $[\alpha,\theta,b]$: shape, scale and shift.""",
        answers=["shifted_gamma"],
        solution="""
            k2 = «std1»**2 + «std2»**2  # cumulants add
            k3 = «skew1» * «std1»**3 + «skew2» * «std2»**3
            alpha, theta = 4 * k2**3 / k3**2, k3 / (2 * k2)
            shifted_gamma = [alpha, theta, «mean1» + «mean2» - alpha * theta]""",
    ),
    Program(
        title="a stop-loss layer",
        numbers={"limit": Steps(5, 30, 0.1)},
        question=r"""
            A reinsurer pays the part of the aggregate loss $S$ above `d`, up to a largest payment
            of «limit». Write a function that returns its expected payment when $S$ is approximated
            by the shifted gamma with the given mean, standard deviation and positive skewness. For
            a gamma density, $xf_\alpha(x)=\alpha\theta f_{\alpha+1}(x)$, and the survival function
            is `stats.gamma.sf(x, alpha, scale=theta)`. Do not call the package.""",
        name="layer_premium",
        arguments="mean, std, skewness, d",
        inputs=[(50.0, 10.0, 0.6, 60.0), (200.0, 45.0, 1.2, 260.0), (30.0, 8.0, 2.0, 15.0)],
        solution="""
            alpha, theta = 4 / skewness**2, std * skewness / 2
            c = np.array([d, d + «limit»]) - (mean - alpha * theta)
            survival = stats.gamma.sf(c, alpha, scale=theta)
            stop_loss = alpha * theta * stats.gamma.sf(c, alpha + 1, scale=theta) - c * survival
            return stop_loss[0] - stop_loss[1]""",
    ),
    Written(
        title="when the methods agree",
        question=r"""
            Claims are Pareto with $\alpha=3.2$. The gamma and inverse Gaussian approximations give
            nearly the same 99% VaR, so a colleague will use either to price cover that starts 12
            standard deviations above the mean. Why is the agreement poor evidence? Which way will
            the price be wrong? What would you use instead?""",
        solution="""
            One mark each: both rest on the same three moments and have exponential tails; the true
            tail falls as a power, so the price is far too low; use the FFT (the gamma-IG mixture
            needs a fourth moment, and there is none).""",
    ),
]
