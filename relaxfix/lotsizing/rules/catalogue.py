"""Every plant rule, in the order in which they enter the books."""

from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.rules.backlog import Backlog
from relaxfix.lotsizing.rules.families import Families
from relaxfix.lotsizing.rules.firm_lots import FirmLots
from relaxfix.lotsizing.rules.lot_limits import LotLimits
from relaxfix.lotsizing.rules.lot_multiples import LotMultiples
from relaxfix.lotsizing.rules.receipts import Receipts
from relaxfix.lotsizing.rules.rule import Rule
from relaxfix.lotsizing.rules.safety_stock import SafetyStock

RULES: tuple[type[Rule], ...] = (
    *(Receipts, Backlog, SafetyStock),
    *(FirmLots, LotLimits, LotMultiples, Families),
)


def rules_of(instance: Instance) -> list[Rule]:
    """Those that the instance uses."""
    return [rule(instance) for rule in RULES if instance.plant_keys.intersection(rule.keys)]
