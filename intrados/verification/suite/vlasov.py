"""Hand methods for thin-walled members on forks. They share no code with the solver.

The symbols are those of the model file, and Iy is for bending in the plane of the loads.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

_TERMS = 40  # sines for each of the sway and the twist


class Bar(NamedTuple):
    length: float
    E: float
    G: float
    A: float
    Iy: float
    Iz: float
    J: float
    Iw: float

    @property
    def decay(self) -> float:
        """a, the length over which a bimoment dies away."""
        return math.sqrt(self.E * self.Iw / (self.G * self.J))

    @property
    def torsion(self) -> float:
        """C, the stiffness against a twist of one half sine wave."""
        return self.G * self.J + self.euler(self.Iw)

    def euler(self, inertia: float) -> float:
        return math.pi**2 * self.E * inertia / self.length**2


class PlateGirder(NamedTuple):
    """An I of thin plates. Heights are from the centroid."""

    bar: Bar
    top: float
    shear_centre: float
    bottom: float
    beta: float


def plate_girder(
    length: float,
    moduli: tuple[float, float],
    widths: tuple[float, float],
    h: float,
    flange: float,
    web: float,
) -> PlateGirder:
    """`moduli` are E and G, `widths` are those of the top and the bottom flange, and h is between the two."""
    b = np.array(widths)
    areas, lateral = b * flange, flange * b**3 / 12
    area = areas.sum() + h * web
    z = np.array([h, -h]) / 2 - (areas[0] - areas[1]) * h / 2 / area
    inertia = areas @ z**2 + web * (z[0] ** 3 - z[1] ** 3) / 3
    centre = lateral @ z / lateral.sum()
    beta = (lateral @ z + areas @ z**3 + web * (z[0] ** 4 - z[1] ** 4) / 4) / inertia - 2 * centre
    torsion, warping = (b.sum() * flange**3 + h * web**3) / 3, h**2 * lateral.prod() / lateral.sum()
    return PlateGirder(
        Bar(length, *moduli, area, inertia, lateral.sum(), torsion, warping), z[0], centre, z[1], beta
    )


def restrained_twist(bar: Bar, length: float, torque: float) -> tuple[float, float]:
    """The twist of a cantilever under a torque at its tip, and the size of the bimoment at its root."""
    held = bar.decay * math.tanh(length / bar.decay)
    return torque * (length - held) / (bar.G * bar.J), torque * held


def _least_root(a: float, b: float, c: float) -> float:
    """Of a x² - b x + c = 0."""
    return 2 * c / (b + math.sqrt(b**2 - 4 * a * c))


def flexural_torsional_thrust(bar: Bar, shear_y: float) -> float:
    """At the centroid of a section that is symmetric about y."""
    polar = (bar.Iy + bar.Iz) / bar.A + shear_y**2
    flexural, torsional = bar.euler(bar.Iy), bar.torsion / polar
    return _least_root(1 - shear_y**2 / polar, flexural + torsional, flexural * torsional)


def uniform_moment(euler: float, torsion: float, beta: float = 0.0) -> float:
    """`euler` is the load for buckling sideways. A negative `beta` has the larger flange in compression."""
    return euler * (math.sqrt(torsion / euler + beta**2 / 4) - beta / 2)


def transverse_moment(girder: PlateGirder, height: float, *, central: bool) -> float:
    """The greatest moment at buckling under a central or an even load at this height, by Ritz's method.

    For the sway v of the shear centre and the twist φ, twice the energy is the integral of
    EIz v''² + EIw φ''² + (GJ - M beta) φ'² + 2 M v'' φ - q (height - zs) φ².
    """
    bar, length = girder.bar, girder.bar.length
    points, weights = np.polynomial.legendre.leggauss(2 * _TERMS)
    x, dx = np.concatenate([points + 1, points + 3]) * length / 4, np.tile(weights, 2) * length / 4
    waves = np.arange(1, _TERMS + 1)[:, None] * np.pi / length
    sines, slopes, middle = np.sin(waves * x), waves * np.cos(waves * x), np.sin(waves * length / 2)
    if central:
        moment, load = 1 - np.abs(2 * x / length - 1), 4 / length * middle @ middle.T
    else:
        moment, load = 4 * x * (length - x) / length**2, 8 / length**2 * (sines * dx) @ sines.T
    bending = bar.E * bar.Iz * waves[:, 0] ** 4
    twisting = bar.E * bar.Iw * waves[:, 0] ** 4 + bar.G * bar.J * waves[:, 0] ** 2
    coupling = (waves**2 * sines * moment * dx) @ sines.T
    tipping = girder.beta * (slopes * moment * dx) @ slopes.T + (height - girder.shear_centre) * load
    softening = np.block([[0 * coupling, coupling], [coupling.T, tipping]])
    elastic = np.diag(np.concatenate([bending, twisting])) * length / 2
    return float(1 / eigh(softening, elastic, eigvals_only=True)[-1])


def rib_moments(bar: Bar, angle: float) -> tuple[float, float]:
    """The uniform moments that buckle a circular rib as they flatten it, and as they close it."""
    radius, bending = bar.length / angle, bar.E * bar.Iz
    mean = (bending + bar.torsion) / (2 * radius)
    root = math.sqrt(((bending - bar.torsion) / (2 * radius)) ** 2 + bar.euler(bar.Iz) * bar.torsion)
    return root - mean, root + mean


def rib_thrust(bar: Bar, angle: float) -> float:
    """Under a radial load that keeps its direction: N = Pz (1 - a²)² / (1 + a² EIz / (C - N r0²))."""
    a, polar = angle / math.pi, (bar.Iy + bar.Iz) / bar.A
    flexural = bar.euler(bar.Iz) * (1 - a**2) ** 2
    return _least_root(polar, bar.torsion + a**2 * bar.E * bar.Iz + flexural * polar, flexural * bar.torsion)
