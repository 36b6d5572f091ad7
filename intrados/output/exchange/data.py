"""A result as tidy tables in full precision: one row for each observation, one unit for each column."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from intrados.analyses.registry import ANALYSES
from intrados.analyses.result import Rows
from intrados.analyses.runner import Result, note_on
from intrados.analyses.stages.result import CAMBER_COLUMNS
from intrados.errors import Fault, ModelError, wrong_input
from intrados.fem.results.diagrams import PLACE
from intrados.fem.results.listings import listed_extremes
from intrados.fem.results.plate_peaks import edge_reactions
from intrados.fem.results.response import (
    MEMBER_VALUES,
    ON_MEMBERS,
    Extremes,
    Response,
    along_members,
    look_up,
    member_numbers,
    node_displacements,
)
from intrados.fem.results.springs import SPRING_VALUES, spring_values
from intrados.fem.results.stresses import known_by_member
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES, Model, unit_label
from intrados.model.checks.properties import section_names
from intrados.model.fields import VALUE_DIMENSIONS
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.output.damage import damage_in, damage_rows
from intrados.output.exchange.plate_data import over_plates, peak_rows, plate_list
from intrados.output.geometry import states
from intrados.output.tables import shell_count

POINTS = 21
_HELD_BYTES = 32_000_000  # of one table, beyond which its rows are made only as they are read
_ENTRY_BYTES = 100  # that Python takes for an entry of a block, besides its numbers
_ROWS_AT_ONCE = 8192  # along members, which bounds the memory
_FORMAT_1_ORDER = (
    "outputs members reactions displacements forces extremes buckling vibration shapes path stages "
    "adjustments camber sharing influence envelopes accuracy"
)
_OUTPUTS = ("output", "value", "unit", "expect", "met")
# The value whose unit a column has, where that is not its own name.
_UNIT_LIKE = {
    **dict.fromkeys(("s", "x", "y", "z", "station", "length", *CAMBER_COLUMNS), "ux"),
    **dict.fromkeys(("thickness", "offset", "averaging"), "ux"),
    **dict.fromkeys(("drawn", "change", "adjusted"), "ux"),
    **dict.fromkeys(("least", "most", "lost_force"), "N"),
    **dict.fromkeys(("vertical", "lateral", "longitudinal"), "az"),
    **dict.fromkeys(("rib_wind_shear", "deck_wind_shear"), "fy"),
    **{f"{force}_{bound}": force for force in SECTION_FORCES for bound in ("min", "max")},
}


class Data(NamedTuple):
    """A table in blocks of rows, to be read once. A block lacks the columns that it has no values for."""

    columns: list[str]
    units: dict[str, str]  # of the columns that have one
    length: int  # the number of rows; an estimate for a long table
    blocks: Iterator[Rows]


def _responses(result: Result, *, whole_paths: bool) -> Iterator[tuple[Rows, Response, Model]]:
    """Each with the columns that name it, and with the model of what is built in that state."""
    for state in states(result):
        if state.kind != "mode" and (whole_paths or state.principal):
            names, model = {"analysis": state.analysis, "state": state.name}, state.response.structure.model
            if state.before_creep:
                yield names | {"state": f"{state.key}, before creep"}, state.before_creep, model
            yield names, state.response, model


def _texts(names: Iterable[str]) -> NDArray[np.object_]:
    return np.array(list(names), dtype=object)


def _along(response: Response, points: int, columns: Iterable[str], *, stresses: bool) -> Iterator[Rows]:
    """A state's rows along its members, for a bounded number of them at a time."""
    names, step = _texts(response.structure.model.members), max(_ROWS_AT_ONCE // points, 1)
    known = list(known_by_member(response.structure).values()) if stresses else []
    for some in (slice(i, i + step) for i in range(0, len(names), step)):
        which, found = along_members(response, member_numbers(response, names[some]), points, known[some])
        yield {"member": names[some][which]} | {key: found[key] for key in columns if key in found}


def _outputs(result: Result, points: int) -> Iterator[Rows]:
    for check in result.checks:
        found = check.name, check.value, check.unit or None, check.expect, check.met
        note = note_on(result, check)
        yield dict(zip(_OUTPUTS, found, strict=True)) | ({"note": note} if note else {})


def _members(result: Result, points: int) -> Iterator[Rows]:
    for number, (name, member) in enumerate(result.model.members.items(), 1):
        section = ", ".join(section_names(member)) or None
        nodes = {"start": member.nodes[0], "end": member.nodes[1]}
        yield {"number": number, "member": name, "kind": member.kind, **nodes, "section": section}


def _reactions(result: Result, points: int) -> Iterator[Rows]:
    for names, response, model in _responses(result, whole_paths=True):
        for node in model.supports:
            yield names | {"node": node, **dict(zip(REACTIONS, response.reaction(node), strict=True))}
        for (plate, edge), found in edge_reactions(response).items():
            forces = dict(zip(REACTIONS, found, strict=True))
            yield names | {"node": None, **forces, "plate": plate, "edge": edge}


def _displacements(result: Result, points: int) -> Iterator[Rows]:
    for names, response, _ in _responses(result, whole_paths=True):
        structure, layout = response.structure, response.structure.layout
        missing = structure.stage.missing if structure.stage else ()  # not built yet, or gone
        if nodes := [node for node in layout.node_index if ("node", node) not in missing]:
            moved = node_displacements(response, np.array([structure.node(node) for node in nodes]))
            found = (*layout.points[[layout.node_index[node] for node in nodes]].T, *moved.T)
            yield names | {"node": _texts(nodes), **dict(zip(("x", "y", "z", *FREEDOMS), found, strict=True))}


def _forces(result: Result, points: int) -> Iterator[Rows]:
    for names, response, _ in _responses(result, whole_paths=False):
        for rows in _along(response, points, (*PLACE, *ON_MEMBERS), stresses=True):
            yield names | rows


def _extremes(result: Result, points: int) -> Iterator[Rows]:
    for names, response, model in _responses(result, whole_paths=False):
        if not model.members:
            continue
        member, value, found = listed_extremes(response)
        units = _texts(unit_label(one, model.units) for one in ON_MEMBERS)
        what = {"member": _texts(model.members)[member], "quantity": _texts(ON_MEMBERS)[value]}
        yield names | what | {"unit": units[value], **dict(zip(Extremes._fields, found.T, strict=True))}


def _springs(result: Result, points: int) -> Iterator[Rows]:
    for names, response, _ in _responses(result, whole_paths=True):
        for member, found in spring_values(response).items():
            yield names | {"member": member, **dict(zip(SPRING_VALUES, found, strict=True))}


def _damage(result: Result, points: int) -> Iterator[Rows]:
    for names, response, _ in _responses(result, whole_paths=False):
        if found := damage_in(response):
            yield names | damage_rows(response, found)


def _shapes(result: Result, points: int) -> Iterator[Rows]:
    for state in states(result):
        if state.kind == "mode":
            for rows in _along(state.response, points, (*PLACE, *FREEDOMS), stresses=False):
                yield {"analysis": state.analysis, "mode": state.key} | rows


def _accuracy(result: Result, points: int) -> Iterator[Rows]:
    for name, one in result.analyses.items():
        mesh = {"elements": one.elements, "mesh_error": one.mesh_error}
        plates = {"shells": shell_count(one), "peak_error": max(one.peak_errors.values(), default=None)}
        yield {"analysis": name, **mesh, "imbalance": one.worst_imbalance} | (
            plates if plates["shells"] else {}
        )


def _plates(result: Result, points: int) -> Iterator[Rows]:
    if result.model.plates:
        yield plate_list(result.model)


def _plate_forces(result: Result, points: int) -> Iterator[Rows]:
    for names, response, _ in _responses(result, whole_paths=False):
        if response.has_plates:
            yield names | over_plates(response, len(PLATE_VALUES))


def _plate_extremes(result: Result, points: int) -> Iterator[Rows]:
    for names, response, _ in _responses(result, whole_paths=False):
        if response.has_plates:
            yield from (names | row for row in peak_rows(response))


def _plate_shapes(result: Result, points: int) -> Iterator[Rows]:
    for state in states(result):
        if state.kind == "mode" and state.response.has_plates:
            yield {"analysis": state.analysis, "mode": state.key} | over_plates(state.response, len(FREEDOMS))


def _of_analyses(table: str, result: Result, points: int) -> Iterator[Rows]:
    for name, analysis in result.analyses.items():
        if table in ANALYSES[analysis.job.spec.type].exports:
            yield from ({"analysis": name} | rows for rows in analysis.rows(table, points))


def _makers() -> dict[str, Callable[[Result, int], Iterator[Rows]]]:
    """By the name of the table, in the order in which they are written."""
    general = _outputs, _members, _reactions, _displacements, _forces, _extremes, _springs, _shapes, _accuracy
    makers = {table: partial(_of_analyses, table) for record in ANALYSES.values() for table in record.exports}
    of_plates = _plates, _plate_forces, _plate_extremes, _plate_shapes
    found = makers | {maker.__name__.removeprefix("_"): maker for maker in (*general, *of_plates, _damage)}
    return {table: found[table] for table in (*_FORMAT_1_ORDER.split(), *found)}


def row_count(block: Rows) -> int:
    return max((len(one) for one in block.values() if isinstance(one, np.ndarray)), default=1)


def _plain(entry: Any) -> Any:
    if isinstance(entry, float):
        return None if entry != entry else float(entry) + 0.0
    return entry


def entries(column: Any, count: int) -> list[Any]:
    """One column of a block, as Python's own values. NaN is an absent value, and zero has no sign."""
    if not isinstance(column, np.ndarray):
        return [_plain(column)] * count
    if column.dtype == float and not np.isnan(column).any():
        return list((column + 0.0).tolist())
    return list(map(_plain, column.tolist()))


def _outline(result: Result, name: str) -> tuple[list[str], int]:
    """The columns of the forces or the shapes, and how many members they cover over all the states."""
    if name == "shapes":
        modes = [state.response.structure for state in states(result) if state.kind == "mode"]
        columns = ["analysis", "mode", "member", *PLACE, *FREEDOMS]
        return columns * bool(modes), sum(len(one.model.members) for one in modes)
    loaded = [response.structure for _, response, _ in _responses(result, whole_paths=False)]
    distinct = {id(one): one for one in loaded}.values()
    known = dict.fromkeys(values for one in distinct for values in known_by_member(one).values())
    columns = ["analysis", "state", "member", *PLACE, *MEMBER_VALUES, *dict.fromkeys(chain(*known))]
    return columns * bool(loaded), sum(len(one.model.members) for one in loaded)


def _blocks(result: Result, name: str, points: int) -> tuple[list[str], int, Iterator[Rows]]:
    """The columns, which the header needs before any row; the length; and the blocks."""
    make = partial(_makers()[name], result)
    if name in ("forces", "shapes"):
        columns, members = _outline(result, name)
        return columns * bool(members), members * points, make(points)
    blocks, held, size = make(points), [], 0
    while size < _HELD_BYTES and (block := next(blocks, None)) is not None:
        held.append(block)
        size += len(block) * (_ENTRY_BYTES + 8 * row_count(block))
    # A long table has the same blocks and columns with only the ends of each member.
    found: Rows = dict.fromkeys(_OUTPUTS if name == "outputs" else ())
    count = 0
    for block in held if size < _HELD_BYTES else make(2):
        found |= dict.fromkeys(block)
        count += 1
    return list(found), count * sum(map(row_count, held)) // max(len(held), 1), chain(held, blocks)


def _table(result: Result, name: str, points: int) -> Data:
    columns, length, blocks = _blocks(result, name, points)
    sizeless = FREEDOMS if name.endswith("shapes") else ()
    like = {key: _UNIT_LIKE.get(key, key) for key in columns if key not in sizeless}
    units = {key: unit_label(one, result.model.units) for key, one in like.items() if one in VALUE_DIMENSIONS}
    own = {"time": "s", "speed": f"{result.model.units.length}/s"}
    units |= {key: unit for key, unit in own.items() if key in columns}
    units |= {key: f"1/{result.model.units.length}" for key in columns if key.startswith("curvature_")}
    return Data(columns, {key: unit for key, unit in units.items() if unit}, length, blocks)


def refuse_request(table: str | None, points: int) -> None:
    if table is not None:
        look_up(_makers(), table, "table")
    if not isinstance(points, int | np.integer) or not 2 <= points <= 10_000:
        raise ModelError([Fault(("points",), f"give a whole number from 2 to 10000, not {points!r}")])


def data_tables(result: Result, table: str | None, points: int) -> dict[str, Data]:
    """The one table that is named, or else every table that the result has."""
    refuse_request(table, points)
    found = {name: _table(result, name, points) for name in (_makers() if table is None else [table])}
    if table is not None and not found[table].columns:
        cause = f'no analysis of this model gives the table "{table}"; add one that does, or ask for another'
        if table in ("forces", "extremes", "shapes") and not result.model.members:
            cause = f'the table "{table}" is of members, and the model has none; ask for "plate_{table}"'
        elif table.startswith("plate") and not result.model.plates:
            cause = f'the table "{table}" is of plates, and the model has none; ask for another'
        raise wrong_input(cause, result.model.file)
    return {name: data for name, data in found.items() if data.columns}
