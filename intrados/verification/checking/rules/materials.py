"""Chooses the rules for each section by its material, and says what data the others would need."""

from collections.abc import Iterator, Mapping, Sequence

from intrados.model import Box, Channel, Polygon, Rectangle
from intrados.model.wording import listed, shown
from intrados.verification._inputs import one
from intrados.verification.checking.comparison.calculation import Calculation
from intrados.verification.checking.rules.concrete_rules import ConcreteRules
from intrados.verification.checking.rules.groups import FACTORED, LIGHT, SERVICE, Loading
from intrados.verification.checking.rules.ratios import Rules
from intrados.verification.checking.rules.reinforced import steel_of
from intrados.verification.checking.rules.stations import Stations
from intrados.verification.checking.rules.steel_plates import is_box
from intrados.verification.checking.rules.steel_rules import SteelRules
from intrados.verification.checking.survey.parts import CHORDS, COLUMNS, RIB

_CONCRETE: tuple[tuple[str, str, tuple[Loading, ...]], ...] = (
    ("working stresses in concrete", "allowable_stress", (SERVICE,)),
    ("the ultimate strength of concrete", "compressive_strength", (FACTORED, LIGHT)),
)


def _material(stations: Stations) -> str:
    return f"material {shown(stations.kind.section.material)}"


def is_steel(stations: Stations) -> bool:
    """With nothing else to go by, the modulus decides which keys are asked for."""
    material = stations.kind.material
    if material.compressive_strength or getattr(stations.kind.section, "reinforcement", None):
        return False
    return bool(material.yield_stress) or 100 * one(stations.structure.model.units, "GPa") < material.E


def _steel_lacks(calc: Calculation, stations: Stations) -> Iterator[str]:
    if not stations.kind.material.yield_stress:
        yield f"`yield_stress` in {_material(stations)}"
    if stations.kind.fill:
        yield "a section with no `fill`, as there are none for steel and concrete that act together"
    if isinstance(section := stations.kind.section, Channel | Polygon):
        yield f"a section that is symmetric about its web, and have none for a {section.shape}"
    if stations.part == RIB and stations.lacks("top"):
        yield "a `depth` or a `shape` in the section"
    if calc.rib.is_frame:
        yield "an arch, as they have no effective length for a frame"


def _concrete_lacks(stations: Stations, key: str) -> Iterator[str]:
    kind = stations.kind
    if not getattr(kind.material, key):
        yield f"`{key}` in {_material(stations)}"
    if not isinstance(kind.section, Rectangle | Box):
        yield 'a section with shape = "rectangle" or "box"'
    steel = steel_of(stations.structure.model, kind)
    if kind.fill:
        yield "a section with no `fill`"
    elif not getattr(kind.section, "reinforcement", None):
        yield "`reinforcement` in the section"
    if key == "compressive_strength" and not (steel and steel.yield_stress):
        yield "a `material` with a `yield_stress` for the bars"


class Selection:
    """A rule is applied to all of a part's sections of one material, or to none."""

    def __init__(self, calc: Calculation, parts: Mapping[str, Sequence[Stations]]) -> None:
        self._calc, self._unchecked, self.rules = calc, dict[str, list[str]](), list[Rules]()
        for part, every in parts.items():
            self.rules += self._for_steel(part, [each for each in every if is_steel(each)])
            self.rules += self._for_concrete(part, [each for each in every if not is_steel(each)])
        for need, some in self._unchecked.items():
            names = listed(some, "and").replace('"', "")
            calc.notes.append(f"For the {names}, {need}.")

    def _apply(self, rules: str, part: str, lacks: Iterator[str]) -> bool:
        if needs := "; ".join(dict.fromkeys(lacks)):
            self._unchecked.setdefault(f"the historic rules for {rules} need {needs}", []).append(part)
        return not needs

    def _for_steel(self, part: str, some: Sequence[Stations]) -> Iterator[Rules]:
        calc = self._calc
        if some and self._apply("steel", part, (need for each in some for need in _steel_lacks(calc, each))):
            overall = max(calc.slenderness.values(), default=0.0) * (part in (RIB, CHORDS))
            yield from (SteelRules(each, overall) for each in some)
            if part == RIB and not all(map(is_box, some)):
                calc.notes.append('The rules for plates need a section with shape = "box" or "plate_box".')

    def _for_concrete(self, part: str, some: Sequence[Stations]) -> Iterator[Rules]:
        loadings = tuple(
            loading
            for rules, key, own in _CONCRETE
            if self._apply(rules, part, (need for each in some for need in _concrete_lacks(each, key)))
            for loading in own
        )
        compressed = part in (RIB, COLUMNS) and not self._calc.rib.is_frame
        for each in some if loadings else ():
            steel = steel_of(each.structure.model, each.kind)
            if SERVICE in loadings and not (steel and steel.allowable_stress):
                self._calc.notes.append(
                    "The working stress of the bars needs a `material` for them, with `allowable_stress`."
                )
            yield ConcreteRules(each, loadings, compressed=compressed)


def suspect_materials(calc: Calculation) -> Iterator[str]:
    for name, material in calc.rib.structure.model.materials.items():
        strength = material.compressive_strength or material.yield_stress
        if strength and (material.allowable_stress or 0) > strength:
            yield f"materials.{name}.allowable_stress: is above the material's strength; check it"
