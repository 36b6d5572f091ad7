"""What the structure does under one load: the values that users ask for."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from intrados.elements.beam import TANGENT
from intrados.errors import Fault, ModelError, Place, SolveError, wrong_input
from intrados.fem.assembly.system import State, System
from intrados.fem.results import peaks, stresses
from intrados.fem.results.recovery import values_at
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.model import (
    FREEDOMS,
    REACTIONS,
    SECTION_FORCES,
    STRESS_VALUES,
    At,
    Output,
    read_position,
    suggest,
)
from intrados.model.wording import shown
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
        raise UnknownNameError(
            [Fault((), f"there is no {what} {shown(name)}; {suggest(str(name), list(table))}")]
        )
    return table[name]


def _unfelt(structure: Structure, node: int) -> Floats:
    """[direction, 6] unit rows on global axes: the ways in which a node moves without any member knowing."""
    if node in structure.bodies.loose:
        return np.pad(structure.bodies.loose[node], ((0, 0), (3, 0)))
    if not structure.idle[node].any():
        return np.empty((0, 6))
    return np.asarray(structure.supports.axes(np.array([node]))[0, structure.idle[node]])


def refuse_undefined(structure: Structure, node: str, value: str, place: Place = ()) -> None:
    """A joint has no rotation of its own about an axis on which all its members are pinned."""
    if (
        value in FREEDOMS
        and largest(_unfelt(structure, structure.node(node))[:, FREEDOMS.index(value)]) > 1e-6
    ):
        cause = (
            f"no member holds node {shown(node)} in {value}, so it has no such value; ask for it on a member"
        )
        raise ModelError([Fault(place, cause)])


def displacement(system: System, state: State, node: int) -> Floats:
    """A node's shift and rotation vector on the deformed shape, from the shape that is free of stress."""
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


def place_of(output: Output) -> dict[str, Any]:
    """The keywords that `Response.value` takes for this output."""
    return {"node": output.node, "member": output.member, "at": output.at, "side": output.side or "after"}


