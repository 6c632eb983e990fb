"""The look that all figures share, and saving them."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from wearmap.export.drawing import INK, MUTED, shortened
from wearmap.export.wording import SIMULATED

__all__ = ["INK", "MUTED", "figure_bytes", "new_figure", "save_figure", "shortened", "styled"]

PAGE_WIDTH_IN = 10.0

_STYLE: Any = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,  # A dollar sign in a user's label is a dollar sign.
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "wearmap",
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MATPLOTLIB = threading.RLock()  # Its settings are global.


@contextmanager
def styled() -> Iterator[None]:
    """Apply the shared look, as a `with` block or as a decorator."""
    with _MATPLOTLIB, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from", UserWarning)
        yield


def new_figure(height_in: float, *, simulated: bool) -> Figure:
    """A page-wide figure, marked if its data is simulated."""
    figure = Figure(figsize=(PAGE_WIDTH_IN, height_in), layout="constrained")
    if simulated:
        figure.suptitle(SIMULATED, x=0.995, ha="right", size=8, color=MUTED, style="italic")
    return figure


@styled()
def figure_bytes(figure: Figure, suffix: str, dpi: int = 200) -> bytes:
    """The figure as "png", "svg" or "pdf". The same figure gives the same bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=suffix, dpi=dpi, metadata=_UNDATED.get(suffix))
    return buffer.getvalue()


def save_figure(figure: Figure, path: Path, dpi: int = 200) -> None:
    """Save in the format that the suffix names."""
    path.write_bytes(figure_bytes(figure, path.suffix[1:].lower(), dpi))
