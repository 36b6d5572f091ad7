"""Forces and displacements inside elements, by integrating from their ends along the true axis.

Values come twelve at a time: N, Vy, Vz, T, My, Mz, then the six global displacements.
"""

from typing import NamedTuple

import numpy as np

from intrados.elements import rotations
from intrados.elements.arrays import Bools, Floats, Ints, Keys, cross, dot, keys, norm, unit
from intrados.elements.beam import TANGENT
from intrados.elements.members import NO_KEYS, Panels
from intrados.elements.quadrature import Samples
from intrados.fem.equilibrium import Solution
from intrados.fem.stiffness import batches, compliances
from intrados.fem.system import State
from intrados.loads.density import Density, densities, moment_of

_SIGNS = np.array([1.0, -1.0, -1.0, 1.0, -1.0, 1.0])  # from the wrench on the face that looks along +x
_PASSES = 4  # on a deformed element: each finds the forces on the shape that the last one gave
_SAME_PLACE = 1e-9


class _Rods(NamedTuple):
    """Some elements, with what does not depend on their shape."""

    samples: Samples
    owner: Ints
    share: Floats  # [panel, point, 1] of the element's length, from its start
    nodes: Ints
    bar: Bools
    compliance: Floats
    free: Floats  # [panel, point, 6] strain without stress, on global axes
    ends: Floats  # [element, 2, 6] forces of the nodes
    loads: tuple[Density, Density]
    built_in: Floats | float = 0.0  # the strain that makes an imperfect shape

    def between(self, first: Floats, last: Floats, rates: Floats) -> Floats:
        """Integrate from `first`. What misses `last`, by rounding or the mesh's error, is spread evenly."""
        gained = self.samples.running(rates)
        missed = last - first - gained[self.samples.first[1:] - 1, -1]
        return np.asarray(first[self.owner, None] + gained + self.share * missed[self.owner, None])

    def section(self, loads: Density, arm: Floats) -> Floats:
        """The force and moment at points that lie at `arm` from any fixed one."""
        tips = np.stack([arm[self.samples.first[:-1], 0], arm[self.samples.first[1:] - 1, -1]], axis=1)
        ends = self.ends.copy()
        ends[..., 3:] += cross(tips, ends[..., :3])
        return _moved(self.between(-ends[:, 0], ends[:, 1], -loads.wrench(arm)), arm)

    def strain(self, wrench: Floats, compliance: Floats) -> Floats:
        return _turned(_turned(wrench, self.samples.axes.swapaxes(2, 3)) * compliance, self.samples.axes)


def _moved(wrench: Floats, arm: Floats) -> Floats:
    wrench[..., 3:] += cross(wrench[..., :3], arm)
    return wrench


def _turned(pair: Floats, matrix: Floats) -> Floats:
    return (pair.reshape(*pair.shape[:2], 2, 3) @ matrix).reshape(pair.shape)


def _rods(solution: Solution, rows: Ints, edges: Keys) -> tuple[_Rods, Panels]:
    mesh, loads = solution.system.mesh, solution.loads
    members, edges = mesh.structure.members, np.concatenate([edges, loads.members.edges])
    samples, panels = members.sample(mesh.member[rows], mesh.span[rows], edges, loads.members.points)
    owner, bar = samples.owner, members.bar[panels.member]
    full, true = compliances(samples, mesh.neglect, bar)
    stretch, curvature = loads.strains[panels.member].T[..., None, None]
    free = np.concatenate(
        [stretch * samples.axes[:, :, 0], curvature * ~bar[:, None, None] * samples.axes[:, :, 1]], -1
    )
    share = samples.running(samples.length[..., None]) / samples.total(samples.length)[owner, None, None]
    ends, on_panels = solution.balance.forces.ends[rows], densities(members, loads.members, samples, panels)
    rods = _Rods(
        samples,
        owner,
        share,
        mesh.elements.nodes[rows],
        members.bar[mesh.member[rows]],
        true,
        free,
        ends,
        on_panels,
    )
    return rods._replace(built_in=_built_in(solution, rods, rows, full)), panels


def _built_in(solution: Solution, rods: _Rods, rows: Ints, compliance: Floats) -> Floats | float:
    system = solution.system
    if system.imperfect is None:
        return 0.0
    elements = system.mesh.elements
    q = (elements.stiffness[elements.shape[rows]] @ system.imperfect.free[rows, :, None])[..., 0] * ~rods.bar[
        :, None
    ]
    wrench = np.repeat(q[rods.owner, None], rods.share.shape[1], axis=1)
    return rods.strain(_moved(wrench, rods.samples.arm), compliance)


def _small(rods: _Rods, state: State) -> Floats:
    samples, u = rods.samples, state.u[rods.nodes]
    swing = cross(samples.chord, u[:, 1, :3] - u[:, 0, :3]) / dot(samples.chord, samples.chord)[:, None]
    u[rods.bar, :, 3:] = swing[rods.bar, None]
    wrench = rods.section(Density(*map(np.add, *rods.loads)), samples.arm)
    rates = (rods.strain(wrench, rods.compliance) + rods.free) * samples.length[..., None]
    turn = rods.between(u[:, 0, 3:], u[:, 1, 3:], rates[..., 3:])
    slope = cross(turn, samples.axes[:, :, 0]) * samples.length[..., None]
    return np.concatenate(
        [wrench, rods.between(u[:, 0, :3], u[:, 1, :3], rates[..., :3] + slope), turn], axis=-1
    )


