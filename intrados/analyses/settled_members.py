"""Hands the mesh of the members on from one mesh of the plates to the next.

Finer plates hardly change what the members outside them need. Where the plates make each solution slow, those
members are therefore not refined all over again.
"""

from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.solvers.indicators import with_cubic_twist
from intrados.model import Output
from intrados.numerics.arrays import Bools, Keys, keys

_MANY_SHELLS = 4000


class _Settled(NamedTuple):
    nodes: Keys  # between the joints
    cubic_twist: Bools | None
    error: float | None


def settled_mesh(job: Job[Any], key: Hashable = None) -> tuple[Mesh, float | None] | None:
    """The mesh to solve, and its members' error; None if they are to be refined.

    Keys tell the solutions of one analysis apart.
    """
    structure, shells = job.structure, job.structure.layout.shells
    if not (shells and len(shells.rows) > _MANY_SHELLS and key in job.coarser):
        return None
    known = job.for_finer_plates[key] = job.coarser[key]
    segments = structure.skeleton.segments
    division = Division.fixed(*segments.pieces(np.union1d(segments.starts, known.nodes)))
    topology = structure if known.cubic_twist is None else with_cubic_twist(structure, known.cubic_twist)
    return shared_mesh(topology, division, job.spec.neglect), known.error


def hand_on(job: Job[Any], mesh: Mesh, error: float | None, key: Hashable = None) -> None:
    if job.structure.layout.shells:
        nodes = keys(mesh.member[mesh.inner], mesh.span[mesh.inner, 0])
        job.for_finer_plates[key] = _Settled(nodes, mesh.topology.members.cubic_twist, error)


def solve_settled(
    job: Job[Any], solver: SecondOrderSolver, outputs: Collection[Output], key: Hashable = None
) -> SecondOrderResponse:
    """As `solver.solve`."""
    if known := settled_mesh(job, key):
        return replace(solver.solve_on(known[0]), mesh_error=known[1])
    response = solver.solve(job.spec.neglect, outputs)
    hand_on(job, response.solution.mesh, response.mesh_error, key)
    return response
