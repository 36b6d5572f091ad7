"""The values that a history gives unasked, by their names."""

from collections.abc import Iterator

import numpy as np

from intrados.analyses.history.curves import Pattern
from intrados.analyses.history.gauges import Gauge, gauge_of
from intrados.analyses.history.solver import DECK, Asked, HistorySolver
from intrados.analyses.traffic.quantity import Sections, one_section
from intrados.model import FREEDOMS
from intrados.numerics.arrays import Floats

DECK_NAME = "deck acceleration"
_NEIGHBOURS = 2  # of a member that breaks
_SLIGHT = 0.05  # of the largest change of its kind: one that is smaller is not shown


def _first_largest(values: Floats) -> int:
    """The same one of two that differ only by rounding."""
    return int(np.argmax(np.abs(values) >= (1 - 1e-4) * np.abs(values).max()))


def _largest_motion(solver: HistorySolver, displacement: Floats) -> Gauge:
    """At the end of an element, or else at a corner of a shell."""
    mesh, structure = solver.motions.mesh, solver.job.structure
    ends, shells = displacement[mesh.elements.nodes[: len(mesh.member)], :3], structure.layout.shells
    if name := solver.job.spec.remove:
        ends = ends * (mesh.member != structure.members.index[name])[:, None, None]
    corners = displacement[shells.grid.nodes[shells.rows], :3] if shells else ends[:0]
    if (best := _first_largest(np.append(ends, corners))) < ends.size or not shells:
        element, end, axis = np.unravel_index(best, ends.shape)
        section = one_section(mesh.member[element], mesh.span[element, end], not end)
        return Gauge(FREEDOMS[axis], sections=section)
    shell, corner, axis = np.unravel_index(best - ends.size, corners.shape)
    grid, row = shells.grid, shells.rows[shell]
    at = tuple(grid.uv[row, corner].tolist())
    return gauge_of(structure, FREEDOMS[axis], plate=grid.surfaces.names[grid.plate[row]], at=at)


def _most_changed(solver: HistorySolver, value: str, sections: Sections, count: int) -> Iterator[Gauge]:
    if len(sections.t):
        changes = np.abs(solver.readings(every := Gauge(value, sections=sections)).static)
        least = max(_SLIGHT * changes.max(), solver.readings(every).noise)
        for _ in range(count):
            if changes[best := _first_largest(changes)] > least:
                yield Gauge(value, sections=sections.some(slice(best, best + 1)))
            changes[best] = 0.0


def _beside_the_break(solver: HistorySolver, name: str) -> Iterator[Gauge]:
    """The force in the members like it that take the most, and the moment in a beam at each of its ends."""
    structure = solver.job.structure
    members, segments, lost = structure.members, structure.skeleton.segments, structure.members.index[name]
    given, own = structure.model.members, structure.model.members[name]
    alike = [
        members.index[key] for key, one in given.items() if (one.kind, one.section) == (own.kind, own.section)
    ]
    first = np.unique(segments.member, return_index=True)[1]
    first = first[np.isin(segments.member[first], alike) & (segments.member[first] != lost)]
    middles = Sections(
        segments.member[first], segments.span[first].mean(axis=1), np.ones(len(first), dtype=bool)
    )
    yield from _most_changed(solver, "N", middles, _NEIGHBOURS)
    beams = members.flexural[segments.member] & (segments.member != lost)
    for node in structure.skeleton.alias[structure.layout.ends[lost]]:
        segment, end = np.nonzero((segments.nodes == node) & beams[:, None])
        yield from _most_changed(
            solver, "My", Sections(segments.member[segment], segments.span[segment, end], end == 0), 1
        )


def defaults_of(solver: HistorySolver) -> dict[str, Asked]:
    action, spec = solver.action, solver.job.spec
    if not isinstance(action, Pattern):
        return {DECK_NAME: Asked(DECK, None, action.runs)}
    gauges = [_largest_motion(solver, action.displacement)]
    gauges += _beside_the_break(solver, spec.remove) if spec.remove else ()
    out = {}
    for gauge in gauges:
        readings = solver.readings(gauge)
        side = int(readings.static[0] > 0) if spec.remove else None
        out[f"{gauge.value} of {readings.places[0]}"] = Asked(gauge, side, action.runs)
    return out
