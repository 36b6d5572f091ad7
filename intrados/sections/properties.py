"""Stiffness, weight and fibres of a section, from the sizes that vary along a tapered member."""

from dataclasses import astuple, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from intrados.model import (
    AnySection,
    Box,
    Channel,
    ISection,
    Material,
    Model,
    Offset,
    PlateBox,
    Polygon,
    Reinforcement,
    Section,
    TSection,
    WarpingOrdinates,
)
from intrados.model.checks.stresses import warps
from intrados.model.model import memo_of
from intrados.sections import shapes
from intrados.sections.plates import Floats as Floats
from intrados.sections.plates import columns
from intrados.sections.reinforcement import transformed
from intrados.sections.shapes import Flats, Outline
from intrados.sections.warping import Warping

if TYPE_CHECKING:
    from intrados.sections.filled import Core

STIFFNESSES = ("A", "Asy", "Asz", "J", "Iy", "Iz")
_OFFSETS = ("shear_y", "shear_z", "beta_y", "beta_z")
_ORDINATES = ("top_left", "top_right", "bottom_left", "bottom_right")
_RADII = ("root_radius", "corner_radius", "inner_radius")
_LENGTHS = ("depth", "width", "flange", "web", "diameter", "thickness", "web_spacing", "diaphragm")
_IW_FACTOR = "Iw_factor"
# Iw over J and the polar radius squared. With less, as in a tube, warping dies away in 1/500 of that radius.
_LEAST_WARPING = 1.5e-6
_STOCKY = 0.5  # J over the lesser inertia: 0.3 in the heaviest rolled columns, and 1.7 in a solid square
# No stiffness is in proportion to these, and they may be zero or negative.
MINOR_SIZES = (*_OFFSETS, *_ORDINATES, *_RADII)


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
    if isinstance(section.Wn, WarpingOrdinates):
        ordinates = astuple(section.Wn)
    else:
        ordinates = tuple(sign * section.Wn if section.Wn else np.inf for sign in (1, -1, -1, 1))
    found = {"Iw": section.Iw} | {key: size or 0.0 for key, size in offsets.items()}
    return found | dict(zip(_ORDINATES, ordinates, strict=True))


def _of_shape(section: AnySection) -> dict[str, float]:
    """A size that may be left out is always listed, so that all the stations of a taper have the same."""
    found = {key: size for key in _LENGTHS if (size := getattr(section, key, None))}
    if isinstance(section, ISection):
        found["bottom_width"] = section.bottom_width or section.width
        found["bottom_flange"] = section.bottom_flange or section.flange
    if isinstance(section, ISection | TSection | Channel):
        found["root_radius"] = section.root_radius or 0.0
    if isinstance(section, Box):
        outer, inner = section.corner_radius or 0.0, section.inner_radius
        found["corner_radius"] = outer
        found["inner_radius"] = max(outer - max(section.flange, section.web), 0.0) if inner is None else inner
    if isinstance(section, PlateBox) and section.stiffeners:
        found |= {"flat_width": section.stiffeners.width, "flat_thickness": section.stiffeners.thickness}
    return found


def _dimensions(section: AnySection) -> dict[str, float]:
    found = _given(section) if isinstance(section, Section) else _of_shape(section)
    return found | {_IW_FACTOR: getattr(section.factors, "Iw", None) or 1.0} if warps(section) else found


def _bars(section: AnySection) -> Reinforcement | None:
    return getattr(section, "reinforcement", None)


def sizes(section: AnySection) -> Floats:
    """What varies linearly in a taper: dimensions, each layer's area and cover, and the six factors."""
    bars = _bars(section)
    layers = [size for layer in (bars.layers if bars else ()) for size in (layer.area, layer.cover)]
    factors = [getattr(section.factors, key, None) or 1.0 for key in STIFFNESSES]
    return np.array([*_dimensions(section).values(), *layers, *factors])


def _known(size: Floats) -> Floats:
    return np.where(np.isinf(size), np.nan, size)


