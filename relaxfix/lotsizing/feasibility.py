"""Solver-free proofs that no plan exists, in a planner's terms."""

import numpy as np

from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.requirements import least_production


def obstacles(instance: Instance) -> list[str]:
    """Reasons, each enough by itself, why no plan exists. An empty list proves nothing."""
    least, sizes = least_production(instance), magnitudes(instance)
    needs = least > sizes.quantity_tolerance
    reasons = [
        f"item {instance.items[j]} is short by {least[j, 0]:,.6g} before period "
        f"{instance.periods[0]}: with its lead time of {instance.lead_time[j]}, what its parents "
        "need at the start must come from initial stock"
        for j in np.flatnonzero(needs[:, 0]).tolist()
    ]
    one_setup = needs[:, 1:] & ~(instance.initial_setup & instance.can_carry)[:, None]
    needed = instance.unit_time @ least[:, 1:] + instance.setup_time @ one_setup
    available = (instance.capacity + instance.overtime_limit).cumsum(axis=1)
    forgiven = sizes.limit_tolerance.cumsum(axis=1) + instance.unit_time @ sizes.quantity_tolerance
    for m, short in enumerate(needed - available):
        late = np.flatnonzero(short > forgiven[m])
        if late.size:
            first, worst = late[0], short.argmax()
            reason = (
                f"resource {instance.resources[m]} is short by {short[first]:,.6g} by period "
                f"{instance.periods[first]}: demand up to then needs at least "
                f"{needed[m, first]:,.6g} of its time, and it has {available[m, first]:,.6g}, "
                "overtime included"
            )
            if worst != first:
                reason += f" (the gap grows to {short[worst]:,.6g} by {instance.periods[worst]})"
            reasons.append(reason)
    return reasons


def within_tolerance(instance: Instance) -> Instance | None:
    """The instance with the limits that the checker accepts; None if it has none to widen.

    Data such as a third of an hour beside a capacity of 33.33333 allow no plan, if they are taken
    exactly. That is no proof that a planner could use.
    """
    if not (instance.lead_time.any() or np.isfinite(instance.overtime_limit).any()):
        return None
    sizes, missing = magnitudes(instance), least_production(instance)[:, 0]
    missing = np.where(missing <= sizes.quantity_tolerance[:, 0], missing, 0.0)
    if not (missing.any() or np.isfinite(instance.overtime_limit).any()):
        return None
    return instance.replace(
        initial_stock=instance.initial_stock + missing,
        overtime_limit=instance.overtime_limit + 0.999 * sizes.limit_tolerance,
    )
