"""Chooses the modes of a history, and a mesh that suits them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from intrados.analyses.history.action import Run
from intrados.analyses.history.cautions import cable_gauges, cautions
from intrados.analyses.history.checks import picked
from intrados.analyses.history.crossings import routes_of
from intrados.analyses.history.curves import Pattern
from intrados.analyses.history.defaults import defaults_of
from intrados.analyses.history.gauges import Gauge, gauge_of, lacks_nodes
from intrados.analyses.history.solver import FIRST_COUNT, Asked, Found, HistorySolver
from intrados.analyses.history.watch import Readings
from intrados.analyses.job import Job
from intrados.analyses.modal.basis import Basis, settled_modes
from intrados.analyses.modal.motions import SmallMotions
from intrados.analyses.modal.weights import added_weights
from intrados.analyses.traffic.quantity import Sections, traced
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, first_guess
from intrados.fem.results.response import place_of
from intrados.fem.structure.structure import Structure
from intrados.loads.pruning import stacked
from intrados.model import History, Output
from intrados.model.schema.history import CUTOFF
from intrados.model.wording import few
from intrados.numerics.arrays import keys
from intrados.numerics.overflow import PastLimitError

SETTLED = 0.01  # of an output's largest change: the most that halving the highest frequency may alter it
_UNASKED = 0.05  # the same, for what is printed by default
_OF_INITIAL = 0.01  # a smaller change has its error measured against this share of the initial value
_MOST_MODES = 2000
_MOST_SHAKING = 90  # modes, beyond which no more are sought for an acceleration alone
_BEYOND = 3  # on the swing of the modes left out, as the highest that are used drift out of phase too
_MOST_WORK = 3_000_000  # modes times elements, beyond which no more modes are sought
_LITTLE_WORK = 100_000
_FINE, _COARSE, _FURTHER, _ROUGH = 2e-3, 1e-2, 3e-2, 5e-2  # tolerances of the frequencies
_COUNT = "modes of the history"  # in `Job.coarser`
# The error allowed in a mode's shape, up to so many elements and beyond. It shows in a force of zero.
_FEW_ELEMENTS, _OF_FEW, _OF_MANY = 1000, 1e-8, 1e-4
_CLEAR = 0.003  # of a segment: a place closer than this to a node gets none of its own


class Settled(NamedTuple):
    solver: HistorySolver
    asked: dict[str, Asked]  # the outputs, and then the defaults
    modal_error: float | None  # of the outputs; None if the modes are given
    warnings: tuple[str, ...]


def runs_of(solver: HistorySolver, vehicle: str | None, speed: float | None) -> list[Run]:
    name, speed = picked(solver.job.spec, vehicle, speed)
    return [run for run in solver.action.runs if name in (None, run.vehicle) and speed in (None, run.speed)]


def gauge_for(structure: Structure, output: Output) -> Gauge:
    return gauge_of(structure, output.value, **place_of(output))


def asked_by(solver: HistorySolver, output: Output) -> Asked:
    runs = runs_of(solver, output.vehicle, output.speed)
    return Asked(gauge_for(solver.job.structure, output), int(output.extreme == "max"), runs)


def _with_nodes(structure: Structure, division: Division, sections: Sections) -> Division:
    """With a node at each of these that is on a beam, and clear of the pieces' ends and of the others."""
    segments, cuts = structure.skeleton.segments, list[complex]()
    starts = keys(segments.member[division.segment], division.span[:, 0])
    for place in np.unique(keys(sections.member, sections.t)[structure.members.flexural[sections.member]]):
        piece = int(np.searchsorted(starts, place, side="right")) - 1
        segment, (low, high) = division.segment[piece], division.span[piece]
        gaps = place.imag - low, high - place.imag, *(abs(place - one) for one in cuts)
        in_plate = structure.layout.shells and structure.seams[0][segment]
        if min(gaps) > _CLEAR * np.diff(segments.span[segment])[0] and not in_plate:
            cuts.append(place)
    return division.cut(segments, np.array(cuts)) if cuts else division


def _suited(structure: Structure, division: Division, gauges: list[Gauge]) -> Division:
    """With nodes at the places of these gauges, and close together on a member that one is sought along."""
    if along := [one.member for one in gauges if one.member is not None]:
        fine, member = traced(structure, among=np.array(along)), structure.skeleton.segments.member
        share = np.diff(division.span)[:, 0] / np.diff(fine.span)[division.segment, 0]
        wanted = fine.parts * (np.isin(member, along) & structure.members.flexural[member])
        division = division.at_least(wanted[division.segment] * share * (1 - 1e-9))
    sections = [one.sections for one in gauges if one.sections is not None]
    return _with_nodes(structure, division, stacked(*sections)) if sections else division


