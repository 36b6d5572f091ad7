"""A model's reinforced section in the terms of the hand methods for concrete."""

from intrados.model import Box, Material, Model, Rectangle, Reinforcement
from intrados.numerics.arrays import Floats
from intrados.sections.properties import SectionType
from intrados.verification.concrete import ConcreteSection, Strengths, whitney_block

_SIDE_LAYERS = 8


def bars_of(kind: SectionType) -> Reinforcement | None:
    """None unless the section is one that the concrete methods take."""
    return kind.section.reinforcement if isinstance(kind.section, Rectangle | Box) else None


def steel_of(model: Model, kind: SectionType) -> Material | None:
    bars = bars_of(kind)
    return model.materials[bars.material] if bars and bars.material else None


def strengths_of(model: Model, kind: SectionType) -> Strengths | None:
    """None unless both materials have their strength."""
    concrete, steel = kind.material.compressive_strength, steel_of(model, kind)
    if not (concrete and steel and steel.yield_stress):
        return None
    block = whitney_block(concrete=concrete, units=model.units)
    return Strengths(concrete=concrete, steel=steel.yield_stress, steel_modulus=steel.E, block=block)


def concrete_section(kind: SectionType, sizes: Floats) -> ConcreteSection:
    given, bars, size = kind.section, bars_of(kind), dict(zip(kind.keys, sizes.tolist(), strict=False))
    assert bars
    depth, slab, layers = size["depth"], size.get("flange", 0.0), list[tuple[float, float]]()
    for layer, (area, cover) in zip(bars.layers, sizes[len(size) : -6].reshape(-1, 2).tolist(), strict=True):
        if layer.face == "sides":
            levels = [slab + (depth - 2 * slab) * (i + 0.5) / _SIDE_LAYERS for i in range(_SIDE_LAYERS)]
        else:
            levels = [cover if layer.face == "top" else depth - cover]
        layers += [(area / len(levels), level) for level in levels]
    webs = size["web"] * ((given.cells or 1) + 1) if isinstance(given, Box) else None
    return ConcreteSection(width=size["width"], depth=depth, bars=layers, slab=slab or None, webs=webs)
