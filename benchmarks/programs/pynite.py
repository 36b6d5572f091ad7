"""PyNite: its linear analysis, and its P-delta analysis for a nonlinear one."""

from Pynite import FEModel3D  # type: ignore[import-not-found]

from benchmarks.programs.frame import FREEDOMS, Frame, divide, questions
from benchmarks.workloads import Tree

# PyNite's Y is up, so its (X, Y, Z) is our (X, Z, -Y). Its default local y is then our z, and it
# bends about z where we bend about y.
DIRECTIONS = {"x": ("X", 1.0), "y": ("Z", -1.0), "z": ("Y", 1.0)}
OUT_OF_PLANE = ("uy", "rx", "rz")


class PyNite:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.iterations = self.elements = 0
        self.model: FEModel3D = None

    def solve(self, tree: Tree) -> dict[str, float]:
        frame = divide(tree)
        self.elements = frame.elements
        answers: dict[str, float] = {}
        for kind, groups in questions(tree).items():
            model = self.model = build(tree, frame)
            for case in {case for _, case in groups}:
                add_loads(model, case, tree["cases"][case]["loads"], frame)
            # The search for unstable freedoms is optional, and slow.
            (model.analyze_linear if kind == "linear" else model.analyze_PDelta)(check_stability=False)
            for (_, case), outputs in groups.items():
                answers |= {name: read(model, output, case, frame) for name, output in outputs.items()}
        return answers


def build(tree: Tree, frame: Frame) -> FEModel3D:
    model = FEModel3D()
    for name, material in tree["materials"].items():
        model.add_material(name, material["E"], material["G"], material["E"] / (2 * material["G"]) - 1, 0.0)
    for name, section in tree["sections"].items():
        model.add_section(name, section["A"], Iy=section["Iz"], Iz=section["Iy"], J=section["J"])
    for node, (x, y, z) in enumerate(frame.points):
        model.add_node(str(node), x, z, -y)
        held = frame.held.get(node, ()) + (OUT_OF_PLANE if "plane" in tree else ())
        if held:
            model.def_support(str(node), *(name in held for name in ("ux", "uz", "uy", "rx", "rz", "ry")))
    # PyNite itself divides a member at the nodes that lie on it, which is quicker than one per element.
    for name, member in frame.members.items():
        material = tree["sections"][member.section]["material"]
        model.add_member(name, str(member.nodes[0]), str(member.nodes[-1]), material, member.section)
    return model


def add_loads(model: FEModel3D, case: str, loads: list[Tree], frame: Frame) -> None:
    model.add_load_combo(case, {case: 1.0})
    for load in loads:
        for axis, (direction, sign) in DIRECTIONS.items():
            if force := load.get(f"f{axis}"):
                model.add_node_load(str(frame.node_index[load["node"]]), f"F{direction}", sign * force, case)


def read(model: FEModel3D, output: Tree, case: str, frame: Frame) -> float:
    """A node's translation or reaction force, or My at the start of a member."""
    value = output["value"]
    if value == "My":
        return -float(model.members[output["member"]].moment("Mz", 0.0, case))
    direction, sign = DIRECTIONS[value[1]]
    node = model.nodes[str(frame.node_index[output["node"]])]
    return sign * float(getattr(node, f"D{direction}" if value in FREEDOMS else f"RxnF{direction}")[case])
