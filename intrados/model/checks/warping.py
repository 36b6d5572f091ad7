"""The warping keys of a section by properties can belong to its A, Iy, Iz and J.

No theorem bounds them, as a spiral's Iw grows with every turn. So each is made a pure number that stays
near 1 for every shape that is built. One that is far outside is refused, and one between is doubted.
"""

from collections.abc import Iterator
from dataclasses import astuple
from math import inf, pi, sqrt
from typing import NamedTuple

from intrados.errors import Fault, Place
from intrados.model.checks.draft import refuse
from intrados.model.schema import Offset, Section, WarpingOrdinates


class _Limits(NamedTuple):
    verb: str
    most_iw: float  # Iw A / (Iy Iz): 1 to 3 for an I, and 5.2 for a slit tube
    least_iw: (
        float  # Iw A / (J (Iy + Iz)) of a thin open section: 0.25 for a strip or a cross, and more for others
    )
    centre: float  # over the radius of gyration that way: 1.7 for an angle, and 2.8 for a slit tube
    beta: float  # (beta_y + 2 z_s) r_z / (r_y^2 + r_z^2), the skewness of the area: up to 1.5 for a T


_POSSIBLE = _Limits("is", most_iw=100, least_iw=1e-4, centre=10, beta=10)
_USUAL = _Limits("looks", most_iw=12, least_iw=0.1, centre=4.5, beta=3)
_THIN = 0.02  # J / (Iy + Iz), below which walls are thin
_FARTHEST_CENTRE = 2.5  # times the depth or the width
_ORDINATE_RANGE = (0.1, 50)  # of the greatest Wn over the root of Iw / A, which is about 2 for an I

_Finding = tuple[Place, str, str]  # a key, how it is out, and what to check


class _Direction(NamedTuple):
    """What a section has along y or along z."""

    axis: str
    centre: float
    beta_key: str
    beta: float | None
    radius: float  # of gyration
    extent: float
    is_major: bool


def _directions(section: Section, iy: float, iz: float) -> tuple[_Direction, _Direction]:
    centre, depth = (
        section.shear_centre or Offset(),
        section.depth or (section.top or inf) + (section.bottom or inf),
    )
    return (
        _Direction(
            "y", centre.y or 0, "beta_z", section.beta_z, sqrt(iz / section.A), section.width or inf, iz > iy
        ),
        _Direction("z", centre.z or 0, "beta_y", section.beta_y, sqrt(iy / section.A), depth, iy > iz),
    )


def _open_scale(section: Section, polar: float) -> float:
    """J r^2, the order of the Iw that thin open walls have through their own thickness. 0 for other sections.

    A section with no hole has no more J than the circle of its area.
    """
    torsion = section.J or inf
    is_thin_and_open = torsion < min(_THIN * polar, section.A**2 / (2 * pi))
    return torsion * polar / section.A if is_thin_and_open else 0.0


def _outside(section: Section, limits: _Limits) -> Iterator[_Finding]:
    if section.Iw is None or not (section.Iy and section.Iz):
        return  # it is on no beam in space, so it does not warp
    polar, of_an_i = section.Iy + section.Iz, section.Iy * section.Iz / section.A
    unit = 'its unit, which can be written with it, as in "1.688e6 cm^6"'
    if section.Iw > limits.most_iw * of_an_i:
        usual = f"an I would have about {1.4 * of_an_i:.2g}"
        yield ("Iw",), f"{section.Iw:g} {limits.verb} too large for this A, Iy and Iz ({usual})", unit
    if 0 < section.Iw < limits.least_iw * (scale := _open_scale(section, polar)):
        usual = f"even a flat strip would have {scale / 4:.2g}"
        cause = f"{section.Iw:g} {limits.verb} too small for an open section with this J ({usual})"
        yield ("Iw",), cause, f"{unit}, or write 0 to leave it out"
    for each in _directions(section, section.Iy, section.Iz):
        if abs(each.centre) > min(limits.centre * each.radius, _FARTHEST_CENTRE * each.extent):
            size = f"the radius of gyration that way is {each.radius:.3g}"
            cause = f"{each.centre:g} {limits.verb} too far out for this section ({size})"
            yield ("shear_centre", each.axis), cause, "its unit, and that it is measured from the centroid"
        elif each.beta and abs(each.beta + 2 * each.centre) * each.radius > limits.beta * polar / section.A:
            size = f"the polar radius of gyration is {sqrt(polar / section.A):.3g}"
            yield (
                (each.beta_key,),
                f"{each.beta:g} {limits.verb} too large for this section ({size})",
                "its unit",
            )