def _frames(rods: _Rods, state: State) -> tuple[Floats, Floats]:
    """Each element's halfway rotation, and half the turn of its end against its start."""
    q, chord = state.quaternions[rods.nodes], rods.samples.chord
    was, now = unit(chord), unit(chord + np.diff(state.u[rods.nodes, :3], axis=1)[:, 0])
    q[rods.bar] = unit(np.column_stack([1 + dot(was, now) + 1e-100, cross(was, now)]))[rods.bar, None]
    half = rotations.to_vector(rotations.compose(rotations.inverse(q[:, 0]), q[:, 1])) / 2
    return unit(q.sum(axis=1)), half


def _large(rods: _Rods, state: State) -> tuple[Floats, Floats, Floats]:
    """The wrench as the undeformed section would have it, the shift, and the rotation as a quaternion."""
    samples, (dead, follower) = rods.samples, rods.loads
    (frame, half), ends = _frames(rods, state), state.u[rods.nodes, :3]
    tangent, length = samples.axes[:, :, 0], samples.length[..., None]
    strain, turn = rods.free + rods.built_in, (2 * rods.share - 1) * half[rods.owner, None]
    for _ in range(_PASSES):
        turn = rods.between(-half, half, (strain[..., 3:] + cross(turn, strain[..., 3:]) / 2) * length)
        q = rotations.compose(frame[rods.owner, None], rotations.from_vector(turn))
        slope = rotations.shift(q, tangent) + rotations.rotate(q, strain[..., :3])
        shift = rods.between(ends[:, 0], ends[:, 1], slope * length)
        force, couple = dead.force, dead.couple
        if dead.lever.any():
            couple = couple + moment_of(
                rotations.rotate(q[:, :, None], dead.lever.swapaxes(2, 3)).swapaxes(2, 3)
            )
        if follower.force.any() or follower.couple.any():
            grown = np.where(length > 0, norm(tangent + slope)[..., None], 1.0)
            force = force + grown * rotations.rotate(q, follower.force)
            couple = couple + grown * rotations.rotate(q, follower.moment)
        wrench = rods.section(
            Density(force, couple, 0 * dead.lever), samples.arm + shift - ends[rods.owner, :1]
        )
        wrench = rotations.rotate(rotations.inverse(q)[:, :, None], wrench.reshape(*q.shape[:2], 2, 3))
        wrench = wrench.reshape(strain.shape)
        strain = rods.strain(wrench, rods.compliance) + rods.free + rods.built_in
    return wrench, shift, q


def profile(solution: Solution, rows: Ints, edges: Keys = NO_KEYS) -> tuple[Panels, Floats]:
    """[panel, point, 12] values in the elements `rows`, whose panels also end at `edges`."""
    rods, panels = _rods(solution, rows, edges)
    state, imperfect = solution.balance.state, solution.system.imperfect
    if solution.order != TANGENT:
        out = _small(rods, state)
    else:
        wrench, shift, q = _large(rods, state)
        if imperfect:
            unloaded = rods._replace(compliance=0 * rods.compliance, free=0 * rods.free)
            _, start, turned = _large(unloaded, imperfect.state)
            shift, q = shift - start, rotations.compose(q, rotations.inverse(turned))
        near = state.u[rods.nodes[:, 0], 3:] * ~rods.bar[:, None]
        out = np.concatenate([wrench, shift, rotations.to_vector(q, near[rods.owner, None])], axis=-1)
    out[..., :6] = _SIGNS * _turned(out[..., :6], rods.samples.axes.swapaxes(2, 3))
    out[rods.bar[rods.owner], :, 1:6] = 0.0
    return panels, out


def values_at(solution: Solution, member: Ints, t: Floats, after: Bools) -> Floats:
    """[place, 12] values. An end has only its inner side."""
    mesh = solution.system.mesh
    places, jumps = keys(member, t), np.sort(np.concatenate([mesh.starts, solution.loads.members.points]))
    for side in (0, 1):
        near = jumps[np.clip(np.searchsorted(jumps, places) - side, 0, len(jumps) - 1)]
        places = np.where(np.abs(near - places) < _SAME_PLACE, near, places)
    after = (after | (places.imag == 0)) & (places.imag < 1)

    def holder(starts: Keys, chosen: Ints | slice) -> Ints:
        left, right = (np.searchsorted(starts, places[chosen], side=side) for side in ("left", "right"))
        return np.asarray(np.where(after[chosen], right, left) - 1)

    element, out = holder(mesh.starts, slice(None)), np.empty((len(places), 12))
    for rows in batches(np.unique(element)):
        chosen = np.flatnonzero((element >= rows[0]) & (element <= rows[-1]))
        panels, values = profile(solution, rows, places[chosen])
        out[chosen] = values[
            holder(keys(panels.member, panels.t[:, 0]), chosen), np.where(after[chosen], 0, -1)
        ]
    return out