def _from_properties(given: dict[str, Floats]) -> Outline:
    """Heights are from the centroid. NaN stands for a size that is not known."""
    top, bottom, width, modulus = (_known(given[key]) for key in ("top", "bottom", "width", "Wt"))
    outline = Outline(
        **{key: given[key] for key in STIFFNESSES},
        Wt=modulus,
        centroid=0 * given["A"],
        levels=columns([-bottom, -bottom, top, top]),
        widths=columns([width] * 4),
        sides=width,
        warping=None,
    )
    if "Iw" not in given:
        return outline
    omega = [_known(given[key]) for key in _ORDINATES]
    omega += [(omega[0] + omega[1]) / 2, (omega[2] + omega[3]) / 2]
    y, z = [width / 2, -width / 2] * 2 + [outline.centroid] * 2, [top, top, -bottom, -bottom, top, -bottom]
    warping = Warping.of(given["Iw"], **{key: given[key] for key in _OFFSETS})
    return outline._replace(warping=warping, corners=columns([columns(y), columns(z), columns(omega)]))


def _of_polygon(section: Polygon, shape: tuple[int, ...]) -> Outline:
    """A polygon does not taper, so it has the same outline at every place."""
    from intrados.sections import polygon

    def repeated(size: Floats | None) -> Floats:
        return np.broadcast_to(np.asarray(size), (*shape, *np.shape(np.asarray(size))))

    one = polygon.outline(section)
    assert one.warping
    plain = {key: repeated(size) for key, size in one._asdict().items() if key != "warping"}
    return Outline(**plain, warping=Warping(*map(repeated, one.warping)))


def _shear_modulus(material: Material) -> float:
    return material.G or material.E / (2 + 2 * (material.nu or 0.0))


