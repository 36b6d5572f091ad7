"""The quantity that an influence line or an envelope shows, and the sections at which a mesh gives it."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from intrados.analyses.traffic import COMPOSITE_FORCES
from intrados.errors import ModelError, wrong_input
from intrados.fem.assembly.division import Division, as_given
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.results import stresses
from intrados.fem.results.recovery import WIDTH, values_at
from intrados.fem.results.response import (
    MEMBER_VALUES,
    NODE_VALUES,
    Response,
    Side,
    Where,
    is_after,
    look_up,
    refuse_undefined,
)
from intrados.fem.results.stresses import coefficients
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.topology import Topology
from intrados.geometry.layout import locate
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES, STRESS_VALUES, At, read_position
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.wording import listed, shown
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


class Spot(NamedTuple):
    """A position on a plate, or else one of its edges."""

    plate: str
    at: tuple[float, float] | None
    edge: str | None
    shell: int = -1  # for a force in the plate, one on the side that is meant


class Quantity(NamedTuple):
    """A value at a node, at one section, or on a plate."""

    name: str
    node: str | None
    section: Sections | None
    spot: Spot | None = None
    width: tuple[float, float] | None = None  # of the slab, for a composite force

    @property
    def key(self) -> Hashable:
        """For a dictionary."""
        return self.name, self.node, self.section and self.section.key, self.spot, self.width

    @property
    def is_composite(self) -> bool:
        return self.name in COMPOSITE_FORCES

    @property
    def in_beam(self) -> str:
        """Its name; for a composite force, that of the beam's own part."""
        return self.name.removeprefix("composite_")

    def place(self, structure: Structure) -> dict[str, Any]:
        """The keywords of `Response.value`."""
        if self.spot:
            return {"plate": self.spot.plate, "at": self.spot.at, "edge": self.spot.edge}
        if self.section is None:
            return {"node": self.node}
        (m,), t, (after,) = self.section
        at = At(s=float(structure.members.curve(m).distance(t)[0]))
        place = {"member": structure.members.names[m], "at": at, "side": "after" if after else "before"}
        return place | {"width": self.width} if self.width else place

    def point(self, structure: Structure) -> Floats:
        """[3] where it is; for an edge, the middle of its chord."""
        if (section := self.section) is not None:
            axis = structure.members.axis(section.member, section.t[:, None])
            return np.asarray(structure.members.start[section.member[0]] + axis.point[0, 0])
        if not (self.spot and structure.layout.shells):
            return np.asarray(structure.layout.points[structure.layout.node_index[self.node or ""]])
        surfaces = structure.layout.shells.grid.surfaces
        p, corners = (
            surfaces.index[self.spot.plate],
            ["ABCD".index(letter) for letter in self.spot.edge or ""],
        )
        ends = (
            surfaces.outline[p, corners]
            if corners
            else surfaces.point(np.array([p]), np.array([self.spot.at]))
        )
        return np.asarray(ends.mean(axis=0))

    def sides(self, structure: Structure) -> list["Quantity"]:
        """Itself; but a force in a plate may jump there, and then comes once for each side."""
        if not self.spot or self.spot.shell < 0:
            return [self]
        from intrados.analyses.traffic.plate_places import sides_of

        return list(sides_of(structure, self, self.spot))

    def read(self, response: Response, name: str) -> float:
        """The named value at its place."""
        if not self.spot or self.spot.shell < 0:
            return response.value(name, **self.place(response.structure))
        from intrados.analyses.traffic.plate_places import on_side

        return on_side(response, name, self.spot)


def concurrent_names(quantity: Quantity, structure: Structure) -> list[str]:
    """The forces that act together with a quantity."""
    if quantity.section is not None:
        return list(COMPOSITE_FORCES if quantity.is_composite else SECTION_FORCES)
    if quantity.name in PLATE_FORCES:
        return list(PLATE_FORCES)
    is_support = quantity.spot.edge if quantity.spot else quantity.node in structure.model.supports
    return list(REACTIONS) if is_support else []


def larger(sides: Floats) -> Floats:
    """Of [side, ...] values, those that an output gives where a force jumps."""
    first = np.argmax(np.abs(sides) >= (1 - 1e-6) * np.abs(sides).max(axis=0), axis=0)
    return np.asarray(np.take_along_axis(sides, first[None], axis=0)[0])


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
        raise absent(f"member {shown(member)}")
    return np.asarray(spans)


