"""The same shapes, meshed and solved by sectionproperties. Run this file to measure the formulas' errors."""

import sys

import numpy as np
from builders import CANTILEVER, span
from sectionproperties.analysis import Section
from sectionproperties.pre.geometry import Geometry
from shapely import Point, Polygon, box, union_all

import intrados
from intrados.sections import section_properties
from intrados.sections.properties import section_type, sizes

OPEN = "I", "T", "channel"


def model_with(section):
    return span(CANTILEVER, section="it") | {"sections": {"it": {"material": "steel", **section}}}


def ours(section):
    return section_properties(intrados.load(model_with(section)), "it")


def our_outline(section):
    model = intrados.load(model_with(section))
    return section_type(model, "it").outline(sizes(model.sections["it"]))[0]


def _fillet(y, z, radius, towards_y, towards_z):
    """In the corner at (y, z). The arc has 16 sides, which straddle the circle so as to keep its area."""
    angles, reach = np.linspace(0, np.pi / 2, 17), np.ones(17)
    reach[1:-1] = 1 + (np.pi / 32) ** 2 / 12 * 16 / 15
    arc = radius * (1 - reach * np.array([np.cos(angles), np.sin(angles)])).T
    return Polygon([(y, z), *([y, z] + arc * [towards_y, towards_z])])


def _rounded(width, low, high, radius):
    corners = [(y * width / 2, z, radius, -y, up) for y in (1, -1) for z, up in ((low, 1), (high, -1))]
    cut = union_all([_fillet(*corner) for corner in corners if radius], grid_size=1e-12)
    return _plate(0, width, low, high).difference(cut, grid_size=1e-12)


def _roots(section):
    radius, shape = section.get("root_radius"), section["shape"]
    faces = [(section["depth"] - section["flange"], -1), (section.get("bottom_flange", section["flange"]), 1)]
    for z, up in faces[: 1 if shape == "T" else 2] if radius else ():
        for side in (1,) if shape == "channel" else (1, -1):
            yield _fillet(side * section["web"] / 2, z, radius, side, up)


def _plate(y, width, low, high):
    return box(y - width / 2, low, y + width / 2, high)


