"""Places a model's nodes and the axes of its members in space, and refuses geometry that cannot be built."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

import numpy as np

from intrados.errors import Fault, ModelError, Place
from intrados.geometry.axes import VERTICAL, make_curve
from intrados.geometry.curves import Curve, Line
from intrados.geometry.height_curves import Heights, Piecewise
from intrados.geometry.members import MemberAxes
from intrados.model import At, Member, Model, NodeOn
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm, snap, unit

_TOO_SHORT = 1e-9  # of the model's size
_AT_CORNER = 1e-7  # of the chord; more than a funicular's corners move in its last round
_Z = (0.0, 0.0, 1.0)


def locate(curve: Curve, position: float | At, name: str, place: Place) -> float:
    """The parameter of a position on member `name`."""
    t = _parameter(curve, position, name, place)
    return next((corner for corner in curve.corners.tolist() if abs(corner - t) < _AT_CORNER), t)


def _parameter(curve: Curve, position: float | At, name: str, place: Place) -> float:
    if not isinstance(position, At):
        return float(snap(curve.at_fraction(position)))
    if position.s is not None:
        if -1e-9 <= position.s / curve.length <= 1 + 1e-9:
            return float(snap(curve.at_distance(position.s)))
        cause = f"s = {position.s:g} is off member {shown(name)}"
        raise ModelError([Fault(place, f"{cause}; give a distance from 0 to {curve.length:.10g}")])
    found = snap(curve.at_x(position.x or 0.0))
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


def place_nodes(
    model: Model, index: dict[str, int], shapes: Mapping[str, Heights]
) -> tuple[Floats, dict[str, tuple[str, float]]]:
    """Every node's point; and for each node that lies on a member, that member and the parameter on it."""
    carried = {name: node for name, node in model.nodes.items() if isinstance(node, NodeOn)}
    points = np.array([_Z if name in carried else node for name, node in model.nodes.items()], dtype=float)
    ends = {name: model.members[node.on].nodes for name, node in carried.items()}
    needs = {name: [end for end in ends[name] if end in carried] for name in carried}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        ring = error.args[1]
        cause = f"its place depends on itself ({' -> '.join(ring)}); give one of these nodes as [x, y, z]"
        raise ModelError([Fault(("nodes", ring[0]), cause)]) from None
    found: dict[str, tuple[str, float]] = {}
    curves: dict[str, Curve] = {}
    faults: list[Fault] = []
    for name in order:
        if not all(end in found for end in needs[name]):
            continue
        on = carried[name].on
        try:
            if on not in curves:
                start, end = points[[index[n] for n in ends[name]]]
                curves[on] = _curve(on, model.members[on], start, end, shapes)
            t = locate(curves[on], carried[name].at, on, ("nodes", name, "at"))
            found[name], points[index[name]] = (on, t), curves[on].point(t)
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
    return points, found


def _across(model: Model, chord: Floats, up: Floats) -> Floats:
    along = unit(chord)
    across = cross(up, along)
    upright = np.flatnonzero(norm(across) < VERTICAL)
    names, faults = list(model.members), []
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


def member_axes(
    model: Model, points: Floats, ends: Ints, discrete: Bools, shapes: Mapping[str, Heights]
) -> MemberAxes:
    """`ends` holds each member's nodes, and `shapes` the funicular axes so far. See `Kind` for `discrete`."""
    names, given = tuple(model.members), list(model.members.values())
    start = points[ends[:, 0]]
    chord = points[ends[:, 1]] - start
    short, along = norm(chord) <= _TOO_SHORT * norm(np.ptp(points, axis=0)), chord.copy()
    if (short & ~discrete).any():
        raise ModelError(_no_length(names[m], given[m]) for m in np.flatnonzero(short & ~discrete))
    chord[short] = 0.0
    for m in np.flatnonzero(discrete).tolist():
        along[m] = unit(np.array(given[m].along or (1.0, 0.0, 0.0)))
    up, roll, offset = np.tile(_Z, (len(given), 1)), np.zeros(len(given)), np.zeros((len(given), 2))
    curves, faults = {}, list[Fault]()
    for m, member in enumerate(given):
        if member.up or member.roll or member.offset:
            up[m], roll[m] = unit(np.array(member.up or _Z)), np.radians(member.roll or 0.0)
            if member.offset:
                offset[m] = member.offset.y or 0.0, member.offset.z or 0.0
        if member.axis:
            try:
                curves[m] = _curve(names[m], member, start[m], start[m] + chord[m], shapes)
            except ModelError as error:
                faults += error.faults
    across = _across(model, along, up)
    if faults:
        raise ModelError(faults)
    curves = {m: curve for m, curve in curves.items() if not isinstance(curve, Line)}
    return MemberAxes(names, start, chord, along, up, across, roll, offset, curves, {})
