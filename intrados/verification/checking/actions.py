"""A load as a hand calculation sees it: forces at points of the span, and a free strain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.elements.arrays import Bools, Floats, Ints, keys, snap
from intrados.elements.quadrature import WEIGHTS
from intrados.fem.cuts import reach
from intrados.fem.structure import Structure
from intrados.loads.density import densities
from intrados.loads.table import Loads, combine
from intrados.verification.checking.rib import SAME_PLACE, Rib

_EDGES = np.linspace(0, 1, 33)  # the quarter points and the crown are among them
_FEW = 3  # more point loads than this stand for a spread load
SLIGHT = 1e-6


class Forces(NamedTuple):
    points: Floats  # [force, 3]
    forces: Floats  # [force, 3]
    member: Ints  # -1 at a node
    node: Ints  # -1 on a member
    single: Bools  # a point load, and not a piece of a spread one


class Lane(NamedTuple):
    """Weight as a uniform load over part of the span, with one point load. Places are fractions of the span."""

    uniform: float
    point: float
    covers: float
    centre: float


def _panel_edges(structure: Structure, member: int, x: Floats) -> Floats:
    """Near enough the parameters at which the member passes each `x`."""
    t = np.linspace(0, 1, 1025 if member in structure.members.curves else 2)
    passes = structure.members.curve(member).point(t)[:, 0]
    way = 1 if passes[-1] > passes[0] else -1
    return snap(np.interp(x[(x > passes.min()) & (x < passes.max())], passes[::way], t[::way]))


def _forces(rib: Rib, loads: Loads) -> Forces:
    structure, given, at_nodes = rib.structure, loads.members, loads.nodes
    count, members = len(at_nodes.node), structure.members
    points = structure.layout.points[at_nodes.node] + at_nodes.offset
    parts = [(points, at_nodes.values[:, 0, :3], np.full(count, -1), at_nodes.node, np.ones(count, bool))]
    if len(loaded := np.unique(given.member)):
        x, long = rib.start[0] + rib.span * _EDGES, np.ptp(reach(members), axis=1) > rib.span / len(_EDGES)
        edges = [keys(m, _panel_edges(structure, m, x)) for m in loaded[long[loaded]].tolist()]
        whole = np.tile([0.0, 1.0], (len(loaded), 1))
        samples, panels = members.sample(loaded, whole, np.concatenate([given.breaks, *edges]), given.points)
        forces = densities(members, given, samples, panels).loads.sum(axis=0)[..., :3] * WEIGHTS[:, None]
        points = members.start[panels.member, None] + members.axis(panels.member, panels.t).point
        owner, single = (a.repeat(len(WEIGHTS)) for a in (panels.member, panels.t[:, 0] == panels.t[:, -1]))
        parts.append((points.reshape(-1, 3), forces.reshape(-1, 3), owner, np.full(len(owner), -1), single))
    found = Forces(*map(np.concatenate, zip(*parts, strict=True)))
    at = (found.points[:, 0] - rib.start[0]) / rib.span
    # What stands over an arch's springing goes straight to the ground, but a frame's legs lie there.
    inside = np.abs(at - 0.5) < 0.5 + (SAME_PLACE if rib.is_frame else -SAME_PLACE)
    return Forces(*(a[inside & found.forces.any(axis=1)] for a in found))


@dataclass(frozen=True, eq=False)
class Action:
    """Some cases, each with a factor, and what they put on the span of `rib`."""

    name: str
    factors: Mapping[str, float]
    rib: Rib

    @cached_property
    def loads(self) -> Loads:
        return combine((factor, self.rib.structure.cases[case]) for case, factor in self.factors.items())

    @cached_property
    def forces(self) -> Forces:
        return _forces(self.rib, self.loads)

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

    def strain_of(self, members: Sequence[int]) -> float:
        """The mean free strain of these members."""
        lengths = [self.rib.structure.members.curve(m).length for m in members]
        return float(np.average(self.loads.strains[list(members), 0], weights=lengths)) if lengths else 0.0

    @property
    def strain(self) -> float:
        return self.strain_of(self.rib.members)

    @property
    def is_strain(self) -> bool:
        return bool(self.strain or self.strain_of(self.rib.tie))

    def lumped(self, values: Floats, more: Sequence[float] = ()) -> tuple[Floats, Floats]:
        """One value for each force, gathered at the edges and middles of panels: their places and their sums.

        Each panel keeps its resultant and its first two moments, so statics is exact at the edges (`more`
        adds to those), and a smooth influence line is summed as by Simpson's rule.
        """
        edges = np.union1d(_EDGES, np.round(more, 9))
        panel = np.searchsorted(edges[1:-1], self.at)
        u = (self.at - edges[panel]) / np.diff(edges)[panel]
        places = np.sort(np.concatenate([edges, (edges[1:] + edges[:-1]) / 2]))
        shares = (1 - u) * (1 - 2 * u), 4 * u * (1 - u), u * (2 * u - 1)
        sums = [np.bincount(2 * panel + i, values * share, len(places)) for i, share in enumerate(shares)]
        return places, np.sum(sums, axis=0, dtype=np.float64)

    @cached_property
    def lane(self) -> Lane:
        at, weights, single = self.at, self.weights, self.forces.single
        if len(np.unique(at[single].round(6))) > _FEW:
            single = np.zeros(len(at), dtype=bool)
        centre, spread = np.average(at, weights=weights), weights[~single]
        if spread.sum() <= SLIGHT * weights.sum():
            return Lane(0.0, float(weights.sum()), 0.0, float(centre))
        # A uniform load has a variance of a twelfth of its length squared.
        middle = at[~single] @ spread / spread.sum()
        covers = np.sqrt(max(12 * (at[~single] - middle) ** 2 @ spread / spread.sum(), SLIGHT))
        uniform = spread.sum() / covers / self.rib.span
        return Lane(float(uniform), float(weights[single].sum()), float(covers), float(centre))

    def besides(self, *kept: str) -> tuple[str, ...]:
        """A remark on the kinds of load that it has and a formula for those `kept` leaves out."""
        loads, size = self.loads, self.sizes.sum()
        kinds = dict(
            zip(("forces along X", "forces along Y", "weight"), self.sizes > SLIGHT * size, strict=True)
        )
        kinds |= {
            "couples": loads.nodes.values[:, 0, 3:].any(),
            "free strains": loads.strains[:, 0].any() or len(loads.varying.member) > 0,
            "a gradient of temperature": loads.strains[:, 1].any(),
            "movements": loads.nodes.values[:, 1].any(),
        }
        left = [kind for kind, found in kinds.items() if found and kind not in kept]
        return (f"the load also has {' and '.join(left)}, which the hand value leaves out",) * bool(left)
