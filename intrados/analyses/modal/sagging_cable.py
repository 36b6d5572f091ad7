"""The modes of a sagging cable between ends that stand still, at any sag and slope.

With s from 0 to 1 along it, M its mass, and F = L (I - t t') / T + L / EA its compliance where its
direction is t, a small change of its tension dT and its motion u obey

    d(dT)/ds = -omega^2 M u,    du/ds = F dT

dT is a series of cosines, which makes u one of sines. Unlike a series for u alone, it does not lock when the
cable hardly stretches. For a shallow sag this is the theory of Irvine and Caughey.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.elements.catenary.element import mean_direction, tension_and_load
from intrados.fem.results.response import Response
from intrados.numerics.arrays import Floats, cross, dot, largest, norm, unit

_TERMS, _KEPT = 160, 60  # cosines in each direction; and the modes that so many give well
_WAVES = np.pi * np.arange(_TERMS + 1)


class CableMode(NamedTuple):
    square: float  # of its circular frequency, times the mass, with no bending stiffness
    across: Floats  # [3] the direction in which it moves, square to the tension at the middle
    bent: float  # the mean square of d2u/ds2 in that direction, for a mean square of u of 1
    mean: Floats  # [3] the mean of u likewise
    peak: float  # the largest component of u likewise
    stretches: bool  # it moves mostly along itself


def _series(compliance: Floats, basis: Floats) -> Iterator[tuple[float, Floats]]:
    """omega^2 M and the [direction, term] of u, from the [point, direction, direction] F times its weight."""
    ways = compliance.shape[1]
    whole = np.block([[(basis * compliance[:, i, j]) @ basis.T for j in range(ways)] for i in range(ways)])
    even = np.arange(len(whole)) % (_TERMS + 1) == 0  # a uniform change of tension moves no mass
    coupling, waves = whole[even][:, ~even], np.tile(_WAVES[1:], ways)
    condensed = whole[~even][:, ~even] - coupling.T @ np.linalg.solve(whole[even][:, even], coupling)
    inverse, shapes = np.linalg.eigh(condensed / np.outer(waves, waves))
    for i in range(1, _KEPT + 1):
        yield 1 / inverse[-i], shapes[:, -i].reshape(ways, _TERMS)


def cable_modes(held: Response, member: int, upright: Floats, plane: bool) -> list[CableMode] | None:
    """Lowest first; None if no load acts on it. `upright` is its plane's direction, should it hang plumb."""
    solution = held.solution
    mesh, (row,) = solution.mesh, np.flatnonzero(solution.mesh.member == member)
    (tension,), (load,) = tension_and_load(solution.balance.forces.ends[[row]])
    if not load.any():
        return None
    along, c = unit(tension), 1 / mesh.elements.stiffness[mesh.elements.shape[row], 0, 0]
    first, second = solution.state.u[mesh.elements.nodes[row], :3]
    length = norm(mesh.elements.chord[row] + second - first - c * tension) / norm(
        mean_direction(tension, load)[0]
    )
    sags = norm(normal := cross(along, load)) > 1e-9 * norm(load)
    normal = unit(normal if sags else cross(along, upright))
    axes = np.array([along, cross(normal, along), normal])
    s, weight = np.polynomial.legendre.leggauss(3 * _TERMS)
    pull = (tension - s[:, None] / 2 * load) @ axes.T
    t = unit(pull)
    compliance = length * (np.eye(3) - t[:, :, None] * t[:, None]) / norm(pull)[:, None, None] + c * np.eye(3)
    compliance *= weight[:, None, None] / 2
    basis = np.sqrt(2) * np.cos(np.outer(_WAVES, (s + 1) / 2))
    means, found = np.sqrt(2) * (1 - np.cos(_WAVES[1:])) / _WAVES[1:], list[list[CableMode]]()
    sines = np.sqrt(2) * np.sin(np.outer(_WAVES[1:], np.linspace(0, 1, 2001)))
    for own in (slice(0, 2), slice(2, 3))[: 1 if plane else 2]:
        found.append([])
        for square, u in _series(compliance[:, own, own], basis):
            bent, across = float(dot(u[-1] ** 2, _WAVES[1:] ** 4)), axes[own][-1]
            peak = largest(axes[own].T @ u @ sines)
            found[-1].append(
                CableMode(square, across, bent, u @ means @ axes[own], peak, bool(u[-1] @ u[-1] < 0.5))
            )
    highest = min(modes[-1].square for modes in found)
    return sorted(
        (one for modes in found for one in modes if one.square <= highest), key=lambda one: one.square
    )
