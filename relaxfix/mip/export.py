"""A program as an LP or MPS file."""

import re
import tempfile
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path

import highspy

from relaxfix.atomic import write_file
from relaxfix.errors import InputError
from relaxfix.mip.matrix import Matrix
from relaxfix.mip.workers import Worker

# A reader of LP files takes these for its own words, or for the start of a number.
_RESERVED = re.compile(
    r"(min|max)(imi[sz]e|imum)?|st|subject|such|to|that|bounds?|free|gen(erals?)?|int(egers?)?"
    r"|bin(ary|aries)?|semis?|sos|end|(inf|nan|\d).*|e\d*|",
    re.IGNORECASE,
)
LONGEST_NAME = 200


def export(matrix: Matrix, names: Sequence[str], sense: int, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: the name must end in .lp or .mps")
    worker = Worker()
    try:
        content = worker.call(_written, matrix, names, sense, f"model{suffix}")
    finally:
        worker.kill()
    if content is None:
        raise InputError(f"{path}: HiGHS could not write the model")
    write_file(path, content)


def _written(matrix: Matrix, names: Sequence[str], sense: int, draft: str) -> bytes | None:
    """Runs in a worker, since it changes the process's folder.

    On Windows, HiGHS opens only ASCII paths, and the temporary folder has the user's name in it.
    """
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.coefficients.shape
    lp.sense_ = highspy.ObjSense.kMinimize if sense > 0 else highspy.ObjSense.kMaximize
    lp.col_cost_, lp.offset_ = sense * matrix.cost, sense * matrix.offset
    lp.col_lower_, lp.col_upper_ = matrix.lower, matrix.upper
    lp.row_lower_, lp.row_upper_ = matrix.row_lower, matrix.row_upper
    lp.a_matrix_.start_ = matrix.coefficients.indptr
    lp.a_matrix_.index_ = matrix.coefficients.indices
    lp.a_matrix_.value_ = matrix.coefficients.data
    lp.integrality_ = [highspy.HighsVarType(int(flag)) for flag in matrix.integer]
    plain = [_plain(name) for name in names]
    unique = len(set(plain)) == len(plain)
    lp.col_names_ = plain if unique else [f"{name}_{i}" for i, name in enumerate(plain)]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        failed = highspy.HighsStatus.kError in (highs.passModel(lp), highs.writeModel(draft))
        return None if failed else Path(draft).read_bytes()


def _plain(name: str) -> str:
    plain = re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")[:LONGEST_NAME]
    return f"_{plain}" if _RESERVED.fullmatch(plain) else plain
