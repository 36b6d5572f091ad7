"""Sections for the strips that stand for a solid slab or wall."""

import numpy as np

from intrados.bridges.builder import Builder
from intrados.model.expansion import Tree
from intrados.model.trees import plain
from intrados.sections.plates import solid_torsion


def solid(material: str, width: float, depth: float) -> Tree:
    return {"shape": "rectangle", "material": material, "width": width, "depth": depth}


def grillage_strip(material: str, width: float, depth: float) -> Tree:
    """The strips in each direction carry half of a slab's twisting moment, so J = width depth³ / 6."""
    alone = float(solid_torsion(np.array(width), np.array(depth)))
    return solid(material, width, depth) | {"factors": {"J": width * depth**3 / 6 / alone}}


def weightless(builder: Builder, material: str, origin: str) -> str:
    """The material for strips whose weight is in the members that they cross."""
    given = builder.known.materials[material]
    if not given.unit_weight:
        return material
    return builder.add("materials", f"{material}_weightless", plain(given) | {"unit_weight": 0.0}, origin)
