"""Influence lines along the lanes of one analysis."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from intrados.analyses.job import Job, LoadSet
from intrados.analyses.second_order import SecondOrderSolver
from intrados.analyses.traffic import functionals, lanes_of
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.functionals import Functionals, Inside, named_weights
from intrados.analyses.traffic.linearised import Linearised, UnitLoads, jumps
from intrados.analyses.traffic.memo import Memo
from intrados.analyses.traffic.quantity import (
    Quantity,
    Sections,
    concurrent_names,
    containing,
    element_ends,
    for_envelopes,
    with_node_at,
    with_nodes_at,
)
from intrados.analyses.traffic.roles import sagging_weights
from intrados.elements.members import Members, Neglect
from intrados.elements.torsion import POLAR, SHEAR_Y, SHEAR_Z
from intrados.errors import Fault, ModelError
from intrados.fem.assembly.division import Division, as_given
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.results.probes import probe_response
from intrados.fem.solvers.margin import margin_of, probe_margin
from intrados.fem.solvers.refinement import Probe, joined, refine
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import Route, Track, route_of
from intrados.loads.table import point_loads
from intrados.model import Influence, Lane, Moving
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, expand

_PIECES = 64  # at least, on a member whose lines are not cubic; the error is then about 1e-7
_GRADED = 4 / _PIECES * 0.8 ** np.arange(1, 24)
# Times the length in which warping dies away. A cubic between each two follows that to 2e-5.
_LAYERED = np.append(-4 * np.log(1 - np.arange(1, 8) / 8), 14.0)
_GAUSS = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2
_AT_GAUSS = np.vander(_GAUSS, increasing=True).T
_TO_CUBIC = np.linalg.inv(_AT_GAUSS)
_DOWN = np.array([0.0, 0.0, -1.0, 0.0, 0.0, 0.0])
_APART = 1e-7  # of the lane: the least distance between breaks
_KEPT = 256  # quantities whose lines are kept


def _twisted(members: Members, neglect: Neglect, track: Track) -> Bools:
    """[member of the track] those that warp, and that its load may twist."""
    out = members.warps[track.member] & ("warping" not in neglect)
    if out.any():
        member, ends = track.member[out], np.tile([0.0, 1.0], (out.sum(), 1))
        axes, constants = members.axis(member, ends).axes, members.torsion_at(member, ends)
        arm = track.offset[out, None] - constants[..., [SHEAR_Y, SHEAR_Z]]
        torque = np.abs(arm[..., 0] * axes[..., 2, 2] - arm[..., 1] * axes[..., 1, 2]).max(axis=1)
        out[out] = ~members.uniform[member] | (torque > 1e-9 * np.sqrt(constants[..., POLAR].max(axis=1)))
    return np.asarray(out)


def _in_layers(members: Members, m: int, span: Floats) -> Floats:
    """Parameters near the ends of these elements, where the lines of a load that twists are not cubic."""
    reach = members.decay(np.full(len(span), m), span)[..., None] * _LAYERED
    inside = (reach > 0) & (reach < 0.4 * np.diff(span)[..., None])
    return np.append((span[..., None] + reach * [[1], [-1]])[inside], span.mean(axis=1))


def _breaks(mesh: Mesh, track: Track, i: int, twisted: bool) -> Floats:
    """Stations on the track's member i, between which lines are cubic, or as good as."""
    members, m = mesh.topology.members, track.plans[i].member
    span = mesh.span[slice(*np.searchsorted(mesh.member, [m, m + 1]))]
    t = [span[:, 0], np.ones(1)]
    if not members.uniform[m] or members.secant[m]:
        widths = np.diff(span)[:, 0]
        counts = np.ceil(widths * _PIECES * (1 - 1e-9)).astype(np.int64)
        element, step = expand(counts)
        t[0] = span[element, 0] + widths[element] * step / counts[element]
        # Where the axis starts upright, lines go as the square root of the station.
        steps = np.abs(np.diff(track.station(i, np.linspace(0, 1, _PIECES + 1))))
        t += [np.abs(end - _GRADED) for end in (0, 1) if steps[-end] < 0.6 * steps[1 - 3 * end]]
    if m in members.tapers:
        t.append(members.breaks.imag[members.breaks.real == m])
    if twisted:
        t.append(_in_layers(members, m, span))
    return track.station(i, np.concatenate(t))


