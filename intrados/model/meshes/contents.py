"""What a mesh file holds, whatever its format."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

Label = int | str  # a number, or "instance.number" where each instance has numbers of its own


@dataclass
class Contents:
    """Points and lines are known by their labels. A line lists its points from one end to the other.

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

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(Contents(**state)))


def numbered_name(point: Label) -> str:
    """The name of a node that no group names: "n5", or "rib-1.n5" in an instance."""
    instance, dot, number = str(point).rpartition(".")
    return f"{instance}{dot}n{number}"
