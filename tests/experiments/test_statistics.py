import numpy as np
import pytest

from relaxfix.experiments import statistics


def test_the_primal_integral():
    # No plan for 1 s, half above for 3 s, a fifth above for 2 s, then below the reference.
    history = [(1, 200, ""), (4, 125, ""), (6, 99, "")]
    assert statistics.primal_integral(history, 100, 10) == pytest.approx(1 + 1.5 + 0.4)
    assert statistics.primal_integral([], 100, 10) == 10


def test_wilcoxon_by_counting_signs():
    assert statistics.wilcoxon(np.array([1.0, 2, 3, 4, 5, 0])) == pytest.approx(2 / 32)
    # Negative ranks of sum 2 or less: none, {1}, {2}.
    assert statistics.wilcoxon(np.array([1.0, -2, 3, 4, 5, 6])) == pytest.approx(2 * 3 / 64)
    assert statistics.wilcoxon(np.zeros(4)) == 1


def test_holm():
    assert statistics.holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])
