"""Creep and shrinkage by the age-adjusted effective modulus (Trost; Bazant).

Over a period with creep coefficient phi and ageing coefficient chi, a strain grows by

    phi e0 + (1 + chi phi) (e1 - e0) - shrinkage

where e0 and e1 are stress over modulus at its start and its end.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from intrados.analyses.stages.checks import by_material, material_of, sections_of
from intrados.analyses.stages.plan import PlannedStage
from intrados.analyses.stages.stage_solver import StageSolver
from intrados.analyses.stages.substructure import Substructure
from intrados.fem.results.recovery import elastic_strains
from intrados.fem.results.response import Response
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure, with_members
from intrados.loads.pruning import compact
from intrados.loads.table import Loads, combine
from intrados.model.checks.stresses import materials_of
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats

_USUAL_AGEING = 0.8


class Period(NamedTuple):
    """Coefficients for each member that stands, and then for every shell."""

    creep: Floats
    ageing: Floats
    shrinkage: Loads  # numbered as in the whole


def _refuse_unlike_fill(step: PlannedStage, tables: Sequence[Mapping[str, float]]) -> None:
    """A fill that creeps or shrinks sheds load to its wall, and a section has no place for such stresses."""
    model = step.structure.model
    unlike = {
        name
        for name, section in model.sections.items()
        if any(len({table.get(one, 0.0) for one in materials_of(section)}) > 1 for table in tables)
    }
    if filled := [
        member for member in model.members if unlike and unlike.intersection(sections_of(model, member))
    ]:
        cause = (
            f"has creep or shrinkage in member {few(filled)}, whose wall and fill restrain each other. "
            "Take `fill` off the section, and model the fill as a second member between the same nodes"
        )
        raise step.refused(step.place, cause)


def _refuse_bars(step: PlannedStage, changes: Bools) -> None:
    model = step.structure.model
    with_bars = {name for name, section in model.sections.items() if getattr(section, "reinforcement", None)}
    changing = compress(model.members, changes)
    if reinforced := [member for member in changing if with_bars.intersection(sections_of(model, member))]:
        cause = (
            f"has creep or shrinkage in member {few(reinforced)}, whose reinforcement would hold it back. "
            "Take `reinforcement` off the section, and either model the bars as steel members with an "
            "`offset`, or lower the coefficients to allow for them"
        )
        raise step.refused(step.place, cause)


def period_of(step: PlannedStage) -> Period | None:
    stage, model, whole = step.stage, step.structure.model, step.standing.whole
    if stage.creep is None and stage.shrinkage is None:
        return None
    materials, shells = [material_of(model, member) or "" for member in model.members], step.standing.plates
    count, owner = len(materials), np.arange(len(materials))
    if shells:
        owner = np.append(owner, np.where(shells.standing, count + shells.grid.plate, -1))
        materials += [*(plate.material for plate in shells.grid.surfaces.given), ""]
    creeping = by_material(model, stage.creep)
    ageing = stage.ageing if stage.ageing is not None else _USUAL_AGEING
    ageing = dict.fromkeys(creeping, ageing) if isinstance(ageing, float) else ageing
    tables = creeping, ageing, by_material(model, stage.shrinkage)
    _refuse_unlike_fill(step, tables)
    creep, chi, shrinkage = (
        np.array([table.get(name, 0.0) for name in materials])[owner] for table in tables
    )
    for key, table in (("creep", tables[0]), ("shrinkage", tables[2])):
        if getattr(stage, key) is not None and not any(materials[i] in table for i in np.unique(owner)):
            cause = f"has no member{' or plate' * bool(shells)} of a material with that {key}; remove the key"
            raise step.refused((*step.place, key), cause)
    _refuse_bars(step, (creep > 0) | (shrinkage > 0))
    loads = whole.loads(None)
    loads.strains[step.standing.members, 0] = -shrinkage[:count]
    if shells and shrinkage[count:].any():
        loads = loads._replace(
            shell_strains=shells.deformation(-shrinkage[count:], np.zeros(len(shells.area)))
        )
    return Period(creep, chi, step.standing.kept(loads, step.supported))


def _softened(structure: Structure, factor: Floats) -> Structure:
    """With each compliance times its `factor`."""
    count, shells = len(structure.members.names), structure.layout.shells
    structure = with_members(structure, softening=np.repeat(factor[:count, None], 6, axis=1))
    if not shells:
        return structure
    return replace(
        structure, layout=replace(structure.layout, shells=replace(shells, factors=1 / factor[count:]))
    )


def _crept(standing: Substructure, before: Loads, solution: Solution, factor: Floats) -> Loads:
    """With so many times the elastic strains of a solution among the free ones."""
    count, added = len(standing.members), standing.whole.loads(None)
    if len(chosen := np.flatnonzero(factor[:count])):
        strains = elastic_strains(solution, chosen)
        added = added._replace(varying=standing.on_whole(strains.times(factor[strains.member, None, None])))
    if standing.plates and factor[count:].any():
        strained = Response(standing.whole, solution).plates.nodal.strained
        added = added._replace(shell_strains=factor[count:, None, None] * strained)
    return compact(combine([(1.0, before), (1.0, added)]))


def aged(solver: StageSolver, period: Period, loads: Loads, start: Solution) -> tuple[Loads, Solution]:
    """The end of the period: the loads, with creep and shrinkage among the free strains, and the solution."""
    shrunk = combine([(1.0, loads), (1.0, period.shrinkage)])
    if not period.creep.any():
        return shrunk, solver.after(loads, start).solve(shrunk, "the shrinkage")
    delayed, crept = period.ageing * period.creep, partial(_crept, solver.standing)
    softened = _softened(solver.structure, 1 + delayed)
    # With these free strains the softened structure has the forces and the shape of the start.
    effective = replace(solver, structure=softened).after(crept(loads, start, -delayed), start)
    loads = crept(shrunk, start, period.creep - delayed)
    end = effective.solve(loads, "the creep")
    loads = crept(loads, end, delayed / (1 + delayed))
    return loads, solver.after(loads, end).solve(loads, "the creep")
