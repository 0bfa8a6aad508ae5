"""The stages that make a plan by a simple rule."""

from relaxfix.errors import InputError
from relaxfix.mip.budget import Budget
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.search import Search


def lot_for_lot(search: Search, budget: Budget) -> None:
    """Make each period's net demand in that period, on overtime where needed.

    On a user's own Pyomo model it passes its time on.
    """
    if (simple := search.problem.simple_plan()) is not None:
        search.offer(simple[0], stopgap=True)


def all_setups(search: Search, budget: Budget) -> None:
    """Set up every item in every period, and let an LP choose the lots."""
    _ = search.instance
    if (model := search.model(budget)) is None:
        return
    if (setups := search.problem.safe_integers(model)) is None:
        raise InputError(f"{search.stage}: the formulation's values() must give every integer")
    lots = Subproblem(values=setups, fixed=model.integer, name="every setup on")
    search.offer(search.solve(lots, budget).x, stopgap=True)
