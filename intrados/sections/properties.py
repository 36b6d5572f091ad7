"""Stiffness, weight and fibres of a section, from the sizes that vary along a tapered member."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.model import (
    AnySection,
    Box,
    ISection,
    Material,
    Model,
    Offset,
    PlateBox,
    Reinforcement,
    Section,
)
from intrados.sections import shapes
from intrados.sections.plates import Floats as Floats
from intrados.sections.plates import columns
from intrados.sections.shapes import Flats, Outline
from intrados.sections.warping import Warping

STIFFNESSES = ("A", "Asy", "Asz", "J", "Iy", "Iz")
_OFFSETS = ("shear_y", "shear_z", "beta_y", "beta_z")
_LENGTHS = ("depth", "width", "flange", "web", "diameter", "thickness", "web_spacing", "diaphragm")


def _given(section: Section) -> dict[str, float]:
    """A missing property is infinite, except for a second moment of area or a torsion constant.

    Those belong to a degree of freedom that is held or absent (in a plane model or a bar), so any positive
    value of a suitable size will do.
    """
    inertia, half = section.Iy or section.A**2, (section.depth or np.inf) / 2
    return {
        "A": section.A,
        "Asy": section.Asy or np.inf,
        "Asz": section.Asz or np.inf,
        "J": section.J or inertia,
        "Iy": inertia,
        "Iz": section.Iz or inertia,
        "top": section.top or half,
        "bottom": section.bottom or half,
        "width": section.width or np.inf,
        "Wt": section.Wt or np.inf,
        **_given_warping(section),
    }


def _given_warping(section: Section) -> dict[str, float]:
    if section.Iw is None:
        return {}
    centre = section.shear_centre or Offset()
    offsets = {"shear_y": centre.y, "shear_z": centre.z, "beta_y": section.beta_y, "beta_z": section.beta_z}
    return {"Iw": section.Iw} | {key: size or 0.0 for key, size in offsets.items()}


def _dimensions(section: AnySection) -> dict[str, float]:
    if isinstance(section, Section):
        return _given(section)
    found = {key: size for key in _LENGTHS if (size := getattr(section, key, None))}
    if isinstance(section, ISection):
        found["bottom_width"] = section.bottom_width or section.width
        found["bottom_flange"] = section.bottom_flange or section.flange
    if isinstance(section, PlateBox) and section.stiffeners:
        found |= {"flat_width": section.stiffeners.width, "flat_thickness": section.stiffeners.thickness}
    return found


def _bars(section: AnySection) -> Reinforcement | None:
    return getattr(section, "reinforcement", None)


def sizes(section: AnySection) -> Floats:
    """What varies linearly in a taper: dimensions, each layer's area and cover, and the six factors."""
    bars = _bars(section)
    layers = [size for layer in (bars.layers if bars else ()) for size in (layer.area, layer.cover)]
    factors = [getattr(section.factors, key, None) or 1.0 for key in STIFFNESSES]
    return np.array([*_dimensions(section).values(), *layers, *factors])


def _from_properties(given: dict[str, Floats]) -> Outline:
    """Heights are from the centroid. NaN stands for a size that is not known."""
    top, bottom, width, modulus = (
        np.where(np.isinf(given[key]), np.nan, given[key]) for key in ("top", "bottom", "width", "Wt")
    )
    return Outline(
        **{key: given[key] for key in STIFFNESSES},
        Wt=modulus,
        centroid=0 * given["A"],
        levels=columns([-bottom, -bottom, top, top]),
        widths=columns([width] * 4),
        sides=width,
        warping=Warping.of(given["Iw"], **{key: given[key] for key in _OFFSETS}) if "Iw" in given else None,
    )


