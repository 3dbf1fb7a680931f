"""Homework 2."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "The collective risk model"

PROBLEMS: list[Problem] = [
    Calculate(
        title="two moments by hand",
        numbers={
            "count_mean": Steps(3, 15, 0.5),
            "count_variance": Steps(16, 45),
            "size_mean": Steps(1000, 5000, 50),
            "size_std": Steps(1500, 8000, 100),
        },
        question="""
            A fleet's yearly number of claims has mean «count_mean» and variance «count_variance».
            A claim has mean USD «size_mean» and standard deviation USD «size_std». Claims are
            independent of each other and of their number. Find the standard deviation of the
            aggregate loss, in US dollars.""",
        answers=["std_loss"],
        solution="""
            variance = «count_mean» * «size_std»**2 + «count_variance» * «size_mean»**2
            std_loss = np.sqrt(variance)""",
    ),
    Calculate(
        title="convolution by hand",
        numbers={
            "p1": Steps(0.2, 0.4, 0.01),
            "p2": Steps(0.05, 0.25, 0.01),
            "p0": lambda n: 1 - n.p1 - n.p2,
            "f1": Steps(0.3, 0.8, 0.01),
        },
        question="""
            A policy has 0, 1 or 2 claims, with probabilities «p0», «p1» and «p2». Each claim costs
            USD 1,000 with probability «f1», and USD 2,000 otherwise, independently. Find the
            probabilities that the year costs USD 0, 1,000, 2,000, 3,000 and 4,000, as a list of
            five numbers.""",
        answers=["year_probabilities"],
        solution="""
            f1, f2 = «f1», 1 - «f1»
            year_probabilities = [
                «p0»,
                «p1» * f1,
                «p1» * f2 + «p2» * f1**2,
                «p2» * 2 * f1 * f2,
                «p2» * f2**2,
            ]""",
    ),
    Calculate(
        title="Panjer by hand, with claims of zero",
        numbers={
            "r": Steps(2, 5),
            "beta": Steps(0.5, 2, 0.1),
            "f0": Steps(0.15, 0.45, 0.05),
            "f1": Steps(0.2, 0.45, 0.05),
            "f2": lambda n: 1 - n.f0 - n.f1,
        },
        question=r"""
            The number of losses is negative binomial with $r=«r»$ and $\beta=«beta»$. After a
            deductible, a loss leads to a payment of 0, 1 or 2 (in USD thousand) with probabilities
            «f0», «f1» and «f2». Use Panjer's recursion to find the list $[g_0,g_1,g_2]$, where
            $g_k=\Pr(S=k)$ and $S$ is the total payment.""",
        answers=["first_three"],
        solution="""
            a = «beta» / (1 + «beta»)
            b = («r» - 1) * a
            g0 = (1 + «beta» * (1 - «f0»)) ** -«r»
            g1 = (a + b) * «f1» * g0 / (1 - a * «f0»)
            g2 = ((a + b / 2) * «f1» * g1 + (a + b) * «f2» * g0) / (1 - a * «f0»)
            first_three = [g0, g1, g2]""",
    ),
    Program(
        title="write the recursion",
        numbers={"beta": Steps(0.5, 4, 0.01)},
        question=r"""
            The count is negative binomial with the given `r` and with $\beta=«beta»$. The array `f`
            holds the claim size's $f_0,f_1,\dots$, with all later probabilities zero. Write a
            function that returns the array $g_0,\dots,g_{\text{points}-1}$ by Panjer's recursion.
            It must work when `f` is shorter or longer than `points`. Do not call the package.""",
        name="panjer",
        arguments="r, f, points",
        inputs=[
            (2.0, [0.0, 0.5, 0.5], 5),
            (0.7, [0.3, 0.4, 0.2, 0.1], 9),
            (3.0, [0.1, 0.2, 0.3, 0.2, 0.1, 0.1], 3),
        ],
        solution="""
            a = «beta» / (1 + «beta»)
            b = (r - 1) * a
            g = np.zeros(points)
            g[0] = (1 + «beta» * (1 - f[0])) ** -r
            for k in range(1, points):
                j = np.arange(1, min(k, len(f) - 1) + 1)
                g[k] = np.sum((a + b * j / k) * f[j] * g[k - j]) / (1 - a * f[0])
            return g""",
    ),
    Written(
        title="will growth make it safe?",
        question="""
            A hail insurer writes all its policies in one valley. Its compound Poisson model says
            that with 100 times as many policies, the standard deviation of its loss would fall
            from 30% of the mean to 3%. Tell the board why you doubt this, and what to do.""",
        solution="""
            One mark each: one storm causes many claims, so they are not independent; the shared
            part of the risk does not shrink with growth; spread over regions or reinsure, or
            model storms rather than claims.""",
    ),
]
