"""Which sizers take a plant. Only those are imported, since start-up counts."""

from typing import Any

from relaxfix.plant.arrays import Plant

# In cells. An LP per move costs little more than the other sizers up to the first, and too much
# above the second.
SMALL, MEDIUM = 400, 6000


def sizers_for(plant: Plant) -> tuple[Any, Any]:
    """The classes of the quickest sizer that supports it and of the LP; None for one not needed."""
    cells, lp = plant.items.demand.size, None
    if cells <= MEDIUM:
        from relaxfix.lotsizing.annealing.lp.sizer import Lp

        lp = Lp if Lp.supports(plant) else None
    if lp and cells <= SMALL and not plant.lots.step.any():
        return None, lp
    from relaxfix.lotsizing.annealing.backward.sizer import Backward
    from relaxfix.lotsizing.annealing.mrp.sizer import Mrp

    return next((each for each in (Backward, Mrp) if each.supports(plant)), None), lp
