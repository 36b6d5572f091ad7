"""The family of sagging cables. In first order each is a straight bar: see `fem.solvers.sagging`."""

import numpy as np

from intrados.elements.arguments import unnamed
from intrados.elements.bar import Bar
from intrados.elements.catenary.kernel import assemble_catenaries, set_directions
from intrados.elements.family import TANGENT, Elements, Ends, Evaluation, History
from intrados.elements.loading import Densities
from intrados.elements.members import Kind
from intrados.geometry.quadrature import Samples
from intrados.numerics.arrays import Floats, Ints, cross, dot, norm, unit


def mean_direction(tension: Floats, load: Floats) -> tuple[Floats, Floats]:
    """[..., 3] g for this T and W; and [...] the slope of g with T, along T."""
    flat = [np.array(one.reshape(-1, 3)) for one in np.broadcast_arrays(tension, load)]
    shape = np.broadcast_shapes(tension.shape, load.shape)
    direction, softness = np.empty(flat[0].shape), np.empty(len(flat[0]))
    set_directions(direction, softness, *flat)
    return direction.reshape(shape), softness.reshape(shape[:-1])


def tension_and_load(forces: Floats) -> tuple[Floats, Floats]:
    """[element, 3] T and W, from the [element, 2, 6] forces of the nodes on the cables."""
    return (forces[:, 1, :3] - forces[:, 0, :3]) / 2, -forces[:, :, :3].sum(axis=1)


def sag_at(fraction: Floats, tension: Floats, load: Floats, length: Floats, compliance: Floats) -> Floats:
    """[..., 3] from the chord to the cable, at this fraction of each. `compliance` is L / EA."""
    s = fraction[..., None]
    part = mean_direction(tension + (1 - s) / 2 * load, s * load)[0] - mean_direction(tension, load)[0]
    return np.asarray(s * (length[..., None] * part + compliance[..., None] * (1 - s) / 2 * load))


class Catenary(Bar):
    def assemble(self, rows: Ints, elements: Elements, at: Evaluation, history: History) -> History:
        if at.order != TANGENT:
            return super().assemble(rows, elements, at, history)
        assemble_catenaries(rows, unnamed(elements, at))
        return None

    def end_sections(self, chord: Floats, ends: Ends) -> Ends:
        """On the deformed shape they lie square to the forces, or to the chord where there are none."""
        straight = super().end_sections(chord, ends)
        if not len(ends.quaternions):
            return straight
        pull, was = ends.forces[..., :3] * [[-1.0], [1.0]], unit(chord)[:, None]
        size = norm(pull)
        halfway = np.concatenate([(size + dot(was, pull))[..., None] + 1e-100, cross(was, pull)], axis=-1)
        return straight._replace(
            quaternions=np.where(size[..., None] > 0, unit(halfway), straight.quaternions)
        )

    def recover(
        self, samples: Samples, ends: Ends, compliance: Floats, free: Floats, loads: Densities
    ) -> tuple[Floats, Floats, Floats]:
        """Translations include the sag. Rotations are those of the chord."""
        wrench, motion, rotated = Bar().recover(samples, ends, compliance, free, loads)
        if not (len(loads.loads) and compliance.any()):
            return wrench, motion, rotated
        owner, chord = samples.owner, norm(samples.chord)
        tension, load = (one[owner, None] for one in tension_and_load(ends.forces))
        s = samples.running(samples.length[..., None])[..., 0] / chord[owner, None]
        length, whole = (
            samples.total(samples.length * one)[owner, None] for one in (1 + free[..., 0], compliance[..., 0])
        )
        first, second = ends.motions[owner, :1, :3], ends.motions[owner, 1:, :3]
        hanging = first + s[..., None] * (second - first) + sag_at(s, tension, load, length, whole)
        loaded = load[:, 0].any(axis=1)
        motion[loaded, :, :3] = hanging[loaded]
        wrench[loaded, :, 0] = norm(tension - (s[..., None] - 0.5) * load)[loaded]
        return wrench, motion, rotated


SAGGING = Kind(Catenary(), axial_only=True, sags=True)
