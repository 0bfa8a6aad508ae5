"""Which annealer takes an instance."""

from relaxfix.lotsizing.annealing.backward.tables import Backward
from relaxfix.lotsizing.annealing.forward.tables import Forward
from relaxfix.lotsizing.instance import Instance


def tables_for(instance: Instance | None) -> type[Backward | Forward]:
    """Decoding backwards fills capacity better, but suits neither backlog nor lot rules."""
    return Forward if instance is not None and instance.plant_keys else Backward
