"""Pyomo's standard form of a model, and the cases that it gets wrong or does not explain."""

import math
from collections.abc import Sequence
from typing import Any

from relaxfix.errors import InputError, NoPlanError

ROUNDING = 1e-9  # by this share of its terms, a constraint without free variables may be off


def standard_form(source: Any) -> Any:
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.core import Constraint

    try:
        return _compiled(source)
    except InfeasibleConstraintException:  # Pyomo tests such a constraint with no tolerance
        constraints = source.component_data_objects(Constraint, active=True)
        constant = [constraint for constraint in constraints if _always_holds(constraint)]
    try:
        for constraint in constant:
            constraint.deactivate()
        return _compiled(source)
    finally:
        for constraint in constant:
            constraint.activate()


def check_domains(variables: Sequence[Any]) -> None:
    """The standard form keeps only the bounds of a domain."""
    for variable in variables:
        if not (variable.is_continuous() or variable.is_integer() or variable.domain.name == "Any"):
            raise InputError(
                f"the variable {variable.name}: its domain is neither a range of real numbers nor "
                "one of whole numbers. Write steps as the step times an integer variable, and a "
                "set of values with a binary for each"
            )


def bounds_of(variable: Any) -> tuple[float | None, float | None]:
    try:
        return (variable.value, variable.value) if variable.fixed else variable.bounds
    except (ValueError, TypeError, ArithmeticError):
        raise InputError(f"the variable {variable.name}: a bound is not a number") from None


def _compiled(source: Any) -> Any:
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

    try:
        mixed = StandardFormFormat.MIXED_STANDARD_FORM
        return LinearStandardFormCompiler().write(source, format=mixed)
    except InfeasibleConstraintException:
        raise
    except (ValueError, TypeError, ArithmeticError) as error:
        _name_the_cause(source)
        raise InputError(f"relaxfix takes linear models only. {error}") from None


def _name_the_cause(source: Any) -> None:
    from pyomo.core import Constraint, Objective, SOSConstraint, Var, value
    from pyomo.repn import generate_standard_repn

    for variable in source.model().component_data_objects(Var):
        if variable.fixed and (variable.value is None or not math.isfinite(variable.value)):
            raise InputError(
                f"the variable {variable.name} is fixed, but its value is {variable.value}; "
                "give it one, as in fix(0)"
            )
        bounds_of(variable)
    for sos in source.component_data_objects(SOSConstraint, active=True):
        raise InputError(
            f"relaxfix takes linear models only, and {sos.name} is a special ordered set. Give a "
            'Piecewise the argument pw_repn="INC", which uses binaries instead'
        )
    for kind, word in ((Constraint, "constraint"), (Objective, "objective")):
        for row in source.component_data_objects(kind, active=True):
            try:
                repn = generate_standard_repn(row.body if kind is Constraint else row.expr)
                numbers = [value(number) for number in (repn.constant, *repn.linear_coefs)]
                numbers += [row.lb or 0, row.ub or 0] if kind is Constraint else []
                if not all(map(math.isfinite, numbers)):
                    raise ValueError("it holds a NaN or an infinite number")
            except (ValueError, TypeError, ArithmeticError) as error:
                raise InputError(f"the {word} {row.name}: {error}") from None


def _always_holds(constraint: Any) -> bool:
    """Whether it has no free variables. Raises if it then is broken."""
    from pyomo.core import value
    from pyomo.repn import generate_standard_repn

    lower, body, upper = constraint.to_bounded_expression()
    repn = generate_standard_repn(body)
    if (not repn.is_linear() and not repn.is_constant()) or any(repn.linear_coefs):
        return False
    level = value(repn.constant)
    excesses = [sign * (level - value(b)) for sign, b in ((-1, lower), (1, upper)) if b is not None]
    if any(map(math.isnan, excesses)):
        raise InputError(f"the constraint {constraint.name}: it holds a NaN")
    if max(excesses, default=0) > ROUNDING * _magnitude(body):
        raise NoPlanError(
            f"no solution exists: the constraint {constraint.name} has no free variable, and is "
            f"broken by {max(excesses):g}",
            proven=True,
        )
    return True


def _magnitude(expression: Any) -> float:
    """Its value if no terms cancelled. Free variables count as 0."""
    from pyomo.core import value
    from pyomo.core.expr import NegationExpression, ProductExpression, SumExpression, is_fixed

    if isinstance(expression, SumExpression | NegationExpression):
        return sum(map(_magnitude, expression.args))
    if isinstance(expression, ProductExpression):
        return math.prod(map(_magnitude, expression.args))
    if getattr(expression, "is_named_expression_type", bool)():
        return _magnitude(expression.expr)
    return abs(value(expression)) if is_fixed(expression) else 0.0
