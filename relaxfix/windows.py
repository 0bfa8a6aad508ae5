"""The built-in windows of relax-and-fix, and `Rolling`, which they build on."""

from relaxfix.search.windows import Backward, Forward, Items, Levels, Resources, Rolling

__all__ = ["Backward", "Forward", "Items", "Levels", "Resources", "Rolling"]
