"""Cables that sag or have a `length`: as bars, for analyses that add solutions up; and their warnings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from intrados.analyses.job import Job, LoadSet
from intrados.analyses.result import AnalysisResult
from intrados.elements.catenary.element import tension_and_load
from intrados.elements.family import ELASTIC
from intrados.fem.assembly.loading import place
from intrados.fem.solvers.active_set import names_of
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.sagging import settle, softening_in, straightened
from intrados.fem.structure.structure import Structure, with_members
from intrados.loads.table import Loads, combine
from intrados.model.units import gravity
from intrados.model.wording import few
from intrados.numerics.arrays import cross, dot, norm, unit

_SOFT = 1.1  # the compliance over that of a straight cable, from which its sag is worth a warning
_PLUMB = 1e-3  # radians
_SLIGHT = 0.01  # of the largest force
_DEEP = 0.05  # of the chord: a sag at which first order is about 1% out


def as_bars(structure: Structure, about: Loads, held: Loads) -> tuple[Structure, Loads]:
    """With each sagging cable as the straight one that is tangent to it under `about`, in first order.

    The loads on such a cable then change its length too. Returns `held` likewise, with the lack of fit that
    is left. The cables' `length` is taken to be in both already.
    """
    members = structure.members
    if not members.sags.any():
        return with_members(structure, unstressed=None), held
    first = FirstOrder.as_given(structure, ())
    mesh = first.mesh
    bars = settle(first, place(mesh, about)[0])[2]
    chosen, chord = mesh.member[bars.rows], norm(mesh.elements.chord[bars.rows])

    def strained(loads: Loads, offset: Any = 0.0) -> Loads:
        strains = loads.strains.copy()
        strains[chosen, 0] += (offset + bars.elongation(place(mesh, loads)[0])) / chord
        return loads._replace(strains=strains)

    softening = np.ones((len(members.names), 6)) if members.softening is None else members.softening.copy()
    softening[chosen, 0] *= bars.softening
    kind = straightened(members, np.flatnonzero(members.sags)).kind
    straight = with_members(structure, kind=kind, softening=softening, unstressed=None)
    cases = {name: strained(loads) for name, loads in structure.cases.items()}
    return replace(straight, cases=cases), strained(held, bars.offset)


def linearised(job: Job[Any], factors: Mapping[str, float]) -> Job[Any]:
    """With the cables as bars about what is `built` and these loads. `built` gains their lack of fit."""
    structure = job.structure
    held = structure.with_lengths(job.built.loads if job.built else structure.loads(None))
    about = combine([(1.0, held), *((factor, structure.loads(name)) for name, factor in factors.items())])
    structure, held = as_bars(structure, about, held)
    built = job.built._replace(loads=held) if job.built else LoadSet("lack of fit", held, is_lack_of_fit=True)
    return replace(job, structure=structure, built=built)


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


def _weightless(solution: Solution) -> str:
    """One that hangs plumb would be straight anyway."""
    mesh = solution.mesh
    rows = np.flatnonzero([one.sag for one in mesh.topology.members.given[mesh.member]])
    rows = rows[norm(unit(mesh.elements.chord[rows])[:, :2]) > _PLUMB]
    chosen = np.zeros(len(mesh.member), dtype=bool)
    chosen[rows] = ~tension_and_load(solution.balance.forces.ends[rows])[1].any(axis=1)
    return names_of(mesh, chosen) if chosen.any() else ""


def _too_deep(solution: Solution) -> str:
    mesh, chosen = solution.mesh, np.zeros(len(solution.mesh.member), dtype=bool)
    tension, load = tension_and_load(solution.balance.forces.ends[mesh.sagging])
    along = unit(mesh.elements.chord[mesh.sagging])
    matters = norm(tension) > _SLIGHT * solution.force_scale
    chosen[mesh.sagging] = matters & (norm(cross(load, along)) > 8 * _DEEP * dot(tension, along))
    return names_of(mesh, chosen) if chosen.any() else ""


def _states(result: AnalysisResult) -> dict[str, Solution]:
    """Those of equilibrium. Of the loads of a linear analysis, only those that outputs name, if any do."""
    asked = {one.load for one in result.job.outputs.values() if one.load}
    found = (one for one in result.states() if one.kind != "mode" and one.principal)
    return {one.name: one.response.solution for one in found if not asked or one.key in asked}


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


def cable_warnings(result: AnalysisResult) -> Iterator[str]:
    yield from _linearised_warnings(result.job)
    yield from _vibration_warnings(result)
    said: dict[str, list[str]] = {}
    for name, solution in _states(result).items():
        if names := _weightless(solution):
            words = (
                f"the weight of cable {names} does not act, so it is straight and too stiff; add self_weight"
            )
            said.setdefault(words, []).append(name)
        if solution.order == ELASTIC and (names := _too_deep(solution)):
            cause = f"cable {names} sags by over 1/20 of its chord, which is too far for first order"
            said.setdefault(f"{cause}; solve it in second order", []).append(name)
    for words, states in said.items():
        yield f"in {few(states)}, {words}"
