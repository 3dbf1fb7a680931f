"""Homework 4."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "Aggregate loss by FFT"

PROBLEMS: list[Problem] = [
    Calculate(
        title="a grid by hand",
        numbers={"theta": Steps(60, 300, 5), "h": Steps(20, 80, 2)},
        question=r"""
            A claim is Pareto, with $\Pr(X>x)=\big(«theta»/(x+«theta»)\big)^2$ and limited mean
            $\mathrm{E}[X\wedge d]=«theta»d/(d+«theta»)$. With a step of $h=«h»$, find the list
            $[f_0,f_1,f_2]$ by rounding, and again by the mean-preserving rule.""",
        answers=["by_rounding", "mean_preserving"],
        solution="""
            theta, h = «theta», «h»
            edges = h * np.array([0, 0.5, 1.5, 2.5])
            by_rounding = -np.diff((theta / (edges + theta)) ** 2)
            d = h * np.arange(4)
            average_survival = np.diff(theta * d / (d + theta)) / h
            mean_preserving = -np.diff([1, *average_survival])""",
    ),
    Calculate(
        title="three measures by hand",
        numbers={
            "h": Steps(5, 60, 0.5),
            "x2": lambda n: 2 * n.h,
            "x3": lambda n: 3 * n.h,
            "x4": lambda n: 4 * n.h,
            "p1": Steps(0.15, 0.3, 0.01),
            "p2": Steps(0.06, 0.12, 0.01),
            "p3": Steps(0.015, 0.025, 0.001),
            "p4": Steps(0.005, 0.02, 0.001),
            "p0": lambda n: 1 - n.p1 - n.p2 - n.p3 - n.p4,
            "d": lambda n: 1.5 * n.h,
        },
        question=r"""
            A year's loss is Rp 0, «h», «x2», «x3» or «x4» million, with probabilities «p0», «p1»,
            «p2», «p3» and «p4». Find $\operatorname{VaR}_{0.95}$, $\operatorname{TVaR}_{0.95}$, and
            the stop-loss premium for a retention of Rp «d» million, all in Rp million.""",
        answers=["value_at_risk", "tail_value_at_risk", "stop_loss"],
        points_each=1,
        solution="""
            x = «h» * np.arange(5)
            p = np.array([«p0», «p1», «p2», «p3», «p4»])
            value_at_risk = x[np.argmax(np.cumsum(p) >= 0.95)]
            tail_value_at_risk = value_at_risk + p @ np.maximum(x - value_at_risk, 0) / 0.05
            stop_loss = p @ np.maximum(x - «d», 0)""",
    ),
    Calculate(
        title="wrap-around, and a tilt",
        numbers={"q": Steps(0.5, 0.85, 0.005), "t": Steps(1, 4, 0.1)},
        question=r"""
            Every claim is exactly 1. The count is geometric, with $\Pr(N=k)=(1-q)\,q^k$ for
            $k=0,1,\dots$ and $q=«q»$. The FFT method is run with $h=1$ and $n=4$, and with a tilt
            of $t=«t»$, which weights point $k$ by $e^{-tk/n}$ before the transform and is undone
            after it. By how much does the value returned for point 0 exceed the true $\Pr(S=0)$?
            You need no transform.""",
        answers=["wrapped"],
        solution="""
            ratio = «q»**4 * np.exp(-«t»)  # points 4, 8, ... land on 0, each lap damped by exp(-t)
            wrapped = (1 - «q») * ratio / (1 - ratio)""",
    ),
    Program(
        title="write the method",
        numbers={"t": Steps(1, 6, 0.01)},
        question=r"""
            The count is Poisson with mean `lam`, and the array `f` holds $f_0,\dots,f_{n-1}$. Write
            a function that returns the real array of $n$ values given by the FFT method on this
            same grid, with a tilt of $t=«t»$. Do not pad `f`, and do not call the package. Some
            probability will still wrap round; leave it where it lands.""",
        name="tilted_fft",
        arguments="lam, f",
        inputs=[
            (2.0, [0.0, 0.5, 0.3, 0.2]),
            (4.5, [0.1, 0.3, 0.2, 0.1, 0.1, 0.1, 0.05, 0.05]),
            (1.0, [0.2, 0.2, 0.2, 0.2, 0.1, 0.1]),
        ],
        solution="""
            weights = np.exp(-«t» * np.arange(len(f)) / len(f))
            transform = np.exp(lam * (np.fft.fft(f * weights) - 1))
            return np.fft.ifft(transform).real / weights""",
    ),
    Written(
        title="review a colleague's work",
        question="""
            A portfolio expects 400 claims a year, with mean Rp 3 million. A colleague uses the FFT
            with a step of Rp 4,000, $2^{18}$ points and no tilt. Her probabilities sum to 1, and
            her VaR does not move when she halves the step and doubles the points. Write her a
            short review: what is wrong, why her checks missed it, and the cure.""",
        solution="""
            One mark each: the mean, Rp 1,200 million, is beyond the grid's end at 1,049 million;
            wrapping loses no probability, and both grids have the same length; lengthen the grid,
            with a larger step if need be (tilting alone cannot find a VaR off the grid).""",
    ),
]
