"""Warnings of parts that look joined in a drawing but are not, and of members that are given twice."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.fem.structure.contacts import PROBE, ROUNDING, Contacts, find_contacts, reach_of
from intrados.fem.structure.topology import Topology
from intrados.loads.pruning import rows_of
from intrados.model import Model, Stages
from intrados.model.checks.properties import section_names
from intrados.model.units import size_of
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, expand, norm
from intrados.numerics.sparsity import components

_GAP = 0.006  # metres: more than rounding leaves, and less than an expansion joint
_GAP_OF_SIZE = 2e-3  # the most, in a small structure
_SHORT = 5  # gaps: the longest member that counts as a joint
_PARALLEL = 0.01  # radians
_KINK = 0.2  # radians: the most by which a member that passes through a node turns there
_ALONG_AXIS = 0.999  # the cosine of the angle to a global axis
_MOST_NAMED = 5


def unjoined(structure: Topology, model: Model) -> list[str]:
    if not model.members:
        return []
    gap = min(_GAP / size_of(model.units.length), _GAP_OF_SIZE * structure.size)
    reach = reach_of(structure.layout, gap)
    contacts = find_contacts(structure.layout, reach)
    return list(_Joints(structure, model, gap, reach).warnings(*contacts)) if contacts else []


def _matches(ordered: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Each pair of a row of `wanted` and a row of `ordered` that are equal."""
    first = np.searchsorted(ordered, wanted)
    row, step = expand(np.searchsorted(ordered, wanted, side="right") - first)
    return row, first[row] + step


def _distinct(pairs: Ints) -> Ints:
    return np.unique(np.sort(pairs, axis=1), axis=0) if len(pairs) else pairs


