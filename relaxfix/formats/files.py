"""Finds, recognises, reads and writes instances in every format."""

import collections.abc
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any
from unicodedata import normalize

from relaxfix.atomic import file_path, write_file, write_folder
from relaxfix.errors import InputError, nearest, unknown
from relaxfix.formats import instance_json
from relaxfix.formats.cells.sheets import TABLE_ENDINGS
from relaxfix.formats.planner.mapping import Mapping, MappingSource, load_mapping
from relaxfix.formats.sources import ARCHIVE_ENDINGS, MAX_DEPTH, Source
from relaxfix.formats.testsets import mlcls, multilsb, prn_folder, tempelmeier_buschkuehl, trigeiro
from relaxfix.formats.text import decode
from relaxfix.plant.instance import Instance, Reading

NO_MAPPING = Mapping()
FORMATS = ("xlsx", "csv", "json", "prn")
MOST_LISTED = 100
# The test sets with a folder per instance.
IN_FOLDERS = prn_folder, multilsb, tempelmeier_buschkuehl


def read(
    path: str | Path | collections.abc.Mapping[str, Any],
    member: str | None = None,
    *,
    mapping: MappingSource = None,
) -> Instance:
    """The instance in a file, a folder or an archive, recognised by its content.

    Args:
        path: or the planner's tables as pandas data frames, in a dict by their titles. They are
            read as a workbook's sheets are, with the headers as row 1, and the index as the
            first column unless it only numbers the rows.
        member: which instance, where there are several. The path may also go on into an
            archive, as in "datab.tar.bz2/test0033".
        mapping: what the sheets and headers of the planner's tables mean: the path of a YAML
            file, or the same content as a dict.
    """
    meant = load_mapping(mapping)
    if isinstance(path, collections.abc.Mapping):
        from relaxfix.formats.planner.tables.reader import read_frames

        if member is not None:
            raise InputError("data frames hold one instance, so they have no member")
        return read_frames(path, meant)
    if hasattr(path, "iloc"):
        raise InputError('expected a dict of data frames, such as {"items": ..., "demand": ...}')
    return load(locate(path, member, meant), meant)


def locate(path: str | Path, member: str | None = None, mapping: Mapping = NO_MAPPING) -> Source:
    """The one instance that a path and a member name."""
    source, inside = _open(Path(path))
    member = "/".join(filter(None, [inside, member]))
    if source.children is None and not member:
        return source
    found = _matching(source, member, mapping)
    if len(found) > 1:
        listed = [*list(found)[:MOST_LISTED], *(["..."] if len(found) > MOST_LISTED else [])]
        advice = f"{source.place}: holds {len(found)} instances; name one with --member:"
        raise InputError("\n  ".join([advice, *listed]))
    return next(iter(found.values()))


def find(path: str | Path, mapping: Mapping = NO_MAPPING) -> dict[str, Source]:
    """Every instance at or below a path, by its path from there."""
    source, inside = _open(Path(path))
    return (
        {"": source}
        if source.children is None and not inside
        else _matching(source, inside, mapping)
    )


def load(source: Source, mapping: Mapping = NO_MAPPING) -> Instance:
    try:
        return _load(source, mapping)
    except InputError as error:  # the instance's own checks do not know the file
        if not (str(error).startswith(source.place) or source.place == "."):
            error.args = (f"{source.place}: {error}",)
        raise


def write(instance: Instance, path: str | Path, format: str | None = None) -> None:
    """Write an instance whole, or refuse.

    Args:
        format: "xlsx", "json", "csv" (a folder of tables) or "prn" (a folder of eleven files).
            By default, the ending of the path's name.
    """
    from relaxfix.formats.cells.writing import csv_bytes, workbook_bytes
    from relaxfix.formats.planner.tables.writer import tables_of

    given, path = path, Path(path)
    if format is None and (format := path.suffix.lower()[1:] or path.name.lower()) not in FORMATS:
        raise InputError(
            f"{path}: the name does not tell the format. End it in .xlsx, .json, .csv or .prn "
            "(the last two make a folder), or give --format"
        )
    if format == "json":
        write_file(file_path(given), instance_json.dump(instance))
    elif format == "xlsx":
        write_file(file_path(given), workbook_bytes(tables_of(instance), str(path)))
    elif format == "csv":
        write_folder(path, {f"{n}.csv": csv_bytes(rows) for n, rows in tables_of(instance).items()})
    elif format != "prn":
        raise InputError(unknown("format", format, FORMATS))
    elif lost := list(prn_folder.losses(instance)):
        raise InputError(f"{path}: the eleven-file layout cannot hold {'; '.join(lost)}")
    else:
        write_folder(path, prn_folder.files_of(instance))


