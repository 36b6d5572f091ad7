"""The quantity that an influence line or an envelope shows, and the sections at which a mesh gives it."""

from typing import Any, NamedTuple

import numpy as np

from intrados.errors import ModelError, wrong_input
from intrados.fem.assembly.division import Division, as_given
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.results.recovery import WIDTH
from intrados.fem.results.response import NODE_VALUES, Side, Where, is_after, look_up, refuse_undefined
from intrados.fem.results.stresses import coefficients
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.topology import Topology
from intrados.geometry.layout import locate
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES, STRESS_VALUES, At, read_position
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys

_ACROSS = 40  # elements in a length equal to the size of the structure
_FEWEST = 4  # between joints
_SHORTEST = 2e-4  # of a member: a shorter element would lose digits
SAME_PLACE = 1e-9  # of a member


class Sections(NamedTuple):
    member: Ints
    t: Floats
    after: Bools

    def some(self, chosen: Bools | Ints | slice) -> "Sections":
        return Sections(self.member[chosen], self.t[chosen], self.after[chosen])

    @property
    def key(self) -> bytes:
        """For a dictionary."""
        return b"".join(part.tobytes() for part in self)


class Quantity(NamedTuple):
    """A value at a node, or else at one section."""

    name: str
    node: str | None
    section: Sections | None

    @property
    def key(self) -> tuple[str, str | bytes | None]:
        """For a dictionary."""
        return self.name, self.node if self.section is None else self.section.key

    def place(self, structure: Structure) -> dict[str, Any]:
        """The keywords of `Response.value`."""
        if self.section is None:
            return {"node": self.node}
        (m,), t, (after,) = self.section
        at = At(s=float(structure.members.curve(m).distance(t)[0]))
        return {"member": structure.members.names[m], "at": at, "side": "after" if after else "before"}


def concurrent_names(quantity: Quantity, structure: Structure) -> list[str]:
    """The forces that act together with a quantity."""
    if quantity.section is not None:
        return list(SECTION_FORCES)
    return list(REACTIONS) if quantity.node in structure.model.supports else []


def one_section(member: int, t: float, after: bool = True) -> Sections:
    return Sections(np.array([member]), np.array([t]), np.array([after]))


def weights_of(structure: Structure, value: str, sections: Sections) -> Floats:
    """[section, WIDTH] multipliers of the section forces and displacements that add up to a value."""
    names = (*SECTION_FORCES, *FREEDOMS)
    look_up(dict.fromkeys((*names, *STRESS_VALUES)), value, "value on a member")
    out = np.zeros((len(sections.t), WIDTH))
    if value in names:
        out[:, names.index(value)] = 1.0
    else:
        out[:] = coefficients(structure, value, *sections)
    return out


def spans_of(structure: Topology, member: str) -> Floats:
    """[segment, 2] the parts of a member that are there, which at an erection stage may not be all."""
    segments = structure.skeleton.segments
    spans = segments.span[segments.member == look_up(structure.members.index, member, "member")]
    if not len(spans):
        raise _absent(f"member {shown(member)}")
    return np.asarray(spans)


def _absent(what: str) -> ModelError:
    return wrong_input(f"{what} is not part of the structure analysed; ask for a place that is")


def section_at(structure: Topology, member: str, t: float, after: bool) -> Sections:
    """An end, also that of a part, has only its inner side."""
    low, high = spans_of(structure, member).T
    sides = [((low < t + step) & (t + step < high)).any() for step in (-SAME_PLACE, SAME_PLACE)]
    m = structure.members.index[member]
    if not any(sides):
        raise _absent(f"member {shown(member)} at {structure.members.curve(m).fraction(np.array(t)):.4g}")
    return one_section(m, t, after if sides[after] else not after)


