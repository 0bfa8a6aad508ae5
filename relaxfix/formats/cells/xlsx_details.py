"""The XML of an .xlsx file, and the `Remarks` in it, of which calamine tells nothing."""

import html
import io
import re
import zipfile
from functools import cached_property

from relaxfix.errors import InputError
from relaxfix.formats.cells.remarks import UNSAVED, Remarks, format_unit
from relaxfix.formats.cells.xlsx_grid import FILLED, column_number
from relaxfix.formats.sources import DAMAGE, Allowance

_ATTRIBUTE = re.compile(r'([\w:]+)="([^"]*)"')
_FORMULA = re.compile(r"<f[ >]")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,9}):[A-Z]{1,3}(\d{1,9})")
_STYLE = re.compile(r' s="(\d+)"')
_TRUE = ("1", "true")
_VALUE = re.compile(r"<v>([^<]+)<")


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

    def sheet_xml(self, sheet: str) -> str:
        """Without the tags' prefixes, which would make each search in it several times slower."""
        xml = self._member(self._part_of(sheet))
        return xml if "<sheetData" in xml else re.sub(r"(</?)\w+:", r"\1", xml)

    def with_sheet(self, sheet: str, xml: str) -> bytes:
        """A workbook with other XML for this sheet, and with no more than it takes to read that."""
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            copy.writestr(self._part_of(sheet), xml)
            for name in set(self._archive.namelist()) - {self._part_of(sheet)}:
                if name.endswith((".xml", ".rels")) and "worksheets/" not in name:
                    copy.writestr(name, self._member(name))
        return buffer.getvalue()

    def remarks(self, xml: str) -> Remarks:
        remarks = Remarks(self._texts(xml), self._units(xml))
        for tag in _tags("mergeCell", xml) if "mergeCell" in xml else ():
            if ends := _RANGE.fullmatch(tag.get("ref", "")):
                remarks.merged.append(
                    (range(int(ends[2]) - 1, int(ends[3])), column_number(ends[1]))
                )
        for row in _hidden("row", xml):
            remarks.hidden_rows.add(_whole(row.get("r")) - 1)
        for column in _hidden("col", xml):
            remarks.hidden_columns += [
                range(_whole(column.get("min")) - 1, _whole(column.get("max")))
            ]
        return remarks

    def _texts(self, xml: str) -> dict[tuple[int, int], str]:
        padded = {n: len(code) for n, code in self._formats.items() if re.fullmatch("00+", code)}
        found, results = {}, {}
        if not (padded or 't="e"' in xml or _FORMULA.search(xml)):
            return {}
        for cell in FILLED.finditer(xml):
            body = xml[cell.end() : xml.find("c>", cell.end())]
            is_formula = _FORMULA.search(body)
            if not (padded or is_formula or 't="e"' in cell[0]):
                continue
            value, attributes = _VALUE.search(body), dict(_ATTRIBUTE.findall(cell[0]))
            at, kind = (max(int(cell[2]) - 1, 0), column_number(cell[1])), attributes.get("t", "n")
            if is_formula and value:
                results[at] = value[1]
            if value is None and kind == "n" and is_formula:
                found[at] = UNSAVED
            elif value and kind == "e":
                found[at] = value[1]
            elif value and kind == "n" and attributes.get("s") in padded and value[1].isdecimal():
                found[at] = value[1].zfill(padded[attributes["s"]])
        # A library that cannot calculate saves 0 for each formula, and asks for a calculation.
        settings = _tags("calcPr", self._member("xl/workbook.xml"))
        if set(results.values()) == {"0"} and any(
            t.get("fullCalcOnLoad") in _TRUE for t in settings
        ):
            found |= dict.fromkeys(results, UNSAVED)
        return found

    def _units(self, xml: str) -> dict[tuple[int, int], str]:
        units = {n: unit for n, code in self._formats.items() if (unit := format_unit(code))}
        if not any(f' s="{n}"' in xml for n in units):
            return {}
        return {
            (max(int(cell[2]) - 1, 0), column_number(cell[1])): units[style[1]]
            for cell in FILLED.finditer(xml)
            if (style := _STYLE.search(cell[0])) and style[1] in units
        }

    def _part_of(self, sheet: str) -> str:
        ids = [
            value
            for tag in _tags("sheet", self._member("xl/workbook.xml"))
            for key, value in tag.items()
            if tag.get("name") == sheet and key.endswith(":id")
        ]
        for tag in _tags("Relationship", self._member("xl/_rels/workbook.xml.rels")):
            if tag.get("Id") in ids:
                return "xl/" + tag.get("Target", "").lstrip("/").removeprefix("xl/")
        return ""

    @cached_property
    def _formats(self) -> dict[str, str]:
        """The number format of each cell style."""
        styles = self._member("xl/styles.xml")
        codes = {tag.get("numFmtId"): tag.get("formatCode", "") for tag in _tags("numFmt", styles)}
        codes = {"9": "0%", "10": "0.00%", **codes}  # Excel's own, which no file lists
        used = _tags("xf", styles.partition("cellXfs")[2])
        return {str(n): codes.get(tag.get("numFmtId"), "") for n, tag in enumerate(used)}

    def _member(self, name: str) -> str:
        if name not in self._archive.namelist():
            return ""
        try:
            return self._archive.read(name).decode(errors="replace")
        except DAMAGE as error:
            raise InputError(f"{self._place}: cannot read the workbook: {error}") from None


def _hidden(name: str, xml: str) -> list[dict[str, str]]:
    if not any(f'hidden="{true}"' in xml for true in _TRUE):
        return []
    tags = re.findall(rf'<{name} [^>]*hidden="(?:1|true)"[^>]*>', xml)
    return list(map(_attributes, tags))


def _whole(text: str | None) -> int:
    return int(text[:9]) if text and text.isdecimal() else 0


def _tags(name: str, xml: str) -> list[dict[str, str]]:
    return [_attributes(tag) for tag in re.findall(rf"<(?:\w+:)?{name} [^>]*>", xml)]


def _attributes(tag: str) -> dict[str, str]:
    return {key: html.unescape(value) for key, value in _ATTRIBUTE.findall(tag)}
