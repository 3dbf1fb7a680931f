"""A quick sample of benchmarks/stress.py."""

import pytest

from tests.stress_cases import run_case

BOUNDED_PART_OF_A_MIXTURE = 191


@pytest.mark.parametrize("seed", [*range(15), BOUNDED_PART_OF_A_MIXTURE])
def test_random_model_meets_its_tolerance_without_a_warning(seed):
    model, comparisons = run_case(seed)
    for comparison in comparisons:
        assert comparison.error <= 1 and comparison.doubt < 0.5 and not comparison.warned, model
