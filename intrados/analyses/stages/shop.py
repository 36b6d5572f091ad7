"""The lengths to which members are cut, where a stage has set them."""

from collections.abc import Iterator, Sequence

import numpy as np

from intrados.analyses.stages.plan import PlannedStage, position
from intrados.analyses.stages.response import Bounded, ShopLength, StageResponse
from intrados.analyses.stages.sequence import Task
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response, cleaned
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.topology import Topology
from intrados.loads.table import Loads, loads_of
from intrados.model import Temperature
from intrados.numerics.arrays import Floats, Ints, norm, unit

_TURNS = 4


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


def _for_own_length(solution: Solution, member: Ints, cut: Floats, heat: Floats) -> Floats:
    """What to add to the `cut` length of each cable that sags or has a `length`, for the same tension.

    A cable keeps the weight and the stiffness of its given length, however it is adjusted or fitted. One
    that is made to the length found has its own, and the sag is sensitive to that.
    """
    mesh, members, out = solution.mesh, solution.mesh.topology.members, np.zeros(len(member))
    rows = np.searchsorted(mesh.member, member)
    pulled = (solution.state.active[rows] > 0) & (solution.balance.forces.basic[rows, 0] > 0)
    if not (own := (members.sags | members.is_cut)[member] & pulled).any():
        return out
    from scipy.optimize import newton

    from intrados.elements.catenary.element import mean_direction, tension_and_load

    member, rows, cut, heat = member[own], rows[own], cut[own], heat[own]
    tension, load = tension_and_load(solution.balance.forces.ends[rows])
    load = load * members.sags[member, None]
    chord = norm(members.chord[member])
    given = chord if members.unstressed is None else chord * members.unstressed[member]
    compliance, force = chord * members.compliance[member, 0], norm(tension)

    def span(length: Floats, share: Floats, pull: Floats) -> Floats:
        direction = mean_direction(pull, share[:, None] * load)[0]
        return np.asarray((length + share * heat)[:, None] * direction + (share * compliance)[:, None] * pull)

    def excess(x: Floats) -> Floats:
        pull = tension
        for _ in range(_TURNS):  # its middle turns a little, to keep the direction of its chord
            found = span(x * cut, x * cut / given, pull)
            pull = force[:, None] * unit(unit(pull) + unit(aim) - unit(found))
        return np.asarray(norm(found) - norm(aim))

    aim = span(cut, np.ones(len(cut)), tension)
    out[own] = (newton(excess, np.ones(len(cut)), tol=1e-10) - 1) * cut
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
    heat = _thermal(tasks[: i + 1], done[: i + 1], in_whole)
    lengths = np.array([whole.members.curve(m).length for m in in_whole])
    changes += _for_own_length(state.solution, own, lengths + changes - heat, heat) - heat
    bounds = response.tuned.bounds if response.tuned else {}
    rows = zip(names, lengths.tolist(), changes.tolist(), _forces(state, names), strict=True)
    for name, drawn, change, force in rows:
        one = bounds.get(name, Bounded(force, i, None, None, None))
        sizes = drawn + change, drawn, change, amounts[name]
        yield ShopLength(name, *sizes, one.N, done[one.stage].name, one.least, one.most, one.binds)
