"""OpenSeesPy and xara, which share their commands: `elasticBeamColumn` and `ASDShellQ4`."""

import math
from collections import Counter
from itertools import pairwise
from typing import Any

from benchmarks.programs import Setup
from benchmarks.programs.frame import FORCES, FREEDOMS, Frame, Questions, divide, divide_plate, questions
from benchmarks.workloads import Tree

TOLERANCE = 1e-6  # the last correction over the displacement
MAX_ITERATIONS = 25
MAX_HALVINGS = 5

# Per OpenSees freedom, its index in FREEDOMS. A plane model gets the cheaper two-dimensional element,
# whose (x, y) is our (X, Z). Its rotation turns about -Y, which no plane workload loads or reports.
SPACE, PLANE = (0, 1, 2, 3, 4, 5), (0, 2, 4)


class OpenSees:
    def __init__(self, setup: Setup) -> None:
        if setup.program == "xara":
            import xara  # type: ignore[import-not-found]

            self.commands: Any = xara.Model(ndm=3, ndf=6)
        else:
            from openseespy import opensees  # type: ignore[import-not-found]

            self.commands = opensees
        self.setup = setup
        self.clear()

    def clear(self) -> None:
        self.commands.wipe()
        self.iterations = self.elements = self.steps = 0

    def solve(self, tree: Tree) -> dict[str, float]:
        if "crossing" in tree:
            from benchmarks.programs.opensees_crossing import peaks

            self.elements, self.steps = tree["elements"], tree["steps"]
            return peaks(self, tree)
        if "commands" in tree:
            return self.follow_path(tree)
        frame = divide(tree)
        self.shells = {name: divide_plate(frame, plate) for name, plate in tree.get("plates", {}).items()}
        self.elements = frame.elements + sum(map(len, self.shells.values()))
        answers: dict[str, float] = {}
        # The transformation is part of the element, so each type of analysis needs a model of its own.
        for kind, groups in questions(tree).items():
            if answers:
                self.commands.wipe()
            answers |= self.answer(tree, frame, groups, linear=kind == "linear")
        return answers

    def answer(self, tree: Tree, frame: Frame, groups: Questions, linear: bool) -> dict[str, float]:
        freedoms = PLANE if "plane" in tree else SPACE
        self.add_nodes(frame, freedoms)
        first_elements = self.add_elements(tree, frame, "Linear" if linear else self.setup.transformation)
        self.add_shells(tree, frame.elements, linear)
        answers = {}
        for pattern, ((analysis, case), outputs) in enumerate(groups.items(), start=1):
            if pattern > 1:
                self.commands.remove("loadPattern", pattern - 1)
                self.commands.reset()
            self.add_loads(pattern, tree["cases"][case]["loads"], frame, freedoms)
            if pattern == 1:
                self.choose_methods("Linear" if linear else self.setup.algorithm)
            self.take_steps(tree["analyses"][analysis].get("steps", 1))
            for name, output in outputs.items():
                answers[name] = self.read(output, frame, freedoms, first_elements)
        return answers

    def add_nodes(self, frame: Frame, freedoms: tuple[int, ...]) -> None:
        ops, plane = self.commands, freedoms == PLANE
        ops.model("basic", "-ndm", 2 if plane else 3, "-ndf", len(freedoms))
        for tag, point in enumerate(frame.points, start=1):
            ops.node(tag, *(point[::2] if plane else point))
        for node, held in frame.held.items():
            ops.fix(node + 1, *(int(FREEDOMS[i] in held) for i in freedoms))

    def add_elements(self, tree: Tree, frame: Frame, transformation: str) -> dict[str, int]:
        """Returns the tag of each member's first element."""
        ops, plane = self.commands, "plane" in tree
        properties = {}
        for name, section in tree["sections"].items():
            both = tree["materials"][section["material"]] | section
            keys = ("A", "E", "Iy") if plane else ("A", "E", "G", "J", "Iy", "Iz")
            properties[name] = [float(both[key]) for key in keys]
        orientations: dict[tuple[float, ...], int] = {}
        first_elements, tag = {}, 0
        for name, member in frame.members.items():
            z = () if plane else member.z
            if z not in orientations:
                orientations[z] = len(orientations) + 1
                ops.geomTransf(transformation, orientations[z], *z)
            first_elements[name] = tag + 1
            for a, b in pairwise(member.nodes):
                tag += 1
                ops.element(
                    "elasticBeamColumn", tag, a + 1, b + 1, *properties[member.section], orientations[z]
                )
        return first_elements

    def add_shells(self, tree: Tree, tag: int, linear: bool) -> None:
        """`tag` is the last that is taken."""
        for section, (name, cells) in enumerate(self.shells.items(), start=1):
            plate = tree["plates"][name]
            material = tree["materials"][plate["material"]]
            elastic = material["E"], material["nu"], plate["thickness"], 0.0
            self.commands.section("ElasticMembranePlateSection", section, *elastic)
            for corners in cells:
                nodes, tag = (corner + 1 for corner in corners), tag + 1
                self.commands.element("ASDShellQ4", tag, *nodes, section, *["-corotational"] * (not linear))

    def add_pressure(self, load: Tree, frame: Frame) -> None:
        """On a rectangle whose shells are all alike."""
        cells = self.shells[load["plate"]]
        a, b, _, d = (frame.points[corner] for corner in cells[0])
        quarter = math.dist(a, b) * math.dist(a, d) / 4
        for node, count in Counter(corner for corners in cells for corner in corners).items():
            self.commands.load(node + 1, *(count * quarter * load.get(force, 0.0) for force in FORCES))

    def add_loads(self, pattern: int, loads: list[Tree], frame: Frame, freedoms: tuple[int, ...]) -> None:
        ops = self.commands
        ops.timeSeries("Linear", pattern)
        ops.pattern("Plain", pattern, pattern)
        for load in loads:
            if load["type"] == "pressure":
                self.add_pressure(load, frame)
            else:
                ops.load(frame.node_index[load["node"]] + 1, *(load.get(FORCES[i], 0.0) for i in freedoms))

    def choose_methods(self, algorithm: str) -> None:
        ops = self.commands
        ops.constraints("Plain")
        ops.numberer(self.setup.numberer)
        ops.system(self.setup.system)
        ops.test("RelativeNormDispIncr", TOLERANCE, MAX_ITERATIONS)
        ops.algorithm(algorithm)
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def take_steps(self, steps: int) -> None:
        ops = self.commands
        ops.integrator("LoadControl", 1.0 / steps)
        for step in range(1, steps + 1):
            # This test divides by the step's first correction, and the displacement is `step` of those.
            ops.test("RelativeNormDispIncr", TOLERANCE * step, MAX_ITERATIONS)
            if ops.analyze(1) != 0:
                raise RuntimeError(f"no convergence in step {step}")
            self.iterations += ops.testIter()

    def run(self, commands: list[list[Any]]) -> None:
        for command, *arguments in commands:
            getattr(self.commands, command)(*arguments)

    def follow_path(self, tree: Tree) -> dict[str, float]:
        """Run the `commands`, and take the node and freedom of `control` through its `moves`."""
        self.run(tree["commands"])
        self.choose_methods(self.setup.algorithm)
        factors = [one for step in pairwise(tree["moves"]) for one in self.move(tree["control"], *step)]
        self.elements, self.steps = tree["elements"], len(factors)
        return {"limit": max(factors)}

    def move(self, control: list[int], start: float, end: float, halvings: int = 0) -> list[float]:
        """The load factor after a step; or after each part, if it has to be halved."""
        ops, middle = self.commands, (start + end) / 2
        ops.test("RelativeNormDispIncr", TOLERANCE * abs(end / (end - start)), MAX_ITERATIONS)
        ops.integrator("DisplacementControl", *control, end - start)
        failed = ops.analyze(1)
        self.iterations += ops.testIter()
        if not failed:
            return [ops.getTime()]
        if halvings == MAX_HALVINGS:
            raise RuntimeError(f"no convergence beyond a displacement of {start:g}")
        return self.move(control, start, middle, halvings + 1) + self.move(control, middle, end, halvings + 1)

    def read(
        self, output: Tree, frame: Frame, freedoms: tuple[int, ...], first_elements: dict[str, int]
    ) -> float:
        """A node's displacement or reaction, or My at the start of a plane model's member."""
        ops, value = self.commands, output["value"]
        if value == "My":
            return -float(ops.eleForce(first_elements[output["member"]])[2])
        node = frame.node_index[output["node"]] + 1
        if value in FREEDOMS:
            return float(ops.nodeDisp(node, freedoms.index(FREEDOMS.index(value)) + 1))
        ops.reactions()
        return float(ops.nodeReaction(node, freedoms.index(FORCES.index(value)) + 1))
