"""Solver-free proofs that no plan exists, in a planner's terms."""

import numpy as np

from relaxfix.lotsizing.checker import TOLERANCE
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.requirements import least_production


def obstacles(instance: Instance) -> list[str]:
    """Reasons, each enough by itself, why no plan exists. An empty list proves nothing."""
    least = least_production(instance)
    reasons = [
        f"item {instance.items[j]} is short by {least[j, 0]:,.6g} before period "
        f"{instance.periods[0]}: with its lead time of {instance.lead_time[j]}, what its parents "
        "need at the start must come from initial stock"
        for j in np.flatnonzero(least[:, 0] > TOLERANCE).tolist()
    ]
    one_setup = (least[:, 1:] > TOLERANCE) & ~(instance.initial_setup & instance.can_carry)[:, None]
    needed = instance.unit_time @ least[:, 1:] + instance.setup_time @ one_setup
    available = (instance.capacity + instance.overtime_limit).cumsum(axis=1)
    for m, short in enumerate(needed - available):
        late = np.flatnonzero(short > TOLERANCE * instance.n_periods + 1e-12 * needed[m])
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
