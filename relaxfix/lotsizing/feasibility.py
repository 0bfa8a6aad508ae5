"""Solver-free proofs that no plan exists, in a planner's terms."""

from collections.abc import Iterator

import numpy as np

from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.requirements import least_production


def obstacles(instance: Instance) -> list[str]:
    """Reasons, each enough by itself, why no plan exists. An empty list proves nothing."""
    least = least_production(instance)
    # A lot rule that leaves an item short also overloads resources, but is the cause.
    return [*_before_the_start(instance, least), *_lots_too_small(instance, least)] or [
        *_lots_too_large(instance, least),
        *_overloads(instance, least),
    ]


def _before_the_start(instance: Instance, least: np.ndarray) -> Iterator[str]:
    short = least[:, 0] > magnitudes(instance).quantity_tolerance[:, 0]
    free = least_production(instance.replace(firm=None)) if short.any() else least
    for j in np.flatnonzero(short).tolist():
        what = "its parents' firm lots need" if free[j, 0] < least[j, 0] else "its parents need"
        yield (
            f"item {instance.items[j]} is short by {least[j, 0]:,.6g} before period "
            f"{instance.periods[0]}: with its lead time of {instance.lead_time[j]}, what {what} "
            "at the start must come from initial stock"
        )


def short_of_lots(instance: Instance, least: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """J × T: the most that firm and max lots allow by each period, and where that is too little."""
    most = np.where(instance.is_firm, instance.firm, instance.lot_range[1]).cumsum(axis=1)
    tolerance = magnitudes(instance).quantity_tolerance * np.arange(2, instance.n_periods + 2)
    return most, least[:, 1:] - most > tolerance


def _lots_too_small(instance: Instance, least: np.ndarray) -> Iterator[str]:
    most, is_short = short_of_lots(instance, least)
    for j in np.flatnonzero(is_short.any(axis=1)).tolist():
        t = int(is_short[j].argmax())
        are_firm = instance.is_firm[j, : t + 1]
        causes = ["firm lots"] * are_firm.any().item() + ["max lots"] * (not are_firm.all())
        yield (
            f"item {instance.items[j]} is short by {least[j, t + 1] - most[j, t]:,.6g} by period "
            f"{instance.periods[t]}: at least {least[j, t + 1]:,.6g} must be made by then, and its "
            f"{' and '.join(causes)} allow {most[j, t]:,.6g}"
        )


def _lots_too_large(instance: Instance, least: np.ndarray) -> Iterator[str]:
    """Firm lots that overload their period, and least lots that fit into none."""
    sizes, firm = magnitudes(instance), np.nan_to_num(instance.firm)
    available = instance.capacity + instance.overtime_limit
    forgiven = sizes.limit_tolerance + instance.unit_time @ sizes.quantity_tolerance
    for m, t in np.argwhere((load := instance.unit_time @ firm) > available + forgiven):
        yield (
            f"resource {instance.resources[m]} is short by {load[m, t] - available[m, t]:,.6g} in "
            f"period {instance.periods[t]}: the firm lots then need {load[m, t]:,.6g} of its time, "
            f"and it has {_available(instance, m, available[m, t])}"
        )
    smallest = instance.lot_range[0].min(axis=1) * (least[:, -1] > sizes.quantity_tolerance[:, 0])
    longest = (available + forgiven).max(axis=1, keepdims=True)
    for m, j in np.argwhere((times := instance.unit_time * smallest) > longest):
        yield (
            f"item {instance.items[j]} cannot be made: its least lot of {smallest[j]:,.6g} needs "
            f"{times[m, j]:,.6g} of the time of resource {instance.resources[m]}, which in no "
            f"period has more than {_available(instance, m, available[m].max())}"
        )


def _overloads(instance: Instance, least: np.ndarray) -> Iterator[str]:
    sizes = magnitudes(instance)
    needs = least[:, 1:] > sizes.quantity_tolerance
    one_setup = needs & ~(instance.initial_setup & instance.can_carry)[:, None]
    needed = instance.unit_time @ least[:, 1:] + instance.setup_time @ one_setup
    available = (instance.capacity + instance.overtime_limit).cumsum(axis=1)
    forgiven = sizes.limit_tolerance.cumsum(axis=1) + instance.unit_time @ sizes.quantity_tolerance
    for m, short in enumerate(needed - available):
        late = np.flatnonzero(short > forgiven[m])
        if late.size:
            first, worst = late[0], short.argmax()
            firm = ", with the firm lots," if (instance.firm[:, : first + 1] > 0).any() else ""
            reason = (
                f"resource {instance.resources[m]} is short by {short[first]:,.6g} by period "
                f"{instance.periods[first]}: demand up to then{firm} "
                f"needs at least {needed[m, first]:,.6g} of its time, and it has "
                f"{_available(instance, m, available[m, first])}"
            )
            if worst != first:
                reason += f" (the gap grows to {short[worst]:,.6g} by {instance.periods[worst]})"
            yield reason


def _available(instance: Instance, m: int, time: float) -> str:
    has_overtime = instance.overtime_limit[m].any()
    return f"{time:,.6g}, {'overtime included' if has_overtime else 'with no overtime allowed'}"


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
