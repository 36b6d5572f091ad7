"""Creep and shrinkage by the age-adjusted effective modulus (Trost; Bazant).

Over a period with creep coefficient phi and ageing coefficient chi, a strain grows by

    phi e0 + (1 + chi phi) (e1 - e0) - shrinkage

where e0 and e1 are stress over modulus at its start and its end.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from intrados.analyses.stages.checks import by_material, material_of, sections_of
from intrados.analyses.stages.plan import PlannedStage
from intrados.analyses.stages.stage_solver import StageSolver
from intrados.fem.results.recovery import elastic_strains
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import with_members
from intrados.loads.pruning import compact, stacked
from intrados.loads.table import Loads, combine
from intrados.model.checks.stresses import materials_of
from intrados.model.wording import few
from intrados.numerics.arrays import Floats

_USUAL_AGEING = 0.8


class Period(NamedTuple):
    """Coefficients for each member that stands."""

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


def period_of(step: PlannedStage) -> Period | None:
    stage, model, whole = step.stage, step.structure.model, step.standing.whole
    if stage.creep is None and stage.shrinkage is None:
        return None
    materials = [material_of(model, member) or "" for member in model.members]
    creeping = by_material(model, stage.creep)
    ageing = stage.ageing if stage.ageing is not None else _USUAL_AGEING
    ageing = dict.fromkeys(creeping, ageing) if isinstance(ageing, float) else ageing
    tables = creeping, ageing, by_material(model, stage.shrinkage)
    _refuse_unlike_fill(step, tables)
    creep, chi, shrinkage = (np.array([table.get(name, 0.0) for name in materials]) for table in tables)
    for key, table in (("creep", tables[0]), ("shrinkage", tables[2])):
        if getattr(stage, key) is not None and not set(table).intersection(materials):
            cause = f"has no member of a material with that {key}; remove the key"
            raise step.refused((*step.place, key), cause)
    with_bars = {name for name, section in model.sections.items() if getattr(section, "reinforcement", None)}
    changing = compress(model.members, (creep > 0) | (shrinkage > 0))
    if reinforced := [member for member in changing if with_bars.intersection(sections_of(model, member))]:
        cause = (
            f"has creep or shrinkage in member {few(reinforced)}, whose reinforcement would hold it back. "
            "Take `reinforcement` off the section, and either model the bars as steel members with an "
            "`offset`, or lower the coefficients to allow for them"
        )
        raise step.refused(step.place, cause)
    loads = whole.loads(None)
    loads.strains[step.standing.members, 0] = -shrinkage
    return Period(creep, chi, step.standing.kept(loads, step.supported))


def aged(solver: StageSolver, period: Period, loads: Loads, start: Solution) -> tuple[Loads, Solution]:
    """The end of the period: the loads, with creep and shrinkage among the free strains, and the solution."""
    shrunk, chosen = combine([(1.0, loads), (1.0, period.shrinkage)]), np.flatnonzero(period.creep)
    if not len(chosen):
        return shrunk, solver.after(loads, start).solve(shrunk, "the shrinkage")

    def crept(before: Loads, solution: Solution, factor: Floats) -> Loads:
        strains = elastic_strains(solution, chosen)
        added = solver.standing.on_whole(strains.times(factor[strains.member, None, None]))
        return compact(before._replace(varying=stacked(before.varying, added)))

    delayed = period.ageing * period.creep
    softened = with_members(solver.structure, softening=np.repeat(1 + delayed[:, None], 6, axis=1))
    # With these free strains the softened structure has the forces and the shape of the start.
    effective = replace(solver, structure=softened).after(crept(loads, start, -delayed), start)
    loads = crept(shrunk, start, period.creep - delayed)
    end = effective.solve(loads, "the creep")
    loads = crept(loads, end, delayed / (1 + delayed))
    return loads, solver.after(loads, end).solve(loads, "the creep")
