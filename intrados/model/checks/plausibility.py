"""Warnings about values that are allowed, but look like a mistake in units."""

import math
from collections.abc import Iterator

from intrados.errors import Fault
from intrados.model.checks.properties import section_names
from intrados.model.checks.warping import implausible_warping
from intrados.model.schema import AnySection, Earth, Fill, Material, Polygon, Section, Units
from intrados.model.tables import Tables
from intrados.model.units import size_of, spell

# Timber is near 10 GPa and steel near 200, so any building material that is a thousand times off
# falls outside this range.
_USUAL_MODULUS = (0.5e9, 1500e9)
_STEEL_MODULUS = (190e9, 215e9)
# From softwood to past steel, in N/m³. Steel's density taken for its weight in newtons is 7850, which
# would pass for timber, so weight is also compared with stiffness: E / weight is 1000 to 3000 km for
# concrete, timber and metals, and up to 15000 for carbon fibre.
_USUAL_WEIGHT = (2.6e3, 150e3)
_HIGHEST_SPECIFIC_MODULUS = 2e7
_HEAVIEST_SOIL = 150e3  # N/m³, which leaves room for a passive pressure
_USUAL_STRAIN = (5e-5, 0.05)  # a strength over E
_HIGHEST_ALPHA = 1e-3


def implausible_values(tables: Tables) -> Iterator[Fault]:
    for name, material in tables.materials.items():
        for key, message in _material_warnings(material, tables.units.force, tables.units.length):
            yield Fault(("materials", name, key), message)
    for name, section in tables.sections.items():
        if isinstance(section, Section):
            for key, message in _fibre_warnings(section):
                yield Fault(("sections", name, key), message)
            yield from implausible_warping(("sections", name), section)
    yield from _size_warnings(tables)
    for name, case in tables.cases.items():
        for i, load in enumerate(case.loads):
            if isinstance(load, Earth | Fill):
                for key, message in _soil_warnings(load, tables.units):
                    yield Fault(("cases", name, "loads", i, key), message)


def _depths(section: AnySection) -> list[tuple[str, float]]:
    if isinstance(section, Polygon):
        heights = [z for _, z in section.points]
        return [("points", max(heights) - min(heights))]
    if getattr(section, "profile", None):
        return []  # its sizes have their own unit
    return [(key, size) for key in ("depth", "diameter") if (size := getattr(section, key, None))]


def _extent(tables: Tables) -> float:
    points = [node for node in tables.nodes.values() if isinstance(node, tuple)]
    return math.hypot(*(max(along) - min(along) for along in zip(*points, strict=True)))


def implausible_plates(tables: Tables) -> Iterator[Fault]:
    """Sizes in millimetres, in a model in metres. Each is told once, since a mesh file has many plates."""
    extent, told = _extent(tables), set[float]()
    for name, plate in tables.plates.items():
        stations = plate.thickness if isinstance(plate.thickness, tuple) else ((0.0, plate.thickness),)
        for key, size in (("thickness", max(one for _, one in stations)), ("offset", abs(plate.offset or 0))):
            if size > extent and size not in told:
                told.add(size)
                what = f"a plate's {key} of {size:g} {tables.units.length}"
                yield Fault(
                    ("plates", name, key), f"{what} is more than the structure measures; check its unit"
                )


def _size_warnings(tables: Tables) -> Iterator[Fault]:
    """A section in millimetres, in a model in metres. Its width may rightly pass the span."""
    deep = [(name, key, size) for name, section in tables.sections.items() for key, size in _depths(section)]
    extent = _extent(tables) if deep else 0.0
    for name, key, size in deep:
        if size > 2 * extent > 0 and any(name in section_names(one) for one in tables.members.values()):
            cause = f"{size:g} {tables.units.length} is far more than the whole structure measures"
            yield Fault(("sections", name, key), f"{cause}; check its unit")


def _soil_warnings(load: Earth | Fill, units: Units) -> Iterator[tuple[str, str]]:
    size = size_of(units.force) / size_of(units.length) ** 3
    for key in ("unit_weight", "fluid"):
        if (weight := getattr(load, key, None)) and weight * size > _HEAVIEST_SOIL:
            yield key, f"is {weight * size / 1e3:.3g} kN/m³ (soil 20); check that it is a weight, not a mass"
    if isinstance(load, Earth) and load.friction and load.friction < 1.6:
        remedy = "check that it is not radians, or a coefficient"
        yield "friction", f"{load.friction:g} degrees is nearly none; {remedy}"


def _fibre_warnings(section: Section) -> Iterator[tuple[str, str]]:
    """No section has more inertia than it would with all its area at the extreme fibres."""
    if not (section.depth or section.top or section.width):
        return
    half, side = (section.depth or 0.0) / 2, (section.width or 0.0) / 2
    upright = "depth" if half else "top", "Iy", section.Iy, (section.top or half) * (section.bottom or half)
    for key, name, inertia, reach in (upright, ("width", "Iz", section.Iz, side**2)):
        if inertia and 0 < section.A * reach < inertia * (1 - 1e-9):
            cause = f"is too small for any section with this A and {name}, so stresses will be too low"
            yield key, f"{cause}; check it"


def _material_warnings(material: Material, force: str, length: str) -> Iterator[tuple[str, str]]:
    newtons, metres = size_of(force), size_of(length)
    modulus = material.E * newtons / metres**2
    usual = _USUAL_MODULUS[0] <= modulus <= _USUAL_MODULUS[1]
    if not usual or (length == "ft" and _STEEL_MODULUS[0] < 144 * modulus < _STEEL_MODULUS[1]):
        figure = f"{material.E:g} {spell((1, -2, 0), force, length)} is {modulus / 1e9:.3g} GPa"
        unlike = "unlike any building material (concrete 30, steel 200); check its unit"
        per_inch = 'and looks like steel per square inch; if so write its unit, as in "29000 ksi"'
        yield "E", f"{figure}, {per_inch if usual else unlike}"
    if material.G is not None and not 1 / 100 < material.G / material.E < 2:
        yield "G", f"is {material.G / material.E:.3g} times E, where about 0.4 is usual; check its unit"
    if material.unit_weight:
        weight = material.unit_weight * newtons / metres**3
        too_light = usual and modulus > _HIGHEST_SPECIFIC_MODULUS * weight
        if too_light or not _USUAL_WEIGHT[0] <= weight <= _USUAL_WEIGHT[1]:
            unit = spell((1, -3, 0), force, length)
            figure = f"{material.unit_weight:g} {unit} is {weight / 1e3:.3g} kN/m³"
            yield "unit_weight", f"{figure} (concrete 24, steel 77); check that it is a weight, not a mass"
    for key in ("yield_stress", "compressive_strength", "allowable_stress"):
        stress = getattr(material, key)
        if usual and stress and not _USUAL_STRAIN[0] < stress / material.E < _USUAL_STRAIN[1]:
            megapascals = stress * newtons / metres**2 / 1e6
            yield key, f"is {megapascals:.3g} MPa, which does not suit E; check its unit"
    if material.alpha and abs(material.alpha) > _HIGHEST_ALPHA:
        yield "alpha", f"{material.alpha:g} is far above steel's 1.2e-5 per °C; check its power of ten"