@dataclass(frozen=True)
class SectionType:
    """What stays the same along a member: the section's shape and its materials."""

    section: AnySection
    material: Material
    bar_ratio: float = 0.0  # the concrete that a unit area of reinforcement adds
    fill: Material | None = None

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The names of the sizes, in order."""
        return tuple(_dimensions(self.section))

    @property
    def warps(self) -> bool:
        """Whether its outline has `warping` and `corners`."""
        return warps(self.section)

    @cached_property
    def stress_terms(self) -> dict[object, Floats]:
        """Where the stresses of prismatic members keep what they need of the section."""
        return {}

    @cached_property
    def sizes(self) -> Floats:
        """Of a taper, at its first station."""
        return sizes(self.section)

    @cached_property
    def _first(self) -> Outline:
        """The shape with those sizes."""
        return self._gross(self.sizes)

    @cached_property
    def evaluated(self) -> tuple[Floats, Floats]:
        """What `evaluate` gives for those sizes."""
        return self.evaluate(self.sizes)

    @property
    def corner_count(self) -> int:
        """Of a section that `warps`."""
        assert self._first.corners is not None
        return len(self._first.corners)

    @property
    def is_stocky(self) -> bool:
        """Whether it twists like a closed or a solid section, and not like thin open walls."""
        return bool(_STOCKY * min(self._first.Iy, self._first.Iz) < self._first.J)

    def _named(self, dimensions: Floats) -> dict[str, Floats]:
        return {key: dimensions[..., i] for i, key in enumerate(self.keys) if key != _IW_FACTOR}

    def gross(self, dimensions: Floats) -> Outline:
        """The shape alone, with no reinforcement and no fill. Its arrays may be shared."""
        is_own = dimensions.ndim == 1 and dimensions.tobytes() == self.sizes.tobytes()
        return self._first if is_own else self._gross(dimensions)

    def _gross(self, dimensions: Floats) -> Outline:
        section, given = self.section, self._named(dimensions)
        if isinstance(section, Section):
            return _from_properties(given)
        if isinstance(section, Polygon):
            return _of_polygon(section, dimensions.shape[:-1])
        if isinstance(section, Box):
            radii = {key: given.pop(key) for key in ("corner_radius", "inner_radius")}
            rounded = radii if any(size.any() for size in radii.values()) else {}
            return shapes.box(**given, **rounded, cells=int(section.cells or 1))
        if isinstance(section, PlateBox):
            flat = [given.pop(key, 0 * given["web"]) for key in ("flat_width", "flat_thickness")]
            count = int(section.stiffeners.count) if section.stiffeners else 0
            return shapes.plate_box(**given, flats=Flats(count, *flat))
        return shapes.BY_SIZES[section.shape](**given)

    def core(self, dimensions: Floats) -> "Core":
        """The fill of a tube or a box."""
        from intrados.sections import filled

        given = self._named(dimensions)
        if not isinstance(self.section, Box):
            return filled.tube_core(**given)
        return filled.box_core(self.gross(dimensions), given["flange"], given["web"], given["corner_radius"])

    def _filled(self, hollow: Outline, fill: Material, dimensions: Floats) -> Outline:
        from intrados.sections import filled

        ratios = filled.Ratios(fill.E / self.material.E, _shear_modulus(fill) / _shear_modulus(self.material))
        if isinstance(self.section, Box):
            return filled.box(hollow, self.core(dimensions), ratios, int(self.section.cells or 1))
        return filled.tube(hollow, self.core(dimensions), ratios)

    def outline(self, dimensions: Floats) -> tuple[Outline, Floats]:
        """The section with its bars or fill but without its factors, and the area of the shape alone.

        The `corners` and the shear centre are measured from the centroid of that section.
        """
        gross, bars = self.gross(dimensions), _bars(self.section)
        if self.fill:
            return self._filled(gross, self.fill, dimensions), gross.A
        if bars is None:
            return gross, gross.A
        steel = dimensions[..., len(self.keys) :]
        layers = [
            (layer.face, self.bar_ratio * steel[..., 2 * i], steel[..., 2 * i + 1])
            for i, layer in enumerate(bars.layers)
        ]
        return transformed(gross, layers), gross.A

    def evaluate(self, dimensions: Floats) -> tuple[Floats, Floats]:
        """Compliance 1 / (EA, GAsy, GAsz, GJ, EIy, EIz) and weight per length, for the given `sizes`."""
        if isinstance(self.section, Section):
            stiffness, area = dimensions[..., :6], dimensions[..., 0]
        else:
            outline, area = self.outline(dimensions)
            stiffness = columns(outline[:6])
        young, shear = self.material.E, _shear_modulus(self.material)
        moduli = np.array([young, shear, shear, shear, young, young])
        weight = (self.material.unit_weight or 0.0) * area
        if self.fill:
            weight = weight + (self.fill.unit_weight or 0.0) * self.core(dimensions).A
        return 1 / (moduli * stiffness * dimensions[..., -6:]), weight

    def warping_stiffness(self, outline: Outline, dimensions: Floats) -> Floats:
        """E Iw of an `outline` that warps, with its factor, and less what the shear of its walls takes."""
        assert outline.warping
        constant = outline.warping.Iw * outline.warping.effective
        counts = constant > _LEAST_WARPING * outline.J * (outline.Iy + outline.Iz) / outline.A
        return np.asarray(self.material.E * constant * counts * dimensions[..., self.keys.index(_IW_FACTOR)])

    def fill_shares(self, dimensions: Floats) -> Floats:
        """[..., 3] the fill's part of EA, EIy and EIz."""
        assert self.fill
        gross, core = self.gross(dimensions), self.fill.E * columns(self.core(dimensions)[:3])
        return np.asarray(core / (core + self.material.E * columns([gross.A, gross.Iy, gross.Iz])))


def section_type(model: Model, section: str) -> SectionType:
    """It is the same object for as long as the section is the same, so its properties are found once."""
    given = model.sections[section]
    material, bars, fill = model.materials[given.material], _bars(given), getattr(given, "fill", None)
    if bars is None:
        kind = SectionType(given, material, fill=model.materials[fill] if fill else None)
    else:
        ratio = bars.modular_ratio or model.materials[bars.material or given.material].E / material.E
        kind = SectionType(given, material, ratio - bars.deduct_concrete)
    return memo_of(model).recall((SectionType, section), lambda: kind, equal=kind)
