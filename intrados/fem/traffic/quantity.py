"""What an influence line or an envelope is of, and the sections at which a mesh can give it."""

from typing import Any, NamedTuple

import numpy as np

from intrados.elements.arrays import Bools, Floats, Ints, keys
from intrados.elements.layout import locate
from intrados.errors import Fault, ModelError
from intrados.fem.division import Division, as_given
from intrados.fem.mesh import Mesh, build_mesh
from intrados.fem.response import NODE_VALUES, Side, Where, look_up, refuse_undefined
from intrados.fem.stresses import coefficients
from intrados.fem.structure import Structure
from intrados.model import FREEDOMS, SECTION_FORCES, STRESS_VALUES, At, read_position

_ACROSS = 40  # elements in a length equal to the size of the structure
_FEWEST = 4  # between joints
_NEAREST = (
    2e-4  # of a member: a section nearer a joint is taken at it, as so short an element would lose digits
)


class Sections(NamedTuple):
    member: Ints
    t: Floats
    after: Bools

    def some(self, chosen: Bools | slice) -> "Sections":
        return Sections(self.member[chosen], self.t[chosen], self.after[chosen])


class Quantity(NamedTuple):
    """A value at a node, or else at one section."""

    name: str
    node: str | None
    section: Sections | None

    def place(self, structure: Structure) -> dict[str, Any]:
        """The keywords of `Response.value`."""
        if self.section is None:
            return {"node": self.node}
        (m,), t, (after,) = self.section
        at = At(s=float(structure.members.curve(m).distance(t)[0]))
        return {"member": structure.members.names[m], "at": at, "side": "after" if after else "before"}


def one_section(member: int, t: float, after: bool = True) -> Sections:
    return Sections(np.array([member]), np.array([t]), np.array([after]))


def weights_of(structure: Structure, value: str, sections: Sections) -> Floats:
    """[section, 12] multipliers of the section forces and displacements that add up to a value."""
    names = (*SECTION_FORCES, *FREEDOMS)
    look_up(dict.fromkeys((*names, *STRESS_VALUES)), value, "value on a member")
    out = np.zeros((len(sections.t), 12))
    if value in names:
        out[:, names.index(value)] = 1.0
    else:
        out[:, :6] = coefficients(structure, value, *sections)
    return out


def quantity_of(
    structure: Structure, value: str, node: str | None, member: str | None, at: Where | None, side: Side
) -> Quantity:
    after = look_up({"before": False, "after": True}, side, "side")
    if node is not None and member is None and at is None:
        look_up(structure.layout.node_index, node, "node")
        if look_up(NODE_VALUES, value, "value at a node") < 6:
            look_up(structure.model.supports, node, "support at node")
        refuse_undefined(structure, node, value)
        return Quantity(value, node, None)
    if node is not None or member is None or at is None:
        raise ModelError([Fault((), "give either `node`, or both `member` and `at`")])
    m = look_up(structure.members.index, member, "member")
    weights_of(structure, value, one_section(m, 0.0))
    t = locate(structure.members.curve(m), read_position(structure.model, at), member, ("at",))
    return Quantity(value, None, one_section(m, t, after))


def for_envelopes(structure: Structure) -> Division:
    """The model's `divisions`, and elsewhere enough elements for their ends to trace an envelope."""
    given, segments = as_given(structure), structure.skeleton.segments
    lengths = np.diff(structure.members.distance(segments.member, segments.span))[:, 0]
    parts = np.maximum(np.ceil(_ACROSS * lengths / structure.size * (1 - 1e-9)), _FEWEST).astype(np.int64)
    return given._replace(parts=np.where(given.automatic, parts, given.parts))


def element_ends(structure: Structure) -> Sections:
    """Both ends of every element of `for_envelopes`, in order."""
    division = for_envelopes(structure)
    piece, span = division.elements()
    member = structure.skeleton.segments.member[division.segment[piece]]
    return Sections(member.repeat(2), span.ravel(), np.tile([True, False], len(member)))


def holders(mesh: Mesh, sections: Sections) -> tuple[Ints, Floats]:
    """The element that holds each section, and how far along it the section lies."""
    after = (sections.after | (sections.t == 0)) & (sections.t < 1)
    element = (
        np.searchsorted(mesh.starts, keys(sections.member, sections.t + np.where(after, 1e-9, -1e-9))) - 1
    )
    low, high = mesh.span[element].T
    return element, ((sections.t - low) / (high - low)).round(6).clip(0, 1)


def with_node_at(mesh: Mesh, section: Sections) -> tuple[Mesh, Sections]:
    """The mesh with a node at the section, unless that is in a bar; and the section as it is then taken."""
    structure, ((element,), (share,)) = mesh.structure, holders(mesh, section)
    (member,), (t,), _ = section
    if share in (0.0, 1.0) or structure.members.bar[member]:
        return mesh, section
    segments, end = structure.skeleton.segments, int(share > 0.5)
    nearest, lows = mesh.span[element, end], mesh.starts
    if mesh.elements.nodes[element, end] < len(structure.skeleton.points):
        if abs(t - nearest) < _NEAREST:
            return mesh, one_section(member, nearest, end == 0)
    elif min(share, 1 - share) < 0.25:
        lows = np.delete(lows, element + end)
    lows = np.sort(np.append(lows, keys(member, t)))
    segment = np.searchsorted(keys(segments.member, segments.span[:, 0]), lows, side="right") - 1
    last = np.append(segment[1:] != segment[:-1], True)
    span = np.column_stack([lows.imag, np.where(last, segments.span[segment, 1], np.roll(lows.imag, -1))])
    division = Division(segment, span, np.ones(len(span), dtype=np.int64), np.zeros(len(span), dtype=bool))
    return build_mesh(structure, division, mesh.neglect), section
