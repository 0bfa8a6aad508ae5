import numpy as np
import pytest

from relaxfix import InputError, generate


def test_a_seed_gives_one_instance():
    assert generate(seed=3) == generate(seed=3) != generate(seed=4)


@pytest.mark.parametrize(
    ("structure", "shared_parts", "assemblies"),
    [("serial", False, False), ("assembly", False, True), ("general", True, True)],
)
def test_structures(structure, shared_parts, assemblies):
    links = generate(items=30, structure=structure).bom.toarray() > 0
    assert links.any()
    assert (links.sum(axis=1).max() > 1) == shared_parts
    assert (links.sum(axis=0).max() > 1) == assemblies


def test_the_factors_show_in_the_instance():
    flat = generate(utilisation=0.5, setup_time=0, variation=0, season=0)
    total = np.linalg.solve(np.eye(10) - flat.bom.toarray(), flat.demand)
    assert flat.unit_time @ total == pytest.approx(0.5 * flat.capacity)
    assert generate(tbo=4).setup_cost.mean() == pytest.approx(
        4 * generate(tbo=2).setup_cost.mean(), rel=0.1
    )
    seasonal = generate(variation=0, season=0.5).demand.sum(axis=0)
    assert seasonal[12] == pytest.approx(3 * seasonal[0], rel=0.05)


def test_an_absurd_size_is_refused():
    with pytest.raises(InputError, match="above the limit"):
        generate(items=10**9)
