"""A user's own model through `periods=`: python benchmarks/multilsb.py [INSTANCE]...

MULTILSB (Akartunalı and Miller, 2009) has backlog and setups per family. It is written here as a
plain Pyomo model, with no labels, and solved beside HiGHS on the whole model.
"""

import argparse
from collections import defaultdict

import numpy as np
import pyomo.environ as pyo
from common import DATA, print_table, values

import relaxfix

FOLDER = DATA / "multilsb"


def read(name):
    """The set's three factors and five tables, and the instance's demand as periods × end items."""
    factors, tables = {}, []
    for line in (FOLDER / name).with_name("multilsb_data.txt").read_text().splitlines():
        if ":" in line:
            factors[line.partition(":")[0]] = float(line.partition(":")[2])
        elif ";" in line:
            key, *rest = map(float, line.split(";"))
            tables[-1][int(key)] = rest
        elif line.strip():
            tables.append({})
    return factors, tables, np.loadtxt(FOLDER / name / "demand.txt", delimiter=";")


def build(name):
    factors, (routings, members, families, parents, echelon), demand = read(name)
    parent = {i: int(row[0]) for i, row in parents.items()}
    parts = {i: [j for j in parent if parent[j] == i] for i in routings}

    def holding(i):
        return echelon[i][0] + sum(map(holding, parts[i]))

    def end_item(i):
        return end_item(parent[i]) if i in parent else i

    capacity = defaultdict(float)
    for i, (machine, unit_time) in routings.items():
        load = unit_time * demand[:, end_item(i) - 1].mean()
        capacity[machine] += load / factors["RU"] if factors["RUT"] == 1 else load
    for machine, setup_time in families.values():
        capacity[machine] += setup_time / factors["RU"]

    m = pyo.ConcreteModel()
    m.T = pyo.RangeSet(len(demand))
    m.I, m.F = pyo.Set(initialize=list(routings)), pyo.Set(initialize=list(families))
    m.End = pyo.Set(initialize=[i for i in routings if i not in parent])
    m.make = pyo.Var(m.I, m.T, domain=pyo.NonNegativeReals)
    m.stock = pyo.Var(m.I, m.T, domain=pyo.NonNegativeReals)
    m.backlog = pyo.Var(m.End, m.T, domain=pyo.NonNegativeReals)
    m.setup = pyo.Var(m.F, m.T, domain=pyo.Binary)

    def net_stock(i, t):
        return m.stock[i, t] - (m.backlog[i, t] if i in m.End else 0) if t else 0

    @m.Constraint(m.I, m.T)
    def balance(m, i, t):
        needed = m.make[parent[i], t] if i in parent else demand[t - 1, i - 1]
        return net_stock(i, t - 1) + m.make[i, t] - net_stock(i, t) == needed

    @m.Constraint(list(capacity), m.T)
    def machine_time(m, k, t):
        making = sum(a * m.make[i, t] for i, (machine, a) in routings.items() if machine == k)
        setups = sum(v * m.setup[f, t] for f, (machine, v) in families.items() if machine == k)
        return making + setups <= capacity[k]

    @m.Constraint(list(members), m.T)
    def needs_setup(m, i, t):
        (machine, unit_time), family = routings[i], int(members[i][0])
        room = capacity[machine] - families[family][1]
        return unit_time * m.make[i, t] <= room * m.setup[family, t]

    m.cost = pyo.Objective(
        expr=sum(holding(i) * m.stock[i, t] for i, t in m.stock)
        + sum(factors["BC"] * holding(i) * m.backlog[i, t] for i, t in m.backlog)
    )
    return m


def gap(name, strategy, limit, seed):
    model = build(name)
    relaxfix.solve_model(model, strategy, periods=model.T, time_limit=limit, seed=seed, jobs=2)
    return 100 * (pyo.value(model.cost) / values("multilsb/published.csv", "best_known")[name] - 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=["SET3/09", "SET3/10", "SET4/01"])
    parser.add_argument("--strategies", nargs="+", default=["relax-fix-optimize", "mip"])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    rows = []
    for strategy in given.strategies:
        gaps = [gap(name, strategy, given.time_limit, given.seed) for name in given.instances]
        rows.append([strategy, *(f"{value:.1f} %" for value in [*gaps, np.mean(gaps)])])
    print_table(["strategy", *given.instances, "mean"], rows)
