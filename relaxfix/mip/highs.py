"""The default back end: HiGHS through highspy."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import highspy
import numpy as np

from relaxfix.errors import InputError, SolverError
from relaxfix.mip.diving import Diver
from relaxfix.mip.matrix import TOLERANCE, Matrix
from relaxfix.mip.subproblem import Outcome, Status, Subproblem

# These features cost more than a whole small subproblem.
LEAN = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
_STATUS: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "unbounded",
    "kUnbounded": "unbounded",
    **dict.fromkeys(["kTimeLimit", "kIterationLimit", "kSolutionLimit", "kInterrupt"], "stopped"),
}
_scheduler = threading.local()


class Highs:
    def __init__(self, options: Mapping[str, Any]) -> None:
        self._options = options
        self._highs = highspy.Highs()
        _configure(self._highs, options)

    def solve(
        self,
        matrix: Matrix,
        start: np.ndarray | None,
        settings: Subproblem,
        seconds: float,
        on_solution: Callable[[np.ndarray, float], None] | None,
    ) -> Outcome:
        began = time.perf_counter()
        is_mip = bool(matrix.integer.any())
        options: dict[str, Any] = {
            **(LEAN if settings.lean else {}),
            "mip_rel_gap": settings.gap,
            "random_seed": settings.seed,
            **({} if settings.nodes is None else {"mip_max_nodes": settings.nodes}),
            **({"mip_max_improving_sols": 1} if settings.first else {}),
            **self._options,
        }
        _configure(self._highs, options)
        _use_threads(self._highs.getOptionValue("threads")[1])
        self._load(matrix)
        if settings.dives and is_mip:
            if (dived := self._dive(matrix, start, settings, seconds)) is not None:
                return replace(dived, seconds=time.perf_counter() - began)
            self._load(matrix)
        if start is not None and is_mip:
            solution = highspy.HighsSolution()
            solution.col_value = start
            _ok(self._highs.setSolution(solution), "the start solution")
        self._highs.cbMipImprovingSolution.clear()
        if on_solution is not None:
            proven = start is None or _integers_are_settled(matrix, start)
            self._highs.cbMipImprovingSolution.subscribe(
                lambda e: on_solution(
                    np.array(e.data_out.mip_solution),
                    e.data_out.mip_dual_bound if proven else -np.inf,
                )
            )
        status = self._run(is_mip, seconds - (time.perf_counter() - began))
        if status in ("infeasible", "unbounded", None):
            # Presolve has been wrong about these. And by default, an LP is held to a finer
            # tolerance than a solution is.
            careful = {"primal_feasibility_tolerance": TOLERANCE, **options, "presolve": "off"}
            _configure(self._highs, careful)
            self._highs.clearSolver()
            status = self._run(is_mip, seconds - (time.perf_counter() - began))
        if status is None:
            ending = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise SolverError(f"HiGHS ended with the status {ending!r}")
        return self._outcome(status, is_mip, time.perf_counter() - began)

    def _dive(
        self, matrix: Matrix, start: np.ndarray | None, settings: Subproblem, seconds: float
    ) -> Outcome | None:
        """None if the dives found no solution, so that HiGHS's own search has to decide."""
        began, highs = time.perf_counter(), self._highs
        _ok(highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 1e-3)), "the time")
        failed = highs.presolve() == highspy.HighsStatus.kError
        if failed or highs.getModelPresolveStatus().name not in ("kReduced", "kNotReduced"):
            return None
        x = start if start is not None and matrix.admits(start) else None
        _configure(lp := highspy.Highs(), {**self._options, "presolve": "off"})
        diver = Diver(lp, highs.getPresolvedLp(), np.inf if x is None else matrix.objective(x))
        closed = diver.search(settings.dives, settings.gap, seconds - (time.perf_counter() - began))
        if diver.x is not None:
            solution = highspy.HighsSolution()
            solution.col_value = diver.x
            if highs.postsolve(solution) == highspy.HighsStatus.kError:
                return None
            x = np.array(highs.getSolution().col_value)
        if x is None:
            return None
        status: Status = "optimal" if closed else "stopped"
        return Outcome(status, x, bound=diver.bound, iterations=diver.iterations)

    def _load(self, matrix: Matrix) -> None:
        table, by_column = matrix.coefficients, int(highspy.MatrixFormat.kColwise)
        status = self._highs.passModel(
            *(len(matrix.cost), len(matrix.row_lower), table.nnz, by_column, 1, matrix.offset),
            *(matrix.cost, matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper),
            *(table.indptr, table.indices, table.data, matrix.integer.astype(np.int32)),
        )
        _ok(status, "the model")

    def _run(self, is_mip: bool, seconds: float) -> Status | None:
        """None if HiGHS has failed."""
        # The limit counts per run for a MIP, but over the object's life for an LP.
        limit = max(seconds, 1e-3) + (0.0 if is_mip else self._highs.getRunTime())
        _ok(self._highs.setOptionValue("time_limit", float(limit)), "the time limit")
        failed = self._highs.run() == highspy.HighsStatus.kError
        return None if failed else _STATUS.get(self._highs.getModelStatus().name)

    def _outcome(self, status: Status, is_mip: bool, seconds: float) -> Outcome:
        info, solution = self._highs.getInfo(), self._highs.getSolution()
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        x = np.array(solution.col_value) if found and status != "unbounded" else None
        bound, duals = -np.inf, None
        if is_mip and status in ("optimal", "stopped") and info.valid:
            bound = info.mip_dual_bound
        elif status == "optimal":
            bound, duals = info.objective_function_value, np.array(solution.row_dual)
        iterations = max(info.simplex_iteration_count, 0)
        return Outcome(status, x, bound=bound, duals=duals, seconds=seconds, iterations=iterations)


def _integers_are_settled(matrix: Matrix, start: np.ndarray) -> bool:
    """If not, HiGHS first completes the start by a smaller MIP, and reports that one's bounds."""
    whole = np.clip(np.round(start), matrix.lower, matrix.upper)
    return bool((start == whole)[matrix.integer].all())


@cache
def takes_a_word(option: str) -> bool:
    """Whether its value is text, such as "on" or "off", and not a truth value."""
    (highs := highspy.Highs()).setOptionValue("output_flag", False)
    return isinstance(highs.getOptionValue(option)[1], str)


def _configure(highs: highspy.Highs, options: Mapping[str, Any]) -> None:
    highs.resetOptions()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        # highspy does not raise on a wrong option, and YAML reads a bare `off` as false.
        if isinstance(value, bool) and takes_a_word(name):
            value = "on" if value else "off"
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise InputError(f"solver_options.{name}: HiGHS has no option {name} = {value!r}")


def _use_threads(count: int) -> None:
    """HiGHS keeps the count of a thread's first run, and refuses a run with another."""
    if getattr(_scheduler, "threads", None) != count:
        highspy.Highs.resetGlobalScheduler(True)
        _scheduler.threads = count


def _ok(status: Any, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS refused {what}; look for very large numbers in the data")
