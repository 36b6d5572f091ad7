"""Values as weighted sums of the values at the ends of elements.

Each end has the values of `recovery`, and then its force on global axes.

In first order a section needs no node. The part of its element between the section and one end carries no
unit load, so statics gives the section's forces from those at that end, and the flexibility of that part its
displacements. The two ends give the same, unless the load is on that element: then the start is right for a
load after the section, and the other end for one before it.

On the deformed shape the two ends disagree a little. Interpolation between them leaves an error of about
N L^2 / 8 EI, so only a very short element can do without the node.
"""

from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic.quantity import Sections, containing, weights_of
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.recovery import SAINT_VENANT, SIGNS, WARPING_TORQUE, WIDTH
from intrados.fem.results.response import NODE_VALUES
from intrados.fem.structure.structure import Structure
from intrados.numerics.arrays import Bools, Floats, Ints, keys, spin_matrix

PER_END = WIDTH + 6
_JUMPING = np.isin(np.arange(PER_END), [0, 1, 2, 3, WARPING_TORQUE])  # under a point load


class Inside(NamedTuple):
    """The values whose sections are on no node, and are interpolated between what the two ends give.

    A load on that element adds (passed - fraction) times `jump`, where `passed` is 1 if it is before the
    section, and else 0.
    """

    row: Ints
    element: Ints
    fraction: Floats
    sections: Sections
    jump: Floats  # [row, 2, PER_END] weights


class OnShells(NamedTuple):
    """Each entry adds the weighted forces of a shell to a row."""

    row: Ints
    shell: Ints
    ends: Floats  # [entry, 4, 6] the weights of `ShellForces.ends`
    means: Floats  # [entry, 8] those of its mean forces
    direct: Floats  # [entry, 4] what a downward load of 1 on each corner adds when the nodes are held


class Motions(NamedTuple):
    """Each entry adds to a row the weighted displacements at the end of a rigid arm from a node."""

    row: Ints
    node: Ints
    arm: Floats
    weights: Floats  # [entry, 6]


class Functionals(NamedTuple):
    """Linear functionals of the response. Each entry adds the weighted end values of an element to a row."""

    row: Ints
    element: Ints
    weights: Floats  # [entry, 2, PER_END]
    force: Floats  # [row] the size of the value under a unit force; zero for a displacement
    inside: Inside | None = None
    shells: OnShells | None = None
    motions: Motions | None = None

    @property
    def size(self) -> int:
        return len(self.force)


def named_weights(structure: Structure, names: list[str], sections: Sections) -> Floats:
    """[name, section, PER_END]"""
    weights = np.zeros((len(names), len(sections.t), PER_END))
    for i, name in enumerate(names):
        weights[i, :, :WIDTH] = weights_of(structure, name, sections)
    return weights


def _force(mesh: Mesh, weights: Floats) -> Floats:
    wrench = np.repeat([1.0, size := mesh.topology.size], 3)
    per_value = np.concatenate([wrench, np.zeros(6), [size**2 / 10, size, size], wrench])
    return np.asarray(np.abs(weights) @ per_value)


def is_whole(mesh: Mesh, member: Ints) -> Bools:
    """Bars and springs, which are never divided."""
    members = mesh.topology.members
    return np.asarray(members.axial_only[member] | members.discrete[member])


def follows_from_ends(mesh: Mesh, element: Ints, weights: Floats) -> Bools:
    """[section] whether its values do, in first order. The twist of a beam that warps does not.

    Nor do the displacements of a beam with a multiplier, as a load on the element acts on that too.
    """
    warps = np.array([family.warps for family in mesh.groups])[mesh.family[element]]
    needs_node = warps & weights[..., 6:].any(axis=(0, 2))
    bends = mesh.topology.members.flexural[mesh.member[element]]
    needs_node |= bends & (mesh.elements.multiplier[element] >= 0) & weights[..., 6:12].any(axis=(0, 2))
    return np.asarray(~is_whole(mesh, mesh.member[element]) & ~needs_node)


def _shifted(arm: Floats) -> Floats:
    """[..., 6, 6] takes a wrench to the point at the end of `arm`. Its transpose takes a motion back."""
    out = np.zeros((*arm.shape[:-1], 6, 6))
    out[..., range(6), range(6)], out[..., 3:, :3] = 1.0, -spin_matrix(arm)
    return out


def _on_axes(axes: Floats, matrix: Floats) -> Floats:
    """The [..., 6, 6] matrix, with the wrench that it gives on local axes."""
    return np.concatenate([axes @ matrix[..., :3, :], axes @ matrix[..., 3:, :]], axis=-2)


