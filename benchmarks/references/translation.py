"""A model of the suite, in the few terms that the OpenSees mesh of `random_frames` reads.

Only the reading of the file, and the expansion of its `[bridge]`, are Intrados's. What cannot be
translated is refused.
"""

from functools import cache
from typing import Any

import numpy as np

import intrados
from benchmarks.environment import BenchmarkError
from benchmarks.random_frames.generator import Tree
from benchmarks.random_frames.geometry import Member, node_point

_SAME = (
    1e-5  # of a chord. Positions that are closer are one, since so short an element would spoil the solve.
)
_LOADS = ("nodal", "point", "line", "self_weight", "temperature", "strain", "movement")
_SHAPES = (None, "circle", "rectangle", "box")
_WARPING_KEYS = ("Iw", "Wn", "shear_centre", "beta_y", "beta_z")
_WAYS = {None: 0, "x": 1, "+x": 1, "-x": -1}


def _need(holds: object, what: str) -> None:
    if not holds:
        raise BenchmarkError(f"The translation to OpenSees needs {what}. Write a script for this model.")


@cache
def _meshed_box(width: float, flange: float, web: float, cells: int, depth: float) -> list[float]:
    """J and the two shear areas, by the finite elements of sectionproperties."""
    from sectionproperties.analysis.section import Section
    from sectionproperties.pre.library.primitive_sections import rectangular_section

    pitch, outline = (width - web) / cells, rectangular_section(d=depth, b=width)
    for cell in range(cells):
        void = rectangular_section(d=depth - 2 * flange, b=pitch - web)
        outline = outline - void.shift_section(web + cell * pitch, flange)
    section = Section(outline.create_mesh(outline.calculate_area() / 2400))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    return [section.get_j(), *section.get_as()]


def _box_constants(box: Tree, sections: list[Tree]) -> Tree:
    """Quadratics in the depth, over the range of the model's boxes, which may differ in nothing else."""
    sizes = {(one["width"], one["flange"], one["web"], one.get("cells", 1)) for one in sections}
    _need(len(sizes) == 1, "boxes that differ only in depth")
    depths = [one["depth"] for one in sections]
    sampled = np.polynomial.chebyshev.chebpts1(4) * (np.ptp(depths) / 2 or 0.01 * depths[0])
    sampled += (min(depths) + max(depths)) / 2
    meshed = [_meshed_box(*next(iter(sizes)), depth) for depth in sampled.tolist()]
    fits = np.polynomial.polynomial.polyfit(sampled, meshed, 2).T
    found = {
        f"{key}_{i}": one
        for key, fit in zip(("J", "Asy", "Asz"), fits, strict=True)
        for i, one in enumerate(fit)
    }
    return found | {"cells": box.get("cells", 1)}


def _bars(reinforcement: Tree) -> Tree:
    layers = {layer["face"]: (layer["area"], layer["cover"]) for layer in reinforcement["layers"]}
    _need(layers["top"] == layers["bottom"], "the same bars in the top and the bottom")
    times = reinforcement["modular_ratio"] - reinforcement.get("deduct_concrete", True)
    (area, cover), (sides, side_cover) = layers["top"], layers.get("sides", (0, 0))
    return {
        "face_bars": 2 * times * area,
        "face_cover": cover,
        "side_bars": times * sides,
        "side_cover": side_cover,
    }


def _section(given: Tree, boxes: list[Tree]) -> Tree:
    _need(
        given.get("shape") in _SHAPES and "profile" not in given, "circles, rectangles, boxes or properties"
    )
    _need(not given.keys() & {"corner_radius", "inner_radius", "fill"}, "square and empty boxes")
    left_out = ("reinforcement", "factors", *_WARPING_KEYS)
    section = {key: value for key, value in given.items() if key not in left_out}
    _need("shape" in given or "factors" not in given, "a shape for a section with factors")
    section |= {f"{key}_factor": value for key, value in given.get("factors", {}).items()}
    section |= _bars(given["reinforcement"]) if "reinforcement" in given else {}
    return section | (_box_constants(given, boxes) if given.get("shape") == "box" else {})


