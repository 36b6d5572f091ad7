"""A seed gives one space frame, in kN and m, as the tree of a model file.

Positions on a member come from a short list of its own, so that loads, hinges, nodes and stations of a
taper often fall on one another. Nothing here keeps a frame from being a mechanism.
"""

import math
import random
from itertools import combinations
from typing import Any

Tree = dict[str, Any]
FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
BARS = ("truss", "cable")
_TURNING = (["My"], ["Mz"], ["T"], ["My", "Mz"], ["T", "My"], ["T", "Mz"], ["T", "My", "Mz"])
_SLIDING = (["N"], ["Vy"], ["Vz"], ["N", "My"], ["Vz", "Mz"], ["Vy", "T"])


class _Draw:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.nodes: Tree = {}
        self.members: Tree = {}
        self.sections: Tree = {}
        self.supports: Tree = {}
        self.points: dict[str, list[float]] = {}  # of nodes on members, only roughly
        self.positions: dict[str, list[float]] = {}

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def between(self, low: float, high: float) -> float:
        return float(f"{self.rng.uniform(low, high):.3g}")

    def signed(self, size: float) -> float:
        return self.rng.choice((-1, 1)) * self.between(0.2 * size, size)

    def some(self, keys: tuple[str, ...], size: float) -> Tree:
        return {key: self.signed(size) for key in self.rng.sample(keys, self.rng.randint(1, len(keys)))}

    def add_node(self) -> str:
        """At times straight above another, since a vertical member has its own rule for axes."""
        while True:
            point = [self.between(0, 14), self.between(0, 10), self.between(0, 8)]
            if self.points and self.chance(0.2):
                point[:2] = self.rng.choice(list(self.points.values()))[:2]
            if all(math.dist(point, other) > 3.5 for other in self.points.values()):
                name = f"n{len(self.nodes)}"
                self.nodes[name] = self.points[name] = point
                return name

    def add_section(self, family: str, shear: list[str]) -> str:
        section: Tree = {"material": "steel"}
        if family == "circle":
            section |= {"shape": "circle", "diameter": self.between(0.18, 0.32)}
        elif family == "bar":
            section["A"] = self.between(3e-4, 3e-3)
        else:
            section |= {"A": self.between(0.008, 0.03)}
            section |= {key: self.between(8e-5, 6e-4) for key in ("Iy", "Iz", "J")}
            section |= {key: self.between(5e-4, 5e-3) for key in shear}
        self.sections[name := f"s{len(self.sections)}"] = section
        return name

    def section_of_beam(self, positions: list[float]) -> Any:
        family = "circle" if self.chance(0.15) else "properties"
        shear = [key for key in ("Asy", "Asz") if self.chance(0.25)]
        if self.chance(0.7):
            return self.add_section(family, shear)
        stations = [0, *self.rng.sample(positions, self.rng.randint(0, 1)), 1]
        return [[at, self.add_section(family, shear)] for at in stations]

    def axis(self, length: float) -> Tree:
        shape, rise = self.rng.choice(("parabola", "circle", "spline")), self.signed(0.2 * length)
        if shape == "spline":
            heights = [[at, round(rise * self.between(0.6, 1), 3)] for at in (0.3, 0.5, 0.7)]
            return {"shape": shape, "points": heights}
        return {"shape": shape, "rise": rise}

    def add_member(self, ends: list[str], kind: str, loose: float) -> None:
        """`loose` is the chance of a release."""
        self.rng.shuffle(ends)
        name, member = f"m{len(self.members)}", dict[str, Any](nodes=ends, kind=kind)
        positions = [self.between(low, low + 0.15) for low in (0.15, 0.42, 0.7)]
        self.members[name], self.positions[name] = member, positions
        if kind in BARS:
            member["section"] = self.add_section("bar", [])
            return
        chord = [b - a for a, b in zip(*(self.points[end] for end in ends), strict=True)]
        up = [self.signed(1) for _ in range(3)] if self.chance(0.25) else [0.0, 0.0, 1.0]
        slope = abs(sum(a * b for a, b in zip(chord, up, strict=True))) / math.hypot(*chord) / math.hypot(*up)
        if up[0] and slope < 0.9:
            member["up"] = up
        if self.chance(0.3):
            member["roll"] = self.rng.choice((90, self.signed(180), self.signed(180)))
        for end in ("start", "end"):
            if self.chance(loose):
                released = self.rng.choice(_SLIDING if self.chance(0.15) else _TURNING)
                member.setdefault("release", {})[end] = released
        if kind == "rigid":
            return
        member["section"] = self.section_of_beam(positions)
        if slope < 0.6 and self.chance(0.45):
            member["axis"] = self.axis(math.hypot(*chord))
            member |= {"vary": "secant"} if self.chance(0.2) else {}
        if self.chance(loose):
            member["hinges"] = [self.rng.choice(positions)]
        if self.chance(0.25):
            member["offset"] = self.some(("y", "z"), 0.4)

    def add_node_on_member(self) -> None:
        member = self.rng.choice(self.named("beam"))
        at, name = self.rng.choice(self.positions[member]), f"n{len(self.nodes)}"
        if {"on": member, "at": at} in self.nodes.values():
            return
        first, second = (self.points[end] for end in self.members[member]["nodes"])
        point = [a + at * (b - a) for a, b in zip(first, second, strict=True)]
        far = [node for node, other in self.points.items() if math.dist(point, other) > 5]
        far = [node for node in far if node not in self.members[member]["nodes"]]
        self.nodes[name], self.points[name] = {"on": member, "at": at}, point
        if far:
            self.add_member([name, self.rng.choice(far)], self.rng.choice(("beam", *BARS)), 0.3)
            # The chord is known only roughly, so it may be too steep for a curve or an `up`.
            for key in ("axis", "vary", "up"):
                self.members[f"m{len(self.members) - 1}"].pop(key, None)

    def named(self, *kinds: str) -> list[str]:
        return [name for name, member in self.members.items() if member["kind"] in kinds]

    def support(self) -> Any:
        if self.chance(0.4):
            return self.rng.choice(("fixed", "pinned", "hinged"))
        fix = [freedom for freedom in FREEDOMS if self.chance(0.7 if freedom[0] == "u" else 0.4)] or ["uz"]
        if self.chance(0.3):
            return fix
        free = [freedom for freedom in FREEDOMS if freedom not in fix and self.chance(0.4)]
        springs = {freedom: self.between(2e3, 5e4) for freedom in free}
        if self.chance(0.3):
            fix = [freedom for freedom in fix if freedom[0] == "u"] or ["uz"]
            springs = {key: value for key, value in springs.items() if key not in fix}
            springs |= dict.fromkeys(FREEDOMS[3:], self.between(2e3, 5e4))
        skew = {"skew": self.some(("x", "y", "z"), 60)} if self.chance(0.6) else {}
        return {"fix": fix, **({"springs": springs} if springs else {}), **skew}

    def member_load(self) -> Tree:
        name = self.rng.choice(list(self.members))
        bar, places = self.members[name]["kind"] in BARS, [0, *self.positions[name], 1]
        load: Tree = {"type": self.rng.choice(("point", "line", "line")), "member": name}
        size = 30 if load["type"] == "point" else 6
        values = self.some(FORCES[:3], size)
        if self.chance(0.4):
            load |= {"axes": "local"} | ({"follower": True} if not bar and self.chance(0.2) else {})
        elif load["type"] == "line" and self.chance(0.5):
            load["per"] = "projection"
        if not bar and "per" not in load and self.chance(0.3):
            values |= self.some(FORCES[3:], size)
        if not bar and self.chance(0.25):
            load["offset"] = self.some(("y", "z"), 0.5)
        if load["type"] == "point":
            return load | values | {"at": self.rng.choice(places)}
        if self.chance(0.5):
            load["from"], load["to"] = sorted(self.rng.sample(places, 2))
        return load | {key: [v, self.signed(size)] if self.chance(0.3) else v for key, v in values.items()}

    def forces(self, joints: list[str]) -> list[Tree]:
        loads = [self.member_load() for _ in range(self.rng.randint(2, 5))]
        for node in self.rng.sample(list(self.nodes), 2):
            loads.append({"type": "nodal", "node": node, **self.some(FORCES[:3], 30)})
            if node in joints:
                loads[-1] |= self.some(FORCES[3:], 30) if self.chance(0.4) else {}
                loads[-1] |= {"offset": [self.signed(0.5) for _ in range(3)]} if self.chance(0.3) else {}
        return loads + ([{"type": "self_weight"}] if self.chance(0.5) else [])

    def strains(self) -> list[Tree]:
        elastic, beam = self.named("beam", *BARS), self.rng.choice(self.named("beam"))
        node = self.rng.choice(list(self.supports))
        choices = [
            {"type": "temperature", "change": self.signed(30), "members": self.rng.sample(elastic, 2)},
            {"type": "temperature", "change": self.signed(20)},
            {"type": "temperature", "gradient_z": self.signed(60), "members": [beam]},
            {"type": "strain", "value": self.signed(3e-4), "members": [self.rng.choice(elastic)]},
            {"type": "movement", "node": node, **self.some(held(self.supports[node]), 0.005)},
        ]
        return self.rng.sample(choices, self.rng.randint(1, 3))


