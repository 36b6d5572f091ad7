"""Carries a state from one mesh of a structure to a finer one, as a first guess for the solver."""

import math

import numpy as np

from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State
from intrados.numerics import arrays
from intrados.numerics.arrays import Floats, Ints, keys
from intrados.numerics.compiled import kernel
from intrados.numerics.quaternions import product, quaternion, rotated_by, turned, undone
from intrados.numerics.vectors import cross, dot, head, plus, scale, store, tail

_SMALL = 1e-6  # radians


def _parents(coarse: Mesh, fine: Mesh) -> Ints:
    """For each element of `fine`, the one of `coarse` that holds its middle."""
    of_members = coarse.starts.searchsorted(keys(fine.member, (fine.span[:, 0] + fine.span[:, 1]) / 2)) - 1
    return np.concatenate([of_members, np.arange(len(coarse.member), len(coarse.elements.nodes))])


@kernel
def _set_between(
    u: Floats,
    q: Floats,
    old_u: Floats,
    old_q: Floats,
    nodes: Ints,
    chords: Floats,
    fraction: Floats,
    arm: Floats,
) -> None:
    """The displacements and quaternions at points of elements: a cubic in the corotational frame.

    Each point has the `nodes` and the chord of its element, and an `arm` from the first of those nodes.
    """
    for n in range(len(u)):
        first, second, chord, x = old_u[nodes[n, 0]], old_u[nodes[n, 1]], head(chords[n]), fraction[n]
        start, end = quaternion(old_q[nodes[n, 0]]), quaternion(old_q[nodes[n, 1]])
        w, v = start[0] + end[0], plus(start[1], 1.0, end[1])
        per = 1 / math.sqrt(w * w + dot(v, v))
        frame = per * w, scale(per, v)
        moved, spun = plus(head(second), -1.0, head(first)), plus(tail(second), -1.0, tail(first))
        d = plus(rotated_by(undone(frame), plus(chord, 1.0, moved)), -1.0, chord)
        theta = scale(4.0, product(undone(frame), end)[1])
        swing, bulge = scale(1 / dot(chord, chord), cross(chord, d)), x * (1 - x)
        phi, offset = plus(scale(x - 0.5, theta), 6 * bulge, swing), plus(head(arm[n]), -x, chord)
        bow = cross(plus(scale(2 * x - 1, swing), -0.5, theta), chord)
        bent = plus(plus(offset, 1.0, cross(phi, offset)), bulge, bow)
        translation = plus(plus(head(first), x, moved), 1.0, plus(rotated_by(frame, bent), -1.0, offset))
        store(u[n], translation, plus(plus(tail(first), x, spun), 6 * bulge, rotated_by(frame, swing)))
        q[n, 0], (q[n, 1], q[n, 2], q[n, 3]) = turned(frame, phi)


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
    if len(fine.grounds):
        grounds, was = fine.grounds[:, 1], coarse.grounds[:, 1]
        state.u[grounds], state.quaternions[grounds] = old.u[was], old.quaternions[was]
    spans = coarse.span[parent[: len(fine.member)]]
    fractions, inner = (fine.span - spans[:, :1]) / (spans[:, 1:] - spans[:, :1]), fine.inner
    own, rows = slice(joints, joints + len(inner)), parent[inner]
    nodes, chords = coarse.elements.nodes.take(rows, axis=0), coarse.elements.chord.take(rows, axis=0)
    places = nodes, chords, fractions[inner, 0], fine.points[own] - coarse.points[nodes[:, 0]]
    _set_between(state.u[own], state.quaternions[own], old.u, old.quaternions, *places)
    if len(rows := fine.warping_rows):
        ends, blocks = old.u[coarse.elements.blocks[parent[rows], 2:4], 0], fine.elements.blocks[rows, 2:4]
        state.u[blocks, 0] = (ends[:, :1] + fractions[rows] * np.diff(ends)) * ~fine.held[blocks, 0]
    if len(tied := (fine.elements.multiplier >= 0).nonzero()[0]):
        # A multiplier is G' q, and G depends on the mesh.
        removed = fine.elements.removed[fine.elements.shape[tied]]
        state.u[fine.elements.multiplier[tied]] = arrays.dot(removed, basic[parent[tied], None, :6])
    return state._replace(active=old.active[parent], time=old.time)
