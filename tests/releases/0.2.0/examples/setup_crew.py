"""A formulation of your own: one crew makes all setups, and manages only a few in a period.

python examples/setup_crew.py INSTANCE
"""

import sys
from dataclasses import dataclass

import pyomo.environ as pyo

import relaxfix
from relaxfix.formulations import Extended


@dataclass(frozen=True)
class SetupCrew(Extended):
    """Every stage is bound by the new constraint: a plan that breaks it is refused."""

    most_setups: int = 5

    def build(self, instance: relaxfix.Instance) -> pyo.ConcreteModel:
        m = super().build(instance)

        @m.Constraint(m.T)
        def crew(m, t):
            if t == 0:  # the machines were set up before the horizon began
                return pyo.Constraint.Skip
            return sum(m.S[j, t] for j in m.J) <= self.most_setups

        return m


if __name__ == "__main__":
    settings = {"formulation": SetupCrew(most_setups=3)}
    instance = relaxfix.read(sys.argv[1])
    result = relaxfix.solve(instance, "relax-fix-optimize", time_limit=5, settings=settings)
    print(f"Cost {result.objective:,.2f}, by {result.stage}")
    print("Setups per period:", *result.plan.setup.sum(axis=0).astype(int))
