"""Carries a state from one mesh of a structure to a finer one, as a first guess for the solver."""

import numpy as np

from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, dot, keys, unit

_SMALL = 1e-6  # radians


def _parents(coarse: Mesh, fine: Mesh) -> Ints:
    """For each element of `fine`, the one of `coarse` that holds its middle."""
    of_members = np.searchsorted(coarse.starts, keys(fine.member, fine.span.mean(axis=1))) - 1
    return np.append(of_members, np.arange(len(coarse.member), len(coarse.elements.nodes)))


def _between(coarse: Mesh, old: State, rows: Ints, fraction: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The displacements and quaternions at these `points` of elements: a cubic in the corotational frame."""
    nodes, chord, x = coarse.elements.nodes[rows].T, coarse.elements.chord[rows], fraction[:, None]
    (first, second), (start, end) = old.u[nodes], old.quaternions[nodes]
    back = rotations.inverse(frame := unit(start + end))
    d = rotations.rotate(back, chord + second[:, :3] - first[:, :3]) - chord
    theta = 4 * rotations.compose(back, end)[:, 1:]
    swing, bulge = cross(chord, d) / dot(chord, chord)[:, None], x * (1 - x)
    phi, offset = (x - 0.5) * theta + 6 * bulge * swing, points - coarse.points[nodes[0]] - x * chord
    bent = offset + cross(phi, offset) + bulge * cross((2 * x - 1) * swing - theta / 2, chord)
    u = first + x * (second - first)
    u[:, :3] += rotations.rotate(frame, bent) - offset
    u[:, 3:] += rotations.rotate(frame, 6 * bulge * swing)
    return u, rotations.compose(frame, rotations.from_vector(phi))


def same_elements(coarse: Mesh, fine: Mesh) -> bool:
    """Whether each member has the same family in both, so that a state can be `interpolated`."""
    return coarse.topology.members is fine.topology.members


def interpolated_mode(coarse: Mesh, vector: Floats, fine: Mesh) -> Floats:
    """A [block, 6] small displacement, to any scale and with no multipliers."""
    state = State.at_rest(coarse).moved(vector * (_SMALL / coarse.motion(vector)))
    return interpolated(coarse, state, np.zeros((len(state.active), 6)), fine).u


def interpolated(coarse: Mesh, old: State, basic: Floats, fine: Mesh) -> State:
    """The state `old`, which has no history, with its `basic` forces. `fine` must divide the same pieces."""
    state, parent, joints = State.at_rest(fine), _parents(coarse, fine), len(fine.topology.skeleton.points)
    state.u[:joints], state.quaternions[:joints] = old.u[:joints], old.quaternions[:joints]
    grounds, was = fine.grounds[:, 1], coarse.grounds[:, 1]
    state.u[grounds], state.quaternions[grounds] = old.u[was], old.quaternions[was]
    spans = coarse.span[parent[: len(fine.member)]]
    fractions, inner = (fine.span - spans[:, :1]) / np.diff(spans), fine.inner
    nodes = fine.elements.nodes[inner, 0]
    found = _between(coarse, old, parent[inner], fractions[inner, 0], fine.points[nodes])
    state.u[nodes], state.quaternions[nodes] = found
    if len(rows := fine.warping_rows):
        ends, blocks = old.u[coarse.elements.blocks[parent[rows], 2:4], 0], fine.elements.blocks[rows, 2:4]
        state.u[blocks, 0] = (ends[:, :1] + fractions[rows] * np.diff(ends)) * ~fine.held[blocks, 0]
    # A multiplier is G' q, and G depends on the mesh.
    tied = np.flatnonzero(fine.elements.multiplier >= 0)
    removed = fine.elements.removed[fine.elements.shape[tied]]
    state.u[fine.elements.multiplier[tied]] = dot(removed, basic[parent[tied], None, :6])
    return state._replace(active=old.active[parent], time=old.time)
