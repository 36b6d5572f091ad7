"""Concrete arches: creep and shrinkage, the slenderness of slabs and walls, and torsion of sections."""

import math
from typing import Literal

from intrados.verification._inputs import require
from intrados.verification.nettleton.method import Form, Limit, method
from intrados.verification.nettleton.preliminary import crown_rise
from intrados.verification.nettleton.thrust import COEFFICIENT, ON_THE_AXIS, SMALL_LOSS

RELAXATION = 0.38
"""The share of a slowly imposed stress that creep leaves. Its inverse is the multiplier for jacking."""

_WIDE = Limit("width/depth", lambda a: a.width / a.depth, low=10)
_THIN_CELLS = Limit("wall/cell size", lambda a: a.thickness / min(a.width, a.depth), high=0.2)


@method("46b, 47b", "approximate", zero="elastic_drop")
def creep_crown_drop(*, elastic_drop: float) -> float:
    """The drop that creep adds to that of Eq. 46a or 47a, for a creep coefficient of 2.4."""
    return 2.4 * elastic_drop


@method("46c, 47c", "approximate")
def shrinkage_crown_drop(*, form: Form, span: float, rise: float) -> float:
    """The drop of the crown for a shrinkage of 0.0003."""
    return crown_rise(form=form, span=span, rise=rise, strain=0.0003)


def _loss(form: Form, rise: float, crown: float, springing: float | None) -> float:
    if form == "fixed":
        require(springing is not None, "springing_gyration", "is needed for a fixed arch")
    else:
        require(springing is None, "springing_gyration", "has no effect on a two-hinged arch; leave it out")
    return COEFFICIENT[form] * ((crown + (springing or crown)) / (2 * rise)) ** 2


_SMALL = Limit(
    "share of thrust lost", lambda a: _loss(a.form, a.rise, a.gyration, a.springing_gyration), high=SMALL_LOSS
)


@method("48a, 48e", "approximate", _SMALL, signed="thrust")
def concrete_shortening_thrust(
    *, form: Form, thrust: float, rise: float, gyration: float, springing_gyration: float | None = None
) -> float:
    """The change in the dead-load `thrust` from elastic shortening, and 0.38 as much again from creep.

    `gyration` is r at the crown. A fixed arch is taken as a parabola with the mean of its two values of r.
    """
    return -_loss(form, rise, gyration, springing_gyration) * (1 + RELAXATION) * thrust


@method("48b, 48f", "approximate", _SMALL)
def shrinkage_thrust(
    *,
    form: Form,
    rise: float,
    modulus: float,
    area: float,
    gyration: float,
    springing_gyration: float | None = None,
) -> float:
    """H from a shrinkage that creep has relaxed to 0.00012. `area` is at the crown; otherwise as Eq. 48a."""
    return -_loss(form, rise, gyration, springing_gyration) * 0.00012 * modulus * area


@method("48c, 48g", "approximate", _SMALL, signed="strain")
def concrete_temperature_thrust(
    *,
    form: Form,
    rise: float,
    strain: float,
    modulus: float,
    area: float,
    gyration: float,
    springing_gyration: float | None = None,
) -> float:
    """H from a thermal `strain`, negative for cooling, as Eq. 48b with no relaxation. Two-hinged, it is Eq.
    4a.
    """
    return _loss(form, rise, gyration, springing_gyration) * strain * modulus * area


@method(
    "48d",
    "approximate",
    ON_THE_AXIS,
    Limit("springing/crown depth", lambda a: a.springing_depth / a.crown_depth, low=1),
    signed="thrust",
    zero="height",
)
def tapered_thrust_moment(
    *, thrust: float, rise: float, height: float, crown_depth: float, springing_depth: float
) -> float:
    """M at `height` from a thrust of Eq. 48a to 48c, in a fixed arch that deepens towards its springings."""
    return -thrust * (height - rise * (1 - 0.33 * math.sqrt(crown_depth / springing_depth)))


@method(
    "49, 49a",
    "historic rule",
    Limit("stress/allowable", lambda a: (a.axial + a.bending) / a.allowable, high=1),
    zero="axial bending",
)
def concrete_plate_limit(*, axial: float, allowable: float, bending: float = 0) -> float:
    """The greatest clear b/t that Nettleton proposes for a box's slab, or without `bending` for its wall."""
    return max(0, min(20, 80 * (1 - 0.85 * (axial + bending) / allowable)))


@method("50a", "approximate", _WIDE)
def solid_torsion_constant(*, width: float, depth: float) -> float:
    """K of a wide solid rectangle. The true divisor runs from 3.2 at the limit to 3, where this has 3.1."""
    return width * depth**3 / 3.1


@method("50d", "approximate", _WIDE, signed="torque")
def solid_torsion_stress(*, torque: float, width: float, depth: float) -> float:
    """The greatest shear stress in a wide solid rectangle."""
    return 3.1 * torque / (width * depth**2)


@method("50b", "exact", Limit("wall/cell size", lambda a: max(a.slab / a.depth, a.web / a.width), high=0.2))
def box_torsion_constant(*, width: float, depth: float, slab: float, web: float) -> float:
    """K of one thin-walled cell, measured on its mid-line; `slab` and `web` are thicknesses."""
    return 2 * (width * depth) ** 2 / (width / slab + depth / web)


@method("50e", "exact", _THIN_CELLS, signed="torque")
def box_torsion_stress(*, torque: float, width: float, depth: float, thickness: float) -> float:
    """The shear stress in a wall of one thin-walled cell, measured on its mid-line."""
    return torque / (2 * width * depth * thickness)


@method("50c", "exact", _THIN_CELLS)
def three_cell_torsion_constant(*, width: float, depth: float, thickness: float) -> float:
    """K of three cells in a row, each `width` by `depth` on its mid-line, with equal thin walls."""
    divisor = 2 * (width + depth) ** 2 - depth**2
    return 4 * (width * depth) ** 2 * thickness * (3 * width + 5 * depth) / divisor


@method("50f", "exact", _THIN_CELLS, signed="torque")
def three_cell_torsion_stress(*, torque: float, width: float, depth: float, thickness: float) -> float:
    """The greatest shear stress in the section of Eq. 50c, which is in the slabs of the middle cell."""
    return torque * (width + 2 * depth) / (2 * width * depth * thickness * (3 * width + 5 * depth))


@method("", "approximate")
def concrete_depth(*, span: float, at: Literal["crown", "springing"] = "crown") -> float:
    """A trial depth for a fixed rib with at least 1% of steel, from the proportions of built arches."""
    return span / 75 * (1 if at == "crown" else 1.7)
