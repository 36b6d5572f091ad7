"""The figures that a calculation report shows."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from intrados.fem.result import Result, ready
from intrados.output.geometry import sample


class Picture(NamedTuple):
    """`analysis` is "" for a figure of the model."""

    analysis: str
    caption: str
    figure: Figure


def overview(result: Result) -> Iterator[Picture]:
    """The model first, then a few for each analysis. Each is drawn only when it is asked for."""
    lines, figure = sample(ready(result.model, staged=True)), Figure(figsize=(8, 3), layout="constrained")
    axes = figure.add_subplot(aspect="equal")
    for line in lines.split(lines.points):
        axes.plot(line[:, 0], line[:, 2], color="black")
    yield Picture("", "The model", figure)
