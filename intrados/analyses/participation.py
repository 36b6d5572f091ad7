"""Which members take part in a mode of buckling or of vibration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.elements.family import ELASTIC, TANGENT
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State, System
from intrados.fem.structure.topology import Topology
from intrados.loads.table import no_loads
from intrados.numerics.arrays import Bools, Floats, cross, dot, norm
from intrados.numerics.sparsity import components

TAKES_PART = 0.1  # of a mode's energy, or of its largest translation
_MAIN_ENERGY = 1 / 3  # that the main members may hold in a local mode, as they restrain the others' ends
_IN_LINE = np.cos(np.radians(25))
_ARCHED = 1.0005  # the length of a run of members, over the diagonal of the box around it
_DIFFERENCE_STEP = 1e-7  # radians
_MOST_NAMED = 3


class Participation(NamedTuple):
    energy: Floats  # [member, and then plate] its share of the strain energy
    driving: Floats  # [member] the work that its compression does, over that energy
    local: bool


def main_members(topology: Topology) -> tuple[Bools, Bools]:
    """The arched beams, and those at least half as long as the longest. Beams in line count as one."""
    members, ends = topology.members, topology.skeleton.alias[topology.layout.ends]
    beams = np.flatnonzero(members.flexural)
    if not len(beams):
        return members.flexural, members.flexural
    span = np.tile([0.0, 1.0], (len(beams), 1))
    inward = (members.axis(beams, span).axes[..., 0, :] * [[1], [-1]]).reshape(-1, 3)
    order = np.argsort(nodes := ends[beams].ravel(), kind="stable")
    pairs = [np.empty((0, 2), dtype=np.int64)]
    for step in range(1, 12):
        a, b = order[:-step], order[step:]
        in_line = (nodes[a] == nodes[b]) & (dot(inward[a], inward[b]) < -_IN_LINE)
        pairs.append(np.column_stack([a, b])[in_line] // 2)
    run = components(len(beams), np.concatenate(pairs))
    length = np.bincount(run, np.diff(members.distance(beams, span))[:, 0])[run]
    low, high = np.full((len(beams), 3), np.inf), np.full((len(beams), 3), -np.inf)
    np.minimum.at(low, run, topology.skeleton.points[ends[beams]].min(axis=1))
    np.maximum.at(high, run, topology.skeleton.points[ends[beams]].max(axis=1))
    arched, long = np.zeros((2, len(members.names)), dtype=bool)
    arched[beams], long[beams] = (
        length > _ARCHED * norm(high[run] - low[run]),
        2 * length >= length.max(initial=0.0),
    )
    return arched, long


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The state about which some modes move. Its elements' `Forces.ends` grow with a buckling factor."""

    mesh: Mesh
    order: int
    state: State
    ends: Floats
    growing: Floats | float = 0.0

    @cached_property
    def _unloaded(self) -> Loading:
        return place(self.mesh, no_loads(self.mesh.topology.members))[0]

    @cached_property
    def _main(self) -> tuple[Bools, Bools]:
        return main_members(self.mesh.topology)

    @cached_property
    def gyration(self) -> Floats:
        """[member] the least radius of gyration of each beam, by which a twist counts as a movement."""
        members = self.mesh.topology.members
        beams, out = np.flatnonzero(members.flexural), np.zeros(len(members.names))
        middle = np.full((len(beams), 1), 0.5)
        compliance = members.compliance_at(beams, middle)[:, 0]
        out[beams] = np.sqrt(compliance[:, 0] / compliance[:, 4:].max(axis=1))
        return out

    def _strains(self, vector: Floats) -> Floats:
        """[2, element, width] the basic forces and the deformations, displaced from the state by `vector`."""
        state = self.state.moved(vector) if self.order == TANGENT else self.state._replace(u=vector)
        _, _, q, v, _ = System(self.mesh).balance(self.order, state, self._unloaded).forces
        return np.array([q, v + self.mesh.elements.bowing(v) if self.order == TANGENT else v])

    def _elastic_energy(self, x: Floats) -> Floats:
        """[element] twice the strain energy of the very small displacement `x`."""
        q, e = self._strains(x) if self.order == ELASTIC else (self._strains(x) - self._strains(-x)) / 2
        return np.maximum(dot(q, e), 0.0)

    def elastic_stiffness(self, vector: Floats) -> float:
        """x' K x, with no geometric stiffness."""
        scale = _DIFFERENCE_STEP / self.mesh.motion(vector)
        return float(
            (self._elastic_energy(scale * vector).sum() + self._in_plates(scale * vector).sum()) / scale**2
        )

    def _in_plates(self, x: Floats) -> Floats:
        """[plate] as `_elastic_energy`."""
        if not (shells := self.mesh.topology.layout.shells):
            return np.empty(0)
        if self.order == ELASTIC:
            p, f, _ = shells.forces(ELASTIC, x, self.state.quaternions)
        else:
            ahead, behind = (
                np.array(shells.forces(TANGENT, *self.state.moved(x, s)[:2])) for s in (1.0, -1.0)
            )
            p, f, _ = (ahead - behind) / 2
        return np.asarray(np.bincount(shells.grid.plate, np.maximum((p * f).sum(axis=(1, 2)), 0.0)), float)

    def _in_connections(self, elastic: Floats) -> Floats:
        """[plate] the part of the elements' energy that is in its shear connection."""
        if not (shells := self.mesh.topology.layout.shells):
            return np.empty(0)
        grid, nodes = shells.grid, shells.connections.nodes[:, 1]
        plate = np.zeros(len(grid.points), dtype=np.int64)
        plate[grid.nodes[shells.rows]] = grid.plate[shells.rows, None]
        first = len(self.mesh.member) + len(self.mesh.topology.skeleton.connectors.nodes)
        own = elastic[first : first + len(nodes)]
        return np.asarray(np.bincount(plate[nodes], own, len(grid.surfaces.names)), float)

    def participation(self, vector: Floats, factor: float) -> Participation:
        """A member that swings under tension stores energy too: N times what its chord lengthens by."""
        mesh, count = self.mesh, len(self.mesh.member)
        x = vector * (_DIFFERENCE_STEP / mesh.motion(vector))
        elastic, (first, second) = self._elastic_energy(x), mesh.elements.nodes[:count].T
        chord = mesh.elements.chord[:count]
        if self.order == TANGENT:
            chord = chord + self.state.u[second, :3] - self.state.u[first, :3]
        across = norm(cross(chord, x[second, :3] - x[first, :3]))
        swing = (
            dot((self.ends + factor * self.growing)[:count, 1, :3], chord) * (across / mesh.lengths**2) ** 2
        )
        members = len(mesh.topology.members.names)
        energy = np.bincount(mesh.member, elastic[:count] + np.maximum(swing, 0.0), members)
        of_slip = self._in_connections(elastic)
        energy = np.append(energy, self._in_plates(x) + of_slip)
        nodes, springs = mesh.topology.supports.elastic
        in_supports = elastic[count:].sum() - of_slip.sum()
        in_supports += np.einsum("ni,nij,nj", x[nodes, :3], springs[:, :3, :3], x[nodes, :3])
        whole = energy.sum() + in_supports or 1.0
        driving = np.bincount(mesh.member, np.maximum(-swing, 0.0), members)
        return Participation(energy / whole, driving / whole, self._is_local(x, energy / whole))

    def _is_local(self, vector: Floats, energy: Floats) -> bool:
        """The main members hold little of the energy, and the ribs, or else the long members, are still."""
        mesh, (arched, long) = self.mesh, self._main
        if not long.any():
            return False
        ends = norm(vector[mesh.elements.nodes[: len(mesh.member)]].reshape(-1, 2, 2, 3)).max(axis=1)
        moves = np.maximum(ends[:, 0], ends[:, 1] * self.gyration[mesh.member])
        still = moves.max(
            where=(arched if arched.any() else long)[mesh.member], initial=0.0
        ) < TAKES_PART * max(
            moves.max(), norm(vector[: len(mesh.points), :3]).max() * bool(len(mesh.shell_slots))
        )
        return bool(still and energy[: len(long)][arched | long].sum() < _MAIN_ENERGY)


def holders(energy: Mapping[str, float], groups: Mapping[str, Sequence[str]]) -> str:
    """The few members that hold most of the `energy`; or else groups, each member in its smallest."""
    whole, smallest = sum(energy.values()), {}
    if sum(sorted(energy.values())[-_MOST_NAMED:]) < 0.9 * whole:
        by_size = sorted(groups.items(), key=lambda pair: -len(pair[1]))
        smallest = {member: group for group, members in by_size if len(members) > 1 for member in members}
    shares = {"the supports": 1 - whole}
    for member, share in energy.items():
        name = smallest.get(member, member)
        shares[name] = shares.get(name, 0.0) + share
    ranked = sorted(shares.items(), key=lambda pair: -round(pair[1], 3))[:_MOST_NAMED]
    return ", ".join(f"{name} {share:.0%}" for name, share in ranked if share >= ranked[0][1] / 10)