class LanePieces:
    """One lane on a mesh. The lines of values at nodes are cubic between its `breaks`."""

    def __init__(self, mesh: Mesh, route: Route) -> None:
        self.route, members = route, mesh.topology.members
        twisted = ((track, _twisted(members, mesh.neglect, track).tolist()) for track in route.loaded)
        found = [_breaks(mesh, track, *one) for track, flags in twisted for one in enumerate(flags)]
        self.breaks = self._distinct(np.concatenate(found))

    def _distinct(self, stations: Floats) -> Floats:
        stations = np.sort(stations)
        return np.asarray(stations[np.diff(stations, prepend=-np.inf) > _APART * self.route.length])

    def stations_of(self, sections: Sections) -> tuple[Floats, Floats]:
        """The station of each; and 1 where its member runs with the lane, -1 against it, 0 if off it."""
        stations, way = np.zeros((2, len(sections.t)))
        for track in self.route.loaded:
            for i in np.flatnonzero(np.isin(track.member, sections.member)).tolist():
                own = sections.member == track.plans[i].member
                stations[own], way[own] = track.station(i, sections.t[own]), 1 if track.forwards[i] else -1
        return stations, way

    def breaks_with(self, stations: Floats) -> Floats:
        after = np.searchsorted(self.breaks[1:-1], stations) + 1
        gaps = np.minimum(stations - self.breaks[after - 1], self.breaks[after] - stations)
        return self._distinct(np.append(self.breaks, stations[gaps > _APART * self.route.length]))


def spread(breaks: Floats, fractions: Floats) -> Floats:
    """The stations at these fractions of each piece."""
    return np.asarray(breaks[:-1, None] + np.outer(np.diff(breaks), fractions)).ravel()


def _fitted(ordinates: Floats, breaks: Floats) -> Lines:
    """From [value, station] ordinates inside the pieces, so that a jump has both its sides."""
    return Lines((ordinates.reshape(-1, 4) @ _TO_CUBIC).reshape(len(ordinates), -1, 4), breaks)


class QuantityLines(NamedTuple):
    lanes: list[Lines]  # of the quantity, and then of its concurrent forces
    sagging: Floats  # [1] the moment at its section, with a load of 1 per length on every lane