class Response:
    """Forces and displacements in one state of equilibrium, in the model's units."""

    def __init__(self, solution: Solution) -> None:
        self._solution, self._structure = solution, solution.system.mesh.structure
        self._found: dict[tuple[int, float, bool], Floats] = {}
        self._peaks: dict[bool, tuple[Floats, Floats]] = {}

    @property
    def imbalance(self) -> float:
        """By how much loads and reactions fail to balance, as a share of the largest force."""
        return self._solution.imbalance

    def _node(self, name: str) -> int:
        look_up(self._structure.layout.node_index, name, "node")
        self._structure.refuse_absent("node", name)
        return self._structure.node(name)

    def _member(self, name: str) -> int:
        self._structure.refuse_absent("member", name)
        return look_up(self._structure.members.index, name, "member")

    def displacement(self, node: str) -> Floats:
        """ux, uy, uz, rx, ry, rz. A rotation that no member feels is given as zero."""
        n, state = self._node(node), self._solution.balance.state
        u = displacement(self._solution.system, state, n) if self._solution.order == TANGENT else state.u[n]
        unfelt = _unfelt(self._structure, n)
        return np.asarray(u - unfelt @ u @ unfelt)

    def reaction(self, node: str) -> Floats:
        """fx, fy, fz, mx, my, mz: what the support does to the structure, on global axes."""
        n = self._node(node)
        self._structure.refuse_absent("support at node", node)
        look_up(self._structure.model.supports, node, "support at node")
        return np.array(self._solution.reactions[n])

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
        after = look_up({"before": False, "after": True}, side, "side")
        if node is not None and member is None and at is None:
            column = look_up(NODE_VALUES, value, "value at a node")
            found = self.reaction(node) if column < 6 else self.displacement(node)
            refuse_undefined(self._structure, node, value)
            return float(found[column % 6])
        if node is not None or member is None or at is None:
            raise wrong_input("give either `node`, or both `member` and `at`")
        m, column = self._on_member(member, value)
        t = locate(
            self._structure.members.curve(m), read_position(self._structure.model, at), member, ("at",)
        )
        if self._structure.stage:
            t = self._structure.built_at(m, t, ("at",))
            after = bool(self._structure.members.inner_side(keys(m, t), np.array(after)))
        place = np.array([m]), np.array([t]), np.array([after])
        if (m, t, after) not in self._found:
            self._found[m, t, after] = values_at(self._solution, *place)[0]
        found = self._found[m, t, after]
        if value in MEMBER_VALUES:
            return float(found[column])
        if value == "eccentricity" and is_rounding(self, "N", found[0]):
            raise _no_thrust(member, "there")
        return float(stresses.evaluate(stresses.terms_at(self._structure, *place)[0], found)[column])

    def _on_member(self, member: str, value: str) -> tuple[int, int]:
        """The member's number, and the value's among the stresses or among the others."""
        column = look_up(_ON_MEMBERS, value, "value on a member")
        m = self._member(member)
        if value in MEMBER_VALUES:
            return m, column
        stresses.refuse_unknown(self._structure, member, value)
        return m, column - len(MEMBER_VALUES)

    def along(self, member: str, points: int = 101) -> Diagram:
        """Values at `points` places along the member, and on both sides of joints, point loads and steps."""
        members, segments = self._structure.members, self._structure.skeleton.segments
        m, loaded = self._member(member), self._solution.loads.members.points
        if not isinstance(points, int | np.integer) or points < 2:
            raise ModelError([Fault(("points",), f"give a whole number of 2 or more, not {points!r}")])
        jumps = np.concatenate([keys(segments.member, segments.span[:, 0]), loaded])
        if taper := members.tapers.get(m):
            steps = taper.stations[1:][np.diff(taper.stations) == 0]
            jumps = np.concatenate([jumps, keys(m, snap(members.curve(m).at_distance(steps)))])
        jumps = np.unique(jumps.imag[(jumps.real == m) & (jumps.imag > 0) & (jumps.imag < 1)])
        t = np.sort(np.concatenate([np.union1d(snap(np.linspace(0, 1, points)), jumps), jumps]))
        after = np.diff(t, append=2.0) > 0
        if (spans := members.stretches.get(m)) is not None:
            t, after = _on_stretches(spans, t, after)
        places = np.full(len(t), m), t, after
        values, terms = values_at(self._solution, *places), stresses.terms_at(self._structure, *places)
        every = dict(zip(STRESS_VALUES, stresses.evaluate(terms, values).T, strict=True))
        every["eccentricity"][np.abs(values[:, 0]) <= _force_rounding(self)[0]] = np.nan
        found = {name: every[name] for name in stresses.known(self._structure, member)}
        if "kern_moment_top" in found:
            found["kern_top"], found["kern_bottom"] = terms[:, stresses.KERN].T
        row = np.array([m]), t[None]
        place = members.start[m] + members.axis(*row).point[0]
        found |= dict(zip(("x", "y", "z", *MEMBER_VALUES), (*place.T, *values.T), strict=True))
        return Diagram(at=members.fraction(*row)[0], s=members.distance(*row)[0], **found)

    @cached_property
    def _sizes(self) -> tuple[float, float]:
        mesh, balance = self._solution.system.mesh, self._solution.balance
        scale = self._solution.force_scale
        if mesh.force(balance.forces.ends) < 1e-6 * scale:  # a free strain that meets no resistance
            scale *= 1e3
        return scale, largest(balance.state.u[: len(mesh.points)] * mesh.scale)

    def extremes(self, member: str, value: str) -> Extremes:
        """The least and greatest of a section force, displacement or stress, anywhere on the member."""
        place, of_stresses = self._on_member(member, value), value in STRESS_VALUES
        if value == "eccentricity" and not has_thrust(self, member):
            raise _no_thrust(member, "somewhere along it")
        if of_stresses not in self._peaks:
            rows, peak, t = peaks.by_member(self._solution, of_stresses)
            at = self._structure.members.fraction(rows, t.reshape(len(t), -1)).reshape(t.shape)
            self._peaks[of_stresses] = peak, at
        (least, greatest), (least_at, greatest_at) = (
            part[place].tolist() for part in self._peaks[of_stresses]
        )
        return Extremes(least, least_at, greatest, greatest_at)


def _force_rounding(response: Response) -> Floats:
    """The size below which each of the six section forces stands for zero."""
    return np.asarray(1e-9 * response._sizes[0] / response._solution.system.mesh.scale[::-1])


def has_thrust(response: Response, member: str) -> bool:
    """Whether N keeps clear of zero all along the member."""
    thrust = response.extremes(member, "N")
    return bool(max(thrust.min, -thrust.max) > _force_rounding(response)[0])


def stresses_of(response: Response) -> dict[str, list[str]]:
    """The stresses that each member can give. A bar's are left out unless a beam has some too."""
    structure, members = response._structure, response._structure.model.members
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
        return abs(value) <= 1e-9 * response._structure.size
    if name in STRESS_VALUES:
        return abs(value) <= stresses.uncertainty(
            response._structure, member or "", name, _force_rounding(response)
        )
    column = (MEMBER_VALUES | NODE_VALUES)[name]
    if column < 6:
        return bool(abs(value) <= _force_rounding(response)[column])
    return bool(abs(value) * response._solution.system.mesh.scale[column - 6] <= 1e-10 * response._sizes[1])
