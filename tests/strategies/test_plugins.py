"""Functions and objects in place of names, and what a malformed plug-in is told."""

import numpy as np
import pytest

import relaxfix
from relaxfix import formulations, neighbourhoods, stages, windows
from relaxfix.strategies import catalogue, config


def solved(instance, strategy):
    return relaxfix.solve(instance, strategy, jobs=1, settings={"max_subproblems": 12})


@pytest.mark.parametrize(
    ("kind", "module"),
    [
        ("stage", stages),
        ("windows", windows),
        ("neighbourhood", neighbourhoods),
        ("formulation", formulations),
    ],
)
def test_every_built_in_plug_in_is_public(kind, module):
    public = {catalogue.built_in_name(getattr(module, name)) for name in module.__all__}
    assert public - {None} == set(catalogue.BUILT_IN[kind])


def test_objects_give_the_run_that_their_names_give(small):
    named = {
        "formulation": {"use": "extended", "reach": 2},
        "stages": [
            {"use": "relax-fix", "windows": {"use": "backward", "length": 2}, "share": 0.6},
            {"use": "fix-optimize", "neighbourhoods": ["item", "bom"]},
        ],
    }
    objects = {
        "formulation": formulations.Extended(reach=2),
        "stages": [
            {"use": stages.RelaxFix(windows=windows.Backward(2)), "share": 0.6},
            stages.FixOptimize(neighbourhoods=[neighbourhoods.item, "bom"]),
        ],
    }
    first, second = solved(small, named), solved(small, objects)
    assert [step[1:] for step in first.history] == [step[1:] for step in second.history]


def test_an_object_s_options_are_checked_and_can_be_set():
    with pytest.raises(relaxfix.InputError, match=r"reserve: .*less than or equal to 1"):
        config.load(stages.RelaxFix(reserve=2))
    stage = config.load(stages.RelaxFix(reserve=0.1), {"relax-fix.dives": 5}).steps[0].stage
    assert (stage.reserve, stage.dives) == (0.1, 5)


def test_closures_serve_as_windows_and_as_a_neighbourhood(small, roles):
    def halves(view):
        return [(view.cells(periods=part),) * 2 for part in (slice(3), slice(3, 6))]

    first_item = stages.FixOptimize(neighbourhoods=[lambda view, rng, size: view.cells(items=0)])
    solved(small, [stages.RelaxFix(windows=halves), first_item])
    assert roles()[:3] == [["IIIRR-"] * 4, ["FFFIII"] * 4, ["IIIIII", *["FFFFFF"] * 3]]


def no_budget(search):
    pass


def yields(search, budget):
    yield search.plan


def offers_a_table(search, budget):
    search.offer(search.instance.demand.tolist())


def indices(view, rng, size):
    return [0, 1]


def transposed(view, rng, size):
    return view.cells().T


def single_cells(view):
    yield view.cells()


class NoWayBack:
    build = formulations.Basic.build


class NoModel(formulations.Basic):
    def build(self, instance):
        super().build(instance)


class NoPlan(formulations.Basic):
    def plan(self, instance, table):
        return np.round(table("X"))


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        ([no_budget], r"no_budget is no stage: it must take \(search, budget\)"),
        ([yields], "yields: must pass its plans to `search.offer`"),
        ([offers_a_table], "offers_a_table: offer: expected a relaxfix.Plan"),
        ([stages.FixOptimize(neighbourhoods=[indices])], "indices: must return .* not list"),
        ([stages.FixOptimize(neighbourhoods=[transposed])], "transposed: .* of 6 × 4 bool"),
        ([stages.FixOptimize(neighbourhoods=[yields])], "yields is no neighbourhood"),
        ([stages.RelaxFix(windows=single_cells)], "single_cells: must yield pairs"),
        ({"formulation": NoWayBack, "stages": ["mip"]}, r"NoWayBack .* has no values\(\)"),
        ({"formulation": NoModel, "stages": ["mip"]}, "NoModel: expected a Pyomo model"),
        ({"formulation": NoPlan, "stages": ["mip"]}, r"NoPlan: plan\(\) must return"),
    ],
)
def test_a_malformed_plug_in_is_named(small, strategy, message):
    with pytest.raises(relaxfix.InputError, match=message):
        solved(small, strategy)
