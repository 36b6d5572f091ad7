"""Influence lines along the lanes of one analysis."""

import copy
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
import scipy.sparse as sparse
from numpy.polynomial import legendre

from intrados.analyses.job import Job, LoadSet
from intrados.analyses.second_order import SecondOrderSolver
from intrados.analyses.traffic import lanes_of
from intrados.analyses.traffic.linearised import Functionals, Linearised, UnitLoads
from intrados.analyses.traffic.quantity import (
    SAME_PLACE,
    Quantity,
    Sections,
    element_ends,
    for_envelopes,
    with_node_at,
)
from intrados.elements.members import Members
from intrados.elements.torsion import POLAR, SHEAR_Y, SHEAR_Z
from intrados.errors import Fault, ModelError
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.results.probes import probe_response
from intrados.fem.solvers.refinement import Probe, joined, probe_margin, refine
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import Route, Track, route_of
from intrados.loads.table import point_loads
from intrados.model import Influence, Lane, Moving
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Floats, expand, keys, largest

_PIECES = 64  # at least, on a member whose lines are not cubic; the error is then about 1e-7
_GRADED = 4 / _PIECES * 0.8 ** np.arange(1, 24)
# Times the length in which warping dies away. A cubic between each two follows that to 2e-5.
_LAYERED = np.append(-4 * np.log(1 - np.arange(1, 8) / 8), 14.0)
_GAUSS = (legendre.leggauss(4)[0] + 1) / 2
_GAUSS_WEIGHTS = legendre.leggauss(4)[1] / 2
_TO_CUBIC = np.linalg.inv(np.vander(_GAUSS, increasing=True))
_DOWN = np.array([0.0, 0.0, -1.0, 0.0, 0.0, 0.0])


def _in_layers(members: Members, m: int, span: Floats, offset: Floats) -> Floats:
    """Parameters near the ends of these elements, where the lines of a load that twists are not cubic."""
    member = np.full(len(span), m)
    axis, constants = members.axis(member, span), members.torsion_at(member, span)
    arm = offset - constants[..., [SHEAR_Y, SHEAR_Z]]
    torque = arm[..., 0] * axis.axes[..., 2, 2] - arm[..., 1] * axis.axes[..., 1, 2]
    if members.uniform[m] and largest(torque) <= 1e-9 * np.sqrt(constants[..., POLAR].max()):
        return np.empty(0)
    reach = members.decay(member, span)[..., None] * _LAYERED
    inside = (reach > 0) & (reach < 0.4 * np.diff(span)[..., None])
    return np.append((span[..., None] + reach * [[1], [-1]])[inside], span.mean(axis=1))


def _breaks(mesh: Mesh, track: Track, i: int, section: Sections | None) -> Floats:
    """Stations on the track's member i, between which lines are cubic, or as good as."""
    members, m = mesh.topology.members, track.plans[i].member
    span = mesh.span[slice(*np.searchsorted(mesh.member, [m, m + 1]))]
    widths, cubic = np.diff(span)[:, 0], members.uniform[m] and not members.secant[m]
    counts = np.ceil(widths * (1 if cubic else _PIECES) * (1 - 1e-9)).astype(np.int64)
    element, step = expand(counts)
    t = [span[element, 0] + widths[element] * step / counts[element], np.ones(1)]
    if not cubic:
        # Where the axis starts upright, lines go as the square root of the station.
        steps = np.abs(np.diff(track.station(i, np.linspace(0, 1, _PIECES + 1))))
        t += [np.abs(end - _GRADED) for end in (0, 1) if steps[-end] < 0.6 * steps[1 - 3 * end]]
    if m in members.tapers:
        t.append(members.breaks.imag[members.breaks.real == m])
    if members.warps[m] and "warping" not in mesh.neglect:
        t.append(_in_layers(members, m, span, track.offset[i]))
    if section:
        t.append(section.t[section.member == m])
    return track.station(i, np.concatenate(t))


