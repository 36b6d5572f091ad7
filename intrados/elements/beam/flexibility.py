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
buckling load for a member that is soft in shear.
"""

from typing import NamedTuple

import numpy as np

from intrados.geometry.quadrature import POINTS, RUNNING, WEIGHTS, Samples
from intrados.numerics.arrays import Floats
from intrados.numerics.blocks import add_atb, scratch
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import Vec, cross, dot, head, plus, scale, store, tail


class Fields(NamedTuple):
    """What each unit deformation does inside the element: [panel, point, deformation, 6]."""

    motion: Floats  # u, phi
    strain: Floats  # gamma, kappa


def flexibility(samples: Samples, compliance: Floats) -> Floats:
    """F of each element."""
    out = np.zeros((len(samples.chord), 6, 6))
    _flexibility(out, samples, compliance)
    return out


def fields(samples: Samples, compliance: Floats, stiffness: Floats) -> Fields:
    shape = (len(samples.arm), POINTS, 6, 6)
    out = Fields(np.empty(shape), np.empty(shape))
    _fields(out.motion, out.strain, samples, compliance, stiffness)
    return out


def fields_of(samples: Samples, strain: Floats) -> Fields:
    """For any number of deformations whose strains are known."""
    out = Fields(np.empty(strain.shape), strain)
    _motions(out.motion, strain, samples)
    return out


def second_order(samples: Samples, inside: Fields) -> Floats:
    """H of each element: [element, k, deformation, deformation]."""
    count = inside.motion.shape[2]
    out = np.zeros((len(samples.chord), 6, count, count))
    _second_order(out, samples, inside.motion, inside.strain, np.empty((0, POINTS, 6)))
    return out


def geometric_stiffness(samples: Samples, inside: Fields, wrench: Floats) -> Floats:
    """The second-order work of section forces that vary, given about the middle of the chord."""
    count = inside.motion.shape[2]
    out = np.zeros((len(samples.chord), 1, count, count))
    _second_order(out, samples, inside.motion, inside.strain, np.ascontiguousarray(wrench))
    return out[:, 0]


@kernel
def _flexibility(out: Floats, samples: Samples, compliance: Floats) -> None:
    b, weighted = scratch((6, 6)), scratch((6, 6))
    for e in range(len(out)):
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(1, POINTS - 1):
                arm = head(samples.arm[p, g])
                for i in range(3):
                    axis = head(samples.axes[p, g, i])
                    store(b[i], axis, (0.0, 0.0, 0.0))
                    store(b[i + 3], cross(arm, axis), axis)
                for i in range(6):
                    weight = WEIGHTS[g] * samples.length[p, g] * compliance[p, g, i]
                    for j in range(6):
                        weighted[i, j] = weight * b[i, j]
                add_atb(out[e], b, weighted)


@helper
def _strain(axes: Floats, compliance: Vec, force: Vec) -> Vec:
    x, y, z = head(axes[0]), head(axes[1]), head(axes[2])
    along = scale(compliance[0] * dot(x, force), x)
    return plus(plus(along, compliance[1] * dot(y, force), y), compliance[2] * dot(z, force), z)


@kernel
def _fields(motion: Floats, strain: Floats, samples: Samples, compliance: Floats, stiffness: Floats) -> None:
    rates = scratch((POINTS, 6))
    for e in range(len(stiffness)):
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(POINTS):
                arm = head(samples.arm[p, g])
                for k in range(6):
                    n, m = head(stiffness[e, k]), tail(stiffness[e, k])
                    gamma = _strain(samples.axes[p, g], head(compliance[p, g]), n)
                    kappa = _strain(samples.axes[p, g], tail(compliance[p, g]), plus(m, 1.0, cross(n, arm)))
                    store(strain[p, g, k], gamma, kappa)
        _integrate(motion, strain, samples, e, rates)


@kernel
def _motions(motion: Floats, strain: Floats, samples: Samples) -> None:
    rates = scratch((POINTS, 6))
    for e in range(len(samples.chord)):
        _integrate(motion, strain, samples, e, rates)


@helper
def _integrate(motion: Floats, strain: Floats, samples: Samples, e: int, rates: Floats) -> None:
    """The motions of element e. `rates` is for twists about the middle of the chord."""
    for k in range(strain.shape[2]):
        translation = rotation = (0.0, 0.0, 0.0)
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(1, POINTS - 1):
                length, kappa = samples.length[p, g], tail(strain[p, g, k])
                velocity = plus(head(strain[p, g, k]), 1.0, cross(head(samples.arm[p, g]), kappa))
                store(rates[g], scale(length, velocity), scale(length, kappa))
            start = translation, rotation
            for g in range(POINTS):
                translation, rotation = start
                for j in range(1, POINTS - 1):
                    translation = plus(translation, RUNNING[g, j], head(rates[j]))
                    rotation = plus(rotation, RUNNING[g, j], tail(rates[j]))
                store(motion[p, g, k], translation, rotation)
        # Measure the motion from the corotational frame, and move each twist to its own point.
        rotation = scale(-0.5, rotation)
        translation = plus(scale(-0.5, translation), 0.5, cross(rotation, head(samples.chord[e])))
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(POINTS):
                here = motion[p, g, k]
                phi = plus(tail(here), 1.0, rotation)
                u = plus(plus(head(here), 1.0, translation), 1.0, cross(phi, head(samples.arm[p, g])))
                store(here, u, phi)


@kernel
def _second_order(out: Floats, samples: Samples, motion: Floats, strain: Floats, wrench: Floats) -> None:
    for e in range(len(out)):
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(1, POINTS - 1):
                arm, t = head(samples.arm[p, g]), head(samples.axes[p, g, 0])
                ds = WEIGHTS[g] * samples.length[p, g]
                for i in range(motion.shape[2]):
                    phi, gamma, kappa = tail(motion[p, g, i]), head(strain[p, g, i]), tail(strain[p, g, i])
                    for j in range(i + 1):
                        psi, eta, chi = tail(motion[p, g, j]), head(strain[p, g, j]), tail(strain[p, g, j])
                        bend = scale(-0.5 * ds, plus(cross(phi, chi), 1.0, cross(psi, kappa)))
                        pull = scale(dot(phi, psi) + dot(gamma, eta) - dot(gamma, t) * dot(eta, t), t)
                        pull = plus(plus(pull, -0.5 * dot(psi, t), phi), -0.5 * dot(phi, t), psi)
                        pull = plus(plus(pull, -1.0, cross(phi, eta)), -1.0, cross(psi, gamma))
                        pull = plus(cross(arm, bend), ds, pull)
                        if len(wrench):
                            out[e, 0, i, j] += dot(head(wrench[p, g]), pull) + dot(tail(wrench[p, g]), bend)
                        else:
                            for k in range(3):
                                out[e, k, i, j] += pull[k]
                                out[e, k + 3, i, j] += bend[k]
        for k in range(out.shape[1]):
            for i in range(out.shape[2]):
                for j in range(i):
                    out[e, k, j, i] = out[e, k, i, j]
