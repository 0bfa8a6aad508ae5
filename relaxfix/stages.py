"""The built-in stages. A class takes the options that YAML gives it as keyword arguments."""

from relaxfix.lotsizing.methods.anneal import Anneal
from relaxfix.lotsizing.methods.bound import Bound
from relaxfix.lotsizing.methods.helber_sahling import HelberSahling
from relaxfix.lotsizing.methods.hybrid import Hybrid
from relaxfix.lotsizing.methods.stadtler import Stadtler
from relaxfix.lotsizing.methods.starts import all_setups, lot_for_lot
from relaxfix.search.fix_optimize import FixOptimize
from relaxfix.search.relax_fix import RelaxFix
from relaxfix.search.whole import mip

__all__ = [
    "Anneal",
    "Bound",
    "FixOptimize",
    "HelberSahling",
    "Hybrid",
    "RelaxFix",
    "Stadtler",
    "all_setups",
    "lot_for_lot",
    "mip",
]
