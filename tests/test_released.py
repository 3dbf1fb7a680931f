"""Programs and answered notebooks written against a release keep working."""

import json

import pytest
from released_names import RECORD, breaks, current


def test_released_calls_and_exercise_ids_are_all_there():
    assert breaks(json.loads(RECORD.read_text()), current()) == []


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (["x", "y="], False),
        (["x=", "y=", "z="], False),
        (["x"], True),
        (["x", "y"], True),
        (["y=", "x"], True),
        (["x", "y=", "z"], True),
    ],
)
def test_what_counts_as_a_break(now, broken):
    assert bool(breaks({"f": ["x", "y="]}, {"f": now})) == broken
