"""Finds the members that make up each rib, from springing to springing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from intrados.elements.family import ElementMatrices
from intrados.errors import Fault, ModelError
from intrados.fem.structure.structure import Structure
from intrados.model import ArchBridge, BarrelBridge, BeamBridge, FrameBridge
from intrados.model.wording import few, shown, suggest
from intrados.numerics.arrays import Bools, Floats

_ALIKE = 1e-6  # of the structure's size: points any closer coincide
_FLAT = 1e-3  # a slope that counts as level
SPRINGING_SLOPE = 0.15  # the least sine of the slope at which an arch leaves a springing


class NoFitError(Exception):
    """No hand method fits the structure, for the reason given."""


class Link(NamedTuple):
    """A member of a rib. It is `forward` if its first node is the nearer to the first springing."""

    member: int
    forward: bool


Chain = tuple[Link, ...]


def nodes_of(structure: Structure, link: Link) -> tuple[int, int]:
    first, second = structure.skeleton.alias[structure.layout.ends[link.member]].tolist()
    return (first, second) if link.forward else (second, first)


def springings(structure: Structure, chain: Chain) -> tuple[int, int]:
    return nodes_of(structure, chain[0])[0], nodes_of(structure, chain[-1])[1]


def tangents(structure: Structure, link: Link) -> Floats:
    """[2, 3] the direction of the rib where it enters the member, and where it leaves."""
    both = structure.members.axis(np.array([link.member]), np.array([[0.0, 1.0]])).axes[0, :, 0]
    return both if link.forward else -both[::-1]


def is_upright(structure: Structure, member: int) -> bool:
    """Whether its ends lie at one X, as those of a pier or a column do."""
    chord = structure.members.chord[member]
    return bool(abs(chord[0]) <= _FLAT * abs(chord[2]))


def kinks(structure: Structure, chain: Chain) -> list[float]:
    """The angle in degrees through which the axis turns at each joint."""
    cosines = [tangents(structure, a)[1] @ tangents(structure, b)[0] for a, b in pairwise(chain)]
    return list(np.degrees(np.arccos(np.clip(cosines, -1, 1))).tolist())


def springs_at(structure: Structure, node: int) -> Iterator[tuple[int, Floats]]:
    """For each spring member at a node: its other node, and its stiffness in each global direction."""
    members, ends = structure.members, structure.skeleton.alias[structure.layout.ends]
    for m in np.flatnonzero(members.discrete & (ends == node).any(axis=1)):
        out, family = ElementMatrices.zeros(1), members.kinds[members.kind[m]].family
        family.fill(out, np.array([0]), members, np.array([m]), np.array([[0.0, 1.0]]), ())
        fixed = (np.abs(out.held[0]) > _FLAT).any(axis=0)
        yield int(ends[m].sum() - node), np.where(fixed, np.inf, np.diag(out.stiffness[0]).round(9))


def in_series(first: Floats, second: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return 1 / (1 / first + 1 / second)


def restraints(structure: Structure, node: int, passed: tuple[int, ...] = ()) -> Floats:
    """The stiffness in each global direction of a node's support, and of others through spring members."""
    supports = structure.supports
    axes = supports.axes(np.array([node]))[0]
    fixed = (np.abs(axes[supports.fixed[node]]) > _FLAT).any(axis=0)
    held = np.where(fixed, np.inf, supports.springs[node] @ (axes**2 * (np.abs(axes) > _FLAT)))
    for other, stiffness in springs_at(structure, node):
        if other not in passed:
            held += in_series(stiffness, restraints(structure, other, (*passed, node)))
    return held


def _leaving(structure: Structure, members: Iterable[int]) -> dict[int, list[Link]]:
    found = defaultdict(list)
    for link in (Link(m, forward) for m in members for forward in (True, False)):
        found[nodes_of(structure, link)[0]].append(link)
    return found


def _joined(structure: Structure, names: Sequence[str]) -> list[Chain]:
    """These members as lines that do not branch, each running towards +X."""
    members, points = structure.members, structure.layout.points
    chosen = [members.index[name] for name in names]
    if bars := [members.names[m] for m in chosen if not members.flexural[m]]:
        raise ModelError([Fault(("rib",), f"member {few(bars)} is not a beam; name only the rib's beams")])
    leaving, chains = _leaving(structure, chosen), list[Chain]()
    tips = sorted((node for node, links in leaving.items() if len(links) == 1), key=lambda n: points[n, 0])
    while tips and max(map(len, leaving.values())) <= 2:
        chain = [leaving[tips.pop(0)][0]]
        while (end := nodes_of(structure, chain[-1])[1]) not in tips:
            chain += [link for link in leaving[end] if link.member != chain[-1].member]
        tips.remove(end)
        chains.append(tuple(chain))
    if sum(map(len, chains)) != len(chosen):
        cause = "these members branch or close on themselves; name those of one line from end to end"
        raise ModelError([Fault(("rib",), cause)])
    return chains


def _pier_tops(structure: Structure, leaving: dict[int, list[Link]], held: Bools) -> Iterator[int]:
    """The nodes at which two arches meet, on upright beams that rise from a support."""
    for node in np.flatnonzero(held).tolist():
        while above := [
            link
            for link in leaving[node]
            if is_upright(structure, link.member) and tangents(structure, link)[0, 2] > 0
        ]:
            node = nodes_of(structure, above[0])[1]
            ways = np.array([tangents(structure, link)[0] for link in leaving[node]])
            rising = ways[ways[:, 2] > SPRINGING_SLOPE, 0]
            if (rising > _FLAT).any() and (rising < -_FLAT).any():
                yield node
                break


