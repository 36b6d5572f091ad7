"""Warnings of what may make a history untrue or unsafe."""

from collections.abc import Iterator, Mapping

import numpy as np

from intrados.analyses.history.checks import in_words
from intrados.analyses.history.curves import Pattern
from intrados.analyses.history.gauges import Gauge
from intrados.analyses.history.linearity import linearity_warnings
from intrados.analyses.history.solver import Asked, HistorySolver
from intrados.analyses.traffic.quantity import Sections
from intrados.model import Speeds
from intrados.model.schema.history import step_of
from intrados.model.schema.outputs import ACCELERATIONS
from intrados.model.units import size_of
from intrados.model.wording import few, shown

_HEAVY = 0.15  # of critical damping
_COARSE = 0.01  # an error of the frequencies that can move the peak at one speed by much
_FASTEST = 160.0  # m/s
_WIDEST_STEP = 0.05  # of the highest speed: about the width of a resonance under 20 coaches


def _cables(solver: HistorySolver) -> tuple[Sections, list[str]]:
    """The middles of those that are taut at first, and the names of the others."""
    mesh, structure = solver.motions.mesh, solver.job.structure
    kinds = [structure.model.members[name].kind for name in structure.members.names]
    is_cable = np.array([kind == "cable" for kind in kinds], dtype=bool) | structure.members.tension_only
    if name := solver.job.spec.remove:
        is_cable[structure.members.index[name]] = False
    rows = np.flatnonzero(is_cable[mesh.member])
    is_taut = solver.motions.about.state.active[rows] > 0.5
    taut = Sections(mesh.member[rows], mesh.span[rows].mean(axis=1), np.ones(len(rows), dtype=bool)).some(
        is_taut
    )
    return taut, [structure.members.names[m] for m in mesh.member[rows[~is_taut]].tolist()]


def cable_gauges(solver: HistorySolver) -> list[Gauge]:
    """The forces in the taut cables, if there are any."""
    return [Gauge("N", sections=taut, rough=True)] if len((taut := _cables(solver)[0]).t) else []


def _slack(solver: HistorySolver) -> Iterator[str]:
    (taut, slack), job = _cables(solver), solver.job
    if slack:
        yield (
            f"cable {few(slack)} is slack under the initial load, and is taken to stay so. If the motion "
            "stretches it, the answer no longer holds"
        )
    if not len(taut.t):
        return
    (gauge,), runs = cable_gauges(solver), solver.action.runs
    readings, (values, times) = solver.readings(gauge), solver.peaks(gauge, runs)
    least = readings.initial + values[:, 0]
    if not (gone := least.min(axis=0) < -readings.noise).any():
        return
    order = np.argsort(least.min(axis=0), kind="stable")[: gone.sum()]
    names, run = (
        [job.structure.members.names[m] for m in taut.member[order].tolist()],
        least[:, order[0]].argmin(),
    )
    if not solver.motions.held:
        yield (
            f"cable {few(names)} would go slack, as it has no tension to start with, so the answer no longer "
            "holds. Name the permanent load in `initial`"
        )
        return
    when = f"at {times[run, 0, order[0]]:.3g} s"
    if speed := runs[run].speed:
        count = np.count_nonzero((least < -readings.noise).any(axis=1))
        when += f" under {runs[run].vehicle} at {in_words(speed, job.model.units)}"
        when += f", and some cable is slack in {count} of the {len(runs)} crossings" * (len(runs) > 1)
    yield (
        f"cable {few(names)} would go slack during the motion, so the answer no longer holds: the force in "
        f"{shown(names[0])} falls to {least[run, order[0]]:.4g} {job.model.units.force} {when}"
    )


