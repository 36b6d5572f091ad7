"""A load as a hand calculation sees it: forces at points of the span, and a free strain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of
from intrados.fem.results.cuts import reach
from intrados.fem.structure.structure import Structure
from intrados.geometry.quadrature import WEIGHTS
from intrados.loads.density import densities
from intrados.loads.table import Loads, combine
from intrados.model import AnyLoad
from intrados.numerics.arrays import Bools, Floats, Ints, keys, snap
from intrados.verification.checking.survey.rib import SAME_PLACE, Rib

_EDGES = np.linspace(0, 1, 33)  # the quarter points and the crown are among them
_FEW = 3  # more point loads than this stand for a spread load
_WHOLE_SPAN, _SHORT = 0.75, 0.125  # a load that covers more of the span is on all of it; less, at a point
_MOST_KEPT = 100
_NEAR_END = 0.5 + 0.5 / np.sqrt(3)
# [Gauss point, corner] the shape functions of a shell.
_SHARES = np.array([np.roll([_NEAR_END**2, 1 / 6, (1 - _NEAR_END) ** 2, 1 / 6], i) for i in range(4)])
SLIGHT = 1e-6


class PointForces(NamedTuple):
    """A load as discrete forces. A distributed load has one at each quadrature point."""

    points: Floats  # [force, 3]
    forces: Floats  # [force, 3]
    member: Ints  # -1 at a node, or on a plate
    node: Ints  # -1 on a member, or on a plate
    single: Bools  # a point load, and not a piece of a spread one

    def on(self, members: Bools, nodes: Bools, plates: bool = False) -> Bools:
        """Which of them act on the members and nodes that are marked, or on any plate."""
        elsewhere = np.where(self.node < 0, plates, nodes[self.node])
        return np.where(self.member < 0, elsewhere, members[self.member])


class EquivalentLoad(NamedTuple):
    """Weight as the formulas take it: a uniform load, and a point load `at` a quarter point or the crown.

    A `one_sided` uniform load covers the half span that holds `at`, and any other the whole span. `centre` is
    that of the real load.
    """

    uniform: float
    point: float
    at: float
    one_sided: bool
    centre: float


def _nearest(at: float) -> float:
    return 0.5 if abs(at - 0.5) < 0.1 else 0.25 if at < 0.5 else 0.75


def _panel_edges(structure: Structure, member: int, x: Floats) -> Floats:
    """The approximate parameters at which the member passes each `x`."""
    t = np.linspace(0, 1, 1025 if member in structure.members.curves else 2)
    passes = structure.members.curve(member).point(t)[:, 0]
    way = 1 if passes[-1] > passes[0] else -1
    return snap(np.interp(x[(x > passes.min()) & (x < passes.max())], passes[::way], t[::way]))


def _on_plates(structure: Structure, on_corners: Floats) -> PointForces:
    """At the Gauss points of each shell, with the same resultant and moments as the forces on its corners."""
    shells = structure.layout.shells
    assert shells
    points = _SHARES @ shells.grid.points[shells.grid.nodes] + shells.arms[:, None]
    forces, nowhere = np.linalg.inv(_SHARES) @ on_corners[..., :3], np.full(4 * len(points), -1)
    return PointForces(points.reshape(-1, 3), forces.reshape(-1, 3), nowhere, nowhere, nowhere > 0)


def point_forces(rib: Rib, loads: Loads, cuts: Floats = _EDGES) -> PointForces:
    """No panel of the quadrature straddles one of the `cuts`, which are fractions of the span."""
    structure, given, at_nodes = rib.structure, loads.members, loads.nodes
    count, members = len(at_nodes.node), structure.members
    points = structure.layout.points[at_nodes.node] + at_nodes.offset
    parts = [(points, at_nodes.values[:, 0, :3], np.full(count, -1), at_nodes.node, np.ones(count, bool))]
    if len(loaded := np.unique(given.member)):
        x, long = rib.start[0] + rib.span * cuts, np.ptp(reach(members), axis=1) > rib.span / len(_EDGES)
        edges = [keys(m, _panel_edges(structure, m, x)) for m in loaded[long[loaded]].tolist()]
        whole = np.tile([0.0, 1.0], (len(loaded), 1))
        samples, panels = members.sample(loaded, whole, np.concatenate([given.breaks, *edges]), given.points)
        forces = densities(members, given, samples, panels).loads.sum(axis=0)[..., :3] * WEIGHTS[:, None]
        points = members.start[panels.member, None] + members.axis(panels.member, panels.t).point
        owner, single = (a.repeat(len(WEIGHTS)) for a in (panels.member, panels.t[:, 0] == panels.t[:, -1]))
        parts.append((points.reshape(-1, 3), forces.reshape(-1, 3), owner, np.full(len(owner), -1), single))
    if loads.on_shells is not None:
        parts.append(_on_plates(structure, loads.on_shells))
    found = PointForces(*map(np.concatenate, zip(*parts, strict=True)))
    at = (found.points[:, 0] - rib.start[0]) / rib.span
    # What stands over an arch's springing goes straight to the ground, but a frame's legs lie there.
    inside = np.abs(at - 0.5) < 0.5 + (SAME_PLACE if rib.is_frame else -SAME_PLACE)
    return PointForces(*(a[inside & found.forces.any(axis=1)] for a in found))


@dataclass(frozen=True, eq=False)
class Action:
    """Some cases, each with a factor, and what they put on the span of `rib`."""

    name: str
    factors: Mapping[str, float]
    rib: Rib

    @cached_property
    def loads(self) -> Loads:
        return combine((factor, self.rib.structure.cases[case]) for case, factor in self.factors.items())

    @property
    def entries(self) -> list[AnyLoad]:
        """The loads as the model gives them."""
        return [load for case in self.factors for load in self.rib.structure.model.cases[case].loads]

    def has(self, *kinds: type) -> bool:
        return any(isinstance(load, kinds) for load in self.entries)

    @cached_property
    def forces(self) -> PointForces:
        return point_forces(self.rib, self.loads)

    def lies_on(self, members: Sequence[int]) -> Bools:
        """Which of the `forces` act on these members, or at their nodes."""
        structure = self.rib.structure
        nodes = nodes_of(structure, np.isin(np.arange(len(structure.members.names)), members))
        return np.isin(self.forces.member, members) | np.isin(self.forces.node, np.flatnonzero(nodes))

    @cached_property
    def at(self) -> Floats:
        return np.asarray((self.forces.points[:, 0] - self.rib.start[0]) / self.rib.span).clip(0, 1)

    @cached_property
    def weights(self) -> Floats:
        """Each force's share for one rib, in that rib's plane. The bracing takes what leaning ribs leave."""
        return np.asarray(-self.forces.forces[:, 2] / self.rib.count / self.rib.up[2])

    @cached_property
    def sizes(self) -> Floats:
        """The sum of the forces along X, Y and Z, whatever their sign."""
        return np.asarray(np.abs(self.forces.forces).sum(axis=0))

    @property
    def is_weight(self) -> bool:
        return bool(self.weights.sum() > 0 and self.sizes.argmax() == 2)

    @property
    def has_weight(self) -> bool:
        return bool(self.weights.sum() > SLIGHT * self.sizes.sum())

    def strain_of(self, members: Sequence[int]) -> float:
        """The mean free strain of these members."""
        lengths = [self.rib.structure.members.curve(m).length for m in members]
        return float(np.average(self.loads.strains[list(members), 0], weights=lengths)) if lengths else 0.0

    @property
    def strain(self) -> float:
        return self.strain_of(self.rib.chords or self.rib.members)

    @property
    def is_strain(self) -> bool:
        return bool(self.strain or self.strain_of(self.rib.tie))

    def lumped(self, values: Floats, more: Sequence[float] = ()) -> tuple[Floats, Floats]:
        """One value for each force, gathered at the edges and middles of panels: their places and their sums.

        Each panel keeps its resultant and its first two moments, so statics is exact at the edges (`more`
        adds to those), and a smooth influence line is summed as by Simpson's rule. Point loads stay where
        they are, unless there are very many.
        """
        edges, single = np.union1d(_EDGES, np.round(more, 9)), self.forces.single
        exact = single & (len(np.unique(self.at[single].round(9))) <= _MOST_KEPT)
        at, spread = self.at[~exact], values[~exact]
        panel = np.searchsorted(edges[1:-1], at)
        low, width = edges[panel], np.diff(edges)[panel]
        u = (at - low) / width
        shares = (1 - u) * (1 - 2 * u), 4 * u * (1 - u), u * (2 * u - 1)
        every = np.concatenate([self.at[exact], *(low + step * width for step in (0, 0.5, 1))])
        places, place = np.unique(every.round(9), return_inverse=True)
        sums = np.bincount(place, np.concatenate([values[exact], *(spread * share for share in shares)]))
        return places, sums.astype(np.float64)

    @cached_property
    def as_uniform(self) -> EquivalentLoad:
        """All the weight, evenly over the span."""
        centre = float(np.average(self.at, weights=self.weights))
        # Loads at every panel point stand for a load on the whole span, the end half-panels included.
        single = self.forces.single
        places = np.unique(self.at[single].round(6))
        multiples = places * (len(places) + 1)
        even = len(places) >= _FEW and np.allclose(multiples, 1 + np.arange(len(places)), atol=0.01)
        ends = self.weights[single].sum() / len(places) if even else 0.0
        return EquivalentLoad(float(self.weights.sum() + ends) / self.rib.span, 0.0, 0.5, False, centre)

    @cached_property
    def equivalent(self) -> EquivalentLoad:
        """The nearest of the loads for which there are formulas."""
        at, weights, single, centre = self.at, self.weights, self.forces.single, self.as_uniform.centre
        single = single & (len(np.unique(at[single].round(6))) <= _FEW)
        point, spread, covers = float(weights[single].sum()), float(weights[~single].sum()), 0.0
        if spread > SLIGHT * weights.sum():
            # A uniform load has a variance of a twelfth of its length squared.
            middle = at[~single] @ weights[~single] / spread
            covers = float(np.sqrt(abs(12 * (at[~single] - middle) ** 2 @ weights[~single] / spread)))
        if covers >= _WHOLE_SPAN:
            place = float(at[single] @ weights[single]) / point if point else 0.5
            return EquivalentLoad(spread / self.rib.span, point, _nearest(place), False, centre)
        if (place := _nearest(centre)) == 0.5 or covers < _SHORT:
            return EquivalentLoad(0.0, point + spread, place, place != 0.5, centre)
        return EquivalentLoad(spread / covers / self.rib.span, point, place, True, centre)

    def left_out(self, *kept: str) -> tuple[str, ...]:
        """A remark on any kinds of load in this action, other than those that the formula has `kept`."""
        loads = self.loads
        along_x, along_y, along_z = self.sizes > SLIGHT * self.sizes.sum()
        in_plates = loads.shell_strains is not None and loads.shell_strains.any()
        kinds = {
            "forces along X": along_x,
            "forces along Y": along_y,
            "weight": along_z,
            "couples": loads.nodes.values[:, 0, 3:].any(),
            "free strains": in_plates or loads.strains[:, 0].any() or loads.varying.series[..., 0].any(),
            "a gradient of temperature": loads.strains[:, 1].any() or loads.varying.series[..., 5].any(),
            "movements": loads.nodes.values[:, 1].any(),
        }
        left = [kind for kind, found in kinds.items() if found and kind not in kept]
        return (f"the load also has {' and '.join(left)}, which the hand value leaves out",) * bool(left)
