"""Homework 6."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Poisson processes"

PROBLEMS: list[Problem] = [
    Calculate(
        title="overlapping periods",
        numbers={
            "rate": Steps(4, 9, 0.1),
            "months": Steps(3, 8),
            "early": Steps(2, 3),
            "total": Steps(5, 8),
        },
        question="""
            Claims follow a Poisson process at «rate» a year. Find the probability that there are
            exactly «early» claims in the first «months» months and exactly «total» in the whole
            year. Count a month as 1/12 of a year.""",
        answers=["both_counts"],
        solution="""
            first = stats.poisson.pmf(«early», «rate» * «months» / 12)
            rest = stats.poisson.pmf(«total» - «early», «rate» * (1 - «months» / 12))
            both_counts = first * rest  # separate periods are independent""",
    ),
    Calculate(
        title="waiting for large claims",
        numbers={"rate": Steps(15, 45), "d": Steps(400, 900, 10), "months": Steps(6, 20)},
        question=r"""
            Claims follow a Poisson process at «rate» a year. Their sizes are Pareto, with
            $\Pr(X>x)=\big(100/(x+100)\big)^2$ for $x$ in USD thousand. A reinsurer hears only of
            claims above USD «d» thousand. Find the probability that it hears of its second claim
            within the first «months» months.""",
        answers=["second_claim"],
        solution="""
            expected = «rate» * (100 / («d» + 100)) ** 2 * «months» / 12
            second_claim = 1 - np.exp(-expected) * (1 + expected)""",
    ),
    Calculate(
        title="a growing book",
        numbers={
            "a": Steps(5, 30),
            "b": Steps(2, 12),
            "size_mean": Steps(1000, 5000, 100),
            "size_std": Steps(1500, 8000, 100),
        },
        question=r"""
            Claims follow a Poisson process with intensity $\lambda(t)=«a»+«b»t^2$ a year. A claim
            has mean USD «size_mean» and standard deviation USD «size_std». Find the standard
            deviation, in US dollars, of the loss in the third year, from $t=2$ to $t=3$.""",
        answers=["std_third_year"],
        solution="""
            expected_claims = «a» + «b» * (3**3 - 2**3) / 3
            std_third_year = np.sqrt(expected_claims * («size_mean»**2 + «size_std»**2))""",
    ),
    Program(
        title="run the clock backwards",
        numbers={"b": Steps(0.5, 6, 0.01)},
        question=r"""
            If $T_i$ are the arrival times of a Poisson process with mean function $\Lambda(t)$,
            the values $\Lambda(T_i)$ form a Poisson process of rate 1. The array `gaps` holds the
            successive waiting times of that process of rate 1. Write a function that returns the
            array of the $T_i$, for the intensity $\lambda(t)=a+«b»\,t$ with $a\ge0$.""",
        name="arrival_times",
        arguments="gaps, a",
        inputs=[([0.5, 1.2, 0.3], 2.0), ([2.0, 0.1, 0.7, 1.6, 0.9], 0.0), ([1.0, 3.0], 10.0)],
        solution="return (np.sqrt(a**2 + 2 * «b» * np.cumsum(gaps)) - a) / «b»",
    ),
    Written(
        title="the worst month",
        question="""
            An analyst looks through 40 floods and sees that November has the most, 8. Under a
            constant rate, a given month would have 8 or more with probability about 0.016, so he
            reports a November effect. What is wrong with his test? How would you mend it? If the
            mended test is not significant, what may he conclude?""",
        solution="""
            One mark each: he chose the month after seeing the data; ask how often the busiest month
            has 8 or more (about 0.18), or test a season fixed in advance; only that 40 events do
            not show a season, and not that there is none.""",
    ),
]
