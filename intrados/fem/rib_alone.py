"""The same bridge with a deck that takes no part in the rib's bending."""

from dataclasses import replace

import numpy as np

from intrados.elements.arrays import Bools, Floats, norm
from intrados.errors import SolveError
from intrados.fem.cuts import reach
from intrados.fem.structure import Structure, rejoined
from intrados.model import FREEDOMS, At, Member, Release, SectionForce, Support

_MOST_HOLDS = 200


def nodes_of(structure: Structure, chosen: Bools) -> Bools:
    """Which of the model's nodes lie on the chosen members."""
    layout, alias = structure.layout, structure.skeleton.alias
    out = np.zeros(len(alias), dtype=bool)
    out[alias[layout.ends[chosen]]] = True
    out[alias[[node for node, (m, _) in layout.carried.items() if chosen[m]]]] = True
    return np.asarray(out[alias])


def _pinned(member: Member, start: bool, end: bool) -> Member:
    def freed(given: tuple[SectionForce, ...], pin: bool) -> tuple[SectionForce, ...]:
        return (*given, "My") if pin and "My" not in given else given

    release = member.release or Release()
    return replace(member, release=Release(start=freed(release.start, start), end=freed(release.end, end)))


def _simple_spans(
    member: Member, ends: Floats, on_rib: Bools, breaks: Floats, last: float, gap: float
) -> Member:
    """Pinned to the rib, and on the near side of each break: cross beams there stay fixed to the far side."""
    inside = breaks[(breaks > ends.min() + gap) & (breaks < ends.max() - gap)]
    broken = (ends == ends.max()) & (ends < last - gap) & (np.abs(breaks[:, None] - ends) <= gap).any(axis=0)
    hinges = (*member.hinges, *(At(x=x) for x in inside.tolist()))
    return replace(_pinned(member, *(on_rib | broken).tolist()), hinges=hinges)


def _held_lengthwise(structure: Structure, members: dict[str, Member], on_deck: Bools) -> Structure:
    """A deck that only its columns kept from sliding is now held at one node of each length."""
    supports, names = dict(structure.model.supports), list(structure.layout.node_index)
    for _ in range(_MOST_HOLDS):
        alone = rejoined(structure, members=members, supports=supports)
        motion = alone.bodies.mechanism(alone.gauge)
        sliding = np.zeros(1) if motion is None else np.abs(motion[: len(names), 0]).round(9) * on_deck
        if not sliding.any():
            break
        name = names[int(structure.skeleton.alias[sliding.argmax()])]
        support = supports.get(name, Support())
        supports[name] = replace(support, fix=(*support.fix, FREEDOMS[0]))
    alone.refuse_mechanism()
    return alone


def without_deck_action(structure: Structure, ribs: Bools, deck: Bools) -> Structure:
    """The deck is hinged wherever the rib carries it, and the columns between the two are pinned at both
    ends.

    A tie keeps its tension, and the deck its stiffness across the bridge.
    """
    members, layout = structure.members, structure.layout
    on_ribs, on_deck = nodes_of(structure, ribs), nodes_of(structure, deck)
    posts = ~ribs & ~deck & on_deck[layout.ends].any(axis=1) & ~on_deck[layout.ends].all(axis=1)
    carried = np.zeros(len(on_deck), dtype=bool)
    carried[layout.ends[posts]] = True
    breaks = np.unique(layout.points[on_deck & (carried | on_ribs), 0])
    along = deck & ~members.bar & (np.abs(members.chord[:, 0]) > 0.5 * norm(members.chord))
    if not along.any():
        raise SolveError("the deck has no beam along the span, so it has no stiffness to take away")
    changed, ends, gap = dict(structure.model.members), reach(members), 1e-6 * structure.size
    for m in np.flatnonzero(posts & ~members.bar):
        changed[members.names[m]] = _pinned(changed[members.names[m]], True, True)
    for m in np.flatnonzero(along):
        name, on_rib = members.names[m], on_ribs[layout.ends[m]]
        changed[name] = _simple_spans(changed[name], ends[m], on_rib, breaks, ends[along].max(), gap)
    return _held_lengthwise(structure, changed, on_deck & ~on_ribs)
