"""Race gemact, aggregate and actuar to the 0.999 quantile: `python -m benchmarks.peers`."""

import argparse
import math
import sys

import matplotlib.pyplot as plt

import lossmodels_edu as lm
from benchmarks import page, tuning
from benchmarks.cases import CASES, LOGNORMAL, MILLION, TOLERANCE, Case
from benchmarks.contestants import (
    PEERS,
    US,
    Contestant,
    Result,
    contestants,
    import_seconds,
    versions,
)
from benchmarks.memory import peak_megabytes
from benchmarks.page import duration, table
from benchmarks.references import reference

ROUNDS, SECONDS_A_ROUND = 3, 0.2
OURS = {"rtol": TOLERANCE}
PLOT = page.PAGE.with_name("error-against-time.png")

Tools = dict[str, Contestant]
Results = dict[str, Result]  # by tool


def entries(case: Case, truth: float) -> dict[str, dict]:
    """The settings of each tool that can reach the tolerance."""
    tuned = {peer: tuning.load()[peer][case.name] for peer in PEERS}
    return {US: OURS} | {peer: tuning.placed(s, truth) for peer, s in tuned.items() if s}


def race(tools: Tools, case: Case, settings: dict[str, dict]) -> Results:
    """The tools take turns, so that a busy moment does not fall on one of them alone."""
    rounds = [
        {name: tools[name].solve(case, settings[name], SECONDS_A_ROUND) for name in settings}
        for _ in range(ROUNDS)
    ]
    return {name: min((r[name] for r in rounds), key=lambda r: r.seconds) for name in settings}


def timing(result: Result | None, truth: float) -> str:
    if result is None:
        return f"none within {duration(tuning.PATIENCE)}"
    wrong = " **wrong**" if result.error(truth) > TOLERANCE else ""
    return f"{duration(result.seconds)} ({result.error(truth):.0e}){wrong}"


def untuned(result: Result, truth: float) -> str:
    if result.failure:
        return f"raised an error{', warned' * result.warned}"
    error = f"{result.error(truth):.1e}" if math.isfinite(result.value) else "no answer"
    return f"{error}, {'warned' if result.warned else 'silent'}"


def grid(settings: dict | None) -> str:
    if settings is None:
        return "none found"
    rest = (f"{key} {value}" for key, value in settings.items() if key not in ("points", "method"))
    return ", ".join([f"{settings['points']:,} points", f"`{settings['method']}`", *rest])


def lead(results: Results, truth: float, peers: tuple[str, ...] = PEERS) -> float:
    """How many times as fast we are as the fastest of these peers to be right."""
    right = [results[p] for p in peers if p in results and results[p].error(truth) <= TOLERANCE]
    return min((result.seconds for result in right), default=math.nan) / results[US].seconds


def targets(results: dict[str, Results], truths: dict[str, float], megabytes: float) -> list:
    worst = max(results[name][US].error(truths[name]) for name in results)
    rows = [("Every answer of ours within 1e-4", f"worst {worst:.0e}", worst <= TOLERANCE)]
    for lam, case in LOGNORMAL.items():
        for rival, peers, needed in [
            ("the fastest peer", PEERS, 10 if lam >= 1000 else 1),
            ("gemact", ("gemact",), 10),
        ]:
            ratio = lead(results[case.name], truths[case.name], peers)
            aim = f"{case.name}: {needed} × the speed of {rival}"
            rows.append((aim, f"{ratio:.2f} ×", ratio >= needed))
    for case, limit in [(LOGNORMAL[100_000], 0.1), (MILLION, 1)]:
        seconds = results[case.name][US].seconds
        rows.append((f"{case.name}: under {duration(limit)}", duration(seconds), seconds < limit))
    return [*rows, (f"{MILLION.name}: under 500 MB", f"{megabytes:.0f} MB", megabytes < 500)]


