"""Places a model's nodes and members in space, and refuses geometry that cannot be built."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from intrados.elements.arrays import Floats, Ints, cross, dot, norm, snap, unit
from intrados.elements.axes import VERTICAL, make_curve
from intrados.elements.curves import Curve, Line
from intrados.elements.graphs import Heights, Piecewise
from intrados.elements.members import KINDS, Members
from intrados.errors import Fault, ModelError, Place
from intrados.model import At, Member, Model, NodeOn
from intrados.model.wording import shown
from intrados.sections.properties import kind_of, sizes
from intrados.sections.taper import Taper

_TOO_SHORT = 1e-9  # of the model's size
_AT_CORNER = 1e-7  # of the chord; more than a funicular's corners move in its last round
_Z = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Layout:
    """Nodes are numbered in the model's order."""

    node_index: dict[str, int]
    points: Floats  # [node, 3]
    carried: dict[int, tuple[int, float]]  # node -> the member that it lies on, and where
    ends: Ints  # [member, 2]
    members: Members
    size: float  # the diagonal of a box around the structure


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
        cause = (
            f"s = {position.s:g} is off member {shown(name)}; give a distance from 0 to {curve.length:.10g}"
        )
        raise ModelError([Fault(place, cause)])
    found = snap(curve.at_x(position.x or 0.0))
    if len(found) == 1:
        return float(found[0])
    reach = curve.point(curve.breaks)[:, 0]
    if len(found):
        cause = f"member {shown(name)} meets x = {position.x:g} more than once; give the distance s along it"
    else:
        cause = (
            f"x = {position.x:g} is off member {shown(name)}; give one from {reach.min():.10g} to "
            f"{reach.max():.10g}"
        )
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
    first, second = member.nodes
    cause = (
        f"member {shown(name)} has no length, as nodes {shown(first)} and {shown(second)} are at one point"
    )
    return Fault(("members", name, "nodes"), f"{cause}; move one of them, or use one node for both")


def _place_nodes(
    model: Model, index: dict[str, int], shapes: Mapping[str, Heights]
) -> tuple[Floats, dict[str, float]]:
    """Every node's point, and the parameter of each that lies on a member."""
    riders = {name: node for name, node in model.nodes.items() if isinstance(node, NodeOn)}
    points = np.array(
        [_Z if name in riders else node for name, node in model.nodes.items()], dtype=np.float64
    )
    needs = {
        name: [end for end in model.members[node.on].nodes if end in riders] for name, node in riders.items()
    }
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        ring = error.args[1]
        cause = f"its place depends on itself ({' -> '.join(ring)}); give one of these nodes as [x, y, z]"
        raise ModelError([Fault(("nodes", ring[0]), cause)]) from None
    found: dict[str, float] = {}
    curves: dict[str, Curve] = {}
    faults: list[Fault] = []
    for name in order:
        if not all(end in found for end in needs[name]):
            continue
        on = riders[name].on
        try:
            if on not in curves:
                start, end = points[[index[n] for n in model.members[on].nodes]]
                curves[on] = _curve(on, model.members[on], start, end, shapes)
            found[name] = locate(curves[on], riders[name].at, on, ("nodes", name, "at"))
            points[index[name]] = curves[on].point(found[name])
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
    return points, found


def _taper(model: Model, name: str, curve: Curve, stations: tuple[tuple[float | At, str], ...]) -> Taper:
    place = ("members", name, "section")
    t = np.array([locate(curve, at, name, (*place, i)) for i, (at, _) in enumerate(stations)])
    if (np.diff(t) < 0).any():
        raise ModelError([Fault(place, "the stations are out of order; list them from the first node on")])
    if t[0] > 1e-9 or t[-1] < 1 - 1e-9:
        raise ModelError([Fault(place, "the stations leave part of the member out; begin at 0 and end at 1")])
    found = np.array([sizes(model.sections[section]) for _, section in stations])
    return Taper(kind_of(model, stations[0][1]), curve.distance(t), found)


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


def _straight_members(model: Model, points: Floats, ends: Ints) -> Members:
    """Every member as if straight and prismatic."""
    names, given = tuple(model.members), list(model.members.values())
    start = points[ends[:, 0]]
    chord = points[ends[:, 1]] - start
    short = np.flatnonzero(norm(chord) <= _TOO_SHORT * norm(np.ptp(points, axis=0)))
    if len(short):
        raise ModelError(_no_length(names[m], given[m]) for m in short)
    up, roll, offset = np.tile(_Z, (len(given), 1)), np.zeros(len(given)), np.zeros((len(given), 2))
    for m, member in enumerate(given):
        if member.up or member.roll or member.offset:
            up[m], roll[m] = unit(np.array(member.up or _Z)), np.radians(member.roll or 0.0)
            if member.offset:
                offset[m] = member.offset.y or 0.0, member.offset.z or 0.0
    rows: dict[object, int] = {}
    row = np.array([rows.setdefault(member.section, len(rows)) for member in given])
    compliance, weight = np.zeros((len(rows), 6)), np.zeros(len(rows))
    for section, i in rows.items():
        if isinstance(section, str):
            compliance[i], weight[i] = kind_of(model, section).evaluate(sizes(model.sections[section]))
    kind = np.array([KINDS[member.kind] for member in given])
    secant = np.array([member.vary is not None for member in given])
    across = _across(model, chord, up)
    return Members(
        names, kind, start, chord, up, across, roll, offset, secant, compliance[row], weight[row], {}, {}
    )


