"""Warns where the warping that a model gets may not be what its author means."""

from collections.abc import Iterator

import numpy as np

from intrados.elements.layout import Layout
from intrados.elements.members import Members
from intrados.elements.torsion import DEPTH, SPACING, STIFFNESS, constants_of
from intrados.fem.structure.skeleton import Skeleton
from intrados.fem.structure.warping import MOVES, WarpingJoints, behind_links, shift_of
from intrados.model import FREEDOMS, Model
from intrados.model.wording import few
from intrados.numerics.arrays import Floats
from intrados.sections.taper import Taper

_FLANGES_MEET = 0.1  # a change in their spacing that may be passed over


def _idle_supports(model: Model, layout: Layout, skeleton: Skeleton) -> list[str]:
    """Those that list warping where no beam warps. One that is fixed lists it without being asked."""
    listing = {name: set(one.fix) for name, one in model.supports.items() if "warping" in one.fix}
    if not (asked := [name for name, fix in listing.items() if not fix.issuperset(FREEDOMS)]):
        return []
    faces = skeleton.segments.nodes[layout.members.warps[skeleton.segments.member]]
    reached, _ = behind_links(skeleton, faces.ravel())
    return [name for name in asked if skeleton.alias[layout.node_index[name]] not in reached]


def _restrained_pins(members: Members, skeleton: Skeleton, joints: WarpingJoints) -> Iterator[str]:
    """The members with an end that releases Mz, and whose warping is held or shared."""
    restrained = joints.held | (np.bincount(joints.joint[joints.joint >= 0]) > 1)
    for m in np.flatnonzero(members.warps).tolist():
        if release := members.given[m].release:
            first, last = np.searchsorted(skeleton.segments.member, [m, m + 1])
            ends = (release.start, joints.joint[first, 0]), (release.end, joints.joint[last - 1, 1])
            if any("Mz" in freed and restrained[joint] for freed, joint in ends):
                yield members.names[m]


def _changes_shape(taper: Taper, stations: Floats) -> bool:
    """Whether the shear centre moves, or the flanges' spacing, which goes as the root of Iw / Iz."""
    spacing = np.sqrt(stations[:, STIFFNESS] * taper.kind.evaluate(taper.sizes)[0][:, 4:].max(axis=1))
    widens = spacing.max() > (1 + _FLANGES_MEET) * spacing.min()
    return bool(widens or shift_of(stations, stations[0]).max() > MOVES)


def _doubtful_changes(members: Members, joints: WarpingJoints) -> Iterator[str]:
    """Changes of section whose effect on the twist is not known."""
    unplated, stepped = [], []
    for m, taper in members.tapers.items():
        if members.warps[m]:
            stations = constants_of(taper.kind, taper.sizes)
            unplated += [m] * bool(not stations[0, DEPTH] and _changes_shape(taper, stations))
            jumps = np.diff(np.log(stations[:, SPACING]))[np.diff(taper.stations) == 0]
            stepped += [m] * bool((np.abs(jumps) > _FLANGES_MEET).any())
    as_one = "Make them one member of one shape, with a step in its `section`"
    for found, cause, mend in (
        (
            joints.mismatched.tolist(),
            "meets another in line whose shear centre lies elsewhere, so the flanges do not run on",
            as_one,
        ),
        (
            unplated,
            "changes in depth or in its shear centre, with plates that are not known",
            "Give it by a `shape`",
        ),
        (
            stepped,
            "has a step in depth, across which its flanges are taken to run on",
            "Taper it, or split it",
        ),
    ):
        if found:
            names = few([members.names[m] for m in found])
            yield f"member {names} {cause}. Its twist and lateral buckling may be far out, either way. {mend}"


def warping_warnings(
    model: Model, layout: Layout, skeleton: Skeleton, joints: WarpingJoints
) -> Iterator[str]:
    """Of keys for warping that have no effect, and of pins that still pass a bimoment."""
    members = layout.members
    cause = "nothing twists in a plane model" if model.plane else "give the section an open `shape`, or `Iw`"
    if idle := _idle_supports(model, layout, skeleton):
        yield f"the support at node {few(idle)} holds warping, but no beam there warps: {cause}"
    faces = skeleton.connectors.nodes[skeleton.connectors.frees_warping, 1].tolist()
    released = sorted({skeleton.added[face][0] for face in faces})
    if idle := [members.names[m] for m in released if not members.warps[m]]:
        yield f"member {few(idle)} releases B, but does not warp: {cause}"
    if members.any_warps and (pinned := list(_restrained_pins(members, skeleton, joints))):
        yield (
            f"member {few(pinned)} releases Mz at an end whose warping is held, or runs on into the next "
            'member. Flanges that pass no Mz pass no bimoment either: release "B" there too'
        )
    yield from _doubtful_changes(members, joints) if members.any_warps else ()