def _first_division(job: Job[History], gauges: list[Gauge]) -> Division:
    structure, spec = job.structure, job.spec
    loads = [added_weights(structure, spec.mass), structure.loads(spec.load)]
    loads += [job.initial.loads] if job.initial else []
    return _suited(structure, first_guess(structure, loads), gauges)


def _size(structure: Structure, division: Division) -> int:
    shells = structure.layout.shells
    return int(division.parts.sum()) + (len(shells.rows) if shells else 0)


def basis_of(
    job: Job[History], division: Division, count: int, below: float | None, tolerance: float
) -> Basis:
    motions: type[SmallMotions] = SmallMotions
    if job.spec.remove:
        from intrados.analyses.history.removal import DamagedMotions

        motions = DamagedMotions
    residual = _OF_FEW if _size(job.structure, division) <= _FEW_ELEMENTS else _OF_MANY
    basis = settled_modes(job, count, below, tolerance, division, residual=residual, motions=motions)
    if not len(basis.squares):
        raise SolveError("no mass is free to move. Check the supports, `neglect` and any `divisions`")
    if job.spec.modes and len(basis.squares) < count:
        cause = f"there are only {len(basis.squares)} modes to be found"
        raise SolveError(f"{cause}. Ask for fewer `modes`, or give more `divisions`")
    return basis


def _other_counts(solver: HistorySolver) -> list[int]:
    """Numbers of modes that must give the same answers, if enough are used.

    Those up to half the frequency may agree with all by chance, or because none of them matters. So any
    stand-in for the rest is tried too.
    """
    frequencies, every = solver.basis.frequencies, len(solver.action.omega)
    return [int(np.sum(frequencies <= frequencies[-1] / 2)), *[every] * (every > len(frequencies))]


def solver_for(solver: HistorySolver, gauge: Gauge) -> HistorySolver:
    """Itself; but for a place that it lacks a node at, one with as many modes on a mesh that has it."""
    job, basis = solver.job, solver.basis
    if not (basis.division and lacks_nodes(solver.influences, gauge)):
        return solver
    division = _suited(job.structure, basis.division, [gauge])
    if np.array_equal(division.parts, basis.division.parts):
        return solver
    fixed = division._replace(automatic=np.zeros(len(division.parts), dtype=bool))
    return HistorySolver(
        job, solver.influences.routes, basis_of(job, fixed, len(basis.squares), None, _COARSE)
    )


def _left_out(solver: HistorySolver, readings: Readings, found: Found) -> float:
    """The swing of the modes that are left out, at the peak. With no damping they may all peak then."""
    action, count = solver.action, len(solver.basis.squares)
    if not isinstance(action, Pattern) or readings.is_acceleration:
        return 0.0
    rest = readings.static[found.row] - readings.modal[found.row, :count] @ action.modal_forces[:count]
    since = found.time - action.times[action.times <= found.time].max()
    decay = solver.job.spec.damping * action.omega[-1] * max(since, 0.5 / (action.fundamental or np.inf))
    return float(_BEYOND * abs(rest) * action.amplitudes[-1] * np.exp(-decay))


def _errors(solver: HistorySolver, asked: Mapping[str, Asked], ratios: set[str]) -> dict[str, float]:
    """How far other sets of modes move each extreme, in the run that gives it."""
    chosen = {name: one for name, one in asked.items() if not (one.gauge.is_acceleration and solver.cutoff)}
    found, errors = {name: solver.found(one) for name, one in chosen.items()}, dict.fromkeys(chosen, 0.0)
    runs = [run for run in solver.action.runs if any(run == one.run for one in found.values())]
    for count in _other_counts(solver) if chosen else ():
        watch = solver.watch([one.gauge for one in chosen.values()], count)
        peaks = watch.peaks(runs).values
        for (name, one), rows in zip(found.items(), watch.rows, strict=True):
            readings, sign = solver.readings(chosen[name].gauge), 2 * one.side - 1
            other = sign * (sign * (peaks[runs.index(one.run), one.side, rows] + readings.initial)).max()
            initial = readings.initial[one.row]
            size = max(one.swing, readings.noise, _OF_INITIAL * abs(initial) * (name not in ratios))
            miss = max(abs(other - initial - one.change), _left_out(solver, readings, one))
            errors[name] = max(errors[name], miss / (size or 1.0))
    return errors


def _unsettled(
    solver: HistorySolver, asked: Mapping[str, Asked], errors: Mapping[str, float]
) -> Iterator[str]:
    names, frequencies = sorted(errors, key=lambda name: -errors[name]), solver.basis.frequencies
    if shaking := [name for name in names if asked[name].gauge.is_acceleration]:
        yield (
            f"the acceleration {few(shaking)} has not settled with {len(frequencies)} modes, up to "
            f"{frequencies[-1]:.4g} Hz. Give the highest frequency that matters as `cutoff`"
        )
    if not (names := [name for name in names if name not in shaking]):
        return
    yield (
        f"{few(names)} has not settled with {len(frequencies)} modes, up to {frequencies[-1]:.4g} Hz, and "
        f"may be out by {errors[names[0]]:.1%} of its change. High modes fade slowly with little "
        "damping, and a shear, or a moment beside a sudden force, is the slowest to settle"
    )


