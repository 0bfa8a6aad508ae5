"""Every plant rule, as its module and class, in the order in which they enter the ledger."""

from pkgutil import resolve_name

from relaxfix.plant.rules.rule import Rule

_NAMES = (
    "receipts:Receipts",
    "backlog:Backlog",
    "safety_stock:SafetyStock",
    "firm_lots:FirmLots",
    "lot_limits:LotLimits",
    "lot_multiples:LotMultiples",
    "families:Families",
    "max_stock:MaxStock",
)
RULES: list[type[Rule]] = [resolve_name(f"{__package__}.{name}") for name in _NAMES]
FIELDS = {field.key: field for rule in RULES for field in rule.fields}
TABLES = {key: field for key, field in FIELDS.items() if field.parse is None}  # items × periods
