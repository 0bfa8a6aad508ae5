import math
from itertools import product

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.forward.tables import Forward
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.speculation import Replica, Speculation
from relaxfix.mip.budget import Budget, Clock
from tests.support import random_plant


def counted(work):
    return Budget.of(Clock(0, math.inf), work)


def replicas(instance, count, work=0.1):
    tables, budget = Forward(instance, AnnealParams()), counted(work)
    streams = np.random.default_rng(0).spawn(count)
    return [Replica(tables, rng, tables.start(), tables.usual, budget) for rng in streams]


def cells(replica):
    return replica._state.now.cells.tolist()


@pytest.mark.parametrize("seed", range(24))
def test_replicas_stay_the_same_whoever_screens_and_whenever_they_join(seed):
    first, second, late = replicas(random_plant(seed, (3 + seed % 5, 4 + seed % 7)), 3)
    start, batches = cells(first), []
    for _ in range(20):
        before = cells(first)
        batches += [first.screen(50), second.screen(150)]
        assert cells(first) == cells(second) == before
        for batch in batches[-2:]:
            first.replay(batch)
            second.replay(batch)
    for batch in batches:
        late.replay(batch)
    assert cells(late) == cells(first) == cells(second) != start
    assert late.best.cost == first.best.cost


def test_two_replicas_do_as_well_as_one_annealer_with_all_the_moves():
    instance = relaxfix.generate(items=60, periods=36, resources=3, utilisation=0.5, rules="all")
    pair = replicas(instance, 2, work=2)
    while not pair[0]._budget.over:
        for batch, replica in product([replica.screen(200) for replica in pair], pair):
            replica.replay(batch)
    tables = pair[0].tables
    alone = Annealer(tables, np.random.default_rng(0)).cool(
        tables.start(), tables.usual, counted(2)
    )
    cost = relaxfix.check(instance, tables.plan(pair[0].best)).objective
    assert cost == pytest.approx(pair[0].best.cost)
    assert cost < 1.02 * alone.cost


def test_all_jobs_join_one_run_on_a_large_plant(monkeypatch):
    instance = relaxfix.generate(items=100, periods=36, resources=4, utilisation=0.5, rules="all")
    shared, work = [], Speculation.work
    monkeypatch.setattr(Speculation, "work", lambda *given: shared.append(given[0]) or work(*given))
    result = relaxfix.solve(instance, "anneal", jobs=3, settings={"max_subproblems": 1})
    assert shared == shared[:1] * 3
    assert result.objective < 0.9 * relaxfix.solve(instance, "lot-for-lot").objective
