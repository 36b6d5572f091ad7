"""The gross properties of each shape, from its sizes under the file's keys. Every size may be an array."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.sections import fillets, plates, sectorial
from intrados.sections.fillets import Fillets, with_fillets
from intrados.sections.plates import Floats, columns, outstand, stack
from intrados.sections.sectorial import Flange
from intrados.sections.warping import Warping

_SPREAD = 4.0  # a flow that passes a web enters it by its thickness over this; fitted to finite elements


class Outline(NamedTuple):
    """Heights are from the bottom face."""

    A: Floats
    Asy: Floats
    Asz: Floats
    J: Floats
    Iy: Floats
    Iz: Floats
    Wt: Floats
    centroid: Floats
    levels: Floats  # [..., 4] the bottom, the two ends of the web, and the top
    widths: Floats  # [..., 4] over the outermost corners at those levels
    sides: Floats  # between the side faces of the web
    warping: Warping | None = None
    # [..., n, 3] y and z from the gross shape's centroid, and omega, wherever normal stress can be greatest.
    # First come top left (+y), top right, bottom left, bottom right, and the middles of top and bottom.
    corners: Floats | None = None


def rectangle(width: Floats, depth: Floats) -> Outline:
    area, torsion = width * depth, plates.solid_torsion(width, depth)
    stiffness = area, 5 * area / 6, 5 * area / 6, torsion, area * depth**2 / 12, area * width**2 / 12
    modulus = torsion / plates.solid_stress(width, depth)
    return Outline(*stiffness, modulus, depth / 2, *_boxed(width, depth, 0 * depth), width)


def _boxed(width: Floats, depth: Floats, flange: Floats) -> tuple[Floats, Floats]:
    return columns([0 * depth, flange, depth - flange, depth]), columns([width] * 4)


def tube(diameter: Floats, thickness: Floats) -> Outline:
    """The shear area is that of the exact stresses with a Poisson's ratio of zero, as is a rectangle's."""
    bore = (1 - 2 * thickness / diameter) ** 2
    area = np.pi * thickness * (diameter - thickness)
    inertia = area * diameter**2 * (1 + bore) / 16
    shear = area * 6 * (1 + bore) ** 2 / (7 * (1 + bore) ** 2 + 20 * bore)
    stiffness = area, shear, shear, 2 * inertia, inertia, inertia
    faces = _boxed(diameter, diameter, 0 * diameter)
    return Outline(*stiffness, 4 * inertia / diameter, diameter / 2, *faces, diameter)


def circle(diameter: Floats) -> Outline:
    return tube(diameter, diameter / 2)


def _open(strips: list[tuple[Floats, Floats]], torsion: Floats, levels: Floats, widths: Floats) -> Outline:
    """Plates of (height, breadth) from the bottom up, with the web second from the top."""
    upright, web = stack(strips), strips[-2][1]
    shear, base = upright.shear, 0 * web
    for height, breadth in strips:
        arm = base + height / 2 - upright.centroid
        shear = shear + 2 * outstand((breadth - web) / 2, height, arm, web / 2)
        base = base + height
    # Across the section, each plate takes shear in proportion to its own inertia.
    inertias = columns([height * breadth**3 / 12 for height, breadth in strips])
    areas, across = columns([height * breadth for height, breadth in strips]), inertias.sum(axis=-1)
    # Where a flange crosses the web, its flow spreads a little way into it.
    spread = [
        1 - (15 * u - 10 * u**3 + 3 * u**5) / 8 * (1 - u) * web / (web + _SPREAD * height)
        for height, u in ((height, web / breadth) for height, breadth in strips)
    ]
    lateral = across**2 / (1.2 * columns(spread) * inertias**2 / areas).sum(axis=-1)
    thickest = columns([np.minimum(*strip) for strip in (*strips, (base, web))]).max(axis=-1)
    stiffness = upright.area, lateral, upright.inertia**2 / shear, torsion, upright.inertia, across
    return Outline(*stiffness, torsion / thickest, upright.centroid, levels, widths, web)


def _bounded(thickness: Floats, breadth: Floats) -> Floats:
    """A plate twists as if it were no thicker than it is wide."""
    return thickness * breadth / np.hypot(thickness, breadth)


def _rooted(
    square: Outline, flanges: list[Flange], radius: Floats | float, sides: tuple[int, ...]
) -> Outline:
    """An open shape with its root fillets and its warping. Its flanges stand out towards `sides` along y."""
    depth, web, count = square.levels[..., 3], square.sides, len(sides)
    radius = radius + 0 * depth
    roots = [Fillets(count, radius, depth / 2 + face * (depth / 2 - t), -face) for face, t, _ in flanges]
    area, centroid, about_y = with_fillets(square.A, square.centroid, square.Iy, roots)
    middle = sum(sides) * sum(t * (b - web) * b / 2 for _, t, b in flanges) / square.A
    roots = [Fillets(len(flanges), radius, side * web / 2, side) for side in sides]
    about_z = with_fillets(square.A, middle, square.Iz, roots)[2]
    added_y = columns([area / square.A - 1, about_z / square.Iz - 1]) / len(flanges)
    added_z = columns([area / square.A - 1, about_y / square.Iy - 1]) / len(flanges)
    torsion, peak, shear_y, shear_z = square.J, 0 * depth, square.Asy, square.Asz
    for face, thickness, breadth in flanges:
        junction = _bounded(thickness, breadth), _bounded(web, depth), radius, count
        torsion = torsion + fillets.junction_torsion(*junction)
        peak = np.maximum(peak, fillets.face_stress(*junction))
        # The shear flows from the outstands into the junction, under a unit force.
        length, level = (breadth - web) / count, (depth + face * (depth - thickness)) / 2
        energy_y = square.Asy * (thickness * length * ((web + length) / 2 - middle) / square.Iz) ** 2
        energy_z = square.Asz * (thickness * length * count * (level - square.centroid) / square.Iy) ** 2
        junction = thickness, web, radius, count
        shear_y = shear_y + square.Asy * fillets.shear_gain("y", *junction, energy_y, added_y)
        shear_z = shear_z + square.Asz * fillets.shear_gain("z", *junction, energy_z, added_z)
    warping, corners = sectorial.warping(depth, web, radius, flanges, sides)
    modulus = square.Wt * (torsion / square.J) / (1 + peak * square.Wt / square.J)
    stiffness = area, shear_y, shear_z, torsion, about_y, about_z
    return Outline(*stiffness, modulus, centroid, square.levels, square.widths, web, warping, corners)


def tee(
    depth: Floats, width: Floats, flange: Floats, web: Floats, root_radius: Floats | float = 0.0
) -> Outline:
    stem = depth - flange
    faces = columns([0 * depth, 0 * depth, stem, depth]), columns([web, web, width, width])
    square = _open([(stem, web), (flange, width)], plates.open_torsion(depth, web, [(flange, width)]), *faces)
    return _rooted(square, [Flange(1, flange, width)], root_radius, (1, -1))


def i_section(
    depth: Floats,
    width: Floats,
    flange: Floats,
    web: Floats,
    bottom_width: Floats,
    bottom_flange: Floats,
    root_radius: Floats | float = 0.0,
) -> Outline:
    clear = depth - flange - bottom_flange
    bottom, top = (bottom_flange, bottom_width), (flange, width)
    torsion = plates.open_torsion(depth, web, (bottom, top))
    levels = columns([0 * depth, bottom_flange, depth - flange, depth])
    widths = columns([bottom_width, bottom_width, width, width])
    square = _open([bottom, (clear, web), top], torsion, levels, widths)
    return _rooted(square, [Flange(-1, *bottom), Flange(1, *top)], root_radius, (1, -1))


def channel(
    depth: Floats, width: Floats, flange: Floats, web: Floats, root_radius: Floats | float = 0.0
) -> Outline:
    """The flanges point to +y."""
    clear, length = depth - 2 * flange, width - web
    upright = stack([(flange, width), (clear, web), (flange, width)])
    across = stack([(web, depth), (length, 2 * flange)])
    shear_z = upright.shear + 2 * outstand(length, flange, (depth - flange) / 2, web)
    shear_y = across.shear + 2 * outstand(clear / 2, web, across.centroid - web / 2, flange)
    shear = across.inertia**2 / shear_y, upright.inertia**2 / shear_z
    torsion = plates.channel_torsion(depth, width, flange, web)
    stiffness = upright.area, *shear, torsion, upright.inertia, across.inertia
    thickest = np.maximum(np.minimum(flange, width), np.minimum(web, depth))
    square = Outline(*stiffness, torsion / thickest, depth / 2, *_boxed(width, depth, flange), web)
    return _rooted(square, [Flange(face, flange, width) for face in (-1, 1)], root_radius, (1,))


def box(
    depth: Floats,
    width: Floats,
    flange: Floats,
    web: Floats,
    cells: int,
    corner_radius: Floats | None = None,
    inner_radius: Floats | None = None,
) -> Outline:
    """Only a single cell may be rounded. Its `levels` and `widths` stay those of square corners."""
    square = _square_box(depth, width, flange, web, cells)
    if corner_radius is None and inner_radius is None:
        return square
    outer = 0 * depth if corner_radius is None else corner_radius
    inner = np.maximum(outer - np.maximum(flange, web), 0) if inner_radius is None else inner_radius

    def rounded(size: Floats, wall: Floats, inertia: Floats) -> tuple[Floats, Floats, Floats]:
        cut = [Fillets(-2, outer, side * size / 2, -side) for side in (1, -1)]
        filled = [Fillets(2, inner, side * (size / 2 - wall), -side) for side in (1, -1)]
        return with_fillets(square.A, 0 * size, inertia, cut + filled)

    (area, _, about_y), about_z = rounded(depth, flange, square.Iy), rounded(width, web, square.Iz)[2]
    lost, gained = fillets.box_corner(flange, web, outer, inner)
    spacing, height, mean = width - web, depth - flange, (outer + inner) / 2
    torsion, stress = plates.closed_torsion(spacing, height, flange, web, 1, lost, gained)
    torsion = np.minimum(torsion, about_y + about_z)  # true of any shape; it matters only near a circle
    stress = stress * np.minimum(flange, web) / fillets.box_neck(flange, web, outer, inner)
    quarter = spacing * height / 4
    energy_y = 4 * square.Asy * (quarter * web / square.Iz) ** 2 * gained
    energy_z = 4 * square.Asz * (quarter * flange / square.Iy) ** 2 * gained
    shear_y = square.Asy * fillets.box_shear(area / square.A, mean / spacing, mean / height, energy_y)
    shear_z = square.Asz * fillets.box_shear(area / square.A, mean / height, mean / spacing, energy_z)
    return Outline(area, shear_y, shear_z, torsion, about_y, about_z, torsion / stress, *square[7:])


def _square_box(depth: Floats, width: Floats, flange: Floats, web: Floats, cells: int) -> Outline:
    spacing, height, clear = (width - web) / cells, depth - flange, depth - 2 * flange
    upright = stack([(flange, width), (clear, (cells + 1) * web), (flange, width)])
    crossing = 2 * flange + 2 * web / _SPREAD
    carrying = [depth, *[2 * flange, crossing] * (cells - 1), 2 * flange, depth]
    across = stack([(web, depth), *[(spacing - web, 2 * flange), (web, depth)] * cells], carrying)
    nearest = columns([(spacing + web) / 2, *[spacing] * (cells - 1), (spacing + web) / 2])
    inflow, webs = nearest * (flange * height / 2)[..., None], columns([web] * (cells + 1))
    outer, inner = (outstand((spacing - web) / 2, flange, height / 2, into) for into in (web, web / 2))
    shear_z = upright.shear + 4 * (outer + (cells - 1) * inner)
    shear_z = shear_z + plates.uneven_webs(inflow, webs, height, 2 * spacing / flange)
    shear_y = across.shear
    for i in range(cells + 1):
        shear_y = shear_y + 2 * outstand(clear / 2, web, (i - cells / 2) * spacing, flange)
    torsion, stress = plates.closed_torsion(spacing, height, flange, web, cells)
    shear = across.inertia**2 / shear_y, upright.inertia**2 / shear_z
    stiffness = upright.area, *shear, torsion, upright.inertia, across.inertia
    return Outline(*stiffness, torsion / stress, depth / 2, *_boxed(width, depth, flange), width)


class Flats(NamedTuple):
    """The stiffeners of one web."""

    number: int
    width: Floats
    thickness: Floats


def _web_strips(
    clear: Floats, web: Floats, inside: Floats, flats: Flats, diaphragm: Floats | None
) -> list[tuple[Floats, Floats]]:
    """Both webs from flange to flange, with what is welded to them at equal spaces."""
    welded = [(flats.thickness, 2 * (web + flats.width))] * flats.number
    if diaphragm is not None:
        welded.insert(flats.number // 2, (diaphragm, 2 * web + inside))
    pitch, last, strips = clear / (len(welded) + 1), 0 * clear, []
    for thickness, breadth in welded:
        strips += [(pitch - (last + thickness) / 2, 2 * web), (thickness, breadth)]
        last = thickness
    return [*strips, (pitch - last / 2, 2 * web)]


def plate_box(
    depth: Floats,
    width: Floats,
    flange: Floats,
    web: Floats,
    web_spacing: Floats,
    flats: Flats,
    diaphragm: Floats | None = None,
) -> Outline:
    """A diaphragm lies where the flows of two equal cells cancel, so it takes no part in closed torsion."""
    height, clear = depth - flange, depth - 2 * flange
    inside, overhang = web_spacing - web, (width - web_spacing - web) / 2
    middle = 0 * web if diaphragm is None else diaphragm
    webs = _web_strips(clear, web, inside, flats, diaphragm)
    upright = stack([(flange, width), *webs, (flange, width)], [width, *[2 * web] * len(webs), width])
    inner, outer = (outstand(length, flange, height / 2, web) for length in (inside / 2, overhang))
    shear_z = upright.shear + 4 * (inner + outer)
    through = 2 * flange + middle
    half = [(overhang, 2 * flange), (web, depth), (flats.width, through + flats.number * flats.thickness)]
    carrying = [2 * flange, depth, through, through, through, depth, 2 * flange]
    across = stack([*half, (inside - 2 * flats.width, through), *half[::-1]], carrying)
    # Shear across the box is gathered along the webs, which also carry that of their stiffeners.
    flats_area = flats.number * flats.width * flats.thickness
    stiffened = web + flats_area * (inside - flats.width) / (web_spacing * clear)
    panels = 1 if diaphragm is None else 2
    gathered = 4 * panels * outstand((clear - middle) / (2 * panels), stiffened, web_spacing / 2, flange)
    shear_y = across.shear + gathered * stiffened / web
    if diaphragm is not None:
        inflow = (stiffened * web_spacing * height / 8)[..., None] * np.array([1.0, 2.0, 1.0])
        crossing = columns([flange, diaphragm, flange])
        shear_y = shear_y + plates.uneven_webs(inflow, crossing, web_spacing, height / web)
    torsion, stress = plates.closed_torsion(web_spacing, height, flange, web, 1)
    own = 2 * flats.number * flats.width * flats.thickness**3 + inside * middle**3 + 4 * overhang * flange**3
    torsion = torsion + own / 3
    shear = across.inertia**2 / shear_y, upright.inertia**2 / shear_z
    stiffness = upright.area, *shear, torsion, upright.inertia, across.inertia
    return Outline(*stiffness, torsion / stress, depth / 2, *_boxed(width, depth, flange), web_spacing + web)


BY_SIZES: dict[str, Callable[..., Outline]] = {
    "rectangle": rectangle,
    "circle": circle,
    "tube": tube,
    "I": i_section,
    "T": tee,
    "channel": channel,
}
