"""The mesh that the peers are given: a tree of straight members, divided as Intrados divides it."""

import math
from dataclasses import dataclass
from itertools import product

from benchmarks.workloads import Tree

Vector = tuple[float, float, float]
Questions = dict[tuple[str, str], Tree]

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
SUPPORTS = {"fixed": FREEDOMS, "pinned": FREEDOMS[:3], "hinged": ("ux", "uy", "uz", "rx", "rz")}


@dataclass(frozen=True)
class Member:
    nodes: list[int]  # end to end, with those that divide it
    section: str
    y: Vector  # local axes
    z: Vector


@dataclass(frozen=True)
class Frame:
    points: list[Vector]
    node_index: dict[str, int]
    members: dict[str, Member]
    held: dict[int, tuple[str, ...]]

    @property
    def elements(self) -> int:
        return sum(len(member.nodes) - 1 for member in self.members.values())


def local_axes(chord: Vector) -> tuple[Vector, Vector]:
    """Local y (Z cross the chord; global Y for a vertical member) and z = x cross y."""
    length = math.hypot(*chord)
    cx, cy, cz = (component / length for component in chord)
    level = math.hypot(cx, cy)
    yx, yy = (-cy / level, cx / level) if level > 1e-3 else (0.0, 1.0)
    return (yx, yy, 0.0), (-cz * yy, cz * yx, cx * yy - cy * yx)


def divide(tree: Tree) -> Frame:
    points: list[Vector] = [(x, y, z) for x, y, z in tree["nodes"].values()]
    index = {name: i for i, name in enumerate(tree["nodes"])}
    members = {}
    for name, entry in tree["members"].items():
        first, last = (index[node] for node in entry["nodes"])
        (x, y, z), end, count = points[first], points[last], entry["divisions"]
        dx, dy, dz = chord = (end[0] - x, end[1] - y, end[2] - z)
        inner = range(len(points), len(points) + count - 1)
        points += [(x + dx * i / count, y + dy * i / count, z + dz * i / count) for i in range(1, count)]
        members[name] = Member([first, *inner, last], entry["section"], *local_axes(chord))
    held = {
        index[node]: SUPPORTS[support] if isinstance(support, str) else tuple(support)
        for node, support in tree["supports"].items()
    }
    return Frame(points, index, members, held)


def divide_plate(frame: Frame, plate: Tree) -> list[list[int]]:
    """The corners of a parallelogram's shells. Nodes that the frame lacks are added to its points."""
    a, b, _, d = (frame.points[frame.node_index[node]] for node in plate["nodes"])
    known = {tuple(round(x, 6) for x in point): i for i, point in enumerate(frame.points)}
    (along, across), grid = plate["divisions"], {}
    for i, j in product(range(along + 1), range(across + 1)):
        x, y, z = (a[k] + (b[k] - a[k]) * i / along + (d[k] - a[k]) * j / across for k in range(3))
        grid[i, j] = known.get((round(x, 6), round(y, 6), round(z, 6)), len(frame.points))
        if grid[i, j] == len(frame.points):
            frame.points.append((x, y, z))
    cells = product(range(along), range(across))
    return [[grid[i, j], grid[i + 1, j], grid[i + 1, j + 1], grid[i, j + 1]] for i, j in cells]


def questions(tree: Tree) -> dict[str, Questions]:
    """The outputs, by the type of analysis and then by the (analysis, load case) that gives them."""
    kinds: dict[str, Questions] = {}
    for name, output in tree["outputs"].items():
        analysis = tree["analyses"][output["analysis"]]
        key = (output["analysis"], output.get("load") or analysis["load"])
        kinds.setdefault(analysis["type"], {}).setdefault(key, {})[name] = output
    return kinds
