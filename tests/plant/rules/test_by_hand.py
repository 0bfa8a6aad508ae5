"""Each rule on a case worked by hand: one item, a demand of 10, 0 and 10, a setup of 25."""

import numpy as np
import pytest

import relaxfix
from relaxfix.formulations import Extended
from relaxfix.plant.rules.catalogue import RULES
from relaxfix.strategies.config import built_in

BASE = relaxfix.Instance(
    demand=[[10, 0, 10]], capacity=99, holding_cost=1, setup_cost=25, carryover=False
)
CASES = [
    ({"backlog_cost": 0.5}, [0, 0, 20], {"backlog": 10, "setup": 25}),
    ({"backlog_cost": 0.5, "clear_backlog": False}, [0, 0, 0], {"backlog": 20}),
    ({"min_lot": 22}, [22, 0, 0], {"holding": 26, "setup": 25}),
    ({"max_lot": 15}, [10, 0, 10], {"setup": 50}),
    ({"max_stock": 9}, [10, 0, 10], {"setup": 50}),
    ({"lot_multiple": 7}, [21, 0, 0], {"holding": 23, "setup": 25}),
    ({"safety_stock": 2}, [22, 0, 0], {"holding": 26, "setup": 25}),
    (
        {"safety_stock": 2, "safety_stock_cost": 1},
        [20, 0, 0],
        {"holding": 20, "setup": 25, "safety stock": 2},
    ),
    ({"receipts": [[0, 10, 0]]}, [10, 0, 0], {"holding": 10, "setup": 25}),
    ({"firm": [[None, 4, None]], "min_lot": 9}, [16, 4, 0], {"holding": 16, "setup": 50}),
    (
        {"setup_cost": 0, "families": [{"items": ["1"], "setup_cost": 15}]},
        [10, 0, 10],
        {"family setups": 30},
    ),
]


@pytest.mark.parametrize("strategy", ["mip", "anneal"])
@pytest.mark.parametrize(("rule", "lots", "costs"), CASES)
def test_the_optimum(strategy, rule, lots, costs):
    instance = BASE.replace(**rule)
    plan = relaxfix.solve(instance, strategy, jobs=1, settings={"max_subproblems": 1}).plan
    split = {name: cost.sum() for name, cost in relaxfix.check(instance, plan).costs.items()}
    assert plan.production[0] == pytest.approx(lots)
    assert {name: cost for name, cost in split.items() if cost > 1e-9} == pytest.approx(costs)


@pytest.mark.parametrize("strategy", [*built_in(), ["all-setups"]], ids=str)
def test_every_strategy_takes_every_rule(strategy):
    instance = relaxfix.generate(items=4, periods=4, resources=2, rules="all", utilisation=0.4)
    instance = instance.replace(max_stock=400)
    assert len(instance.rules) == len(RULES)
    result = relaxfix.solve(instance, strategy, jobs=1, settings={"max_subproblems": 5})
    assert relaxfix.check(instance, result.plan).feasible
    assert not result.fallback


def test_a_formulation_that_does_not_state_a_rule_says_so():
    class Own:
        build, values, plan = Extended().build, Extended().values, Extended().plan

    with pytest.raises(relaxfix.InputError, match="cannot take the rule 'lot limits'"):
        relaxfix.solve(BASE.replace(min_lot=np.ones(1)), {"formulation": Own(), "stages": ["mip"]})
