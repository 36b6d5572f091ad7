"""Polygons, and their properties by sectionproperties. Run this file to measure our differences from it."""

import numpy as np
from builders import CANTILEVER, span

import intrados
from intrados.sections import polygon


def rectangle(width, depth, y=0.0, z=0.0):
    return [(y + i * width / 2, z + j * depth / 2) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def mirrored(half):
    return half + [(-y, z) for y, z in reversed(half)]


def arc(radius, count, gap=None):
    """A whole circle, or one with a gap of this angle at +y."""
    angles = np.linspace((gap or 0) / 2, 2 * np.pi - (gap or 0) / 2, count, endpoint=gap is not None)
    return [(radius * np.cos(angle), radius * np.sin(angle)) for angle in angles]


def channel(depth, width, wall):
    half = [(0, depth / 2), (width, depth / 2), (width, depth / 2 - wall), (wall, depth / 2 - wall)]
    return half + [(y, -z) for y, z in reversed(half)]


DRAWN = {
    "angle": [[(0, 0), (100, 0), (100, 10), (10, 10), (10, 150), (0, 150)]],
    "Z": [[(-5, -90), (-80, -90), (-80, -100), (5, -100), (5, 90), (80, 90), (80, 100), (-5, 100)]],
    "channel": [channel(300, 100, 12)],
    "unequal I": [mirrored([(75, 0), (75, 12), (5, 12), (5, 480), (150, 480), (150, 500)])],
    "box with cantilevers": [
        mirrored([(3, 0), (3.8, 2.4), (6.5, 2.6), (6.5, 2.8)]),
        mirrored([(2.7, 0.25), (3.35, 2.3), (2.4, 2.55)]),
    ],
    "two cells": [rectangle(6, 2), rectangle(2, 1.6, -1.7), rectangle(3.1, 1.6, 1.15)],
    "solid": [[(0, 0), (3, 0.2), (2.5, 1.4), (0.4, 1)]],
}


def with_section(**keys):
    return span(CANTILEVER, section="it") | {"sections": {"it": {"material": "steel", **keys}}}


def outline(points, *holes):
    model = intrados.load(with_section(shape="polygon", points=points, holes=holes))
    return polygon.outline(model.sections["it"])


def ours(*rings):
    found = outline(*rings)
    return found._asdict() | found.warping._asdict()


def theirs(points, *holes, elements):
    """With a Poisson's ratio of zero. Its betas are turned from its principal axes to y and z."""
    from sectionproperties.analysis import Section
    from sectionproperties.pre.geometry import Geometry
    from shapely import Polygon

    shape = Polygon(points, holes)
    solved = Section(Geometry(shape).create_mesh(shape.area / elements))
    solved.calculate_geometric_properties()
    solved.calculate_warping_properties()
    about_11, _, about_22, _ = solved.get_beta_p()
    beta = -(about_22 + 1j * about_11) * np.exp(1j * np.radians(solved.get_phi()))
    centre = np.subtract(solved.get_sc_t(), solved.get_c())
    names = "A", "Iy", "Iz", "Iyz", "Asy", "Asz", "J", "Iw", "shear_y", "shear_z", "beta_z", "beta_y"
    sizes = solved.get_area(), *solved.get_ic(), *solved.get_as(), solved.get_j(), solved.get_gamma()
    return dict(zip(names, (*sizes, *centre, beta.real, beta.imag), strict=True))


def differences(rings, elements):
    """Relative; but lengths are over the polar radius of gyration, and Iyz is over Iy + Iz."""
    found, expected = ours(*rings), theirs(*rings, elements=elements)
    polar = expected["Iy"] + expected["Iz"]
    scales = dict.fromkeys(("shear_y", "shear_z", "beta_y", "beta_z"), np.sqrt(polar / expected["A"]))
    scales["Iyz"] = polar
    return {key: float((found[key] - size) / scales.get(key, size)) for key, size in expected.items()}


if __name__ == "__main__":
    for name, rings in DRAWN.items():
        print(name, *(f"{key} {share:.3%}" for key, share in differences(rings, 2500).items()), flush=True)
