"""Stored strategies open in every later release, also where they name an option that has gone."""

import logging
from collections.abc import Mapping
from typing import Any

log = logging.getLogger(__name__)

# Of `anneal` and `hybrid`. A study's runs store every option, also those left at their default.
RETIRED = {
    *("activities", "splice_floor", "recombine_floor", "fix_optimize_floor", "lateness", "memory"),
    *("first_differences", "polish_within", "polish_share", "frozen", "long_run_share"),
    *("pilot_moves", "pilot_share", "founding_share", "mild_price", "report_share", "seam"),
    *("reheats", "reheats_with_rules", "widest_radius", "converged_at", "quench_odds"),
    *("deep_overtime", "relief_share", "patience", "least_relief", "reopening_odds"),
    *("population_cells", "quick_share", "lp_seconds", "leg_moves", "least_leg", "leg_gap"),
    *("screened_moves", "strong_bound", "strong_after", "strong_seconds", "strong_size"),
    *("few_integers", "rolling_share", "rolling_build_share"),
}


def migrated(spec: Mapping[str, Any], options: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    """An annealing stage's keys, without the retired ones. `options` are those that it takes."""
    if gone := sorted(RETIRED.intersection(spec) - options.keys()):
        log.warning("%s: these are no longer options, and are ignored: %s", key, ", ".join(gone))
    return {name: value for name, value in spec.items() if name not in gone}