def _of_sag(solver: HistorySolver) -> Iterator[str]:
    mesh, held = solver.motions.mesh, solver.motions.held
    if not (held and len(mesh.sagging)):
        return
    from intrados.analyses.traffic.sag import poorly_linear
    from intrados.fem.solvers.sagging import softening_in

    if not len((taut := _cables(solver)[0]).t):
        return
    (gauge,) = cable_gauges(solver)
    values, own = solver.peaks(gauge, solver.action.runs).values, mesh.topology.members.sags[taut.member]
    reach = np.column_stack([values[:, 0].min(axis=0), values[:, 1].max(axis=0)])[own]
    stays = np.isin(mesh.member[mesh.sagging], taut.member)
    softening = softening_in(mesh, held.solution.balance.forces.ends)[stays]
    yield from poorly_linear(
        solver.job, taut.member[own], softening, solver.readings(gauge).initial[own], reach
    )


def _cut_short(solver: HistorySolver, asked: Mapping[str, Asked]) -> Iterator[str]:
    """A history that ends within a period of the last change in its load may end before its peak."""
    if not isinstance(action := solver.action, Pattern):
        return
    duration, period = action.times[-1], 1 / (action.fundamental or np.inf)
    changed = max((time for time, _ in solver.job.spec.curve or () if time <= duration), default=0.0)
    rising = any(solver.found(one).time >= duration * (1 - 1e-9) for one in asked.values())
    later = {factor for time, factor in solver.job.spec.curve or () if time > duration}
    if later - {action.last_factor}:
        yield "the history ends before its `curve` does, so the rest never acts. Give a longer `duration`"
    elif duration < period / 2 or (rising and duration - changed < period):
        yield (
            f"the motion is still growing when the history ends, and its period is about {period:.3g} s. "
            "Give a longer `duration`"
        )


def _of_accelerations(solver: HistorySolver) -> Iterator[str]:
    cutoff, lowest = solver.job.spec.cutoff, solver.action.fundamental
    if cutoff and lowest and cutoff < lowest:
        yield (
            f"cutoff = {cutoff:g} is below the lowest frequency that is excited, about {lowest:.3g} Hz, so "
            "the accelerations leave out that mode and are too low. Raise it"
        )
    spec, error = solver.job.spec, solver.basis.mesh_error or 0.0
    if spec.lane and not isinstance(spec.speed, Speeds) and error >= max(_COARSE, spec.damping):
        yield (
            f"the frequencies of so large a model are settled only to {error:.0%}, which is the width of a "
            "resonance, so an acceleration at one speed may be a tenth out. Give a range of speeds"
        )
    shaking = [name for name, one in solver.job.outputs.items() if one.value in ACCELERATIONS]
    if shaking and solver.cutoff and not (cutoff or spec.lane):
        yield (
            f"output {few(shaking)} has only the modes below {solver.cutoff:.3g} Hz. Under a sudden force an "
            "acceleration grows with every mode, so give the highest frequency that matters as `cutoff`"
        )
    if lowest is None:
        yield "no mode that is used moves the lane up and down, so it has no vibration"


def cautions(solver: HistorySolver, asked: Mapping[str, Asked]) -> Iterator[str]:
    spec, units = solver.job.spec, solver.job.model.units
    yield from _slack(solver)
    yield from _cut_short(solver, asked)
    yield from _of_accelerations(solver)
    yield from _of_sag(solver)
    if isinstance(solver.action, Pattern):
        unasked = (one for name, one in asked.items() if name not in solver.job.outputs)
        yield from linearity_warnings(solver, next(unasked))
    if spec.damping >= _HEAVY:
        yield f"damping = {spec.damping:g} is {spec.damping:.0%} of critical; a bridge has 0.005 to 0.02"
    if (fastest := solver.action.runs[-1].speed or 0.0) * size_of(units.length) > _FASTEST:
        yield f"a speed of {in_words(fastest, units)} is past that of any train; a bare number is per second"
    if isinstance(speeds := spec.speed, Speeds):
        step = min(step_of(speeds), speeds.to - speeds.from_)
        if step > _WIDEST_STEP * speeds.to * (1 + 1e-9):
            yield (
                f"a resonance may lie between speeds that are {in_words(step, units)} apart, and be missed. "
                f"Give a step of {in_words(_WIDEST_STEP * speeds.to, units)} or less"
            )
