"""The same bridge with a deck that takes no part in the rib's bending."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from intrados.errors import SolveError
from intrados.fem.results.cuts import reach
from intrados.fem.structure.structure import Structure, rejoined, with_members
from intrados.model import FREEDOMS, SECTION_FORCES, At, Member, Release, SectionForce, Support
from intrados.model.schema.structure import Released
from intrados.numerics.arrays import Bools, Floats, Ints, norm
from intrados.numerics.sparsity import components

if TYPE_CHECKING:
    from intrados.analyses.interaction.hinged_slab import HingeLines

_MOST_HOLDS = 200
_SAME_X = 1e-6  # of the structure's size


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
        dof = 0 if (sizes[:, 0] * off_ribs[: len(names)]).any() else 4
        free = sizes[:, 0] * off_ribs[: len(names)] if dof == 0 else sizes[:, 4] * (not sizes[:, :3].any())
        if not free.any():
            alone.refuse_mechanism()
        name = names[int(structure.skeleton.alias[free.argmax()])]
        support = supports.get(name, Support())
        supports[name] = replace(support, fix=(*support.fix, FREEDOMS[dof]))
    return alone


def _deck_side(structure: Structure, deck: Bools, on_ribs: Bools, in_slab: Bools) -> Bools:
    """The nodes off the ribs that are joined to the deck without passing through one."""
    layout = structure.layout
    carried = [(node, end) for node, (m, _) in layout.carried.items() for end in layout.ends[m]]
    pairs = np.concatenate([layout.ends, np.array(carried, dtype=np.int64).reshape(-1, 2)])
    group = components(len(on_ribs), pairs[~on_ribs[pairs].any(axis=1)])
    return np.asarray(np.isin(group, group[(nodes_of(structure, deck) | in_slab) & ~on_ribs]))


def _with_pinned_posts(structure: Structure, posts: Ints, feet: Bools, ends_here: Bools) -> dict[str, Member]:
    """`ends_here` marks the nodes of the ribs and the deck."""
    members, layout = structure.members, structure.layout
    changed, gap = dict(structure.model.members), _SAME_X * structure.size
    # Where a post ends in nothing but springs, they become its pin.
    on_spring = np.bincount(layout.ends[~members.discrete].ravel(), minlength=len(feet)) == 1
    on_spring &= np.isin(np.arange(len(feet)), layout.ends[members.discrete]) & ~ends_here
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
    return changed


def _with_hinged_slab(
    structure: Structure,
    changed: dict[str, Member],
    beams: Bools,
    slab: Bools,
    lines: "HingeLines",
    on_ribs: Bools,
) -> Structure:
    """Hinges the slab, and in `changed` the `beams` that run along in it, on one side of the `lines`."""
    from intrados.analyses.interaction.hinged_slab import hinged, nodes_of_shells, sides_of

    shells, members, skeleton = structure.layout.shells, structure.members, structure.skeleton
    assert shells
    ends, member, ways = structure.seams[1], skeleton.segments.member, np.sign(members.chord[:, 0])
    inner = beams[member] & lines.nodes[ends[:, 1]] & (skeleton.segments.span[:, 1] < 1)
    # A hinge frees the part of its member that comes before it.
    if len(way := np.unique(ways[member[inner]])) > 1:
        raise SolveError(
            "the beams in the slab cannot be hinged, as they run both ways. Draw them all one way"
        )
    way = way if len(way) else np.ones(1)
    sides, nodes = (
        way * sides_of(structure, shells, lines) * slab[:, None],
        nodes_of_shells(structure, shells),
    )
    behind = np.where(ways[member] == way, ends[:, 0], ends[:, 1])
    goes_on = lines.nodes & np.isin(np.arange(len(lines.nodes)), [*nodes[sides > 0], *behind[beams[member]]])
    for m in np.flatnonzero(beams).tolist():
        name, own = members.names[m], skeleton.alias[structure.layout.ends[m]]
        pins = on_ribs[own] | (goes_on[own] & (np.array([-1, 1]) * ways[m] == way))
        at = members.curve(m).fraction(skeleton.segments.span[inner & (member == m), 1]).tolist()
        hinges, offset = (*changed[name].hinges, *at), changed[name].offset
        level = offset and replace(offset, z=None)
        changed[name] = replace(_pinned(changed[name], *pins.tolist()), hinges=hinges, offset=level)
    freed = (sides != 0) & (np.isin(nodes, np.flatnonzero(on_ribs)) | ((sides < 0) & goes_on[nodes]))
    lowered = with_members(structure, offset=members.offset * np.where(beams[:, None], [1, 0], 1))
    return replace(
        lowered, layout=replace(lowered.layout, shells=hinged(structure, shells, slab, lines, freed))
    )


def without_deck_action(
    structure: Structure, ribs: Bools, deck: Bools, slab: Bools | None = None
) -> Structure:
    """The deck is hinged wherever the rib carries it, and whatever joins the two is pinned at both ends.

    A tie keeps its tension, and the deck its stiffness across the bridge. `slab` marks the deck's shells.
    """
    members, layout, alias = structure.members, structure.layout, structure.skeleton.alias
    lengthwise = np.abs(members.chord[:, 0]) > 0.5 * norm(members.chord)
    along = deck & (members.flexural | members.rigid) & lengthwise
    if slab is None and not along.any():
        raise SolveError("the deck has no beam along the span, so it has no stiffness to take away")
    on_ribs, in_slab = nodes_of(structure, ribs), np.zeros(len(alias), dtype=bool)
    if slab is not None and layout.shells:
        from intrados.analyses.interaction.hinged_slab import hinge_lines, nodes_of_shells

        in_slab = np.isin(alias, nodes_of_shells(structure, layout.shells)[slab])
    beyond = _deck_side(structure, deck, on_ribs, in_slab)
    on_deck, springs = nodes_of(structure, along) | in_slab, layout.ends[members.discrete]
    feet = on_ribs.copy()  # and the far sides of springs on the ribs
    feet[springs[on_ribs[springs].any(axis=1) & ~on_deck[springs].any(axis=1)]] = True
    joining = feet[layout.ends].any(axis=1) & (beyond & ~feet)[layout.ends].any(axis=1)
    posts = np.flatnonzero(~ribs & ~along & joining)
    carried = on_deck & on_ribs
    carried[layout.ends[posts]] |= (beyond & ~feet)[layout.ends[posts]]
    changed, ends = _with_pinned_posts(structure, posts, feet, on_ribs | on_deck), reach(members)
    breaks, gap = np.sort(layout.joints[carried, 0]), _SAME_X * structure.size
    last = ends[along].max(initial=-np.inf)
    if slab is not None and layout.shells:
        seams = layout.shells.grid.seams
        joined = along & np.isin(np.arange(len(along)), seams.member[slab[seams.row]])
        across = ~lengthwise & ~members.axial_only & (beyond | on_deck)[layout.ends].all(axis=1) & ~ribs
        lines = hinge_lines(structure, layout.shells, slab, alias[carried], across)
        structure, along = (
            _with_hinged_slab(structure, changed, joined, slab, lines, on_ribs),
            along & ~joined,
        )
    for m in np.flatnonzero(along).tolist():
        name, on_rib = members.names[m], on_ribs[layout.ends[m]]
        changed[name] = _simple_spans(changed[name], ends[m], on_rib, breaks, last, gap)
    return _held(structure, changed, beyond)
