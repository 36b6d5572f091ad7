"""The historic rules for a reinforced concrete rib: cracked working stresses, and ultimate strength."""

from collections.abc import Iterator

from scipy.optimize import brentq

from intrados.model import Box, Model
from intrados.verification import concrete
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison.calculation import NUMBER, Sheet
from intrados.verification.checking.findings import Utilisation
from intrados.verification.checking.rules.reinforced import bars_of, concrete_section, steel_of, strengths_of
from intrados.verification.checking.rules.stations import Reading, Station, buckled, gathered, magnified

_DEAD, _LIVE = 1.3, 1.3 * 5 / 3  # Group I of the highway code, as Nettleton applies it


def _ratio(station: Station) -> float:
    bars = bars_of(station.kind)
    assert bars
    return station.kind.bar_ratio + bars.deduct_concrete


def _section(station: Station) -> concrete.ConcreteSection:
    return concrete_section(station.kind, station.sizes)


def _at_mid_depth(station: Station, dead: float, live: float, magnifier: float) -> tuple[float, float]:
    thrust, moment = station.forces(dead, live, magnifier)
    return thrust, moment + thrust * (float(station.outline.centroid) - station.size("depth") / 2)


def _quarter(stations: list[Station]) -> Station:
    return next(station for station in stations if station.is_quarter)


def _cracked_stiffness(station: Station) -> float:
    section, modulus, ratio = _section(station), station.kind.material.E, _ratio(station)
    hollow = (section.width - (section.webs or 0)) * (section.depth - 2 * (section.slab or 0)) ** 3
    gross = (section.width * section.depth**3 - hollow * bool(section.slab)) / 12
    steel = sum(area * (level - section.depth / 2) ** 2 for area, level in section.bars)
    return station.secant * n.concrete_stiffness(
        modulus=modulus, inertia=gross, steel_modulus=ratio * modulus, steel_inertia=steel
    )


def _magnifier(sheet: Sheet, stations: list[Station], *, ultimate: bool) -> tuple[float | None, float]:
    if sheet.rib.is_frame or sheet.rib.tie:
        return 1.0, 0.0
    factors = zip((sheet.roles.dead, sheet.roles.live), (_DEAD, _LIVE) if ultimate else (1, 1), strict=True)
    thrust = sum(factor * sheet.quarter_thrust([action]) for action, factor in factors if action)
    if ultimate:
        return magnified(sheet, n.concrete_magnifier, thrust, _cracked_stiffness(_quarter(stations)))
    return magnified(sheet, n.deflection_magnifier, thrust)


def _working(model: Model, station: Station, magnifier: float) -> Iterator[Reading]:
    (thrust, moment), bars = _at_mid_depth(station, 1, 1, magnifier), bars_of(station.kind)
    allowable, steel, at = station.kind.material.allowable_stress, steel_of(model, station.kind), station.at
    assert bars
    assert allowable
    section = _section(station)
    found = concrete.cracked_stresses(
        section=section, modular_ratio=_ratio(station), moment=moment, thrust=thrust, net=bars.deduct_concrete
    )
    yield Reading("concrete, working stress", at, found.concrete / allowable)
    if steel and steel.allowable_stress:
        greatest = max(found.steel_tension, found.steel_compression)
        yield Reading("bars, working stress", at, greatest / steel.allowable_stress)
    if isinstance(given := station.kind.section, Box):
        axial, size = min(max(thrust, 0.0) / float(station.outline.A), found.concrete), station.size
        slab = ((size("width") - size("web")) / (given.cells or 1) - size("web")) / size("flange")
        wall = (size("depth") - 2 * size("flange")) / size("web")
        for rule, ratio, bending in (
            ("slab b/t, Eq. 49", slab, found.concrete - axial),
            ("wall b/t, Eq. 49a", wall, 0),
        ):
            # Past the allowable stress the rule has no meaning, and soon leaves no width at all.
            stress = {"axial": axial, "bending": bending, "allowable": allowable}
            limit = n.concrete_plate_limit(**stress | {"allowable": max(allowable, axial + bending)})
            yield Reading(rule, at, ratio / limit, n.concrete_plate_limit.outside(**stress))


def _ultimate(model: Model, station: Station, magnifier: float) -> Reading:
    """The factored thrust and moment, over the strength at the same eccentricity."""
    (thrust, moment), section = _at_mid_depth(station, _DEAD, _LIVE, magnifier), _section(station)
    given = strengths_of(model, station.kind)
    assert given
    pull, squash = concrete.thrust_limits(section=section, strengths=given)

    def room(factor: float) -> float:
        found = concrete.moment_capacity(section=section, strengths=given, thrust=factor * thrust)
        return min(found.greatest - factor * moment, factor * moment - found.least)

    # No section carries a moment of the whole range of thrust times its depth.
    least = max(thrust / squash, thrust / pull, abs(moment) / (squash - pull) / section.depth) * (1 + 1e-9)
    if least and room(1 / least) < 0:
        least = 1 / float(brentq(room, 0, 1 / least, xtol=1e-12 / least, rtol=1e-6))
    return Reading("concrete, nominal ultimate strength", station.at, least)


def working(sheet: Sheet, stations: list[Station]) -> Iterator[Utilisation]:
    magnifier, share = _magnifier(sheet, stations, ultimate=False)
    if magnifier is None:
        yield buckled("concrete, buckling by Eq. 1", share)
    else:
        model = sheet.rib.structure.model
        basis = f"Working stresses are of the cracked section, with the live moment times {magnifier:.3f}."
        yield from gathered(
            (one for station in stations for one in _working(model, station, magnifier)), basis
        )


def ultimate(sheet: Sheet, stations: list[Station]) -> Iterator[Utilisation]:
    magnifier, share = _magnifier(sheet, stations, ultimate=True)
    if magnifier is None:
        yield buckled("concrete, buckling under factored load", share)
    else:
        sheet.figure("concrete magnifier", magnifier, NUMBER)
        basis = (
            "Ultimate strength is under 1.3 (dead + 5/3 live), with the live moment times "
            f"{magnifier:.3f}. It is nominal: divide the utilisation by a strength reduction factor."
        )
        model = sheet.rib.structure.model
        yield from gathered((_ultimate(model, station, magnifier) for station in stations), basis)
