"""Length camber: the free strain that cancels the elastic axial strain of some members under a load.

The members are made inextensible by the method of multipliers. They are stiffened, and then given, as a free
strain, the opposite of what strain they still show, until that settles. Unlike `neglect`, this suits any
choice of members, bars among them, and lets cables go slack.
"""

from dataclasses import replace

import numpy as np

from intrados.elements.members import RIGID
from intrados.errors import SolveError
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.results.recovery import elastic_strains
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure, with_members
from intrados.loads.strains import VaryingStrains
from intrados.loads.table import combine
from intrados.model import Camber
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Ints, largest

_LEFT = 1e-3  # of the axial compliance: less would settle in fewer rounds, but lose digits
_MOST_ROUNDS = 100
_SETTLED = 1e-11  # change in a round, over the strain of the largest force
_ROUNDING = 1e-7  # the same, where it has stopped falling
_AXIAL = np.array([1.0, 0, 0, 0, 0, 0])


def _stiffened(structure: Structure, chosen: Ints) -> Structure:
    softening = np.ones((len(structure.members.names), 6))
    softening[chosen, 0] = _LEFT
    return with_members(structure, softening=softening)


def _camber(structure: Structure, load: str, chosen: Ints) -> VaryingStrains:
    stiff = _stiffened(structure, chosen)
    first = FirstOrder(build_mesh(stiff, as_given(stiff), ()))
    whole = np.tile([0.0, 1.0], (len(chosen), 1))
    compliance = stiff.members.sample(chosen, whole)[0].compliance[..., 0].min()
    loads, last, scale = structure.loads(load), np.inf, 0.0
    for _ in range(_MOST_ROUNDS):
        solution = first.solve(loads, place(first.mesh, loads)[0])
        free = elastic_strains(solution, chosen).times(-_AXIAL)
        scale = scale or max(largest(free.series), compliance * solution.force_scale)
        before = loads.varying.series if len(loads.varying.member) else 0.0
        change = largest(free.series - before) / scale
        if change <= _SETTLED or last <= change <= _ROUNDING:
            return free.times(1 / _LEFT)
        loads, last = loads._replace(varying=free), change
    raise SolveError(
        f"member {few([structure.members.names[m] for m in chosen])} cannot keep its length under that load "
        "without an unbounded force. Camber fewer members, or leave strains and movements out of the load"
    )


def cambered(structure: Structure) -> Structure:
    """The structure with each case's cambers among its loads. Those of a case for one load act together."""
    model, members, cases = structure.model, structure.members, {}
    for name, case in model.cases.items():
        listed: dict[str, list[str]] = {}
        for load in case.loads:
            if isinstance(load, Camber):
                listed.setdefault(load.load, []).extend(load.members)
        parts = [structure.cases[name]]
        for cancelled, names in listed.items():
            chosen = np.sort([members.index[member] for member in model.members_in(names)])
            try:
                free = _camber(structure, cancelled, chosen[members.kind[chosen] != RIGID])
            except SolveError as error:
                raise SolveError(f"case {shown(name)}, camber for {shown(cancelled)}: {error}") from None
            parts.append(structure.loads(None)._replace(varying=free))
        if listed:
            cases[name] = combine((1.0, part) for part in parts)
    return replace(structure, cases=structure.cases | cases) if cases else structure