def _walks(structure: Structure) -> Iterator[Chain]:
    """Follows beams up from each support or pier, by the least change of direction, to another."""
    members, points = structure.members, structure.layout.points
    leaving = _leaving(structure, np.flatnonzero(members.flexural).tolist())
    held = np.asarray((structure.supports.fixed | (structure.supports.springs > 0))[:, [0, 2]].any(axis=1))
    for node in np.unique(structure.skeleton.alias[structure.layout.ends[members.discrete]]).tolist():
        held[node] |= restraints(structure, node)[[0, 2]].any()
    held[list(_pier_tops(structure, leaving, held))] = True

    def onward(node: int, used: set[int]) -> Iterator[tuple[Link, Floats]]:
        for link in leaving[node]:
            way = tangents(structure, link)[0]
            if link.member not in used and way[0] > -_FLAT and abs(way[1]) < 0.97:
                yield link, way

    for start in np.flatnonzero(held).tolist():
        for first in [link for link, way in onward(start, set()) if way[2] > _FLAT]:
            chain, used = [first], {first.member}
            while not held[end := nodes_of(structure, chain[-1])[1]]:
                arriving = tangents(structure, chain[-1])[1]
                if not (directions := {link: way @ arriving for link, way in onward(end, used)}):
                    break
                chain.append(max(directions, key=directions.__getitem__))
                used.add(chain[-1].member)
            descends = tangents(structure, chain[-1])[1, 2] < tangents(structure, first)[0, 2] - _FLAT
            if held[end] and descends and points[end, 0] - points[start, 0] > _ALIKE * structure.size:
                yield tuple(chain)


def _candidates(structure: Structure) -> list[Chain]:
    model = structure.model
    match model.bridge:
        case ArchBridge():
            return [(Link(structure.members.index[name], True),) for name in model.groups["ribs"]]
        case BarrelBridge() | FrameBridge(shells=True):
            raise NoFitError(
                "the hand methods take a rib or a frame of beams, and this bridge is of shells. For them, "
                'describe it as type = "arch", or as a frame without `shells`'
            )
        case FrameBridge():
            return _joined(structure, model.members_in(("legs", "deck")))
        case BeamBridge():
            raise NoFitError(
                "this is a beam-and-slab deck, not an arch or a rigid frame. Katalenich's rules for slabs "
                "and stringers are in intrados.verification.decks"
            )
    return list(_walks(structure))


def _extent(structure: Structure, chain: Chain) -> Floats:
    return np.asarray(structure.layout.points[list(springings(structure, chain)), 0])


def members_named(structure: Structure, names: Sequence[str]) -> Sequence[str]:
    known = [*structure.model.members, *structure.model.groups]
    faults = [
        Fault(("rib",), f"there is no member or group {shown(name)}; {suggest(str(name), known)}")
        for name in names
        if name not in known
    ]
    if faults or not (members := structure.model.members_in(names)):
        raise ModelError(faults or [Fault(("rib",), "names no member; give one or more, or leave it out")])
    return members


def _named(structure: Structure, names: Sequence[str]) -> list[Chain]:
    chains = _joined(structure, members_named(structure, names))
    if np.ptp([_extent(structure, chain) for chain in chains], axis=0).max() > _ALIKE * structure.size:
        cause = "these members are not one rib, nor ribs side by side; name all those of one span"
        raise ModelError([Fault(("rib",), cause)])
    return chains


def find_ribs(structure: Structure, names: Sequence[str] | None) -> tuple[list[Chain], str]:
    """The ribs of one span, and why they were chosen. A named rib brings those that share its load."""
    chosen = [] if names is None else _named(structure, names)
    found = _candidates(structure)
    if not (chosen or found):
        raise NoFitError(
            "no line of beams rises from one support and comes down to another further along X, as an arch "
            "or a frame does. If there is a rib, name its members with --rib"
            + ". No hand method takes a spring inside a rib"
            * bool(structure.members.discrete.any())
        )

    # Beside an arch, a line that starts or ends upright is one of its columns with a length of its deck.
    arches = [c for c in found if not any(is_upright(structure, link.member) for link in (c[0], c[-1]))]
    found = found if chosen else arches or found

    def rank(chain: Chain) -> tuple[float, float]:
        span = round(float(np.ptp(_extent(structure, chain))) / structure.size, 6)
        return -span, round(max(kinks(structure, chain), default=0.0), 2)

    first, gap = chosen[0] if chosen else min(found, key=rank), _ALIKE * structure.size
    beside = [c for c in found if np.abs(_extent(structure, c) - _extent(structure, first)).max() <= gap]
    because = "named" if chosen else "made by [bridge]" if structure.model.bridge else "joins two supports"
    if not chosen and len(beside) < len(found):
        because = f"the longest of {len(found)} found"
    chosen = chosen or [first]
    for chain in beside:
        taken = {springings(structure, one)[0] for one in chosen}
        if springings(structure, chain)[0] not in taken and rank(chain)[1] <= rank(first)[1] + 1:
            chosen.append(chain)
            because = "named, with those beside it" if names else because
    return sorted(chosen, key=lambda c: structure.layout.points[springings(structure, c)[0], 1]), because
