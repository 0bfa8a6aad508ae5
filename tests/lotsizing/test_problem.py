import pickle

import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix.formulations import Extended
from relaxfix.lotsizing.problem import LotSizing


class Meddling(str):
    """While it is pickled, it does what another job might do at that moment."""

    def __reduce__(self):
        self.meddle()
        return str, (str(self),)


def test_a_problem_goes_to_a_worker_while_another_job_fills_its_caches():
    instance = relaxfix.generate(items=3, periods=4).replace()
    problem = LotSizing(instance, relaxfix.formulations.Basic())
    name = Meddling("plant")
    name.meddle = lambda: (vars(instance).update(cached=1), vars(problem).update(cached=1))
    vars(instance)["name"] = name
    arrived = pickle.loads(pickle.dumps(problem)).instance
    assert arrived.name == "plant"
    assert (arrived.demand == instance.demand).all()


@pytest.mark.parametrize("rules", [{}, {"max_lot": 500}])
def test_a_free_setup_is_left_on_only_where_no_users_row_can_count_it(rules):
    class OneSetup(Extended):
        def build(self, instance):
            m = super().build(instance)
            m.only_one = pyo.Constraint(expr=sum(m.S[0, t] for t in m.T) <= 1)
            return m

    instance = relaxfix.Instance(
        demand=[[5, 5]], capacity=99, holding_cost=1, setup_cost=0, carryover=False, **rules
    )
    assert not LotSizing(instance, Extended()).build().integer.any()
    result = relaxfix.solve(instance, {"formulation": OneSetup(), "stages": ["mip"]}, jobs=1)
    assert result.plan.production.tolist() == [[10, 0]]
