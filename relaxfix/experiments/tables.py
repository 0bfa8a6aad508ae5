"""A report's tables, once, and their Markdown form."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relaxfix.experiments.analysis import Analysis, ignoring_nan
from relaxfix.formats.text import counted

SIGNIFICANT = 0.05
MOST_SIZE_CLASSES = 12
MISHAPS = ("overtime", "failed", "fallbacks")


class Entry(NamedTuple):
    text: str
    value: float | None = None  # what a page sorts by; None for a name
    strong: bool = False


@dataclass(frozen=True)
class Table:
    caption: str
    header: list[str]
    rows: list[list[Entry]]

    def texts(self) -> list[list[str]]:
        return [[entry.text for entry in row] for row in self.rows]

    def numeric(self) -> list[bool]:
        return [
            bool(self.rows) and self.rows[0][c].value is not None for c in range(len(self.header))
        ]

    def without_empty_columns(self) -> "Table":
        """A count of mishaps is empty where there were none."""

        def says_something(c: int) -> bool:
            blank = ("", "–", *["0"] * (self.header[c] in MISHAPS))
            return not self.rows or any(row[c].text not in blank for row in self.rows)

        kept = list(filter(says_something, range(len(self.header))))
        rows = [[row[c] for c in kept] for row in self.rows]
        return Table(self.caption, [self.header[c] for c in kept], rows)

    def markdown(self) -> str:
        def escaped(text: str) -> str:
            return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))

        rule = ["---:" if number else ":---" for number in self.numeric()]
        body = [
            [f"**{escaped(c.text)}**" if c.strong else escaped(c.text) for c in row]
            for row in self.rows
        ]
        lines = [f"| {' | '.join(row)} |" for row in ([*map(escaped, self.header)], rule, *body)]
        return "\n".join([escaped(self.caption), "", *lines, ""])


def number(value: float, digits: int = 2, strong: bool = False, mark: str = "") -> Entry:
    text = f"{round(value, digits) + 0:,.{digits}f}" if math.isfinite(value) else "–"
    return Entry(text + mark, float(value) if math.isfinite(value) else math.inf, strong)


def summary_table(analysis: Analysis) -> Table:
    outline = analysis.outline
    caption = (
        f"Gaps in % to {analysis.base_name}: {counted(len(analysis.instances), 'instance')}, "
        f"{counted(analysis.cost.shape[2], 'seed')}, "
        f"{outline.time_limit:g} s on {counted(outline.cores, 'core')} per run."
    )
    header = ["strategy", "runs", "mean", "median", "worst", "spread", "wins", "time (s)"]
    header += ["primal int.", *MISHAPS]
    digits = (0, 2, 2, 2, 2, 0, 1, 2, 0, 0, 0)
    rows = [[Entry(name), *map(number, values, digits)] for name, *values in analysis.summaries]
    for row, summary in zip(rows, analysis.summaries):
        if summary.median == math.inf and summary.failures:
            row[header.index("median")] = Entry("no plan", math.inf)
    return Table(caption, header, rows)


def tests_table(analysis: Analysis) -> Table:
    caption = "Two-sided Wilcoxon signed-rank tests over instances, with Holm's correction."
    header = ["A", "B", "instances", "A better", "B better", "p", "corrected p"]
    rows = [
        [
            *(Entry(test.first), Entry(test.second)),
            *(
                number(count, 0)
                for count in (test.instances, test.first_better, test.second_better)
            ),
            Entry(f"{test.p:.3g}", test.p),
            Entry(f"{test.adjusted:.3g}", test.adjusted, test.adjusted < SIGNIFICANT),
        ]
        for test in analysis.comparisons
    ]
    return Table(caption, header, rows)


def instance_table(analysis: Analysis) -> Table:
    a = analysis
    caption = f"Mean gap in % to {a.base_name}. Bold: the best strategy."
    caption += " †: a plan with overtime." * bool(a.overtime.any())
    header = ["instance", "size", "use (%)", *["reference"] * a.has_references, "best found"]
    rows = []
    for i, (name, facts) in enumerate(a.outline.instances.items()):
        size = Entry(
            f"{facts.items} × {facts.periods} × {facts.resources}", facts.items * facts.periods
        )
        row = [Entry(name), size, number(100 * facts.capacity_use, 0)]
        row += [number(a.reference[i])] * a.has_references + [number(a.best[i])]
        for s in range(len(a.strategies)):
            marks = _marks(a, s, i)
            row.append(number(a.mean_gap[s, i], strong=bool(a.wins[s, i]), mark=marks))
        flags = {"BELOW THE BOUND": a.below_bound[i], "new best": a.new_best[i]}
        flags["no reference"] = a.has_references and np.isnan(a.reference[i])
        rows.append([*row, Entry(", ".join(flag for flag, raised in flags.items() if raised))])
    return Table(caption, [*header, *a.strategies, "note"], rows)


def by_size(analysis: Analysis) -> Table:
    sizes = [(f.items * f.periods, f.items, f.periods) for f in analysis.outline.instances.values()]
    if len(set(sizes)) <= MOST_SIZE_CLASSES:
        classes = [Entry(f"{items} × {periods}", cells) for cells, items, periods in sizes]
    else:
        tops = [10 ** math.ceil(math.log10(cells)) for cells, _, _ in sizes]
        classes = [Entry(f"up to {top:,}", top) for top in tops]
    return _breakdown(analysis, "items × periods", classes)


def by_capacity_use(analysis: Analysis) -> Table:
    tenths = [
        min(int(10 * facts.capacity_use), 10) for facts in analysis.outline.instances.values()
    ]
    classes = [Entry(f"{10 * n}–{10 * n + 10} %" if n < 10 else "over 100 %", n) for n in tenths]
    return _breakdown(analysis, "capacity use", classes)


def failure_table(analysis: Analysis) -> Table:
    rows = [
        [Entry(run.instance), Entry(run.strategy), number(run.seed, 0), Entry(run.record.reason)]
        for run in analysis.runs
        if run.record.objective is None
    ]
    return Table("Runs that gave no plan.", ["instance", "strategy", "seed", "reason"], rows)


def stage_table(analysis: Analysis) -> Table:
    made = Counter(
        (run.strategy, run.record.stage, run.record.fallback)
        for run in analysis.runs
        if run.record.objective is not None
    )
    rows = [
        [Entry(strategy), Entry(stage), number(count, 0), Entry("fallback" * fallback)]
        for name in analysis.strategies
        for (strategy, stage, fallback), count in made.most_common()
        if strategy == name
    ]
    return Table(
        "The stage that made each run's plan.", ["strategy", "stage", "runs", "note"], rows
    )


def _breakdown(analysis: Analysis, title: str, classes: list[Entry]) -> Table:
    rows = []
    for group in sorted(set(classes), key=lambda entry: (entry.value, entry.text)):
        inside = np.array([entry == group for entry in classes])
        row = [group, number(inside.sum(), 0)]
        for s, gaps in enumerate(analysis.mean_gap):
            marks = _marks(analysis, s, inside)
            row.append(number(ignoring_nan(np.nanmean, gaps[inside]), mark=marks))
        rows.append(row)
    caption = f"Mean gap in % to {analysis.base_name}, by {title}."
    caption += " †: includes overtime." * bool(analysis.overtime.any())
    return Table(caption, [title, "instances", *analysis.strategies], rows)


def _marks(analysis: Analysis, strategy: int, instances: int | np.ndarray) -> str:
    overtime, failed, fallbacks = (
        int(runs[strategy, instances].sum())
        for runs in (analysis.overtime, analysis.failed, analysis.fallback)
    )
    counts = {"failed": failed, "fallback": fallbacks}
    return " †" * bool(overtime) + "".join(f" ({n} {word})" for word, n in counts.items() if n)
