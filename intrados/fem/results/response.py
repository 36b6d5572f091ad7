"""What the structure does under one load: the values that users ask for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from intrados.elements.family import TANGENT
from intrados.errors import Fault, ModelError, Place, SolveError, wrong_input
from intrados.fem.assembly.system import State, System
from intrados.fem.results import peaks, stresses
from intrados.fem.results.recovery import values_at
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.topology import Topology
from intrados.geometry.layout import locate
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES, STRESS_VALUES, At, Output, Target
from intrados.model.model import read_position
from intrados.model.wording import shown, suggest
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, keys, largest, snap

T = TypeVar("T")
Where = float | str | At[float] | At[str] | Mapping[str, float | str]
Side = Literal["before", "after"]
MEMBER_VALUES: dict[str, int] = {name: i for i, name in enumerate((*SECTION_FORCES, *FREEDOMS))}
_ON_MEMBERS = {name: i for i, name in enumerate((*MEMBER_VALUES, *STRESS_VALUES))}
NODE_VALUES: dict[str, int] = {name: i for i, name in enumerate((*REACTIONS, *FREEDOMS))}


class UnknownNameError(ModelError, KeyError):
    """Also a `KeyError`, as a mapping must raise."""


def look_up(table: Mapping[str, T], name: str, what: str) -> T:
    if name not in table:
        cause = f"there is no {what} {shown(name)}; {suggest(str(name), list(table))}"
        raise UnknownNameError([Fault((), cause)])
    return table[name]


def is_after(side: Side) -> bool:
    return look_up({"before": False, "after": True}, side, "side")


def _unresisted(structure: Topology, node: int) -> Floats:
    """[direction, 6] unit rows on global axes: the motions of a node that no member resists."""
    if node in structure.bodies.loose:
        return np.pad(structure.bodies.loose[node], ((0, 0), (3, 0)))
    if not structure.idle[node].any():
        return np.empty((0, 6))
    return np.asarray(structure.supports.axes(np.array([node]))[0, structure.idle[node]])


def refuse_undefined(structure: Topology, node: str, value: str, place: Place = ()) -> None:
    """A joint has no rotation of its own about an axis on which all its members are pinned."""
    if value not in FREEDOMS:
        return
    if largest(_unresisted(structure, structure.node(node))[:, FREEDOMS.index(value)]) > 1e-6:
        cause = f"no member holds node {shown(node)} in {value}, so it has no such value"
        raise ModelError([Fault(place, f"{cause}; ask for it on a member")])


def displacement(system: System, state: State, node: int) -> Floats:
    """A node's translation and rotation vector on the deformed shape, from the stress-free shape."""
    u, q = state.u[node], state.quaternions[node]
    if system.imperfect:
        rest = system.imperfect.state
        u, q = u - rest.u[node], rotations.compose(q, rotations.inverse(rest.quaternions[node]))
    return np.concatenate([u[:3], rotations.to_vector(q, u[3:])])


@dataclass(frozen=True)
class Diagram:
    """Values along a member. A place where they may jump comes twice, once for each side.

    What the member's section cannot give is None. `eccentricity` is NaN where N is zero, a gap in a plot.
    """

    at: Floats  # fraction of the chord
    s: Floats  # distance along the axis
    x: Floats  # the undeformed axis
    y: Floats
    z: Floats
    N: Floats
    Vy: Floats
    Vz: Floats
    T: Floats
    My: Floats
    Mz: Floats
    ux: Floats
    uy: Floats
    uz: Floats
    rx: Floats
    ry: Floats
    rz: Floats
    eccentricity: Floats
    kern_top: Floats | None = None  # local z of the kern points, as is the eccentricity
    kern_bottom: Floats | None = None
    stress_top: Floats | None = None
    stress_bottom: Floats | None = None
    stress_top_left: Floats | None = None
    stress_top_right: Floats | None = None
    stress_bottom_left: Floats | None = None
    stress_bottom_right: Floats | None = None
    stress_torsion: Floats | None = None
    kern_moment_top: Floats | None = None
    kern_moment_bottom: Floats | None = None
    stress_max: Floats | None = None
    stress_min: Floats | None = None
    B: Floats | None = None
    Tsv: Floats | None = None
    Tw: Floats | None = None
    stress_warping: Floats | None = None
    stress_fill_top: Floats | None = None
    stress_fill_bottom: Floats | None = None
    stress_fill_max: Floats | None = None
    stress_fill_min: Floats | None = None


class Extremes(NamedTuple):
    """Each `_at` is a fraction of the chord."""

    min: float
    min_at: float
    max: float
    max_at: float


def _no_thrust(member: str, where: str) -> SolveError:
    return SolveError(
        f"N of member {shown(member)} is zero {where}, so the thrust line has no eccentricity. Ask for My, "
        "or for a kern moment"
    )


