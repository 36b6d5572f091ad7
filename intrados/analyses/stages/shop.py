"""The lengths to which members are cut, where a stage has set them."""

from collections.abc import Iterator, Sequence

import numpy as np

from intrados.analyses.stages.plan import PlannedStage, position
from intrados.analyses.stages.response import Bounded, ShopLength, StageResponse
from intrados.analyses.stages.sequence import Task
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response, cleaned
from intrados.fem.structure.topology import Topology
from intrados.loads.table import Loads, loads_of
from intrados.model import Temperature
from intrados.numerics.arrays import Floats, Ints


def _elongations(structure: Topology, loads: Loads, member: Ints) -> Floats:
    """What the free strains add to the length of each of these members, which are in order."""
    samples, panels = structure.members.sample(
        member, np.tile([0.0, 1.0], (len(member), 1)), loads.varying.breaks
    )
    strain = loads.varying.at(panels)[..., 0] + loads.strains[panels.member, :1]
    return np.asarray(samples.total((strain * samples.length)[..., None])[:, 0])


def _heat(step: PlannedStage, name: str, member: Ints) -> Floats:
    """The elongations by the temperatures in a case or combination."""
    whole, out = step.standing.whole, np.zeros(len(member))
    for case, factor in whole.model.factors(name).items():
        if heat := [one for one in whole.model.cases[case].loads if isinstance(one, Temperature)]:
            loads = step.standing.kept(loads_of(whole.model, whole.layout, heat), step.supported)
            out += factor * _elongations(whole, loads, member)
    return out


def _thermal(tasks: Sequence[Task], done: Sequence[StageResponse], member: Ints) -> Floats:
    """Of members, numbered as in the whole, at the last of these stages. They are cut without it."""
    out = np.zeros(len(member))
    for task, response in zip(tasks, done, strict=True):
        out *= np.isin(member, task.step.standing.members)
        found = zip(task.unknowns, response.adjustments, strict=True)
        factors = [(one.load, amount) for one, (_, _, amount) in found if one.load]
        for name, factor in (*((name, 1.0) for name in task.step.stage.apply), *factors):
            out += factor * _heat(task.step, name, member)
    return out


def _forces(state: Response, names: list[str]) -> list[float]:
    member, t = np.array([position(state.structure, name, 0.5, ()) for name in names]).T
    return [cleaned(state, "N", N) for N in values_at(state.solution, member.astype(np.int64), t)[:, 0]]


def shop_lengths(tasks: Sequence[Task], done: Sequence[StageResponse], i: int) -> Iterator[ShopLength]:
    """Of stage i. They count the fit of a member that was added, and any `strain` or `camber` so far."""
    response, whole = done[i], tasks[i].step.standing.whole
    found = zip(tasks[i].unknowns, response.adjustments, strict=True)
    if not (amounts := {one.member: amount for one, (_, by, amount) in found if by == "length"}):
        return
    state, names = response.before_creep or response, sorted(amounts, key=whole.members.index.__getitem__)
    own, in_whole = (
        np.array([one.members.index[name] for name in names]) for one in (state.structure, whole)
    )
    changes = _elongations(state.structure, state.solution.loads, own)
    changes -= _thermal(tasks[: i + 1], done[: i + 1], in_whole)
    bounds = response.tuned.bounds if response.tuned else {}
    for name, m, change, force in zip(names, in_whole, changes.tolist(), _forces(state, names), strict=True):
        drawn = float(whole.members.curve(m).length)
        one = bounds.get(name, Bounded(force, i, None, None, None))
        sizes = drawn + change, drawn, change, amounts[name]
        yield ShopLength(name, *sizes, one.N, done[one.stage].name, one.least, one.most, one.binds)
