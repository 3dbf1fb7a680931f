"""Compare seeded random models with independent references: `python -m benchmarks.stress 1000`."""

import argparse
from collections import defaultdict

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

    print("| Quantity | Answers | Warned | Reference too coarse | Largest error / tolerance |")
    print("|---|---|---|---|---|")
    for quantity, rows in results.items():
        judged = [c.error for c in rows if not c.warned and c.doubt <= DOUBTFUL]
        warned, coarse = sum(c.warned for c in rows), sum(c.doubt > DOUBTFUL for c in rows)
        print(f"| {quantity} | {len(rows)} | {warned} | {coarse} | {max(judged, default=0):.2f} |")
    print(f"{arguments.models} models, {warned_models} with a warning, {misses} silent misses")
    return int(misses > 0)


if __name__ == "__main__":
    raise SystemExit(main())
