"""Homework 10."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Fitting CIR and discounting"

PROBLEMS: list[Problem] = [
    Calculate(
        title="a fit by hand",
        numbers={
            "mean": Steps(0.03, 0.07, 0.001),
            "std": Steps(1, 2.5, 0.1),
            "rho": Steps(0.95, 0.99, 0.001),
        },
        question=r"""
            Throughout this set, a CIR rate obeys $dr=\alpha(\beta-r)\,dt+\sigma\sqrt r\,dW$, with
            time in years. A series of monthly rates has mean «mean%», standard deviation «std»
            percentage points and lag-1 autocorrelation «rho». Fit CIR by moments, matching the
            autocorrelation to $e^{-\alpha\Delta t}$. Give the list $[\alpha,\beta,\sigma]$.""",
        answers=["moment_fit"],
        solution="""
            alpha = -12 * np.log(«rho»)
            moment_fit = [alpha, «mean», np.sqrt(2 * alpha * («std» / 100) ** 2 / «mean»)]""",
    ),
    Calculate(
        title="mend a fit",
        numbers={
            "alpha": Steps(0.003, 0.012, 0.0005),
            "beta": Steps(2.5, 6.5, 0.1),
            "sigma": Steps(0.06, 0.15, 0.005),
        },
        question=r"""
            An analyst fits CIR to weekly rates (52 a year), in percent, and leaves the time step at
            1. The output is $\alpha=«alpha»$, $\beta=«beta»$ and $\sigma=«sigma»$. Give the list
            $[\alpha,\beta,\sigma]$ for years and decimals.""",
        answers=["mended_fit"],
        solution="mended_fit = [52 * «alpha», «beta» / 100, «sigma» * np.sqrt(52 / 100)]",
    ),
    Calculate(
        title="a yield from two prices",
        numbers={
            "high": Steps(0.86, 0.89, 0.001),
            "fall": Steps(0.05, 0.09, 0.001),
            "low": lambda n: n.high - n.fall,
            "r": Steps(0.06, 0.14, 0.002),
        },
        question="""
            In a CIR model, a five-year zero-coupon bond that pays 1 is worth «high» if today's rate
            is 2%, and «low» if it is 5%. Find its continuously compounded *yield* if today's rate
            is «r%». You need no parameters.""",
        answers=["bond_yield"],
        solution="""
            B = np.log(«high» / «low») / 0.03  # the log of the price is linear in the rate
            bond_yield = (-np.log(«high») + B * («r» - 0.02)) / 5""",
    ),
    Program(
        title="a stream of growing claims",
        numbers={"growth": Steps(0.01, 0.09, 0.0002)},
        question=r"""
            An insurer pays claims at the end of each of the next `years` years. The first payment
            is 1, and each is «growth%» larger than the one before. Under the pricing measure the
            short rate is CIR, and it stands at `r0` today. Write a function that returns the value
            of the payments today. Write out the chapter's formula for $P(0,T)$; do not call the
            package.""",
        name="present_value",
        arguments="alpha, beta, sigma, r0, years",
        inputs=[(0.15, 0.06, 0.15, 0.02, 10), (0.5, 0.03, 0.05, 0.08, 3), (0.2, 0.05, 0.1, 0.0, 1)],
        solution="""
            T = np.arange(1, years + 1)
            gamma = np.sqrt(alpha**2 + 2 * sigma**2)
            denominator = (gamma + alpha) * np.expm1(gamma * T) + 2 * gamma
            B = 2 * np.expm1(gamma * T) / denominator
            base = 2 * gamma * np.exp((alpha + gamma) * T / 2) / denominator
            discount = base ** (2 * alpha * beta / sigma**2) * np.exp(-B * r0)
            return np.sum((1 + «growth») ** (T - 1) * discount)""",
    ),
    Written(
        title="a better estimate?",
        question=r"""
            You have fitted CIR to 15 years of monthly rates, and want to value a ten-year
            liability. A vendor offers daily rates for the same 15 years. Which of $\alpha$, $\beta$
            and $\sigma$ will they pin down, and which not? Even with the parameters known exactly,
            why might your value differ from the market's?""",
        solution="""
            One mark each: sigma improves with the number of readings; alpha and beta need a longer
            span; a fit to history gives the real-world law, and prices include a market price of
            risk.""",
    ),
]
