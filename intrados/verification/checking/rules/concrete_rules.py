"""The historic rules for a reinforced concrete rib: cracked working stresses, and ultimate strength."""

from collections.abc import Iterator

from scipy.optimize import brentq

from intrados.model import Box, Model
from intrados.model.units import NO_POWERS
from intrados.verification import concrete
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison.calculation import Calculation
from intrados.verification.checking.findings import Utilisation
from intrados.verification.checking.rules.reinforced import bars_of, concrete_section, steel_of, strengths_of
from intrados.verification.checking.rules.stations import RuleRatio, Station, buckled, envelope, magnified

_DEAD, _LIVE = 1.3, 1.3 * 5 / 3  # Group I of the highway code, as Nettleton applies it


def _modular_ratio(station: Station) -> float:
    bars = bars_of(station.kind)
    assert bars
    return station.kind.bar_ratio + bars.deduct_concrete


def _at_mid_depth(station: Station, dead: float, live: float, magnifier: float) -> tuple[float, float]:
    thrust, moment = station.forces(dead, live, magnifier)
    return thrust, moment + thrust * (float(station.outline.centroid) - station.size("depth") / 2)


def _cracked_stiffness(station: Station) -> float:
    section = concrete_section(station.kind, station.sizes)
    modulus, ratio = station.kind.material.E, _modular_ratio(station)
    hollow = (section.width - (section.webs or 0)) * (section.depth - 2 * (section.slab or 0)) ** 3
    gross = (section.width * section.depth**3 - hollow * bool(section.slab)) / 12
    steel = sum(area * (level - section.depth / 2) ** 2 for area, level in section.bars)
    return station.secant * n.concrete_stiffness(
        modulus=modulus, inertia=gross, steel_modulus=ratio * modulus, steel_inertia=steel
    )


def _magnifier(calc: Calculation, stations: list[Station], *, ultimate: bool) -> tuple[float | None, float]:
    if calc.rib.is_frame or calc.rib.tie:
        return 1.0, 0.0
    factors = zip((calc.roles.dead, calc.roles.live), (_DEAD, _LIVE) if ultimate else (1, 1), strict=True)
    thrust = sum(factor * calc.quarter_thrust([action]) for action, factor in factors if action)
    if ultimate:
        quarter = next(station for station in stations if station.is_quarter)
        return magnified(calc, n.concrete_magnifier, thrust, _cracked_stiffness(quarter))
    return magnified(calc, n.deflection_magnifier, thrust)


def _working(model: Model, station: Station, magnifier: float) -> Iterator[RuleRatio]:
    (thrust, moment), bars = _at_mid_depth(station, 1, 1, magnifier), bars_of(station.kind)
    allowable, steel, at = station.kind.material.allowable_stress, steel_of(model, station.kind), station.at
    assert bars
    assert allowable
    section, modular = concrete_section(station.kind, station.sizes), _modular_ratio(station)
    found = concrete.cracked_stresses(
        section=section, modular_ratio=modular, moment=moment, thrust=thrust, net=bars.deduct_concrete
    )
    yield RuleRatio("concrete, working stress", at, found.concrete / allowable)
    if steel and steel.allowable_stress:
        greatest = max(found.steel_tension, found.steel_compression)
        yield RuleRatio("bars, working stress", at, greatest / steel.allowable_stress)
    if isinstance(given := station.kind.section, Box):
        axial, size = min(max(thrust, 0.0) / float(station.outline.A), found.concrete), station.size
        slab = ((size("width") - size("web")) / (given.cells or 1) - size("web")) / size("flange")
        wall = (size("depth") - 2 * size("flange")) / size("web")
        plates = ("slab b/t, Eq. 49", slab, found.concrete - axial), ("wall b/t, Eq. 49a", wall, 0)
        for rule, ratio, bending in plates:
            # Past the allowable stress the rule has no meaning, and soon leaves no width at all.
            stress = {"axial": axial, "bending": bending, "allowable": allowable}
            limit = n.concrete_plate_limit(**stress | {"allowable": max(allowable, axial + bending)})
            yield RuleRatio(rule, at, ratio / limit, n.concrete_plate_limit.outside(**stress))


def _ultimate(model: Model, station: Station, magnifier: float) -> RuleRatio:
    """The factored thrust and moment, over the strength at the same eccentricity."""
    thrust, moment = _at_mid_depth(station, _DEAD, _LIVE, magnifier)
    section, given = concrete_section(station.kind, station.sizes), strengths_of(model, station.kind)
    assert given
    pull, squash = concrete.thrust_limits(section=section, strengths=given)

    def margin(factor: float) -> float:
        found = concrete.moment_capacity(section=section, strengths=given, thrust=factor * thrust)
        return min(found.greatest - factor * moment, factor * moment - found.least)

    # No section carries a moment of the whole range of thrust times its depth.
    least = max(thrust / squash, thrust / pull, abs(moment) / (squash - pull) / section.depth) * (1 + 1e-9)
    if least and margin(1 / least) < 0:
        least = 1 / float(brentq(margin, 0, 1 / least, xtol=1e-12 / least, rtol=1e-6))
    return RuleRatio("concrete, nominal ultimate strength", station.at, least)


def working(calc: Calculation, stations: list[Station]) -> Iterator[Utilisation]:
    magnifier, share = _magnifier(calc, stations, ultimate=False)
    if magnifier is None:
        yield buckled("concrete, buckling by Eq. 1", share)
    else:
        model = calc.rib.structure.model
        basis = f"Working stresses are of the cracked section, with the live moment times {magnifier:.3f}."
        ratios = (one for station in stations for one in _working(model, station, magnifier))
        yield from envelope(ratios, basis)


def ultimate(calc: Calculation, stations: list[Station]) -> Iterator[Utilisation]:
    magnifier, share = _magnifier(calc, stations, ultimate=True)
    if magnifier is None:
        yield buckled("concrete, buckling under factored load", share)
    else:
        calc.figure("concrete magnifier", magnifier, NO_POWERS)
        basis = (
            "Ultimate strength is under 1.3 (dead + 5/3 live), with the live moment times "
            f"{magnifier:.3f}. It is nominal: divide the utilisation by a strength reduction factor."
        )
        model = calc.rib.structure.model
        yield from envelope((_ultimate(model, station, magnifier) for station in stations), basis)
