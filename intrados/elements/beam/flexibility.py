"""Integrals along the true axis of an element, from which all of its behaviour follows.

An element has six deformations v = (d, theta): the translation and rotation of its end against its start,
seen from the corotational frame. The basic forces q = (n, m) are the force on every section and its moment
about the middle of the chord. All are on global axes of the undeformed structure.

    v = F q,  F = integral of b' C b ds,  b q = (n, m + n x arm)

C is the section's compliance. With K = inverse(F), integrating the strains C b K v gives the exact
displacement u and rotation phi at every point. To second order the strains of a rod gain

    gamma2 = -phi x gamma - phi x (phi x t) / 2 + |shear part of gamma|^2 t / 2,   kappa2 = -phi x kappa / 2

whose work on b q is q_k v' H_k v / 2. H holds bowing and the coupling of moment with twist. The last
term of gamma2 measures stretch along the axis, not normal to the section, which gives Engesser's
buckling load for a member that is soft in shear. A section that warps adds a term: see `open_beam.modes`.

The kernels treat all deformations at once, each as a lane of a pack. So a family may have up to `LANES` of
them, and the lanes that it does not use hold zeros.
"""

import math
from typing import NamedTuple

import numpy as np

from intrados.elements.torsion import POLAR, wagner_about_centroid
from intrados.geometry.quadrature import POINTS, RUNNING, WEIGHTS, Samples, to_global, to_local
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.blocks import add_atb, scratch
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.packs import LANES, read, read_head, read_six, read_tail, write, write_vector, zeros
from intrados.numerics.vectors import Vec, cross, dot, head, plus, scale, store, tail

_MOST_SPREAD = 1e15
_NO_WRENCH = np.empty((0, POINTS, 6))


class Fields(NamedTuple):
    """What each unit deformation does inside the element: [panel, point, 6, lane]."""

    motion: Floats  # u, phi on global axes
    strain: Floats  # gamma, kappa on local axes
    deformations: int  # how many lanes are in use


def unit_strains(samples: Samples, compliance: Floats, forces: Floats) -> Floats:
    """[panel, point, 6, lane] the local strains under each column of [element, 6, 6] basic `forces`."""
    out = np.empty((len(samples.arm), POINTS, 6, LANES))
    _unit_strains(out, samples, compliance, forces)
    return out


def deformation_of(samples: Samples, strain: Floats) -> Floats:
    """[element, 6] the integral of b' times a [panel, point, 6] local strain, or a uniform [1, 1, 6] one."""
    out = np.empty((len(samples.chord), 6))
    _deformation(out, samples, strain)
    return out


def deformations_of(samples: Samples, strain: Floats) -> Floats:
    """[element, 6, lane] the same for [panel, point, 6, lane] strains."""
    out = np.empty((len(samples.chord), 6, LANES))
    _deformations(out, samples, strain)
    return out


def flexibility(samples: Samples, compliance: Floats) -> Floats:
    """F of each element, with the lanes as its columns."""
    identity = np.zeros((len(samples.chord), 6, 6))
    identity.reshape(-1, 36)[:, ::7] = 1.0
    return deformations_of(samples, unit_strains(samples, compliance, identity))


def inverse(flexibility: Floats) -> Floats:
    """K. One that is all rounding would still pass the check of equilibrium, so it is stopped here."""
    out = np.zeros((len(flexibility), 6, 6))
    if not _invert(out, flexibility):
        raise np.linalg.LinAlgError("a flexibility is singular to working precision")
    return out


def fields_of(samples: Samples, strain: Floats, deformations: int) -> Fields:
    """For the deformations that have these [panel, point, 6, lane] local strains."""
    out = Fields(np.empty(strain.shape), strain, deformations)
    _motions(out.motion, strain, samples)
    return out


def second_order(samples: Samples, inside: Fields) -> Floats:
    """H of each element: [element, k, deformation, deformation]."""
    out = np.zeros((len(samples.chord), 6, inside.deformations, inside.deformations))
    if not _second_order(out, np.arange(len(out)), samples, inside, _NO_WRENCH):
        raise OverflowError  # compiled code overflows in silence
    return out


