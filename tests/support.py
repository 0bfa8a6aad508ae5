"""Instances and a command-line runner that the tests share."""

import importlib.util
import itertools
import math
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import psutil
import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix import Instance
from relaxfix.plant.rules.catalogue import TABLES
from tests import oracle

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
DATA = Path(os.environ.get("RELAXFIX_DATA", ROOT.parent / "shared" / "data"))
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="set RELAXFIX_DATA to the public test sets"
)
needs_unix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such thing")
needs_windows = pytest.mark.skipif(sys.platform != "win32", reason="see `make windows`")
COMMAND = [sys.executable, "-m", "relaxfix"]


def _program(backend, program):
    absent = pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")
    return pytest.param(f"pyomo:{backend}", marks=absent)


GLPK, CBC = _program("glpk", "glpsol"), _program("cbc", "cbc")
BACKENDS = ["highs", "pyomo:highs", "pyomo:scip_direct", GLPK, CBC, _program("scip", "scip")]
BACKENDS += os.environ.get("RELAXFIX_BACKENDS", "").split()  # such as pyomo:gurobi


def cli(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=200, **options)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def held_open(path):
    """As Excel holds a file on Windows. Other systems never refuse, so there it is a mock."""
    replace = Path.replace

    def refusing(source, target):
        if target == path.resolve():
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    with path.open("rb"), pytest.MonkeyPatch.context() as patch:
        if sys.platform != "win32":
            patch.setattr(Path, "replace", refusing)
        yield


@cache
def verifier():
    """The second opinion that comes with the data, and shares no code with relaxfix."""
    path = DATA.parent / "tools" / "verify_plan.py"
    if not path.exists():
        pytest.skip("verify_plan.py is not beside the data")
    spec = importlib.util.spec_from_file_location("verify_plan", path)
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def two_items(**changes):
    """A is made of two B. Both run on one machine."""
    data = {
        "items": ["A", "B"], "periods": ["Jan", "Feb", "Mar"], "resources": ["Mill"],
        "demand": [[10, 0, 10], [0, 5, 0]], "bom": [[0, 0], [2, 0]], "capacity": 50,
        "holding_cost": [3, 1], "setup_cost": [40, 30], "setup_time": [2, 3], "overtime_cost": 100,
    }  # fmt: skip
    return Instance(**{**data, **changes})


def random_instance(seed, shape=None):
    """Small, and with each of the model's features now and then."""
    rng = np.random.default_rng(seed)
    J, T = shape or [(2, 3), (3, 2), (2, 3), (1, 5)][seed % 4]
    M = int(rng.integers(1, 3))

    def sometimes(odds, values, otherwise=0):
        return values if rng.random() < odds else otherwise

    def cost(low, high, rows):
        return sometimes(0.4, rng.integers(low, high, (rows, T)), rng.integers(low, high, rows))

    runs_on = rng.random((M, J)) < 0.7
    lead_time = sometimes(0.35, rng.integers(0, 3, J), np.zeros(J, int))
    first = int(rng.integers(J))
    order = rng.permutation(J)
    bom = np.tril(rng.integers(1, 3, (J, J)) * (rng.random((J, J)) < 1.5 / J), -1)
    return Instance(
        demand=rng.integers(1, 12, (J, T)) * (rng.random((J, T)) < 0.7),
        bom=bom[order][:, order],
        capacity=rng.integers(4, 20 * J, (M, T)),
        unit_time=runs_on * rng.choice([0.5, 1, 2], (M, J)),
        setup_time=runs_on * rng.integers(0, 5, (M, J)),
        holding_cost=cost(0, 6, J),
        setup_cost=cost(0, 60, J),
        overtime_cost=cost(1, 30, M),
        overtime_limit=sometimes(0.3, rng.choice([0, 6, 30], (M, 1)), np.inf),
        initial_stock=sometimes(0.5, rng.integers(0, 15, J)) + 25 * lead_time,
        final_stock=sometimes(0.3, rng.integers(0, 6, J)),
        lead_time=lead_time,
        initial_setup=sometimes(0.4, (np.arange(J) == first) & runs_on.any(axis=0)),
        carryover=rng.random() < 0.8,
    )


