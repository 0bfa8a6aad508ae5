"""Which annealers take an instance. Only those are imported, since start-up counts."""

from typing import Any

from relaxfix.lotsizing.instance import Instance

# In cells. An LP per move costs little more than decoding up to the first, and too much above the
# second.
SMALL, MEDIUM = 400, 6000


def tables_for(instance: Instance) -> list[Any]:
    """The `Tables` class of one annealer, or of a quick and a fine one with the same patterns."""
    if instance.plant_keys:
        from relaxfix.lotsizing.annealing.forward.tables import Forward

        return [Forward]
    chosen: list[Any] = []
    cells = instance.demand.size
    if cells > SMALL:
        from relaxfix.lotsizing.annealing.backward.tables import Backward

        chosen.append(Backward)
    if cells <= MEDIUM:
        from relaxfix.lotsizing.annealing.exact.tables import Exact

        chosen.append(Exact)
    return chosen
