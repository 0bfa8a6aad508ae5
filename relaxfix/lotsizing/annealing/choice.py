"""Which annealer takes an instance. Only that one is imported, since start-up counts."""

from typing import TYPE_CHECKING

from relaxfix.lotsizing.instance import Instance

if TYPE_CHECKING:
    from relaxfix.lotsizing.annealing.backward.tables import Backward
    from relaxfix.lotsizing.annealing.forward.tables import Forward


def tables_for(instance: Instance | None) -> "type[Backward | Forward]":
    """Decoding backwards fills capacity better, but suits neither backlog nor lot rules."""
    if instance is not None and instance.plant_keys:
        from relaxfix.lotsizing.annealing.forward.tables import Forward

        return Forward
    from relaxfix.lotsizing.annealing.backward.tables import Backward

    return Backward
