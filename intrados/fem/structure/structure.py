"""A model made ready for analysis: all that does not depend on the mesh."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from intrados.elements.layout import Layout, lay_out
from intrados.elements.members import BEAM, Members
from intrados.errors import Fault, ModelError, Place, SolveError
from intrados.fem.structure.mechanism import Bodies
from intrados.fem.structure.skeleton import SAME_PLACE, Skeleton, build_skeleton
from intrados.fem.structure.supports import Supports, build_supports
from intrados.geometry.height_curves import Heights
from intrados.loads.table import Loads, combine, loads_of, tabulate
from intrados.model import FREEDOMS, Member, Model, Support
from intrados.model.model import with_tables
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, Ints, norm
from intrados.numerics.sparsity import minimum_degree

_SAME_POINT = 1e-7  # of the structure's size
_MOST_NAMED = 5


class Unbuilt(NamedTuple):
    """What the drawing has, and the structure at the end of a stage lacks."""

    name: str  # of the stage
    missing: frozenset[tuple[str, str]]  # ("member", "node" or "support at node"; its name)


@dataclass(frozen=True)
class Structure:
    model: Model
    layout: Layout
    skeleton: Skeleton
    supports: Supports
    cases: dict[str, Loads]
    bodies: Bodies
    idle: Bools  # [node, 6] freedoms that no member feels
    spinning: Ints  # members whose spin about their own axis is among those
    notes: tuple[str, ...] = ()  # warnings from the search for its shape
    stage: Unbuilt | None = None

    @property
    def members(self) -> Members:
        return self.layout.members

    @property
    def size(self) -> float:
        return self.layout.size

    def node(self, name: str) -> int:
        return int(self.skeleton.alias[self.layout.node_index[name]])

    def refuse_absent(self, what: str, name: str, place: Place = ()) -> None:
        if self.stage and (what, name) in self.stage.missing:
            cause = f"{what} {shown(name)} is not there at stage {shown(self.stage.name)}"
            raise ModelError([Fault(place, f"{cause}; name what stands then, or another stage")])

    def built_at(self, member: int, t: float, place: Place = ()) -> float:
        """The parameter, or the end of a stretch that it just misses. Refused where nothing stands."""
        if not self.stage or (spans := self.members.stretches.get(member)) is None:
            return t
        ends = spans.ravel()
        if abs((end := ends[np.abs(ends - t).argmin()]) - t) <= SAME_PLACE:
            return float(end)
        if np.searchsorted(ends, t) % 2:
            return t
        built = ", ".join(f"{a:.4g} to {b:.4g}" for a, b in self.members.curve(member).fraction(spans))
        cause = (
            f"that part of member {shown(self.members.names[member])} is not there at stage "
            f"{shown(self.stage.name)}; it stands from {built}"
        )
        raise ModelError([Fault(place, cause)])

    def loads(self, name: str | None) -> Loads:
        """A case or a combination; with no name, nothing."""
        parts = (
            [(factor, self.cases[case]) for case, factor in self.model.factors(name).items()] if name else []
        )
        return combine(parts) if parts else loads_of(self.model, self.layout, ())

    @cached_property
    def rank(self) -> Ints:
        """Each node's turn in the elimination."""
        pairs = np.concatenate([self.skeleton.segments.nodes, self.skeleton.connectors.nodes])
        return minimum_degree(len(self.skeleton.points), pairs)

    def describe(self, node: int) -> str:
        """A node of the skeleton, in the user's terms."""
        segments, names = self.skeleton.segments, self.members.names
        if node in self.skeleton.added:
            member, t = self.skeleton.added[node]
            return f"member {shown(names[member])} at {self.members.curve(member).fraction(np.array(t)):.4g}"
        joined = np.union1d(segments.member[(segments.nodes == node).any(axis=1)], self._ending_at(node))
        where = f"of member {few([names[m] for m in joined])}" if len(joined) else "which has no member"
        return f"node {shown(list(self.layout.node_index)[node])} ({where})"

    def _ending_at(self, node: int) -> Ints:
        return np.flatnonzero((self.skeleton.alias[self.layout.ends] == node).any(axis=1))

    def refuse_mechanism(self, slack: Bools | None = None) -> None:
        """Raise if the structure can move without strain once the `slack` cables are left out."""
        motion = self.bodies.mechanism(self.idle, slack)
        if motion is None:
            return
        sizes = np.abs(motion).round(9)
        # A shift says more than the turn that goes with it.
        if sizes[:, :3].max() > 1e-6 * sizes.max():
            sizes[:, 3:] = 0.0
        node, freedom = np.unravel_index(sizes.argmax(), sizes.shape)
        free = (
            f"{self.describe(int(node))} is free to {'turn' if freedom > 2 else 'move'} in "
            f"{FREEDOMS[freedom]}"
        )
        if slack is None:
            raise SolveError(
                f"the structure is a mechanism: {free}. Add a support or a member, or remove a release"
            )
        cables = few([self.members.names[m] for m in np.flatnonzero(slack)])
        raise SolveError(
            f"cable {cables} goes slack and leaves a mechanism: {free}. Prestress it, or add a member"
        )

    def rounding_advice(self) -> str:
        segments = self.skeleton.segments
        lengths = norm(np.diff(self.skeleton.points[segments.nodes], axis=1)[:, 0])
        lengths[self.members.kind[segments.member] != BEAM] = np.inf
        if lengths.min() > 1e-4 * self.size:
            return 'Use fewer `divisions`, kind = "rigid" for a very stiff member, and no very soft spring'
        first, second = map(self.describe, segments.nodes[lengths.argmin()].tolist())
        return f"Only {lengths.min():.2g} lies between {first} and {second}: use one node for both"

    def warnings(self) -> list[str]:
        names, alias = list(self.layout.node_index), self.skeleton.alias
        distinct = np.flatnonzero(alias == np.arange(len(alias)))
        pairs = distinct[_coincident(self.layout.points[distinct], _SAME_POINT * self.size)]
        found = [
            f"nodes {shown(names[a])} and {shown(names[b])} are at one point but are not joined; to join "
            "them, use one node"
            for a, b in pairs[:_MOST_NAMED]
        ]
        if len(pairs) > _MOST_NAMED:
            found.append(
                f"{len(pairs) - _MOST_NAMED} more pairs of nodes are at one point but are not joined"
            )
        used = np.zeros(len(self.skeleton.points), dtype=bool)
        used[self.skeleton.segments.nodes] = used[self.skeleton.connectors.nodes] = True
        if lone := [names[n] for n in distinct[~used[distinct]]]:
            found.append(
                f"node {few(lone)} belongs to no member; to join one part-way along, use `on` and `at`"
            )
        if len(self.spinning):
            spinning = few([self.members.names[m] for m in self.spinning])
            found.append(f"nothing but pinned joints keeps member {spinning} from spinning; the spin is held")
        return [*found, *self.notes]


