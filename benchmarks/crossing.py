"""The commands by which OpenSeesPy takes a train over a bridge, written apart from the solver.

The geometry, the masses and the axles' loads on the nodes are worked out beforehand, so that the peer is not
charged for them.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from benchmarks.collapses.given_mesh import Recorder
from benchmarks.random_frames.generator import FREEDOMS, Tree
from benchmarks.random_frames.geometry import Floats, Member
from benchmarks.random_frames.peer_loads import Loading
from benchmarks.random_frames.peer_mesh import Mesh

GRAVITY = 9.80665
Commands = list[tuple[Any, ...]]


class CrossedMesh(Mesh):
    """Of prismatic members, in OpenSees's quickest elements that have a geometric stiffness.

    No element is longer than its member's `longest`. Nothing stands in for a support or a pin. The tree's
    `torsion` has each section's J.
    """

    def __init__(self, tree: Tree) -> None:
        self._rotary: list[tuple[int, Floats]] = []  # of the beams in twist, about X, Y and Z
        self._in_bars: list[tuple[int, float]] = []  # the masses that the bars have for themselves
        strains = dict.fromkeys(tree["members"], np.zeros(2))
        super().__init__(Recorder(), tree | {"supports": {}}, strains, fineness=1, large=True)
        for name, support in tree["supports"].items():
            self.ops.fix(self.nodes[name], *(int(one in support["fix"]) for one in FREEDOMS))

    @property
    def elements(self) -> int:
        return sum(len(piece.elements) for pieces in self.pieces.values() for piece in pieces)

    def _parts(self, member: Member, share: float) -> int:
        length = share * float(np.linalg.norm(member.chord))
        return max(1, math.ceil(length / member.spec.get("longest", math.inf) - 1e-6))

    def _released(self, outer: int, axes: Floats, forces: list[str]) -> int:
        return outer

    def _hold_idle_turns(self, name: str) -> None:
        return None

    def _bar(self, name: str, a: int, b: int) -> int:
        """As in a sum of modes, a cable that is `slack` at first stays so, and any other pushes too."""
        member = self.members[name]
        area = float(member.properties(np.zeros(1))["A"][0])
        modulus = member.material["E"] * (1e-9 if member.spec.get("slack") else 1)
        mass = area * member.material["unit_weight"] / GRAVITY
        self._in_bars += [(node, mass * float(np.linalg.norm(member.chord)) / 2) for node in (a, b)]
        options = "-rho", mass, "-cMass", 1, "-doRayleigh", 1
        return self._add("element", "corotTruss", a, b, area, self._material(modulus), *options)

    def _beams(self, name: str, member: Member, t: Floats, nodes: list[int]) -> list[int]:
        sizes = {key: float(one[0]) for key, one in member.properties(t[:1]).items()}
        e, g = member.material["E"], member.material["E"] / 2 / (1 + member.material["nu"])
        release, found = member.spec.get("release", {}), []
        twists = "T" not in [*release.get("start", ()), *release.get("end", ())]
        for (low, high), ends in zip(pairwise(t), pairwise(nodes), strict=True):
            free = release.get("start", ()) * bool(low == 0), release.get("end", ()) * bool(high == 1)
            y, z = ((moment in free[0]) + 2 * (moment in free[1]) for moment in ("My", "Mz"))
            axes = self._add("geomTransf", "PDelta", *member.axes(np.array([low + high]) / 2)[0, 2].tolist())
            torsion = self.tree["torsion"][member.spec["section"]] * (1 if twists or high < 1 else 1e-9)
            given = sizes["A"], e, g, torsion, sizes["Iy"], sizes["Iz"], axes
            pins = ("-releasey", y, "-releasez", z) if y or z else ()
            chord = self.points[ends[1]] - self.points[ends[0]]
            polar = member.material["unit_weight"] / GRAVITY * (sizes["Iy"] + sizes["Iz"])
            self._rotary += [(node, polar * chord**2 / np.linalg.norm(chord) / 2) for node in ends]
            found.append(self._add("element", "elasticBeamColumn", *ends, *given, *pins))
        return found

    def add_dead_load(self, case: str) -> None:
        """As a load, and as masses at the nodes."""
        loading = Loading(self, [(1.0, load) for load in self.tree["cases"][case]["loads"]])
        count = len(self.points)
        acting = loading.acting(np.zeros((count, 3)), np.tile(np.eye(3), (count, 1, 1)))
        self.ops.timeSeries("Linear", 1)
        self.ops.pattern("Plain", 1, 1)
        weights, masses = np.bincount(loading.node, -acting[:, 2], count), np.zeros((count, 6))
        masses[:, :3] = weights[:, None] / GRAVITY
        for node, inertia in self._rotary:
            masses[node, 3:] += inertia
        for node, mass in self._in_bars:
            masses[node, :3] -= mass
        for node, weight in enumerate(weights.tolist()):
            self.ops.load(node, 0.0, 0.0, -weight, 0.0, 0.0, 0.0)
            self.ops.mass(node, *masses[node].tolist())

    def nodes_of(self, member: str) -> list[int]:
        return list(dict.fromkeys(node for piece in self.pieces[member] for node in piece.nodes))

    def rigidity(self, bar: str) -> float:
        member = self.members[bar]
        return float(member.material["E"] * member.properties(np.zeros(1))["A"][0])

    def gauge(self, output: Tree) -> tuple[str, int, int]:
        """The command, its tag and the entry of its answer: for uz or az at a node, or for N of a bar."""
        if output["value"] == "N":
            return "basicForce", self.pieces[output["member"]][0].elements[0], 0
        command = {"uz": "nodeDisp", "az": "nodeAccel"}[output["value"]]
        return command, self.nodes[output["node"]], 2


def _nodal_histories(x: Floats, places: Floats, load: float) -> Floats:
    """[node, fz or my, step] by a beam's cubic shape functions, from the axles' [step, axle] places."""
    step, axle = np.nonzero((places >= x[0]) & (places < x[-1]))
    first = np.searchsorted(x, places[step, axle], side="right") - 1
    length = np.diff(x)[first]
    t, found = (places[step, axle] - x[first]) / length, np.zeros((len(x), 2, len(places)))
    forces = (1 - t) ** 2 * (1 + 2 * t), t**2 * (3 - 2 * t)
    moments = -length * t * (1 - t) ** 2, length * t**2 * (1 - t)
    for end in (0, 1):
        for kind, shares in enumerate((forces, moments)):
            np.add.at(found[:, kind], (first + end, step), -load * shares[end])
    return found


def moving_axles(mesh: CrossedMesh, rails: list[str], places: Floats, load: float, step: float) -> Commands:
    """The `rails` share each axle equally. They run along X, and have their nodes at the same places."""
    ops, nodes = Recorder(), np.array([mesh.nodes_of(name) for name in rails]).T
    x = np.array([mesh.points[node][0] for node in nodes[:, 0]])
    histories = _nodal_histories(x, places, load / len(rails))
    for tag, (i, j) in enumerate(np.ndindex(histories.shape[:2]), start=2):
        ops.timeSeries("Path", tag, "-dt", step, "-values", *histories[i, j].tolist())
        ops.pattern("Plain", tag, tag)
        for node in nodes[i].tolist():
            ops.load(node, *np.eye(6)[2 + 2 * j].tolist())
    return ops.commands


def rayleigh(damping: float, low: float, high: float) -> tuple[Any, ...]:
    """The command for that share of critical at two frequencies, in hertz, with the initial stiffness."""
    a, b = 2 * math.pi * low, 2 * math.pi * high
    return "rayleigh", 2 * damping * a * b / (a + b), 0.0, 2 * damping / (a + b), 0.0
