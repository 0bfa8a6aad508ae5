import pickle
from dataclasses import replace

import numpy as np
import pytest

from relaxfix import Plan
from relaxfix.plant.plan import RUN

# Item 0 is carried into the second period, and item 1 into the third.
TABLES = [[4, 2, 0], [0, 3, 1], [5, 6, 0]], [[1, 0, 0], [0, 1, 0], [1, 1, 0]], np.eye(3, k=1)
TABLES[2][2] = 0


def test_the_run_that_is_carried_in_comes_first_and_the_one_carried_on_last():
    runs = Plan(*TABLES).runs[["period", "operation"]].tolist()
    assert runs == [(0, 2), (0, 0), (1, 0), (1, 2), (1, 1), (2, 1)]


def test_the_tables_are_read_only_views_of_the_runs():
    plan = Plan.of_runs(np.array([(1, 0, 7, 1, 0), (1, 1, 2, 0, 1)], RUN), (2, 2))
    assert plan == Plan([[0, 0], [7, 2]], [[0, 0], [1, 0]], [[0, 0], [0, 1]])
    with pytest.raises(ValueError, match="read-only"):
        plan.production[0, 0] = 1


def test_a_plan_of_runs_can_be_copied_and_sent_like_one_of_tables():
    plan = Plan.of_runs(Plan(*TABLES).runs, (3, 3))
    assert pickle.loads(pickle.dumps(plan)) == replace(plan, items=tuple("abc")) == Plan(*TABLES)
