import numpy as np
import pytest

import relaxfix
from relaxfix import check
from relaxfix.lotsizing.formulations.extended import Extended
from relaxfix.lotsizing.parts import Part, WithLinks
from tests.support import random_instance, random_plant, with_a_plan


@pytest.mark.parametrize("seed", range(30, 60))
def test_a_parts_best_plan_fits_the_whole_and_gains_as_much_there(seed):
    draw = random_plant if seed % 3 else random_instance
    whole, best = with_a_plan(draw, seed, (4 + seed % 3, 2 + seed % 3))
    plan = best.plan
    free = np.sort(np.random.default_rng(seed).permutation(whole.n_items)[:2])
    part = Part(whole, plan, free)
    before = check(part.instance, part.start)
    assert not before.violations
    # Other costs make the part's best plan differ from the whole's.
    other = part.instance.replace(setup_cost=part.instance.setup_cost * 20 * (seed % 2))
    strategy = {"stages": ["mip"], "formulation": WithLinks(Extended(), part.links)}
    own = relaxfix.solve(other, strategy, jobs=1).plan
    after = check(whole, part.joined(plan, own))
    assert not after.violations
    gain = before.objective - check(part.instance, own).objective
    assert check(whole, plan).objective - after.objective == pytest.approx(gain, abs=1e-5)


@pytest.mark.parametrize("rules", [(), "all"])
def test_a_large_plant_is_improved_without_its_whole_model(subproblems, rules):
    instance = relaxfix.generate(items=120, periods=8, resources=5, rules=rules)
    stage = {"use": "fix-optimize", "largest_model": 500, "region": 60, "part_patience": 1}
    strategy = {"stages": ["lot-for-lot", stage], "max_subproblems": 20}
    result = relaxfix.solve(instance, strategy, jobs=1)
    assert result.stage == "fix-optimize: part"
    assert result.objective < result.history[0].objective
    assert result.lower_bound is None
    assert max(model.labels.shape[0] for model, *_ in subproblems) < 40
