"""Cables that sag, whose stiffness is taken as constant though it changes with their force."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.traffic.cables import Cables
from intrados.elements.catenary.element import tension_and_load
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.sagging import softening_in
from intrados.fem.structure.structure import Structure, with_softer_bars
from intrados.model.wording import few
from intrados.numerics.arrays import Floats, Ints, norm

_OUT = 0.05  # of a cable's change of length: an error that is worth a warning


def softened(structure: Structure, held: Solution) -> Structure:
    """For first order, in which they are straight: with Ernst's modulus under their forces in `held`."""
    mesh = held.mesh
    factors = softening_in(mesh, held.balance.forces.ends).clip(max=1e6)
    return with_softer_bars(structure, mesh.member[mesh.sagging], factors)


def poorly_linear(
    job: Job[Any], members: Ints, softening: Floats, force: Floats, reach: Floats
) -> Iterator[str]:
    """Sets the tangent beside Ernst's secant modulus. `reach` has the [cable, 2] changes of `force`."""
    least = 1e-9 * np.abs(reach).max(axis=1) + 1e-100  # a cable may have no permanent force
    ratio = np.maximum(1 + reach / np.maximum(force, least)[:, None], 1e-9)
    sag = 1 - 1 / softening[:, None]  # its share of the compliance
    error = np.abs(sag * ((1 + ratio) / (2 * ratio**2) - 1)).max(axis=1)
    if (poor := error > _OUT).any():
        names, worst = job.structure.members.names, int(error.argmax())
        low, high = ratio[worst].clip(0, 99)
        yield (
            f"the loads change the force in sagging cable {few([names[m] for m in members[poor]])} so much "
            f"that its stiffness changes, which is left out: the worst has from {low:.0%} to {high:.0%} "
            "of its permanent force. Check the governing loads in nonlinear analysis"
        )


def traffic_warnings(job: Job[Any], cables: Cables, reach: Floats) -> Iterator[str]:
    """`cables` include those that sag, and `reach` has the least and the most that traffic adds to each."""
    linearised = cables.influences.linearised
    if not linearised.held:
        return
    mesh, ends = linearised.mesh, linearised.held.balance.forces.ends
    force, own = norm(tension_and_load(ends[mesh.sagging])[0]), np.isin(cables.rows, mesh.sagging)
    yield from poorly_linear(job, mesh.member[mesh.sagging], softening_in(mesh, ends), force, reach[own])


def design_warnings(job: Job[Any], members: Ints, permanent: Floats, bounds: Floats) -> Iterator[str]:
    """Of the cables that are `members`, from their forces. Those that sag have been made straight ones."""
    given, softening = job.structure.members.given, job.structure.members.softening
    own = np.array([bool(given[m].sag) for m in members])
    if softening is not None and own.any():
        reach = (bounds - permanent[:, None])[own]
        yield from poorly_linear(job, members[own], softening[members[own], 0], permanent[own], reach)
