"""Files and folders, on disk or inside archives, behind one interface. Nothing is unpacked."""

from __future__ import annotations

import io
import lzma
import tarfile
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.text import cannot_read, check_file_size, encodable, read_bytes

MAX_UNPACKED_BYTES = 1 << 30
MAX_MEMBERS = 200_000
MAX_NESTING = 4  # archives inside archives
MAX_DEPTH = 32  # folders inside folders
ARCHIVE_ENDINGS = (".tar.bz2", ".tar.gz", ".tar.xz", ".tbz2", ".tgz", ".tar", ".zip")
# What the standard library raises on a damaged, encrypted or exotic archive.
DAMAGE = (
    *(tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, IndexError, OverflowError),
)


@dataclass
class Allowance:
    """What one archive, with all those inside it, may still unpack."""

    size: int = MAX_UNPACKED_BYTES
    members: int = MAX_MEMBERS

    def take(self, place: str, size: int) -> None:
        self.size, self.members = self.size - max(size, 0), self.members - 1
        if self.size < 0:
            raise InputError(f"{place}: unpacks to more than {MAX_UNPACKED_BYTES >> 20:,} MiB")
        if self.members < 0:
            raise InputError(f"{place}: has more than {MAX_MEMBERS:,} members")


@dataclass(eq=False)
class Source:
    """`place` names it in messages. It is on disk at `path`, or held in `data` or `entries`.

    `archive` is then the file on disk that holds it.
    """

    name: str
    place: str
    path: Path | None = None
    data: bytes | None = None
    entries: dict[str, Source] = field(default_factory=dict)
    archive: Path | None = None
    nesting: int = 0
    allowance: Allowance | None = None
    holder: Source | None = None

    def __post_init__(self) -> None:
        self.name = unicodedata.normalize("NFC", self.name)  # macOS stores ä as a and two dots

    @classmethod
    def at(cls, path: Path) -> Source:
        return cls(
            path.name if path.name not in ("", "..") else path.resolve().name, str(path), path
        )

    @cached_property
    def parent(self) -> Source | None:
        """The folder or the archive that it is in."""
        if self.holder is not None or self.path is None:
            return self.holder
        plain = self.path.name not in ("", "..")
        return Source.at((self.path if plain else self.path.resolve()).parent)

    def child(self, name: str) -> Source | None:
        """The file of this name, in any case."""
        return next((c for c in self.children or [] if c.name.lower() == name.lower()), None)

    @property
    def stem(self) -> str:
        name = encodable(self.name)
        ending = next((e for e in ARCHIVE_ENDINGS if name.lower().endswith(e)), None)
        if self.is_folder:
            return name
        return name[: -len(ending)] if ending else Path(name).stem

    @property
    def on_disk(self) -> tuple[Path, ...]:
        """The file itself, or the archive that holds it."""
        return tuple(path.absolute() for path in (self.archive or self.path,) if path is not None)

    @property
    def is_folder(self) -> bool:
        return self.data is None if self.path is None else self.path.is_dir()

    @property
    def leads_back(self) -> bool:
        """Whether it is a link to a folder that holds it."""
        if self.path is None or not self.path.is_symlink():
            return False
        return self.path.resolve() in (folder.resolve() for folder in self.path.absolute().parents)

    def read(self) -> bytes:
        if self.data is None and self.path is not None:
            self.data = read_bytes(self.path)
        if self.data is None:
            raise InputError(f"{self.place}: is a folder; expected a file")
        return self.data

    def head(self, size: int = 4096) -> bytes:
        if self.data is not None or self.path is None or not self.path.is_file():
            return self.read()[:size]
        try:
            with self.path.open("rb") as file:
                return file.read(size)
        except OSError as error:
            raise cannot_read(self.path, error) from None

    @cached_property
    def is_workbook(self) -> bool:
        if self.is_folder or not self.head().startswith(b"PK"):
            return not self.is_folder and self.head().startswith(b"\xd0\xcf\x11\xe0")
        try:
            return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(self.read())).namelist()
        except DAMAGE:
            return self.name.lower().endswith((".xlsx", ".xlsm"))

    @cached_property
    def children(self) -> list[Source] | None:
        """What a folder or an archive holds, by name; None for any other file."""
        if self.is_folder and self.path is not None:
            try:
                found = [Source.at(p) for p in self.path.iterdir() if p.is_file() or p.is_dir()]
            except OSError as error:
                raise cannot_read(self.path, error) from None
        elif self.is_folder:
            found = list(self.entries.values())
        elif self._is_archive():
            found = self._unpack()
        else:
            return None
        for child in found:
            child.holder = self
        wanted = (c for c in found if not c.name.startswith((".", "~$", "__MACOSX")))
        return sorted(wanted, key=lambda child: child.name)

    def _is_archive(self) -> bool:
        head = self.head()
        packed = head.startswith((b"PK\3\4", b"PK\5\6", b"BZh", b"\x1f\x8b", b"\xfd7zXZ"))
        return (packed and not self.is_workbook) or head[257:262] == b"ustar"

    def _unpack(self) -> list[Source]:
        if self.nesting >= MAX_NESTING:
            raise InputError(f"{self.place}: archives are nested more than {MAX_NESTING} deep")
        root, allowance = Source(self.name, self.place), self.allowance or Allowance()
        members = _zip_members if self.head().startswith(b"PK") else _tar_members
        try:
            for name, data in members(self.read(), self.place, allowance):
                parts = [part for part in name.replace("\\", "/").split("/") if part.strip(".")]
                if len(parts) > MAX_DEPTH:
                    raise InputError(f"{self.place}: folders are more than {MAX_DEPTH} deep")
                node = root
                for part in parts:
                    new = Source(part, f"{node.place}/{part}", archive=self.archive or self.path)
                    node = node.entries.setdefault(part, new)
                node.data, node.nesting, node.allowance = data, self.nesting + 1, allowance
        except InputError:
            raise
        except DAMAGE as error:
            cause = str(error).splitlines()[0].rstrip(":") if str(error) else "it is cut short"
            raise InputError(f"{self.place}: cannot read the archive: {cause}") from None
        return list(root.entries.values())


