"""Which stages are tuned, and the faults in their keys that show without the geometry."""

from collections.abc import Iterator

from intrados.errors import Fault, Place
from intrados.model import FREEDOMS, SECTION_FORCES, Adjust, Stage, Stages, Target
from intrados.model.checks.draft import Draft, refuse
from intrados.model.checks.sizes import past_limit
from intrados.model.schema.stages import MAX_TUNED
from intrados.model.tables import Tables
from intrados.model.wording import few, shown, suggest


def _unknowns(tables: Tables, stage: Stage) -> int:
    return sum(len(tables.members_in([one.member])) if one.member else 1 for one in stage.adjust)


def is_spread(tables: Tables, target: Target) -> bool:
    """Whether it has more places than one."""
    return target.member is not None and (target.at is None or target.member in tables.groups)


def is_tuned(tables: Tables, stage: Stage) -> bool:
    """Otherwise it has one plain target for each unknown, and meets them all exactly."""
    bounded = any(one.least is not None or one.most is not None for one in stage.adjust)
    weighed = any(one.weight is not None or is_spread(tables, one) for one in stage.targets)
    more = len(stage.targets) > _unknowns(tables, stage)
    return bool(stage.adjust and stage.targets) and (
        bounded or weighed or more or stage.targets_at is not None
    )


def carriers(tables: Tables, target: Target) -> list[str]:
    """The members along which a target with no `at` is taken."""
    kinds = ("beam",) if target.value in SECTION_FORCES[1:] else ("beam", "truss", "cable")
    names = tables.members_in([target.member or ""])
    return [name for name in names if name in tables.members and tables.members[name].kind in kinds]


def _check_bounds(place: Place, adjust: Adjust, draft: Draft) -> Iterator[Fault]:
    if adjust.member is None or adjust.by is not None:
        cause = "bounds the force of a member whose length is adjusted, and no other unknown; remove it"
        yield from refuse(place, adjust, ("least", "most"), cause)
        return
    if adjust.least is not None and adjust.most is not None and adjust.least >= adjust.most:
        yield Fault((*place, "most"), "must be more than `least`. For one exact force, use `stress`")
    names = [name for name in draft.members_in([adjust.member]) if name in draft.members]
    if cables := [name for name in names if draft.members[name].kind == "cable"]:
        for key, force in (("least", adjust.least), ("most", adjust.most)):
            if force is not None and force <= 0:
                yield Fault((*place, key), f"cable {few(cables)} must stay taut; give a force above zero")


def _check_target(place: Place, target: Target, draft: Draft) -> Iterator[Fault]:
    if target.even == (target.equals is not None):
        yield Fault(place, f"say what {target.value} is to be: give either `equals` or even = true")
    names = draft.members_in([target.member]) if target.member and target.value in FREEDOMS else []
    if sagging := [name for name in names if name in draft.members and draft.members[name].sag]:
        cause = f"cable {few(sagging)} sags, and takes no target for its own shape"
        yield Fault((*place, "member"), f"{cause}; ask for its N, or for {target.value} at a node")
    several = is_spread(draft, target) and len(draft.members_in([target.member or ""])) > 1
    if target.member is not None and target.at is None and target.value in (*SECTION_FORCES, *FREEDOMS):
        yield from refuse(place, target, ("side",), "has no effect without `at`; add that, or remove it")
        if not (found := carriers(draft, target)):
            mend = "name a beam" if target.value in SECTION_FORCES[1:] else "give `at`"
            yield Fault((*place, "member"), f"{shown(target.member)} has no {target.value} along it; {mend}")
            return
        several = len(found) > 1 or draft.members[found[0]].kind == "beam"
    if target.even and not several:
        cause = "needs several places to compare; name a group of members, or a beam with no `at`"
        yield Fault((*place, "even"), cause)


def _check_later(place: Place, i: int, spec: Stages, draft: Draft) -> Iterator[Fault]:
    names, stage = [one.name for one in spec.stages], spec.stages[i]
    if (name := stage.targets_at) is None:
        return
    if not stage.targets:
        yield Fault(place, "has no effect without `adjust` and `targets`; add those, or remove it")
    elif name not in names:
        yield Fault(place, f"there is no stage {shown(name)}; {suggest(name, names)}")
    elif names.index(name) < i:
        yield Fault(place, f"stage {shown(name)} is over by then; name this stage or a later one")
    elif others := [one.name for one in spec.stages[i + 1 : names.index(name) + 1] if is_tuned(draft, one)]:
        cause = f"stage {few(others)} is tuned too, before these targets are reached"
        yield Fault(place, f"{cause}; tune in one of them, or give the other one plain target an unknown")


def check_tuning(place: Place, i: int, spec: Stages, draft: Draft) -> Iterator[Fault]:
    """`place` is that of stage i."""
    stage = spec.stages[i]
    if len(stage.targets) != (count := _unknowns(draft, stage)) and not is_tuned(draft, stage):
        cause = f"there are {len(stage.targets)} targets, and {count} things to `adjust`"
        mend = "give as many of each to meet them exactly, or targets along whole members to tune them"
        yield Fault((*place, "targets"), f"{cause}; {mend}")
    for k, adjust in enumerate(stage.adjust):
        yield from _check_bounds((*place, "adjust", k), adjust, draft)
    for k, target in enumerate(stage.targets):
        yield from _check_target((*place, "targets", k), target, draft)
    yield from _check_later((*place, "targets_at"), i, spec, draft)
    if not is_tuned(draft, stage):
        return
    yield from past_limit((*place, "adjust"), count, MAX_TUNED, "unknowns", "tune one span at a time")
    if len(stage.targets) == 1:
        cause = "has no effect, as there is no other target to weigh this against; remove it"
        yield from refuse((*place, "targets", 0), stage.targets[0], ("weight",), cause)
    lengths = draft.members_in(one.member for one in stage.adjust if one.member and one.by is None)
    if both := [name for name in draft.members_in(stage.stress) if name in lengths]:
        cause = f"`stress` sets the length of member {few(both)} already"
        yield Fault((*place, "adjust"), f"{cause}; leave it out of one or the other")
