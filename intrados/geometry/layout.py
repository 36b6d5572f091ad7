"""Places a model's nodes and the axes of its members in space, and refuses geometry that cannot be built."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from typing import NamedTuple

import numpy as np

from intrados.errors import Fault, ModelError, Place
from intrados.geometry.axes import VERTICAL, make_curve
from intrados.geometry.curves import Curve, Line
from intrados.geometry.height_curves import Heights, Piecewise
from intrados.geometry.members import MemberAxes
from intrados.model import At, Member, Model, NodeOn
from intrados.model.model import memo_of
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm, unit

_TOO_SHORT = 1e-9  # of the model's size
_AT_CORNER = 1e-7  # of the chord; more than a funicular's corners move in its last round
_Z = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Geometry:
    """Nodes are numbered in the model's order."""

    node_index: dict[str, int]
    points: Floats  # [node, 3]
    carried: dict[int, tuple[int, float]]  # node -> the member that it lies on, and where
    ends: Ints  # [member, 2]
    members: MemberAxes
    size: float  # the diagonal of a box around the structure


class _Roster(NamedTuple):
    """The members' keys that do not depend on where the nodes are."""

    names: tuple[str, ...]
    ends: Ints
    up: Floats
    roll: Floats
    offset: Floats
    curved: list[int]  # those that are given an axis


def locate(curve: Curve, position: float | At, name: str, place: Place) -> float:
    """The parameter of a position on member `name`."""
    t = round(_parameter(curve, position, name, place) * 1e12) / 1e12  # as `snap` rounds an array
    for corner in curve.corners.tolist():
        if abs(corner - t) < _AT_CORNER:
            return float(corner)
    return t


def _parameter(curve: Curve, position: float | At, name: str, place: Place) -> float:
    if not isinstance(position, At):
        return float(curve.at_fraction(position))
    if position.s is not None:
        if -1e-9 <= position.s / curve.length <= 1 + 1e-9:
            return float(curve.at_distance(position.s))
        cause = f"s = {position.s:g} is off member {shown(name)}"
        raise ModelError([Fault(place, f"{cause}; give a distance from 0 to {curve.length:.10g}")])
    found = curve.at_x(position.x or 0.0)
    if len(found) == 1:
        return float(found[0])
    x = curve.point(curve.breaks)[:, 0]
    if len(found):
        cause = f"member {shown(name)} meets x = {position.x:g} more than once; give the distance s along it"
    else:
        cause = f"x = {position.x:g} is off member {shown(name)}"
        cause += f"; give one from {x.min():.10g} to {x.max():.10g}"
    raise ModelError([Fault(place, cause)])


def _curve(name: str, member: Member, start: Floats, end: Floats, shapes: Mapping[str, Heights]) -> Curve:
    chord, up = end - start, unit(np.array(member.up or _Z))
    if not chord.any():
        raise ModelError([_no_length(name, member)])
    if name in shapes:
        return Piecewise(start, chord, up, shapes[name])
    try:
        return make_curve(member.axis, start, chord, up)
    except ModelError as error:
        raise ModelError(
            Fault(("members", name, *(("axis", *fault.place) if fault.place else ())), fault.message)
            for fault in error.faults
        ) from None


def _no_length(name: str, member: Member) -> Fault:
    first, second = map(shown, member.nodes)
    cause = f"member {shown(name)} has no length, as nodes {first} and {second} are at one point"
    return Fault(("members", name, "nodes"), f"{cause}; move one of them, or use one node for both")


def _in_order(needs: dict[str, list[str]]) -> list[str]:
    """The nodes that lie on members, each after those at the ends of its member."""
    if not any(needs.values()):
        return list(needs)
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        ring = error.args[1]
        cause = f"its place depends on itself ({' -> '.join(ring)}); give one of these nodes as [x, y, z]"
        raise ModelError([Fault(("nodes", ring[0]), cause)]) from None


def _place_nodes(
    model: Model, index: dict[str, int], shapes: Mapping[str, Heights]
) -> tuple[Floats, dict[str, tuple[str, float]], dict[str, Curve]]:
    """Every node's point; for each that lies on a member, that member and the parameter; and those curves."""
    carried = {name: node for name, node in model.nodes.items() if isinstance(node, NodeOn)}
    given = [_Z if isinstance(node, NodeOn) else node for node in model.nodes.values()]
    points = np.fromiter(chain.from_iterable(given), float, 3 * len(given)).reshape(-1, 3)
    ends = {name: model.members[node.on].nodes for name, node in carried.items()}
    needs = {name: [end for end in ends[name] if end in carried] for name in carried}
    found: dict[str, tuple[str, float]] = {}
    curves: dict[str, Curve] = {}
    waiting: dict[str, list[str]] = defaultdict(list)  # by member, the nodes that have no point yet
    faults: list[Fault] = []

    def place(on: str) -> None:
        if nodes := waiting.pop(on, None):
            points[[index[node] for node in nodes]] = curves[on].point([[found[n][1]] for n in nodes])[:, 0]

    for name in _in_order(needs):
        if needs[name] and not all(end in found for end in needs[name]):
            continue
        on = carried[name].on
        try:
            if on not in curves:
                for end in needs[name]:
                    place(carried[end].on)
                start, stop = points[[index[n] for n in ends[name]]]
                curves[on] = _curve(on, model.members[on], start, stop, shapes)
            found[name] = on, locate(curves[on], carried[name].at, on, ("nodes", name, "at"))
            waiting[on].append(name)
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
    for on in list(waiting):
        place(on)
    return points, found, curves


