import pytest

import relaxfix
from relaxfix.strategies.config import load


def test_a_retired_option_is_ignored_with_a_warning(caplog):
    stage = {"use": "hybrid", "polish_share": 0, "activities": ["splice"], "most_members": 8}
    (step,) = load({"stages": [stage]}).steps
    assert step.stage == relaxfix.stages.Hybrid(most_members=8)
    assert caplog.messages == [
        "stages.0: these are no longer options, and are ignored: activities, polish_share"
    ]


def test_another_stage_does_not_take_it():
    with pytest.raises(relaxfix.InputError, match="unknown key 'patience'"):
        load({"stages": [{"use": "fix-optimize", "patience": 3}]})
