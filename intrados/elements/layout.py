"""Puts the sections on the members' axes, and refuses members that do not suit the model's plane."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from intrados.elements import torsion
from intrados.elements.members import Members
from intrados.elements.registry import KINDS
from intrados.errors import Fault, ModelError
from intrados.geometry.curves import Curve
from intrados.geometry.height_curves import Heights
from intrados.geometry.layout import Geometry, locate, place_in_space
from intrados.geometry.members import MemberAxes
from intrados.model import At, Member, Model
from intrados.model.model import memo_of
from intrados.numerics.arrays import Bools, Floats, dot, norm
from intrados.sections.properties import section_type, sizes
from intrados.sections.taper import Taper

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells

_AXES = [one.name for one in fields(MemberAxes)]
_SHORTEST_CABLE, _LONGEST_SAGGING = 0.5, 100.0  # over the chord


@dataclass(frozen=True)
class Layout(Geometry):
    """The geometry, with sections on its members."""

    members: Members
    shells: "Shells | None" = None

    @property
    def joints(self) -> Floats:
        """The points of the model's nodes, and then of those that the plates add."""
        return self.shells.grid.points if self.shells else self.points


class _Keys(NamedTuple):
    """What the members' entries say of their kinds and sections."""

    arrays: dict[str, Any]  # fields of `Members`
    discrete: Bools
    prismatic: dict[int, str]  # the names of sections, by their numbers
    tapered: list[int]  # members
    cut: list[int]  # the cables that have a `length`


def _taper(model: Model, name: str, curve: Curve, stations: tuple[tuple[float | At, str], ...]) -> Taper:
    place = ("members", name, "section")
    t = np.array([locate(curve, at, name, (*place, i)) for i, (at, _) in enumerate(stations)])
    if (np.diff(t) < 0).any():
        raise ModelError([Fault(place, "the stations are out of order; list them from the first node on")])
    if t[0] > 1e-9 or t[-1] < 1 - 1e-9:
        raise ModelError([Fault(place, "the stations leave part of the member out; begin at 0 and end at 1")])
    found = np.array([sizes(model.sections[section]) for _, section in stations])
    return Taper(section_type(model, stations[0][1]), curve.distance(t), found)


def _plane_faults(model: Model, members: Members) -> list[Fault]:
    """Members that would bend or lie out of a plane model's plane."""
    axes = members.start_axes(np.arange(len(members.names)))
    out = np.abs(axes[:, :, 1]) > 1e-6  # which local axes have a part along Y
    leaves = np.abs(members.chord[:, 1]) > 1e-6 * norm(members.along)
    leaves[list(members.curves)] |= np.abs(members.up[list(members.curves), 1]) > 1e-6
    mend = 'or remove plane = "xz"'
    faults = []
    askew = members.discrete & (out[:, 0] | out[:, 2])
    for m in np.flatnonzero(leaves | askew | out[:, 2] | (members.offset != 0).any(axis=1)):
        place = ("members", members.names[m])
        if leaves[m]:
            faults.append(Fault(place, f"it leaves the XZ plane; keep its Y the same all along, {mend}"))
        elif askew[m]:
            cause = "its local x and z must lie in the XZ plane; mend `along`, `up` or `roll`"
            faults.append(Fault(place, f"{cause}, {mend}"))
        elif members.axial_only[m]:
            continue
        elif out[m, 1] and out[m, 2]:
            cause = "its section is tilted out of the plane; mend `roll` or `up`"
            faults.append(Fault(place, f"{cause}, {mend}"))
        elif abs(dot(members.offset[m], axes[m, 1:, 1])) > 1e-6 * norm(members.offset[m]):
            cause = "it leaves the XZ plane; offset it in the plane"
            faults.append(Fault((*place, "offset"), f"{cause}, {mend}"))
    return faults


