"""Write a file or a folder whole, or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

from relaxfix.errors import InputError


def write_file(path: Path, content: bytes | str) -> None:
    draft = None
    try:
        if path.is_char_device() or path.is_fifo():  # /dev/null must not be replaced by a file
            path.write_bytes(_encoded(content))
            return
        _refuse_protected(path)
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        with (draft := _draft_beside(target)).open("wb") as file:
            file.write(_encoded(content))
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        if draft is not None and draft.exists():
            draft.unlink()


def write_folder(path: Path, files: Mapping[str, bytes | str]) -> None:
    """Refuses a folder that holds anything: old tables would mix with the new ones."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path}: exists already; name a new or an empty folder")
    _refuse_protected(path)
    target = path.resolve()
    draft = _draft_beside(target)
    try:
        draft.mkdir(parents=True)
        for name, content in files.items():
            (draft / name).write_bytes(_encoded(content))
        if target.exists():
            target.rmdir()
        draft.replace(target)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def file_path(name: str | Path) -> Path:
    """`Path` would drop a last slash, and so make a file of what was meant as a folder."""
    if isinstance(name, str) and name.removesuffix(".").endswith(("/", os.sep)):
        raise InputError(f"{name}: is a folder; name a file")
    return Path(name)


def check_writable(path: Path) -> None:
    """Fail now, rather than after the work whose result goes to `path`."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name a file")
        _refuse_protected(path)
        parent = next(folder for folder in path.resolve().parents if folder.exists())
    except OSError as error:
        raise cannot_write(path, error) from None
    if not (parent.is_dir() and (path.is_char_device() or os.access(parent, os.W_OK))):
        raise InputError(f"{path}: cannot write into {parent}")


def refuse_overwriting(inputs: Iterable[Path | None], targets: Sequence[Path]) -> None:
    """A result must not replace a file that it came from, under any of its names."""
    for source, target in product(filter(None, inputs), targets):
        with suppress(OSError):  # one of them is not there
            if target.samefile(source):
                raise InputError(f"{target}: is an input, or a part of one; choose another name")


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot write: {error.strerror or error}")


def _refuse_protected(path: Path) -> None:
    """A rename would replace it all the same. And for root, `os.access` is always true."""
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"{path}: is write-protected; choose another name")


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:12]}.tmp")


def _encoded(content: bytes | str) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content
