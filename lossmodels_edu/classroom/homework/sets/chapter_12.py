"""Homework 12: the project of exercise 12.7, with a part for each line of its rubric."""

from ..problems import Problem, Written

TITLE = "The project"

BRIEF = """\
You advise an insurer that will pay next year's losses of the kind in your file. Its board wants \
to know what a bad year costs, how much capital to hold, and what a three-year CAT bond on those \
losses is worth.

Use a list of losses that you are free to use, or else `lm.load_catastrophes()`. Follow the steps \
of chapter 12, copying its cells here as you need them, and justify each setting. Follow up every \
caution. Vary at least three assumptions, and check one key number by a method of your own.

Marks are for judgement: a poor fit that is found and explained loses none.\
"""


def _part(title: str, points: int, task: str, full: str, half: str, none: str) -> Written:
    rubric = f"| Full marks | About half | None |\n|---|---|---|\n| {full} | {half} | {none} |"
    return Written(
        title=title,
        points=points,
        question=f"{task}\n\n{rubric}",
        solution=f"Full marks: {full}.\nAbout half: {half}.\nNone: {none}.",
    )


PROBLEMS: list[Problem] = [
    _part(
        "Data",
        20,
        "Describe your losses, and put them on a common footing.",
        full="Source, unit, window and dropped rows stated; "
        "inflation and threshold justified together",
        half="Stated, but defaults taken without a reason",
        none="Threshold ignored, or inflation applied twice",
    ),
    _part(
        "Counts",
        15,
        "Model how often losses arrive, and choose next year's rate.",
        full="Trend, season and dispersion tested; next year's rate defended",
        half="Tests quoted, but not acted on",
        none="The past average, unexamined",
    ),
    _part(
        "Sizes",
        15,
        "Model how large a loss is.",
        full="Rivals compared; fit and tail tested; limit justified",
        half="The lowest AIC, with no test",
        none="A boundary fit, or an infinite mean, unnoticed",
    ),
    _part(
        "Results",
        15,
        "Answer the board's three questions.",
        full="VaR, capital and price with units and terms; one checked independently",
        half="Right, but unchecked",
        none="Count and size describe different events",
    ),
    _part(
        "Uncertainty",
        20,
        "Say how far each answer can be trusted.",
        full="Numerical, sampling and model error told apart; "
        "three assumptions varied; the largest named",
        half="The bootstrap alone",
        none="Grid bounds offered as the uncertainty",
    ),
    _part(
        "Report",
        15,
        "Write at most 800 words, with one figure and one table, for the board.",
        full="Recommendation first; honest rounding; limitations; the notebook reruns",
        half="Complete, but the reader must dig",
        none="Output with no conclusion",
    ),
]
