"""A table as LaTeX, for a paper."""

import re
from collections.abc import Sequence

from relaxfix.experiments.tables import Entry, Table
from relaxfix.formats.text import printable

MOST_ROWS = 40  # fit on a page
PREAMBLE = r"% Needs \usepackage{booktabs}. With graphicx, a wide table shrinks to the line."
_SIGNS = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"},
    **{"×": r"$\times$", "–": "--", "†": r"\dag{}", "\n": " ", "\ufffd": "?"},
}


def latex(table: Table, label: str) -> str:
    """Without its empty columns. A long table becomes several, labelled `label`, `label-2`, ..."""
    table, label = table.without_empty_columns(), re.sub(r"[^A-Za-z0-9]+", "-", label).strip("-")
    lines = [PREAMBLE]
    for part, first in enumerate(range(0, len(table.rows) or 1, MOST_ROWS), 1):
        columns = "".join("r" if number else "l" for number in table.numeric())
        lines += [
            r"\begin{table}",
            r"\centering\small\setlength{\tabcolsep}{4pt}",
            rf"\caption{{{_escaped(table.caption)}{' Continued.' * (part > 1)}}}",
            rf"\label{{tab:{label}{f'-{part}' * (part > 1)}}}",
            r"\providecommand{\resizebox}[3]{#3}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            _line([Entry(text) for text in table.header]),
            r"\midrule",
            *map(_line, table.rows[first : first + MOST_ROWS]),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
        ]
    return "\n".join([*lines, ""])


def _line(entries: Sequence[Entry]) -> str:
    return " & ".join(map(_cell, entries)) + r" \\"


def _cell(entry: Entry) -> str:
    text = _escaped(entry.text)
    if entry.value is not None:
        text = re.sub(r"^-(?=\d)", "$-$", text)
        text = re.sub(r"e-0*(\d+)$", r"$\\times10^{-\1}$", text)
    return rf"\textbf{{{text}}}" if entry.strong else text


def _escaped(text: str) -> str:
    apart = re.sub("-(?=-)", "-\0", printable(text))  # two hyphens would become a dash
    return "".join(_SIGNS.get(sign, sign) for sign in apart).replace("\0", "{}")
