"""Text as people save it: any common encoding, line end, separator and decimal mark."""

import codecs
import math
import re
from pathlib import Path

from relaxfix.errors import InputError

MAX_FILE_BYTES = 256 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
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


def decode(content: bytes, place: str) -> str:
    """The text, with every line end as a line feed."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) // 4:  # UTF-16 without its mark
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError(f"{place}: is not text, or is {encoding} that is cut short") from None
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text, _, after_the_end = text.partition("\x1a")  # DOS marks the end of a file with this
    text = text.rstrip("\0")
    if "\0" in text or after_the_end.strip("\x1a\0\n\t "):
        raise InputError(f"{place}: is not a text file")
    return text


def plain_number(token: str) -> float | None:
    """A finite number with a decimal point; None for anything else."""
    return float(token) if NUMBER.fullmatch(token) and math.isfinite(float(token)) else None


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
