import csv

import pytest

import relaxfix
from tests.support import DATA, enumerated, needs_data, random_instance, solvable


def bound(instance, **options):
    strategy = {"stages": ["lot-for-lot", {"use": "bound", **options}]}
    return relaxfix.solve(instance, strategy, jobs=1, time_limit=100).lower_bound


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_exceeds_the_optimum(seed):
    instance, optimum = random_instance(solvable(seed)), enumerated(solvable(seed))
    for formulation in ("extended", "plant-location"):
        for method in ("lp", "root"):
            assert bound(instance, method=method, formulation=formulation) <= optimum + 1e-6


def test_a_small_instance_stops_early_as_optimal(small):
    result = relaxfix.solve(small, time_limit=1000, jobs=2)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(relaxfix.solve(small, "mip").objective)


def test_without_a_bound_nothing_is_called_optimal(small):
    result = relaxfix.solve(small, "anneal", settings={"max_subproblems": 1})
    assert (result.status, result.lower_bound) == ("feasible", None)


@needs_data
@pytest.mark.parametrize(
    ("folder", "file", "key", "column"),
    [
        ("data", "trigeiro-published.csv", "suerie_folder", "best_known_with_carryover"),
        ("datab", "multilevel-reference.csv", "instance", "reference"),
    ],
)
def test_no_bound_exceeds_a_known_plan(folder, file, key, column):
    with (DATA / file).open() as lines:
        known = {row[key]: row[column] for row in csv.DictReader(lines)}
    for path in sorted((DATA / folder).iterdir())[::10]:
        best = float(known[path.name])
        assert 0.6 * best < bound(relaxfix.read(path), method="lp") <= best


def test_a_large_model_is_not_built_for_an_lp_that_cannot_end(monkeypatch):
    monkeypatch.setattr(relaxfix.Search, "seconds_to_model", lambda search: 25.0)
    instance = relaxfix.generate(items=1000, periods=52, resources=30)
    result = relaxfix.solve(instance, ["lot-for-lot", "bound"], jobs=1, time_limit=100)
    assert "models_wanted" not in result.statistics
