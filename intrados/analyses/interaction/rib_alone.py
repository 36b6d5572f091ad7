"""The same bridge with a deck that takes no part in the rib's bending."""

from dataclasses import replace

import numpy as np

from intrados.errors import SolveError
from intrados.fem.results.cuts import reach
from intrados.fem.structure.structure import Structure, rejoined
from intrados.model import FREEDOMS, SECTION_FORCES, At, Member, Release, SectionForce, Support
from intrados.model.schema.structure import Released
from intrados.numerics.arrays import Bools, Floats, norm
from intrados.numerics.sparsity import components

_MOST_HOLDS = 200


def nodes_of(structure: Structure, chosen: Bools) -> Bools:
    """Which of the model's nodes lie on the chosen members."""
    layout, alias = structure.layout, structure.skeleton.alias
    out = np.zeros(len(alias), dtype=bool)
    out[alias[layout.ends[chosen]]] = True
    out[alias[[node for node, (m, _) in layout.carried.items() if chosen[m]]]] = True
    return np.asarray(out[alias])


def _pinned(member: Member, start: bool, end: bool, moment: SectionForce = "My") -> Member:
    def freed(given: tuple[Released, ...], pin: bool) -> tuple[Released, ...]:
        return (*given, moment) if pin and moment not in given else given

    release = member.release or Release()
    return replace(member, release=Release(start=freed(release.start, start), end=freed(release.end, end)))


def _freed(spring: Member, axes: Floats, tall: bool) -> Member:
    """As a pin. One that is `tall` must pass no shear along X either, like a post with two pins."""
    about, along = 3 + int(np.abs(axes[:, 1]).argmax()), int(np.abs(axes[:, 0]).argmax())
    free, given = {FREEDOMS[about], FREEDOMS[along if tall else about]}, spring.stiffness or {}
    if tall and all(name in spring.fix or given.get(name) for name in free):
        return _pinned(spring, True, True, SECTION_FORCES[about])
    stiffness = {name: size for name, size in given.items() if name not in free}
    return replace(spring, stiffness=stiffness, fix=tuple(name for name in spring.fix if name not in free))


def _simple_spans(
    member: Member, ends: Floats, on_rib: Bools, breaks: Floats, last: float, gap: float
) -> Member:
    """Pinned to the rib, and on the near side of each break: cross beams there stay fixed to the far side."""
    inside = breaks[(breaks > ends.min() + gap) & (breaks < ends.max() - gap)]
    broken = (ends == ends.max()) & (ends < last - gap) & (np.abs(breaks[:, None] - ends) <= gap).any(axis=0)
    hinges = (*member.hinges, *(At(x=x) for x in inside.tolist()))
    return replace(_pinned(member, *(on_rib | broken).tolist()), hinges=hinges)


def _held(structure: Structure, members: dict[str, Member], off_ribs: Bools) -> Structure:
    """Holds what the pins have set free: a length of deck that slides, or a cross beam that spins.

    Each hold stops one mechanism, so none makes the structure stiffer.
    """
    supports, names = dict(structure.model.supports), list(structure.layout.node_index)
    for _ in range(_MOST_HOLDS):
        alone = rejoined(structure, members=members, supports=supports)
        if (motion := alone.bodies.mechanism(alone.idle)) is None:
            break
        sizes = np.abs(motion[: len(names)]).round(7)
        dof = 0 if (sizes[:, 0] * off_ribs).any() else 4
        free = sizes[:, 0] * off_ribs if dof == 0 else sizes[:, 4] * (not sizes[:, :3].any())
        if not free.any():
            alone.refuse_mechanism()
        name = names[int(structure.skeleton.alias[free.argmax()])]
        support = supports.get(name, Support())
        supports[name] = replace(support, fix=(*support.fix, FREEDOMS[dof]))
    return alone


def _deck_side(structure: Structure, deck: Bools, on_ribs: Bools) -> Bools:
    """The nodes off the ribs that are joined to the deck without passing through one."""
    layout = structure.layout
    carried = [(node, end) for node, (m, _) in layout.carried.items() for end in layout.ends[m]]
    pairs = np.concatenate([layout.ends, np.array(carried, dtype=np.int64).reshape(-1, 2)])
    group = components(len(on_ribs), pairs[~on_ribs[pairs].any(axis=1)])
    return np.asarray(np.isin(group, group[nodes_of(structure, deck) & ~on_ribs]))


def without_deck_action(structure: Structure, ribs: Bools, deck: Bools) -> Structure:
    """The deck is hinged wherever the rib carries it, and whatever joins the two is pinned at both ends.

    A tie keeps its tension, and the deck its stiffness across the bridge.
    """
    members, layout = structure.members, structure.layout
    lengthwise = np.abs(members.chord[:, 0]) > 0.5 * norm(members.chord)
    along = deck & (members.flexural | members.rigid) & lengthwise
    if not along.any():
        raise SolveError("the deck has no beam along the span, so it has no stiffness to take away")
    on_ribs = nodes_of(structure, ribs)
    beyond = _deck_side(structure, deck, on_ribs)
    on_deck, springs = nodes_of(structure, along), layout.ends[members.discrete]
    feet = on_ribs.copy()  # and the far sides of springs on the ribs
    feet[springs[on_ribs[springs].any(axis=1) & ~on_deck[springs].any(axis=1)]] = True
    joining = feet[layout.ends].any(axis=1) & (beyond & ~feet)[layout.ends].any(axis=1)
    posts = np.flatnonzero(~ribs & ~along & joining)
    carried = on_deck & on_ribs
    carried[layout.ends[posts]] |= (beyond & ~feet)[layout.ends[posts]]
    breaks = np.sort(layout.points[carried, 0])
    changed, ends, gap = dict(structure.model.members), reach(members), 1e-6 * structure.size
    # Where a post ends in nothing but springs, they become its pin.
    on_spring = np.bincount(layout.ends[~members.discrete].ravel(), minlength=len(feet)) == 1
    on_spring &= np.isin(np.arange(len(feet)), springs) & ~on_ribs & ~on_deck
    for m, axes in zip(posts.tolist(), members.start_axes(posts), strict=True):
        name, axis = members.names[m], int(np.abs(axes[:, 1]).argmax())
        if members.discrete[m]:
            changed[name] = _freed(changed[name], axes, bool(abs(members.chord[m, 2]) > gap))
        elif not members.axial_only[m]:  # one that lies across the bridge is freed in twist, at the rib only
            pins, own = feet[layout.ends[m]] | (axis > 0), layout.ends[m]
            start, end = (pins & ~on_spring[own]).tolist()
            changed[name] = _pinned(changed[name], start, end, SECTION_FORCES[3 + axis])
            pinning = np.flatnonzero(
                members.discrete & np.isin(layout.ends, own[pins & on_spring[own]]).any(axis=1)
            )
            for s, own_axes in zip(pinning.tolist(), members.start_axes(pinning), strict=True):
                changed[members.names[s]] = _freed(changed[members.names[s]], own_axes, False)
    for m in np.flatnonzero(along).tolist():
        name, on_rib = members.names[m], on_ribs[layout.ends[m]]
        changed[name] = _simple_spans(changed[name], ends[m], on_rib, breaks, ends[along].max(), gap)
    return _held(structure, changed, beyond)
