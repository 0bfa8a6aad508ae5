"""Scrap, yields, efficiencies and rates: whether 0.8 or 80 is a fraction or in per cent."""

from relaxfix.formats.planner.units.amounts import NO_UNIT, MeasuredTable

LOSSES = ("scrap", "yield", "process loss")
_NEAR_ONE = ("yield", "component yield", "efficiency", "utilisation")
LEAST, MOST = 0.05, 3.0  # of those. Beyond, the column mixes fractions and per cent


def shares(table: MeasuredTable, key: str) -> dict[int, float]:
    """A column as fractions, by row. A 0 is left out: systems export it for an empty field."""
    found = {r: cell for r in table.body if (cell := table.read(r, key)) and cell[0]}
    if not found:
        return {}
    marked = {r for r in found if (amount := table.amount(r, key, table.mark)) and amount.unit}
    scale = _scale(table, key, max((found[r][0] for r in found.keys() - marked), default=0.0))
    fractions = {r: value / (100 if r in marked else scale) for r, (value, _) in found.items()}
    for r, share in fractions.items():
        if not LEAST <= share <= MOST if key in _NEAR_ONE else share >= 1 and key == "process loss":
            table.fault(r, key, f"{100 * share:g} % is not a likely {key}")
            fractions[r] = 0.5  # to read on with
    return fractions


def loss_factors(table: MeasuredTable, *keys: str) -> dict[int, float]:
    """By row, how many times as much is needed for what these columns say is lost."""
    factors: dict[int, float] = {}
    for key in (key for key in keys if key in table.columns):
        for r, share in shares(table, key).items():
            factor = 1 + share if "scrap" in key else 1 / (share if "yield" in key else 1 - share)
            factors[r] = factors.get(r, 1.0) * factor
    return factors


def _scale(table: MeasuredTable, key: str, most: float) -> int:
    """What 100 % is in the cells that have no sign of their own, of which `most` is the largest."""
    unit = table.units.get(table.columns[key], NO_UNIT)
    if unit.of == "fraction" or not most:
        return 1
    if key in _NEAR_ONE:
        if table.name == "bom" and most > 1.5 and not unit.of:
            cause = "may be a yield in per cent, or what the recipe makes"
            table.ask(key, cause, hint="yield (%), or base quantity")
        return 1 if most <= 1.5 else 100
    if key in ("carrying rate", "holding cost"):  # no plant pays under 1 % a year
        return 1 if most < 1 and (not unit.of or unit.span in ("", "year")) else 100
    if not unit.of and 0.5 <= most < 2:
        table.ask(key, "may be in per cent, or a fraction", hint=f"{key} (%), or {key} (fraction)")
    return 1 if most < 0.5 and not unit.of else 100