def _rough_basis(job: Job[History], division: Division, count: int, below: float | None) -> Basis:
    """For a structure whose modes would be too many on a good mesh."""
    try:
        basis = basis_of(job, division, count, below, _ROUGH)
    except PastLimitError as error:
        raise PastLimitError(f"{error}{'. A lower `cutoff` takes fewer modes' * bool(below)}") from None
    warning = (
        f"with {len(basis.squares)} modes the mesh cannot be finer, and their frequencies may be out by "
        f"{_ROUGH:.0%}. That moves a resonance by as much, and can change a peak acceleration by far more. "
        "Analyse a smaller part of the structure, or give a lower `cutoff`"
    )
    return replace(basis, warnings=(*basis.warnings, warning))


def _first_basis(job: Job[History], division: Division, count: int, below: float | None) -> Basis:
    """A resonance is sharp, so where it costs little the frequencies are settled more closely."""
    try:
        basis = basis_of(job, division, count, below, _COARSE)
    except PastLimitError:
        return _rough_basis(job, division, count, below)
    if basis.mesh_error and len(basis.squares) * basis.motions.mesh.size <= _LITTLE_WORK:
        with suppress(PastLimitError):
            return basis_of(job, basis.division or division, count, below, _FINE)
    return basis


def _solvers(job: Job[History], gauges: list[Gauge]) -> Iterator[tuple[HistorySolver, bool]]:
    """With ever more modes, while that is affordable. Each comes with whether it has all that there are."""
    spec, routes, division = job.spec, routes_of(job), _first_division(job, gauges)
    count, below = int(spec.modes or FIRST_COUNT), None if spec.modes else spec.cutoff or CUTOFF
    if job.structure.layout.shells and not spec.modes:  # go on from the last mesh of the plates
        count = max(
            count, min(job.coarser.get(_COUNT, 0), _MOST_WORK // (2 * _size(job.structure, division)))
        )
    basis = _first_basis(job, division, count, below)
    mesh_error = basis.mesh_error
    while True:
        solver, complete = HistorySolver(job, routes, basis), len(basis.squares) < count
        division = basis.division or division
        if below and solver.cutoff and solver.cutoff > max(below, basis.frequencies[-1]) and not complete:
            basis = _first_basis(job, division, count, below := solver.cutoff)
            continue
        yield solver, complete
        count = 2 * len(basis.squares)
        if count > _MOST_MODES or count * basis.motions.mesh.size > _MOST_WORK:
            return
        try:  # the mesh is no coarser than before, so the lower modes keep their accuracy
            basis = replace(basis_of(job, division, count, below, _FURTHER), mesh_error=mesh_error)
        except PastLimitError:
            return


def _slab_warnings(solver: HistorySolver) -> Iterable[str]:
    if not (solver.job.structure.layout.shells and solver.influences.routes):
        return ()
    from intrados.analyses.traffic.settling import slab_warnings

    return slab_warnings(solver.job, solver.influences.routes)  # type: ignore[arg-type]


def settle(job: Job[History]) -> Settled:
    outputs, is_fixed = job.outputs, bool(job.spec.modes or job.spec.cutoff)
    errors, over = dict[str, float](), dict[str, float]()
    for solver, complete in _solvers(job, [gauge_for(job.structure, one) for one in outputs.values()]):
        defaults = {name + ", unasked" * (name in outputs): one for name, one in defaults_of(solver).items()}
        asked = {name: asked_by(solver, one) for name, one in outputs.items()} | defaults
        solver.follow([*(one.gauge for one in asked.values()), *cable_gauges(solver)])
        if is_fixed or complete:
            errors, over = {}, {}
            break
        if solver.action.fundamental is not None:
            ratios = {*defaults, *(name for name, one in outputs.items() if one.amplification)}
            errors = _errors(solver, asked, ratios)
            allowed = dict.fromkeys(defaults, _UNASKED)
            over = {name: one for name, one in errors.items() if one > allowed.get(name, SETTLED)}
            hopeless = len(solver.basis.squares) >= _MOST_SHAKING
            if all(hopeless and asked[name].gauge.is_acceleration for name in over):
                break
    job.for_finer_plates[_COUNT] = len(solver.basis.squares)
    warnings = [*solver.basis.warnings, *_unsettled(solver, asked, over)]
    warnings += [*cautions(solver, asked), *_slab_warnings(solver)]
    worst = max((one for name, one in errors.items() if name in outputs), default=0.0)
    return Settled(solver, asked, None if is_fixed else worst, tuple(warnings))
