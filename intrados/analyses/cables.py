"""Cables that sag or have a `length`: as straight bars, for analyses that add solutions up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from intrados.analyses.job import Job, LoadSet
from intrados.fem.assembly.loading import place
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.sagging import settle, straightened
from intrados.fem.structure.structure import Structure, with_members, with_softer_bars
from intrados.loads.table import Loads, combine
from intrados.numerics.arrays import norm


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

    kind = straightened(members, np.flatnonzero(members.sags)).kind
    straight = with_members(with_softer_bars(structure, chosen, bars.softening), kind=kind, unstressed=None)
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
