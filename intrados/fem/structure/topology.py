"""The members, joints and supports as arrays: all that a mesh is made from, and nothing of the model."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, cast

import numpy as np

from intrados.elements.layout import Layout
from intrados.elements.members import Members
from intrados.errors import Fault, ModelError, Place, SolveError
from intrados.fem.structure.mechanism import Bodies
from intrados.fem.structure.plates import seam_ends
from intrados.fem.structure.skeleton import SAME_JOINT, Skeleton
from intrados.fem.structure.supports import Supports
from intrados.fem.structure.warping import WarpingJoints, warping_joints
from intrados.loads.table import Loads
from intrados.model import FREEDOMS
from intrados.model.memo import Memo
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, Ints, norm
from intrados.numerics.ordering import minimum_fill

SHORT = 1e-3  # of the structure's size: the stiffness of a shorter beam can drown that of the whole
_STOCKY = 0.3  # of sqrt(EI / EA), or of sqrt(GJ / EA) if that is less


class Absent(NamedTuple):
    """The parts of the model that are not there at the end of a stage."""

    name: str  # of the stage
    missing: frozenset[tuple[str, str]]  # ("member", "node" or "support at node"; its name)


@dataclass(frozen=True, kw_only=True)
class Topology:
    layout: Layout
    skeleton: Skeleton
    supports: Supports
    plane: bool
    bodies: Bodies
    idle: Bools  # [node, 6] degrees of freedom that no member resists, and that are held at no cost
    spinning: Ints  # members whose spin about their own axis is among those
    orders: Memo  # of what follows from the numbers of the joined nodes alone, for variants to share
    stage: Absent | None = None
    props: Bools | None = None  # [node, 6] held in first order where only tension holds: see `prestress`

    @cached_property
    def topology(self) -> "Topology":
        """These fields alone, without what a subclass adds."""
        return Topology(**{one.name: getattr(self, one.name) for one in fields(Topology)})

    @cached_property
    def kept(self) -> dict[Hashable, Any]:
        """What one analysis has made from it, and another may use. A changed copy starts with nothing."""
        return {}

    @property
    def members(self) -> Members:
        return self.layout.members

    @property
    def size(self) -> float:
        return self.layout.size

    @property
    def has_lack_of_fit(self) -> bool:
        """Whether some cable has a `length`. At a stage, that is among the loads so far."""
        return self.members.unstressed is not None and self.stage is None

    def with_lengths(self, loads: Loads) -> Loads:
        """These loads and that lack of fit, as a free strain. It acts once, whatever their factors."""
        if self.stage or (unstressed := self.members.unstressed) is None:
            return loads
        return loads._replace(strains=loads.strains + np.outer(unstressed - 1, [1.0, 0.0]))

    def node(self, name: str) -> int:
        return int(self.skeleton.alias[self.layout.node_index[name]])

    def refuse_absent(self, what: str, name: str, place: Place = ()) -> None:
        if self.stage and (what, name) in self.stage.missing:
            cause = f"{what} {shown(name)} is not there at stage {shown(self.stage.name)}"
            raise ModelError([Fault(place, f"{cause}; name what stands then, or another stage")])

    def built_at(self, member: int, t: float, place: Place = ()) -> float:
        """`t`, or the end of a stretch that it just misses. Raises if nothing stands there."""
        if not self.stage or (spans := self.members.stretches.get(member)) is None:
            return t
        ends = spans.ravel()
        if abs((end := ends[np.abs(ends - t).argmin()]) - t) <= SAME_JOINT:
            return float(end)
        if np.searchsorted(ends, t) % 2:
            return t
        built = ", ".join(f"{a:.4g} to {b:.4g}" for a, b in self.members.curve(member).fraction(spans))
        cause = f"that part of member {shown(self.members.names[member])} is not there at stage"
        raise ModelError([Fault(place, f"{cause} {shown(self.stage.name)}; it stands from {built}")])

    @cached_property
    def rank(self) -> Ints:
        """Each node's place in the order of elimination, where there are no plates."""
        pairs = np.concatenate([self.skeleton.segments.nodes, self.skeleton.connectors.nodes])
        count = len(self.skeleton.points)
        return self.orders.recall("rank", lambda: minimum_fill(count, pairs), equal=(count, pairs.tobytes()))

    @cached_property
    def seams(self) -> tuple[Bools, Ints]:
        """See `seam_ends`. It is for a structure that has plates."""
        assert self.layout.shells
        return seam_ends(self.layout.shells, self.skeleton)

    @cached_property
    def warping(self) -> WarpingJoints:
        return warping_joints(self.members, self.skeleton, self.supports.warping)

    def stubby(self, member: Ints, span: Floats) -> Bools:
        """Which stretches of beams are short both beside the structure and beside their own section.

        At any elastic strain such a stretch bends and twists too little for its division to change anything.
        """
        members, lengths = self.members, norm(self.members.chord[member]) * (span[:, 1] - span[:, 0])
        out: Bools = members.flexural[member] & (lengths < SHORT * self.size)
        if out.any():
            member, span = member[out], span[out]
            compliance = members.compliance_at(member, span)
            bending = compliance[..., 3:].max(axis=2) * np.diff(members.distance(member, span)) ** 2
            out[out.copy()] = (bending < _STOCKY**2 * compliance[..., 0]).all(axis=1)
        return out

    def describe(self, node: int) -> str:
        """A node of the skeleton, in the user's terms."""
        segments, names = self.skeleton.segments, self.members.names
        if node in self.skeleton.added:
            member, t = self.skeleton.added[node]
            return f"member {shown(names[member])} at {self.members.curve(member).fraction(np.array(t)):.4g}"
        if (shells := self.layout.shells) and len(
            found := np.argwhere(shells.grid.nodes[shells.rows] == node)
        ):
            row, corner = shells.rows[found[0, 0]], found[0, 1]
            (u, v), plate = shells.grid.uv[row, corner], shells.grid.surfaces.names[shells.grid.plate[row]]
            return f"plate {shown(plate)} at [{u:.4g}, {v:.4g}]"
        if node >= len(self.layout.points):
            x, y, z = self.skeleton.points[node]
            return f"the point at [{x:.4g}, {y:.4g}, {z:.4g}]"
        ending = np.flatnonzero((self.skeleton.alias[self.layout.ends] == node).any(axis=1))
        joined = np.union1d(segments.member[(segments.nodes == node).any(axis=1)], ending)
        where = f"of member {few([names[m] for m in joined])}" if len(joined) else "which has no member"
        return f"node {shown(list(self.layout.node_index)[node])} ({where})"

    def _free_to(self, motion: Floats) -> str:
        sizes = np.abs(motion).round(9)
        # A translation tells the user more than the rotation that goes with it.
        if sizes[:, :3].max() > 1e-6 * sizes.max():
            sizes[:, 3:] = 0.0
        node, dof = np.unravel_index(sizes.argmax(), sizes.shape)
        return f"{self.describe(int(node))} is free to {'turn' if dof > 2 else 'move'} in {FREEDOMS[dof]}"

    def mechanism_error(self) -> SolveError:
        """For a structure that is a mechanism without its props."""
        free = self._free_to(cast(Floats, self.bodies.mechanism(self.idle)))
        advice = "Add a support or a member, or remove a release"
        return SolveError(f"the structure is a mechanism: {free}. {advice}")

    def tension_error(self, cause: str) -> SolveError:
        free = self._free_to(cast(Floats, self.bodies.mechanism(self.idle)))
        return SolveError(f"without tension the structure is a mechanism, in which {free}, and {cause}")

    def prop_warnings(self) -> Iterator[str]:
        """For an analysis in first order."""
        if self.props is not None:
            node, dof = np.argwhere(self.props)[0]
            yield (
                f"only tension holds {self.describe(int(node))} in {FREEDOMS[dof]}. First order takes that "
                "motion as zero, and its forces hold only while the tension lasts. Check that no member or "
                'support is missing, and that it stands under the whole load with type = "nonlinear"'
            )

    def refuse_mechanism(self, slack: Bools | None = None) -> None:
        """Raise if the structure can move without strain once the `slack` cables are left out."""
        motion = self.bodies.mechanism(self.idle if self.props is None else self.idle | self.props, slack)
        if motion is None:
            return
        if slack is None:
            raise self.mechanism_error()
        cables = few([self.members.names[m] for m in np.flatnonzero(slack)])
        cause = f"cable {cables} goes slack and leaves a mechanism"
        raise SolveError(f"{cause}: {self._free_to(motion)}. Prestress it, or add a member")

    def propped(self) -> Self:
        """Itself if it is no mechanism, or else with `props`. It remains to be seen if tension holds it."""
        if self.bodies.stands(self.idle):
            return self
        if (props := self.bodies.props(self.idle)) is None or not props.any():
            raise self.mechanism_error()
        return replace(self, props=props)

    def rounding_advice(self) -> str:
        segments = self.skeleton.segments
        lengths = norm(np.diff(self.skeleton.points[segments.nodes], axis=1)[:, 0])
        lengths[~self.members.flexural[segments.member]] = np.inf
        if lengths.min(initial=np.inf) > 1e-4 * self.size:
            stiff = ", `fix` for a very stiff spring" * bool(self.members.discrete.any())
            advice = f'Use fewer `divisions`, kind = "rigid" for a very stiff member{stiff}'
            return f"{advice}, and no very soft spring"
        first, second = map(self.describe, segments.nodes[lengths.argmin()].tolist())
        return f"Only {lengths.min():.2g} lies between {first} and {second}: use one node for both"
