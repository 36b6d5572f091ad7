"""The search for a design combination: its cases and its moving loads, as options."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from intrados.analyses.traffic.cables import Cables
from intrados.analyses.traffic.cases import Cases
from intrados.analyses.traffic.positions import MovingSolver
from intrados.analyses.traffic.quantity import Quantity, Sections, weights_of
from intrados.analyses.traffic.setup import solver_for
from intrados.analyses.traffic.slack.solver import SlackSolver
from intrados.analyses.traffic.slack.trials import Options
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.structure.structure import Structure
from intrados.numerics.arrays import Floats

Terms = list[tuple[str, float]]


@dataclass(frozen=True)
class CaseValues:
    """Of the named cases, with every cable taut."""

    structure: Structure
    cases: Cases
    names: list[str]

    def along(self, values: list[str], sections: Sections) -> Floats:
        """[value, section, case]"""
        weights = np.array([weights_of(self.structure, value, sections) for value in values])
        found = [self.cases.weighted(name, weights, sections) for name in self.names]
        return np.moveaxis(np.reshape(found, (len(found), *weights.shape[:2])), 0, 2)

    def at(self, values: list[str], quantity: Quantity) -> Floats:
        """[value, case]"""
        found = list(self.cases.at(self.names, values, quantity).values())
        return np.reshape(found, (len(found), len(values))).T


def for_design(
    mesh: Mesh, cases: CaseValues, traffic: Mapping[str, MovingSolver], always: Terms, choices: list[Terms]
) -> SlackSolver:
    """The cables share out their forces in first order, as the cases are of that order."""
    alike = (
        one for one in traffic.values() if not one.job.initial and one.influences.mesh.neglect == mesh.neglect
    )
    if same := next(alike, None):
        cables = same.extremes.cables
    else:
        cables = Cables(solver_for(cases.structure)(cases.structure, None, [], mesh))
    names, rows = [*traffic, *cases.names], np.flatnonzero(mesh.unilateral)

    def factors(terms: Terms) -> Floats:
        return np.array(
            [sum(factor for name, factor in terms if name == each) for each in names], dtype=float
        )

    forces = [cases.cases.response(name).solution.balance.forces.basic[rows, 0] for name in cases.names]
    options = Options(
        [one.crossing for one in traffic.values()],
        [one.extremes.every_cable.lines for one in traffic.values()],
        np.reshape(forces, (len(forces), len(rows))),
        factors(always),
        [np.array([factors([]), *(factors([term]) for term in choice)]) for choice in choices],
    )
    return SlackSolver(cables, options, cases)
