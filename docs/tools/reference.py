"""Writes the reference pages' text from the code: python docs/tools/reference.py [FOLDER]

A mark names a function of `objects` or `tables`, and its arguments. Its text follows up to `end`.
"""

import re
import sys
from pathlib import Path

import objects
import tables

MARK = re.compile(r"^(<!-- (\w+)([\w. ]*) -->\n).*?^(<!-- end -->)", re.DOTALL | re.MULTILINE)


def filled(mark):
    write = (vars(tables) | vars(objects))[mark[2]]
    return f"{mark[1]}\n{write(*mark[3].split())}{mark[4]}"


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1]
    for page in folder.rglob("*.md"):
        page.write_bytes(MARK.sub(filled, page.read_text(encoding="utf-8")).encode())