def add_geometric_stiffness(
    out: Floats, rows: Ints, samples: Samples, inside: Fields, wrench: Floats
) -> None:
    """Add to `out[rows, 0]` the second-order work of section forces, given about the middle of the chord."""
    _second_order(out, rows, samples, inside, wrench)


@helper
def on_section(samples: Samples, p: int, g: int, n: Vec, m: Vec) -> tuple[Vec, Vec]:
    """b q, on local axes."""
    axes = samples.axes[p, g]
    return to_local(axes, n), to_local(axes, plus(m, 1.0, cross(n, head(samples.arm[p, g]))))


@helper
def _work_on_q(samples: Samples, p: int, g: int, gamma: Vec, kappa: Vec) -> tuple[Vec, Vec]:
    """b' times the local strains: a twist about the middle of the chord."""
    gamma, kappa = to_global(samples.axes[p, g], gamma), to_global(samples.axes[p, g], kappa)
    return plus(gamma, 1.0, cross(head(samples.arm[p, g]), kappa)), kappa


@kernel
def _unit_strains(out: Floats, samples: Samples, compliance: Floats, forces: Floats) -> None:
    for e in range(len(forces)):
        q = forces[e]
        n = read_six(q[0]), read_six(q[1]), read_six(q[2])
        m = read_six(q[3]), read_six(q[4]), read_six(q[5])
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(POINTS):
                force, moment = on_section(samples, p, g, n, m)
                here, c = out[p, g], compliance[p, g]
                write_vector(here, 0, (c[0] * force[0], c[1] * force[1], c[2] * force[2]))
                write_vector(here, 3, (c[3] * moment[0], c[4] * moment[1], c[5] * moment[2]))


@kernel
def _deformation(out: Floats, samples: Samples, strain: Floats) -> None:
    for e in range(len(out)):
        d = theta = (0.0, 0.0, 0.0)
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(1, POINTS - 1):
                here = strain[p, g] if strain.shape[1] > 1 else strain[0, 0]
                velocity, kappa = _work_on_q(samples, p, g, head(here), tail(here))
                ds = WEIGHTS[g] * samples.length[p, g]
                d, theta = plus(d, ds, velocity), plus(theta, ds, kappa)
        store(out[e], d, theta)


@kernel
def _deformations(out: Floats, samples: Samples, strain: Floats) -> None:
    for e in range(len(out)):
        d = theta = zeros()
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(1, POINTS - 1):
                velocity, kappa = _work_on_q(samples, p, g, read_head(strain[p, g]), read_tail(strain[p, g]))
                ds = WEIGHTS[g] * samples.length[p, g]
                d, theta = plus(d, ds, velocity), plus(theta, ds, kappa)
        write_vector(out[e], 0, d)
        write_vector(out[e], 3, theta)


@kernel
def _invert(out: Floats, flexibility: Floats) -> bool:
    """By Cholesky's method, at a tenth of the cost of a call to LAPACK. Returns whether digits are left."""
    lower, back = scratch((6, 6)), scratch((6, 6))
    for e in range(len(out)):
        for i in range(6):
            for j in range(i + 1):
                total = 0.5 * (flexibility[e, i, j] + flexibility[e, j, i])
                for k in range(j):
                    total -= lower[i, k] * lower[j, k]
                if j < i:
                    lower[i, j] = total * back[j, j]
                elif total > 0:
                    back[i, i] = 1 / math.sqrt(total)
                else:
                    return False
            for j in range(i):
                total = 0.0
                for k in range(j, i):
                    total -= lower[i, k] * back[k, j]
                back[i, j] = total * back[i, i]
        add_atb(out[e], back, back)
        for i in range(6):
            if not 0.5 < out[e, i, i] * flexibility[e, i, i] < _MOST_SPREAD:  # it grows as digits are lost
                return False
    return True


