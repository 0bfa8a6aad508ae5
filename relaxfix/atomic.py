"""Write a file or a folder whole, or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import product
from pathlib import Path

from relaxfix.errors import FileInUseError, InputError


def write_file(path: Path, content: bytes | str) -> None:
    draft = None
    try:
        if _is_stream(path):  # /dev/null must not be replaced by a file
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
        with _unless_in_use(path):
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
        if _is_stream(path):
            return
        target = path.resolve()
        parent = next(folder for folder in target.parents if folder.exists())
        try:  # by trying, since `os.access` knows nothing of Windows's permissions
            (draft := _draft_beside(parent / target.name)).touch()
            draft.unlink()
        except OSError as error:
            raise InputError(f"{path}: cannot write into {parent}: {error.strerror}") from None
        if target.exists():
            with _unless_in_use(path):
                target.open("ab").close()
                target.replace(target)
    except OSError as error:
        raise cannot_write(path, error) from None


def refuse_overwriting(inputs: Iterable[Path | None], targets: Sequence[Path]) -> None:
    """A result must not replace a file that it came from, under any of its names."""
    for source, target in product(filter(None, inputs), targets):
        with suppress(OSError):  # one of them is not there
            if target.samefile(source):
                raise InputError(f"{target}: is an input, or a part of one; choose another name")


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot write: {error.strerror or error}")


@contextmanager
def _unless_in_use(path: Path) -> Iterator[None]:
    """For a step on a file that is not write-protected, in a folder that takes new files."""
    try:
        yield
    except PermissionError:
        cause = "is it open in another program, such as Excel? Close it, or choose another name"
        raise FileInUseError(f"{path}: cannot be replaced; {cause}") from None


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def _refuse_protected(path: Path) -> None:
    """A rename would replace it all the same. And for root, `os.access` is always true."""
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"{path}: is write-protected; choose another name")


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:12]}.tmp")


def _encoded(content: bytes | str) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content
