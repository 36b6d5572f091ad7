"""Figures as files."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from intrados.saving import Destination, replacing

SUFFIXES = (".svg", ".png", ".pdf")
_UNDATED = {".svg": {"Date": None}, ".png": {}, ".pdf": {"CreationDate": None}}
_DPI = 150


def save(figure: Figure, file: Destination) -> None:
    """As one of `SUFFIXES`, whole or not at all. The same figure gives the same bytes."""
    suffix = Path(file).suffix.casefold()
    with replacing(file) as draft, rc_context({"svg.hashsalt": "intrados"}):
        figure.savefig(draft, format=suffix[1:], dpi=_DPI, metadata=_UNDATED[suffix])
