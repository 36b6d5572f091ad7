"""The report's diagrams, each as an image in a data address, where nothing in it can act on the page."""

import base64
import io
from typing import TYPE_CHECKING, NamedTuple

from intrados.analyses.runner import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BYTES = 6_000_000
_MOST_PICTURES = 80
_LARGEST_SVG = 400_000


class Image(NamedTuple):
    analysis: str
    caption: str
    address: str


def _address(figure: "Figure") -> str:
    from matplotlib import rc_context

    stream, kind = io.BytesIO(), "svg+xml"
    # With letters as outlines, the labels fit whatever fonts the reader has.
    with rc_context({"svg.fonttype": "path", "svg.hashsalt": "intrados"}):
        figure.savefig(stream, format="svg", metadata={"Date": None})
    if stream.tell() > _LARGEST_SVG:
        stream, kind = io.BytesIO(), "png"
        figure.savefig(stream, format="png", dpi=180)
    return f"data:image/{kind};base64,{base64.b64encode(stream.getvalue()).decode('ascii')}"


def images(result: Result) -> tuple[list[Image], str]:
    """The images, and a note if any are left out."""
    from intrados.output.figures.overview import overview

    found: list[Image] = []
    for picture in overview(result):
        if len(found) == _MOST_PICTURES or sum(len(image.address) for image in found) > _MOST_BYTES:
            return found, "Further diagrams are left out to keep the file small."
        found.append(Image(picture.analysis, picture.caption, _address(picture.figure)))
    return found, ""