def _with_curves_and_tapers(model: Model, members: Members, shapes: Mapping[str, Heights]) -> Members:
    curves: dict[int, Curve] = {}
    tapers: dict[int, Taper] = {}
    faults: list[Fault] = []
    for m, (name, member) in enumerate(model.members.items()):
        if not (member.axis or isinstance(member.section, tuple)):
            continue
        try:
            curve = _curve(name, member, members.start[m], members.start[m] + members.chord[m], shapes)
            if not isinstance(curve, Line):
                curves[m] = curve
            if isinstance(member.section, tuple):
                tapers[m] = _taper(model, name, curve, member.section)
        except ModelError as error:
            faults += error.faults
    members = replace(members, curves=curves, tapers=tapers)
    for m in curves:
        if (
            members.offset[m].any()
            and members.sample(np.array([m]), np.array([[0.0, 1.0]]))[0].length.min() <= 0
        ):
            cause = "it reaches past the centre of the member's curve; make it smaller than the radius"
            faults.append(Fault(("members", members.names[m], "offset"), cause))
    if faults:
        raise ModelError(faults)
    return members


def _plane_faults(model: Model, members: Members) -> list[Fault]:
    """Members that would bend or lie out of a plane model's plane."""
    axis = members.axis(np.arange(len(members.names)), np.zeros((len(members.names), 1)))
    out = np.abs(axis.axes[:, 0, :, 1]) > 1e-6  # which local axes have a part along Y
    leaves = np.abs(unit(members.chord)[:, 1]) > 1e-6
    leaves[list(members.curves)] |= np.abs(members.up[list(members.curves), 1]) > 1e-6
    mend = 'or remove plane = "xz"'
    faults = []
    for m in np.flatnonzero(leaves | out[:, 2] | (members.offset != 0).any(axis=1)):
        place = ("members", members.names[m])
        if leaves[m]:
            faults.append(Fault(place, f"it leaves the XZ plane; keep its Y the same all along, {mend}"))
        elif members.bar[m]:
            continue
        elif out[m, 1] and out[m, 2]:
            faults.append(
                Fault(place, f"its section is tilted out of the plane; mend `roll` or `up`, {mend}")
            )
        elif abs(dot(members.offset[m], axis.axes[m, 0, 1:, 1])) > 1e-6 * norm(members.offset[m]):
            faults.append(
                Fault((*place, "offset"), f"it leaves the XZ plane; offset it in the plane, {mend}")
            )
    return faults


def _idle_pins(model: Model, members: Members) -> list[Fault]:
    """Pins about the wrong axis, which would leave a joint of a plane model rigid."""
    pinned = [
        (m, member) for m, member in enumerate(model.members.values()) if member.release or member.hinges
    ]
    rows = np.array([m for m, _ in pinned], dtype=np.int64)
    turned = np.abs(members.axis(rows, np.zeros((len(rows), 1))).axes[:, 0, 2, 1]) > 0.5
    faults = []
    for (m, member), on_its_side in zip(pinned, turned, strict=True):
        bends, idle = ("Mz", "My") if on_its_side else ("My", "Mz")
        ends = (member.release.start, member.release.end) if member.release else ()
        cause = f"it frees {idle}, which acts out of the XZ plane; in the plane this member bends by {bends}"
        place = ("members", members.names[m])
        if any(idle in end and bends not in end for end in ends):
            faults.append(Fault((*place, "release"), f"{cause}, so release that"))
        if member.hinges and on_its_side:
            faults.append(Fault((*place, "hinges"), f"{cause}, so split it there and release that"))
    return faults


def lay_out(model: Model, shapes: Mapping[str, Heights] | None = None) -> Layout:
    """`shapes` are those found so far for funicular members."""
    index = {name: i for i, name in enumerate(model.nodes)}
    points, found = _place_nodes(model, index, shapes or {})
    ends = np.array([index[node] for member in model.members.values() for node in member.nodes]).reshape(
        -1, 2
    )
    members = _with_curves_and_tapers(model, _straight_members(model, points, ends), shapes or {})
    if model.plane and (faults := _plane_faults(model, members) or _idle_pins(model, members)):
        raise ModelError(faults)
    carried = {
        index[name]: (members.index[node.on], found[name])
        for name in found
        if isinstance(node := model.nodes[name], NodeOn)
    }
    reach = np.concatenate([points[ends.ravel()], *(c.point(c.breaks) for c in members.curves.values())])
    return Layout(index, points, carried, ends, members, float(norm(np.ptp(reach, axis=0))))