def _open(path: Path) -> tuple[Source, str]:
    """What exists of the path, and the rest of it if that is an archive."""
    try:
        existing = next(part for part in (path, *path.parents) if part.exists())
        if existing.is_dir() and existing != path:
            name = path.relative_to(existing).parts[0]
            hint = nearest(name, (entry.name for entry in existing.iterdir()))
            raise InputError(f"{path}: no such file or folder{hint}")
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    return Source.at(existing), "/".join(path.relative_to(existing).parts)


def _matching(source: Source, member: str, mapping: Mapping) -> dict[str, Source]:
    if source.children is None:
        raise InputError(f"{source.place}: is no archive or folder, so it has no member {member!r}")
    found = dict(_walk(source, (), mapping))
    tables = [child for child in source.children if child.name.lower().endswith(".csv")]
    if not found and not member and len(tables) > 3:
        return {"": source}  # the reader will ask which table is which
    if not found:
        raise InputError(f"{source.place}: holds no instance in a format that relaxfix reads")
    if (member := normalize("NFC", member)) in found:
        return {member: found[member]} if member else found
    wanted = _plain(member.replace("\\", "/").strip("/"))
    for test in (lambda name: name.endswith(wanted), lambda name: wanted + "/" in name):
        if chosen := {name: s for name, s in found.items() if not member or test(_plain(name))}:
            return chosen
    hint = nearest(member, [*found, *(s.stem for s in found.values())])
    raise InputError(f"{source.place}: has no member {member!r}{hint}")


def _plain(name: str) -> str:
    """A member's path without case, endings, and the folder that repeats its archive's name."""
    parts: list[str] = []
    for part in name.lower().split("/"):
        for ending in (*ARCHIVE_ENDINGS, ".dat", ".json", ".xlsx"):
            part = part.removesuffix(ending)
        if part not in parts[-1:]:
            parts.append(part)
    return "/" + "/".join(parts)


def _walk(source: Source, parts: tuple[str, ...], mapping: Mapping) -> Iterator[tuple[str, Source]]:
    if _is_instance(source, mapping):
        yield "/".join(parts), source
    elif len(parts) < MAX_DEPTH:
        for child in source.children or []:
            if not child.leads_back:
                yield from _walk(child, (*parts, child.name), mapping)


def _test_set(folder: Source) -> ModuleType | None:
    return next((test_set for test_set in IN_FOLDERS if test_set.recognises(folder)), None)


def _has_tables(source: Source, mapping: Mapping) -> bool:
    from relaxfix.formats.planner.recognise.finding import recognises

    return recognises(source, mapping)


def _is_instance(source: Source, mapping: Mapping) -> bool:
    """A damaged instance counts too, so that it is reported and not passed over."""
    if source.children is not None:
        return _test_set(source) is not None or _has_tables(source, mapping)
    try:
        if source.is_workbook:
            return _has_tables(source, mapping)
        head = decode(source.head(), source.place)
    except InputError:
        return source.name.lower().endswith((".dat", ".xlsx"))
    if head.lstrip().startswith("{"):
        content = decode(source.read(), source.place)
        return '"demand"' in content or '"resources"' in head
    return (
        mlcls.recognises(head) or trigeiro.recognises(head) or source.name.lower().endswith(".dat")
    )


def _load(source: Source, mapping: Mapping) -> Instance:
    test_set = None if source.children is None else _test_set(source)
    if test_set is None and (source.children is not None or source.is_workbook):
        from relaxfix.formats.planner.tables import reader  # other formats start sooner without it

        return reader.read(source, mapping)
    if (mapping.sheets or mapping.entries or mapping.settings) and not source.name.endswith("xlsx"):
        raise InputError(f"{source.place}: a mapping is only for a workbook or a folder of tables")
    instance = _read_file(source) if test_set is None else test_set.read(source)
    parts = [source] if test_set is None else test_set.files(source)
    files = tuple(path for part in parts for path in part.on_disk)
    return instance.replace(reading=Reading(files=files))


def _read_file(source: Source) -> Instance:
    text, name = decode(source.read(), source.place), source.name.lower()
    arguments = text, source.place, source.stem
    if text.lstrip().startswith("{") or name.endswith(".json"):
        return instance_json.read(*arguments)
    if mlcls.recognises(text[:4096]):
        return mlcls.read(*arguments)
    if name.endswith(".dat") or (not name.endswith(".prn") and trigeiro.recognises(text[:4096])):
        return trigeiro.read(*arguments)
    one_table = name.endswith((".prn", *TABLE_ENDINGS))
    raise InputError(
        f"{source.place}: is not in a format that relaxfix reads"
        + (
            "; if it is one table of an instance, name the folder that holds them all"
            if one_table
            else ""
        )
    )
