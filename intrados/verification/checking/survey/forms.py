"""Decides which of the classic forms a rib has, or why it has none."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.model import ArchBridge, Release
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, norm, unit
from intrados.verification.checking.survey.chains import (
    SPRINGING_SLOPE,
    Chain,
    Link,
    NoFitError,
    find_ribs,
    in_series,
    restraints,
    springs_at,
)
from intrados.verification.checking.survey.rib import SAME_PLACE, Rib
from intrados.verification.checking.survey.truss import find_trusses

Form = Literal["three-hinged", "two-hinged", "fixed"]
_NEAR = 1e-3  # of the span, or in radians
_LEAST_RISE = 0.01  # of the span
_LEVEL_CURVE = 10  # how many times more a member bows in plan than upwards, if it is curved in plan
_TIE_LEVEL = 0.15  # of the rise: how far from the chord a tie may lie


def longitudinal_members(rib: Rib) -> Bools:
    """The members, other than the ribs, that run along the span."""
    members = rib.structure.members
    along = (np.abs(unit(members.along)[:, 0]) > 0.98) & members.has_section
    along[rib.members] = False
    if curved := list(members.curves):  # the rib of another span is level only from end to end
        along[curved] &= members.start_axes(np.array(curved))[:, 0, 2] < SPRINGING_SLOPE
    for group in ("bracing", *["ribs"] * isinstance(rib.structure.model.bridge, ArchBridge)):
        along[[members.index[name] for name in rib.structure.model.groups.get(group, ())]] = False
    return np.asarray(along)


def has_deck(rib: Rib) -> bool:
    return bool(rib.structure.model.plates or longitudinal_members(rib).any())


def _check_plates(rib: Rib) -> None:
    structure = rib.structure
    if not structure.layout.shells:
        return
    if rib.is_frame or np.isin(structure.skeleton.segments.member[structure.seams[0]], rib.members).any():
        raise NoFitError(
            "a plate works with the rib or the frame itself, and the hand methods take beams alone"
        )
    for name, plate in structure.model.plates.items():
        if plate.axis and plate.up and abs(plate.up[1]) > _LEVEL_CURVE * abs(plate.up[2]):
            raise _curved_in_plan(f"plate {shown(name)}")


def _curved_in_plan(part: str) -> NoFitError:
    cause = f"{part} is curved in plan, so the deck's load twists the bridge"
    return NoFitError(f"{cause}, and the hand methods take loads in the rib's plane")


def _check_shape(rib: Rib) -> None:
    if rib.span <= SAME_PLACE * rib.structure.size:
        raise NoFitError("the rib does not run along X, as the check needs")
    if rib.structure.members.offset[rib.members].any():
        raise NoFitError("the rib has an `offset`, and the check needs its axis to pass through its nodes")
    ends = rib.structure.layout.ends[rib.members]
    reaches = (rib.structure.layout.points[ends, 0] - rib.start[0]) / rib.span
    if rib.samples.tangent[:, 0].min() < -SAME_PLACE or np.abs(reaches - 0.5).max() > 0.5 + _NEAR:
        raise NoFitError(
            "the axis overhangs, and the hand methods take one height for each point of the span"
        )
    if rib.rise_vectors[:, 2].min() < _LEAST_RISE * rib.span:
        raise NoFitError(
            "the rib rises less than a hundredth of its span above its chord, so it is not an arch"
        )
    normal = unit(np.cross(rib.up, rib.chord))
    if np.abs((rib.samples.points - rib.start) @ normal).max() > _NEAR * rib.span:
        raise NoFitError("the axis does not lie in one plane, as every hand method assumes")
    if np.ptp(norm(rib.rise_vectors)) > _NEAR * rib.rise:
        raise NoFitError("the ribs differ in rise, so no one of them stands for the rest")
    if not rib.is_frame and abs(rib.chord[1]) > _NEAR * rib.span:
        raise NoFitError("the arch does not run along X; of skew structures, only frames have a hand method")


def _check_loaded_in_plane(rib: Rib) -> None:
    leans = unit(rib.rise_vectors)[:, 1]
    if leans.min() > _NEAR or leans.max() < -_NEAR:
        raise NoFitError(
            "the rib leans with no other to balance it, so weight bends it sideways, and the hand methods "
            "take loads in its plane"
        )
    members = rib.structure.members
    for m, curve in members.curves.items():
        bow = curve.point(0.5) - (curve.point(0.0) + curve.point(1.0)) / 2
        if abs(bow[1]) > max(_NEAR * rib.span, _LEVEL_CURVE * abs(bow[2])):
            raise _curved_in_plan(f"member {shown(members.names[m])}")


def _check_sections(rib: Rib) -> None:
    normals = np.array([unit(np.cross(rib.up, rib.chord)), [0.0, 1.0, 0.0]])
    square = np.abs(rib.samples.axes[:, 1] @ normals.T).max(axis=1)
    if square.min() < 1 - _NEAR:
        raise NoFitError("the rib's section is turned by `roll` or `up`, and Iy must act in the rib's plane")


def _released(structure: Structure, link: Link) -> tuple[bool, bool]:
    """Whether there is a pin where the rib enters the member, and where it leaves."""
    name = structure.members.names[link.member]
    release = structure.model.members[name].release or Release()
    if {"N", "Vz"} & {*release.start, *release.end}:
        raise NoFitError(f"member {shown(name)} is released in N or Vz, which no hand method allows for")
    start, end = "My" in release.start, "My" in release.end
    return (start, end) if link.forward else (end, start)


def _inner_hinges(rib: Rib, chain: Chain) -> set[float]:
    structure, found = rib.structure, []
    for i, link in enumerate(chain):
        name, curve = structure.members.names[link.member], structure.members.curve(link.member)
        found += [curve.point(locate(curve, at, name, ())) for at in structure.model.members[name].hinges]
        enters, leaves = _released(structure, link)
        found += [curve.point(float(not link.forward))] * (enters and i > 0)
        found += [curve.point(float(link.forward))] * (leaves and i < len(chain) - 1)
    return {round(float(point[0] - rib.start[0]) / rib.span, 3) for point in found}


def _restraint(rib: Rib, node: int) -> Floats:
    """Its stiffness in each global direction. A node with no support is held by what it stands on."""
    structure = rib.structure
    if (held := restraints(structure, node))[[0, 2]].any():
        return held
    bearings = [stiffness for _, stiffness in springs_at(structure, node) if stiffness[2]]
    ends, heights = structure.skeleton.alias[structure.layout.ends], structure.layout.points[:, 2]
    meeting = ends[(ends == node).any(axis=1) & ~structure.members.discrete]
    on_pier = heights[meeting].min() < heights[node] - _TIE_LEVEL * rib.rise
    return np.full(6, np.inf) if on_pier or not bearings else np.asarray(np.sum(bearings, axis=0))


def _is_pinned(rib: Rib, chain: Chain, node: int, end: int) -> bool:
    structure = rib.structure
    if _released(structure, chain[-end])[end] or not _restraint(rib, node)[4]:
        return True
    if rib.is_trussed:  # a support that holds only one joint against rotation does not fix a truss
        return node in structure.layout.ends[rib.chords]
    # The strips of a grillage stand on a rigid footing, which holds their hinges.
    return rib.is_frame and getattr(structure.model.bridge, "footings", "fixed") != "fixed" and rib.count > 1


def _tie(rib: Rib) -> tuple[int, ...]:
    """The members along the chord, if they are stiffer than what else keeps the springings from spreading."""
    abutments = in_series(*(_restraint(rib, node)[:1] for node in rib.end_nodes[0].tolist()))[0]
    if abutments == np.inf:
        return ()
    members = rib.structure.members
    middle = members.start + members.chord / 2 - rib.start
    level = np.abs(middle[:, 2] - middle[:, 0] / rib.span * rib.chord[2]) < _TIE_LEVEL * rib.rise
    tie = tuple(np.flatnonzero(longitudinal_members(rib) & level).tolist())
    fits = not rib.is_frame and len(rib.across(tie, 0.5)[0]) > 0
    if abutments and not (fits and replace(rib, tie=tie).tie_stiffness.axial / rib.span > abutments):
        return ()
    if not fits:
        raise NoFitError(
            "a springing is free to slide along the span, and the hand methods need abutments that take the "
            "thrust, or an arch with a tie along its chord"
        )
    return tie


def _refuse_chord(rib: Rib) -> None:
    """A line of members of which most make triangles in its own plane is no rib, but a chord of one."""
    structure, normal = rib.structure, unit(np.cross(rib.up, rib.chord))
    ends = structure.skeleton.alias[structure.layout.ends]
    off_plane = np.abs((structure.layout.points - rib.start) @ normal) > _NEAR * rib.span
    on_tie = nodes_of(structure, np.isin(np.arange(len(ends)), rib.tie))
    neighbours = defaultdict[int, set[int]](set)
    for first, second in ends[~off_plane[ends].any(axis=1)].tolist():
        neighbours[first].add(second)
        neighbours[second].add(first)
    apexes = [neighbours[a] & neighbours[b] for a, b in ends[[m for m, _ in rib.chains[0]]].tolist()]
    braced = sum(not on_tie[list(nodes)].all() for nodes in apexes)
    if braced > max(len(apexes) / 2, 2):
        name = shown(structure.members.names[rib.members[0]])
        raise NoFitError(
            f"member {name} and those in line with it are one chord of a truss, and do not carry the load "
            "alone. The check takes a trussed rib only as the `truss` of a [bridge]"
        )


def _form(rib: Rib, chain: Chain, end_nodes: Sequence[int]) -> Form:
    pins = [_is_pinned(rib, chain, node, end) for end, node in enumerate(end_nodes)]
    hinges = _inner_hinges(rib, chain)
    if rib.tie and hinges <= {0.5}:
        # A tie that can bend carries moment past a hinge in the rib.
        stiff = rib.structure.members.flexural[list(rib.tie)].any()
        return "three-hinged" if hinges and not stiff else "two-hinged"
    if not hinges and pins[0] == pins[1]:
        return "two-hinged" if pins[0] else "fixed"
    if hinges == {0.5} and all(pins) and not rib.is_frame:
        return "three-hinged"
    where = [*[0.0] * pins[0], *sorted(hinges), *[1.0] * pins[1]]
    raise NoFitError(
        f"the rib is hinged at {', '.join(f'{at:g}' for at in where)} of its span. The hand methods take "
        "both ends fixed, both hinged, or an arch hinged at both ends and at the crown"
    )


def survey(structure: Structure, names: Sequence[str] | None) -> tuple[Rib, Form, str]:
    """The ribs of one span, their form, and why they were chosen. Raises `NoFitError` if no form fits."""
    bridge = structure.model.bridge
    if isinstance(bridge, ArchBridge) and bridge.rib.truss:
        rib, because = find_trusses(structure, bridge, names)
    else:
        chains, because = find_ribs(structure, names)
        rib = Rib(structure, tuple(chains))
    _check_shape(rib)
    _check_loaded_in_plane(rib)
    _check_plates(rib)
    _check_sections(rib)
    rib = replace(rib, tie=_tie(rib))
    if not rib.is_trussed:
        _refuse_chord(rib)
    forms = {_form(rib, *one) for one in zip(rib.chains, rib.end_nodes.tolist(), strict=True)}
    if len(forms) > 1:
        raise NoFitError("the ribs differ in their hinges, so no one of them stands for the rest")
    return rib, forms.pop(), because
