import csv
import math

import pytest

import relaxfix
from relaxfix.formulations import Basic, Extended, PlantLocation
from relaxfix.mip.compiling import compile_model
from tests.support import DATA, enumerated, needs_data, random_instance, with_a_plan

FORMULATIONS = [Basic(), Extended(), PlantLocation()]


def whole(instance, formulation):
    strategy = {"formulation": formulation, "stages": ["mip"]}
    try:
        return relaxfix.solve(instance, strategy, time_limit=100, jobs=1)
    except relaxfix.NoPlanError as error:
        assert error.proven
        return None


@pytest.mark.parametrize("seed", range(36))
def test_every_formulation_finds_the_enumerated_optimum(seed):
    for formulation in FORMULATIONS:
        result = whole(random_instance(seed), formulation)
        found = math.inf if result is None else result.objective
        assert found == pytest.approx(enumerated(seed), abs=1e-4), formulation
        assert result is None or result.status == "optimal"


@pytest.mark.parametrize("seed", range(100, 116))
def test_they_agree_on_larger_instances_and_admit_each_others_plans(seed):
    instance, best = with_a_plan(random_instance, seed, (4, 5))
    others = [whole(instance, formulation).objective for formulation in FORMULATIONS[1:]]
    assert others == pytest.approx([best.objective] * 2, abs=1e-4)
    for formulation in FORMULATIONS:
        model, _ = compile_model(formulation.build(instance))
        x = model.solution(formulation.values(instance, best.plan))
        assert model.admits(x), formulation
        assert model.objective(x) == pytest.approx(best.objective, abs=1e-4)


@needs_data
@pytest.mark.parametrize("formulation", FORMULATIONS, ids=str)
@pytest.mark.parametrize(
    ("name", "without", "with_carryover"),
    [("A_G001545", 17496.475, 11525.333), ("B_G511541", 15771, 10818)],
)
def test_known_multi_level_optima(formulation, name, without, with_carryover):
    instance = relaxfix.read(DATA / "mlcls" / f"{name}_MLCLS.dat")
    assert whole(instance, formulation).objective == pytest.approx(with_carryover, abs=1e-3)
    assert whole(instance.replace(carryover=False), formulation).objective == pytest.approx(
        without, abs=1e-3
    )


@needs_data
def test_mip_proves_a_published_optimum():
    with (DATA / "trigeiro-published.csv").open() as file:
        (row,) = (row for row in csv.DictReader(file) if row["suerie_folder"] == "test0201")
    instance = relaxfix.read(DATA / "data" / "test0201").replace(carryover=False)
    result = relaxfix.solve(instance, "mip", time_limit=150, jobs=1)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(float(row["optimum_without_carryover"]))


@needs_data
@pytest.mark.parametrize(("formulation", "value"), [(Extended(), 66176), (PlantLocation(), 47715)])
def test_the_lp_bounds_that_the_manual_compares(formulation, value):
    def relaxed(search, budget):
        search.relax(budget)

    strategy = {"formulation": formulation, "stages": [relaxed]}
    result = relaxfix.solve(relaxfix.read(DATA / "datab" / "test0033"), strategy, jobs=1)
    assert result.bound == pytest.approx(value, abs=1)