def random_plant(seed, shape=None):
    """`random_instance` with a random mix of plant rules, some of which change over time."""
    base, rng = random_instance(seed, shape), np.random.default_rng([seed, 1])
    J, T = base.demand.shape

    def table(values, odds, otherwise):
        size = (J, T) if rng.random() < 0.25 else (J, 1)
        return np.where(rng.random(size) < odds, rng.choice(values, size), otherwise) + np.zeros(T)

    def sparse(values, otherwise):
        return np.where(rng.random((J, T)) < 0.2, rng.choice(values, (J, T)), otherwise)

    def family(name):
        members = [base.items[j] for j in rng.integers(J, size=2)]
        time = rng.integers(0, 4, base.n_resources)
        return {"name": name, "items": members, "setup_cost": rng.integers(30), "setup_time": time}

    rules = [
        {"backlog_cost": table([0, 1, 4, 20], 0.7, np.inf), "clear_backlog": rng.random() < 0.5},
        {"min_lot": table([2, 5, 12], 0.6, 0)},
        {"max_lot": table([12, 16, 30], 0.6, np.inf)},
        {"lot_multiple": table([1, 2, 2.5, 4], 0.6, 0)},
        {"safety_stock": table([1, 3, 8], 0.6, 0), "safety_stock_cost": rng.choice([1, 6, 30], J)},
        {"receipts": sparse([3, 10, 25], 0)},
        {"firm": sparse([0, 3, 7, 20], np.nan)},
        {"families": [family(name) for name in "FG"[: rng.integers(1, 3)]]},
    ]
    chosen = [rule for n, rule in enumerate(rules) if rng.random() < 0.45 or n == seed % 8]
    if rng.random() < 0.3:
        chosen.append({"max_stock": table([3, 10, 25], 0.6, np.inf) + base.initial_stock[:, None]})
    return base.replace(**{key: value for rule in chosen for key, value in rule.items()})


def in_other_units(instance, quantity=1.0, time=1.0, money=1.0):
    """The same plant. One old unit of each item, of time and of money is so many new ones."""
    quantity = np.broadcast_to(quantity, instance.n_items)
    factors = {"quantity": quantity[:, None], "money": money / quantity[:, None]}
    return instance.replace(
        **{key: getattr(instance, key) * factors[field.measure] for key, field in TABLES.items()},
        families=[
            replace(f, setup_cost=f.setup_cost * money, setup_time=np.array(f.setup_time) * time)
            for f in instance.families
        ],
        demand=instance.demand * quantity[:, None],
        initial_stock=instance.initial_stock * quantity,
        final_stock=instance.final_stock * quantity,
        bom=instance.bom.toarray() * quantity[:, None] / quantity,
        unit_time=instance.unit_time * time / quantity,
        setup_time=instance.setup_time * time,
        capacity=instance.capacity * time,
        overtime_limit=instance.overtime_limit * time,
        holding_cost=instance.holding_cost * money / quantity[:, None],
        setup_cost=instance.setup_cost * money,
        overtime_cost=instance.overtime_cost * money / time,
    )


@cache
def enumerated(seed):
    """The optimum of `random_instance(seed)`; infinite if it has no plan."""
    return oracle.optimum_without_rules(random_instance(seed))


def solvable(seed):
    """The first seed from this one on, in steps of 100, whose `random_instance` has a plan."""
    return next(each for each in itertools.count(seed, 100) if enumerated(each) < math.inf)


@cache
def with_a_plan(draw, seed, shape):
    """The first `draw(seed, shape)` that has a plan, in steps of 1,000, and its optimal one.

    The plan is `mip`'s. The oracle accepts it, so a test that then finds none has failed.
    """
    for each in range(seed, 20_000, 1000):
        with suppress(relaxfix.NoPlanError):
            result = relaxfix.solve(instance := draw(each, shape), "mip", jobs=1)
            assert oracle.cost(instance, result.plan) == pytest.approx(result.objective, abs=1e-4)
            return instance, result
    raise AssertionError("none of 20 random plants has a plan")


def one_setup_a_period(periods):
    """A user's own model: one item, with a demand of 7 a period and room for 20."""
    m = pyo.ConcreteModel()
    m.T = pyo.RangeSet(periods)
    m.make = pyo.Var(m.T, domain=pyo.NonNegativeReals)
    m.setup = pyo.Var(m.T, domain=pyo.Binary)
    stock = {t: sum(m.make[s] - 7 for s in range(1, t + 1)) for t in m.T}
    m.demand = pyo.Constraint(m.T, rule=lambda m, t: stock[t] >= 0)
    m.room = pyo.Constraint(m.T, rule=lambda m, t: m.make[t] <= 20 * m.setup[t])
    m.cost = pyo.Objective(expr=sum(stock[t] + 30 * m.setup[t] for t in m.T))
    return m


def three_periods(big_m=100.0, demand=7.0):
    """A user's own model. In any unit, one setup and all the stock cost 30 + 14 + 7 = 51."""
    m = pyo.ConcreteModel()
    m.T = pyo.RangeSet(3)
    m.make, m.stock = (pyo.Var(m.T, domain=pyo.NonNegativeReals) for _ in range(2))
    m.setup = pyo.Var(m.T, domain=pyo.Binary)
    before = {t: m.stock[t - 1] if t > 1 else 0 for t in m.T}
    m.flow = pyo.Constraint(m.T, rule=lambda m, t: m.stock[t] == before[t] + m.make[t] - demand)
    m.room = pyo.Constraint(m.T, rule=lambda m, t: m.make[t] <= big_m * m.setup[t])
    m.cost = pyo.Objective(expr=sum(7 / demand * m.stock[t] + 30 * m.setup[t] for t in m.T))
    return m


def solved_whole(model, **settings):
    return relaxfix.solve_model(model, "mip", jobs=1, settings=settings)
