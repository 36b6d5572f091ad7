"""The figures that a calculation report shows."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.errors import IntradosError
from intrados.fem.results.plate_peaks import plate_values
from intrados.fem.results.response import Response
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.numerics.arrays import largest
from intrados.output import figures
from intrados.output.figures.choices import members_of, state_of, types_of
from intrados.output.geometry import VALUES, beams_in_plates, sample, values

_MOST_LOADS = 4
_NAMES = {"My": "Moment My", "Mz": "Moment Mz", "N": "Axial force N"}
_Pending = Iterator[tuple[str, Callable[[], Figure]]]


class CaptionedFigure(NamedTuple):
    """`analysis` is "" for a figure of the model."""

    analysis: str
    caption: str
    figure: Figure


def _of_plates(result: Result, response: Response, when: str, **choice: Any) -> _Pending:
    """The leading moment and the leading membrane force, where there are any."""
    if response.has_plates:
        size = dict(zip(PLATE_VALUES, np.abs(plate_values(response)).max(axis=0), strict=True))
        for words, names in (("Moment", ("Mxx", "Myy")), ("Membrane force", ("Nxx", "Nyy", "Nxy"))):
            if size[name := max(names, key=size.__getitem__)]:
                yield (
                    f"{words} {name} in the plates{when}",
                    partial(figures.contour, result, value=name, **choice),
                )


def _of_state(result: Result, response: Response, when: str, **choice: Any) -> _Pending:
    """The shape, the leading moment, and the axial force if there is any."""
    yield f"Deformed shape{when}", partial(figures.deformed, result, **choice)
    if len((lines := sample(response.structure, response, density=16)).t):
        found = values(response, lines.of(shown := members_of(lines, None)[0]))
        size = {name: largest(found[:, VALUES.index(name)]) for name in _NAMES}
        for name in ("Mz" if size["Mz"] > size["My"] else "My", "N"):
            if size[name]:
                yield f"{_NAMES[name]}{when}", partial(figures.forces, result, value=name, **choice)
        if size["My"] and not beams_in_plates(lines.structure).isdisjoint(
            lines.structure.members.names[m] for m in shown
        ):
            yield (
                f"Moment of beam and slab{when}",
                partial(figures.forces, result, value="composite_My", **choice),
            )
    yield from _of_plates(result, response, when, **choice)


def _has_thrust_line(response: Response) -> bool:
    structure = response.structure
    curved = np.array(list(structure.members.curves), dtype=np.int64)
    deep = any(hasattr(one, "shape") or one.depth or one.top for one in structure.model.sections.values())
    thrust = values(response, sample(structure, response, density=16).of(curved))[:, 0]
    return bool(len(thrust) and deep and (thrust < 0).all())


def _of_analysis(result: Result, name: str) -> _Pending:
    for figure, caption, options in result.analyses[name].figures():
        if figure in ("state", "thrust_line", "deformed"):
            response, _ = state_of(result, name, *map(options.get, ("load", "stage", "step", "lost")))
        if figure == "state":
            yield from _of_state(result, response, caption, analysis=name, **options)
        elif figure != "thrust_line" or _has_thrust_line(response):
            yield caption, partial(getattr(figures, figure), result, analysis=name, **options)
        if figure == "stages" and result.model.plates and "value" in options:
            value = "Nxx" if result.model.members else "Mxx"
            yield (
                f"{value} in the plates at each stage",
                partial(figures.stages, result, analysis=name, value=value),
            )
        if figure == "deformed":
            when = caption.removeprefix("Deformed shape")
            yield from _of_plates(result, response, when, analysis=name, **options)


def _of_model(result: Result) -> _Pending:
    for load in list(result.model.cases)[:_MOST_LOADS]:
        yield f"The model under {load}", partial(figures.model, result, load=load)
    if not result.model.cases:
        yield "The model", partial(figures.model, result)


def overview(result: Result) -> Iterator[CaptionedFigure]:
    """The model first, then a few for each analysis. Each is drawn only when it is asked for."""
    plans = [(name, _of_analysis(result, name)) for name in types_of(result)]
    for name, plan in [("", _of_model(result)), *plans]:
        for caption, draw in plan:
            try:
                figure = draw()
            except IntradosError:  # some figures have nothing to show, such as the mode of a taut string
                continue
            yield CaptionedFigure(name, caption, figure)