def _welded(section, low, high):
    inside, flats = section["web_spacing"] - section["web"], section.get("stiffeners", {"count": 0})
    levels = list(np.linspace(low, high, flats["count"] + ("diaphragm" in section) + 2)[1:-1])
    if plate := section.get("diaphragm"):
        z = levels.pop(len(levels) // 2)
        yield _plate(0, section["web_spacing"], z - plate / 2, z + plate / 2)
    for z in levels:
        for side in (-1, 1):
            y, half = side * (inside / 2 - flats["width"]), flats["thickness"] / 2
            yield box(y, z - half, side * section["web_spacing"] / 2, z + half)


def polygon(section):
    shape = section["shape"]
    if shape in ("circle", "tube"):
        radius = section["diameter"] / 2
        rings = [Point(0, radius).buffer(r, 32) for r in (radius, radius - section.get("thickness", radius))]
        return rings[0].difference(rings[1])
    depth, width = section["depth"], section["width"]
    if shape == "rectangle":
        return _plate(0, width, 0, depth)
    flange, web = section["flange"], section["web"]
    if "corner_radius" in section:
        inside = _rounded(width - 2 * web, flange, depth - flange, section["inner_radius"])
        return _rounded(width, 0, depth, section["corner_radius"]).difference(inside)
    y, spacing = (width - web) / 2 * (shape == "channel"), section.get("web_spacing", width - web)
    parts = [_plate(y, width, depth - flange, depth), *_roots(section)]
    if shape != "T":
        parts.append(_plate(y, section.get("bottom_width", width), 0, section.get("bottom_flange", flange)))
    if shape == "plate_box":
        parts += _welded(section, flange, depth - flange)
    webs = [0] if shape in OPEN else np.linspace(-spacing / 2, spacing / 2, section.get("cells", 1) + 1)
    return union_all(parts + [_plate(y, web, 0, depth) for y in webs], grid_size=1e-12).simplify(1e-11)


def solved_mesh(section, elements):
    outline = polygon(section)
    solved = Section(Geometry(outline).create_mesh(outline.area / elements))
    solved.calculate_geometric_properties()
    solved.calculate_warping_properties()
    return solved


def properties_of(solved):
    """Under our names, with a Poisson's ratio of zero."""
    found = dict(zip(("Iy", "Iz", "Asy", "Asz"), (*solved.get_ic()[:2], *solved.get_as()), strict=True))
    return found | {"A": solved.get_area(), "J": solved.get_j(), "bottom": solved.get_c()[1]}


def meshed(section, elements=150):
    return properties_of(solved_mesh(section, elements))


def warping_of(solved):
    """Its "minus" constants are ours: those of a moment that compresses the side of negative coordinates."""
    shear_y, shear_z = np.subtract(solved.get_sc_t(), solved.get_c())
    _, beta_y, _, beta_z = solved.get_beta()
    return {
        "Iw": solved.get_gamma(),
        "shear_y": shear_y,
        "shear_z": shear_z,
        "beta_y": beta_y,
        "beta_z": beta_z,
    }


def omega_at(solved, points):
    """omega about the shear centre at the nodes nearest to `points`, and how far away those are."""
    y, z = (solved.mesh["vertices"] - solved.get_c()).T
    pole = warping_of(solved)
    omega = solved.section_props.omega + pole["shear_y"] * z - pole["shear_z"] * y
    distance = np.hypot(points[:, :1] - y, points[:, 1:] - z)
    return omega[distance.argmin(axis=1)], distance.min(axis=1)


def errors(section, elements):
    """Ours over the mesh's, less 1. A length counts as at least a tenth of the depth."""
    solved, outline = solved_mesh(section, elements), our_outline(section)
    exact = properties_of(solved) | {"centroid": solved.get_c()[1]}
    found = {key: getattr(outline, key) / exact[key] - 1 for key in exact if key != "bottom"}
    if section["shape"] in OPEN:
        exact = warping_of(solved)
        found["Iw"] = outline.warping.Iw / exact.pop("Iw") - 1
        for key, size in exact.items():
            found[key] = (getattr(outline.warping, key) - size) / max(abs(size), section["depth"] / 10)
        corners = np.delete(outline.corners, [4, 5], axis=0)
        omega, found["corners"] = omega_at(solved, corners[:, :2])
        found["omega"] = (corners[:, 2] - omega) / abs(omega).max()
    return {key: max(np.ravel(error), key=abs) for key, error in found.items()}


def flanged(shape, width, flange, web, **keys):
    return {"shape": shape, "depth": 1.0, "width": width, "flange": flange, "web": web, **keys}


def _rolled(shape, draw):
    if shape == "box":
        wall = draw(0.015, 0.1)
        outer, inner = [(1.5, 1), (2, 1)][int(draw(0, 2))]
        return flanged("box", draw(0.5, 2), wall, wall, corner_radius=outer * wall, inner_radius=inner * wall)
    flange = draw(0.025, 0.09) if shape == "channel" else draw(0.025, 0.14)
    web, radius = flange * draw(0.5, 0.8), min(flange * draw(0.5, 1.5), 0.125)
    width = draw(*{"I": (0.4, 1.05), "T": (0.7, 2), "channel": (0.28, 0.6)}[shape])
    return flanged(shape, width, flange, web, root_radius=radius)


def _deck(shape, draw):
    web, stubs = draw(0.5, 6), draw(1, 8)
    bottom = {"bottom_width": web + stubs * draw(0.05, 1), "bottom_flange": draw(0.12, 0.35)}
    return flanged(shape, web + stubs, draw(0.12, 0.45), web, **(bottom if shape == "I" else {}))


def sample(family, seed):
    """A section of depth 1 with random proportions, in the ranges that the docs state."""
    draw = np.random.default_rng([seed, FAMILIES.index(family)]).uniform
    weight, _, shape = family.partition(" ")
    if weight in ("rolled", "deck"):
        return _rolled(shape, draw) if weight == "rolled" else _deck(shape, draw)
    flange, web = (
        (draw(0.015, 0.08), draw(0.01, 0.05)) if weight == "thin" else (draw(0.1, 0.25), draw(0.1, 0.3))
    )
    if shape == "I":
        bottom = {"bottom_width": draw(0.4, 1), "bottom_flange": flange * draw(1, 1.5)}
        return flanged("I", draw(0.4, 1), flange, web, **bottom)
    if shape == "T":
        return flanged("T", draw(0.8, 3), flange, web * draw(1, 2.5))
    if shape == "channel":
        return flanged("channel", draw(0.2 if weight == "thin" else 0.4, 1), flange, web)
    if shape == "box":
        cells = 1 + seed % 4
        return flanged("box", web + cells * draw(0.5, 1.5), flange, web, cells=cells)
    spacing, flats = (
        draw(0.35, 0.8),
        {"count": 2 + 2 * (seed % 2), "width": draw(0.04, 0.1), "thickness": 0.01},
    )
    extra = [{}, {"stiffeners": flats}, {"stiffeners": flats, "diaphragm": 0.01}][seed % 3]
    return flanged("plate_box", spacing + web + draw(0, 0.2), flange, web, web_spacing=spacing, **extra)


FAMILIES = ["thin I", "thick I", "thin T", "thick T", "thin box", "thick box", "thin plate_box"]
FAMILIES += ["thin channel", "thick channel", "rolled I", "rolled T", "rolled channel", "rolled box"]
FAMILIES += ["deck I", "deck T"]

if __name__ == "__main__":
    for name in sys.argv[1:] or FAMILIES:
        found = [errors(sample(name, i), 600) for i in range(12)]
        keys = [key for key in found[0] if key not in ("A", "Iy", "Iz", "centroid", "corners")]
        worst = {key: max((each[key] for each in found), key=abs) for key in keys}
        print(name, *(f"{key} {error:+.1%}" for key, error in worst.items()), sep=", ", flush=True)
