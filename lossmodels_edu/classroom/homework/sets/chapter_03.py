"""Homework 3."""

from ..problems import Calculate, Problem, Program, Steps, Written

TITLE = "The DFT and the FFT"

PROBLEMS: list[Problem] = [
    Calculate(
        title="a transform by hand",
        numbers={
            "f1": Steps(0.2, 0.35, 0.01),
            "f2": Steps(0.08, 0.22, 0.01),
            "f3": Steps(0.02, 0.15, 0.01),
            "f0": lambda n: 1 - n.f1 - n.f2 - n.f3,
        },
        question=r"""
            Throughout this set, $\hat f_j=\sum_k f_k\,\omega^{jk}$ with $\omega=e^{-2\pi i/n}$.
            Python writes $0.1-0.2i$ as `0.1 - 0.2j`.

            A loss is 0, 1, 2 or 3 steps with probabilities «f0», «f1», «f2» and «f3». Find its DFT
            on four points, as a list of four complex numbers.""",
        answers=["transform"],
        solution="""
            first = («f0» - «f2») - («f1» - «f3») * 1j  # omega is -i
            transform = [1, first, «f0» - «f1» + «f2» - «f3», first.conjugate()]""",
    ),
    Calculate(
        title="butterflies",
        numbers={
            "a": Steps(0.25, 0.4, 0.01),
            "b": Steps(0.05, 0.2, 0.01),
            "c": Steps(0.02, 0.15, 0.01),
            "d": Steps(0.02, 0.15, 0.01),
        },
        question=r"""
            A list has eight entries. The DFT of its even entries has $E_3=«a»+«b»i$, and the DFT of
            its odd entries has $O_3=«c»-«d»i$. These fix two entries of the whole DFT in one
            butterfly. Find the list $[\hat f_3,\hat f_7]$.""",
        answers=["butterfly"],
        solution="""
            even = «a» + «b»j
            twisted = np.exp(-2j * np.pi * 3 / 8) * («c» - «d»j)
            butterfly = [even + twisted, even - twisted]""",
    ),
    Calculate(
        title="where does the probability go?",
        numbers={
            "f1": Steps(0.15, 0.4, 0.01),
            "f2": Steps(0.1, 0.35, 0.01),
            "f0": lambda n: 1 - n.f1 - n.f2,
        },
        question="""
            Three independent policies each cost 0, 1 or 2 steps, with probabilities «f0», «f1» and
            «f2». A colleague puts these on a grid of four points, cubes the DFT, and inverts it.
            Without computing a transform, find by how much the probability that he reports for a
            total of 0 exceeds the true one, and the mean of his result, in steps.""",
        answers=["excess_at_zero", "reported_mean"],
        solution="""
            f0, f1, f2 = «f0», «f1», «f2»
            excess_at_zero = 3 * f0 * f2**2 + 3 * f1**2 * f2  # a total of 4 lands on 0
            wrapped = excess_at_zero + 3 * f1 * f2**2 + f2**3  # 4, 5 and 6 each lose 4 steps
            reported_mean = 3 * (f1 + 2 * f2) - 4 * wrapped""",
    ),
    Program(
        title="a portfolio in one transform",
        numbers={"q": Steps(0.05, 0.45, 0.001)},
        question="""
            A policy has one claim with probability «q», and none otherwise. The array `f` holds a
            claim's probabilities of costing 0, 1, 2, … steps. Write a function that returns the
            real array of probabilities for the total of `m` independent such policies, from 0 up
            to `m * (len(f) - 1)` steps and no further. Use one `np.fft.fft` and one
            `np.fft.ifft`.""",
        name="portfolio",
        arguments="f, m",
        inputs=[([0.0, 0.6, 0.4], 2), ([0.2, 0.3, 0.1, 0.4], 5), ([0.1, 0.9], 1)],
        solution="""
            claim = np.fft.fft(f, m * (len(f) - 1) + 1)  # just long enough that nothing wraps
            return np.fft.ifft((1 - «q» + «q» * claim) ** m).real""",
    ),
    Written(
        title="a check that cannot fail",
        question="""
            A colleague adds two losses by FFT. Her probabilities are non-negative and sum to 1, so
            she says that nothing has wrapped. Explain why that does not follow. Give a check that
            would tell, and a grid length that is sure to be enough.""",
        solution="""
            One mark each: the total modulo n has a proper distribution of its own; compare the
            mean with the sum of the two means (or lengthen the grid); n at least the sum of the
            two lengths, less one.""",
    ),
]
