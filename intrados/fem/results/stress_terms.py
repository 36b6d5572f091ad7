"""A section as a row of terms, which turn its forces into stresses.

Every row starts with the `PLAIN` terms: 1 / A; z / Iy and |y| / Iz of the outermost corners at four levels,
from the bottom up; 1 / Wt; z of the upper and lower kern points; and 1 if the section is round. A section
that warps, is filled, or is not symmetric about z needs a longer row. Terms that are not known are zero.
"""

import numpy as np

from intrados.model import Channel, Polygon, Section, SolidCircle, Tube
from intrados.numerics.arrays import Floats
from intrados.sections.fibres import kern
from intrados.sections.properties import SectionType
from intrados.sections.shapes import Outline

AXIAL, Z, Y, TWIST, KERN, ROUND, PLAIN = 0, slice(1, 5), slice(5, 9), 9, slice(10, 12), 12, 13
# n / A, n z / Iy and n y / Iz at the corner of a fill; the shear stress under a unit Tsv and a unit Tw, in
# place of `TWIST`; the greatest |omega| / Iw; and Iyz / Iz and Iyz / Iy. Last come y / Iz, z / Iy and
# omega / Iw of each corner.
FILL, FILL_Z, FILL_Y, TORQUES, WARPING, SKEW, CORNERS = 13, 14, 15, slice(16, 18), 18, slice(19, 21), 21
# The level and the sign of y of the first six of `Outline.corners`. Left is +y.
LEVEL, HAND = np.array([3, 3, 0, 0, 3, 0]), np.array([1.0, -1.0, 1.0, -1.0, 0.0, 0.0])


def count(kind: SectionType, plane: bool) -> int:
    """The length of the row that a section needs."""
    if kind.fill:
        return CORNERS + 3 * len(LEVEL)
    if isinstance(kind.section, Channel | Polygon) or (kind.warps and not plane):
        return CORNERS + 3 * kind.corner_count
    return PLAIN


def corners_of(terms: Floats) -> Floats:
    """[..., corner, 3] of rows that are longer than `PLAIN`."""
    return terms[..., CORNERS:].reshape(*terms.shape[:-1], -1, 3)


def _plain(kind: SectionType, outline: Outline, width: int) -> Floats:
    out = np.zeros((*np.shape(outline.A), width))
    out[..., AXIAL], out[..., TWIST] = 1 / outline.A, 1 / outline.Wt
    out[..., Z] = (outline.levels - outline.centroid[..., None]) / outline.Iy[..., None]
    out[..., Y] = outline.widths / (2 * outline.Iz[..., None])
    out[..., KERN] = np.stack(kern(outline), axis=-1) * [1, -1]
    out[..., ROUND] = isinstance(kind.section, SolidCircle | Tube)
    return out