class LaneLines:
    """The influence lines of one lane. They are smooth between its `breaks`, at nodes and at `section`."""

    def __init__(self, linearised: Linearised, route: Route, section: Sections | None = None) -> None:
        self._linearised, self.route = linearised, route
        members = ((track, i) for track in route.loaded for i in range(len(track.plans)))
        found = [_breaks(linearised.mesh, track, i, section) for track, i in members]
        stations = np.sort(np.concatenate(found))
        self.breaks: Floats = stations[np.diff(stations, prepend=-np.inf) > 1e-7 * route.length]

    def loads_at(self, stations: Floats, later: bool = False) -> UnitLoads:
        parts = []
        for track in self.route.loaded:
            which, t = track.locate(stations, later)
            forces = np.tile(track.share * _DOWN, (len(t), 1))
            parts.append((track.member[which], t, track.offset[which], forces))
        where = point_loads(*map(np.concatenate, zip(*parts, strict=True)))
        column = np.tile(np.arange(len(stations)), len(parts))
        return self._linearised.unit_loads(len(stations), column, where)

    def spread(self, fractions: Floats) -> Floats:
        """The stations at these fractions of each piece."""
        return np.asarray(self.breaks[:-1, None] + np.outer(np.diff(self.breaks), fractions)).ravel()

    @cached_property
    def _gauss_loads(self) -> UnitLoads:
        return self.loads_at(self.spread(_GAUSS))

    def uniform_load(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The `forces` and `local` of one load, of 1 per length on the whole lane."""
        weights = sparse.csr_array(np.outer(np.diff(self.breaks), _GAUSS_WEIGHTS).reshape(1, -1))
        return weights @ self._gauss_loads.forces, self._gauss_loads.local @ weights.T

    def expect(self, values: int) -> None:
        self._linearised.expect(values, self._gauss_loads)

    def cubics(self, wanted: Functionals) -> Floats:
        """[value, piece, 4], fitted inside the pieces, so that a jump has both its sides."""
        ordinates = self._linearised.ordinates(wanted, self._gauss_loads)
        ordinates[np.abs(ordinates).max(axis=1) <= self._linearised.rounding(wanted)] = 0.0
        return np.asarray(ordinates.reshape(-1, 4) @ _TO_CUBIC.T).reshape(wanted.size, -1, 4)


class InfluenceSolver:
    """A mesh, in first order or about the state under `initial`, with the lanes on it."""

    def __init__(
        self, structure: Structure, initial: LoadSet | None, routes: list[Route], mesh: Mesh
    ) -> None:
        self.structure, self.mesh, self._initial, self.routes = structure, mesh, initial, routes
        self.held = SecondOrderSolver(structure, initial).solve_on(mesh) if initial else None
        self.linearised = Linearised(structure, mesh, self.held.solution if self.held else None)
        self.lanes = [LaneLines(self.linearised, route) for route in routes]
        self.warnings = self.held.warnings if self.held else ()

    def _on(self, mesh: Mesh) -> "InfluenceSolver":
        return InfluenceSolver(self.structure, self._initial, self.routes, mesh)

    def ask(self, quantity: Quantity, names: list[str]) -> tuple["InfluenceSolver", Functionals]:
        """The named values at the place of `quantity`, and a solver whose mesh has a node there."""
        if quantity.section is None:
            return self, self.linearised.at_node(names, quantity.node or "")
        mesh = with_node_at(self.mesh, quantity.section)
        influences = copy.copy(self) if mesh is self.mesh else self._on(mesh)
        wanted = influences.linearised.on_members(names, quantity.section)
        if wanted.inside:
            influences.lanes = [LaneLines(influences.linearised, one, wanted.inside) for one in self.routes]
        return influences, wanted

    @cached_property
    def _uniform_load(self) -> UnitLoads:
        forces, local = zip(*(lane.uniform_load() for lane in self.lanes), strict=True)
        none = np.empty(0, dtype=np.int64)
        return UnitLoads(sum(forces[1:], forces[0]), sum(local[1:], local[0]), none, none, np.empty(0))

    def under_uniform_load(self, weights: Floats, sections: Sections) -> Floats:
        """[value, section] with 1 per length on every lane, for [value, section, PER_END] `weights`."""
        wanted = self.linearised.weighted(weights, sections)._replace(inside=None)
        return self.linearised.ordinates(wanted, self._uniform_load).reshape(weights.shape[:2])

    def finer(self, division: Division) -> "InfluenceSolver":
        """With the nodes of `division`, which doubles some of `for_envelopes` one or more times."""
        mesh, segments = self.mesh, self.mesh.topology.skeleton.segments
        firsts = np.searchsorted(mesh.starts, keys(segments.member, segments.span[:, 0] - SAME_PLACE))
        parts = np.diff(firsts, append=len(mesh.member))
        if (division.parts <= parts).all():
            return self
        division = division._replace(parts=np.maximum(parts, division.parts))
        return self._on(build_mesh(mesh.topology, division, mesh.neglect))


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
    mesh = build_mesh(job.structure, for_envelopes(job.structure), job.spec.neglect)
    return InfluenceSolver(job.structure, None, routes, mesh)


def about_initial(
    job: Job[Influence | Moving], probe: Callable[[InfluenceSolver], Probe]
) -> tuple[InfluenceSolver, float | None]:
    """A solver whose mesh is fine enough for the initial state and for `probe`, and the mesh's error."""
    if not job.initial:
        return first_order(job, routes_of(job)), 0.0

    def probe_all(influences: InfluenceSolver) -> Probe:
        solution = influences.linearised.held
        held = (probe_response(solution, [], []), probe_margin(solution)) if solution else ()
        return joined(*held, probe(influences), _probe_softness(influences))

    solve = partial(InfluenceSolver, job.structure, job.initial, routes_of(job))
    return refine(job.structure, for_envelopes(job.structure), job.spec.neglect, solve, probe_all)


def _probe_softness(influences: InfluenceSolver) -> Probe:
    """Deflections under a few unit loads, which show the magnification even where `initial` bends nothing."""
    lane, structure, held = influences.lanes[0], influences.structure, influences.linearised.held
    ends = element_ends(structure, for_envelopes(structure))
    near = ends.some(np.isin(ends.member, lane.route.loaded[0].member)).some(slice(None, None, 7))
    loads = lane.loads_at(lane.route.length * np.array([0.17, 0.31, 0.5, 0.73]))
    found = influences.linearised.ordinates(influences.linearised.on_members(["uz"], near), loads).ravel()
    noise = 1e-9 * structure.size / (held.force_scale if held else 1.0)
    return found, np.full(len(found), np.abs(found).max() + noise)
