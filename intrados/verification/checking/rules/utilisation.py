"""Applies those historic design rules for which the rib has the data, and says what the others need."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from intrados.model import Box, Rectangle, Section
from intrados.model.wording import few, shown
from intrados.verification._inputs import one
from intrados.verification.checking.comparison.calculation import Calculation
from intrados.verification.checking.findings import Utilisation
from intrados.verification.checking.methods.stability import lengthening
from intrados.verification.checking.rules import concrete_rules, steel_rules
from intrados.verification.checking.rules.reinforced import steel_of
from intrados.verification.checking.rules.stations import Station, buckled, stations


def _material(station: Station) -> str:
    return f"material {shown(station.kind.section.material)}"


def _is_steel(calc: Calculation, station: Station) -> bool:
    """With nothing else to go by, the modulus decides which keys are asked for."""
    material = station.kind.material
    if material.compressive_strength or getattr(station.kind.section, "reinforcement", None):
        return False
    return bool(material.yield_stress) or 100 * one(calc.rib.structure.model.units, "GPa") < material.E


def _steel_lacks(calc: Calculation, station: Station) -> Iterator[str]:
    section = station.kind.section
    if not station.kind.material.yield_stress:
        yield f"`yield_stress` in {_material(station)}"
    if isinstance(section, Section) and not np.isfinite(station.size("top")):
        yield "a `depth` or a `shape` in the rib's section"
    if calc.rib.is_frame:
        yield "an arch, as they have no effective length for a frame"


def _concrete_lacks(calc: Calculation, station: Station, key: str) -> Iterator[str]:
    if not getattr(station.kind.material, key):
        yield f"`{key}` in {_material(station)}"
    if not isinstance(station.kind.section, Rectangle | Box):
        yield 'a section with shape = "rectangle" or "box"'
    steel = steel_of(calc.rib.structure.model, station.kind)
    if not getattr(station.kind.section, "reinforcement", None):
        yield "`reinforcement` in the rib's section"
    if key == "compressive_strength" and not (steel and steel.yield_stress):
        yield "a `material` with a `yield_stress` for the bars"


def _applies(calc: Calculation, rules: str, lacks: Iterator[str]) -> bool:
    if needs := list(dict.fromkeys(lacks)):
        calc.notes.append(f"The historic rules for {rules} need {'; '.join(needs)}.")
    return not needs


def _apply_rules(calc: Calculation, along: list[Station]) -> Iterator[Utilisation]:
    if all(_is_steel(calc, station) for station in along):
        if _applies(calc, "steel", (need for station in along for need in _steel_lacks(calc, station))):
            yield from steel_rules.steel(calc, along)
        return
    for rules, key, apply in (
        ("working stresses in concrete", "allowable_stress", concrete_rules.working),
        ("the ultimate strength of concrete", "compressive_strength", concrete_rules.ultimate),
    ):
        lacks = (need for station in along for need in _concrete_lacks(calc, station, key))
        if _applies(calc, rules, lacks):
            yield from apply(calc, along)


def _suspect_materials(calc: Calculation) -> Iterator[str]:
    for name, material in calc.rib.structure.model.materials.items():
        strength = material.compressive_strength or material.yield_stress
        if strength and (material.allowable_stress or 0) > strength:
            yield f"materials.{name}.allowable_stress: is above the material's strength; check it"


def _omissions(calc: Calculation, steel: bool) -> Iterator[str]:
    """What the rules leave out that may well govern."""
    unused = calc.roles.unused
    if left := [one.name for one in unused if one.is_weight or (calc.rib.is_frame and one.sizes[0])]:
        yield f"the load {few(left)} is not counted; name combinations with --dead and --live"
    elif not calc.roles.live:
        yield "there is no live load"
    across, within = (
        max((value for source, value in calc.slenderness.items() if source.startswith(kind)), default=0.0)
        for kind in ("lateral", "in-plane")
    )
    if across > within and not steel:
        yield "the rib is more slender across its plane than in it, and only in it is any moment magnified"


def _lateral_buckling(calc: Calculation) -> Iterator[Utilisation]:
    rows = (row for row in calc.comparisons if row.topic == "Lateral buckling" and not row.unit)
    if (factor := min((min(row.hand, row.solver) for row in rows), default=1.0)) < 1:
        yield buckled("lateral buckling", 1 / factor)


def utilisations(calc: Calculation) -> tuple[Utilisation, ...]:
    calc.warnings += _suspect_materials(calc)
    if not calc.gravity:
        return ()
    if not calc.roles.dead:
        calc.notes.append("The historic design rules need a dead load: name one with --dead.")
        return ()
    found = tuple(_apply_rules(calc, along := stations(calc)))
    bars = {rule.rule for rule in found} & {"concrete, working stress", "bars, working stress"}
    if len(bars) == 1:
        calc.notes.append(
            "The working stress of the bars needs a `material` for them, with `allowable_stress`."
        )
    if not found:
        return ()
    loads = " and ".join(action.name for action in calc.gravity)
    calc.notes.append(
        f"The design rules take only {loads}, as placed in the model, and bending in the rib's plane."
    )
    if len(calc.rib.structure.members.names) > len(calc.rib.members):
        calc.notes.append("The design rules check only the ribs: no tie, hanger, column, bracing or deck.")
    if (longer := lengthening(calc)) > 1 and not calc.rib.tie:
        calc.notes.append(
            f"The rules' magnifiers take the solver's effective length, {longer:.3g} times the hand one."
        )
    omissions = tuple(_omissions(calc, _is_steel(calc, along[0])))
    calc.warnings += (f"the utilisations may be too low: {omission}" for omission in omissions)
    return (*(replace(rule, outside=rule.outside + omissions) for rule in found), *_lateral_buckling(calc))
