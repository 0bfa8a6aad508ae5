import relaxfix
from relaxfix.lotsizing.annealing.multiples import with_multiples

PLANT = relaxfix.Instance(
    demand=[[100, 100]] * 3, capacity=900, unit_time=[2, 1, 3], holding_cost=1, setup_cost=1,
    lot_multiple=[1, 40, 2], min_lot=[0, 0, 7], max_lot=[None, 130, None],
)  # fmt: skip


def test_a_coarse_multiple_becomes_a_least_lot_and_a_fine_one_keeps_time_back():
    free = with_multiples(PLANT.plant, coarse=False)
    assert not free.lots.step.any()
    assert free.lots.least[:, 0].tolist() == [0, 40, 8]
    assert free.lots.most[1, 0] == 120
    assert free.resources.capacity.tolist() == [[894, 894]]  # for two of the third item


def test_the_coarse_multiples_can_be_kept():
    assert with_multiples(PLANT.plant, coarse=True).lots.step[:, 0].tolist() == [0, 40, 0]
    only_coarse = PLANT.replace(lot_multiple=40)
    assert with_multiples(only_coarse.plant, coarse=True) is only_coarse.plant
