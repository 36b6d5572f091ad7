"""A result as tidy tables in full precision: one row for each observation, one unit for each column."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar, get_args

import numpy as np

from intrados.analyses.buckling.solve import BucklingResult
from intrados.analyses.interaction.solve import InteractionResult
from intrados.analyses.linear.solve import LinearResult
from intrados.analyses.modal.solve import ModalResult
from intrados.analyses.path.solve import PathResult
from intrados.analyses.runner import Result
from intrados.analyses.stages.result import StageResponse, StagesResult
from intrados.analyses.traffic.design import DesignResult
from intrados.analyses.traffic.influence import InfluenceResult
from intrados.analyses.traffic.moving import MovingResult
from intrados.errors import Fault, ModelError, SolveError, wrong_input
from intrados.fem.results.response import MEMBER_VALUES, Response, look_up, place_of
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES, STRESS_VALUES, Model, Path, unit_label
from intrados.model.checks.properties import section_names
from intrados.model.fields import VALUE_DIMENSIONS, ModalValue
from intrados.output.document import extremes_tree
from intrados.output.geometry import State, states, structure_of
from intrados.output.stages import adjustment_unit, cambered
from intrados.output.tables import imbalance_of
from intrados.output.traffic import outputs_of

POINTS = 21
Row = dict[str, Any]
A = TypeVar("A")
_OUTPUTS = ("output", "value", "unit", "expect", "met")
_PLACE = ("at", "s", "x", "y", "z")
_CAMBER = tuple(f"{what}_{axis}" for what in ("camber", "placed") for axis in "xyz")
# The value whose unit a column has, where that is not its own name.
_UNIT_LIKE = {
    **dict.fromkeys(("s", "x", "y", "z", "station", "length", *_CAMBER), "ux"),
    **dict.fromkeys(("rib_wind_shear", "deck_wind_shear"), "fy"),
    **{f"{force}_{bound}": force for force in SECTION_FORCES for bound in ("min", "max")},
}


class Data(NamedTuple):
    """Columns of one length. An entry is None where there is no such value."""

    columns: dict[str, list[Any]]
    units: dict[str, str]  # of the columns that have one


def _each(result: Result, kind: type[A] | tuple[type[A], ...]) -> Iterator[tuple[str, A]]:
    return ((name, one) for name, one in result.analyses.items() if isinstance(one, kind))


def state_name(state: State) -> str:
    return state.key if isinstance(state.key, str) else f"{state.kind} {state.key}"


def is_read(result: Result, state: State) -> bool:
    """False for the points of a path, but for the one from which its outputs are read."""
    return state.kind != "point" or state.source is result[state.analysis].response


def _responses(result: Result, *, whole_paths: bool) -> Iterator[tuple[Row, Response, Model]]:
    """Each with the columns that name it, and with what stands in it."""
    for state in states(result):
        if isinstance(response := state.source, Response) and (whole_paths or is_read(result, state)):
            names, model = {"analysis": state.analysis, "state": state_name(state)}, response._structure.model
            if isinstance(response, StageResponse) and response.before_creep:
                yield names | {"state": f"{state.key}, before creep"}, response.before_creep, model
            yield names, response, model


def _arrays(source: object, names: Iterable[str]) -> Row:
    return {name: found for name in names if (found := getattr(source, name)) is not None}


def _outputs(result: Result, points: int) -> Iterator[Row]:
    for check in result.checks:
        found = check.name, check.value, check.unit or None, check.expect, check.met
        yield dict(zip(_OUTPUTS, found, strict=True))


def _members(result: Result, points: int) -> Iterator[Row]:
    for number, (name, member) in enumerate(result.model.members.items(), 1):
        yield {
            "number": number,
            "member": name,
            "kind": member.kind,
            "start": member.nodes[0],
            "end": member.nodes[1],
            "section": ", ".join(section_names(member)) or None,
        }


def _reactions(result: Result, points: int) -> Iterator[Row]:
    for names, response, model in _responses(result, whole_paths=True):
        for node in model.supports:
            yield names | {"node": node, **dict(zip(REACTIONS, response.reaction(node), strict=True))}


def _displacements(result: Result, points: int) -> Iterator[Row]:
    for names, response, _ in _responses(result, whole_paths=True):
        layout = response._structure.layout
        for node, index in layout.node_index.items():
            with suppress(ModelError):  # the node is not built yet, or is gone
                found = (*layout.points[index], *response.displacement(node))
                yield names | {"node": node, **dict(zip(("x", "y", "z", *FREEDOMS), found, strict=True))}


def _forces(result: Result, points: int) -> Iterator[Row]:
    for names, response, model in _responses(result, whole_paths=False):
        for member in model.members:
            diagram = response.along(member, points)
            yield names | {"member": member} | _arrays(diagram, (*_PLACE, *MEMBER_VALUES, *STRESS_VALUES))


def _extremes(result: Result, points: int) -> Iterator[Row]:
    for names, response, model in _responses(result, whole_paths=False):
        for member, found in extremes_tree(response).items():
            for value, bounds in found.items():
                unit = unit_label(value, model.units)
                yield names | {"member": member, "quantity": value, "unit": unit, **bounds}


def _buckling(result: Result, points: int) -> Iterator[Row]:
    for name, analysis in _each(result, BucklingResult):
        for number, mode in enumerate(analysis.modes, 1):
            yield {"analysis": name, "mode": number, "kind": mode.kind, "factor": mode.factor}


def _vibration(result: Result, points: int) -> Iterator[Row]:
    for name, analysis in _each(result, ModalResult):
        for number, mode in enumerate(analysis.modes, 1):
            found = {key: getattr(mode, key) for key in ("kind", *get_args(ModalValue))}
            yield {"analysis": name, "mode": number, **found}


def _shapes(result: Result, points: int) -> Iterator[Row]:
    for state in states(result):
        if state.kind == "mode":
            for member in structure_of(state.source).model.members:
                found = _arrays(state.source.along(member, points), (*_PLACE, *FREEDOMS))
                yield {"analysis": state.analysis, "mode": state.key, "member": member, **found}


def _furthest(response: Response) -> tuple[str, str, Row]:
    """A name for the largest component of translation, its value and its place."""
    peaks = []
    for member in response._structure.model.members:
        for value in FREEDOMS[:3]:
            least, least_at, greatest, greatest_at = response.extremes(member, value)
            peaks += [(-least, value, member, least_at), (greatest, value, member, greatest_at)]
    _, value, member, at = max(peaks, key=lambda peak: peak[0])
    at = min(max(round(at, 3), 0.0), 1.0)
    return f"{value} of member {member} at {at:g}", value, {"member": member, "at": at}


def _path(result: Result, points: int) -> Iterator[Row]:
    for name, path in _each(result, PathResult):
        critical, spec = {one.step: one.kind for one in path.critical_points}, result.model.analyses[name]
        steps = {
            "analysis": name,
            "point": np.arange(1, len(path.factors) + 1),
            "factor": path.factors,
            "stable": np.array(path.stable),
            "critical": np.array([critical.get(step) for step in range(len(path.factors))]),
        }
        outputs = outputs_of(result, name).items()
        asked: list[tuple[str, str, Row]]
        asked = [(key, one.value, place_of(one)) for key, one in outputs if one.value != "limit"]
        if isinstance(spec, Path) and (until := spec.until) and until.node and until.value:
            asked.append((f"{until.value} of node {until.node}", until.value, {"node": until.node}))
        for key, value, place in asked or [_furthest(path.response)]:
            unit = unit_label(value, result.model.units)
            yield steps | {"output": key, "value": path.history(value, **place), "unit": unit}


def _stages(result: Result, points: int) -> Iterator[Row]:
    for name, stages in _each(result, StagesResult):
        for number, (key, stage) in enumerate(stages.items(), 1):
            yield {"analysis": name, "number": number, "stage": key, "buckling_factor": stage.buckling_factor}


def _adjustments(result: Result, points: int) -> Iterator[Row]:
    for name, stages in _each(result, StagesResult):
        for key, stage in stages.items():
            for one in stage.adjustments:
                unit = adjustment_unit(result.model, one) or None
                yield {"analysis": name, "stage": key, **one._asdict(), "unit": unit}


def _camber(result: Result, points: int) -> Iterator[Row]:
    for name, stages in _each(result, StagesResult):
        for member in cambered(result.model, name):
            line = stages.camber(member, points)
            offsets = dict(zip(_CAMBER, (*line.camber.T, *line.placed.T), strict=True))
            yield {"analysis": name, "member": member, **_arrays(line, ("at", "x", "z")), **offsets}


def _sharing(result: Result, points: int) -> Iterator[Row]:
    for name, analysis in _each(result, InteractionResult):
        yield {"analysis": name, "alone": False, **vars(analysis.along(points))}
        with suppress(SolveError):  # the result has a warning that says why
            yield {"analysis": name, "alone": True, **vars(analysis.along(points, alone=True))}


def _influence(result: Result, points: int) -> Iterator[Row]:
    for name, analysis in _each(result, InfluenceResult):
        for key, output in outputs_of(result, name).items():
            line = analysis.line(output.value, **place_of(output))
            unit = unit_label(output.value, result.model.units)
            yield {"analysis": name, "output": key, **line._asdict(), "unit": unit}


def _envelopes(result: Result, points: int) -> Iterator[Row]:
    for name, analysis in result.analyses.items():
        if isinstance(analysis, MovingResult | DesignResult):
            for member, found in analysis.envelopes().items():
                row = {"analysis": name, "member": member, **_arrays(found["N"], ("at", "s", "x"))}
                for force, envelope in found.items():
                    row |= {f"{force}_min": envelope.min, f"{force}_max": envelope.max}
                yield row


def _accuracy(result: Result, points: int) -> Iterator[Row]:
    for name, analysis in result.analyses.items():
        error = 0.0 if isinstance(analysis, LinearResult) else analysis.mesh_error
        worst = imbalance_of(analysis)
        yield {"analysis": name, "elements": analysis.elements, "mesh_error": error, "imbalance": worst}


# A maker yields blocks of rows, in which each column is either an array or one entry for all.
_MAKERS: dict[str, Callable[[Result, int], Iterator[Row]]] = {
    "outputs": _outputs,
    "members": _members,
    "reactions": _reactions,
    "displacements": _displacements,
    "forces": _forces,
    "extremes": _extremes,
    "buckling": _buckling,
    "vibration": _vibration,
    "shapes": _shapes,
    "path": _path,
    "stages": _stages,
    "adjustments": _adjustments,
    "camber": _camber,
    "sharing": _sharing,
    "influence": _influence,
    "envelopes": _envelopes,
    "accuracy": _accuracy,
}


def _plain(entry: Any) -> Any:
    """NaN is an absent value, and zero has no sign."""
    if isinstance(entry, float):
        return None if entry != entry else float(entry) + 0.0
    return entry


def _stacked(blocks: Iterable[Row]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    total = 0
    for block in blocks:
        count = max((len(one) for one in block.values() if isinstance(one, np.ndarray)), default=1)
        for key, one in block.items():
            column = columns.setdefault(key, [])
            column += [None] * (total - len(column))
            column += map(_plain, one.tolist()) if isinstance(one, np.ndarray) else [_plain(one)] * count
        total += count
    return {key: column + [None] * (total - len(column)) for key, column in columns.items()}


def _table(result: Result, name: str, points: int) -> Data:
    columns = _stacked(_MAKERS[name](result, points))
    if name == "outputs" and not columns:
        columns = {key: [] for key in _OUTPUTS}
    like = {key: _UNIT_LIKE.get(key, key) for key in columns if not (name == "shapes" and key in FREEDOMS)}
    units = {key: unit_label(one, result.model.units) for key, one in like.items() if one in VALUE_DIMENSIONS}
    return Data(columns, {key: unit for key, unit in units.items() if unit})


def refuse_request(table: str | None, points: int) -> None:
    if table is not None:
        look_up(_MAKERS, table, "table")
    if not isinstance(points, int | np.integer) or not 2 <= points <= 10_000:
        raise ModelError([Fault(("points",), f"give a whole number from 2 to 10000, not {points!r}")])


def data_tables(result: Result, table: str | None, points: int) -> dict[str, Data]:
    """The one table that is named, or else every table that the result has."""
    refuse_request(table, points)
    found = {name: _table(result, name, points) for name in (_MAKERS if table is None else [table])}
    if table is not None and not found[table].columns:
        cause = f'no analysis of this model gives the table "{table}"; add one that does, or ask for another'
        raise wrong_input(cause, result.model.file)
    return {name: data for name, data in found.items() if data.columns}