def _flexibilities(mesh: Mesh, element: Ints, sections: Sections) -> Floats:
    """[section, end, 6, 6] F of `beam.flexibility`, integrated from each end to the section."""
    out, places = np.empty((len(element), 2, 6, 6)), keys(sections.member, sections.t)
    for rows in mesh.batches(np.unique(element)):
        chosen = np.flatnonzero(np.isin(element, rows))
        family, samples, panels, *_ = mesh.sample(rows, places[chosen])
        b = _on_axes(samples.axes, _shifted(samples.arm))
        compliance = family.compliances(samples, mesh.neglect)[1] * samples.length[..., None]
        rates = b.swapaxes(2, 3) @ (compliance[..., None] * b)
        running = samples.running(rates.reshape(len(b), -1, 36)).reshape(rates.shape)
        panel = np.searchsorted(keys(panels.member, panels.t[:, 0]), places[chosen])
        out[chosen, 0] = running[panel, 0]
        out[chosen, 1] = running[panel, 0] - running[samples.first[samples.owner[panel] + 1] - 1, -1]
    return out


def _from_each_end(mesh: Mesh, element: Ints, sections: Sections, weights: Floats) -> Floats:
    """[value, section, end, PER_END] the weights on one end that give the values, with no load in between."""
    axis = mesh.topology.members.axis(sections.member, np.column_stack([mesh.span[element], sections.t]))
    arm = axis.point - axis.point[:, :2].mean(axis=1, keepdims=True)
    forth, back = _shifted(arm), _shifted(-arm).swapaxes(2, 3)
    basic = _on_axes(axis.axes[:, :2], back[:, :2]).swapaxes(2, 3) * SIGNS  # q, from an end's section forces
    on_forces = weights[..., :6].copy()
    on_forces[..., 3] += weights[..., SAINT_VENANT]
    on_basic = (on_forces * SIGNS)[:, :, None, None] @ _on_axes(axis.axes[:, 2:], forth[:, 2:])
    out = np.zeros((*weights.shape[:2], 2, PER_END))
    if weights[..., 6:12].any():
        on_twist = weights[:, :, None, None, 6:12] @ back[:, 2:]
        out[..., 6:12] = (on_twist @ forth[:, :2].swapaxes(2, 3))[..., 0, :]
        on_basic = on_basic + on_twist @ _flexibilities(mesh, element, sections)
    out[..., :6] = np.einsum("vsei,seij->vsej", on_basic[..., 0, :], basic)
    return out


def on_members(mesh: Mesh, weights: Floats, sections: Sections) -> Functionals:
    """Each value in turn at every section, from their [value, section, PER_END] weights.

    Inside an element, a value that does not follow from its ends is interpolated between its own values
    there. That suits a bar, and a very short element.
    """
    element, fraction = containing(mesh, sections)
    ends, inside = weights[:, :, None].repeat(2, axis=2), None
    rows = np.arange(len(weights) * len(element)).reshape(len(weights), -1)
    if len(chosen := np.flatnonzero((fraction > 0) & (fraction < 1))):
        jump, follows = (
            ends[:, chosen] * _JUMPING,
            follows_from_ends(mesh, element[chosen], weights[:, chosen]),
        )
        if len(some := chosen[follows]):
            found = _from_each_end(mesh, element[some], sections.some(some), weights[:, some])
            ends[:, some] = jump[:, follows] = found
        every, jump = np.tile(chosen, len(weights)), jump.reshape(-1, 2, PER_END) * [[-1.0], [1.0]]
        inside = Inside(rows[:, chosen].ravel(), element[every], fraction[every], sections.some(every), jump)
    ends *= np.column_stack([1 - fraction, fraction])[..., None]
    entries = rows.ravel(), np.tile(element, len(weights)), ends.reshape(-1, 2, PER_END)
    return Functionals(*entries, _force(mesh, weights).ravel(), inside)


def at_node(mesh: Mesh, names: list[str], node: str) -> Functionals:
    """A reaction is the sum of the forces on the elements that meet there."""
    nodes, count = mesh.elements.nodes, len(names)
    element, end = np.nonzero(nodes[: len(nodes) - len(mesh.grounds)] == mesh.topology.node(node))
    weights = np.zeros((count, len(element), 2, PER_END))
    for i, column in enumerate(NODE_VALUES[name] for name in names):
        counted = np.arange(len(element) if column < 6 else 1)
        weights[i, counted, end[counted], column + WIDTH * (column < 6)] = 1.0
    entries = np.arange(count).repeat(len(element)), np.tile(element, count), weights.reshape(-1, 2, PER_END)
    return Functionals(*entries, _force(mesh, weights).max(axis=(1, 2)))
