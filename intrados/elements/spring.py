"""The spring element: a stiffness in each of six directions, halfway between two nodes that may coincide.

Rigid arms join it to the nodes, so it is in equilibrium whatever their distance. That is a beam whose whole
flexibility lies at the middle of its chord, so it shares the beam's kernel. Its axes turn with its first
node, so that a bearing stays level on its seat. Its axis has a nominal length of 1.
"""

import numpy as np

from intrados.elements.arguments import unnamed
from intrados.elements.beam.kernel import assemble_beams
from intrados.elements.corotation import MEAN
from intrados.elements.family import Batch, ElementMatrices, Elements, Ends, Evaluation, Family
from intrados.elements.loading import Densities, ElementLoads
from intrados.elements.members import Members, Neglect
from intrados.geometry.quadrature import Samples
from intrados.model import FREEDOMS
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, spin_matrix, unit


def _local(members: Members, member: Ints) -> tuple[Floats, Floats, Floats]:
    """[member, 6, 6] the directions as rows on global axes; their stiffnesses; and 1 for the fixed ones."""
    given, directions = members.given[member], np.zeros((len(member), 6, 6))
    directions[:, :3, :3] = directions[:, 3:, 3:] = members.start_axes(member)
    stiffness = np.array([[(one.stiffness or {}).get(name, 0.0) for name in FREEDOMS] for one in given])
    fixed = np.array([[name in one.fix for name in FREEDOMS] for one in given], dtype=float)
    return directions, stiffness, fixed


class Spring(Family):
    def resists(self, members: Members, member: Ints) -> Floats:
        directions, stiffness, fixed = _local(members, member)
        return np.asarray(directions * (stiffness + fixed > 0)[..., None])

    def fill(
        self, out: ElementMatrices, rows: Ints, members: Members, member: Ints, span: Floats, neglect: Neglect
    ) -> None:
        """In the corotational frame each node has rotated by theta / 2. On the first node's axes the gap is

        d + theta x d / 2 - theta x (theta x chord) / 8
        """
        directions, stiffness, fixed = _local(members, member)
        out.stiffness[rows] = directions.swapaxes(1, 2) @ (stiffness[..., None] * directions)
        out.held[rows] = fixed[..., None] * directions
        chord, eye = members.chord[member], np.eye(3)
        outer = eye[:, :, None] * chord[:, None, None, :]
        symmetric = (outer + outer.swapaxes(2, 3)) / 2
        out.second_order[rows, :3, 3:, 3:] = (chord[..., None, None] * eye - symmetric) / 4
        out.second_order[rows, :3, :3, 3:] = spin_matrix(eye) / 2
        out.second_order[rows, :3, 3:, :3] = -spin_matrix(eye) / 2

    def assemble(self, rows: Ints, elements: Elements, at: Evaluation, history: Floats | None) -> None:
        assemble_beams(rows, unnamed(elements, at))

    def compliances(self, samples: Samples, neglect: Neglect) -> tuple[Floats, Floats]:
        """It has no section, so nothing of it creeps or is neglected."""
        return samples.compliance, samples.compliance

    def work(self, out: ElementLoads, rows: Ints, batch: Batch, loads: Densities) -> None:
        raise TypeError("a spring takes no loads, and validation refuses them")

    def elongation(self, chord: Floats) -> Floats:
        return np.zeros((len(chord), 6))

    def deformation(self, batch: Batch, strains: Floats) -> Floats:
        samples = batch.samples
        rotated = strains.reshape(*samples.length.shape, 2, 3) @ samples.axes
        return samples.total(rotated.reshape(strains.shape) * samples.length[..., None])

    def strains(self, batch: Batch, deformation: Floats) -> Floats:
        local = deformation[batch.samples.owner].reshape(-1, 1, 2, 3) @ batch.samples.axes.swapaxes(2, 3)
        return np.asarray(local.reshape(len(local), -1, 6))

    def shape_functions(self, batch: Batch, quaternions: Floats) -> Floats:
        return np.broadcast_to(MEAN, (*batch.panels.t.shape, 6, 12))

    def end_sections(self, chord: Floats, ends: Ends) -> Ends:
        return ends._replace(quaternions=ends.quaternions[:, [0, 0]])

    def recover(
        self, samples: Samples, ends: Ends, compliance: Floats, free: Floats, loads: Densities
    ) -> tuple[Floats, Floats, Floats]:
        """Motions are interpolated. Moments are about points on the line between the nodes."""
        t = samples.running(samples.length[..., None])
        owner, finite = samples.owner, len(ends.quaternions) > 0
        first, second = ends.motions[owner, :1], ends.motions[owner, 1:]
        arm = (1 - t) * (samples.chord[owner, None] + finite * (second - first)[..., :3])
        force, moment = ends.forces[owner, 1:, :3], ends.forces[owner, 1:, 3:]
        wrench = np.stack(np.broadcast_arrays(force, moment + cross(arm, force)), axis=2)
        rotated = np.zeros((*t.shape[:2], 4))
        if finite:
            wrench = rotations.rotate(rotations.inverse(ends.quaternions[owner, :1, None]), wrench)
            rotated = unit((1 - t) * ends.quaternions[owner, :1] + t * ends.quaternions[owner, 1:])
        local = (wrench @ samples.axes.swapaxes(2, 3)).reshape(*t.shape[:2], 6)
        return local, first + t * (second - first), rotated
