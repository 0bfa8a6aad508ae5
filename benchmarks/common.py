"""What the benchmarks share: where the data is, where results go, and the instance sets."""

import csv
import os
from pathlib import Path

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("RELAXFIX_DATA", ROOT.parent / "shared" / "data"))
RESULTS = Path(os.environ.get("RELAXFIX_RESULTS", ROOT / "benchmarks" / "results"))
REFERENCE = DATA / "multilevel-reference.csv"
SAMPLE = [DATA / "datab" / f"test{n:04}" for n in (1, 5, 9, 12, 17, 22, 29, 33, 38, 44, 51, 58)]

if not DATA.is_dir():
    raise SystemExit(f"{DATA} is no folder; set RELAXFIX_DATA (docs/benchmarks.md says how)")


def values(file, column, key="instance"):
    with (DATA / file).open() as lines:
        return {row[key]: float(row[column]) for row in csv.DictReader(lines) if row[column]}


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
