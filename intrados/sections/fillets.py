"""What rounded corners add to the properties of a section made of rectangles. Every size may be an array.

Areas and moments are exact. Every other term vanishes with the radius, and its constants are fitted to
finite elements.
"""

from typing import NamedTuple

import numpy as np

from intrados.sections.plates import Floats

# A fillet is a square less a quarter circle. For a unit radius, from the corner that it fills:
AREA = 1 - np.pi / 4
CENTROID = (5 / 6 - np.pi / 4) / AREA
VARIANCE = (1 - 5 * np.pi / 16) / AREA - CENTROID**2
COVARIANCE = (19 / 24 - np.pi / 4) / AREA - CENTROID**2

# Fitted constants, for a flange that stands out on one side of the web and on both.
_TORSION = {
    1: (0.259, 0.112, 0.927, 1.02, 0.0632, 1.96, 2.11),
    2: (0.468, 0.218, 1.77, 0.0, 0.103, 3.83, 0.15),
}
_SHEAR_Y = {1: (0.214, 0.207, 1.54, 0.0), 2: (0.0, 0.421, 0.47, 0.707)}
_SHEAR_Z = {1: (0.311, 0.435, 0.0807, 0.0), 2: (0.507, 0.196, 0.0, 0.0)}
_FACE = {1: (2.42, 3.15), 2: (2.07, 0.977)}
# And for the corners of a box.
_BOX_TORSION = (0.405, 1.07, 0.528, 3.89, 0.953, 0.103)
_BOX_SHEAR = (0.459, -0.164, 0.698, 0.0668)


class Fillets(NamedTuple):
    """Some fillets of one radius, in corners at the same place along the axis in question."""

    number: int  # negative for those that are cut away
    radius: Floats
    corner: Floats
    direction: int  # 1 if they reach from the corner towards greater coordinates, else -1


def with_fillets(
    area: Floats, centroid: Floats, inertia: Floats, fillets: list[Fillets]
) -> tuple[Floats, Floats, Floats]:
    """The area, and the centroid and second moment along one axis."""
    moment = 0 * area
    for number, radius, corner, direction in fillets:
        added, arm = number * AREA * radius**2, corner + direction * CENTROID * radius - centroid
        area, moment = area + added, moment + added * arm
        inertia = inertia + added * (arm**2 + VARIANCE * radius**2)
    return area, centroid + moment / area, inertia - moment**2 / area


def junction_torsion(flange: Floats, web: Floats, radius: Floats, sides: int) -> Floats:
    """What the fillets of one junction add to J.

    The stress in a square corner is singular, so that a small fillet counts by its radius to the power 4/3.
    """
    a, b, c, d, e, f, g = _TORSION[sides]
    by_web = web * (c * flange + d * radius + e * web) / (web + f * flange + g * radius)
    return np.asarray(radius ** (4 / 3) * (a * flange + b * radius + by_web) ** (8 / 3))


def face_stress(flange: Floats, web: Floats, radius: Floats, sides: int) -> Floats:
    """What the fillets add to the shear stress on the flat faces of a junction, per unit of T / J."""
    a, b = _FACE[sides]
    return a * (flange * web / (flange + web) + radius / 10) * radius / (radius + b * (flange + web))


def shear_gain(
    axis: str, flange: Floats, web: Floats, radius: Floats, sides: int, energy: Floats, added: Floats
) -> Floats:
    """The share by which the fillets of one junction increase the shear area along "y" or "z".

    They ease the flow that passes through the junction, whose square times the shear area is `energy` under a
    unit force. They also carry shear themselves: `added` [..., 2] is their share of the area and the inertia.
    """
    a, b, *own = (_SHEAR_Y if axis == "y" else _SHEAR_Z)[sides]
    size = radius * (a / web + b / flange)
    return np.asarray(energy * size * np.cbrt(size / (1 + size / 10)) + added @ np.array(own))


def box_corner(flange: Floats, web: Floats, outer: Floats, inner: Floats) -> tuple[Floats, Floats]:
    """The area that rounding a corner takes from a cell, and the length over thickness that a flow gains.

    A corner whose radii differ by more than its walls is thinner than they are, and resists the flow more.
    """
    a, b, c, d, e, f = _BOX_TORSION
    wall, mean = 2 * flange * web / (flange + web), (outer + inner) / 2
    diagonal = np.maximum(np.hypot(flange, web) - (np.sqrt(2) - 1) * (outer - inner), wall / 100)
    lost = AREA * (a * outer**2 + (2 - a) * inner**2) / 2 + f * wall * inner
    necking = b * mean / wall * ((wall / diagonal) ** e - 1)
    return lost, c * outer / (outer + d * wall) + necking - 2 * AREA * inner / wall


def box_neck(flange: Floats, web: Floats, outer: Floats, inner: Floats) -> Floats:
    """The least thickness of a box with rounded corners."""
    gap = np.maximum(outer - inner, np.maximum(flange, web))
    return np.asarray(gap - np.hypot(gap - flange, gap - web))


def box_shear(area: Floats, along: Floats, across: Floats, energy: Floats) -> Floats:
    """The factor on a box's shear area.

    `area` is the factor on its area, `along` and `across` are the mean radius over its two sides, and
    `energy` is the share of the strain energy that the flows gain in the corners.
    """
    a, b, c, d = _BOX_SHEAR
    return np.asarray(area**a * np.exp(b * along + d * across) / (1 + c * np.maximum(energy, -0.5)))
