"""What a run has to say of cables that sag or have a `length`."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from intrados.analyses.cables import as_bars
from intrados.analyses.job import Job
from intrados.analyses.registry import ANALYSES
from intrados.analyses.result import AnalysisResult
from intrados.elements.catenary.element import tension_and_load
from intrados.elements.family import ELASTIC
from intrados.elements.members import Members
from intrados.errors import SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.solvers.active_set import names_of
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.sagging import softening_in
from intrados.fem.structure.structure import Structure
from intrados.loads.table import WEIGHT, Loads, combine
from intrados.model import Design
from intrados.model.units import gravity
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, cross, dot, norm, unit

_SOFT = 1.1  # the compliance over that of a straight cable, from which its sag is worth a warning
_PLUMB = 1e-3  # radians
_SLIGHT = 0.01  # of a force
_DEEP = 0.05  # of the chord: a sag at which first order is about 1% out
_LET_OUT = 0.01  # a free strain, which leaves the cable's weight wrong by as much
_STRETCHED = 0.02  # an elastic strain beyond that at which any strand breaks


def _with_sag(members: Members) -> Bools:
    """Also where they have been straightened."""
    return np.array([one.sag for one in members.given], dtype=bool)


def _weighed(members: Members, loads: Loads) -> Bools:
    rows = loads.members
    factors = np.bincount(rows.member, rows.flags[:, WEIGHT] * rows.values[:, 0, 2], len(members.names))
    return np.asarray(factors != 0)


def _weightless(members: Members, loads: Loads) -> Iterator[str]:
    """One that hangs plumb would be straight anyway."""
    slopes = norm(members.chord[:, :2]) > _PLUMB * norm(members.chord)
    if (chosen := _with_sag(members) & slopes & ~_weighed(members, loads)).any():
        names = few([members.names[m] for m in np.flatnonzero(chosen)])
        yield f"the weight of cable {names} does not act, so it is straight and too stiff; add self_weight"


def _linearised_warnings(job: Job[Any]) -> Iterator[str]:
    members, given = job.structure.members, job.model.members
    if members.softening is None:
        return
    soft = [m for m, name in enumerate(members.names) if given[name].sag and members.softening[m, 0] > _SOFT]
    if soft:
        yield (
            f"sag leaves cable {few([members.names[m] for m in soft])} as little as "
            f"{1 / members.softening[soft, 0].max():.0%} of its stiffness, which is taken as constant "
            'here but falls with its force. Check the governing load with type = "nonlinear"'
        )


def _too_deep(solution: Solution) -> str:
    mesh, chosen = solution.mesh, np.zeros(len(solution.mesh.member), dtype=bool)
    tension, load = tension_and_load(solution.balance.forces.ends[mesh.sagging])
    along = unit(mesh.elements.chord[mesh.sagging])
    matters = norm(tension) > _SLIGHT * solution.force_scale
    chosen[mesh.sagging] = matters & (norm(cross(load, along)) > 8 * _DEEP * dot(tension, along))
    return names_of(mesh, chosen) if chosen.any() else ""


def _strains(solution: Solution) -> Iterator[str]:
    """Raises for a length that is beyond all reason."""
    mesh, members = solution.mesh, solution.mesh.topology.members
    count, ratio = len(mesh.member), 1.0 if members.unstressed is None else members.unstressed[mesh.member]
    special, chord = (_with_sag(members) | members.is_cut)[mesh.member], norm(mesh.elements.chord[:count])
    compliance = members.compliance[mesh.member, 0] / ratio
    if (far := special & (solution.balance.forces.basic[:count, 0] * compliance > _STRETCHED)).any():
        yield f"cable {names_of(mesh, far)} is stretched by over {_STRETCHED:.0%}; check its length and area"
    if not (len(mesh.sagging) and len(free := place(mesh, solution.loads)[0].free)):
        return
    change = members.sags[mesh.member] * ((1 + free[:count, 0] / chord) / ratio - 1)
    if (far := change > 1).any():
        raise SolveError(
            f"cable {names_of(mesh, far)} would be let out to over twice its length. Its own weight may "
            "pull harder than the force that is asked of it: ask for more, and check any `strain`"
        )
    if (far := np.abs(change) > _LET_OUT).any():
        yield (
            f"the length of cable {names_of(mesh, far)} is changed by up to {np.abs(change).max():.0%}, and "
            "its weight is not; give it a `length` nearer to the one that it ends with"
        )


def _prestress_included(job: Job[Any], loads: Loads) -> Iterator[str]:
    members = job.structure.members
    weighs = any(_weighed(members, one).any() for one in job.structure.cases.values())
    if job.structure.has_lack_of_fit and weighs and not _weighed(members, loads).any():
        yield (
            "the forces include the prestress of the cables that have a `length`, so they are not this "
            "load's own effect; combine it with the permanent load"
        )


def _of_states(result: AnalysisResult) -> Iterator[str]:
    """Of the loads of a linear analysis, only those that outputs name are looked at, if any do."""
    asked, said = {one.load for one in result.job.outputs.values() if one.load}, dict[str, list[str]]()
    for state in result.states():
        if state.kind == "mode" or not state.principal or (asked and state.key not in asked):
            continue
        solution = state.response.solution
        found = [*_weightless(solution.mesh.topology.members, solution.loads), *_strains(solution)]
        found += _prestress_included(result.job, solution.loads) if asked else ()
        if solution.order == ELASTIC and (names := _too_deep(solution)):
            cause = f"cable {names} sags by over 1/20 of its chord, which is too far for first order"
            found.append(f"{cause}; solve it in second order")
        for words in found:
            said.setdefault(words, []).append(state.name)
    return (f"in {few(states)}, {words}" for words, states in said.items())


def _vibration_warnings(result: AnalysisResult) -> Iterator[str]:
    """The tangent is that of slow motion. Near its own frequency a cable resonates, and above it stiffens."""
    shapes = [one for mode in getattr(result, "modes", ()) if (one := getattr(mode, "on_mesh", None))]
    if not (shapes and len((mesh := shapes[-1].mesh).sagging)) or getattr(result.job.spec, "member", None):
        return
    ends, rows = shapes[-1].about.ends, mesh.sagging
    chord, member = norm(mesh.elements.chord[rows]), mesh.member[rows]
    mass = mesh.topology.members.weight[member] / gravity(result.job.model.units.length)
    own = np.pi / chord * np.sqrt(norm(tension_and_load(ends[rows])[0]) / mass)
    chosen = np.zeros(len(mesh.member), dtype=bool)
    chosen[rows] = (softening_in(mesh, ends) > _SOFT) & (np.sqrt(shapes[-1].factor) > own / 2)
    if chosen.any():
        yield (
            f"cable {names_of(mesh, chosen)} sags much, and has modes of its own from "
            f"{own[chosen[rows]].min() / (2 * np.pi):.3g} Hz, which one element cannot follow. So modes "
            "of over half that frequency are in doubt; divide it into eight cables or more"
        )


def _of_loads_on_cables(drawn: Structure, spec: Design) -> Iterator[str]:
    """Wind and ice on a cable add to its tension far from in proportion, so each is tried on the catenary."""
    always = combine([(0.0, drawn.loads(None)), *((f, drawn.loads(name)) for name, f in spec.always.items())])
    always, first = drawn.with_lengths(always), FirstOrder.as_given(drawn, ())
    bars, held = as_bars(drawn, always, always)
    linear, rows, misses = FirstOrder.as_given(bars, ()), first.mesh.sagging, dict[str, float]()
    tables = spec.adverse, spec.reversible, *spec.alternatives
    for name, factor in (pair for table in tables for pair in table.items()):
        if name in drawn.model.analyses or not drawn.members.sags[drawn.loads(name).members.member].any():
            continue
        with suppress(SolveError):
            true = first.solve_whole(combine([(1.0, always), (factor, drawn.loads(name))]))
            taken = linear.solve(combine([(1.0, held), (factor, bars.loads(name))]))
            force, found = (one.balance.forces.basic[rows, 0] for one in (true, taken))
            misses[name] = float((np.abs(found - force) / np.maximum(force, force.mean())).max())
    if names := [name for name, miss in misses.items() if miss > _SLIGHT]:
        yield (
            f"load {few(names)} acts on cables that sag, whose forces then do not add up: they are out by "
            f"{max(misses.values()):.0%} under one such load, and more under several. Solve those "
            'combinations with type = "linear" or "nonlinear"'
        )


def _of_permanent_load(job: Job[Any]) -> Iterator[str]:
    """For an analysis that is linearised about it."""
    about, structure = ANALYSES[job.spec.type].cables(job.spec), job.structure
    if about == "exactly":
        return
    parts = [(1.0, job.initial.loads if job.initial else structure.loads(None))]
    parts += [] if isinstance(about, str) else [(f, structure.loads(name)) for name, f in about.items()]
    yield from (
        f"under the permanent load, {words}" for words in _weightless(structure.members, combine(parts))
    )


def cable_warnings(drawn: Structure, result: AnalysisResult) -> Iterator[str]:
    """`drawn` is the whole structure, before any of its cables is straightened."""
    job = result.job
    yield from _linearised_warnings(job)
    yield from _vibration_warnings(result)
    yield from list(_of_states(result)) or _of_permanent_load(job)
    if isinstance(job.spec, Design) and drawn.members.sags.any():
        yield from _of_loads_on_cables(drawn, job.spec)