def quantity_of(
    structure: Structure, value: str, node: str | None, member: str | None, at: Where | None, side: Side
) -> Quantity:
    after = is_after(side)
    if node is not None and member is None and at is None:
        look_up(structure.layout.node_index, node, "node")
        if look_up(NODE_VALUES, value, "value at a node") < 6:
            look_up(structure.model.supports, node, "support at node")
        refuse_undefined(structure, node, value)
        skeleton = structure.skeleton
        if not any(structure.node(node) in part.nodes for part in (skeleton.segments, skeleton.connectors)):
            raise _absent(f"node {shown(node)}, which has no member,")
        return Quantity(value, node, None)
    if node is not None or member is None or at is None:
        raise wrong_input("give either `node`, or both `member` and `at`")
    m = look_up(structure.members.index, member, "member")
    weights_of(structure, value, one_section(m, 0.0))
    t = locate(structure.members.curve(m), read_position(structure.model, at), member, ("at",))
    return Quantity(value, None, section_at(structure, member, t, after))


def _enough(structure: Topology, across: int, fewest: int) -> Floats:
    segments = structure.skeleton.segments
    lengths = np.diff(structure.members.distance(segments.member, segments.span))[:, 0]
    return np.asarray(np.maximum(np.ceil(across * lengths / structure.size * (1 - 1e-9)), fewest))


def for_envelopes(structure: Topology) -> Division:
    """The model's `divisions`, and elsewhere enough elements for their ends to trace an envelope."""
    given, parts = as_given(structure), _enough(structure, _ACROSS, _FEWEST).astype(np.int64)
    return given._replace(parts=np.where(given.automatic, parts, given.parts))


def traced(
    structure: Structure, across: int = _ACROSS, fewest: int = 2, among: Ints | None = None
) -> Division:
    """The same, with beams halved where `divisions` are too few: one element would show no peak at all."""
    base, member = for_envelopes(structure), structure.skeleton.segments.member
    bent = (structure.members.flexural[member]) & (among is None or np.isin(member, among))
    return base.at_least(_enough(structure, across, fewest) * bent)


def element_ends(structure: Topology, division: Division) -> Sections:
    """Both ends of every element, in order."""
    piece, span = division.elements()
    member = structure.skeleton.segments.member[division.segment[piece]]
    return Sections(member.repeat(2), span.ravel(), np.tile([True, False], len(member)))


def containing(mesh: Mesh, sections: Sections) -> tuple[Ints, Floats]:
    """The element that holds each section, and how far along it the section lies."""
    member, t, after = sections
    element = np.searchsorted(mesh.starts, keys(member, t + np.where(after, SAME_PLACE, -SAME_PLACE))) - 1
    low, high = mesh.span[element].T
    fraction = np.where(high - t <= SAME_PLACE, 1.0, (t - low) / (high - low))
    return element, np.where(t - low <= SAME_PLACE, 0.0, fraction)


def _with_starts(mesh: Mesh, starts: Keys) -> Mesh:
    pieces = mesh.topology.skeleton.segments.pieces(np.unique(starts))
    return build_mesh(mesh.topology, Division.fixed(*pieces), mesh.neglect)


def with_nodes_at(mesh: Mesh, sections: Sections) -> Mesh:
    """For sections that lie well clear of its nodes, and of each other unless they are equal."""
    return _with_starts(mesh, np.append(mesh.starts, keys(sections.member, sections.t)))


def with_nodes_near(mesh: Mesh, sections: Sections) -> Mesh:
    """For sections anywhere inside elements, of which no two are neighbours.

    A node that lies close is moved to the section. One very near a joint gets a node a little further off.
    """
    element, fraction = containing(mesh, sections)
    (low, high), end = mesh.span[element].T, (fraction > 0.5).astype(np.int64)
    if not (divided := high - low >= 3 * _SHORTEST).any():
        return mesh
    at_joint = mesh.elements.nodes[element, end] < len(mesh.topology.skeleton.points)
    t = np.where(at_joint, np.clip(sections.t, low + _SHORTEST, high - _SHORTEST), sections.t)
    moved = divided & ~at_joint & (np.minimum(fraction, 1 - fraction) < 0.25)
    lows = np.delete(mesh.starts, (element + end)[moved])
    return _with_starts(mesh, np.append(lows, keys(sections.member, t)[divided]))