def _zip_members(data: bytes, place: str, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    files = [info for info in archive.infolist() if not info.is_dir()]
    for info in files:
        check_file_size(f"{place}/{info.filename}", info.file_size)
        allowance.take(place, info.file_size)
    for info in files:
        with archive.open(info) as file:
            yield _name_in_zip(info), file.read(info.file_size + 1)


def _name_in_zip(info: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 without the flag that says so, and `zipfile` then assumes CP 437."""
    with suppress(UnicodeError):
        return info.filename.encode("cp437").decode()
    return info.filename


def _tar_members(data: bytes, place: str, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    with tarfile.open(fileobj=io.BytesIO(data)) as archive:
        for info in archive:
            check_file_size(f"{place}/{info.name}", info.size)
            allowance.take(place, info.size)
            # A hard link is how tar stores a second copy; other links could point anywhere.
            if (info.isfile() or info.islnk()) and (file := _opened(archive, info)):
                content = file.read()
                if info.islnk():
                    allowance.take(place, len(content))
                yield info.name, content
        _check_the_end(archive, place, allowance)


def _check_the_end(archive: tarfile.TarFile, place: str, allowance: Allowance) -> None:
    """`tarfile` stops quietly at a damaged header, and a checksum is tested only at the end."""
    stream: Any = archive.fileobj
    stream.seek(archive.offset)
    length = 0
    while block := stream.read(1 << 20):
        allowance.take(place, len(block))
        if block.strip(b"\0"):
            raise tarfile.ReadError("it is damaged or cut short")
        length += len(block)
    if length < tarfile.BLOCKSIZE:  # the mark that ends an archive
        raise EOFError


def _opened(archive: tarfile.TarFile, info: tarfile.TarInfo) -> io.IOBase | None:
    try:
        return archive.extractfile(info)  # type: ignore[return-value]
    except KeyError:  # a link to nothing
        return None