@kernel
def _motions(motion: Floats, strain: Floats, samples: Samples) -> None:
    rates = scratch((POINTS, 6, LANES))
    for e in range(len(samples.chord)):
        translation = rotation = zeros()
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(1, POINTS - 1):
                velocity, kappa = _work_on_q(samples, p, g, read_head(strain[p, g]), read_tail(strain[p, g]))
                write_vector(rates[g], 0, scale(samples.length[p, g], velocity))
                write_vector(rates[g], 3, scale(samples.length[p, g], kappa))
            start = translation, rotation
            for g in range(POINTS):
                translation, rotation = start
                for j in range(1, POINTS - 1):
                    translation = plus(translation, RUNNING[g, j], read_head(rates[j]))
                    rotation = plus(rotation, RUNNING[g, j], read_tail(rates[j]))
                write_vector(motion[p, g], 0, translation)
                write_vector(motion[p, g], 3, rotation)
        # Measure the motion from the corotational frame, and move each twist to its own point.
        rotation = scale(-0.5, rotation)
        translation = plus(scale(-0.5, translation), -0.5, cross(head(samples.chord[e]), rotation))
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(POINTS):
                here = motion[p, g]
                phi = plus(read_tail(here), 1.0, rotation)
                u = plus(plus(read_head(here), 1.0, translation), -1.0, cross(head(samples.arm[p, g]), phi))
                write_vector(here, 0, u)
                write_vector(here, 3, phi)


@helper
def _add_products(out: Floats, count: int, left: Floats, right: Vec) -> None:
    """Add to out[i, j] the dot product of lane i of three rows, and lane j of three packs."""
    for i in range(count):
        write(out[i], read(out[i]) + left[0, i] * right[0] + left[1, i] * right[1] + left[2, i] * right[2])


@kernel
def _second_order(out: Floats, rows: Ints, samples: Samples, inside: Fields, wrench: Floats) -> bool:
    """With no `wrench`, for a unit of each q. Returns whether all is finite.

    The work of deformations i and j is A_ij + A_ji. On local axes, with N and M for the section's forces,

        A_ij = phi_i . (N_x phi_j - phi_jx N - 2 gamma_j x N - kappa_j x M) / 2
               + N_x (gamma_iy gamma_jy + gamma_iz gamma_jz) / 2 + kappa_ix W_j

    where W is the Wagner term.
    """
    half, rotations, unit = scratch((6, LANES, LANES)), scratch((POINTS, 3, LANES)), scratch((6, 6))
    cases, count, finite = 1 if len(wrench) else 6, inside.deformations, True
    for k in range(6):
        unit[k, k] = 1.0
    for e in range(len(rows)):
        for k in range(cases):
            for i in range(LANES):
                write(half[k, i], 0.0)
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(1, POINTS - 1):
                phi = to_local(samples.axes[p, g], read_tail(inside.motion[p, g]))
                write_vector(rotations[g], 0, phi)
            for g in range(1, POINTS - 1):
                local, strain, ds = rotations[g], inside.strain[p, g], WEIGHTS[g] * samples.length[p, g]
                phi, gamma, kappa = read_head(local), read_head(strain), read_tail(strain)
                warps = len(samples.torsion) > 0 and samples.torsion[p, g, POLAR] > 0
                shears = False
                for i in range(count):
                    shears |= (strain[1, i] != 0) | (strain[2, i] != 0)
                for k in range(cases):
                    q = wrench[p, g] if len(wrench) else unit[k]
                    n, m = on_section(samples, p, g, scale(ds / 2, head(q)), scale(ds / 2, tail(q)))
                    x = plus(plus(cross(m, kappa), 2.0, cross(n, gamma)), n[0], phi)
                    x = x[0] - n[0] * phi[0], x[1] - n[1] * phi[0], x[2] - n[2] * phi[0]
                    _add_products(half[k], count, local, x)
                    if not (warps or shears):
                        continue
                    y, z, w = n[0] * gamma[1], n[0] * gamma[2], 0.0 * kappa[0]
                    if warps:
                        stress = dot(wagner_about_centroid(samples.torsion[p, g]), (n[0], m[1], m[2]))
                        w = stress * kappa[0] - 2.0 * m[1] * gamma[1] - 2.0 * m[2] * gamma[2]
                    _add_products(half[k], count, strain[1:], (y, z, w))
        for k in range(cases):
            for i in range(count):
                for j in range(count):
                    out[rows[e], k, i, j] += half[k, i, j] + half[k, j, i]
                    finite &= abs(half[k, i, j]) < math.inf
    return finite
