"""The same shapes, meshed and solved by sectionproperties. Run this file to measure the formulas' errors."""

import numpy as np
from builders import CANTILEVER, span
from sectionproperties.analysis import Section
from sectionproperties.pre.geometry import Geometry
from shapely import Point, box, union_all

import intrados
from intrados.sections import section_properties


def model_with(section):
    return span(CANTILEVER, section="it") | {"sections": {"it": {"material": "steel", **section}}}


def ours(section):
    return section_properties(intrados.load(model_with(section)), "it")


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
    parts, spacing = [_plate(0, width, depth - flange, depth)], section.get("web_spacing", width - web)
    if shape != "T":
        parts.append(_plate(0, section.get("bottom_width", width), 0, section.get("bottom_flange", flange)))
    if shape == "plate_box":
        parts += _welded(section, flange, depth - flange)
    webs = [0] if shape in "IT" else np.linspace(-spacing / 2, spacing / 2, section.get("cells", 1) + 1)
    return union_all(parts + [_plate(y, web, 0, depth) for y in webs], grid_size=1e-12).simplify(1e-11)


def meshed(section, elements=150):
    """Properties under our names, with a Poisson's ratio of zero."""
    outline = polygon(section)
    solved = Section(Geometry(outline).create_mesh(outline.area / elements))
    solved.calculate_geometric_properties()
    solved.calculate_warping_properties()
    found = dict(zip(("Iy", "Iz", "Asy", "Asz"), (*solved.get_ic()[:2], *solved.get_as()), strict=True))
    return found | {"A": solved.get_area(), "J": solved.get_j(), "bottom": solved.get_c()[1]}


def flanged(shape, width, flange, web, **keys):
    return {"shape": shape, "depth": 1.0, "width": width, "flange": flange, "web": web, **keys}


def sample(family, seed):
    """A section of depth 1 with random proportions, in the ranges that the docs state."""
    draw = np.random.default_rng([seed, FAMILIES.index(family)]).uniform
    weight, _, shape = family.partition(" ")
    flange, web = (
        (draw(0.015, 0.08), draw(0.01, 0.05)) if weight == "thin" else (draw(0.1, 0.25), draw(0.1, 0.3))
    )
    if shape == "I":
        bottom = {"bottom_width": draw(0.4, 1), "bottom_flange": flange * draw(1, 1.5)}
        return flanged("I", draw(0.4, 1), flange, web, **bottom)
    if shape == "T":
        return flanged("T", draw(0.8, 3), flange, web * draw(1, 2.5))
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

if __name__ == "__main__":
    for name in FAMILIES:
        pairs = [(ours(given), meshed(given, 600)) for given in (sample(name, i) for i in range(12))]
        for key in ("J", "Asy", "Asz"):
            errors = [getattr(found, key) / exact[key] - 1 for found, exact in pairs]
            print(f"{name} {key}: {min(errors):+.1%} to {max(errors):+.1%}", flush=True)