def absent(what: str) -> ModelError:
    return wrong_input(f"{what} is not part of the structure analysed; ask for a place that is")


def section_at(structure: Topology, member: str, t: float, after: bool) -> Sections:
    """An end, also that of a part, has only its inner side."""
    low, high = spans_of(structure, member).T
    sides = [((low < t + step) & (t + step < high)).any() for step in (-SAME_PLACE, SAME_PLACE)]
    m = structure.members.index[member]
    if not any(sides):
        raise absent(f"member {shown(member)} at {structure.members.curve(m).fraction(np.array(t)):.4g}")
    return one_section(m, t, after if sides[after] else not after)


def built_nodes(structure: Topology) -> Ints:
    """Those of the members, connectors and shells that stand."""
    skeleton, shells = structure.skeleton, structure.layout.shells
    parts = [skeleton.segments.nodes, skeleton.connectors.nodes, *([shells.pairs] if shells else [])]
    return np.concatenate(parts).ravel()


def read_at_sections(value: str, sections: Sections, response: Response) -> Floats:
    """[section] a force, a displacement or a stress."""
    found = values_at(response.solution, *sections)
    if value in MEMBER_VALUES:
        return found[:, MEMBER_VALUES[value]]
    terms = stresses.terms_at(response.structure, *sections)
    return stresses.in_state(response.solution, terms, sections, found)[:, STRESS_VALUES.index(value)]


def quantity_of(
    structure: Structure,
    value: str,
    node: str | None = None,
    member: str | None = None,
    at: Where | tuple[float, float] | None = None,
    side: Side = "after",
    plate: str | None = None,
    edge: str | None = None,
    width: object = None,
) -> Quantity:
    after = is_after(side)
    if width is not None and value not in COMPOSITE_FORCES:
        raise wrong_input(f"`width` is that of the slab for {listed(COMPOSITE_FORCES)}; remove it")
    if plate is not None or edge is not None:
        if plate is None or node is not None or member is not None:
            raise wrong_input("on a `plate`, give either `at` or `edge`, and no `node` or `member`")
        from intrados.analyses.traffic.plate_places import on_plate

        return on_plate(structure, value, plate, at, edge)
    if isinstance(at, tuple):
        raise wrong_input("a pair of fractions is for a `plate`; on a member, give one position")
    if node is not None and member is None and at is None:
        look_up(structure.layout.node_index, node, "node")
        if look_up(NODE_VALUES, value, "value at a node") < 6:
            look_up(structure.model.supports, node, "support at node")
        refuse_undefined(structure, node, value)
        if structure.node(node) not in built_nodes(structure):
            raise absent(f"node {shown(node)}, which has no member,")
        return Quantity(value, node, None)
    if node is not None or member is None or at is None:
        raise wrong_input("give either `node`, or both `member` and `at`")
    m = look_up(structure.members.index, member, "member")
    if not (is_composite := value in COMPOSITE_FORCES and bool(structure.layout.shells)):
        weights_of(structure, value, one_section(m, 0.0))
    t = locate(structure.members.curve(m), read_position(structure.model, at), member, ("at",))
    if not is_composite:
        return Quantity(value, None, section_at(structure, member, t, after))
    from intrados.fem.results.composite import read_width

    return Quantity(value, None, section_at(structure, member, t, after), width=read_width(width))


def enough_for(structure: Topology, lengths: Floats, across: int, fewest: int) -> Floats:
    """The number of parts in each length."""
    return np.asarray(np.maximum(np.ceil(across * lengths / structure.size * (1 - 1e-9)), fewest))


def _enough(structure: Topology, across: int, fewest: int) -> Floats:
    segments = structure.skeleton.segments
    lengths = np.diff(structure.members.distance(segments.member, segments.span))[:, 0]
    parts = enough_for(structure, lengths, across, fewest)
    if structure.layout.shells:  # the ends of a segment in a plate are seldom joints
        return np.where(structure.seams[0], enough_for(structure, lengths, across, 1), parts)
    return parts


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


def traced_ends(
    structure: Structure, across: int = _ACROSS, fewest: int = 2, among: Ints | None = None
) -> Sections:
    """Both ends of the elements of `traced`; in a plate, of several elements together."""
    ends = element_ends(structure, traced(structure, across, fewest, among))
    if not structure.layout.shells:
        return ends
    from intrados.analyses.traffic.plate_places import thinned

    return thinned(structure, ends, across)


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