def _on_stretches(spans: Floats, t: Floats, after: Bools) -> tuple[Floats, Bools]:
    """Those of these places that are inside the spans, with the inner side of each end."""
    inside = ((t[:, None] > spans[:, 0]) & (t[:, None] < spans[:, 1])).any(axis=1)
    t, after = np.append(t[inside], spans), np.append(after[inside], [True, False] * len(spans))
    order = np.argsort(t, kind="stable")
    return t[order], after[order]


def place_of(output: Output | Target) -> dict[str, Any]:
    """The keywords that `Response.value` takes for this output."""
    return {"node": output.node, "member": output.member, "at": output.at, "side": output.side or "after"}


@dataclass(frozen=True, eq=False, repr=False)
class Response:
    """Forces and displacements in one state of equilibrium, in the model's units."""

    structure: Structure
    solution: Solution
    _found: dict[tuple[int, float, bool], Floats] = field(default_factory=dict, kw_only=True)
    _peaks: dict[bool, tuple[Floats, Floats]] = field(default_factory=dict, kw_only=True)

    @property
    def imbalance(self) -> float:
        """By how much loads and reactions fail to balance, as a fraction of the largest force."""
        return self.solution.imbalance

    def _node(self, name: str) -> int:
        look_up(self.structure.layout.node_index, name, "node")
        self.structure.refuse_absent("node", name)
        return self.structure.node(name)

    def member_number(self, name: str) -> int:
        self.structure.refuse_absent("member", name)
        return look_up(self.structure.members.index, name, "member")

    def displacement(self, node: str) -> Floats:
        """ux, uy, uz, rx, ry, rz. A rotation that no member resists is given as zero."""
        n, state = self._node(node), self.solution.state
        u = displacement(self.solution.system, state, n) if self.solution.order == TANGENT else state.u[n]
        free = _unresisted(self.structure, n)
        return np.asarray(u - free @ u @ free)

    def reaction(self, node: str) -> Floats:
        """fx, fy, fz, mx, my, mz: what the support does to the structure, on global axes."""
        n = self._node(node)
        self.structure.refuse_absent("support at node", node)
        look_up(self.structure.model.supports, node, "support at node")
        return np.array(self.solution.reactions[n])

    def value(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | None = None,
        side: Side = "after",
    ) -> float:
        """One number, named as in the `[outputs]` of a model file."""
        after = is_after(side)
        if node is not None and member is None and at is None:
            column = look_up(NODE_VALUES, value, "value at a node")
            found = self.reaction(node) if column < 6 else self.displacement(node)
            refuse_undefined(self.structure, node, value)
            return float(found[column % 6])
        if node is not None or member is None or at is None:
            raise wrong_input("give either `node`, or both `member` and `at`")
        m, column = self._on_member(member, value)
        t = locate(self.structure.members.curve(m), read_position(self.structure.model, at), member, ("at",))
        if self.structure.stage:
            t = self.structure.built_at(m, t, ("at",))
            after = bool(self.structure.members.inner_side(keys(m, t), after))
        place = np.array([m]), np.array([t]), np.array([after])
        if (m, t, after) not in self._found:
            self._found[m, t, after] = values_at(self.solution, *place)[0]
        found = self._found[m, t, after]
        if value in MEMBER_VALUES:
            return float(found[column])
        if value == "eccentricity" and is_rounding(self, "N", found[0]):
            raise _no_thrust(member, "there")
        return float(stresses.evaluate(stresses.terms_at(self.structure, *place)[0], found)[column])

    def _on_member(self, member: str, value: str) -> tuple[int, int]:
        """The member's number, and the value's among the stresses or among the others."""
        column = look_up(_ON_MEMBERS, value, "value on a member")
        m = self.member_number(member)
        if value in MEMBER_VALUES:
            return m, column
        stresses.refuse_unknown(self.structure, member, value)
        return m, column - len(MEMBER_VALUES)

    def along(self, member: str, points: int = 101) -> Diagram:
        """Values at `points` places along the member, and on both sides of joints, point loads and steps."""
        members, segments = self.structure.members, self.structure.skeleton.segments
        m, loaded = self.member_number(member), self.solution.loads.members.points
        if not isinstance(points, int | np.integer) or points < 2:
            raise ModelError([Fault(("points",), f"give a whole number of 2 or more, not {points!r}")])
        jumps = np.concatenate([segments.starts, loaded, members.steps])
        jumps = np.unique(jumps.imag[(jumps.real == m) & (jumps.imag > 0) & (jumps.imag < 1)])
        t = np.sort(np.concatenate([np.union1d(snap(np.linspace(0, 1, points)), jumps), jumps]))
        after = np.diff(t, append=2.0) > 0
        if (spans := members.stretches.get(m)) is not None:
            t, after = _on_stretches(spans, t, after)
        places = np.full(len(t), m), t, after
        values, terms = values_at(self.solution, *places), stresses.terms_at(self.structure, *places)
        every = dict(zip(STRESS_VALUES, stresses.evaluate(terms, values).T, strict=False))
        every["eccentricity"][np.abs(values[:, 0]) <= self.rounding[0]] = np.nan
        found = {name: every[name] for name in stresses.known(self.structure, member)}
        if "kern_moment_top" in found:
            found["kern_top"], found["kern_bottom"] = terms[:, stresses.KERN].T
        row = np.array([m]), t[None]
        place = members.start[m] + members.axis(*row).point[0]
        found |= dict(zip(("x", "y", "z", *MEMBER_VALUES), (*place.T, *values.T[:12]), strict=True))
        return Diagram(at=members.fraction(*row)[0], s=members.distance(*row)[0], **found)

    @cached_property
    def rounding(self) -> Floats:
        """The size below which each of `MEMBER_VALUES` is only rounding error, and stands for zero."""
        mesh, balance, force = self.solution.mesh, self.solution.balance, self.solution.force_scale
        if mesh.force(balance.forces.ends) < 1e-6 * force:  # a free strain that meets no resistance
            force *= 1e3
        motion = max(mesh.motion(balance.state.u), 1e-4 * bool(self.solution.system.earlier_force))
        return np.append(1e-9 * force / mesh.scale[::-1], 1e-10 * motion / mesh.scale)

    def extremes(self, member: str, value: str) -> Extremes:
        """The least and greatest of a section force, displacement or stress, anywhere on the member."""
        place, of_stresses = self._on_member(member, value), value in STRESS_VALUES
        if value == "eccentricity" and not has_thrust(self, member):
            raise _no_thrust(member, "somewhere along it")
        if of_stresses not in self._peaks:
            rows, peak, t = peaks.by_member(self.solution, of_stresses)
            at = self.structure.members.fraction(rows, t.reshape(len(t), -1)).reshape(t.shape)
            self._peaks[of_stresses] = peak, at
        peak, at = self._peaks[of_stresses]
        (least, greatest), (least_at, greatest_at) = peak[place].tolist(), at[place].tolist()
        return Extremes(least, least_at, greatest, greatest_at)


