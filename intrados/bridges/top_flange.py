"""A deck that holds the top flange of a beam sideways, as a linkage of rigid members and connections.

Between two joints the flange is held at its middle and its quarter points. The middle stays on the chord
between the ends. A straight flange would also make the floor stiffer as it shears in plan, and so change the
forces from wind. So the quarter points follow the S-curve that this shear gives a free beam,

    v(L / 4) = -v(3 L / 4) = 3 L theta / 32,

where v and theta, the mean rotation of the ends in plan, are measured from the chord. They are held by a
lever that pivots on the middle of the chord and turns by -3 theta / 8. It takes that rotation from a link
between two arms of 3 L / 22, one on each end of the beam.

The linkage is statically determinate on the two ends, so it carries nothing until the flange tries to bow.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from intrados.bridges.builder import Builder
from intrados.model import Section
from intrados.model.checks.shapes import check_shape
from intrados.model.checks.stresses import warps
from intrados.model.expansion import Known
from intrados.model.trees import plain
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, cross, unit
from intrados.sections.fibres import extreme_fibres
from intrados.sections.properties import SectionType, sizes
from intrados.sections.shapes import Outline

HELD_AT = (0.25, 0.5, 0.75)
_ARM = 3 / 22
_MOST_BAYS = 2000


class Bay(NamedTuple):
    """A straight length of beam between two joints."""

    name: str
    nodes: Sequence[str]  # at the start, at each of `HELD_AT`, and at the end
    start: Sequence[float]
    end: Sequence[float]


def is_solid(known: Known, name: str | None) -> bool:
    """Whether it is a shape that has no free flange, being solid or closed."""
    section = known.sections.get(name or "")
    return section is not None and not isinstance(section, Section) and not warps(section)


def flange_faults(known: Known, name: str, beams: str) -> Iterator[str]:
    """Why the top flange of these `beams`, whose section has this name, cannot be held."""
    section = known.sections.get(name)
    if known.plane:
        yield "has no effect in a plane model, where nothing moves sideways; remove it"
    elif isinstance(section, Section):
        if not (section.depth or section.top):
            yield f"needs the level of the {beams}' top flange; give the section {shown(name)} a depth"
    elif is_solid(known, name):
        cause = f"the deck lies on the {beams}, whose section {shown(name)} is solid or closed"
        yield f"has no flange to hold, as {cause}; remove it"


def gross_outline(known: Known, name: str) -> Outline | None:
    """None for a section that is missing or faulty, which is reported later at its own key."""
    section = known.sections.get(name)
    if section is None or any(check_shape((), section, known.materials)):
        return None
    return SectionType(section, known.materials[section.material]).gross(sizes(section))


def top_face(known: Known, name: str) -> float | None:
    """How far the top lies above the centroid of the gross section."""
    outline = gross_outline(known, name)
    return None if outline is None else float(extreme_fibres(outline)[0])


def _hold(builder: Builder, bay: Bay, top: float, origin: str) -> None:
    """A connection acts halfway between its nodes, so the linkage stands twice as high as the flange."""
    start, along = np.array(bay.start), np.subtract(bay.end, bay.start)
    above: Floats = 2 * top * unit(cross(along, cross(np.array([0.0, 0.0, 1.0]), along)))
    group = "links flange_holds"

    def body(part: str, places: Sequence[float]) -> list[str]:
        points = {f"{bay.name}_{part}{i}": start + at * along + above for i, at in enumerate(places, 1)}
        nodes = [builder.add("nodes", name, plain(point), origin) for name, point in points.items()]
        for first, second in pairwise(nodes):
            builder.member(first, first, second, group, origin, kind="rigid")
        return nodes

    chord, lever = body("chord", (0, 0.5, 1)), body("lever", HELD_AT)
    link = body("link", (2 * _ARM, 1 - 2 * _ARM))
    joined = [(one, other, "uy") for one, other in zip(lever, bay.nodes[1:-1], strict=True)]
    for nodes in (chord, link):
        joined += [(nodes[0], bay.nodes[0], "ux uy uz rx"), (nodes[-1], bay.nodes[-1], "uy uz")]
    joined += [(chord[1], lever[1], "ux uy uz rx ry"), (link[0], lever[0], "rz")]
    for i, (first, second, fixed) in enumerate(joined, 1):
        name = f"{bay.name}_hold{i}"
        builder.member(
            name, first, second, group, origin, kind="spring", fix=fixed.split(), along=plain(along)
        )


def hold_top_flanges(
    builder: Builder, bays: Sequence[Bay], section: str, origin: str, lift: float = 0.0
) -> None:
    """`lift` is the height of the beams' centroid above their nodes."""
    if len(bays) > _MOST_BAYS:
        cause = f"would hold {len(bays)} lengths of beam, and the limit is {_MOST_BAYS}"
        builder.refuse(origin, f"{cause}; use fewer panels or stringers, or remove it")
    elif (top := top_face(builder.known, section)) is not None:
        for bay in bays:
            _hold(builder, bay, lift + top, origin)
