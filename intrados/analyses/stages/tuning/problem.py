"""What a tuned stage asks for: its unknowns, and the gauges of its targets and bounds."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from intrados.analyses.stages.actions import Actions, Unknown, adjusted
from intrados.analyses.stages.plan import PlannedStage
from intrados.analyses.stages.tuning.gauges import Gauge, Reader, at_middles, gauge_of
from intrados.geometry.members import NO_KEYS
from intrados.model import At, Model, Target
from intrados.model.wording import shown


class Read(NamedTuple):
    """A gauge, the stage in which it is read, and its rows among the values of all the gauges."""

    gauge: Gauge
    stage: int
    rows: slice
    words: str  # for its place


class Bound(NamedTuple):
    """On N in the member of one `unknown`. `entry` is the first place of that member in `adjust`."""

    unknown: int
    entry: int
    least: float | None
    most: float | None
    is_cable: bool
    stage: int
    row: int


@dataclass(frozen=True)
class Problem:
    """Stages are numbered in the analysis. The values of the `readers` are put end to end, in order."""

    first: int  # the stage that has the unknowns
    last: int  # and that in which the targets hold
    unknowns: list[Unknown]
    targets: list[Read]
    bounds: list[Bound]
    readers: dict[int, Reader]


def _words(model: Model, target: Target) -> str:
    if isinstance(at := target.at, At):
        where = f" at s = {at.s:g}" if at.x is None else f" at x = {at.x:g}"
    else:
        where = "" if at is None else f" at {list(at) if isinstance(at, tuple) else at}"
    noun = "node" if target.node else "plate" if target.plate else "member"
    name = target.node or target.plate or target.member
    return f"{'group' if target.member in model.groups else noun} {shown(name)}{where}"


def _unknowns(step: PlannedStage) -> tuple[list[Unknown], dict[int, tuple[int, float | None, float | None]]]:
    """Each once; and for each length, its entry and its bounds. A later entry's replace an earlier one's."""
    unknowns, limits = dict[tuple[str, str], Unknown](), dict[int, tuple[int, float | None, float | None]]()
    numbers: dict[tuple[str, str], int] = {}
    for entry, unknown in adjusted(step):
        key, given = (unknown.name, unknown.by), step.stage.adjust[entry]
        unknowns[key], number = unknown, numbers.setdefault(key, len(numbers))
        if unknown.by == "length":
            first, least, most = limits.get(number, (entry, None, None))
            least, most = (
                least if given.least is None else given.least,
                most if given.most is None else given.most,
            )
            if least is not None and most is not None and least >= most:
                cause = f"gives {unknown.name} a `most` that is no more than its `least`; widen them"
                raise step.refused((*step.place, "adjust", entry), cause)
            limits[number] = first, least, most
    return list(unknowns.values()), limits


def _last_with(steps: list[PlannedStage], first: int, last: int, member: str) -> int:
    """The last stage before the member is taken away, wholly or in part."""
    for i in range(first + 1, last + 1):
        members = steps[i].structure.members
        if member not in members.index or members.index[member] in members.stretches:
            return i - 1
    return last


def problem_of(steps: list[PlannedStage], actions: list[Actions], first: int) -> Problem:
    step, names = steps[first], [one.stage.name for one in steps]
    last, (unknowns, limits) = names.index(step.stage.targets_at or step.stage.name), _unknowns(step)
    loads = [*(one.applied for one in actions[: last + 1]), *(one.unit for one in unknowns)]
    breaks = np.unique(np.concatenate([NO_KEYS, *(one.members.breaks for one in loads)]))
    gauges = [
        (last, gauge_of(steps[last], target, breaks, (*step.place, "targets", k)))
        for k, target in enumerate(step.stage.targets)
    ]
    stages = {n: _last_with(steps, first, last, unknowns[n].member) for n in limits}
    together = {stage: [n for n in limits if stages[n] == stage] for stage in stages.values()}
    for stage, numbers in together.items():
        members = [unknowns[n].member for n in numbers]
        gauges.append((stage, at_middles(steps[stage].structure, members, Target(value="N"))))
    order = sorted(range(len(gauges)), key=lambda k: gauges[k][0])
    ends = np.cumsum([0, *(len(gauges[k][1].shares) for k in order)]).tolist()
    rows = dict(zip(order, map(slice, ends[:-1], ends[1:]), strict=True))
    count, model = len(step.stage.targets), step.standing.whole.model
    reads = [Read(one, stage, rows[k], _words(model, one.target)) for k, (stage, one) in enumerate(gauges)]
    bounds = [
        Bound(n, *limits[n], model.members[unknowns[n].member].kind == "cable", read.stage, row)
        for read, numbers in zip(reads[count:], together.values(), strict=True)
        for row, n in enumerate(numbers, read.rows.start)
    ]
    used = sorted({read.stage for read in reads})
    readers = {stage: Reader([one.gauge for one in reads if one.stage == stage]) for stage in used}
    return Problem(first, last, unknowns, reads[:count], bounds, readers)
