"""Homework 1."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Claim counts and sizes"

PROBLEMS: list[Problem] = [
    Calculate(
        title="name that count",
        numbers={
            "mean": Steps(1.5, 6, 0.1),
            "ratio": Steps(1.4, 3.5, 0.1),
            "variance": lambda n: n.mean * n.ratio,
        },
        question="""
            A fleet's yearly number of claims has mean «mean» and variance «variance», and belongs
            to the $(a,b,0)$ class. Decide on the family, and find the probability of exactly one
            claim in a year.""",
        answers=["one_claim"],
        solution="""
            beta = «variance» / «mean» - 1  # the variance exceeds the mean: negative binomial
            r = «mean» / beta
            one_claim = r * beta / (1 + beta) ** (r + 1)""",
    ),
    Calculate(
        title="a layer by hand",
        numbers={
            "theta": Steps(1200, 5000, 50),
            "d": Steps(200, 1000, 50),
            "limit": Steps(2000, 8000, 250),
        },
        question="""
            Losses are exponential with mean USD «theta». A policy has a deductible of USD «d», and
            the largest payment is USD «limit». Find the insurer's expected cost per loss and per
            payment, in US dollars.""",
        answers=["per_loss", "per_payment"],
        solution="""
            per_payment = «theta» * (1 - np.exp(-«limit» / «theta»))  # no memory of the deductible
            per_loss = np.exp(-«d» / «theta») * per_payment""",
    ),
    Calculate(
        title="a truncated likelihood by hand",
        numbers={
            "x0": Steps(400, 1000, 50),
            "x1": Steps(1100, 1600, 10),
            "x2": Steps(1700, 2900, 10),
            "x3": Steps(3000, 4900, 10),
            "x4": Steps(5000, 15000, 10),
        },
        question=r"""
            Losses are exponential with mean $\theta$, but only those above USD «x0» are reported.
            Four reported losses, in full, are USD «x1», «x2», «x3» and «x4». Find the maximum
            likelihood estimate of $\theta$, and its standard error from the curvature of the
            log-likelihood, in US dollars.""",
        answers=["theta_hat", "standard_error"],
        solution="""
            theta_hat = np.mean([«x1», «x2», «x3», «x4»]) - «x0»
            standard_error = theta_hat / np.sqrt(4)""",
    ),
    Program(
        title="a Pareto layer, after inflation",
        numbers={"inflation": Steps(0.02, 0.3, 0.001)},
        question=r"""
            This year's losses are Pareto, with $\Pr(X>x)=\big(\theta/(x+\theta)\big)^\alpha$ and
            $\alpha\ne1$. Next year every loss will be «inflation%» larger, while the deductible `d`
            and the largest payment `limit` stay as they are. Write a function that returns next
            year's expected cost per loss. Derive a formula; do not call the package.""",
        name="layer_cost",
        arguments="alpha, theta, d, limit",
        inputs=[(2.0, 100.0, 50.0, 200.0), (3.5, 2000.0, 0.0, 5000.0), (0.8, 10.0, 30.0, 100.0)],
        solution="""
            theta = (1 + «inflation») * theta  # inflation changes the scale alone
            bottom, top = theta / (theta + d), theta / (theta + d + limit)
            return theta / (alpha - 1) * (bottom ** (alpha - 1) - top ** (alpha - 1))""",
    ),
    Written(
        title="read a QQ plot",
        question="""
            Of three families fitted to 5,000 fire claims, the Weibull has much the lowest AIC. In
            its QQ plot, with actual losses on the vertical axis, the largest 80 points curve ever
            further above the diagonal. You must price a high layer. Say what the plot shows, why
            the AIC did not warn you, and what you would do next.""",
        solution="""
            One mark each: the Weibull's tail is too light, so it underprices the layer; the AIC
            only ranks the families tried, and the many small claims dominate it; try heavier
            tails, or fit above a threshold, and do not discard the large claims.""",
    ),
]