class Translation:
    """`tree` has positions as fractions of the chord, members in place of groups, and wind as line loads."""

    def __init__(self, model: intrados.Model) -> None:
        self.tree = tree = model.expanded()
        self._positions: dict[str, list[float]] = {name: [0.0, 1.0] for name in tree["members"]}
        self._warps = "plane" not in tree and any("Iw" in one for one in tree["sections"].values())
        boxes = [one for one in tree["sections"].values() if one.get("shape") == "box"]
        tree["sections"] = {name: _section(one, boxes) for name, one in tree["sections"].items()}
        tree["stiff"] = 1e4 * max(material["E"] for material in tree["materials"].values())
        for name, spec in tree["members"].items():
            spec.setdefault("kind", "beam")
            for forces in spec.get("release", {}).values():
                forces[:] = [force for force in forces if force != "B"]
            for point in spec.get("axis", {}).get("points", ()):
                point[0] = self._fraction(name, point[0])
        for node in tree["nodes"].values():
            if isinstance(node, dict):
                node["at"] = self.position(node["on"], node["at"])
        for case in tree["cases"].values():
            case["loads"] = [one for load in case["loads"] for one in self._loads(load)]
        self._place_the_rest()

    def members(self, names: list[str]) -> list[str]:
        groups = self.tree.get("groups", {})
        return [one for name in names for one in (self.members(groups[name]) if name in groups else [name])]

    def _fraction(self, name: str, at: Any) -> float:
        if not isinstance(at, dict):
            return float(at)
        if "s" in at:
            return Member(self.tree, name).at_distance(at["s"])
        start, end = (node_point(self.tree, node)[0] for node in self.tree["members"][name]["nodes"])
        return float((at["x"] - start) / (end - start))

    def position(self, name: str, at: Any) -> float:
        """As a fraction of the chord. The mesh has a node at every position that has been asked for."""
        fraction, known = self._fraction(name, at), self._positions[name]
        if (same := next((one for one in known if abs(one - fraction) < _SAME), None)) is not None:
            return same
        known.append(fraction)
        self.tree["members"][name]["cuts"] = sorted(known)
        return fraction

    def _loads(self, load: Tree) -> list[Tree]:
        if "members" in load:
            load["members"] = self.members(load["members"])
        if load["type"] == "wind":
            _need(load.keys() == {"type", "members", "pressure", "depth"}, "wind along Y, on a given depth")
            _need(
                all(Member(self.tree, one).chord[1] == 0 for one in load["members"]), "wind square to members"
            )
            force = load["pressure"] * load["depth"]
            return [{"type": "line", "member": name, "fy": force} for name in load["members"]]
        if load["type"] == "earth":
            return [self._earth(load)]
        _need(load["type"] in _LOADS, f"a load other than {load['type']}")
        return [
            load
            | {key: self.position(load["member"], load[key]) for key in ("at", "from", "to") if key in load}
        ]

    def _earth(self, load: Tree) -> Tree:
        _need("fluid" in load, "earth as an equivalent fluid")
        members = [Member(self.tree, name) for name in load["members"]]
        x = [member.drawn(np.array([0.0, 1.0]))[:, 0] for member in members]
        more = load.get("surcharge", 0) / load.get("unit_weight", 1)
        return load | {"more_depth": more, "way": _WAYS[load.get("toward")], "crown": float(np.mean(x))}

    def _place_the_rest(self) -> None:
        """Stations and outputs come after the loads, so that it is they that give way to a near position."""
        for name, spec in self.tree["members"].items():
            if isinstance(spec.get("section"), list):
                spec["section"] = [[self.position(name, at), section] for at, section in spec["section"]]
        for output in self.tree.get("outputs", {}).values():
            if "at" in output:
                self.position(output["member"], output["at"])

    def for_analysis(self, analysis: Tree, factors: dict[str, float]) -> Tree:
        """The tree to send. In first order, a plain straight member with no load along it stays whole."""
        plain = not self._warps or "warping" in analysis.get("neglect", ())
        _need(plain, 'neglect = ["warping"] where a section has Iw, as its beams do not warp')
        tree: Tree = self.tree | {"neglect": analysis.get("neglect", []), "analyses": {}, "outputs": {}}
        loads = [load for case in factors for load in tree["cases"][case]["loads"]]
        spread = [load for load in loads if load["type"] in ("line", "self_weight", "earth")]
        loaded = {
            name
            for one in spread
            for name in one.get("members") or ([one["member"]] if "member" in one else tree["members"])
        }
        lanes = [name for lane in analysis.get("lanes", ()) for name in lane["members"]]
        loaded |= set(self.members([*analysis.get("lane", ()), *lanes]))
        if analysis["type"] in ("linear", "moving") and "initial" not in analysis:
            tree["members"] = {
                name: spec
                | {
                    "whole": name not in loaded
                    and "axis" not in spec
                    and isinstance(spec.get("section"), str)
                }
                for name, spec in tree["members"].items()
            }
        return tree