def _across(model: Model, names: tuple[str, ...], chord: Floats, up: Floats) -> Floats:
    along = unit(chord)
    across = cross(up, along)
    sizes = norm(across)
    if sizes.min(initial=1.0) >= VERTICAL:
        return across / sizes[:, None]
    upright, faults = np.flatnonzero(sizes < VERTICAL), []
    for m in upright.tolist():
        member = model.members[names[m]]
        if member.up is not None:
            faults.append(Fault(("members", names[m], "up"), "it lies along the member; point it across"))
        elif member.vary:
            faults.append(Fault(("members", names[m], "vary"), "a vertical member has no secant; remove it"))
    if faults:
        raise ModelError(faults)
    across[upright] = np.array([0.0, 1.0, 0.0]) - along[upright, 1:2] * along[upright]
    return unit(across)


def _roster(members: Mapping[str, Member], index: dict[str, int]) -> _Roster:
    given, count = list(members.values()), len(members)
    ends = np.fromiter([index[node] for one in given for node in one.nodes], np.int64, 2 * count)
    up, roll, offset = np.zeros((count, 3)), np.zeros(count), np.zeros((count, 2))
    up[:, 2] = 1.0
    special = [(m, one) for m, one in enumerate(given) if one.up or one.roll or one.offset or one.axis]
    if turned := [(m, one) for m, one in special if one.up or one.roll]:
        rows = [m for m, _ in turned]
        up[rows] = unit(np.array([one.up or _Z for _, one in turned]))
        roll[rows] = np.radians([one.roll or 0.0 for _, one in turned])
    for m, one in special:
        if one.offset:
            offset[m] = one.offset.y or 0.0, one.offset.z or 0.0
    return _Roster(
        tuple(members), ends.reshape(-1, 2), up, roll, offset, [m for m, one in special if one.axis]
    )


def _diagonal(points: Floats) -> float:
    rows = points.T.copy()  # numpy is slow to reduce along the long axis
    return float(norm(rows.max(axis=1) - rows.min(axis=1)))


def _member_axes(
    model: Model,
    roster: _Roster,
    points: Floats,
    discrete: Bools,
    shapes: Mapping[str, Heights],
    made: Mapping[str, Curve],
) -> MemberAxes:
    names, ends, up, roll, offset, curved = roster
    start = points.take(ends[:, 0], axis=0)
    along = chord = points.take(ends[:, 1], axis=0) - start
    short = norm(chord) <= _TOO_SHORT * _diagonal(points)
    if (short | discrete).any():
        if wrong := [names[m] for m in np.flatnonzero(short & ~discrete)]:
            raise ModelError(_no_length(name, model.members[name]) for name in wrong)
        along = chord.copy()
        chord[short] = 0.0
        for m in np.flatnonzero(discrete).tolist():
            along[m] = unit(np.array(model.members[names[m]].along or (1.0, 0.0, 0.0)))
    curves, faults = {}, list[Fault]()
    for m in curved:
        try:
            name, end = names[m], points[ends[m, 1]]
            curves[m] = made.get(name) or _curve(name, model.members[name], start[m], end, shapes)
        except ModelError as error:
            faults += error.faults
    across = _across(model, names, along, up)
    if faults:
        raise ModelError(faults)
    curves = {m: curve for m, curve in curves.items() if not isinstance(curve, Line)}
    return MemberAxes(names, start, chord, along, up, across, roll, offset, curves, {})


def place_in_space(model: Model, discrete: Bools, shapes: Mapping[str, Heights]) -> Geometry:
    """`shapes` are the funicular axes so far. See `Kind` for `discrete`."""
    recall, names = memo_of(model).recall, tuple(model.nodes)
    index = recall("node index", lambda: dict(zip(names, range(len(names)), strict=True)), equal=names)
    points, found, curves = _place_nodes(model, index, shapes)
    roster = recall(_Roster, partial(_roster, model.members, index), model.members, index)
    axes = _member_axes(model, roster, points, discrete, shapes, curves)
    carried = {index[name]: (axes.index[member], t) for name, (member, t) in found.items()}
    reach = [
        points.take(roster.ends.ravel(), axis=0),
        *(one.point(one.breaks) for one in axes.curves.values()),
        points[[index[node] for plate in model.plates.values() for node in plate.nodes]],
    ]
    return Geometry(index, points, carried, roster.ends, axes, _diagonal(np.concatenate(reach)) or 1.0)
