"""The formulas behind a report."""

from collections.abc import Sequence

import numpy as np

TIE = 1e-7  # costs that differ by less than this share are equal


def gap(cost: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """100 (cost − reference) / reference. NaN where either is missing, or only the second is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        percent = 100 * (cost - reference) / reference
    return np.where(cost == reference, 0.0, np.where(reference > 0, percent, np.nan))


def median(gaps: np.ndarray) -> np.ndarray:
    """Over runs, the first axis. A run without a plan has an infinite gap. NaN without runs."""
    return np.median(gaps, axis=0) if len(gaps) else np.full(gaps.shape[1:], np.nan)


def primal_integral(
    history: Sequence[tuple[float, float, str]], reference: float, limit: float
) -> float:
    """∫ γ(t) dt up to the limit, after Berthold (2013).

    γ = (cost − reference) / cost for the best plan at t, 1 before the first, and never below 0.
    """
    total, since, level = 0.0, 0.0, 1.0
    for seconds, cost, _ in history:
        total += level * (min(seconds, limit) - since)
        since, level = min(seconds, limit), (cost - reference) / cost if cost > reference else 0.0
    return total + level * (limit - since)


def wilcoxon(differences: np.ndarray) -> float:
    """The two-sided p-value of the signed-rank test. Ties of the pair are dropped."""
    from scipy import stats

    # Rounded, so that differences that are equal but for noise share a rank.
    nonzero = np.round(differences[np.abs(differences) > 100 * TIE], 7)
    return float(stats.wilcoxon(nonzero).pvalue) if nonzero.size else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction: the k-th smallest of n is multiplied by n − k + 1, and never falls."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.array(p_values)[order] * np.arange(len(p_values), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return adjusted.tolist()
