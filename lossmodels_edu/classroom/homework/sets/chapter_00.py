"""Homework 0."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Start here"

PROBLEMS: list[Problem] = [
    Calculate(
        title="one policy",
        numbers={
            "small": Steps(200, 900, 10),
            "large": Steps(4000, 20000, 100),
            "p_small": Steps(0.08, 0.25, 0.01),
            "p_large": Steps(0.01, 0.06, 0.005),
        },
        question="""
            In a year, a policy costs its insurer USD «small» with probability «p_small»,
            USD «large» with probability «p_large», and nothing otherwise. Find the mean and the
            standard deviation of the cost, in US dollars.""",
        answers=["mean_cost", "std_cost"],
        solution="""
            mean_cost = «p_small» * «small» + «p_large» * «large»
            second_moment = «p_small» * «small»**2 + «p_large» * «large»**2
            std_cost = np.sqrt(second_moment - mean_cost**2)""",
    ),
    Calculate(
        title="several policies",
        numbers={"policies": Steps(4, 15), "p": Steps(0.02, 0.15, 0.001)},
        question="""
            An insurer sells «policies» policies. Each has a claim in the year with probability
            «p», independently of the others. Find the probability that at least two of them have
            a claim.""",
        answers=["at_least_two"],
        solution="""
            n, p = «policies», «p»
            at_least_two = 1 - (1 - p) ** n - n * p * (1 - p) ** (n - 1)""",
    ),
    Calculate(
        title="a catastrophe bond",
        numbers={
            "principal": Steps(100, 900, 10),
            "kept": Steps(0.2, 0.7, 0.05),
            "p": Steps(0.04, 0.2, 0.01),
            "discount": Steps(0.85, 0.98, 0.01),
        },
        question="""
            In three years a bond repays USD «principal», unless there has been a catastrophe, in
            which case it repays only «kept%» of that. The probability of a catastrophe is «p». A
            sure dollar in three years costs USD «discount» today. What is the bond's expected
            payment worth today, in US dollars?""",
        answers=["bond_value"],
        solution="bond_value = «discount» * «principal» * (1 - «p» + «p» * «kept»)",
    ),
    Program(
        title="a deductible and a share",
        numbers={"share": Steps(0.55, 0.95, 0.001)},
        question="""
            The customer bears each cost up to the deductible, and the insurer pays «share%» of
            what is above it. Write a function that returns the insurer's expected payment. `costs`
            and `probabilities` are NumPy arrays of the same length, and `deductible` is a number.
            It will be tried on several policies.""",
        name="expected_payment",
        arguments="costs, probabilities, deductible",
        inputs=[
            ([0.0, 300.0, 5000.0], [0.7, 0.2, 0.1], 500.0),
            ([100.0, 900.0], [0.25, 0.75], 0.0),
            ([0.0, 50.0, 400.0, 2500.0], [0.4, 0.3, 0.2, 0.1], 50.0),
        ],
        solution="return «share» * np.sum(probabilities * np.maximum(costs - deductible, 0))",
    ),
    Written(
        title="why insurance works",
        question="""
            An insurer grows from one policy to 400 like it. Say what happens to the standard
            deviation of its total cost, and to that of its average cost per policy. Name the
            assumption that you used, and a kind of insurance for which it fails.""",
        solution="""
            One mark each: the total's standard deviation is multiplied by 20; the average's is
            divided by 20; independence, which fails for floods, earthquakes or the like.""",
    ),
]
