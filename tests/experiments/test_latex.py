import re
import shutil
import subprocess

import pytest

from relaxfix.experiments import tables
from relaxfix.experiments.latex import latex
from relaxfix.experiments.report import write_report
from relaxfix.experiments.tables import Entry, Table, number
from tests.experiments.made_up import analysis

LONG = Table(
    "Many rows & columns.",
    ["name", *(f"strategy number {n}" for n in range(9))],
    [
        [Entry(f"[{n}] ~^\\ a--b \x1b é"), *[number(-n)] * 8, Entry("2e-05", 2e-5)]
        for n in range(90)
    ],
)


def test_a_table_has_a_caption_a_label_and_no_empty_column():
    text = latex(tables.summary_table(analysis()), "my study_1 summary")
    assert "3 instances, 2 seeds, 10 s on 1 core per run.}" in text
    assert r"\label{tab:my-study-1-summary}" in text
    assert r"overtime & failed \\" in text  # there was no fallback
    assert "note" not in latex(tables.stage_table(analysis()), "stages")


def test_a_long_table_continues():
    text = latex(LONG, "long")
    assert re.findall(r"\\label\{tab:(.*)\}", text) == ["long", "long-2", "long-3"]
    assert r"{[}89] \textasciitilde{}\textasciicircum{}\textbackslash{} a-{}-b ? é & $-$89" in text
    assert r"2$\times10^{-5}$ \\" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("packages", ["booktabs", "booktabs,graphicx"])
def test_every_table_compiles_and_fits(packages, tmp_path):
    write_report(tmp_path, analysis())
    (tmp_path / "long.tex").write_text(latex(LONG, "long"), encoding="utf-8")
    inputs = [rf"\input{{{path.relative_to(tmp_path)}}}" for path in tmp_path.rglob("*.tex")]
    lines = [r"\documentclass{article}", rf"\usepackage{{{packages}}}", r"\begin{document}"]
    (tmp_path / "paper.tex").write_text("\n".join([*lines, *inputs, r"\end{document}"]))
    command = ["pdflatex", "-interaction=nonstopmode", "paper"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert done.returncode == 0, done.stdout
    assert (tmp_path / "paper.aux").read_text().count(r"\newlabel{tab:") == 9
    assert "too large" not in done.stdout
    assert ("Overfull" in done.stdout) == ("graphicx" not in packages)
