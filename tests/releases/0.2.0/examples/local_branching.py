"""A stage of your own: local branching, after Fischetti and Lodi (2003).

python examples/local_branching.py INSTANCE
"""

import sys

import relaxfix


def local_branching(
    search: relaxfix.Search, budget: relaxfix.Budget, *, radius: int = 6, seconds: float = 2.0
) -> None:
    """Solve the whole model, with one more row: at most `radius` binaries may change."""
    if (model := search.model(budget)) is None:
        return
    binary = model.integer & (model.lower == 0) & (model.upper == 1)
    while not budget.over and (x := search.incumbent(budget)) is not None:
        ones = binary & (x > 0.5)
        # The changes are Σ x over the zeros, plus Σ (1 − x) over the ones.
        near = relaxfix.Row(1.0 * binary - 2.0 * ones, upper=radius - ones.sum())
        subproblem = relaxfix.Subproblem(values=x, warm=True, rows=[near], name=f"radius {radius}")
        outcome = search.solve(subproblem, budget, seconds)
        if search.offer(outcome.x):
            continue
        if outcome.status != "optimal":
            seconds *= 2
        elif radius < binary.sum():
            radius *= 2  # nothing better is this near
        else:
            return


if __name__ == "__main__":
    stages = ["lot-for-lot", local_branching]
    result = relaxfix.solve(relaxfix.read(sys.argv[1]), stages, time_limit=5)
    print(f"Cost {result.objective:,.2f}, by {result.stage}")
