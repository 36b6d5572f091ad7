"""What a mesh file holds, whatever its format."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

Label = int | str  # a number, or "instance.number" where each instance has numbers of its own


@dataclass
class Contents:
    """Points, lines and faces are known by their labels. A line lists its points from one end to the other.

    A face lists its three or four corners in order, then any middles of its sides, then any centre. Its label
    is the file's own number. A shell section is its faces, its thickness, the offset of its middle surface
    over that thickness, and its options that a plate has no key for.

    Pickled models keep these fields, so each holds only Python's own types, and a new one has a default.
    """

    path: str
    points: dict[Label, tuple[float, ...]] = field(default_factory=dict)
    lines: dict[Label, tuple[Label, ...]] = field(default_factory=dict)
    point_groups: dict[str, list[Label]] = field(default_factory=dict)
    line_groups: dict[str, list[Label]] = field(default_factory=dict)
    other_cells: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    line_types: dict[str, list[Label]] = field(default_factory=dict)  # where the file gives a line a type
    pieces: list[list[Label]] = field(default_factory=list)  # the points of each instance or piece
    included: list[str] = field(default_factory=list)  # the paths of the further files that were read
    faces: dict[Label, tuple[Label, ...]] = field(default_factory=dict)
    face_groups: dict[str, list[Label]] = field(default_factory=dict)
    face_types: dict[str, list[Label]] = field(default_factory=dict)  # as `skip` spells them
    in_faces: list[Label] = field(default_factory=list)  # points that are nodes, though no cell lists them
    flaws: dict[str, str] = field(default_factory=dict)  # by type of face; a fault unless that is skipped
    node_sets: list[str] = field(default_factory=list)  # groups of points that may stand for a whole edge
    membranes: list[str] = field(default_factory=list)  # the types of face that do not bend in the file
    shell_sections: list[tuple[list[Label], float | None, float, list[str]]] = field(default_factory=list)

    def add_face(self, label: Label, kind: str, points: tuple[Label, ...]) -> Label:
        """Returns its label, which gets a suffix if the file has used its number before."""
        if label in self.faces:
            label = f"{label}_{len(self.faces)}"
        self.faces[label] = points
        self.face_types.setdefault(kind, []).append(label)
        return label

    def add_flawed_face(self, kind: str, flaw: str) -> None:
        self.other_cells[kind] += 1
        self.flaws.setdefault(kind, flaw)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(Contents(**state)))


def numbered_name(point: Label, prefix: str = "n") -> str:
    """The name of a node that no group names: "n5", or "rib-1.n5" in an instance."""
    instance, dot, number = str(point).rpartition(".")
    return f"{instance}{dot}{prefix}{number}"
