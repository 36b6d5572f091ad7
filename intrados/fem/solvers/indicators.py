"""The error indicators of a mesh's elements under the forces of some states, gathered by piece."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from intrados.elements.family import TANGENT, Demand, Errors
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.topology import Topology
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, keys, norm

_OWN_MASS = 1 / 6 + 2 * 9 / 70  # of an element's mass: the trace of the translations between its two nodes
_OWN_POLAR = 9 / 70  # likewise for its twist, which gives this if it is cubic and more if it is linear


class Vibrating(NamedTuple):
    """A mesh that vibrates about the state `held`, or else about rest."""

    mesh: Mesh
    held: Solution | None
    square: float  # of the highest circular frequency
    mass: Floats  # [slot, 6, 6]


def _static_demand(solution: Solution, rows: Ints) -> Demand:
    mesh, loads = solution.mesh, solution.loads.members
    first, second = solution.state.u[mesh.elements.nodes[rows].T, :3] * (solution.order == TANGENT)
    chord, ends = mesh.elements.chord[rows] + second - first, solution.balance.forces.ends[rows]
    along, length = chord / norm(chord)[:, None], norm(mesh.elements.chord[rows])
    forces, moments = ends[..., :3], ends[..., 3:]
    torques, load = dot(moments, along[:, None]), norm(forces.sum(axis=1))
    bending, shear = (norm(cross(one, along[:, None])).max(axis=1) for one in (moments, forces))
    bending = np.maximum(bending + load * length / 4, shear * length / 2)
    arm = np.zeros(len(mesh.topology.members.names))
    np.maximum.at(arm, loads.member, np.hypot(*loads.offset.T))
    pull, torque = np.abs(dot(forces, along[:, None])).max(axis=1), np.abs(torques).max(axis=1)
    return Demand(length, pull, bending, torque, load, np.abs(torques.sum(axis=1)), arm[mesh.member[rows]])


def _demand(state: Solution | Vibrating, rows: Ints) -> Demand:
    if isinstance(state, Solution):
        return _static_demand(state, rows)
    elements = state.mesh.elements
    length = norm(chord := elements.chord[rows])
    held = _static_demand(state.held, rows) if state.held else Demand(length, *np.zeros((6, len(rows))))
    between = state.square * state.mass[elements.slots[rows, :2, :2].reshape(-1, 4)[:, 1:3].max(axis=1)]
    mass = np.einsum("eii->e", between[:, :3, :3]) / _OWN_MASS
    polar = np.einsum("ei,eij,ej->e", chord, between[:, 3:, 3:], chord) / (_OWN_POLAR * length**2)
    return held._replace(inertia=np.abs(mass) / length, polar_inertia=np.abs(polar) / length)


def element_errors(state: Solution | Vibrating) -> Errors:
    """[element of a member] zero unless it bends, and has no `divisions`."""
    mesh, members = state.mesh, state.mesh.topology.members
    out = Errors(*np.zeros((3, len(mesh.member))))
    chosen = np.flatnonzero((members.flexural & (members.divisions == 0))[mesh.member])
    for family, places in mesh.by_family(chosen).items():
        rows = chosen[places]
        with np.errstate(over="ignore", invalid="ignore"):
            demand = _demand(state, rows)._replace(plane=mesh.topology.plane)
            found = family.errors(members, mesh.member[rows], mesh.span[rows], demand, mesh.neglect)
        for whole, own in zip(out, found, strict=True):
            whole[rows] = np.where(own < np.inf, own, np.inf)
    return out


def with_cubic_twist(topology: Topology, chosen: Bools) -> Topology:
    """The same structure, in which these members have a cubic twist too."""
    members = topology.members
    chosen = chosen if members.cubic_twist is None else chosen | members.cubic_twist
    length = members.warping_length if members.any_warps else topology.size / 10
    members = replace(members, cubic_twist=chosen, warping_length=length)
    return replace(topology.topology, layout=replace(topology.layout, members=members))


def piece_errors(topology: Topology, division: Division, states: Iterable[Solution | Vibrating]) -> Errors:
    """The greatest indicators in each automatic piece. The mesh of a stage may have only some members."""
    out = np.zeros((3, len(division.parts)))
    starts = keys(topology.skeleton.segments.member[division.segment], division.span[:, 0])
    for state in states:
        names, whole = state.mesh.topology.members.names, state.mesh.member
        if names is not topology.members.names:
            whole = np.array([topology.members.index[name] for name in names])[whole]
        piece = np.searchsorted(starts, keys(whole, state.mesh.span.mean(axis=1))) - 1
        for greatest, own in zip(out, element_errors(state), strict=True):
            np.maximum.at(greatest, piece, own)
    return Errors(*np.where(division.automatic, out, 0.0))
