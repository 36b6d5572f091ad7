"""Influence lines along the lanes of one analysis."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from intrados.analyses.job import Job, LoadSet
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.traffic import functionals, lanes_of
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.functionals import Functionals, named_weights
from intrados.analyses.traffic.linearised import Linearised, UnitLoads, jumps
from intrados.analyses.traffic.pieces import LanePieces, coarsest, spread
from intrados.analyses.traffic.quantity import (
    SAME_PLACE,
    Quantity,
    Sections,
    concurrent_names,
    containing,
    element_ends,
    for_envelopes,
    with_nodes_at,
    with_nodes_near,
)
from intrados.analyses.traffic.roles import sagging_weights
from intrados.errors import Fault, ModelError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.results.probes import probe_response
from intrados.fem.solvers.margin import margin_of, probe_margin
from intrados.fem.solvers.refinement import Probe, joined, refine, warm_started
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import Route, route_of
from intrados.loads.pruning import stacked
from intrados.loads.table import point_loads
from intrados.model import Influence, Lane, Moving
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, keys
from intrados.numerics.recent import Recent

_GAUSS = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2
_AT_GAUSS = np.vander(_GAUSS, increasing=True).T
_TO_CUBIC = np.linalg.inv(_AT_GAUSS)
_DOWN = np.array([0.0, 0.0, -1.0, 0.0, 0.0, 0.0])
_KEPT = 256  # quantities whose lines are kept


def _fitted(ordinates: Floats, breaks: Floats) -> Lines:
    """From [value, station] ordinates inside the pieces, so that a jump has both its sides."""
    return Lines((ordinates.reshape(-1, 4) @ _TO_CUBIC).reshape(len(ordinates), -1, 4), breaks)


class QuantityLines(NamedTuple):
    lanes: list[Lines]  # of the quantity, and then of its concurrent forces
    sagging: Floats  # [1] the moment at its section, with a load of 1 per length on every lane


class InfluenceSolver:
    """A mesh, in first order or about the state under `initial`, with the lanes on it.

    That state is sought first near the one that `coarser` has.
    """

    def __init__(
        self,
        structure: Structure,
        initial: LoadSet | None,
        routes: list[Route],
        mesh: Mesh,
        coarser: "InfluenceSolver | None" = None,
    ) -> None:
        self.structure, self.mesh, self._initial, self.routes = structure, mesh, initial, routes
        self.held: SecondOrderResponse | None = None
        if initial:
            self.held = SecondOrderSolver(structure, initial).solve_on(
                mesh, coarser.held if coarser else None
            )
        self.linearised = Linearised(mesh, self.held.solution if self.held else None)
        self.lanes = [LanePieces(mesh, route) for route in routes]
        self.warnings = self.held.warnings if self.held else ()
        self._others, self._quantities = Recent[InfluenceSolver](2), Recent[QuantityLines](_KEPT)

    def _with_nodes(self, sections: Sections, divide: Callable[[Mesh, Sections], Mesh]) -> "InfluenceSolver":
        def solver() -> InfluenceSolver:
            if (mesh := divide(self.mesh, sections)) is self.mesh:
                return self
            return InfluenceSolver(self.structure, self._initial, self.routes, mesh, self)

        return self._others.get((divide, sections.key), solver) if len(sections.t) else self

    def _between_nodes(self, sections: Sections) -> Bools:
        fraction = containing(self.mesh, sections)[1]
        return np.asarray((fraction > 0) & (fraction < 1) & ~functionals.is_whole(self.mesh, sections.member))

    def lacks_nodes(self, names: list[str], sections: Sections, short: Bools | bool = False) -> Bools:
        """[section] those at which this mesh cannot give the values. Some may be in very `short` elements."""
        between, element = self._between_nodes(sections), containing(self.mesh, sections)[0]
        out = between & bool(self.held) & np.logical_not(short)
        special = np.isin(element, self.mesh.warping_rows) | (self.mesh.elements.multiplier[element] >= 0)
        if (asked := between & ~out & special).any():
            weights = named_weights(self.structure, names, sections.some(asked))
            out[asked] = ~functionals.follows_from_ends(self.mesh, element[asked], weights)
        return np.asarray(out)

    def for_ends(self, names: list[str], sections: Sections) -> "InfluenceSolver":
        """A solver that gives the values at the `element_ends` of a finer mesh."""
        return self._with_nodes(sections.some(self.lacks_nodes(names, sections)), with_nodes_at)

    def for_quantity(self, quantity: Quantity, *, on_node: bool = False) -> "InfluenceSolver":
        """A solver that gives it; if asked, one with a node there."""
        if (section := quantity.section) is None:
            return self
        needed = self._between_nodes(section) if on_node else self.lacks_nodes([quantity.name], section)
        return self._with_nodes(section.some(needed), with_nodes_near)

    def for_each(self, quantities: list[Quantity]) -> Iterator[tuple[int, "InfluenceSolver"]]:
        """The number of each quantity, and a solver that gives it. Sections that lie apart share a mesh."""
        meshes: list[dict[int, Sections]] = []  # the section in each element that is to be divided
        which = np.full(len(quantities), -1)
        for i, (name, _, section) in enumerate(quantities):
            if section is not None and self.lacks_nodes([name], section)[0]:
                which[i] = _add_apart(meshes, int(containing(self.mesh, section)[0][0]), section)
        yield from ((i, self) for i in np.flatnonzero(which < 0).tolist())
        for number, taken in enumerate(meshes):
            solver = self._with_nodes(stacked(*taken.values()), with_nodes_near)
            yield from ((i, solver) for i in np.flatnonzero(which == number).tolist())

    def wanted(self, quantity: Quantity) -> Functionals:
        """A quantity that lacks no node, then its concurrent forces, and on a member the sagging moment."""
        names, section = [quantity.name, *concurrent_names(quantity, self.structure)], quantity.section
        if section is None:
            return functionals.at_node(self.mesh, names, quantity.node or "")
        weights, members = named_weights(self.structure, names, section), self.structure.members
        return self.weighted(np.concatenate([weights, sagging_weights(members, section)[None]]), section)

    def weighted(self, weights: Floats, sections: Sections) -> Functionals:
        """Each value in turn, from [value, section, PER_END] weights, at sections that lack no nodes."""
        return functionals.on_members(self.mesh, weights, sections)

    def loads_at(self, stations: list[Floats], later: bool = False) -> UnitLoads:
        """A case for each of these stations, in the first lanes."""
        parts, count = [], 0
        for route, own in zip(self.routes, stations, strict=False):
            for track in route.loaded:
                (which, t), column = track.locate(own, later), count + np.arange(len(own))
                parts.append(
                    (track.member[which], t, track.offset[which], column, np.full(len(t), track.share))
                )
            count += len(own)
        member, t, offset, column, share = map(np.concatenate, zip(*parts, strict=True))
        where = point_loads(member, t, offset, np.tile(_DOWN, (len(t), 1)))
        return self.linearised.unit_loads(count, column, where, share)

    @cached_property
    def _gauss_loads(self) -> UnitLoads:
        return self.loads_at([spread(lane.breaks, _GAUSS) for lane in self.lanes])

    def expect(self, values: int) -> None:
        self.linearised.expect(values, self._gauss_loads)

    def repeats(self, sections: Sections) -> Bools:
        """[section] those with the lines of the one before, as nothing happens between their two sides."""
        structure, places = self.structure, keys(sections.member, sections.t)
        changes = [structure.skeleton.segments.starts, structure.members.steps]
        changes += [self.held.solution.loads.members.points] if self.held else []
        found = np.sort(np.concatenate(changes))
        low, high = (np.searchsorted(found, places + 1j * step) for step in (-SAME_PLACE, SAME_PLACE))
        return np.asarray(np.append(False, places[1:] == places[:-1]) & (low == high))

    def cuts_lanes(self, sections: Sections) -> Bools:
        """[section] those that add a break to their lines, as they are inside an element that is loaded."""
        element, fraction = containing(self.mesh, sections)
        return np.asarray((fraction > 0) & (fraction < 1) & np.isin(element, self._gauss_loads.element))

    def lines(self, wanted: Functionals) -> list[Lines]:
        """In each lane."""
        loads, inside, noise = self._gauss_loads, wanted.inside, self.linearised.rounding(wanted)
        smooth = self.linearised.smooth_ordinates(wanted, loads)
        steps = jumps(inside, loads) if inside and np.isin(inside.element, loads.element).any() else None
        out, start = [], 0
        for lane in self.lanes:
            own = slice(start, start := start + 4 * (len(lane.breaks) - 1))
            lines, size = _fitted(smooth[:, own], lane.breaks), np.abs(smooth[:, own]).max(axis=1)
            if inside and steps is not None and steps[:, own].any():
                lines = lane.with_jumps(lines, _fitted(steps[:, own], lane.breaks), inside)
                size = np.abs(lines.cubics.reshape(-1, 4) @ _AT_GAUSS).reshape(len(size), -1).max(axis=1)
            lines.cubics[size <= noise] = 0.0
            out.append(lines)
        return out

    def _own_lines(self, quantity: Quantity) -> QuantityLines:
        lanes, rows = self.lines(self.wanted(quantity)), slice(None if quantity.section is None else -1)
        return QuantityLines([lane.some(rows) for lane in lanes], _loaded_throughout(lanes)[-1:])

    def lines_of(self, quantity: Quantity) -> QuantityLines:
        return self._quantities.get(quantity.key, lambda: self.for_quantity(quantity)._own_lines(quantity))

    def prepare(self, quantities: list[Quantity]) -> None:
        """Find the lines of these quantities together, for `lines_of` to give."""
        for i, solver in self.for_each(new := [one for one in quantities if one.key not in self._quantities]):
            self._quantities.get(new[i].key, partial(solver._own_lines, new[i]))

    def under_uniform_load(self, weights: Floats, sections: Sections) -> Floats:
        """[value, section] with 1 per length on every lane, for [value, section, PER_END] `weights`."""
        return _loaded_throughout(self.lines(self.weighted(weights, sections))).reshape(weights.shape[:2])


def _add_apart(meshes: list[dict[int, Sections]], element: int, section: Sections) -> int:
    """Add it to the first mesh that has no other section in its element or the next, and give its number."""
    for number, taken in enumerate(meshes):
        if taken.get(element, section).t == section.t and taken.keys().isdisjoint((element - 1, element + 1)):
            taken[element] = section
            return number
    meshes.append({element: section})
    return len(meshes) - 1


def _loaded_throughout(lanes: list[Lines]) -> Floats:
    return np.asarray(np.sum([lane.areas() for lane in lanes], axis=0))


def routes_of(job: Job[Influence | Moving]) -> list[Route]:
    model, layout, place = job.structure.model, job.structure.layout, ("analyses", job.name)
    return [route_of(model, layout, lane, (*place, *key)) for key, lane in lanes_of(job.spec)]


def vet_lanes(job: Job[Influence | Moving]) -> None:
    structure, place = job.structure, ("analyses", job.name)
    if structure.stage and structure.members.stretches:
        part = few([structure.members.names[m] for m in structure.members.stretches])
        cause = f"stage {shown(structure.stage.name)} has only part of member {part}"
        raise ModelError([Fault((*place, "after"), f"{cause}; put traffic on a later stage")])
    for key, lane in lanes_of(job.spec):
        for member in job.model.members_in(lane.members if isinstance(lane, Lane) else lane):
            structure.refuse_absent("member", member, (*place, *key))
    routes_of(job)


def first_order(job: Job[Influence | Moving], routes: list[Route]) -> InfluenceSolver:
    """An influence analysis gives its lines at the nodes, so it has enough of them to draw one."""
    structure, neglect = job.structure, job.spec.neglect
    drawn = isinstance(job.spec, Influence)
    division = for_envelopes(structure) if drawn else coarsest(structure, routes, neglect)
    return InfluenceSolver(structure, None, routes, shared_mesh(structure, division, neglect))


def about_initial(
    job: Job[Influence | Moving], probe: Callable[[InfluenceSolver], Probe]
) -> tuple[InfluenceSolver, float | None]:
    """A solver whose mesh is fine enough for the initial state and for `probe`, and the mesh's error."""
    if not job.initial:
        return first_order(job, routes_of(job)), 0.0

    def probe_all(influences: InfluenceSolver) -> Probe:
        solution = influences.linearised.held
        held = (probe_response(solution, [], []), probe_margin(margin_of(solution))) if solution else ()
        return joined(*held, probe(influences), _probe_softness(influences))

    solve = warm_started(partial(InfluenceSolver, job.structure, job.initial, routes_of(job)))
    return refine(job.structure, for_envelopes(job.structure), job.spec.neglect, solve, probe_all)


def _probe_softness(influences: InfluenceSolver) -> Probe:
    """Deflections under a few unit loads, which show the magnification even where `initial` bends nothing."""
    lane, structure, held = influences.lanes[0], influences.structure, influences.linearised.held
    ends = element_ends(structure, for_envelopes(structure))
    near = ends.some(np.isin(ends.member, lane.route.loaded[0].member)).some(slice(None, None, 7))
    loads = influences.loads_at([lane.route.length * np.array([0.17, 0.31, 0.5, 0.73])])
    wanted = influences.weighted(named_weights(structure, ["uz"], near), near)
    found = influences.linearised.ordinates(wanted, loads).ravel()
    noise = 1e-9 * structure.size / (held.force_scale if held else 1.0)
    return found, np.full(len(found), np.abs(found).max() + noise)
