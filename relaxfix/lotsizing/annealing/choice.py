"""Which annealers take an instance. Only those are imported, since start-up counts."""

from typing import Any

from relaxfix.lotsizing.instance import Instance

# In cells. An LP per move costs little more than decoding up to the first, and too much above the
# second.
SMALL, MEDIUM = 400, 6000


def annealers_for(instance: Instance) -> tuple[Any, Any]:
    """The `Tables` classes of a quick annealer and of the exact one; None for one not needed."""
    cells, exact = instance.demand.size, None
    if cells <= MEDIUM and _has_convex_stock_costs(instance):
        from relaxfix.lotsizing.annealing.exact.tables import Exact

        exact = Exact
    if exact and cells <= SMALL and not instance.lot_multiple.any():
        return None, exact
    if instance.plant_keys:
        from relaxfix.lotsizing.annealing.forward.tables import Forward

        return Forward, exact
    from relaxfix.lotsizing.annealing.backward.tables import Backward

    return Backward, exact


def _has_convex_stock_costs(instance: Instance) -> bool:
    """If not, an LP would let customers wait so as to keep a safety stock, which no plan may."""
    tempting = instance.safety_price > instance.holding_cost + instance.backlog_cost
    return not (tempting & (instance.safety_stock > 0)).any()
