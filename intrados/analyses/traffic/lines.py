"""Influence lines along the lanes of one analysis."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.analyses.job import LoadSet
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.traffic import functionals
from intrados.analyses.traffic.cubics import AT_GAUSS, GAUSS, Lines, fitted
from intrados.analyses.traffic.functionals import Functionals, named_weights
from intrados.analyses.traffic.linearised import Linearised, UnitLoads, jumps
from intrados.analyses.traffic.pieces import LanePieces, spread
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
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute, Route
from intrados.loads.pruning import stacked
from intrados.loads.table import point_loads
from intrados.numerics.arrays import Bools, Floats, Keys, keys
from intrados.numerics.recent import Recent

if TYPE_CHECKING:
    from intrados.analyses.traffic.slab_pieces import SlabPieces

_DOWN = np.array([0.0, 0.0, -1.0, 0.0, 0.0, 0.0])
SOME_PLACES = np.array([0.17, 0.31, 0.5, 0.73])  # along a lane
_KEPT = 256  # quantities whose lines are kept


class QuantityLines(NamedTuple):
    lanes: list[Lines]  # of the quantity, and then of its concurrent forces
    sagging: (
        Floats  # [1] the moment at its section, or else itself, with a load of 1 per length on every lane
    )


class InfluenceSolver:
    """A mesh, in first order or about the state under `initial`, with the lanes on it.

    That state is sought first near the one that `coarser` has, unless it is known to be `held`.
    """

    def __init__(
        self,
        structure: Structure,
        initial: LoadSet | None,
        routes: list[AnyRoute],
        mesh: Mesh,
        coarser: "InfluenceSolver | None" = None,
        held: SecondOrderResponse | None = None,
    ) -> None:
        self.structure, self.mesh, self._initial, self.routes = structure, mesh, initial, routes
        self.held = held
        if initial and not held:
            self.held = SecondOrderSolver(structure, initial).solve_on(
                mesh, coarser.held if coarser else None
            )
        self.linearised = self._linearise(mesh, self.held.solution if self.held else None)
        self._is_taut = False
        self.warnings = self.held.warnings if self.held else ()
        self._others, self._quantities = Recent[InfluenceSolver](2), Recent[QuantityLines](_KEPT)

    def _linearise(self, mesh: Mesh, held: Solution | None, *, taut: bool = False) -> Linearised:
        return Linearised(mesh, held, taut=taut)

    @cached_property
    def _tautened(self) -> "InfluenceSolver":
        twin = copy(self)
        twin.linearised, twin._is_taut = self._linearise(self.mesh, self.linearised.held, taut=True), True
        twin._others, twin._quantities = Recent[InfluenceSolver](2), Recent[QuantityLines](_KEPT)
        for name in ("_gauss_loads", "_gap_loads"):
            twin.__dict__.pop(name, None)
        return twin

    @property
    def taut(self) -> "InfluenceSolver":
        """The same, with the cables that are slack under `initial` made taut: see `Linearised`."""
        return self if self._is_taut or not self.linearised.gaps.any() else self._tautened

    @cached_property
    def _gap_loads(self) -> UnitLoads:
        return self.linearised.shortenings(np.flatnonzero(self.mesh.unilateral))

    def per_gap(self, wanted: Functionals) -> Floats:
        """[value, cable] when each cable that can go slack is shortened by 1."""
        self.linearised.expect(2 * wanted.size, self._gap_loads)  # more values follow
        return self.linearised.smooth_ordinates(wanted, self._gap_loads)

    @cached_property
    def lanes(self) -> list["LanePieces | SlabPieces"]:
        return [self._pieces(route) for route in self.routes]

    def _pieces(self, route: AnyRoute) -> "LanePieces | SlabPieces":
        assert isinstance(route, Route)
        return LanePieces(self.mesh, route)

    def _with_nodes(self, sections: Sections, divide: Callable[[Mesh, Sections], Mesh]) -> "InfluenceSolver":
        def solver() -> InfluenceSolver:
            if (mesh := divide(self.mesh, sections)) is self.mesh:
                return self
            finer = type(self)(self.structure, self._initial, self.routes, mesh, self)
            return finer.taut if self._is_taut else finer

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

    def serving(
        self, names: list[str], sections: Sections, between: Sections | None
    ) -> tuple["InfluenceSolver", Bools]:
        """A solver for the sections of `EnvelopeSolver.bounds`, and those that need a mesh each."""
        none = np.zeros(len(sections.t), dtype=bool)
        if between is None:
            return self.for_ends(names, sections), none
        if self.structure.layout.shells:  # a second mesh would take too long
            return self, none
        solver = self.for_ends(names, between)
        short = np.searchsorted(keys(between.member, between.t), keys(sections.member, sections.t)) % 2 == 1
        return solver, solver.lacks_nodes(names, sections, short)

    def for_quantity(self, quantity: Quantity, *, on_node: bool = False) -> "InfluenceSolver":
        """A solver that gives it; if asked, one with a node there."""
        if (section := quantity.section) is None:
            return self
        needed = self._between_nodes(section) if on_node else self.lacks_nodes([quantity.in_beam], section)
        return self._with_nodes(section.some(needed), with_nodes_near)

    def for_each(self, quantities: list[Quantity]) -> Iterator[tuple[int, "InfluenceSolver"]]:
        """The number of each quantity, and a solver that gives it. Sections that lie apart share a mesh."""
        meshes: list[dict[int, Sections]] = []  # the section in each element that is to be divided
        which = np.full(len(quantities), -1)
        for i, one in enumerate(quantities):
            if (section := one.section) and self.lacks_nodes([one.in_beam], section)[0]:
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

    def _on_members(self, stations: list[Floats], later: bool) -> UnitLoads:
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

    def loads_at(self, stations: list[Floats], later: bool = False) -> UnitLoads:
        """A case for each of these stations, in the first lanes."""
        return self._on_members(stations, later)

    def _for_lines(self) -> UnitLoads:
        return self.loads_at([spread(lane.breaks, GAUSS) for lane in self.lanes])

    @cached_property
    def _gauss_loads(self) -> UnitLoads:
        return self._for_lines()

    def expect(self, values: int) -> None:
        self.linearised.expect(values, self._gauss_loads)

    def _joints(self) -> Keys:
        return self.structure.skeleton.segments.starts

    def repeats(self, sections: Sections) -> Bools:
        """[section] those with the lines of the one before, as nothing happens between their two sides."""
        structure, places = self.structure, keys(sections.member, sections.t)
        changes = [self._joints(), structure.members.steps]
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
            if not isinstance(lane, LanePieces):
                cuts = smooth[:, start : (start := start + lane.route.cases.shape[0])]
                out.append(lane.lines(cuts * (np.abs(cuts).max(axis=1) > noise)[:, None]))
                continue
            own = slice(start, start := start + 4 * (len(lane.breaks) - 1))
            lines, size = fitted(smooth[:, own], lane.breaks), np.abs(smooth[:, own]).max(axis=1)
            if inside and steps is not None and steps[:, own].any():
                lines = lane.with_jumps(lines, fitted(steps[:, own], lane.breaks), inside)
                size = np.abs(lines.cubics.reshape(-1, 4) @ AT_GAUSS).reshape(len(size), -1).max(axis=1)
            lines.cubics[size <= noise] = 0.0
            out.append(lines)
        return out

    def _own_lines(self, quantity: Quantity) -> QuantityLines:
        lanes, rows = self.lines(self.wanted(quantity)), slice(None if quantity.section is None else -1)
        sagging = _loaded_throughout(lanes)[[-1 if quantity.section else 0]]
        return QuantityLines([lane.some(rows) for lane in lanes], sagging)

    def lines_of(self, quantity: Quantity) -> QuantityLines:
        return self._quantities.get(quantity.key, lambda: self.for_quantity(quantity)._own_lines(quantity))

    def per_gap_of(self, quantity: Quantity) -> Floats:
        """[value, cable] as `per_gap`, for a quantity and then its concurrent forces."""
        solver = self.for_quantity(quantity)
        return solver.per_gap(solver.wanted(quantity))[: None if quantity.section is None else -1]

    def prepare(self, quantities: list[Quantity]) -> None:
        """Find the lines of these quantities together, for `lines_of` to give."""
        for i, solver in self.for_each(new := [one for one in quantities if one.key not in self._quantities]):
            self._quantities.get(new[i].key, partial(solver._own_lines, new[i]))

    def deflections(self) -> Functionals:
        """At some places along the first lane."""
        ends = element_ends(self.structure, for_envelopes(self.structure))
        near = ends.some(np.isin(ends.member, self.routes[0].loaded[0].member)).some(slice(None, None, 7))
        return self.weighted(named_weights(self.structure, ["uz"], near), near)

    def under_few_loads(self) -> UnitLoads:
        return self.loads_at([self.routes[0].length * SOME_PLACES])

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
