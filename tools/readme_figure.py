"""Draw docs/course.png, the README's picture of the three parts of the course."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import lossmodels_edu as lm


def main() -> None:
    lm.use_style()
    rate, size = 26 / 24, lm.fit(lm.Lognormal, lm.load_catastrophes()["amount"]).distribution
    figure, (losses, surplus, prices) = plt.subplots(1, 3, figsize=(11, 2.9))

    total, x = lm.Compound(lm.Poisson(3 * rate), size), np.linspace(0.2, 110, 400)
    losses.plot(x, total.pdf(x))
    losses.fill_between(x, total.pdf(x), where=x > 50, color=lm.COLORS["orange"])
    losses.text(58, 0.006, f"{total.sf(50):.1%} above 50")
    losses.set(title="I. Add up the losses", xlabel="Three-year loss (USD billion)")
    losses.set(ylabel="Density", ylim=(0, None))

    insurer = lm.Surplus(rate, size, loading=0.2)
    for seed in range(8):
        path = insurer.path(40, 20, rng=seed)
        ruined = path.ruin_time < 20
        shown = path.times <= path.ruin_time
        colour = lm.COLORS["red" if ruined else "sky"]
        surplus.plot(path.times[shown], path.surplus[shown], color=colour, lw=1, zorder=2 + ruined)
    surplus.axhline(0, color=lm.COLORS["black"], lw=1)
    surplus.set(title="II. Follow them to ruin", xlabel="Years", ylabel="Surplus (USD billion)")

    rates, thresholds = lm.CIR(0.17097, 0.037765, 0.07639, 0.0016), np.linspace(0, 120, 61)
    for years, style in [(1, "-"), (3, "--"), (5, ":")]:
        values = [lm.CatBond(years, threshold).price(rate, size, rates) for threshold in thresholds]
        prices.plot(thresholds, values, style, label=f"{years}-year bond")
    prices.set(title="III. Price the risk", xlabel="Threshold (USD billion)", ylabel="Price per 1")
    prices.legend()
    figure.savefig(Path(__file__).parents[1] / "docs" / "course.png")


if __name__ == "__main__":
    main()
