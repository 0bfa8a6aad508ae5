"""The plug-ins that have a short name: the built-in ones, and those of installed packages."""

from typing import Any

from relaxfix.errors import plugin_name

_SEARCH, _LOTS = "relaxfix.search", "relaxfix.lotsizing"
BUILT_IN = {
    "stage": {
        "lot-for-lot": f"{_LOTS}.methods.starts:lot_for_lot",
        "all-setups": f"{_LOTS}.methods.starts:all_setups",
        "mip": f"{_SEARCH}.whole:mip",
        "bound": f"{_LOTS}.methods.bound:Bound",
        "relax-fix": f"{_SEARCH}.relax_fix:RelaxFix",
        "stadtler": f"{_LOTS}.methods.stadtler:Stadtler",
        "fix-optimize": f"{_SEARCH}.fix_optimize:FixOptimize",
        "helber-sahling": f"{_LOTS}.methods.helber_sahling:HelberSahling",
        "anneal": f"{_LOTS}.methods.anneal:Anneal",
        "hybrid": f"{_LOTS}.methods.hybrid:Hybrid",
    },
    "windows": {
        "forward": f"{_SEARCH}.windows:Forward",
        "backward": f"{_SEARCH}.windows:Backward",
        "items": f"{_SEARCH}.windows:Items",
        "resources": f"{_SEARCH}.windows:Resources",
        "levels": f"{_SEARCH}.windows:Levels",
    },
    "neighbourhood": {
        "time-window": f"{_SEARCH}.neighbourhoods:time_window",
        "item": f"{_SEARCH}.neighbourhoods:item",
        "resource": f"{_SEARCH}.neighbourhoods:resource",
        "bom": f"{_SEARCH}.neighbourhoods:bom",
        "overtime": f"{_LOTS}.neighbourhoods:overtime",
        "lp-guided": f"{_SEARCH}.neighbourhoods:lp_guided",
        "capacity-duals": f"{_LOTS}.neighbourhoods:capacity_duals",
    },
    "formulation": {
        "basic": f"{_LOTS}.formulations.basic:Basic",
        "extended": f"{_LOTS}.formulations.extended:Extended",
        "plant-location": f"{_LOTS}.formulations.plant_location:PlantLocation",
    },
}
# Stages, and the strategies named after them, that need no solver, or can do without one.
WITHOUT_SOLVER = {"anneal", "lot-for-lot"}
SOLVER_OPTIONAL = {"hybrid"}


def available(kind: str) -> dict[str, str]:
    """Names and their `module:attribute`: built in, or in the entry-point group of that kind."""
    from importlib.metadata import entry_points

    installed = {point.name: point.value for point in entry_points(group=f"relaxfix.{kind}")}
    return BUILT_IN[kind] | {n: value for n, value in installed.items() if n not in BUILT_IN[kind]}


def built_in_name(plugin: Any) -> str | None:
    """The short name of a built-in function or class, or of an object of such a class."""
    address = plugin_name(plugin)
    return next((n for kind in BUILT_IN.values() for n, a in kind.items() if a == address), None)


def short_name(use: Any) -> str:
    """What a plug-in is called in a history or a table."""
    return use if isinstance(use, str) else plugin_name(use).replace(":", ".").rpartition(".")[2]
