"""Homework 8."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "From compound Poisson to Brownian motion"

PROBLEMS: list[Problem] = [
    Calculate(
        title="an increment",
        numbers={
            "mu": Steps(1, 3, 0.1),
            "variance": Steps(9, 30),
            "now": Steps(1, 5, 0.5),
            "t": Steps(3, 5),
            "level": Steps(13, 18),
        },
        question=r"""
            An insurer's gain $B(t)$, in USD million, is a Brownian motion with drift $\mu=«mu»$ and
            variance rate $\sigma^2=«variance»$ a year. After one year it stands at $B(1)=«now»$.
            Find the probability that $B(«t»)$ exceeds «level».""",
        answers=["above_level"],
        solution="""
            years = «t» - 1
            mean, std = «now» + «mu» * years, np.sqrt(«variance» * years)
            above_level = stats.norm.sf(«level», mean, std)""",
    ),
    Calculate(
        title="build a surplus to order",
        numbers={
            "mu": Steps(1, 5, 0.5),
            "variance": Steps(8, 30),
            "alpha": Steps(0.05, 0.25, 0.01),
            "y_mean": Steps(1, 4, 0.5),
            "y_variance": Steps(1, 6),
        },
        question=r"""
            You want a compound Poisson gain $Z(t)=ct-S(t)$ with drift «mu» and variance rate
            «variance», with money in USD million. Claims are $X=«alpha»\,Y$, where $Y$ has mean
            «y_mean» and variance «y_variance». Find the claim rate $\lambda$ and the premium rate
            $c$.""",
        answers=["claim_rate", "premium_rate"],
        solution="""
            claim_rate = «variance» / («alpha»**2 * («y_variance» + «y_mean»**2))
            premium_rate = «mu» + claim_rate * «alpha» * «y_mean»""",
    ),
    Calculate(
        title="capital and time",
        numbers={
            "rate": Steps(300, 900, 20),
            "size_mean": Steps(2000, 6000, 100),
            "size_std": Steps(3000, 9000, 100),
            "loading": Steps(0.05, 0.15, 0.01),
        },
        question="""
            An insurer expects «rate» claims a year, as a Poisson process. A claim has mean
            USD «size_mean» and standard deviation USD «size_std», and the loading is «loading%».
            Use the Brownian approximation to find the capital, in US dollars, that makes the
            probability of ultimate ruin 1%. With that capital, and given that ruin happens, find
            the mean time of ruin, in years.""",
        answers=["capital", "mean_ruin_time"],
        solution="""
            mu = «loading» * «rate» * «size_mean»
            variance = «rate» * («size_mean»**2 + «size_std»**2)
            capital = -np.log(0.01) * variance / (2 * mu)
            mean_ruin_time = capital / mu  # given ruin, the path drifts down at the rate mu""",
    ),
    Program(
        title="capital for a finite horizon",
        numbers={"target": Steps(0.002, 0.05, 0.0001)},
        question=r"""
            For a Brownian surplus with drift $\mu\ge0$ and variance rate $\sigma^2$,

            $$\psi(u,T)=\Phi\Big(-\frac{u+\mu T}{\sigma\sqrt T}\Big)
            +e^{-2\mu u/\sigma^2}\,\Phi\Big(-\frac{u-\mu T}{\sigma\sqrt T}\Big).$$

            Write a function that returns the capital $u$ at which this equals «target%». It must
            work in any unit of money, and when $\mu=0$. `optimize.brentq` finds a root; five right
            figures are enough. Do not call the package.""",
        name="finite_capital",
        arguments="T, mu, variance",
        inputs=[(1.0, 0.5, 2.0), (10.0, 2e5, 3e10), (4.0, 0.0, 9.0)],
        rtol=1e-4,
        solution="""
            spread = np.sqrt(variance * T)

            def ruin(u):
                mirrored = np.exp(-2 * mu * u / variance) * stats.norm.sf((u - mu * T) / spread)
                return stats.norm.sf((u + mu * T) / spread) + mirrored

            return optimize.brentq(lambda u: ruin(u) - «target», 0, 10 * spread)""",
    ),
    Written(
        title="a simulation that disagrees",
        question="""
            A colleague simulates a Brownian surplus exactly at each month's end, on a million
            paths. His ruin probability is many standard errors below the formula's, so he plans to
            run ten million. Explain the gap, say whether more paths will close it, and say what
            would.""",
        solution="""
            One mark each: he misses dips below zero between month ends; it is a bias, so more paths
            cannot help; shorter steps (four times as many to halve it), or the chance of a crossing
            within each step.""",
    ),
]
