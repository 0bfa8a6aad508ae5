"""The look of every figure. Users' names stay text."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#7f3c8d")
_STYLE: Any = {
    "text.parse_math": False,  # a name may hold dollar signs
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.titlesize": 10,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "relaxfix",
}


@contextmanager
def style(font_size: float = 9) -> Iterator[None]:
    with matplotlib.rc_context(_STYLE | {"font.size": font_size}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class Picture(Figure):
    """A figure that keeps this look wherever it is drawn, and that a notebook shows."""

    def draw(self, renderer: Any) -> None:
        with style():
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=90)


def label(name: str, longest: int = 36) -> str:
    """Short enough for an axis, and without what SVG cannot hold."""
    name = "".join(sign if sign.isprintable() else " " for sign in name).replace("--", "‐‐")
    half = longest // 2
    return name if len(name) <= longest else f"{name[: half - 1]}…{name[-half:]}"


def tick(value: float, _: object = None) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 15) + 0:g}"


def render(figure: Figure, ending: str, dpi: float = 150) -> bytes:
    buffer = io.BytesIO()
    with style():
        figure.savefig(buffer, format=ending, dpi=min(dpi, 30_000 / figure.get_figheight()))
    return buffer.getvalue()


def data_address(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
