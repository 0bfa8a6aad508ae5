import pickle

import relaxfix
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