def has_thrust(response: Response, member: str) -> bool:
    """Whether N keeps clear of zero all along the member."""
    thrust = response.extremes(member, "N")
    return bool(max(thrust.min, -thrust.max) > response.rounding[0])


def stresses_of(response: Response) -> dict[str, list[str]]:
    """The stresses that each member can give. A bar's are left out unless a beam has some too."""
    structure, members = response.structure, response.structure.model.members
    alike = {(member.kind, member.section, member.roll, member.up): name for name, member in members.items()}
    known = {key: stresses.known(structure, name) for key, name in alike.items()}
    if not any(key[0] == "beam" and values != ["eccentricity"] for key, values in known.items()):
        return {}
    found = {name: known[m.kind, m.section, m.roll, m.up] for name, m in members.items()}
    return {name: values for name, values in found.items() if values != ["eccentricity"]}


def is_rounding(response: Response, name: str, value: float, member: str | None = None) -> bool:
    """Whether a value is so small beside the rest of the response that it stands for zero.

    A stress needs its `member`.
    """
    if name == "eccentricity":
        return abs(value) <= 1e-9 * response.structure.size
    if name in STRESS_VALUES:
        errors = response.rounding[:6]
        return abs(value) <= stresses.uncertainty(response.structure, member or "", name, errors)
    return bool(abs(value) <= response.rounding[(MEMBER_VALUES | NODE_VALUES)[name]])


def cleaned(response: Response, name: str, value: float, member: str | None = None) -> float:
    """The value, or zero if it is only rounding error."""
    return 0.0 if is_rounding(response, name, value, member) else float(value)


def response_tree(response: Response, full: bool) -> dict[str, Any]:
    """For JSON. With `full`, the extremes of every member too."""
    nodes = response.structure.model.supports
    reactions = {node: dict(zip(REACTIONS, response.reaction(node).tolist(), strict=True)) for node in nodes}
    tree = {"imbalance": response.imbalance, "reactions": reactions}
    return tree | {"extremes": every_extreme(response)} if full else tree


def every_extreme(response: Response) -> dict[str, dict[str, dict[str, float]]]:
    """The extremes of every value on every member, by member and then by value."""
    known = stresses_of(response)
    return {
        member: {
            value: response.extremes(member, value)._asdict()
            for value in (*MEMBER_VALUES, *known.get(member, ()))
            if value != "eccentricity" or has_thrust(response, member)
        }
        for member in response.structure.model.members
    }
