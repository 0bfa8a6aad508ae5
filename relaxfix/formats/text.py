"""Text as people save it: any common encoding, line end, separator and decimal mark."""

import math
import re
import unicodedata
from functools import lru_cache
from pathlib import Path

from relaxfix.errors import InputError

MAX_FILE_BYTES = 256 << 20
# What Windows and spreadsheets save. Rarer ones would win on short files by chance.
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *(f"cp{page}" for page in range(1250, 1257)),
    *("cp932", "cp949", "gb18030"),
)
_ASCII_CELL = re.compile(rb"(?<![^,;\t\n])[ -+\--:<-~\r]*[,;\t\n]")
NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_WHOLE = re.compile(r"\d{1,15}\.00?|\d(\.\d{1,9})?E\+0\d", re.ASCII | re.IGNORECASE)
_UNSEEN = dict.fromkeys(map(ord, "\0\u00ad\u200b\u200e\u200f\ufeff"))
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: object) -> str:
    """Without the characters that a terminal would obey."""
    return _CONTROL.sub("\ufffd", str(text))


def read_bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        check_file_size(str(path), path.stat().st_size, most)
        with path.open("rb") as file:
            content = file.read(most + 1)  # a pipe or a device has no size to ask for
    except OSError as error:
        raise cannot_read(path, error) from None
    check_file_size(str(path), len(content), most)
    return content


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def cannot_read(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot read: {error.strerror or error}")


def check_file_size(place: str, size: int, most: int = MAX_FILE_BYTES) -> None:
    if size > most:
        raise InputError(f"{place}: is larger than the limit of {most >> 20:,} MiB")


def encoding_of(content: bytes, place: str) -> str:
    """The encoding of a text file."""
    if content.isascii() and b"\0" not in content.rstrip(b"\0\x1a\r\n"):
        return "ascii"  # chardet takes 0.15 s to start
    import chardet

    # Codes, numbers and English headers would outweigh the few names that tell.
    telling = _ASCII_CELL.sub(b"", content)
    found = chardet.detect(telling, max_bytes=len(telling), include_encodings=_ENCODINGS)
    if found["encoding"] is None:
        raise InputError(f"{place}: is not a text file")
    return found["encoding"]


def decode(content: bytes, place: str, encoding: str = "") -> str:
    """The text, with every line end as a line feed, and without DOS's mark at its end."""
    text = content.decode(encoding or encoding_of(content, place), errors="replace")
    return re.sub("\r\r?\n|\r", "\n", text.lstrip("\ufeff")).rstrip("\x1a\0")


def plain_number(token: str) -> float | None:
    """A finite number with a decimal point; None for anything else."""
    return float(token) if NUMBER.fullmatch(token) and math.isfinite(float(token)) else None


@lru_cache(maxsize=16_384)
def as_typed(text: str) -> str:
    """Without what keyboards and programs add: wide letters, odd spaces, and the .0 of a count."""
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_UNSEEN).split())
    is_whole = _WHOLE.fullmatch(text) and float(text).is_integer()
    return str(int(float(text))) if is_whole else text


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def encodable(text: str) -> str:
    """Without the stand-ins that Python has for the bytes of a file name that is not UTF-8."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def shown(value: object) -> str:
    """A user's text, quoted and cut short, for a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
