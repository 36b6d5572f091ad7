"""Uncracked reinforced concrete, as an equivalent section of concrete alone."""

from collections.abc import Iterable

from intrados.sections.plates import Floats
from intrados.sections.shapes import Outline


def _spread(outline: Outline, face: str, cover: Floats) -> tuple[Floats, Floats, Floats]:
    """A layer's height, and the mean squares of z and y about its own middle."""
    low, high, depth = (outline.levels[..., i] for i in (1, 2, 3))
    if face == "around":
        square = (depth / 2 - cover) ** 2 / 2
        return depth / 2, square, square
    if face == "sides":
        return (low + high) / 2, (high - low) ** 2 / 12, (outline.sides / 2 - cover) ** 2
    height, level = (depth - cover, 3) if face == "top" else (cover, 0)
    return height, 0 * cover, outline.widths[..., level] ** 2 / 12


def transformed(outline: Outline, layers: Iterable[tuple[str, Floats, Floats]]) -> Outline:
    """Layers are (face, added area of concrete, cover). Torsion and shear stay those of the gross section."""
    area, moment, about_y, about_z = outline.A, 0 * outline.A, outline.Iy, outline.Iz
    for face, added, cover in layers:
        height, square_z, square_y = _spread(outline, face, cover)
        arm = height - outline.centroid
        area, moment = area + added, moment + added * arm
        about_y, about_z = about_y + added * (arm**2 + square_z), about_z + added * square_y
    centroid = outline.centroid + moment / area
    return outline._replace(A=area, Iy=about_y - moment**2 / area, Iz=about_z, centroid=centroid)
