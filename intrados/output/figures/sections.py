"""The sections at places on members."""

from collections.abc import Iterator

import numpy as np

from intrados.numerics.arrays import Floats, Ints
from intrados.output.geometry import Lines
from intrados.sections.properties import SectionType, section_type, sizes

_ASIDE = 1e-8  # of a member's parameter: far enough to be on one side of a step


def sections_at(lines: Lines) -> Iterator[tuple[Ints, SectionType, Floats]]:
    """For each member that has a section: its rows, the section's kind, and its [row, size] `sizes`."""
    model, members = lines.structure.model, lines.structure.members
    for m in np.unique(lines.member).tolist():
        rows, section = np.flatnonzero(lines.member == m), model.members[members.names[m]].section
        if taper := members.tapers.get(m):
            t = lines.t[rows]
            pairs = np.column_stack([t, (t + np.where(lines.after[rows], _ASIDE, -_ASIDE)).clip(0, 1)])
            yield rows, taper.kind, taper.sizes_at(members.curve(m).distance(pairs))[:, 0]
        elif isinstance(section, str):
            yield rows, section_type(model, section), np.tile(sizes(model.sections[section]), (len(rows), 1))