def _idle_pins(members: Members) -> list[Fault]:
    """Pins about the wrong axis, which would leave a joint of a plane model rigid."""
    pinned = [(m, member) for m, member in enumerate(members.given) if member.release or member.hinges]
    if not pinned:
        return []
    rolled = np.abs(members.start_axes(np.array([m for m, _ in pinned]))[:, 2, 1]) > 0.5
    faults = []
    for (m, member), on_its_side in zip(pinned, rolled, strict=True):
        bends, idle = ("Mz", "My") if on_its_side else ("My", "Mz")
        ends = (member.release.start, member.release.end) if member.release else ()
        cause = f"it frees {idle}, which acts out of the XZ plane; in the plane this member bends by {bends}"
        place = ("members", members.names[m])
        if any(idle in end and bends not in end for end in ends):
            faults.append(Fault((*place, "release"), f"{cause}, so release that"))
        if member.hinges and on_its_side:
            faults.append(Fault((*place, "hinges"), f"{cause}, so split it there and release that"))
    return faults


def _with_warping(members: Members) -> Members:
    """In a plane model nothing twists, so this is for one in space."""
    by_section = {i: torsion.constants_of(*pair) for i, pair in members.prismatic.items() if pair[0].warps}
    tapered = {m: taper for m, taper in members.tapers.items() if taper.kind.warps}
    if not (by_section or tapered):
        return members
    table = np.zeros((members.section.max() + 1, torsion.COLUMNS))
    for i, constants in by_section.items():
        table[i] = constants
    for m, taper in tapered.items():
        table[members.section[m]] = torsion.constants_of(taper.kind, taper.sizes[0])
    rows = table[members.section]
    warps = members.flexural & (rows[:, torsion.POLAR] > 0)
    return replace(members, warps=warps, skewed=warps & (rows[:, torsion.SKEW] != 0), torsion=rows)


def _keys(members: Mapping[str, Member]) -> _Keys:
    given, rows, count = list(members.values()), dict[object, int](), len(members)
    number = {name: i for i, name in enumerate(KINDS)}
    kind = np.fromiter([number[one.kind] for one in given], np.int64, count)
    arrays = {
        "kinds": tuple(KINDS.values()),
        "kind": kind,
        "given": np.fromiter(given, object, count),
        "secant": np.fromiter([one.vary is not None for one in given], bool, count),
        "divisions": np.fromiter([one.divisions or 0 for one in given], np.int64, count),
        "section": np.fromiter([rows.setdefault(one.section, len(rows)) for one in given], np.int64, count),
    }
    tapered = [m for m, one in enumerate(given) if type(one.section) is tuple]
    prismatic = {i: name for name, i in rows.items() if isinstance(name, str)}
    discrete = np.array([one.discrete for one in KINDS.values()])[kind]
    cables = np.flatnonzero(kind == number["cable"]).tolist()
    if sagging := [m for m in cables if given[m].sag]:
        from intrados.elements.catenary.element import SAGGING

        kind[sagging], arrays["kinds"] = len(KINDS), (*KINDS.values(), SAGGING)
    return _Keys(arrays, discrete, prismatic, tapered, [m for m in cables if given[m].length is not None])


def _with_lengths(members: Members, cut: list[int]) -> Members:
    """A cable that is longer than its chord has that much more weight and compliance."""
    ratio, chord, faults = np.ones(len(members.names)), norm(members.chord), []
    for m in cut:
        ratio[m] = members.given[m].length / chord[m]
        least, most = _SHORTEST_CABLE, _LONGEST_SAGGING if members.sags[m] else 1 / _SHORTEST_CABLE
        if not least <= ratio[m] <= most:
            cause = f"is {ratio[m]:.4g} times the distance between the cable's nodes, which is {chord[m]:.7g}"
            mend = f"give from {least * chord[m]:.5g} to {most * chord[m]:.5g}"
            mend += ", or add sag = true" * bool(ratio[m] > 1 and not members.sags[m])
            faults.append(Fault(("members", members.names[m], "length"), f"{cause}; {mend}"))
    if faults:
        raise ModelError(faults)
    return replace(
        members,
        unstressed=ratio,
        compliance=members.compliance * ratio[:, None],
        weight=members.weight * ratio,
    )


