"""Nettleton's service-load rules for a steel rib: the interaction of stresses, and slender plates."""

from collections.abc import Iterator
from typing import Any

from intrados.model import Box, PlateBox, Units
from intrados.sections.fibres import extreme_fibres
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison.calculation import Calculation
from intrados.verification.checking.findings import Utilisation
from intrados.verification.checking.rules.stations import RuleRatio, Station, buckled, envelope, magnified

_WEBS = {0: ("none", "5"), 1: ("one", "6"), 2: ("two", "8")}


def _stresses(station: Station, magnifier: float) -> tuple[float, float]:
    """The sizes of fa and fb."""
    (thrust, moment), outline = station.forces(1, 1, magnifier), station.outline
    fibre = max(map(float, extreme_fibres(outline)))
    return abs(thrust) / float(outline.A), abs(moment) * fibre / float(outline.Iy) / station.secant


def _web(station: Station, count: int, stress: dict[str, Any]) -> RuleRatio:
    """A diaphragm divides the web in two, each with half the stiffeners."""
    clear, parts = station.size("depth") - 2 * station.size("flange"), 2 if station.size("diaphragm") else 1
    stiffeners, number = _WEBS[min(count // parts, 2)]
    given: dict[str, Any] = stress | {"stiffeners": stiffeners}
    outside = n.web_limit.outside(**given)
    outside += ("the rule is for two stiffeners at most",) * (count // parts > 2)
    value = clear / parts / station.size("web") / n.web_limit(**given)
    return RuleRatio(f"web D/t, Eq. {number}", station.at, value, outside)


def _plates(station: Station, axial: float, bending: float, units: Units) -> Iterator[RuleRatio]:
    section, size, at = station.kind.section, station.size, station.at
    stress: dict[str, Any] = {"axial": axial, "bending": bending, "units": units}
    if isinstance(section, Box):
        count, between = 0, (size("width") - size("web")) / (section.cells or 1)
    elif isinstance(section, PlateBox):
        count, between = int(section.stiffeners.count) if section.stiffeners else 0, size("web_spacing")
    else:
        return
    yield _web(station, count, stress)
    inside = between - size("web")
    yield RuleRatio("flange b/t, Eq. 11", at, inside / size("flange") / n.flange_limit(**stress))
    if isinstance(section, PlateBox) and (overhang := (size("width") - between - size("web")) / 2) > 0:
        yield RuleRatio("flange overhang, Eq. 12", at, overhang / size("flange") / n.overhang_limit(**stress))
    if size("diaphragm"):
        limit = n.diaphragm_limit(axial=axial, units=units)
        yield RuleRatio("diaphragm b/t, Eq. 10a", at, inside / size("diaphragm") / limit)
    if count:
        width, thickness, parts = size("flat_width"), size("flat_thickness"), 2 if size("diaphragm") else 1
        yield RuleRatio("stiffener outstand, Eq. 10", at, width / thickness / n.stiffener_limit(**stress))
        depth = (size("depth") - 2 * size("flange")) / parts
        stiffeners: Any = "one" if count == parts else "two"
        needed = n.web_stiffener_inertia(depth=depth, thickness=size("web"), stiffeners=stiffeners)
        number = 7 if count == parts else 9
        yield RuleRatio(f"stiffener I, Eq. {number}", at, 3 * needed / (thickness * width**3))


def steel(calc: Calculation, stations: list[Station]) -> Iterator[Utilisation]:
    """For stations whose material has a yield stress, and whose section has a depth."""
    thrust = 0.0 if calc.rib.tie else calc.quarter_thrust(calc.gravity)
    magnifier, share = magnified(calc, n.service_magnifier, thrust)
    if magnifier is None:
        yield buckled("steel, buckling by Eq. 2", share)
        return
    source, slenderness = max(calc.slenderness.items(), key=lambda item: item[1])
    ratios, units = [], calc.rib.structure.model.units
    for station in stations:
        (axial, bending), material = _stresses(station, magnifier), station.kind.material
        strength = material.yield_stress
        assert strength
        Fa = n.allowable_axial_stress(yield_stress=strength, modulus=material.E, slenderness=slenderness)
        Fb = n.allowable_bending_stress(yield_stress=strength)
        value = n.steel_interaction(axial=axial, bending=bending, allowable_axial=Fa, allowable_bending=Fb)
        ratios.append(RuleRatio("steel, fa/Fa + fb/Fb", station.at, value))
        ratios += _plates(station, axial, bending, units)
    if not all(isinstance(station.kind.section, Box | PlateBox) for station in stations):
        calc.notes.append('The rules for plates need a section with shape = "box" or "plate_box".')
    by = "as the arch is tied" if calc.rib.tie else "by Eq. 2"
    basis = (
        f"Steel, at service load: the live moment is times {magnifier:.3f} {by}, and Fa is for the greatest "
        f"kL/r, {slenderness:.1f} ({source})."
    )
    yield from envelope(ratios, basis)
