"""Labels read from a Pyomo model's index sets, once the user has said which of them is time."""

import logging
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from relaxfix.errors import InputError
from relaxfix.mip.labels import Label

log = logging.getLogger(__name__)


def labels_from_periods(
    periods: Any, variables: Sequence[Any], given: Mapping[int, Label]
) -> dict[int, Label]:
    """Label each variable that is indexed by `periods`. Its other indices make its item.

    A label that was `given` stays. Periods become their positions in the set.
    """
    from pyomo.core.base.set import SetData

    if not (isinstance(periods, SetData) and periods.isfinite()):
        raise InputError(f"periods: expected one of the model's sets. {_choices(variables)}")
    order = {period: n for n, period in enumerate(periods.ordered_data())}
    found: dict[int, dict[int, tuple[int, Hashable]]] = defaultdict(dict)  # by component
    spans: dict[int, slice | None] = {}
    for variable in variables:
        if (place := _place(variable, periods, spans)) is not None:
            found[id(variable.parent_component())][id(variable)] = order[place[0]], place[1]
    integers = [variable for variable in variables if _is_decision(variable)]
    places = {key: place for members in found.values() for key, place in members.items()}
    timeless = [v for v in integers if id(v) not in places and id(v) not in given]
    if integers and len(timeless) == len(integers):
        raise InputError(f"periods: no integer is indexed by {periods.name}. {_choices(variables)}")
    if timeless:
        names = ", ".join(dict.fromkeys(v.parent_component().name for v in timeless))
        log.warning(
            "not indexed by %s, and so integer in every subproblem: %s", periods.name, names
        )
    items = {places[id(v)][1] for v in integers if id(v) in places}
    labels: dict[int, Label] = {}
    for members in found.values():
        # The grid has only the integers' items. A flow of other things is placed in time alone.
        on_the_grid = all(item in items for _, item in members.values())
        for key, (period, item) in members.items():
            labels[key] = period, item if on_the_grid else None, None, False
    for key, (named_period, *rest) in given.items():
        if named_period is not None and named_period not in order:
            raise InputError(f"periods: the label {named_period!r} is not in {periods.name}")
        by_index = labels.get(key, (None,))[0]
        labels[key] = (order.get(named_period, by_index), *rest)  # type: ignore[assignment]
    return labels


def which_is_time(variables: Sequence[Any]) -> InputError:
    """The error for a model with neither labels nor `periods`."""
    return InputError(f"the model has no labels, so say which set is time. {_choices(variables)}")


def _choices(variables: Sequence[Any]) -> str:
    components = {id(c): c for v in variables if _is_decision(v) for c, _ in _indexed(v)}
    sets = {id(s): s for c in components.values() for s, _ in _sets_in(c.index_set())}
    named = [s for s in sets.values() if s.parent_block() is not None and _has_a_name(s)]
    if not named:
        return (
            "No integer variable is indexed by a named Pyomo set. Index them by one and pass it "
            "as `periods=`, or mark them with relaxfix.label()."
        )
    listed = ", ".join(f"{s.name} ({len(s)} members)" for s in named)
    return (
        f"The integer variables are indexed by: {listed}. Which is time? Pass it as in "
        f"`periods=model.{named[-1].name}`, or mark the integers with relaxfix.label()."
    )


def _has_a_name(index_set: Any) -> bool:
    """Pyomo also makes sets of its own, from lists and products."""
    component = index_set.parent_component()
    return index_set.parent_block().component(component.local_name) is component


def _is_decision(variable: Any) -> bool:
    return bool(variable.is_integer() and not variable.fixed)


def _place(
    variable: Any, periods: Any, spans: dict[int, slice | None]
) -> tuple[Hashable, Hashable] | None:
    """The period and the item, from the indices of a variable and of the blocks around it."""
    period, rest = None, ()
    for component, index in _indexed(variable):
        if id(component) not in spans:
            places = (span for s, span in _sets_in(component.index_set()) if s is periods)
            spans[id(component)] = next(places, None)
        span = spans[id(component)]
        if period is None and span is not None:
            candidate = index[span] if len(index[span]) > 1 else index[span][0]
            if candidate in periods:  # a union with other members has more than periods
                period, index = candidate, index[: span.start] + index[span.stop :]
        rest = index + rest
    return None if period is None else (period, rest or None)


def _indexed(member: Any) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """The indexed components that a variable belongs to, from the inside out, and its indices."""
    while member is not None:
        if (component := member.parent_component()).is_indexed():
            index = member.index()
            yield component, index if isinstance(index, tuple) else (index,)
        member = component.parent_block()


def _sets_in(index_set: Any, first: int = 0) -> Iterator[tuple[Any, slice]]:
    """Each set that an index is drawn from, and its place in the index."""
    if not isinstance(index_set.dimen, int):
        return
    yield index_set, slice(first, first + index_set.dimen)
    factors = list(index_set.subsets(expand_all_set_operators=False))
    if len(factors) > 1:
        for factor in factors:
            yield from _sets_in(factor, first)
            first += factor.dimen
        return
    # A union or a difference stands for its operands, and a subset for the set that it is within.
    for wider in (*index_set.subsets(expand_all_set_operators=True), index_set.domain):
        if wider is not index_set and wider.isfinite() and wider.dimen == index_set.dimen:
            yield from _sets_in(wider, first)
