"""Stiffness and weight of a section, from the sizes that vary along a tapered member."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from intrados.model import Material, Model, Rectangle, Section

Floats = NDArray[np.float64]
_ODD = np.arange(1.0, 12.0, 2.0)
_SUM_OF_ODD_FIFTH_POWERS = 1.0045237627951396  # 31 zeta(5) / 32


def sizes(section: Section | Rectangle) -> Floats:
    """The numbers that vary linearly in a taper.

    A missing shear area is infinite. A missing inertia belongs to a freedom that is held or absent (in a
    plane model or a bar), so any positive figure of a fitting size stands in for it.
    """
    if isinstance(section, Rectangle):
        return np.array([section.width, section.depth])
    inertia = section.Iy or section.A**2
    shear = [section.Asy or np.inf, section.Asz or np.inf]
    return np.array([section.A, *shear, section.J or inertia, inertia, section.Iz or inertia])


def rectangle(width: Floats, depth: Floats) -> Floats:
    """A, Asy, Asz, J, Iy, Iz on the last axis; J by Saint-Venant's series."""
    long, short = np.maximum(width, depth), np.minimum(width, depth)
    decay = np.exp(-np.pi * (long / short)[..., None] * _ODD)
    series = _SUM_OF_ODD_FIFTH_POWERS - (2 * decay / (1 + decay) / _ODD**5).sum(axis=-1)
    torsion = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)
    area = width * depth
    shear = 5 * area / 6
    return np.stack([area, shear, shear, torsion, area * depth**2 / 12, area * width**2 / 12], axis=-1)


@dataclass(frozen=True)
class Kind:
    """What stays the same along a member: the section's shape and its material."""

    section: Section | Rectangle
    material: Material

    def evaluate(self, dimensions: Floats) -> tuple[Floats, Floats]:
        """Compliance 1 / (EA, GAsy, GAsz, GJ, EIy, EIz) and weight per length, for the given `sizes`."""
        if isinstance(self.section, Rectangle):
            dimensions = rectangle(dimensions[..., 0], dimensions[..., 1])
        young = self.material.E
        shear = self.material.G or young / (2 + 2 * (self.material.nu or 0.0))
        moduli = np.array([young, shear, shear, shear, young, young])
        return 1 / (moduli * dimensions), (self.material.unit_weight or 0.0) * dimensions[..., 0]


def kind_of(model: Model, section: str) -> Kind:
    return Kind(model.sections[section], model.materials[model.sections[section].material])
