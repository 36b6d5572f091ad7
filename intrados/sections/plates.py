"""Bending, shear and torsion of sections that are made of rectangles. Every size may be an array."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_ODD = np.arange(1.0, 20.0, 2.0)
_SUM_OF_ODD_FIFTH_POWERS = 1.0045237627951396  # 31 zeta(5) / 32
_GAUSS = (1 + np.sqrt(0.6) * np.array([-1.0, 0.0, 1.0])) / 2
_WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18
_ROUNDED = 0.3  # area lost as the flow rounds two corners, over flange x web; fitted to finite elements


class Stack(NamedTuple):
    area: Floats
    centroid: Floats  # from the start of the first strip
    inertia: Floats
    shear: Floats  # the integral of Q^2 / breadth; the shear area is inertia^2 over all such terms


def columns(values: Sequence[Floats]) -> Floats:
    return np.stack(values, axis=-1)


def stack(strips: Sequence[tuple[Floats, Floats]], carrying: Sequence[Floats] | None = None) -> Stack:
    """Strips of (height, breadth), one on another. `carrying` is the breadth that shear can cross."""
    height, breadth = (columns(part) for part in zip(*strips, strict=True))
    areas, middle = height * breadth, height.cumsum(axis=-1) - height / 2
    area = areas.sum(axis=-1)
    centroid = (areas * middle).sum(axis=-1) / area
    arm = middle - centroid[..., None]
    into = height[..., None] * _GAUSS
    before = (areas * arm).cumsum(axis=-1) - areas * arm
    moment = before[..., None] + breadth[..., None] * into * ((arm - height / 2)[..., None] + into / 2)
    shear = moment**2 @ _WEIGHTS * height / (columns(carrying) if carrying else breadth)
    return Stack(area, centroid, (areas * (arm**2 + height**2 / 12)).sum(axis=-1), shear.sum(axis=-1))


def outstand(length: Floats, thickness: Floats, arm: Floats, into: Floats) -> Floats:
    """The integral of Q^2 / thickness along a plate that lies across the shear, `arm` from the centroid.

    It includes the bend of the shear flow at its root, into a breadth `into` of the plate that holds it.
    """
    return (thickness * arm * length) ** 2 * (length / (3 * thickness) + _corner(thickness, into))


def _cell_matrix(webs: Floats, flanges: Floats) -> Floats:
    """Resistance to flows round cells in a row, from length over thickness of each web and of the flanges."""
    cells = webs.shape[-1] - 1
    step = np.diff(np.eye(cells + 1), axis=0)
    return np.asarray((step * webs[..., None, :]) @ step.T + flanges[..., None, None] * np.eye(cells))


def uneven_webs(inflow: Floats, webs: Floats, height: Floats, flanges: Floats) -> Floats:
    """What the integral of Q^2 / thickness gains as the webs do not share the shear by their thickness.

    `inflow` [..., web] is the first moment of the flange nearest each web, and `flanges` is length over
    thickness of a cell's two flanges. Flows round the cells make the energy least.
    """
    excess = inflow - webs * (inflow.sum(axis=-1) / webs.sum(axis=-1))[..., None]
    resistance = height[..., None] / webs
    drive = np.diff(resistance * excess, axis=-1)
    flow = np.linalg.solve(_cell_matrix(resistance, flanges), drive[..., None])[..., 0]
    return np.asarray((resistance * excess**2).sum(axis=-1) - (drive * flow).sum(axis=-1))


def solid_torsion(width: Floats, depth: Floats) -> Floats:
    """J of a rectangle, by Saint-Venant's series."""
    long, short = np.maximum(width, depth), np.minimum(width, depth)
    decay = np.exp(-np.pi * (long / short)[..., None] * _ODD)
    series = _SUM_OF_ODD_FIFTH_POWERS - (2 * decay / (1 + decay) / _ODD**5).sum(axis=-1)
    return np.asarray(long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series))


def solid_stress(width: Floats, depth: Floats) -> Floats:
    """The greatest shear stress in a twisted rectangle, per unit of T / J."""
    long, short = np.maximum(width, depth), np.minimum(width, depth)
    decay = np.exp(-np.pi / 2 * (long / short)[..., None] * _ODD)
    return np.asarray(short * (1 - 8 / np.pi**2 * (2 * decay / (1 + decay**2) / _ODD**2).sum(axis=-1)))


