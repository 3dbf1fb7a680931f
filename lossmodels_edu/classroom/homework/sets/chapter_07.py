"""Homework 7."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "The surplus process and ruin"

PROBLEMS: list[Problem] = [
    Calculate(
        title="two years by hand",
        numbers={
            "p1": Steps(0.15, 0.35, 0.01),
            "p2": Steps(0.03, 0.14, 0.005),
            "p0": lambda n: 1 - n.p1 - n.p2,
            "u": Steps(1, 2),
        },
        question="""
            In DKK million, an insurer has a capital of «u» and a premium of 3 a year. A year's
            losses are 0, 4 or 8, with probabilities «p0», «p1» and «p2», independently of other
            years. The books are opened only at the end of each year, and ruin is a surplus strictly
            below zero. Find the probability of ruin within two years.""",
        answers=["two_year_ruin"],
        solution="""
            losses, p = np.array([0, 4, 8]), np.array([«p0», «p1», «p2»])
            two_year_ruin = 0
            for surplus, chance in zip(«u» + 3 - losses, p, strict=True):
                ruined = 1 if surplus < 0 else p[surplus + 3 - losses < 0].sum()
                two_year_ruin += chance * ruined""",
    ),
    Calculate(
        title="capital for exponential claims",
        numbers={
            "rate": Steps(20, 80, 5),
            "theta": Steps(20000, 90000, 2000),
            "loading": Steps(0.1, 0.35, 0.01),
            "premium": lambda n: round((1 + n.loading) * n.rate * n.theta, -3),
            "target": Steps(0.005, 0.03, 0.005),
        },
        question="""
            From here on the model is the classical one, in continuous time. An insurer has «rate»
            claims a year, exponential with mean DKK «theta», and a premium of DKK «premium» a year.
            Find the capital, in kroner, that makes the probability of ultimate ruin exactly
            «target%».""",
        answers=["capital"],
        solution="""
            eta = «premium» / («rate» * «theta») - 1
            R = eta / ((1 + eta) * «theta»)
            capital = -np.log((1 + eta) * «target») / R""",
    ),
    Calculate(
        title="the deepest point",
        numbers={"size": Steps(2, 12, 0.5), "loading": Steps(0.1, 0.4, 0.01)},
        question="""
            Every claim is exactly DKK «size» million, and the loading is «loading%». Find the mean
            and the variance of $L$, the deepest that the surplus ever sinks below its start, with
            money in DKK million.""",
        answers=["mean_depth", "variance_depth"],
        solution="""
            beta = 1 / «loading»  # the mean of the geometric number of records
            height_mean, height_variance = «size» / 2, «size»**2 / 12  # ladder heights are uniform
            mean_depth = beta * height_mean
            variance_depth = beta * height_variance + beta * (1 + beta) * height_mean**2""",
    ),
    Program(
        title="Lundberg's capital from data",
        numbers={"target": Steps(0.002, 0.05, 0.0001)},
        question=r"""
            Each future claim is equally likely to be any entry of the array `claims`. Write a
            function that returns the capital $u$ at which Lundberg's bound $e^{-Ru}$ equals
            «target%». It must work in any unit of money, so search for $R$ between zero and
            $2\eta\,\mathrm{E}[X]/\mathrm{E}[X^2]$, where $\eta$ is the loading. `optimize.brentq`
            finds a root; five right figures are enough. Do not call the package.""",
        name="lundberg_capital",
        arguments="claims, loading",
        inputs=[([1.0, 2.0, 6.0], 0.2), ([2e4, 5e4, 5e4, 3e5], 0.1), ([0.01, 0.04], 0.5)],
        rtol=1e-4,
        solution="""
            top = 2 * loading * np.mean(claims) / np.mean(claims**2)

            def gap(share):
                r = share * top
                return np.mean(np.expm1(r * claims)) / r - (1 + loading) * np.mean(claims)

            R = top * optimize.brentq(gap, 1e-9, 1)
            return -np.log(«target») / R""",
    ),
    Written(
        title="twice the business",
        question="""
            An insurer with a positive loading doubles its claim rate and its premium, and keeps
            its capital and its claim sizes. A director says that the risk is now better spread, so
            ruin is less likely. Say what happens to the one-year and to the ultimate probability
            of ruin, and why.""",
        solution="""
            One mark each: the new surplus is the old one run at twice the speed; so the ultimate
            probability is unchanged; and the one-year probability rises, to the old two-year
            one.""",
    ),
]
