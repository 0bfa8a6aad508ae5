import numpy as np

from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.population import Population
from tests.support import two_items


def pattern(setups, cost=0):
    solution = Backward(two_items().plant, AnnealParams()).start().decoded
    Pattern(solution).setups[:] = np.reshape([int(digit) for digit in setups], (3, 2))
    return Pattern(solution, cost)


def test_a_child_replaces_the_members_near_it_only_if_it_beats_them():
    population = Population()
    for member in (pattern("111100", 10), pattern("000011", 30)):
        population.found(member)
    assert not population.admit(pattern("111110", 20), radius=0.3)
    assert population.admit(pattern("111110", 5), radius=0.3)
    assert [member.cost for member in population.members] == [5, 30]
    assert population.admit(pattern("111100", 20), radius=0)
    assert [member.cost for member in population.members] == [5, 20]


def test_a_splice_takes_a_range_of_periods():
    host = pattern("000000")
    assert host.spliced(pattern("111111"), 1, 2).setups.ravel().tolist() == [
        0,
        0,
        1,
        1,
        0,
        0,
    ]
    assert not host.setups.any()
