"""The figures that a calculation report shows."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.errors import IntradosError
from intrados.fem.results.response import Response, place_of
from intrados.numerics.arrays import largest
from intrados.output import figures
from intrados.output.figures.choices import members_of, types_of
from intrados.output.geometry import VALUES, sample, structure_of, values

_MOST_LOADS, _MOST_MODES, _MOST_LINES = 4, 3, 2
_NAMES = {"My": "Moment My", "Mz": "Moment Mz", "N": "Axial force N"}
Plan = Iterator[tuple[str, Callable[[], Figure]]]


class Picture(NamedTuple):
    """`analysis` is "" for a figure of the model."""

    analysis: str
    caption: str
    figure: Figure


def _of_state(result: Result, response: Response, when: str, **choice: Any) -> Plan:
    """The shape, the leading moment, and the axial force if there is any."""
    lines = sample(structure_of(response), response, density=16)
    found = values(response, lines.of(members_of(lines, None)[0]))
    size = {name: largest(found[:, VALUES.index(name)]) for name in _NAMES}
    yield f"Deformed shape{when}", partial(figures.deformed, result, **choice)
    for name in ("Mz" if size["Mz"] > size["My"] else "My", "N"):
        if size[name]:
            yield f"{_NAMES[name]}{when}", partial(figures.forces, result, value=name, **choice)


def _thrust_line(result: Result, response: Response, when: str, **choice: Any) -> Plan:
    structure = structure_of(response)
    curved = np.array(list(structure.members.curves), dtype=np.int64)
    shapes = [structure.model.sections[name] for name in structure.model.sections]
    deep = any(hasattr(one, "shape") or one.depth or one.top for one in shapes)
    thrust = values(response, sample(structure, response, density=16).of(curved))[:, 0]
    if len(thrust) and deep and (thrust < 0).all():
        yield f"Line of thrust{when}", partial(figures.thrust_line, result, **choice)


def _loads(result: Result, name: str) -> list[str]:
    """Combinations first, then the loads that outputs ask about."""
    asked = [one.load for one in result.model.outputs.values() if one.analysis == name]
    ranked = sorted(result[name], key=lambda load: (load not in result.model.combinations, load not in asked))
    return [load for load in result[name] if load in ranked[:_MOST_LOADS]]


def _influence_lines(result: Result, name: str) -> Plan:
    own = [one for one in result.model.outputs.values() if one.analysis == name]
    asked = {repr((one.value, place_of(one))): one for one in own}
    for one in list(asked.values())[:_MOST_LINES]:
        place: dict[str, Any] = {"node": one.node, "member": one.member, "at": one.at, "side": one.side}
        yield (
            f"Influence line of {one.value}",
            partial(figures.influence, result, analysis=name, value=one.value, **place),
        )
    if not own:
        yield "Influence line", partial(figures.influence, result, analysis=name)


def _of_analysis(result: Result, name: str, kind: str) -> Plan:
    found = result[name]
    if kind == "linear":
        loads = _loads(result, name)
        for load in loads:
            yield from _of_state(result, found[load], f" under {load}", analysis=name, load=load)
        for load in [one for one in loads if one in result.model.combinations][:1] or loads[:1]:
            yield from _thrust_line(result, found[load], f" under {load}", analysis=name, load=load)
        yield "Strength of the most used section", partial(figures.strength, result, analysis=name)
    elif kind == "nonlinear":
        yield from _of_state(result, found, " in second order", analysis=name)
        yield "First order over second order", partial(figures.second_order, result, analysis=name)
        yield from _thrust_line(result, found, " in second order", analysis=name)
    elif kind in ("buckling", "modal"):
        for number in range(1, min(len(found.modes), _MOST_MODES) + 1):
            words = f"{'Buckling' if kind == 'buckling' else 'Vibration'} mode {number}"
            yield words, partial(figures.mode, result, analysis=name, mode=number)
    elif kind == "path":
        yield "Load path", partial(figures.path, result, analysis=name)
        yield (
            f"Deformed shape at a load factor of {found.factor:.4g}",
            partial(figures.deformed, result, analysis=name),
        )
    elif kind == "stages":
        yield "Moment My at each stage", partial(figures.stages, result, analysis=name)
        yield "Axial force N at each stage", partial(figures.stages, result, analysis=name, value="N")
        yield "Deformed shape at the last stage", partial(figures.deformed, result, analysis=name)
    elif kind == "interaction":
        yield "How ribs and deck share the load", partial(figures.shares, result, analysis=name)
    if kind in ("moving", "design"):
        # Envelopes are slow to draw, and those of a design combination hold the traffic's.
        brief = kind == "moving" and "design" in types_of(result).values()
        for value in ("My",) if brief else ("My", "Vz", "N"):
            yield f"Envelope of {value}", partial(figures.envelope, result, analysis=name, value=value)
    if kind in ("moving", "influence"):
        yield from _influence_lines(result, name)


def _of_model(result: Result) -> Plan:
    for load in list(result.model.cases)[:_MOST_LOADS]:
        yield f"The model under {load}", partial(figures.model, result, load=load)
    if not result.model.cases:
        yield "The model", partial(figures.model, result)


def overview(result: Result) -> Iterator[Picture]:
    """The model first, then a few for each analysis. Each is drawn only when it is asked for."""
    plans = [(name, _of_analysis(result, name, kind)) for name, kind in types_of(result).items()]
    for name, plan in [("", _of_model(result)), *plans]:
        for caption, draw in plan:
            # Some figures have nothing to show, such as the mode of a taut string.
            figure = None
            with suppress(IntradosError):
                figure = draw()
            if figure is not None:
                yield Picture(name, caption, figure)
