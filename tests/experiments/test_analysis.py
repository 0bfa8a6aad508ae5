import pytest

from tests.experiments.made_up import analysis


def test_the_summary_worked_by_hand():
    a, b = analysis().summaries
    # A's gaps are 1, 3 and −1, 1; the third instance has no reference.
    assert (a.mean, a.median, a.worst, a.spread) == pytest.approx((1, 1, 3, 2**0.5))
    assert a.primal_integral == pytest.approx(2 + 8 * (1 / 101 + 3 / 103 + 0 + 2 / 202) / 4)
    assert (a.runs, a.wins, a.overtime, a.failures) == (6, 3, 0, 0)
    assert (b.mean, b.wins, b.overtime, b.failures, b.seconds) == (5, 1, 2, 1, 9)


def test_a_failure_loses_the_paired_test():
    (test,) = analysis().comparisons
    assert (test.instances, test.first_better, test.second_better, test.p) == (3, 2, 0, 0.5)


def test_what_must_not_go_unseen():
    text = "\n".join(f"{note.level}: {note.text}" for note in analysis().notes())
    assert "WARNING: =1+1: a plan costs 198.00, BELOW" in text
    assert "1 run gave no plan" in text
    assert "Overtime is in 2 plans" in text
    assert "left out of the gaps: 1 of 3 instances (c_$%)" in text
    assert "below the reference: 1 of 3 instances (=1+1)" in text


def test_without_references_gaps_are_to_the_studys_best():
    study = analysis(None)
    assert study.base_name == "the study's best"
    assert study.mean_gap[0, 2] == 25