def _check_ordinates(place: Place, section: Section, typical: float) -> Iterator[Fault]:
    """`typical` is the root mean square of omega, so the tips of an I cannot have less."""
    low, high = _ORDINATE_RANGE
    if isinstance(section.Wn, WarpingOrdinates):
        greatest = max(map(abs, astuple(section.Wn)))
    else:
        greatest, low = section.Wn or 0.0, 1.0
        if any((*astuple(section.shear_centre or Offset()), section.beta_y, section.beta_z)):
            remedy = "give a table of top_left, top_right, bottom_left and bottom_right"
            yield Fault(place, f"one figure suits only a doubly symmetric I, which this is not; {remedy}")
            return
    if not low * typical * (1 - 1e-9) <= greatest <= high * typical:
        cause = f"{greatest:g} cannot belong to this Iw and A (an I would have about {2 * typical:.2g})"
        yield Fault(place, f"{cause}; check the units of both")


def check_warping(place: Place, section: Section) -> Iterator[Fault]:
    if section.Iw is None:
        message = "has no effect without Iw; add Iw (0 will do for an angle or a T), or remove this"
        yield from refuse(place, section, ("shear_centre", "beta_y", "beta_z"), message)
    if not section.Iw:
        message = "has no effect unless the section has an Iw above 0; give it one, or remove this"
        yield from refuse(place, section, ("Wn",), message)
        yield from refuse((*place, "factors"), section.factors, ("Iw",), message)
    findings = list(_outside(section, _POSSIBLE))
    yield from (Fault((*place, *key), f"{cause}; check {what}") for key, cause, what in findings)
    if section.Iw and section.Wn is not None and not findings:
        yield from _check_ordinates((*place, "Wn"), section, sqrt(section.Iw / section.A))


def _mismatches(section: Section, iw: float, iy: float, iz: float) -> Iterator[_Finding]:
    """Values that are each possible, but that no usual shape has together."""
    if section.shear_centre is None and 0 < _open_scale(section, iy + iz) < iw < 0.02 * iy * iz / section.A:
        cause = f"{iw:g} is far too small for an I, and a T or an angle needs a shear_centre"
        yield ("Iw",), cause, "its unit, or add that key"
    for each in _directions(section, iy, iz):
        if not each.is_major or abs(each.centre) < 0.2 * each.radius:
            continue
        usual = f"an unequal I with this shear centre has about {-2 * each.centre:.2g}"
        if each.beta is None:
            cause = f"is taken as 0, so lateral buckling may come out too high ({usual})"
            yield (
                (each.beta_key,),
                cause,
                "that the shear centre is measured from the centroid, and add this key",
            )
        elif each.beta * each.centre > 0:
            cause = f"{each.beta:g} has the sign of the shear centre's {each.axis} ({usual})"
            yield (each.beta_key,), cause, "its sign, and that the shear centre is measured from the centroid"


def implausible_warping(place: Place, section: Section) -> Iterator[Fault]:
    if section.Iw is not None and section.Iy and section.Iz:
        unusual = list(_outside(section, _USUAL))
        for key, cause, what in unusual or _mismatches(section, section.Iw, section.Iy, section.Iz):
            yield Fault((*place, *key), f"{cause}; check {what}")
