"""The work of member loads on the degrees of freedom of beams. Symbols are those of `flexibility`."""

from collections.abc import Callable

import numpy as np

from intrados.elements.beam.flexibility import Fields
from intrados.elements.beam.kernel import REGULARISATION
from intrados.elements.loading import Density, ElementLoads, lever_stiffness, unloaded
from intrados.geometry.quadrature import WEIGHTS, Samples
from intrados.numerics.arrays import Floats, cross, dot, spin_matrix


def integral_of_product(samples: Samples, a: Floats, b: Floats) -> Floats:
    """Each element's integral of a b', for [panel, point, i, c] and [panel, point, j, c], summed on c."""
    left = (a * WEIGHTS[:, None, None]).transpose(0, 2, 1, 3).reshape(len(a), a.shape[2], -1)
    right = b.transpose(0, 1, 3, 2).reshape(len(b), -1, b.shape[2])
    return np.add.reduceat(left @ right, samples.first[:-1], axis=0)


def _levers(samples: Samples, motion: Floats, force: Floats) -> Floats:
    """[element, deformation, 3, 3] the sum of y p', for y in [panel, point, deformation, 3]."""
    found = integral_of_product(samples, motion.reshape(*force.shape[:2], -1, 1), force[..., None])
    return found.reshape(len(found), -1, 3, 3)


def _add_dead(out: ElementLoads, samples: Samples, true: Fields, full: Fields, dead: Density) -> None:
    out.force[:] = samples.total(dead.force)
    out.lever[:, 1:] = _levers(samples, true.motion[..., :3], dead.force)
    out.lever[:, 0] = samples.total(samples.arm[..., None] * dead.force[..., None, :] + dead.lever)
    phi = full.motion[..., 3:]
    if dead.lever.any():
        out.lever[:, 1:] += samples.total(spin_matrix(true.motion[..., 3:]) @ dead.lever[:, :, None])
        out.slope[:, 0] += integral_of_product(samples, phi @ lever_stiffness(dead.lever), phi)
    if dead.couple.any():
        out.couple[:] = samples.total(dead.couple)
        out.couple_lever[:] = _levers(samples, true.motion[..., 3:], dead.couple)
        out.slope[:, 0] -= 0.5 * integral_of_product(samples, phi, cross(dead.couple[:, :, None], phi))


def _add_followers(out: ElementLoads, samples: Samples, true: Fields, full: Fields, loads: Density) -> None:
    """A line load stays normal to the axis rather than the section, and grows as the axis stretches."""
    here = np.concatenate([loads.force, loads.moment], axis=-1)
    out.follower[:, 0] = samples.total(dot(true.motion, here[:, :, None]))
    out.follower[:, 1, :6] = samples.total(loads.wrench(samples.arm))
    u, phi = full.motion[..., :3], full.motion[..., 3:]
    p, m, tangent = loads.force[:, :, None], loads.moment[:, :, None], samples.axes[:, :, :1]
    gamma = full.strain[..., :3] * (samples.length > 0)[..., None, None]
    stretch = dot(gamma, tangent)[..., None]
    dp, dm = cross(phi + cross(tangent, gamma), p) + stretch * p, cross(phi, m) + stretch * m
    out.slope[:, 0] -= integral_of_product(samples, u, dp) + integral_of_product(
        samples, phi, dm - cross(phi, m) / 2
    )
    change = np.concatenate([dp, dm + cross(u, p) + cross(samples.arm[:, :, None], dp)], axis=-1)
    out.slope[:, 1, :6] -= samples.total(change).swapaxes(1, 2)


def element_loads(
    samples: Samples,
    true: Fields,
    full: Fields,
    dead: Density,
    followers: Density,
    geometric_stiffness: Callable[[Floats], Floats],
) -> ElementLoads:
    """`full` holds the fields of the elements' own stiffness; `true` leaves out what G removes.

    `geometric_stiffness` takes section forces, as does the function of that name in `flexibility`.
    """
    out = unloaded(len(samples.chord), full.motion.shape[2])
    if true is not full:
        # The little that stays of that strain decides how two supports in line share a load between them.
        lost = full.motion - true.motion
        true = true._replace(motion=true.motion + REGULARISATION * lost)
        acting = np.concatenate([dead.force + followers.force, dead.moment + followers.moment], axis=-1)
        out.neglected[:] = samples.total(dot(lost[:, :, :6], acting[:, :, None]))
    _add_dead(out, samples, true, full, dead)
    wrench = dead.wrench(samples.arm)
    if followers.force.any() or followers.couple.any():
        _add_followers(out, samples, true, full, followers)
        wrench += followers.wrench(samples.arm)

    # Section forces with both ends held do second-order work too.
    start = samples.total(wrench) / 2
    start[:, 3:] -= cross(samples.chord, start[:, :3]) / 2
    start -= (np.einsum("ekii->ek", out.lever[:, 1:] + out.couple_lever) + out.follower[:, 0])[:, :6]
    section_forces = start[samples.owner, None] - samples.running(wrench)
    out.slope[:, 0] += geometric_stiffness(section_forces)
    return out
