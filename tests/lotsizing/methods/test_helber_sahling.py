import numpy as np
import pytest

import relaxfix

# A chain of B into A, where B is the dearer to set up.
CHAIN = relaxfix.Instance(
    demand=[[5] * 6, [0] * 6], bom=[[0, 0], [1, 0]], capacity=40, holding_cost=[2, 1],
    setup_cost=[20, 50], unit_time=[1, 1],
)  # fmt: skip
PRODUCT = [["FFFFFF", "IIIIII"], ["IIIIII", "FFFFFF"]]
RESOURCE = [["IIIIFF"] * 2, ["FFIIII"] * 2]
PROCESS = [["IIIFFF"] * 2, ["FFFIII"] * 2]


def run(instance, **options):
    settings = {f"helber-sahling.{key}": value for key, value in options.items()}
    return relaxfix.solve(instance, "helber-sahling", jobs=1, settings=settings)


@pytest.mark.parametrize(
    ("variant", "expected"),
    [
        (1, PRODUCT),
        (2, PRODUCT + RESOURCE),
        (3, PRODUCT + PROCESS),
        (4, PRODUCT + RESOURCE + PROCESS),
    ],
)
def test_one_sweep_of_each_variant(roles, variant, expected):
    result = run(CHAIN, variant=variant, repeat=False)
    assert roles() == expected
    assert result.history[0].objective == 6 * (20 + 50)  # every setup on


def test_sweeps_repeat_until_one_gains_nothing(roles):
    run(CHAIN, variant=1)
    assert len(roles()) > len(PRODUCT)


def test_a_plan_without_overtime_never_gets_any():
    cheap_overtime = CHAIN.replace(capacity=12, overtime_cost=0.01, carryover=False)
    best = relaxfix.solve(cheap_overtime, "mip", jobs=1)
    assert relaxfix.check(cheap_overtime, best.plan).has_overtime
    assert np.allclose(relaxfix.check(cheap_overtime, run(cheap_overtime).plan).overtime, 0)
