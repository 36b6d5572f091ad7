"""The meshes of stages in which the materials follow their laws."""

from functools import partial

import numpy as np

from intrados.analyses.inelastic.solving import probe_state
from intrados.analyses.stages.response import StageResponse
from intrados.analyses.stages.sequence import StageSequence, ends_of, probe_stages
from intrados.fem.assembly.division import Division, first_guess
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.inelastic_mesh import Refined, first_division, refine_inelastic
from intrados.model import Output
from intrados.numerics.arrays import keys


def _first(sequence: StageSequence) -> Division:
    whole, applied = sequence.tasks[0].step.standing.whole, [task.actions.applied for task in sequence.tasks]
    return first_division(whole, applied, first_guess(whole, applied))


def run_inelastic(sequence: StageSequence, outputs: list[Output]) -> tuple[list[StageResponse], Refined]:
    """As `StageSequence.run`."""
    asked = [output for output in outputs if output.value != "factor" and output.plate is None]
    return refine_inelastic(
        sequence.tasks[0].step.standing.whole,
        _first(sequence),
        sequence.neglect,
        lambda mesh: sequence.on(Division.fixed(mesh.segment, mesh.span)),
        partial(probe_stages, asked, probe_state),
        ends_of,
    )


def end_on(sequence: StageSequence, i: int, mesh: Mesh | None) -> Solution:
    """The end of stage i, with the elements of any `mesh` of what then stands."""
    standing, division = sequence.tasks[i].step.standing, _first(sequence)
    if mesh is not None:
        segments, gone = standing.whole.skeleton.segments, division.halved()
        piece, span = gone.elements()
        removed = ~standing.segments[segment := gone.segment[piece]]
        lows = (
            keys(standing.members[mesh.member], mesh.span[:, 0]),
            keys(segments.member[segment], span[:, 0])[removed],
        )
        division = Division.fixed(*segments.pieces(np.union1d(*lows)))
    return sequence.progress(division, i + 1).done[i].solution
