import sys

import pytest

import relaxfix
from relaxfix.strategies import catalogue, config


def load(tmp_path, text, settings=None):
    (tmp_path / "mine.yaml").write_text(text)
    return config.load(tmp_path / "mine.yaml", settings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stagse: [mip]", "unknown key 'stagse'; did you mean 'stages'"),
        ("stages: [relax-fx]", "stages.0: unknown stage 'relax-fx'; did you mean 'relax-fix'"),
        ("stages: [{use: relax-fix, reserv: 1}]", "stages.0.reserv.*did you mean 'reserve'"),
        ("stages: [{use: relax-fix, reserve: 2}]", "stages.0.reserve: .*less than or equal to 1"),
        (
            "stages: [{use: relax-fix, windows: {use: forward, length: 2, step: 3}}]",
            "windows: step",
        ),
        ("stages: [{use: stadtler, setup_time: maen}]", "did you mean 'mean'"),
        ("stages: [{use: mip, share: 0}]", "stages.0.share"),
        ("stages: ['nowhere:thing']", "cannot load nowhere:thing"),
        ("stages: [mip]\nstages: [mip]", "line 2.*given twice"),
        ("stages: [mip", "line 1: not valid YAML"),
        ("stages: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("stages: &loop [*loop]", "refers to itself"),
    ],
)
def test_errors_name_the_file_and_the_key(tmp_path, text, message):
    with pytest.raises(relaxfix.InputError, match=f"mine.yaml.*{message}"):
        load(tmp_path, text)


def test_settings_reach_nested_options():
    strategy = config.load("relax-fix", {"relax-fix.windows.length": 5, "stages.0.reserve": 0})
    assert (strategy.steps[0].stage.windows.length, strategy.steps[0].stage.reserve) == (5, 0)


@pytest.mark.parametrize("name", config.built_in())
def test_a_resolved_config_loads_as_itself(name):
    resolved = config.load(name).resolved
    assert config.load(resolved).resolved == resolved


def test_a_wrong_solver_option_is_not_ignored(small):
    with pytest.raises(relaxfix.InputError, match="presolv"):
        relaxfix.solve(small, "mip", settings={"solver_options.presolv": "off"})


def test_an_entry_point_names_a_plug_in_with_validated_options(tmp_path, monkeypatch, small):
    (tmp_path / "doubling.py").write_text(
        "import relaxfix, numpy\n"
        "def stage(search, budget, *, extra: int = 0):\n"
        "    lots = numpy.full(search.instance.demand.shape, 0.0)\n"
        "    lots[:, 0] = search.instance.demand.sum(axis=1) + extra\n"
        "    search.offer(relaxfix.Plan(lots, lots > 0, 0 * lots))\n"
    )
    (info := tmp_path / "doubling-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: doubling\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[relaxfix.stage]\nall-at-once = doubling:stage\n")
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    assert "all-at-once" in catalogue.available("stage")
    flat = small.replace(bom=None)
    result = relaxfix.solve(flat, {"stages": [{"use": "all-at-once", "extra": 2}]})
    assert result.plan.production[0, 0] == flat.demand[0].sum() + 2
    with pytest.raises(relaxfix.InputError, match=r"extra: .*integer"):
        config.load({"stages": [{"use": "all-at-once", "extra": "many"}]})


def test_a_setting_changes_only_its_own_of_two_stages_that_share_an_anchor(tmp_path):
    (tmp_path / "mine.yaml").write_text("stages: [&a {use: anneal, share: 0.5}, *a]")
    strategy = config.load(tmp_path / "mine.yaml", {"stages.1.share": 1})
    assert [step.share for step in strategy.steps] == [0.5, 1]
