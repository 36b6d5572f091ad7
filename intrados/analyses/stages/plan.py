"""What stands at each stage, and what it changes: all that does not depend on the mesh."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from intrados.analyses.stages.checks import names_in
from intrados.analyses.stages.fitting import Placing, placings, settled
from intrados.analyses.stages.substructure import Substructure, no_shells
from intrados.errors import Fault, ModelError, Place, SolveError
from intrados.fem.structure.skeleton import CUT, SAME_JOINT, SPLICE, build_skeleton
from intrados.fem.structure.structure import Structure, assembled
from intrados.fem.structure.supports import build_supports
from intrados.geometry.layout import locate
from intrados.model import Adjust, At, Jack, Part, Stage, Stages
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, Ints, keys, norm

_Listed = tuple[str, Bools, Place]


@dataclass(frozen=True)
class PlannedStage:
    """Arrays are over the segments, connectors, nodes and shells of the whole."""

    stage: Stage
    place: Place
    standing: Substructure
    structure: Structure
    supported: Bools
    added: Substructure  # in the first stage, what is there from the start too
    placings: list[Placing]
    locked: Bools  # links that stood open until now
    newly_held: Bools  # [node, 6]
    poured: Bools
    wet: Bools  # shells that have been poured, now or earlier, and are not yet added

    def refused(self, place: Place, cause: str) -> ModelError:
        return _refused(self.stage, place, cause)

    @property
    def adds_cables(self) -> bool:
        members = self.standing.whole.members
        return bool((members.tension_only | members.sags)[self.added.members].any())


class _Site(NamedTuple):
    segments: Bools
    closed: Bools
    supported: Bools
    shells: Bools
    wet: Bools

    def standing(self, whole: Structure, tied: Bools | None = None) -> Substructure:
        return Substructure(whole, self.segments, self.shells, tied)


@contextmanager
def during(stage: Stage) -> Iterator[None]:
    try:
        yield
    except SolveError as error:
        raise type(error)(f"stage {shown(stage.name)}: {error}", error.fraction, error.last) from None


def _refused(stage: Stage, place: Place, cause: str) -> ModelError:
    return ModelError([Fault(place, f"stage {shown(stage.name)} {cause}")])


def position(structure: Structure, member: str, at: float | At, place: Place) -> tuple[int, float]:
    m = structure.members.index[member]
    return m, locate(structure.members.curve(m), at, member, place)


def _span(structure: Structure, part: Part, place: Place) -> tuple[float, float]:
    assert not isinstance(part.from_, tuple)
    assert not isinstance(part.to, tuple)
    low = position(structure, part.member, part.from_ or 0.0, (*place, "from"))[1]
    high = position(structure, part.member, 1.0 if part.to is None else part.to, (*place, "to"))[1]
    if high - low <= 2 * SAME_JOINT:
        cause = f"`from` must come before `to`, counted from the first node of member {shown(part.member)}"
        raise ModelError([Fault(place, cause)])
    return low, high


def _joints(drawn: Structure, stage: Stage, place: Place) -> Iterator[tuple[int, float, int]]:
    for key, entries in (("add", stage.add), ("remove", stage.remove)):
        for i, part in enumerate(entries):
            if isinstance(part, Part) and part.member:
                m = drawn.members.index[part.member]
                yield from ((m, t, SPLICE) for t in _span(drawn, part, (*place, key, i)))
    cuts: dict[str, tuple[Jack | Adjust, ...]] = {"jack": stage.jack, "adjust": stage.adjust}
    for key, jacks in cuts.items():
        for i, jack in enumerate(jacks):
            if jack.member is not None and jack.at is not None:
                for member in drawn.model.members_in([jack.member]):
                    yield *position(drawn, member, jack.at, (*place, key, i, "at")), CUT


def further_joints(drawn: Structure, spec: Stages, place: Place) -> list[tuple[int, float, int]]:
    """As `build_skeleton` takes them."""
    stages = enumerate(spec.stages)
    return [joint for i, stage in stages for joint in _joints(drawn, stage, (*place, "stages", i))]


def jointed(drawn: Structure, spec: Stages, place: Place) -> Structure:
    """The whole structure, with a joint wherever a part ends or a jack stands."""
    if not (further := further_joints(drawn, spec, place)):
        return drawn
    model, layout = drawn.model, drawn.layout
    skeleton = build_skeleton(model, layout, further)
    return assembled(model, layout, skeleton, build_supports(model, layout, skeleton), drawn.cases)


def connector_places(whole: Structure) -> tuple[Ints, Floats]:
    """The member and the parameter of each connector."""
    found = [whole.skeleton.added[node] for node in whole.skeleton.connectors.nodes[:, 1].tolist()]
    member, t = np.reshape(found, (-1, 2)).T
    return member.astype(np.int64), t


def _beside(whole: Structure, chosen: Bools) -> Bools:
    """The connectors that lie at an end of one of the `chosen` segments."""
    segments = whole.skeleton.segments
    ends = [keys(segments.member[chosen], t) for t in segments.span[chosen].T]
    return np.isin(keys(*connector_places(whole)), ends)


def _listed(whole: Structure, stage: Stage, key: str, place: Place) -> Iterator[_Listed]:
    """Each member or part under `add` or `remove`: words for it, its segments, and its place."""
    segments, index = whole.skeleton.segments, whole.members.index
    for i, entry in enumerate(getattr(stage, key)):
        here = (*place, key, i)
        if isinstance(entry, str):
            for member in whole.model.members_in([entry]):
                yield f"member {shown(member)}", segments.member == index[member], here
        elif entry.member:
            (low, high), middle = _span(whole, entry, here), segments.span.mean(axis=1)
            chosen = (segments.member == index[entry.member]) & (middle > low) & (middle < high)
            yield f"a part of member {shown(entry.member)}", chosen, here


def _plates_listed(whole: Structure, stage: Stage, key: str, place: Place) -> Iterator[_Listed]:
    """The same for plates and their shells, also under `pour`. The plates of a group count as one."""
    if not (shells := whole.layout.shells):
        return
    from intrados.analyses.stages.plates import shells_in

    for i, entry in enumerate(getattr(stage, key)):
        here, grid = (*place, key, i), shells.grid
        if isinstance(entry, str):
            if plates := [grid.surfaces.index[name] for name in whole.model.plates_in([entry])]:
                what = "plate" if entry in whole.model.plates else "every plate of group"
                yield f"{what} {shown(entry)}", np.isin(grid.plate, plates), here
        elif entry.plate is not None:
            yield f"a part of plate {shown(entry.plate)}", shells_in(shells, entry, here), here


def _nodes(whole: Structure, names: tuple[str, ...]) -> Bools:
    out = np.zeros(len(whole.skeleton.points), dtype=bool)
    out[[whole.node(name) for name in names]] = True
    return out


def _at_start(whole: Structure, spec: Stages) -> _Site:
    names = names_in(entry for stage in spec.stages for entry in (*stage.add, *stage.pour))
    later, shells = whole.model.members_in(names), no_shells(whole)
    if whole.layout.shells:
        grid = whole.layout.shells.grid
        shells = ~np.isin(grid.plate, [grid.surfaces.index[name] for name in whole.model.plates_in(names)])
    segments = ~np.isin(whole.skeleton.segments.member, [whole.members.index[name] for name in later])
    supported = _nodes(whole, tuple(whole.model.supports))
    for stage in spec.stages:
        supported &= ~_nodes(whole, stage.support)
    closed = np.zeros(len(whole.skeleton.connectors.nodes), dtype=bool)
    return _Site(segments, closed, supported, shells, no_shells(whole))


def _grown(stage: Stage, listed: Iterable[_Listed], there: Bools) -> Bools:
    out = there.copy()
    for words, chosen, here in listed:
        if there[chosen].all():
            raise _refused(stage, here, f"adds {words}, which is there already; add it once")
        out |= chosen
    return out


def _left(stage: Stage, listed: Iterable[_Listed], before: Bools, grown: Bools) -> Bools:
    out = grown.copy()
    for words, chosen, here in listed:
        if not before[chosen].any() or (grown & ~before)[chosen].any():
            mend = "What is added anywhere is there only from then on: add it in an earlier stage"
            raise _refused(stage, here, f"removes {words}, which is not there before it. {mend}")
        out &= ~chosen
    return out


def _after_additions(whole: Structure, stage: Stage, place: Place, site: _Site) -> _Site:
    """What stands once the stage has added members and supports, and locked hinges."""
    segments, closed = _grown(stage, _listed(whole, stage, "add", place), site.segments), site.closed.copy()
    shells = _grown(stage, _plates_listed(whole, stage, "add", place), site.shells)
    if twice := [node for node in stage.support if site.supported[whole.node(node)]]:
        raise _refused(stage, (*place, "support"), f"supports node {few(twice)}, which is supported already")
    if stage.lock:
        owner, links = connector_places(whole)[0], whole.skeleton.connectors
        loose = (norm(links.held).min(axis=1) == 0) | links.frees_warping
        there = ~_beside(whole, ~segments)
        for i, name in enumerate(stage.lock):
            own = np.isin(owner, [whole.members.index[member] for member in whole.model.members_in([name])])
            if not (own & there & loose & ~site.closed).any():
                cause = f"locks {shown(name)}, which is not there or has no open hinge or release"
                raise _refused(stage, (*place, "lock", i), f"{cause}; leave it out")
            closed |= own & there & loose
    return _Site(segments, closed, site.supported | _nodes(whole, stage.support), shells, site.wet & ~shells)


def _after_removals(whole: Structure, stage: Stage, place: Place, before: _Site, grown: _Site) -> _Site:
    """What stands once the stage has removed members and supports."""
    segments = _left(stage, _listed(whole, stage, "remove", place), before.segments, grown.segments)
    shells = _left(stage, _plates_listed(whole, stage, "remove", place), before.shells, grown.shells)
    if absent := [node for node in stage.unsupport if not before.supported[whole.node(node)]]:
        cause = f"removes the support of node {few(absent)}, which is not there"
        raise _refused(stage, (*place, "unsupport"), f"{cause}; support it in an earlier stage")
    if not (segments.any() or shells.any()):
        raise _refused(stage, place, f"leaves no member{' or plate' * bool(len(shells))} standing; `add` one")
    closed = grown.closed
    if stage.remove:  # a member or part that comes back has its hinges again
        closed = closed & _beside(whole, segments)
    return _Site(segments, closed, grown.supported & ~_nodes(whole, stage.unsupport), shells, grown.wet)


def _poured(whole: Structure, stage: Stage, place: Place, site: _Site) -> Bools:
    out, missing = no_shells(whole), ~(site.shells | site.wet)
    for words, chosen, here in _plates_listed(whole, stage, "pour", place):
        if not missing[chosen].any():
            mend = "pour it once, and `add` it in a later stage, when it has hardened"
            raise _refused(stage, here, f"pours {words}, which is there already; {mend}")
        out |= chosen & missing
    return out


def _placings(
    last: PlannedStage, added: Substructure, closed: Bools, locked: Bools, held: Bools
) -> list[Placing]:
    if added.is_empty:
        return []
    held = held | settled(last.standing, last.structure)
    held[added.whole.skeleton.connectors.nodes[locked]] = True
    return placings(added, closed, held)


def _tied(last: PlannedStage) -> Bools | None:
    if not (shells := last.standing.plates):
        return None
    from intrados.analyses.stages.plates import tied_after

    acted_on = last.standing.of_members | last.standing.held(last.supported).any(axis=1)
    return tied_after(last.structure, shells, acted_on)


def plan(whole: Structure, spec: Stages, place: Place) -> list[PlannedStage]:
    """Refuses a stage that cannot be carried out. `whole` is as `jointed` gives it."""
    site, steps = _at_start(whole, spec), list[PlannedStage]()
    for i, stage in enumerate(spec.stages):
        here, last = (*place, "stages", i), steps[-1] if steps else None
        grown = _after_additions(whole, stage, here, site)
        left = _after_removals(whole, stage, here, site, grown)
        poured = _poured(whole, stage, here, left)
        left = left._replace(wet=left.wet | poured)
        added = standing = left.standing(whole, _tied(last) if last else None)
        structure = standing.at_stage(stage.name, left.closed, left.supported)
        with during(stage):
            structure = structure.propped()
        locked = grown.closed & ~site.closed & (last.standing.connectors if last else False)
        held, placed = grown.standing(whole).held(grown.supported), list[Placing]()
        if last:
            added = Substructure(whole, left.segments & ~site.segments, left.shells & ~site.shells)
            placed = _placings(last, added, grown.closed, locked, held)
            held = held & ~last.standing.held(last.supported)
        changes = added, placed, locked, held, poured, left.wet
        steps.append(PlannedStage(stage, here, standing, structure, left.supported, *changes))
        site = left
    return steps
