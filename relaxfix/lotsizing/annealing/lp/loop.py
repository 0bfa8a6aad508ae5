"""The two entry points of the compiled code: rebuild a state, and anneal it.

The lots are in the LP. A slot's `load` is that of its setups alone.
"""

import math

from relaxfix.lotsizing.annealing.changes import changed_slot, copy_all, end_move, note_change
from relaxfix.lotsizing.annealing.costs import true_cost, weighted
from relaxfix.lotsizing.annealing.edits import settle_setups
from relaxfix.lotsizing.annealing.kernel import kernel, n_periods, uniform
from relaxfix.lotsizing.annealing.lp import cells, rounding, simplex
from relaxfix.lotsizing.annealing.lp.memory import recall
from relaxfix.lotsizing.annealing.metropolis import metropolis
from relaxfix.lotsizing.annealing.moves import make_move
from relaxfix.lotsizing.annealing.state import State

MOST_PIVOTS = 60  # of a move, in each of the two methods
MOST_ROUNDINGS = 40  # of a move
RETRY_ODDS = 0.05  # of a move that is remembered as too dear
MOST_ERROR = 1e-12  # rounding errors feed on each other, so they must be cleared early


@kernel
def first_shortfall(s: State) -> int:
    """The first of the variables for missing initial stock."""
    return len(s.own.sizes) - len(s.own.shortfall_prices)


@kernel
def book_lots(s: State, setup_cost: float) -> None:
    """Split the LP's cost into its kinds. A breach has a fee on top, which an LP cannot have."""
    control, costs, lp = s.control[0], s.now.costs[-1], s.own.lp
    overtime = excess = fees = 0.0
    for slot in range(s.supply.size):
        variable = s.setup_cost.size + slot
        if simplex.value_of(lp, variable) > simplex.SLACK:
            supply, size = s.supply.flat[slot], s.own.sizes[variable]
            over = simplex.value_of(lp, variable) * size
            overtime += supply.price * over
            if over > supply.limit + simplex.SLACK * size:
                excess += supply.fine * (over - supply.limit)
                fees += control.breach_fee
    for n in range(len(s.own.shortfall_prices)):
        variable = first_shortfall(s) + n
        if simplex.value_of(lp, variable) > simplex.SLACK:
            missing = simplex.value_of(lp, variable) * s.own.sizes[variable]
            excess += s.own.shortfall_prices[n] * missing
            fees += control.breach_fee
    penalties = overtime + control.breach_weight * excess
    costs.regular = setup_cost + s.own.settings[0].unit * lp.counts[0].cost - penalties
    costs.overtime, costs.breach = overtime, excess + fees
    costs.setups = setup_cost


@kernel
def setup_cost(s: State) -> float:
    """During a move, before the lots are booked."""
    return s.kept.costs[-1].setups + s.now.costs[-1].regular - s.kept.costs[-1].regular


@kernel
def evaluate(s: State, acceptable: float) -> bool:
    """Let the LP use the lots that the move opens, and then take away those that it closes."""
    lp = s.own.lp
    if not (cells.open_lots(s) and simplex.descend(lp, MOST_PIVOTS)):
        return False
    for _ in range(MOST_ROUNDINGS):
        cells.settle_lots(s)
        most = (acceptable - setup_cost(s)) / s.own.settings[0].unit
        if not simplex.ascend(lp, MOST_PIVOTS, most):
            return False
        if not rounding.round_a_lot(s):
            return True
    return False


@kernel
def try_move(s: State, t: int, j: int, acceptable: float) -> None:
    lp, unit = s.own.lp, s.own.settings[0].unit
    if lp.counts[0].spoilt:
        return
    if not rounding.choose_anew(s, t, j):
        make_move(s, t, j)
    place, mark = recall(s)
    memo, before, keep = s.own.memos[place], weighted(s, s.kept.costs[-1]), False
    known = memo.mark == mark
    if not known or before + unit * memo.rise <= acceptable or uniform(s) < RETRY_ODDS:
        if s.own.settings[0].has_multiples:
            rounding.free_multiples(s)
        solved, setups = evaluate(s, acceptable), setup_cost(s)
        if solved:
            book_lots(s, setups)
            keep = weighted(s, s.now.costs[-1]) <= acceptable
        if known or not keep:
            memo.mark, memo.rise = mark, min((setups - before) / unit + lp.counts[0].cost, 1e30)
        simplex.end_trial(lp, keep)
    end_move(s, keep)


@kernel
def keep_best(s: State) -> None:
    copy_all(s.now, s.best)
    for j in range(len(s.items)):
        for t in range(n_periods(s)):
            s.best.cells[j, t].lot = cells.size_of(s, t, j) + s.own.domains[j, t].firm


@kernel
def solve_afresh(s: State) -> bool:
    """False if the setups allow no plan."""
    control, own, lp, settings = s.control[0], s.own, s.own.lp, s.own.settings[0]
    simplex.load(lp, own.lines, own.spans, own.entries)
    settle_setups(s)
    for slot in range(s.supply.size):
        changed_slot(s, *divmod(slot, len(s.resources)))
        price = s.supply.flat[slot].price
        for kind in range(1 + settings.limited):
            variable = s.setup_cost.size + kind * s.supply.size + slot
            simplex.set_right(lp, variable, price * own.sizes[variable] / settings.unit)
            price = control.breach_weight * s.supply.flat[slot].fine
    for n in range(len(own.shortfall_prices)):
        variable, price = first_shortfall(s) + n, control.breach_weight * own.shortfall_prices[n]
        simplex.set_right(lp, variable, price * own.sizes[variable] / settings.unit)
    for j in range(len(s.items)):
        note_change(s, j, 0, n_periods(s))
        for t in range(n_periods(s)):
            s.now.cells[j, t].shift, s.now.cells[j, t].free = 0.0, False
    copy_all(s.now, s.kept)
    solved = cells.open_lots(s)
    cells.settle_lots(s)
    solved &= simplex.solve(lp)
    end_move(s, True)
    solved = solved and rounding.round_all_lots(s)
    lp.counts[0].spoilt = not solved
    book_lots(s, s.now.costs[-1].regular)
    copy_all(s.now, s.kept)
    return solved


@kernel
def rebuild(s: State) -> float:
    """Derive all from the setups."""
    solved = solve_afresh(s)
    keep_best(s)
    s.control[0].best = true_cost(s) if solved else math.inf
    return s.control[0].best


@kernel
def anneal(s: State, moves: int, hot: float, cold: float) -> float:
    counts = s.own.lp.counts[0]
    if (counts.spoilt or counts.error > MOST_ERROR) and not solve_afresh(s):
        return s.control[0].best
    return metropolis(s, try_move, keep_best, moves, hot, cold)
