"""The built-in neighbourhoods of fix-and-optimize."""

from relaxfix.lotsizing.neighbourhoods import capacity_duals, overtime
from relaxfix.search.neighbourhoods import bom, item, lp_guided, resource, time_window

__all__ = ["bom", "capacity_duals", "item", "lp_guided", "overtime", "resource", "time_window"]
