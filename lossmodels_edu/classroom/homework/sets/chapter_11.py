"""Homework 11."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Catastrophe bonds"

PROBLEMS: list[Problem] = [
    Calculate(
        title="a price by hand",
        numbers={
            "principal": Steps(20, 200, 1),
            "recovery": Steps(0.1, 0.6, 0.05),
            "coupon": Steps(0.06, 0.16, 0.005),
            "a1": Steps(0.92, 0.98, 0.01),
            "a2": Steps(0.8, 0.9, 0.01),
            "P1": Steps(0.97, 0.99, 0.005),
            "P2": Steps(0.94, 0.965, 0.005),
        },
        question="""
            A one-year bond has a principal of USD «principal» million, and a coupon rate of
            «coupon%» a year, paid half-yearly while it is intact. If it is triggered, it repays
            «recovery%» of the principal at maturity. It is intact after six months with probability
            «a1», and after a year with probability «a2». The discount factors for those dates are
            «P1» and «P2». Find its price, in USD million.""",
        answers=["price"],
        solution="""
            coupons = «coupon» / 2 * («P1» * «a1» + «P2» * «a2»)
            repayment = «P2» * («a2» + «recovery» * (1 - «a2»))
            price = «principal» * (coupons + repayment)""",
    ),
    Calculate(
        title="a per-event trigger",
        numbers={"rate": Steps(1, 4, 0.1), "D": Steps(60, 150, 5), "T": Steps(2, 5)},
        question=r"""
            Events arrive as a Poisson process at «rate» a year. Their costs, in USD billion, have
            $\Pr(X>x)=(10/(x+10))^2$. A bond that runs for «T» years is triggered if any *single*
            event costs more than «D». Find the probability that it is triggered.""",
        answers=["trigger_probability"],
        solution="trigger_probability = 1 - np.exp(-«rate» * «T» * (10 / («D» + 10)) ** 2)",
    ),
    Calculate(
        title="read the price of risk",
        numbers={
            "q": Steps(0.01, 0.04, 0.001),
            "safe": Steps(0.94, 0.98, 0.005),
            "multiple": Steps(1.8, 3.5, 0.1),
            "traded": lambda n: round(n.safe * (1 - n.multiple * n.q), 3),
        },
        question=r"""
            A one-year zero-coupon bond with no recovery is triggered with probability $q=«q»$. It
            trades at «traded» per 1 of principal, and a safe one-year bond at «safe». The market
            prices it as if that probability were $\Phi(\Phi^{-1}(q)+k)$, which is Wang's transform.
            Find $k$. In SciPy, $\Phi^{-1}$ is `stats.norm.ppf`.""",
        answers=["price_of_risk"],
        solution="price_of_risk = stats.norm.ppf(1 - «traded» / «safe») - stats.norm.ppf(«q»)",
    ),
    Program(
        title="the fair coupon",
        numbers={"issue_price": Steps(0.9, 0.995, 0.0005)},
        question=r"""
            A bond is to be sold at «issue_price» per 1 of principal. Write a function that returns
            the fixed yearly coupon rate that makes this its price. There are `m` coupons a year,
            paid while the bond is intact. The NumPy arrays `a` and `P` hold the probability
            $a(t_i)$ that it is intact, and the discount factor $P(0,t_i)$, for each coupon date.
            The last date is maturity, when a triggered bond repays the share `recovery`.""",
        name="coupon_rate",
        arguments="a, P, recovery, m",
        inputs=[
            ([0.9, 0.8], [0.98, 0.95], 0.3, 2),
            ([0.97, 0.93, 0.9], [0.96, 0.92, 0.87], 0.0, 1),
            ([0.95, 0.9, 0.8, 0.75], [0.99, 0.98, 0.97, 0.96], 0.5, 4),
        ],
        solution="""
            repayment = P[-1] * (a[-1] + recovery * (1 - a[-1]))
            return m * («issue_price» - repayment) / np.sum(P * a)""",
    ),
    Written(
        title="advise the committee",
        question="""
            A bond attaches above the worst loss on record. The seller fits a lognormal to 30 listed
            catastrophes, each above a reporting threshold, and says: "The spread is eight times the
            expected loss, and our FFT is right to five decimals." Write a paragraph for your
            investment committee. Is that a reason to buy? What would you ask for?""",
        solution="""
            One mark each: the expected loss comes from the assumed tail, and five decimals describe
            only the computation; the fit must allow for the threshold, and other tails may fit as
            well; ask for other models' figures, or losses restated at today's exposure.""",
    ),
]
