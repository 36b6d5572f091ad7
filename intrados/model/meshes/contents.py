"""What a mesh file holds, whatever its format."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Contents:
    """Points and lines are known by their numbers. A line lists its points from one end to the other."""

    path: str
    points: dict[int, tuple[float, ...]] = field(default_factory=dict)
    lines: dict[int, tuple[int, ...]] = field(default_factory=dict)
    point_groups: dict[str, list[int]] = field(default_factory=dict)
    line_groups: dict[str, list[int]] = field(default_factory=dict)
    other_cells: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