def _layer_moments(outline: Outline, face: str, cover: Floats) -> tuple[Floats, Floats, Floats]:
    """A layer's height, and the mean squares of z and y about its own middle."""
    low, high, depth = (outline.levels[..., i] for i in (1, 2, 3))
    if face == "around":
        square = (depth / 2 - cover) ** 2 / 2
        return depth / 2, square, square
    if face == "sides":
        return (low + high) / 2, (high - low) ** 2 / 12, (outline.sides / 2 - cover) ** 2
    height, level = (depth - cover, 3) if face == "top" else (cover, 0)
    return height, 0 * cover, outline.widths[..., level] ** 2 / 12


def _transformed(outline: Outline, layers: Iterable[tuple[str, Floats, Floats]]) -> Outline:
    """The transformed section: uncracked reinforced concrete as an equivalent section of concrete alone.

    Layers are (face, added area of concrete, cover). Torsion and shear stay those of the gross section.
    """
    area, moment, about_y, about_z = outline.A, 0 * outline.A, outline.Iy, outline.Iz
    for face, added, cover in layers:
        height, square_z, square_y = _layer_moments(outline, face, cover)
        arm = height - outline.centroid
        area, moment = area + added, moment + added * arm
        about_y, about_z = about_y + added * (arm**2 + square_z), about_z + added * square_y
    centroid = outline.centroid + moment / area
    return outline._replace(A=area, Iy=about_y - moment**2 / area, Iz=about_z, centroid=centroid)


@dataclass(frozen=True)
class SectionType:
    """What stays the same along a member: the section's shape and its materials."""

    section: AnySection
    material: Material
    bar_ratio: float = 0.0  # the concrete that a unit area of reinforcement adds

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The names of the sizes, in order."""
        return tuple(_dimensions(self.section))

    @property
    def warps(self) -> bool:
        """Whether its outline has `warping`."""
        return "Iw" in self.keys

    def _gross(self, dimensions: Floats) -> Outline:
        section, given = self.section, {key: dimensions[..., i] for i, key in enumerate(self.keys)}
        if isinstance(section, Section):
            return _from_properties(given)
        if isinstance(section, Box):
            return shapes.box(**given, cells=int(section.cells or 1))
        if isinstance(section, PlateBox):
            flat = [given.pop(key, 0 * given["web"]) for key in ("flat_width", "flat_thickness")]
            count = int(section.stiffeners.count) if section.stiffeners else 0
            return shapes.plate_box(**given, flats=Flats(count, *flat))
        return shapes.BY_SIZES[section.shape](**given)

    def outline(self, dimensions: Floats) -> tuple[Outline, Floats]:
        """The section with its reinforcement but without its factors, and the area that it has for weight."""
        gross, bars = self._gross(dimensions), _bars(self.section)
        if bars is None:
            return gross, gross.A
        steel = dimensions[..., len(self.keys) :]
        layers = [
            (layer.face, self.bar_ratio * steel[..., 2 * i], steel[..., 2 * i + 1])
            for i, layer in enumerate(bars.layers)
        ]
        return _transformed(gross, layers), gross.A

    def evaluate(self, dimensions: Floats) -> tuple[Floats, Floats]:
        """Compliance 1 / (EA, GAsy, GAsz, GJ, EIy, EIz) and weight per length, for the given `sizes`."""
        if isinstance(self.section, Section):
            stiffness, area = dimensions[..., :6], dimensions[..., 0]
        else:
            outline, area = self.outline(dimensions)
            stiffness = columns(outline[:6])
        young = self.material.E
        shear = self.material.G or young / (2 + 2 * (self.material.nu or 0.0))
        moduli = np.array([young, shear, shear, shear, young, young])
        return 1 / (moduli * stiffness * dimensions[..., -6:]), (self.material.unit_weight or 0.0) * area


def section_type(model: Model, section: str) -> SectionType:
    given = model.sections[section]
    material, bars = model.materials[given.material], _bars(given)
    if bars is None:
        return SectionType(given, material)
    ratio = bars.modular_ratio or model.materials[bars.material or given.material].E / material.E
    return SectionType(given, material, ratio - bars.deduct_concrete)
