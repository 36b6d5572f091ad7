"""Answers from the differential equations of rods, which share nothing with the elements."""

from functools import cache

import numpy as np
from scipy.integrate import solve_bvp, solve_ivp
from scipy.optimize import brentq
from scipy.special import ellipe, ellipk

NO_LOAD = (0.0, 0.0, 0.0)


def first_root(function, low, high, samples=40):
    places = np.linspace(low, high, samples)
    sign = np.sign(function(low))
    beyond = next(i for i, x in enumerate(places) if np.sign(function(x)) != sign)
    return brentq(function, places[beyond - 1], places[beyond], xtol=1e-12)


def swing(stiffness, length=1.0):
    """y and y' at `length`, where y'' + stiffness(x) y = 0 starts from y = 0 and y' = 1."""
    found = solve_ivp(lambda x, y: [y[1], -stiffness(x) * y[0]], (0, length), [0, 1], rtol=1e-8, atol=1e-10)
    return found.y[:, -1]


def elastica(tip_angle):
    """Load, sway and shortening of a buckled cantilever (Timoshenko and Gere, Elastic Stability, 2.7)."""
    m = np.sin(tip_angle / 2) ** 2
    return ellipk(m) ** 2, 2 * np.sqrt(m) / ellipk(m), 2 - 2 * ellipe(m) / ellipk(m)


def cantilever(
    places, *, tip=NO_LOAD, couple=NO_LOAD, spread=NO_LOAD, arm=NO_LOAD, follower=False, stiff=1.0
):
    """Kirchhoff's inextensible rod of length 1 along X: N Vy Vz T My Mz ux uy uz at some places.

    The forces act at `arm` from the axis, `stiff` holds GJ, EIy and EIz, and n and m are the force and
    moment on the face that looks along the rod.
    """

    def unpack(y):
        return y[:3].T, y[3:12].T.reshape(-1, 3, 3), y[12:15].T, y[15:].T

    def acting(force, axes):
        force = share * (axes @ np.array(force) if follower else np.tile(force, (len(axes), 1)))
        return force, np.cross(axes @ np.array(arm), force)

    def slopes(s, y):
        _, axes, n, m = unpack(y)
        spin = np.einsum("nij,nj->ni", axes, np.einsum("nij,ni->nj", axes, m) / stiff)
        force, moment = acting(spread, axes)
        turning = np.cross(spin[:, :, None], axes, axis=1).reshape(-1, 9)
        return np.hstack([axes[..., 0], turning, -force, -np.cross(axes[..., 0], n) - moment]).T

    def ends(root, end):
        _, axes, n, m = unpack(end[:, None])
        force, moment = acting(tip, axes)
        return np.r_[
            root[:3],
            root[3:12] - np.eye(3).ravel(),
            (n - force)[0],
            (m - moment)[0] - share * np.array(couple),
        ]

    s = np.linspace(0, 1, 31)
    y = np.zeros((18, len(s)))
    y[0], y[3:12] = s, np.eye(3).reshape(9, 1)
    for share in (0.1, 0.3, 0.6, 1.0):
        found = solve_bvp(slopes, ends, s, y, tol=1e-5 if share == 1 else 1e-2)
        assert found.success
        y = found.sol(s)
    where, axes, n, m = unpack(found.sol(places))
    n, m = (np.einsum("nij,ni->nj", axes, vector) for vector in (n, m))
    return np.hstack([n * [1, -1, -1], m * [1, -1, 1], where - np.outer(places, [1, 0, 0])]).T


def shallow_arch_load(rise, thrust):
    """The two uniform loads, in EI r / L^4, at which a shallow two-hinged parabola has this thrust.

    By Fung and Kaplan (NACA TN 2840), in a sine series. The rise is in radii of gyration r.
    """
    k = np.pi * np.arange(1, 200, 2)
    shape, flexibility = 32 * rise / k**3, 1 / (k**4 - thrust * k**2)
    unloaded, each = k**4 * shape * flexibility, -4 / k * flexibility
    terms = [each**2, 2 * each * unloaded, unloaded**2 - shape**2]
    return np.sort(np.roots(np.dot(terms, k**2) / 4 + [0, 0, thrust]))


@cache
def shallow_arch_limit(rise):
    """Its greatest load on the symmetric path."""
    thrusts = np.linspace(np.pi**2 * 1.001, 6 * np.pi**2, 1000)
    return max(q.real for thrust in thrusts for q in shallow_arch_load(rise, thrust) if q.imag == 0)