class InfluenceSolver:
    """A mesh, in first order or about the state under `initial`, with the lanes on it."""

    def __init__(
        self, structure: Structure, initial: LoadSet | None, routes: list[Route], mesh: Mesh
    ) -> None:
        self.structure, self.mesh, self._initial, self.routes = structure, mesh, initial, routes
        self.held = SecondOrderSolver(structure, initial).solve_on(mesh) if initial else None
        self.linearised = Linearised(mesh, self.held.solution if self.held else None)
        self.lanes = [LanePieces(mesh, route) for route in routes]
        self.warnings = self.held.warnings if self.held else ()
        self._others, self._quantities = Memo[InfluenceSolver](2), Memo[QuantityLines](_KEPT)

    def _with_nodes(self, sections: Sections, divide: Callable[[Mesh, Sections], Mesh]) -> "InfluenceSolver":
        def solver() -> InfluenceSolver:
            mesh = divide(self.mesh, sections)
            return (
                self
                if mesh is self.mesh
                else InfluenceSolver(self.structure, self._initial, self.routes, mesh)
            )

        return self._others.get((divide, sections.key), solver) if len(sections.t) else self

    def _between_nodes(self, sections: Sections) -> Bools:
        fraction = containing(self.mesh, sections)[1]
        return np.asarray((fraction > 0) & (fraction < 1) & ~functionals.is_whole(self.mesh, sections.member))

    def lacks_nodes(self, names: list[str], sections: Sections) -> Bools:
        """[section] those at which this mesh cannot give the values."""
        out = self._between_nodes(sections)
        if not self.held:
            element = containing(self.mesh, sections)[0]
            if (out := out & np.isin(element, self.mesh.warping_rows)).any():
                weights = named_weights(self.structure, names, sections.some(out))
                out[out] = ~functionals.follows_from_ends(self.mesh, element[out], weights)
        return out

    def for_ends(self, names: list[str], sections: Sections) -> "InfluenceSolver":
        """A solver that gives the values at the `element_ends` of a finer mesh."""
        return self._with_nodes(sections.some(self.lacks_nodes(names, sections)), with_nodes_at)

    def ask(self, quantity: Quantity, *, on_node: bool = False) -> tuple["InfluenceSolver", Functionals]:
        """A solver that gives the quantity; if asked, one with a node there. Its concurrent forces follow.

        Last comes the sagging moment, if it is on a member.
        """
        names, section = [quantity.name, *concurrent_names(quantity, self.structure)], quantity.section
        if section is None:
            return self, functionals.at_node(self.mesh, names, quantity.node or "")
        needed = self._between_nodes(section) if on_node else self.lacks_nodes(names, section)
        solver = self._with_nodes(section.some(needed), with_node_at)
        weights = (
            named_weights(self.structure, names, section),
            sagging_weights(self.structure.members, section),
        )
        return solver, solver.weighted(np.concatenate([weights[0], weights[1][None]]), section)

    def weighted(self, weights: Floats, sections: Sections) -> Functionals:
        """Each value in turn, from [value, section, PER_END] weights, at sections that lack no nodes."""
        return functionals.on_members(self.mesh, weights, sections, first_order=not self.held)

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
                lines = _with_jumps(lane, lines, _fitted(steps[:, own], lane.breaks), inside)
                size = np.abs(lines.cubics.reshape(-1, 4) @ _AT_GAUSS).reshape(len(size), -1).max(axis=1)
            lines.cubics[size <= noise] = 0.0
            out.append(lines)
        return out

    def lines_of(self, quantity: Quantity) -> QuantityLines:
        def find() -> QuantityLines:
            solver, wanted = self.ask(quantity)
            lanes, rows = solver.lines(wanted), slice(None if quantity.section is None else -1)
            return QuantityLines([lane.some(rows) for lane in lanes], _loaded_throughout(lanes)[-1:])

        return self._quantities.get(quantity.key, find)

    def under_uniform_load(self, weights: Floats, sections: Sections) -> Floats:
        """[value, section] with 1 per length on every lane, for [value, section, PER_END] `weights`."""
        return _loaded_throughout(self.lines(self.weighted(weights, sections))).reshape(weights.shape[:2])


def _loaded_throughout(lanes: list[Lines]) -> Floats:
    return np.asarray(np.sum([lane.areas() for lane in lanes], axis=0))


def _with_jumps(lane: LanePieces, smooth: Lines, steps: Lines, inside: Inside) -> Lines:
    """The lines with a break at each section, and with their `steps` on the part before it."""
    stations, way = lane.stations_of(inside.sections)
    breaks = lane.breaks_with(stations[way != 0])
    passed = way[:, None] * (stations[:, None] - (breaks[:-1] + breaks[1:]) / 2) > 0
    cubics = smooth.cut(breaks)
    cubics[inside.row] += steps.cut(breaks) * passed[..., None]
    return Lines(cubics, breaks)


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


def _coarsest(structure: Structure, routes: list[Route], neglect: Neglect) -> Division:
    """First order is exact on any mesh. Short elements serve only to give breaks to lines that need them."""
    members, given = structure.members, as_given(structure)
    divided = np.zeros(len(members.names), dtype=bool)
    for track in (track for route in routes for track in route.loaded):
        cubic = members.uniform[track.member] & ~members.secant[track.member]
        divided[track.member] |= ~cubic | _twisted(members, neglect, track)
    fine = for_envelopes(structure).parts
    return given._replace(parts=np.where(divided[structure.skeleton.segments.member], fine, given.parts))


def first_order(job: Job[Influence | Moving], routes: list[Route]) -> InfluenceSolver:
    """An influence analysis gives its lines at the nodes, so it has enough of them to draw one."""
    structure, neglect = job.structure, job.spec.neglect
    drawn = isinstance(job.spec, Influence)
    division = for_envelopes(structure) if drawn else _coarsest(structure, routes, neglect)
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

    solve = partial(InfluenceSolver, job.structure, job.initial, routes_of(job))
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
