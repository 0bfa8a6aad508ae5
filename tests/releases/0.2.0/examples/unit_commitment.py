"""Relax-and-fix and fix-and-optimize on a model that is not lot sizing.

Power plants are switched on and off by the hour, to meet demand at the least cost.
"""

import math
import random

import pyomo.environ as pyo

import relaxfix


def build(n_plants: int = 12, n_hours: int = 48, seed: int = 0) -> pyo.ConcreteModel:
    rng = random.Random(seed)
    most = [rng.randint(50, 300) for _ in range(n_plants)]
    fuel = [rng.uniform(15, 40) for _ in range(n_plants)]
    start_cost = [size * rng.uniform(10, 30) for size in most]
    min_up = [rng.randint(2, 6) for _ in range(n_plants)]
    demand = [sum(most) * (0.55 - 0.3 * math.cos(math.pi * t / 12)) for t in range(n_hours)]

    m = pyo.ConcreteModel()
    m.G, m.T = pyo.RangeSet(0, n_plants - 1), pyo.RangeSet(0, n_hours - 1)
    m.on = pyo.Var(m.G, m.T, domain=pyo.Binary)
    m.start = pyo.Var(m.G, m.T, bounds=(0, 1))
    m.power = pyo.Var(m.G, m.T, domain=pyo.NonNegativeReals)

    @m.Constraint(m.T)
    def meet_demand(m, t):
        return sum(m.power[g, t] for g in m.G) == demand[t]

    @m.Constraint(m.G, m.T)
    def at_most(m, g, t):
        return m.power[g, t] <= most[g] * m.on[g, t]

    @m.Constraint(m.G, m.T)
    def at_least(m, g, t):
        return m.power[g, t] >= 0.4 * most[g] * m.on[g, t]

    @m.Constraint(m.G, m.T)
    def starts(m, g, t):
        return m.start[g, t] >= m.on[g, t] - (m.on[g, t - 1] if t else 0)

    @m.Constraint(m.G, m.T)
    def stays_on(m, g, t):
        return sum(m.start[g, u] for u in range(max(t - min_up[g] + 1, 0), t + 1)) <= m.on[g, t]

    m.cost = pyo.Objective(
        expr=sum(
            fuel[g] * m.power[g, t] + 3 * most[g] * m.on[g, t] + start_cost[g] * m.start[g, t]
            for g, t in m.on
        )
    )
    return m


if __name__ == "__main__":
    model = build()
    result = relaxfix.solve_model(model, periods=model.T, time_limit=5)
    print(f"Cost {pyo.value(model.cost):,.0f} ({result.status})")
    for g in model.G:  # the solution is in the model
        print(f"plant {g:2}", "".join("#" if model.on[g, t].value else "." for t in model.T))
