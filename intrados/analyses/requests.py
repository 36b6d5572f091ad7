"""Faults in what is asked that only the geometry shows. They are found before any work is done."""

from collections.abc import Callable, Iterator
from functools import partial

from intrados.analyses.interaction.solve import refuse_place
from intrados.analyses.traffic.influence import station_of
from intrados.errors import Fault, ModelError, Place
from intrados.fem.results.response import refuse_undefined
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.loads.lanes import Route, route_of
from intrados.model import Influence, Interaction, Moving, Output, Path, UnitLoad
from intrados.model.checks.traffic import lanes_of

Test = Callable[[], object]


def routes_of(structure: Structure, name: str, spec: Influence | Moving) -> list[Route]:
    return [
        route_of(structure.model, structure.layout, lane, ("analyses", name, *key))
        for key, lane in lanes_of(spec)
    ]


def _on_lane(structure: Structure, name: str, spec: Influence, load: UnitLoad, place: Place) -> float:
    return station_of(structure, routes_of(structure, name, spec)[0], load, (*place, "unit_load"))


def _of_output(structure: Structure, output: Output, place: Place) -> Iterator[Test]:
    spec = structure.model.analyses[output.analysis]
    if spec.after or spec.type == "stages":  # a stage has a structure of its own, and is asked there
        return
    if output.node is not None:
        yield partial(refuse_undefined, structure, output.node, output.value, place)
    if output.member is not None and output.at is not None:
        curve = structure.members.curve(structure.members.index[output.member])
        yield partial(locate, curve, output.at, output.member, (*place, "at"))
    if isinstance(spec, Interaction):
        yield partial(refuse_place, structure, spec, output, place)
    if isinstance(spec, Influence) and output.unit_load:
        yield partial(_on_lane, structure, output.analysis, spec, output.unit_load, place)


def _tests(structure: Structure) -> Iterator[Test]:
    for name, spec in structure.model.analyses.items():
        if spec.after:
            continue
        if isinstance(spec, Path) and spec.until and spec.until.node and spec.until.value:
            yield partial(refuse_undefined, structure, spec.until.node, spec.until.value, ("analyses", name))
        if isinstance(spec, Influence | Moving):
            yield partial(routes_of, structure, name, spec)
    for name, output in structure.model.outputs.items():
        yield from _of_output(structure, output, ("outputs", name))


def refuse_unanswerable(structure: Structure) -> None:
    faults: list[Fault] = []
    for test in _tests(structure):
        try:
            test()
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
