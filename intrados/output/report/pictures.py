"""The report's diagrams, each as an image in a data address, where nothing in it can act on the page."""

import base64
import io
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from intrados.analyses.runner import Result
from intrados.output.report.assistant import Assistant, Task

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BYTES = 6_000_000
_MOST_PICTURES = 80
_MOST_WAITING = 12  # for the assistant, which bounds the memory
_LARGEST_SVG = 400_000
_DPI, _DPI_WITH_PLATES = 180, 130  # filled areas take more bytes than lines
_LEFT_OUT = "Further diagrams are left out to keep the file small."


class Image(NamedTuple):
    analysis: str
    caption: str
    address: str


def _address(figure: "Figure", dpi: int = _DPI) -> str:
    from matplotlib import rc_context

    stream, kind = io.BytesIO(), "svg+xml"
    # With letters as outlines, the labels fit whatever fonts the reader has.
    with rc_context({"svg.fonttype": "path", "svg.hashsalt": "intrados"}):
        figure.savefig(stream, format="svg", metadata={"Date": None})
    if stream.tell() > _LARGEST_SVG:
        stream, kind = io.BytesIO(), "png"
        figure.savefig(stream, format="png", dpi=dpi)
    return f"data:image/{kind};base64,{base64.b64encode(stream.getvalue()).decode('ascii')}"


def start_images(result: Result, assistant: Assistant) -> Callable[[], tuple[list[Image], str]]:
    """Draws the figures. The function returned waits for the images, with a note if any are left out."""
    from intrados.output.figures.overview import overview

    started: list[tuple[str, str, Task[str]]] = []
    dpi = _DPI_WITH_PLATES if result.model.plates else _DPI
    for picture in overview(result):
        spent = sum(len(task.result()) for _, _, task in started if not task.waiting)
        if len(started) == _MOST_PICTURES or spent > _MOST_BYTES:
            return partial(_finished, started, _LEFT_OUT)
        started.append(
            (picture.analysis, picture.caption, assistant.offer(partial(_address, picture.figure, dpi)))
        )
        if sum(task.waiting for _, _, task in started) > _MOST_WAITING:
            started[-1][2].result()
    return partial(_finished, started, "")


def _finished(started: list[tuple[str, str, Task[str]]], note: str) -> tuple[list[Image], str]:
    # From the last, while the assistant works on from the first.
    every = [Image(analysis, caption, task.result()) for analysis, caption, task in reversed(started)][::-1]
    before = list(accumulate((len(image.address) for image in every), initial=0))
    kept = [image for image, spent in zip(every, before, strict=False) if spent <= _MOST_BYTES]
    return kept, note if len(kept) == len(every) else _LEFT_OUT
