"""Working on a run's instance under another formulation than the strategy's."""

from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.lotsizing.problem import LotSizing
from relaxfix.search.search import Search


def reformulated(search: Search, formulation: Formulation) -> Search:
    """A search that starts from the best plan, and passes its own plans and bounds back."""

    def pass_on(inner: Search) -> None:
        if inner.objective < search.objective:
            search.offer(inner.plan)
        search.record.prove(inner.record.lower_bound, inner.record.noise)

    problem = search.problem
    if not isinstance(problem, LotSizing) or formulation == problem.formulation:
        return search
    inner = search.nested(LotSizing(problem.instance, formulation), pass_on)
    inner.offer(search.plan)
    return inner
