"""The loads that a stage puts on, and the unknown ones that it has to find. Numbered as in the whole."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from intrados.analyses.stages.plan import PlannedStage, connector_places, position
from intrados.analyses.stages.substructure import Substructure, no_openings, no_shells
from intrados.analyses.stages.tuning.checks import is_tuned
from intrados.errors import Place
from intrados.fem.results.response import refuse_undefined
from intrados.fem.structure.skeleton import SAME_JOINT
from intrados.fem.structure.structure import Structure
from intrados.loads.pruning import compact, overlaps, rows_of
from intrados.loads.table import WEIGHT, Loads, combine, loads_of
from intrados.model import REACTIONS, AnyLoad, At, Camber, Movement, NodalLoad, Output, SelfWeight, Target
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, largest, norm

_SLIVER = 1e-6  # of a load on a plate: what rounding may put beside its place
_SMALL_STRAIN, _SMALL_FACTOR = 1e-4, 1e-3


class Unknown(NamedTuple):
    name: str
    by: str  # "factor", "length", "opening" or "kink"
    unit: Loads
    size: float  # a small amount, such as an error in the making
    member: str = ""
    load: str = ""


class Actions(NamedTuple):
    """The unknowns are those that meet their targets exactly, one for one. Any others are tuned."""

    applied: Loads
    unknowns: list[Unknown]
    targets: list[Target]


def refuse_absent_place(structure: Structure, asked: Target | Output, place: Place) -> None:
    """Raise unless the structure of a stage has the value at the place asked for."""
    if asked.node is not None:
        structure.refuse_absent("node", asked.node, (*place, "node"))
        if asked.value in REACTIONS:
            structure.refuse_absent("support at node", asked.node, (*place, "node"))
        refuse_undefined(structure, asked.node, asked.value, place)
    elif asked.plate is not None and (shells := structure.layout.shells):
        from intrados.analyses.stages.plates import refuse_absent_part

        structure.refuse_absent("plate", asked.plate, (*place, "plate"))
        refuse_absent_part(structure, shells, asked, place)
    elif asked.member is not None:
        structure.refuse_absent("member", asked.member, (*place, "member"))
        if asked.at is not None and not isinstance(asked.at, tuple):
            structure.built_at(*position(structure, asked.member, asked.at, (*place, "at")), (*place, "at"))


def _lands(step: PlannedStage, load: AnyLoad) -> bool:
    whole, standing = step.standing.whole, step.standing
    if isinstance(load, NodalLoad | Movement):
        node = whole.node(load.node)
        return bool(standing.nodes[node] and (isinstance(load, NodalLoad) or step.supported[node]))
    if names := getattr(load, "members", None):
        missing = step.structure.stage.missing if step.structure.stage else ()
        if any(("plate", name) not in missing for name in whole.model.plates_in(names)):
            return True
        return any(name in step.structure.model.members for name in whole.model.members_in(names))
    if hasattr(load, "plate"):
        forces = None if standing.shells.all() else loads_of(whole.model, whole.layout, [load]).on_shells
        return forces is None or largest(forces[standing.shells]) >= _SLIVER * largest(forces)
    if (name := getattr(load, "member", None)) is None:
        return True
    m = step.structure.members.index.get(name)
    if m not in step.structure.members.stretches:
        return m is not None
    rows = loads_of(whole.model, whole.layout, [load]).members
    return bool(len(overlaps(rows.member, rows.span, standing.stretches)[0]))


def refuse_unplaced(step: PlannedStage, name: str, place: Place) -> None:
    """Of a load that lies partly on what stands, that part acts. One that misses it altogether is refused."""
    model = step.standing.whole.model
    for case in model.factors(name):
        for i, load in enumerate(model.cases[case].loads):
            if not _lands(step, load):
                cause = f"has nothing standing where load {i + 1} of case {shown(case)} acts"
                raise step.refused(place, f"{cause}; put that load on at another stage")


def _named(step: PlannedStage, name: str, place: Place) -> Loads:
    refuse_unplaced(step, name, place)
    return step.standing.kept(step.standing.whole.loads(name), step.supported)


def _weight(step: PlannedStage, wet: Bools, stood: Bools) -> Loads:
    """Of what it adds, less the shells that have weighed since they were poured.

    A mass weighs from the stage in which its node comes, so not if the node `stood` before.
    """
    whole = step.standing.whole
    weight = loads_of(whole.model, whole.layout, [SelfWeight()])
    weight = weight._replace(nodes=rows_of(weight.nodes, ~stood[whole.skeleton.alias[weight.nodes.node]]))
    return Substructure(whole, step.added.segments, step.added.shells & ~wet).kept(weight, step.supported)


def _length(step: PlannedStage, member: str, place: Place) -> Unknown:
    whole, members = step.standing.whole, step.structure.members
    if member not in members.index or members.index[member] in members.stretches:
        raise step.refused(place, f"stresses member {shown(member)}, which is not all there; add it first")
    m, loads = whole.members.index[member], whole.loads(None)
    loads.strains[m, 0] = 1 / (length := whole.members.curve(m).length)
    return Unknown(f"member {shown(member)}", "length", loads, _SMALL_STRAIN * length, member)


def _jack(step: PlannedStage, member: str, at: float | At, by: str, place: Place) -> Unknown:
    whole, (owner, where) = step.standing.whole, connector_places(step.standing.whole)
    (m, t), skeleton = position(whole, member, at, place), whole.skeleton
    # A link is made after any arm at its place.
    link = np.flatnonzero((owner == m) & (np.abs(where - t) <= SAME_JOINT))[-1]
    t = float(where[link])
    name = f"member {shown(member)} at {whole.members.curve(m).fraction(np.array(t)):.4g}"
    near = (skeleton.segments.member == m) & (skeleton.segments.span == t).any(axis=1)
    if not step.standing.segments[near].all():
        raise step.refused(place, f"jacks {name}, which is not built on both sides; add the rest first")
    if shells := step.standing.plates:
        (joined, ends), pairs = whole.seams, shells.connections
        fast = np.append(shells.grid.nodes[shells.rows], pairs.nodes[np.isinf(pairs.stiffness), 0])
        if joined[near].all() and np.isin(ends[near], skeleton.alias[fast]).all():
            cause = f"jacks {name}, where a plate is rigidly joined to it and so would have to tear"
            mend = "jack it before the plate is added there, or give the plate a `connection`"
            raise step.refused(place, f"{cause}; {mend}")
    axes = whole.members.axis(np.array([m]), np.array([[max(t - 1e-11, 0.0)]])).axes[0, 0]
    movement: Floats = np.concatenate([axes[0], np.zeros(3)] if by == "opening" else [np.zeros(3), -axes[1]])
    held = step.structure.skeleton.connectors.held[step.standing.connectors[:link].sum()]
    if np.linalg.norm(held @ movement) < 0.5:
        cause = f"gives {name} a jack's {by}, but a hinge or release is open there; `lock` it first"
        raise step.refused(place, cause)
    if whole.model.plane and abs(movement[[1, 3, 5]]).max() > 1e-6:
        raise step.refused(place, f'kinks {name} out of the XZ plane; remove the kink, or plane = "xz"')
    openings = no_openings(whole)
    # A link runs from the joint to the face of the part before it; at the first node, of the part after.
    openings[link] = -movement if t else movement
    size = _SMALL_STRAIN * (whole.members.curve(m).length if by == "opening" else 1.0)
    return Unknown(name, by, whole.loads(None)._replace(openings=openings), size, member)


def _jacked(step: PlannedStage) -> Iterator[Loads | tuple[Unknown, Target]]:
    for i, jack in enumerate(step.stage.jack):
        for by, amount, force in (("opening", jack.opening, jack.N), ("kink", jack.kink, jack.My)):
            if amount is None and force is None:
                continue
            unknown = _jack(step, jack.member, jack.at, by, (*step.place, "jack", i))
            if force is None:
                yield combine([(amount or 0.0, unknown.unit)])
            else:
                target = partial(Target, equals=force, member=jack.member, at=jack.at, side="before")
                yield unknown, target(value="N" if by == "opening" else "My")
    for name, force in step.stage.stress.items():
        for member in step.standing.whole.model.members_in([name]):
            unknown = _length(step, member, (*step.place, "stress", name))
            yield unknown, Target(value="N", equals=force, member=member, at=0.5)


def adjusted(step: PlannedStage) -> Iterator[tuple[int, Unknown]]:
    """Each with the number of its entry in `adjust`."""
    for i, adjust in enumerate(step.stage.adjust):
        place = (*step.place, "adjust", i)
        if adjust.load is not None:
            unit = _named(step, adjust.load, place)
            yield i, Unknown(f"load {shown(adjust.load)}", "factor", unit, _SMALL_FACTOR, load=adjust.load)
        for member in step.standing.whole.model.members_in([adjust.member] if adjust.member else []):
            if adjust.at is None or adjust.by is None:
                yield i, _length(step, member, place)
            else:
                yield i, _jack(step, member, adjust.at, adjust.by, place)


def _actions(step: PlannedStage, weights: list[Loads]) -> Actions:
    stage, unknowns, targets = step.stage, [], []
    parts = [_named(step, name, (*step.place, "apply", i)) for i, name in enumerate(stage.apply)]
    parts += weights or [step.standing.whole.loads(None)]
    if (whole := step.standing.whole).has_lack_of_fit and not step.added.is_empty:
        parts.append(step.added.kept(whole.with_lengths(whole.loads(None)), step.supported))
    for found in _jacked(step):
        if isinstance(found, Loads):
            parts.append(found)
        else:
            unknowns.append(found[0])
            targets.append(found[1])
    applied = combine((1.0, part) for part in parts)
    if is_tuned(step.standing.whole.model, stage):
        return Actions(applied, unknowns, targets)
    for i, target in enumerate(stage.targets):
        refuse_absent_place(step.structure, target, (*step.place, "targets", i))
    return Actions(applied, [*unknowns, *(one for _, one in adjusted(step))], [*targets, *stage.targets])


def actions_of(steps: list[PlannedStage], self_weight: bool) -> list[Actions]:
    weights: list[list[Loads]] = [[] for _ in steps]
    if any(step.poured.any() for step in steps):
        from intrados.analyses.stages.pouring import wet_weights

        weights = wet_weights(steps)
    wet = no_shells(steps[0].standing.whole)
    before = [np.zeros_like(steps[0].standing.nodes), *(step.standing.nodes for step in steps[:-1])]
    for step, own, stood in zip(steps, weights, before, strict=True):
        if self_weight and not step.added.is_empty:
            own.append(_weight(step, wet, stood))
        wet = step.wet
    return list(map(_actions, steps, weights))


def _reach(whole: Structure, case: str) -> Bools:
    """The segments, the nodes and the shells on which a case acts."""
    loads, skeleton = whole.loads(case), whole.skeleton
    member, span, _ = skeleton.segments
    segments, nodes = norm(loads.strains)[member] > 0, np.zeros(len(skeleton.points), dtype=bool)
    for rows in (loads.members, loads.varying):
        for m, (low, high) in zip(rows.member, rows.span, strict=True):
            inset = SAME_JOINT if high > low else 0.0
            segments |= (member == m) & (span[:, 1] >= low + inset) & (span[:, 0] <= high - inset)
    nodes[skeleton.alias[loads.nodes.node]] = True
    shells = no_shells(whole)
    for dense in (loads.on_shells, loads.shell_strains):
        shells |= False if dense is None else dense.any(axis=(1, 2))
    return np.concatenate([segments, nodes, shells])


def _reversed_loads(steps: list[PlannedStage]) -> Iterator[str]:
    """Cases that are taken off something that came after they were put on."""
    whole = steps[0].standing.whole
    totals: dict[str, float] = {}
    carried: dict[str, Floats] = {}  # the factor on each segment, node and shell
    for step in steps:
        there = np.concatenate([step.standing.segments, step.standing.nodes, step.standing.shells])
        if step.stage.remove:
            carried = {case: factors * there for case, factors in carried.items()}
        for case, factor in (pair for load in step.stage.apply for pair in whole.model.factors(load).items()):
            total = totals.get(case, 0.0)
            now = carried[case] = carried.get(case, 0.0) + factor * there
            totals[case] = total + factor
            if factor * total < 0:
                short = (now * np.sign(total) < -1e-9) & ~np.isclose(now, total + factor)
                if (short & _reach(whole, case)).any():
                    yield (
                        f"stage {shown(step.stage.name)} takes case {shown(case)} off a part that was added "
                        "after it went on, which loads that part in reverse; confine the case to what stood "
                        "then, with `members`, `from` or `to`"
                    )


def load_warnings(steps: list[PlannedStage], actions: list[Actions], self_weight: bool) -> Iterator[str]:
    """Warnings about loads that are probably not what the user meant."""
    whole, last = steps[0].standing.whole, steps[-1]
    segments, weighed = whole.skeleton.segments, np.zeros(len(whole.skeleton.segments.member), dtype=bool)
    missing = last.structure.stage and last.structure.stage.missing
    as_drawn = not (missing or any(step.stage.lock for step in steps))
    yield from _reversed_loads(steps)
    if shells := whole.layout.shells:
        from intrados.analyses.stages.pouring import weight_warnings

        yield from weight_warnings(steps, shells, self_weight)
    for step, action in zip(steps, actions, strict=True):
        rows, name = compact(action.applied).members, shown(step.stage.name)
        times, heavy, sizes = np.zeros(len(weighed)), rows.flags[:, WEIGHT], rows.values[:, 0, 2]
        for m, (low, high), size in zip(rows.member[heavy], rows.span[heavy], sizes[heavy], strict=True):
            overlap = (segments.span[:, 1] > low + SAME_JOINT) & (segments.span[:, 0] < high - SAME_JOINT)
            times[(segments.member == m) & overlap] -= size
        if (twice := (weighed & (times > 0.999)) | (times > 1.999)).any():
            member = shown(whole.members.names[segments.member[twice.argmax()]])
            yield f"stage {name} puts on the weight of member {member} twice; use self_weight = true"
        weighed = ((weighed & (times >= 0)) | (times > 0)) & step.standing.segments
        cases = (whole.model.cases[case] for load in step.stage.apply for case in whole.model.factors(load))
        if not as_drawn and any(isinstance(load, Camber) for case in cases for load in case.loads):
            yield (
                f"stage {name} applies a camber that is worked out on the structure as drawn, with all "
                "temporary members and supports and every hinge open; `adjust` finds one for the structure "
                "as built"
            )