def _coincident(points: Floats, gap: float) -> Ints:
    """The pairs of points within `gap` of each other, found as neighbours along an oblique line."""
    along = points @ np.array([0.8017, 0.5143, 0.3037])
    order = np.argsort(along)
    found = [np.empty((0, 2), dtype=np.int64)]
    for step in range(1, min(len(points), 20)):
        near = np.flatnonzero(along[order[step:]] - along[order[:-step]] <= gap)
        if not len(near):
            break
        pairs = np.sort(np.column_stack([order[near], order[near + step]]), axis=1)
        found.append(pairs[norm(points[pairs[:, 0]] - points[pairs[:, 1]]) <= gap])
    return np.concatenate(found)


def prepare(model: Model, shapes: Mapping[str, Heights] | None = None) -> Structure:
    """A funicular member that is not in `shapes` is a parabola: see `funicular.shaped`."""
    layout = lay_out(model, shapes)
    return _joined(model, layout, tabulate(model, layout))


def _joined(model: Model, layout: Layout, cases: dict[str, Loads]) -> Structure:
    skeleton = build_skeleton(model, layout)
    return assembled(model, layout, skeleton, build_supports(model, layout, skeleton), cases)


def assembled(
    model: Model, layout: Layout, skeleton: Skeleton, supports: Supports, cases: dict[str, Loads]
) -> Structure:
    bodies = Bodies(layout, skeleton, supports, model.plane is not None)
    return Structure(model, layout, skeleton, supports, cases, bodies, *bodies.idle())


def rejoined(
    structure: Structure, members: Mapping[str, Member], supports: Mapping[str, Support]
) -> Structure:
    """The same shape and loads, with other releases, hinges and supports."""
    return _joined(
        with_tables(structure.model, members=members, supports=supports), structure.layout, structure.cases
    )


def with_members(structure: Structure, **changes: Any) -> Structure:
    """The same joints and loads, with some arrays of `Members` replaced."""
    return replace(structure, layout=replace(structure.layout, members=replace(structure.members, **changes)))