def _with_sections(model: Model, axes: MemberAxes, keys: _Keys) -> Members:
    given, row = keys.arrays["given"], keys.arrays["section"]
    compliance, weight = np.zeros((count := row.max(initial=0) + 1, 6)), np.zeros(count)
    kinds = ((i, section_type(model, name)) for i, name in keys.prismatic.items())
    prismatic = {i: (kind, kind.sizes) for i, kind in kinds}
    for i, (kind, _) in prismatic.items():
        compliance[i], weight[i] = kind.evaluated
    tapers, faults = {}, list[Fault]()
    for m in keys.tapered:
        try:
            tapers[m] = _taper(model, axes.names[m], axes.curve(m), given[m].section)
        except ModelError as error:
            faults += error.faults
    members = Members(
        **{name: getattr(axes, name) for name in _AXES},
        **keys.arrays,
        compliance=compliance.take(row, axis=0),
        weight=weight[row],
        prismatic=prismatic,
        tapers=tapers,
        warps=(none := np.zeros(len(given), dtype=bool)),
        skewed=none,
        torsion=np.zeros((len(given), 0)),
    )
    members = members if model.plane else _with_warping(members)
    members = _with_lengths(members, keys.cut) if keys.cut else members
    for m in members.curves:
        whole = np.array([[0.0, 1.0]])
        if members.offset[m].any() and members.sample(np.array([m]), whole)[0].length.min() <= 0:
            cause = "it reaches past the centre of the member's curve; make it smaller than the radius"
            faults.append(Fault(("members", members.names[m], "offset"), cause))
    if faults:
        raise ModelError(faults)
    return members


def _layout(model: Model, geometry: Geometry, keys: _Keys) -> Layout:
    members = _with_sections(model, geometry.members, keys)
    if model.plane and (faults := _plane_faults(model, members) or _idle_pins(members)):
        raise ModelError(faults)
    members = replace(members, warping_length=geometry.size / 10) if members.any_warps else members
    return Layout(
        geometry.node_index, geometry.points, geometry.carried, geometry.ends, members, geometry.size
    )


def lay_out(model: Model, shapes: Mapping[str, Heights] | None = None) -> Layout:
    """`shapes` are the axes found so far for funicular members.

    Layouts of a model or its variants share their `points` only if their nodes and members are the same.
    """
    recall = memo_of(model).recall
    keys = recall(_Keys, partial(_keys, model.members), model.members)
    place = partial(place_in_space, model, keys.discrete, shapes or {})
    geometry = place() if shapes else recall(Geometry, place, model.nodes, model.members, model.plates)
    layout = recall(
        Layout, partial(_layout, model, geometry, keys), geometry, model.sections, model.materials
    )
    if not model.plates:
        return layout
    read = model.plates, model.groups, model.cases, model.analyses, model.outputs, model.supports
    return recall("shells", partial(with_shells, model, layout), layout, *read)


def with_shells(model: Model, layout: Layout, level: int | None = None) -> Layout:
    """With the plates meshed at this level, or else at their first. They are imported only if needed."""
    from intrados.elements.shell.shells import shells_of
    from intrados.geometry.plates.blocks import blocks_of
    from intrados.geometry.plates.grid import grid_of

    members = layout.members
    joins = members.flexural | members.rigid
    blocks = layout.shells.grid.blocks if layout.shells else blocks_of(model, layout, joins, members.discrete)
    shears = np.asarray(members.compliance[:, 1:3].any(axis=1))
    for m in members.tapers:
        shears[m] = members.compliance_at(np.array([m]), np.array([[0.5]]))[..., 1:3].any()
    grid = grid_of(layout, blocks, level or blocks.first_level, shears)
    return replace(layout, shells=shells_of(model, grid))
