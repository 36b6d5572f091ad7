"""The commands that give OpenSeesPy as many elements, sections and fibres as Intrados has.

They are worked out beforehand, so that the peer is not charged for the geometry.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from benchmarks.collapses.peer_mesh import STRENGTHS, FibreMesh
from benchmarks.random_frames.generator import Tree
from benchmarks.random_frames.geometry import Floats, Member

Fibres = dict[str, list[tuple[Any, ...]]]  # for each section, rows of material, y, z and area


class Recorder:
    """Takes the place of OpenSeesPy, and keeps the commands."""

    def __init__(self) -> None:
        self.commands: list[tuple[Any, ...]] = []

    def __getattr__(self, command: str) -> Callable[..., None]:
        return lambda *arguments: self.commands.append((command, *arguments))


class _GivenMesh(FibreMesh):
    """Of prismatic members, with OpenSees's quickest element for those that stay elastic."""

    def __init__(self, ops: Any, tree: Tree, fibres: Fibres, sections: int) -> None:
        self._fibres, self._count = fibres, sections
        self._rules: dict[str, int] = {}
        super().__init__(ops, tree, fineness=1, layers=0, hinges={})

    def _parts(self, member: Member, share: float) -> int:
        return max(1, round(member.spec.get("divisions", 1) * share))

    def _law(self, name: str) -> int:
        """Concrete01 is the parabola and rectangle, and several times quicker than a law given by points."""
        if strength := self.tree["materials"][name].get("compressive_strength"):
            return self._add("uniaxialMaterial", "Concrete01", -strength, -0.002, -strength, -0.0035)
        return self.materials.tag(name)

    def _rule(self, section: str, torsion: float) -> int:
        if section not in self._rules:
            laws = {name: self._law(name) for name in {row[0] for row in self._fibres[section]}}
            tag = self._add("section", "Fiber", "-GJ", torsion, "-noCentroid")
            for name, *place in self._fibres[section]:
                self.ops.fiber(*place, laws[name])
            self._rules[section] = self._add("beamIntegration", "Lobatto", tag, self._count)
        return self._rules[section]

    def _beams(self, name: str, member: Member, t: Floats, nodes: list[int]) -> list[int]:
        sizes = {key: float(one[0]) for key, one in member.properties(t[:1]).items()}
        e, g = member.material["E"], member.material["E"] / 2 / (1 + member.material["nu"])
        turnings = map(self._turning, member.axes((t[1:] + t[:-1]) / 2)[:, 2])
        elements = list(zip(pairwise(nodes), turnings, strict=True))
        if STRENGTHS & member.material.keys():
            rule = self._rule(member.spec["section"], g * sizes["J"])
            return [self._add("element", "forceBeamColumn", *ends, axes, rule) for ends, axes in elements]
        elastic = sizes["A"], e, g, sizes["J"], sizes["Iy"], sizes["Iz"]
        return [self._add("element", "elasticBeamColumn", *ends, *elastic, axes) for ends, axes in elements]


def recorded(tree: Tree, fibres: Fibres, sections: int) -> tuple[list[tuple[Any, ...]], dict[str, int], int]:
    """The commands for the model and its load, the tag of each named node, and the count of elements."""
    mesh = _GivenMesh(recorder := Recorder(), tree, fibres, sections)
    mesh.add_pattern(1, tree["analyses"]["collapse"]["load"])
    count = sum(len(piece.elements) for pieces in mesh.pieces.values() for piece in pieces)
    return recorder.commands, mesh.nodes, count
