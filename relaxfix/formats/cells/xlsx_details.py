"""What the reader does not tell of an .xlsx file: sizes, errors, unsaved formulas, zeros."""

import html
import io
import re
import zipfile

from relaxfix.errors import InputError
from relaxfix.formats.sources import DAMAGE, Allowance
from relaxfix.lotsizing.limits import MAX_TABLE

UNSAVED = "a formula without a saved value; open and save the workbook in a spreadsheet program"
_FILLED = re.compile(r'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]{1,7})(\d{1,9})"([^>]*)(?<!/)>')
_VALUE = re.compile(r"<(?:\w+:)?v>([^<]+)<")


class Details:
    def __init__(self, data: bytes, place: str) -> None:
        self._place = place
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except DAMAGE as error:
            raise InputError(f"{place}: cannot read the workbook: {error}") from None
        allowance = Allowance()
        for info in self._archive.infolist():
            allowance.take(place, info.file_size)
        self._member("xl/sharedStrings.xml")  # for its checksum, which the reader does not test

    def corrections(self, sheet: str, place: str) -> dict[tuple[int, int], str]:
        """Text for the cells that would otherwise read as empty, or without their zeros."""
        xml = self._sheet_xml(sheet)
        filled = _FILLED.findall(xml)
        rows = max((int(row) for _, row, _ in filled), default=0)
        columns = max(map(_column, {letters for letters, _, _ in filled}), default=0) + 1
        if rows * columns > MAX_TABLE:
            raise InputError(
                f"{place}: spans {rows:,} rows × {columns:,} columns, above the limit of "
                f"{MAX_TABLE:,} cells; look for a stray cell far from the table"
            )
        padded, found = self._padded_styles(), {}
        if not (padded or 't="e"' in xml or re.search(r"<(?:\w+:)?f[ >]", xml)):
            return {}
        for cell in _FILLED.finditer(xml):
            body = xml[cell.end() : xml.find("c>", cell.end())]
            value, attributes = _VALUE.search(body), _attributes(cell[0])
            at, kind = (max(int(cell[2]) - 1, 0), _column(cell[1])), attributes.get("t", "n")
            if value is None and kind == "n" and re.search(r"<(?:\w+:)?f[ >]", body):
                found[at] = UNSAVED
            elif value and kind == "e":
                found[at] = value[1]
            elif value and kind == "n" and attributes.get("s") in padded and value[1].isdecimal():
                found[at] = value[1].zfill(padded[attributes["s"]])
        return found

    def _sheet_xml(self, sheet: str) -> str:
        ids = [
            value
            for tag in _tags("sheet", self._member("xl/workbook.xml"))
            for key, value in tag.items()
            if tag.get("name") == sheet and key.endswith(":id")
        ]
        for tag in _tags("Relationship", self._member("xl/_rels/workbook.xml.rels")):
            if tag.get("Id") in ids:
                return self._member("xl/" + tag.get("Target", "").lstrip("/").removeprefix("xl/"))
        return ""

    def _padded_styles(self) -> dict[str, int]:
        """The cell styles with a format such as 00000, and its width."""
        styles = self._member("xl/styles.xml")
        codes = {tag.get("numFmtId"): tag.get("formatCode", "") for tag in _tags("numFmt", styles)}
        used = _tags("xf", styles.partition("cellXfs")[2])
        formats = {str(n): codes.get(tag.get("numFmtId"), "") for n, tag in enumerate(used)}
        return {n: len(code) for n, code in formats.items() if re.fullmatch("00+", code)}

    def _member(self, name: str) -> str:
        if name not in self._archive.namelist():
            return ""
        try:
            return self._archive.read(name).decode(errors="replace")
        except DAMAGE as error:
            raise InputError(f"{self._place}: cannot read the workbook: {error}") from None


def _tags(name: str, xml: str) -> list[dict[str, str]]:
    return [_attributes(tag) for tag in re.findall(rf"<(?:\w+:)?{name} [^>]*>", xml)]


def _attributes(tag: str) -> dict[str, str]:
    return {key: html.unescape(value) for key, value in re.findall(r'([\w:]+)="([^"]*)"', tag)}


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1
