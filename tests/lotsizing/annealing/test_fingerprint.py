import os
import subprocess
import sys
from collections import namedtuple
from types import ModuleType

import numpy as np
import pytest

from relaxfix.lotsizing.annealing import compiling
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.fingerprint import fingerprint
from relaxfix.lotsizing.annealing.lp.sizer import Lp
from relaxfix.lotsizing.annealing.mrp.sizer import Mrp

SOURCE = """
RATE, UNUSED = 2, 7
def inner(s, extra=1): return s.a[0] * RATE + extra
def outer(s): return other.inner(s) + 3
def idle(s): return 5
"""


def key(source=SOURCE, fields="a b", dtype="f8", shape=1):
    other, main = ModuleType("other"), {}
    exec(source, vars(other))
    exec(source, main)
    main["other"] = other
    state = namedtuple("State", fields)(np.zeros(shape, dtype), np.zeros(1))
    return fingerprint([main["outer"]], state)


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("+ 3", "+ 4", True),
        ("* RATE", "/ RATE", True),
        ("s.a", "s.b", True),
        ("2, 7", "3, 7", True),
        ("extra=1", "extra=2", True),
        ("2, 7", "2, 8", False),
        ("return 5", "return 6", False),
        ("def inner", "# a comment\ndef inner", False),
    ],
)
def test_an_edit_counts_where_a_kernel_reaches_it(old, new, counts):
    assert (key(SOURCE.replace(old, new)) != key()) == counts


def test_a_states_layout_counts_and_its_size_does_not():
    assert len({key(), key(fields="b a"), key(dtype="f4"), key(shape=(1, 1))}) == 4
    assert key(shape=9) == key()


def test_another_process_finds_the_same_files():
    kinds = Backward, Lp, Mrp
    code = f"from {__name__} import *\nfor kind in Backward, Lp, Mrp:"
    code += " print(compiling._cache_file(kind))"
    environment = os.environ | {"PYTHONHASHSEED": "5"}
    theirs = subprocess.check_output([sys.executable, "-c", code], text=True, env=environment)
    assert theirs.splitlines() == [str(compiling._cache_file(kind)) for kind in kinds]