def open_torsion(depth: Floats, web: Floats, flanges: Sequence[tuple[Floats, Floats]]) -> Floats:
    """J of a web with one or two flanges of (thickness, breadth).

    The thicker plate is taken whole and the thinner as standing out from it, and the two ways are blended
    where they are alike. The terms for the junctions are fitted to finite elements.
    """
    clear = depth - sum(thickness for thickness, _ in flanges)
    # With one free end, a stem is half a rectangle of twice its length.
    by_flanges = clear * web**3 / 3 if len(flanges) == 2 else solid_torsion(2 * clear, web) / 2
    by_web = solid_torsion(depth, web)
    for thickness, breadth in flanges:
        ratio, stubs = web / thickness, breadth - web
        # The last factor of each junction fades it as the flange shrinks towards the web.
        joint = (0.2 + 0.1 * ratio) * (web * thickness) ** 2 * (1 - 1.2 * np.exp(-1.15 * stubs / web))
        by_flanges = by_flanges + solid_torsion(breadth, thickness) + joint
        joint = 0.43 * ratio / (1 + 0.06 * ratio) * thickness**4 * np.tanh(2 * stubs / thickness)
        by_web = by_web + solid_torsion(stubs, thickness) + joint
    weight = 1 / (1 + (web / np.maximum(flanges[0][0], flanges[-1][0])) ** 8)
    # The fit fails for a flange that is far thicker than wide and hardly wider than the web. No shape is more
    # flexible than its web alone.
    return np.maximum(weight * by_flanges + (1 - weight) * by_web, 0.9 * solid_torsion(depth, web))


def channel_torsion(depth: Floats, width: Floats, flange: Floats, web: Floats) -> Floats:
    """J of a channel, found in the same two ways as in `open_torsion`, and with junctions fitted likewise."""
    clear, stub, ratio = depth - 2 * flange, width - web, web / flange
    joint = (0.0125 + 0.156 * ratio) * (web * flange) ** 2 * np.tanh(1.18 * stub / web)
    by_flanges = clear * web**3 / 3 + 2 * (solid_torsion(width, flange) + joint)
    joint = (0.101 + 0.123 * ratio) / (1 + 0.06 * ratio) * flange**4 * np.tanh(3.61 * stub / flange)
    by_web = solid_torsion(depth, web) + solid_torsion(2 * stub, flange) + 2 * joint
    weight = 1 / (1 + ratio**8)
    return np.asarray(weight * by_flanges + (1 - weight) * by_web)


def _corner(flange: Floats, web: Floats) -> Floats:
    """Length over thickness of a square corner to a flow round it, by conformal mapping."""
    ratio = flange / web
    terms = ratio * np.arctan(1 / ratio) + np.arctan(ratio) / ratio + np.log((ratio + 1 / ratio) / 4)
    return np.asarray(2 / np.pi * terms)


def closed_torsion(
    spacing: Floats,
    height: Floats,
    flange: Floats,
    web: Floats,
    cells: int,
    lost: Floats | float = 0.0,
    gained: Floats | float = 0.0,
) -> tuple[Floats, Floats]:
    """J of a row of cells, and the greatest stress on a wall's face per unit of T / J.

    `spacing` and `height` are between the walls' middles. To Bredt's flows are added the short cut that they
    take round thick corners, and the twist of each wall about its own middle. Rounding a corner
    takes the area `lost` from its cell, and adds `gained` to the length over thickness of the way round.
    """
    short_cut = _corner(flange, web) - (flange / web + web / flange) / 2 + gained
    webs = np.repeat((height / web)[..., None], cells + 1, axis=-1)
    webs[..., [0, -1]] += 2 * short_cut[..., None]
    enclosed = np.repeat((spacing * height)[..., None], cells, axis=-1)
    for end in (0, -1):
        enclosed[..., end] -= _ROUNDED * flange * web + 2 * lost
    flow = np.linalg.solve(_cell_matrix(webs, 2 * spacing / flange), 2 * enclosed[..., None])[..., 0]
    own = (2 * cells * spacing * flange**3 + (cells + 1) * height * web**3) / 3
    stress = np.maximum(flow.max(axis=-1) / flange + flange, flow[..., 0] / web + web)
    return 2 * (enclosed * flow).sum(axis=-1) + own, stress