def _put_corners(out: Floats, corners: Floats) -> None:
    """A section that has fewer corners than the row has room for repeats them."""
    repeated = np.arange((out.shape[-1] - CORNERS) // 3) % corners.shape[-2]
    out[..., CORNERS:] = corners[..., repeated, :].reshape(*out.shape[:-1], -1)


def _add_corners(out: Floats, outline: Outline, kind: SectionType) -> None:
    if outline.warping and outline.corners is not None:
        iw = np.where(outline.warping.Iw > 0, outline.warping.Iw, np.inf)
        corners = outline.corners / np.stack([outline.Iz, outline.Iy, iw], axis=-1)[..., None, :]
        # Where a closed or solid section cannot warp, Tw causes about as much shear stress as Tsv would.
        out[..., TORQUES], out[..., TWIST] = out[..., TWIST, None] * [1, kind.is_stocky], 0.0
        out[..., WARPING] = np.abs(corners[..., 2]).max(axis=-1)
        out[..., SKEW] = outline.warping.Iyz[..., None] / np.stack([outline.Iz, outline.Iy], axis=-1)
    else:
        y, z = out[..., Y][..., LEVEL] * HAND, out[..., Z][..., LEVEL]
        corners = np.stack([y, z, np.zeros(y.shape)], axis=-1)
    _put_corners(out, corners)


def _with_radii_of_gyration(outline: Outline) -> Outline:
    """The extreme fibres of a symmetric section lie at least that far out, and omega reaches its own."""
    z, y = (np.sqrt(inertia / outline.A)[..., None] for inertia in (outline.Iy, outline.Iz))
    levels = np.where(np.isnan(outline.levels), z * [-1, -1, 1, 1], outline.levels)
    widths, corners = np.where(np.isnan(outline.widths), 2 * y, outline.widths), outline.corners
    if outline.warping and corners is not None:
        omega = np.sqrt(outline.warping.Iw / outline.A)[..., None] * HAND * np.sign(LEVEL - 1)
        least = np.stack([widths[..., LEVEL] / 2 * HAND, levels[..., LEVEL], omega], axis=-1)
        corners = np.where(np.isnan(corners), least, corners)
    return outline._replace(levels=levels, widths=widths, corners=corners)


def _row(outline: Outline, kind: SectionType, width: int) -> Floats:
    out = _plain(kind, outline, width)
    if width > PLAIN:
        _add_corners(out, outline, kind)
    return np.asarray(np.nan_to_num(out))


def of_section(kind: SectionType, dimensions: Floats, width: int) -> Floats:
    """A row of `width` terms, which is no less than the section's `count`."""
    outline, _ = kind.outline(dimensions)
    out = _row(outline, kind, width)
    if kind.fill:
        core = kind.core(dimensions)
        terms = 1 / outline.A, core.half_depth / outline.Iy, core.half_width / outline.Iz
        out[..., FILL : FILL_Y + 1] = np.stack(terms, axis=-1) * (kind.fill.E / kind.material.E)
    return out


def of_any_section(kind: SectionType, dimensions: Floats, width: int) -> Floats:
    """What a section by properties does not know is taken so that its stresses err low."""
    outline, _ = kind.outline(dimensions)
    return _row(
        _with_radii_of_gyration(outline) if isinstance(kind.section, Section) else outline, kind, width
    )


def of_fill(kind: SectionType, dimensions: Floats, width: int) -> Floats:
    """The terms of the fill alone, as if it were the section."""
    outline, core = kind.outline(dimensions)[0], kind.core(dimensions)
    assert kind.fill
    levels = outline.centroid[..., None] + np.multiply.outer(core.half_depth, [-1, -1, 1, 1])
    inside = outline._replace(levels=levels, widths=np.multiply.outer(core.half_width, [2, 2, 2, 2]))
    out = _row(inside, kind, width)
    out[..., :ROUND] *= kind.fill.E / kind.material.E
    out[..., CORNERS:] *= kind.fill.E / kind.material.E
    return out


def of_bars(kind: SectionType, dimensions: Floats, width: int) -> Floats:
    """The terms that give the stresses of the outermost bars, in uncracked concrete that does not warp."""
    outline, _ = kind.outline(dimensions)
    bars = getattr(kind.section, "reinforcement", None)
    assert bars
    corners = []
    for i, layer in enumerate(bars.layers):
        cover, levels = dimensions[..., len(kind.keys) + 2 * i + 1], np.moveaxis(outline.levels, -1, 0)
        if layer.face == "sides":
            heights = np.maximum(levels[1], cover), np.minimum(levels[2], levels[3] - cover)
            corners += [(height, outline.sides / 2 - cover) for height in heights]
        elif layer.face == "around":
            corners.append((cover, levels[3] / 2 - cover))
        else:
            height, level = (levels[3] - cover, 3) if layer.face == "top" else (cover, 0)
            corners.append((height, np.maximum(outline.widths[..., level] / 2 - cover, 0.0)))
    z, y = (np.stack(np.broadcast_arrays(*part), axis=-1) for part in zip(*corners, strict=True))
    # The two lowest and the two highest.
    outer = np.argsort(z, axis=-1)[..., np.clip([0, 1, len(corners) - 2, len(corners)], 0, len(corners) - 1)]
    out = np.zeros((*dimensions.shape[:-1], width))
    out[..., AXIAL] = 1 / outline.A
    out[..., Z] = (np.take_along_axis(z, outer, -1) - outline.centroid[..., None]) / outline.Iy[..., None]
    out[..., Y] = np.take_along_axis(y, outer, -1) / outline.Iz[..., None]
    if width > PLAIN:  # an I or a T has room for the eight corners
        y, z = out[..., Y].repeat(2, axis=-1) * np.tile([1, -1], 4), out[..., Z].repeat(2, axis=-1)
        _put_corners(out, np.stack([y, z, 0 * z], axis=-1))
    out *= kind.bar_ratio + bars.deduct_concrete
    out[..., ROUND] = isinstance(kind.section, SolidCircle | Tube)
    return out
