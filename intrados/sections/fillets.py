"""What rounded corners add to the properties of a section made of rectangles. Every size may be an array.

Areas and moments are exact. Every other term vanishes with the radius, and its constants are fitted to finite
elements.
"""

from typing import NamedTuple

import numpy as np

from intrados.sections.plates import Floats

# A fillet is a square less a quarter circle. For a unit radius, from the corner that it fills:
AREA = 1 - np.pi / 4
CENTROID = (5 / 6 - np.pi / 4) / AREA
VARIANCE = (1 - 5 * np.pi / 16) / AREA - CENTROID**2
COVARIANCE = (19 / 24 - np.pi / 4) / AREA - CENTROID**2

_TORSION = {1: (0.07, 0.05, 0.0, 0.0, 0.0), 2: (0.15, 0.1, 0.0, 0.0, 0.0)}
_SHEAR_ALONG = {1: (1.0, 1.0), 2: (1.0, 1.0)}
_SHEAR_ACROSS = {1: (1.0, 1.0, 1.0), 2: (1.0, 1.0, 1.0)}
_FACE = (0.7,)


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


def inscribed(flange: Floats, web: Floats, radius: Floats, sides: int) -> Floats:
    """The diameter of the largest circle in a junction, where the flange stands out on one side or two."""
    if sides == 2:
        # It touches the flange's outer face and both fillets.
        return ((flange + radius) ** 2 + web * (radius + web / 4)) / (2 * radius + flange)
    root = np.sqrt(2 * (2 * radius + web) * (2 * radius + flange))
    return np.asarray(2 * (3 * radius + web + flange - root))


def junction_torsion(flange: Floats, web: Floats, radius: Floats, sides: int) -> Floats:
    """What the fillets of one junction add to J."""
    k = _TORSION[sides]
    grown = flange + web + 0 * radius
    share, size = web / grown, radius / (radius + grown)
    square = flange**2 + k[1] * web**2 + k[2] * flange * web
    return np.asarray(radius**2 * (k[0] * square + k[3] * radius * (flange + k[4] * web) + 0 * share * size))


def face_stress(flange: Floats, web: Floats, radius: Floats, sides: int) -> Floats:
    """What the fillets add to the shear stress on the flat faces of a junction, per unit of T / J."""
    return _FACE[0] * (inscribed(flange, web, radius, sides) - inscribed(flange, web, 0 * radius, sides))


def web_shortening(web: Floats, radius: Floats, sides: int) -> Floats:
    """The length of web that one junction's fillets relieve of shear."""
    k = _SHEAR_ALONG[sides]
    return k[0] * radius**2 / (radius + k[1] * web)


def flange_shortening(flange: Floats, web: Floats, radius: Floats, sides: int) -> Floats:
    """The length of flange that one junction's fillets relieve of shear."""
    k = _SHEAR_ACROSS[sides]
    return k[0] * radius * (radius + k[2] * web) / (radius + k[1] * flange)