def held(support: Any) -> tuple[str, ...]:
    """Without "warping", since no section that the peer takes can warp."""
    if isinstance(support, str):
        return {"fixed": FREEDOMS, "pinned": FREEDOMS[:3], "hinged": (*FREEDOMS[:4], "rz")}[support]
    return tuple(key for key in (support["fix"] if isinstance(support, dict) else support) if key in FREEDOMS)


def frame(seed: int) -> Tree:
    """It has the cases "forces" and "strains", and no analyses."""
    draw = _Draw(seed)
    rng, corners = draw.rng, [draw.add_node() for _ in range(draw.rng.randint(4, 6))]
    supported = [corners[0], *rng.sample(corners[1:], rng.randint(1, 3))]
    draw.supports = {node: draw.support() for node in supported}
    if draw.chance(0.7):
        draw.supports[corners[0]] = "fixed"
    spare = [list(pair) for pair in combinations(corners, 2)]
    for i, node in enumerate(corners[1:], start=1):
        spare.remove(ends := [rng.choice(corners[:i]), node])
        # Between two supports, the forces in a rigid member would not be unique.
        rigid = i > 2 and not draw.named("rigid") and not set(ends) <= set(supported) and draw.chance(0.3)
        draw.add_member(ends, "rigid" if rigid else "beam", 0.08)
    for ends in rng.sample(spare, rng.randint(1, 3)):
        draw.add_member(ends, rng.choice(("beam", "beam", *BARS)), 0.3)
    for _ in range(rng.randint(0, 2)):
        draw.add_node_on_member()
    joints = list(draw.nodes)
    if draw.chance(0.15):  # a joint of bars alone, whose rotations are idle
        apex = draw.add_node()
        for kind, foot in zip(("truss", "truss", "truss", "cable"), rng.sample(corners, 4), strict=True):
            draw.add_member([apex, foot], kind, 0)
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"steel": {"E": 2e8, "nu": 0.3, "unit_weight": 77, "alpha": 1.2e-5}},
        "sections": draw.sections,
        "nodes": draw.nodes,
        "members": draw.members,
        "supports": draw.supports,
        "cases": {"forces": {"loads": draw.forces(joints)}, "strains": {"loads": draw.strains()}},
    }