def imports() -> tuple[str, list]:
    bare, ready = import_seconds(US), import_seconds(US, then=f"{US}.Compound")
    peers = {peer: import_seconds(peer) for peer in PEERS}
    python = min(peers["gemact"], peers["aggregate"])
    shares = {
        "Import: a third of the fastest peer's": bare / min(peers.values()),
        "Import and load `Compound`: a third of the fastest Python peer's": ready / python,
    }
    times = table(
        [f"`import {US}`", "and load `Compound`", *PEERS],
        [[duration(seconds) for seconds in (bare, ready, *peers.values())]],
    )
    return times, [(aim, f"{share:.2f} of it", share <= 1 / 3) for aim, share in shares.items()]


def plot(tools: Tools, truths: dict[str, float]) -> None:
    lm.use_style()
    figure, panels = plt.subplots(2, 2, figsize=(7.5, 6), sharex=True, sharey=True)
    for axes, case in zip(panels.flat, LOGNORMAL.values(), strict=True):
        truth = truths[case.name]
        for name, tuned in entries(case, truth).items():
            if name == US:
                ladder = [{"rtol": rtol} for rtol in (1e-2, 1e-3, 1e-4, 1e-5)]
            else:
                ladder = [tuned | {"points": int(tuned["points"] * 2.0**k)} for k in range(-3, 2)]
            runs = [tools[name].solve(case, settings, SECONDS_A_ROUND) for settings in ladder]
            index = list(tools).index(name)
            axes.loglog(
                [1000 * run.seconds for run in runs],
                [run.error(truth) for run in runs],
                f"C{index}{'os^D'[index]}-",
                linewidth=1.2,
                label=name,
            )
        axes.axhline(
            TOLERANCE, color=lm.COLORS["grey"], linestyle="--", linewidth=1, label="target"
        )
        axes.set_title(case.name)
    figure.suptitle("Poisson-lognormal 0.999 quantile: lower left is better", x=0.01, ha="left")
    figure.supxlabel("Time (ms)", fontsize=10)
    figure.supylabel("Relative error", fontsize=10)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside right center")
    figure.savefig(PLOT, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--search", nargs="+", choices=PEERS, default=[], help="tune these again")
    search = parser.parse_args().search
    import_times, import_targets = imports()
    references = {case.name: reference(case) for case in [*CASES, MILLION]}
    truths = {name: found.value for name, found in references.items()}

    with contestants(US, *PEERS) as tools:
        results, defaults = {}, []
        for case in CASES:
            print(case.name, file=sys.stderr)
            truth = truths[case.name]
            for peer in search:
                tuning.save(peer, case, tuning.search(tools[peer], case, truth))
            results[case.name] = race(tools, case, entries(case, truth))
            cells = [untuned(tools[peer].solve(case, {}), truth) for peer in PEERS]
            defaults.append([case.name, *cells])
        plot(tools, truths)
    with contestants(US) as alone:  # a fresh process, so that its peak memory is this case's
        results[MILLION.name] = race(alone, MILLION, {US: OURS})
        megabytes = peak_megabytes(alone[US].process.pid)

    times = [
        [name, *(timing(found.get(tool), truths[name]) for tool in (US, *PEERS))]
        for name, found in results.items()
    ]
    times[-1][2:] = ["not run"] * len(PEERS)
    grids = [[c.name, *(grid(tuning.load()[peer][c.name]) for peer in PEERS)] for c in CASES]
    answers = [[name, f"{r.value:,.2f}", f"{r.doubt:.0e}"] for name, r in references.items()]
    page.publish(
        "peers",
        page.verdicts([*targets(results, truths, megabytes), *import_targets]),
        "Time to the answer, with its relative error:",
        table(["Case", US, *PEERS], times),
        "Relative error on each peer's default grid:",
        table(["Case", *PEERS], defaults),
        "Time to import:",
        import_times,
        "The tuned grids, with `end` as a multiple of the answer:",
        table(["Case", *PEERS], grids),
        "The references:",
        table(["Case", "0.999 quantile", "Relative change at half the work"], answers),
        page.conditions(others=map(versions, PEERS)),
    )


if __name__ == "__main__":
    main()
