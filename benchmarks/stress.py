"""Compare seeded random models with independent references."""

import argparse
from collections import defaultdict

from benchmarks import page
from tests.stress_cases import Comparison, run_case

DOUBTFUL = 0.5  # a reference that moves by more of the tolerance than this decides nothing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=int, nargs="?", default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()

    results: dict[str, list[Comparison]] = defaultdict(list)
    warned_models = misses = 0
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.models):
        model, comparisons = run_case(seed)
        warned_models += any(c.warned for c in comparisons)
        for c in comparisons:
            results[c.quantity].append(c)
            missed = not c.error <= 1 + 2 * c.doubt and not c.warned
            misses += missed
            if missed or c.warned or c.doubt > DOUBTFUL:
                print(f"seed {seed}{' MISSED' * missed}: {c}\n    {model}", flush=True)

    rows = []
    for quantity, answers in results.items():
        judged = [c.error for c in answers if not c.warned and c.doubt <= DOUBTFUL]
        warned, coarse = sum(c.warned for c in answers), sum(c.doubt > DOUBTFUL for c in answers)
        rows.append((quantity, len(answers), warned, coarse, f"{max(judged, default=0):.2f}"))
    header = ["Quantity", "Answers", "Warned", "Reference too coarse", "Largest error / tolerance"]
    models = arguments.models
    targets = [
        ("No miss without a warning", f"{misses} in {models:,} models", not misses),
        ("Warnings on under 2% of models", f"{warned_models}", warned_models < 0.02 * models),
    ]
    page.publish("stress", page.verdicts(targets), page.table(header, rows), page.conditions())
    return int(misses > 0)


if __name__ == "__main__":
    raise SystemExit(main())