@dataclass(frozen=True)
class _Joints:
    """Tells the contacts that are slips from those that are joints or crossings."""

    structure: Topology
    model: Model
    gap: float
    reach: Floats  # [member]

    @cached_property
    def _short(self) -> Bools:
        """[segment] very short, and far shorter than the members around it, unlike those of a fine mesh."""
        segments, count = self.structure.skeleton.segments, len(self.structure.skeleton.points)
        lengths = np.diff(self.structure.members.distance(segments.member, segments.span))[:, 0]
        short = lengths <= _SHORT * self.gap
        run = components(
            count, np.concatenate([segments.nodes[short], self.structure.skeleton.connectors.nodes])
        )
        longest = np.zeros(count)
        np.maximum.at(longest, run[segments.nodes], lengths[:, None])
        return np.asarray(short & (lengths <= longest[run[segments.nodes[:, 0]]] / 2))

    @cached_property
    def _joint(self) -> Ints:
        """[node] one label for all that springs, rigid members and very short members join."""
        skeleton, members = self.structure.skeleton, self.structure.members
        joins = self._short | ~members.has_section[skeleton.segments.member]
        pairs = np.concatenate([skeleton.segments.nodes[joins], skeleton.connectors.nodes])
        return components(len(skeleton.points), pairs)

    @cached_property
    def _ends(self) -> tuple[Ints, Ints]:
        """The nodes at the ends of segments, past any release or offset, in order; and which ends."""
        skeleton = self.structure.skeleton
        node = components(len(skeleton.points), skeleton.connectors.nodes)[skeleton.segments.nodes].ravel()
        order = np.argsort(node, kind="stable")
        return node[order], order

    def _tangents(self, member: Ints, t: Floats) -> Floats:
        return self.structure.members.axis(member, t[:, None]).axes[:, 0, 0]

    def _leaving(self, node: Ints) -> tuple[Ints, Ints, Floats]:
        """For each segment that leaves these nodes: the row of `node`, its member, and its direction."""
        segments, (ordered, ends) = self.structure.skeleton.segments, self._ends
        row, found = _matches(ordered, node)
        segment, side = np.divmod(ends[found], 2)
        member = segments.member[segment]
        return row, member, (1 - 2 * side[:, None]) * self._tangents(member, segments.span[segment, side])

    def _loose(self, nodes: Contacts) -> Contacts:
        """Those whose node is joined to no node of the member. A node of no member has its own warning."""
        skeleton, count = self.structure.skeleton, len(self.reach)
        joined = self._joint[skeleton.segments.nodes] * count + skeleton.segments.member[:, None]
        loose = ~np.isin(self._joint[skeleton.alias[nodes.point]] * count + nodes.member, joined)
        nodes = rows_of(nodes._replace(point=skeleton.alias[nodes.point]), loose)
        return rows_of(nodes, np.isin(nodes.point, self._ends[0])) if loose.any() else nodes

    def _crossings(self, nodes: Contacts) -> Bools:
        """Where members only pass through the node, as a divided hanger or diagonal does.

        Beams along the global axes that cross are a grillage or a frame, whose joints are meant.
        """
        members, count = self.structure.members, len(nodes.point)
        row, member, direction = self._leaving(nodes.point)
        resultant = np.zeros((count, 3))
        np.add.at(resultant, row, direction)
        passes = (norm(resultant) < _KINK) & (np.bincount(row, minlength=count) % 2 == 0)
        supported = [self.structure.node(name) for name in self.model.supports]

        def square(member: Ints, direction: Floats) -> Bools:
            return np.asarray(~members.axial_only[member] & (np.abs(direction).max(axis=1) > _ALONG_AXIS))

        grid = np.bincount(row, square(member, direction), count) > 0
        grid &= square(nodes.member, self._tangents(nodes.member, nodes.t))
        return np.asarray(passes & ~grid & ~np.isin(nodes.point, supported))

    def _twins(self, nodes: Contacts) -> Ints:
        """For each contact, the node of its member that is nearest, if that is within reach; or else -1."""
        structure, out = self.structure, np.full(len(nodes.point), -1)
        layout, alias = structure.layout, structure.skeleton.alias
        owner = np.array([m for m, _ in layout.carried.values()], dtype=np.int64)
        owner = np.append(np.arange(len(layout.ends)).repeat(2), owner)
        node = alias[np.append(layout.ends, np.array(list(layout.carried), dtype=np.int64))]
        order = np.argsort(owner, kind="stable")
        row, found = _matches(owner[order], nodes.member)
        other = node[order[found]]
        distance = norm(layout.points[other] - layout.points[nodes.point[row]])
        near = np.flatnonzero(distance <= self.reach[nodes.member[row]])
        near = near[np.argsort(-distance[near], kind="stable")]
        out[row[near]] = other[near]
        return out

    def _overlaps(self, nodes: Contacts, probes: Contacts) -> Ints:
        """[pair, 2] members with a stretch in common. `nodes` lie between the joints of their members."""
        members, segments = self.structure.members, self.structure.skeleton.segments
        row, member, direction = self._leaving(nodes.point)
        alike = (members.offset[member] == members.offset[nodes.member[row]]).all(axis=1)
        first = np.append(member[alike], probes.point)
        second, t = (
            np.append(nodes.member[row[alike]], probes.member),
            np.append(nodes.t[row[alike]], probes.t),
        )
        own = np.concatenate([direction[alike], self._tangents(probes.point, np.full(len(probes.t), PROBE))])
        pairs = np.column_stack([first, second])[norm(cross(own, self._tangents(second, t))) < _PARALLEL]
        long = np.bincount(segments.member, ~self._short) > 0
        return _distinct(pairs[(members.has_section & long)[pairs].all(axis=1)])

    @cached_property
    def _removed(self) -> set[str]:
        sequences = (spec.stages for spec in self.model.analyses.values() if isinstance(spec, Stages))
        parts = (part for stages in sequences for stage in stages for part in stage.remove)
        return set(self.model.members_in(part if isinstance(part, str) else part.member for part in parts))

    def _by_bridge(self, table: str, names: Iterable[str]) -> Bools:
        """A `[bridge]` joins all that it should. Its slab may lie on a floor beam, or a hanger on a post."""
        origins = self.model._origins
        return np.array([origins.get((table, name), ())[:1] == ("bridge",) for name in names], dtype=bool)

    def _is_meant(self, first: int, second: int) -> bool:
        """A tendon in a beam, a filled tube, or a member that takes the place of a temporary one."""
        members, pair = self.structure.members, [first, second]
        materials = {self.model.sections[section_names(one)[0]].material for one in members.given[pair]}
        tendon = members.tension_only[pair].any() and members.flexural[pair].any()
        names = {members.names[m] for m in pair}
        return bool(
            tendon or len(materials) > 1 or names & self._removed or self._by_bridge("members", names).all()
        )

    def _explained(self, nodes: Contacts, doubled: Ints, meant: Ints) -> Bools:
        """Contacts that follow from an overlap that is told, or from a tendon that runs past the node."""
        count, cable = len(self.reach), self.structure.members.tension_only
        tendons = np.concatenate([meant, meant[:, ::-1]])
        pairs = np.concatenate([doubled, doubled[:, ::-1], tendons[cable[tendons[:, 1]]]])
        row, member, _ = self._leaving(nodes.point)
        along = np.isin(member * count + nodes.member[row], pairs @ [count, 1])
        return np.asarray(np.bincount(row, along, len(nodes.point)) > 0)

    def warnings(self, nodes: Contacts, probes: Contacts) -> Iterator[str]:
        nodes, probes = self._loose(nodes), rows_of(probes, (probes.t > 0) & (probes.t < 1))
        if not (len(nodes.point) or len(probes.point)):
            return
        twin = self._twins(nodes)
        overlaps = self._overlaps(rows_of(nodes, twin < 0), probes)
        meant = np.array([self._is_meant(*pair) for pair in overlaps.tolist()], dtype=bool)
        slips = ~self._crossings(nodes) & ~self._explained(nodes, overlaps[~meant], overlaps[meant])
        if self.model.bridge:
            made = self._by_bridge("nodes", self.structure.layout.node_index)[nodes.point]
            slips &= ~(made & self._by_bridge("members", self.structure.members.names)[nodes.member])
        pairs = _distinct(np.column_stack([nodes.point, twin])[slips & (twin >= 0)])
        yield from map(self._of_pair, pairs[:_MOST_NAMED].tolist())
        yield from _more(len(pairs), "pairs of nodes are at one point, or nearly, but are not joined")
        # A spring has no extent, so nothing lies on it.
        lying = np.flatnonzero(slips & (twin < 0) & ~self.structure.members.discrete[nodes.member])
        lying = lying[~np.isin(nodes.point[lying], pairs)]
        lying = lying[np.unique(nodes.point[lying], return_index=True)[1]]
        yield from (self._of_node(nodes, row) for row in lying[:_MOST_NAMED].tolist())
        yield from _more(len(lying), "nodes lie on members but are not joined to them")
        yield from map(self._of_overlap, overlaps[~meant][:_MOST_NAMED].tolist())
        yield from _more(int((~meant).sum()), "pairs of members overlap")

    def _apart(self, distance: float) -> str:
        """Empty if it is only rounding."""
        return f"{distance:.2g} {self.model.units.length}" * bool(distance > ROUNDING * self.structure.size)

    def _of_pair(self, pair: list[int]) -> str:
        layout = self.structure.layout
        first, second = (shown(list(layout.node_index)[node]) for node in pair)
        apart = self._apart(float(norm(layout.points[pair[0]] - layout.points[pair[1]])))
        where = f"only {apart} apart" if apart else "at one point"
        mend = "to join them, use one node or a spring"
        return f"nodes {first} and {second} are {where} but are not joined; {mend}"

    def _of_node(self, nodes: Contacts, row: int) -> str:
        members, m = self.structure.members, int(nodes.member[row])
        node, member = (
            shown(list(self.structure.layout.node_index)[nodes.point[row]]),
            shown(members.names[m]),
        )
        at = float(members.curve(m).fraction(np.array(nodes.t[row])))
        apart = self._apart(float(nodes.distance[row]))
        where = f"only {apart} from" if apart else "on"
        mend = (
            f"to join them, give the node as {{ on = {member}, at = {at:.6g} }}, or divide the member there"
        )
        return f"node {node} lies {where} member {member} but is not joined to it; {mend}"

    def _of_overlap(self, pair: list[int]) -> str:
        first, second = (shown(self.structure.members.names[m]) for m in pair)
        return (
            f"members {first} and {second} overlap along their length, so stiffness and weight count twice "
            "there; remove or shorten one, or give both as one section"
        )


def _more(count: int, words: str) -> Iterator[str]:
    if count > _MOST_NAMED:
        yield f"{count - _MOST_NAMED} more {words}"
