"""The built-in formulations. A subclass can add constraints to what `build` returns."""

from relaxfix.lotsizing.formulations.basic import Basic
from relaxfix.lotsizing.formulations.extended import Extended
from relaxfix.lotsizing.formulations.plant_location import PlantLocation

__all__ = ["Basic", "Extended", "PlantLocation"]
