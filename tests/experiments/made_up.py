"""A study worked by hand: two strategies, three instances and two seeds."""

from relaxfix.experiments.analysis import Analysis
from relaxfix.experiments.execution import Record
from relaxfix.experiments.store import Facts, Outline, Run
from relaxfix.formats.testsets.references import Reference

NAMES = ["<b>x</b>", "=1+1", "c_$%"]
COSTS = {"A": [[101, 103], [198, 202], [50, 50]], "$B_": [[110, 110], [None, 200], [40, 60]]}
REFERENCES = {NAMES[0]: Reference(100), NAMES[1]: Reference(200, 199)}


def analysis(references=REFERENCES, costs=None):
    runs = [
        Run(name, strategy, seed, _record(cost))
        for strategy, table in (costs or COSTS).items()
        for name, by_seed in zip(NAMES, table)
        for seed, cost in enumerate(by_seed)
    ]
    facts = {name: Facts(name, 2 + n, 3, 1, 0.55 + n / 10) for n, name in enumerate(NAMES)}
    planned = {str(n): (run.instance, run.strategy, run.seed) for n, run in enumerate(runs)}
    return Analysis(Outline(10, 1, facts, planned, references), runs, [])


def _record(cost):
    if cost is None:
        return Record("failed", 4, "the worker process died")
    return Record("feasible", 10, objective=cost, overtime=cost == 110, history=[(2, cost, "s")])
