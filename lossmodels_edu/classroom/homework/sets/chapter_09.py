"""Homework 9."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Itô calculus and the CIR moments"

PROBLEMS: list[Problem] = [
    Calculate(
        title="the isometry by hand",
        numbers={"a": Steps(1, 6, 0.5), "b": Steps(0.5, 3, 0.1), "T": Steps(2, 5)},
        question=r"""
            Throughout this set, $W$ is a standard Brownian motion and time is in years. A trader
            holds $H(t)=«a»+«b»\,t\,W(t)$ units of an asset whose price moves as $W$. Find the
            variance of the gain over «T» years, $\int_0^{«T»}H(t)\,dW(t)$.""",
        answers=["gain_variance"],
        solution="""
            # The isometry: integrate E[H(t)**2] = a**2 + b**2 t**3.
            gain_variance = «a»**2 * «T» + «b»**2 * «T»**4 / 4""",
    ),
    Calculate(
        title="Itô's formula by hand",
        numbers={"mu": Steps(0.02, 0.15, 0.01), "sigma": Steps(0.1, 0.5, 0.01), "n": Steps(2, 5)},
        question=r"""
            Let $dX=«mu»\,X\,dt+«sigma»\,X\,dW$, with $X(0)>0$, and let $Y=X^{«n»}$. Then
            $dY=a\,Y\,dt+b\,Y\,dW$ for two constants. Find the list $[a,b]$.""",
        answers=["coefficients"],
        solution="coefficients = [«n» * «mu» + «n» * («n» - 1) / 2 * «sigma»**2, «n» * «sigma»]",
    ),
    Calculate(
        title="a falling rate",
        numbers={
            "alpha": Steps(0.2, 0.8, 0.05),
            "beta": Steps(0.02, 0.05, 0.002),
            "sigma": Steps(0.04, 0.12, 0.005),
            "r0": Steps(0.06, 0.12, 0.005),
            "t": Steps(2, 4),
        },
        question=r"""
            A CIR rate obeys $dr=\alpha(\beta-r)\,dt+\sigma\sqrt r\,dW$ with $\alpha=«alpha»$,
            $\beta=«beta»$ and $\sigma=«sigma»$, and stands at «r0%» today. Find the mean and the
            standard deviation of the rate in «t» years, as decimals.""",
        answers=["mean_rate", "std_rate"],
        solution="""
            decay = np.exp(-«alpha» * «t»)
            mean_rate = «beta» + («r0» - «beta») * decay
            level = «r0» * decay + «beta» * (1 - decay) / 2
            std_rate = np.sqrt(«sigma»**2 / «alpha» * (1 - decay) * level)""",
    ),
    Program(
        title="another model",
        numbers={"floor": Steps(0.001, 0.025, 0.0001)},
        question=r"""
            In Vasicek's model the noise does not depend on the rate:
            $dr=\alpha(\beta-r)\,dt+\sigma\,dW$. Use the integrating factor and the isometry to find
            the distribution of $r(t)$, given $r(0)=r_0$. An insurer has guaranteed its customers
            «floor%». Write a function that returns the probability that $r(t)$ is below that.""",
        name="below_guarantee",
        arguments="alpha, beta, sigma, r0, t",
        inputs=[
            (0.3, 0.04, 0.02, 0.02, 1.0),
            (0.1, 0.03, 0.01, 0.05, 10.0),
            (2, 0.02, 0.03, 0, 0.5),
        ],
        solution="""
            mean = beta + (r0 - beta) * np.exp(-alpha * t)
            variance = sigma**2 * (1 - np.exp(-2 * alpha * t)) / (2 * alpha)
            return stats.norm.cdf(«floor», mean, np.sqrt(variance))""",
    ),
    Written(
        title="a colleague's simulation",
        question="""
            A colleague's CIR parameters meet Feller's condition, yet some of her yearly Euler steps
            end below zero. She throws those paths away and averages the rest. Why do the negative
            rates appear? What does her remedy do to the average? What should she do instead?""",
        solution="""
            One mark each: Feller's condition is about the continuous process, and an Euler step is
            normal, so can always go negative; dropping the low paths biases the mean upwards; draw
            from the exact transition law, a scaled non-central chi-square.""",
    ),
]
