"""Length camber: the free strain that cancels the elastic axial strain of some members under a load.

The members are made inextensible by the method of multipliers. They are stiffened, and then given, as a free
strain, the opposite of what strain they still show, until that settles. Unlike `neglect`, this suits any
choice of members, bars among them, and lets cables go slack.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from intrados.analyses.registry import analyses_of
from intrados.errors import SolveError
from intrados.fem.results.recovery import elastic_strains
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure, with_members
from intrados.loads.pruning import stacked
from intrados.loads.table import Loads, combine
from intrados.model import Camber, Stages
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Floats, Ints, largest

_LEFT = 1e-3  # of the axial compliance: less would settle in fewer rounds, but lose digits
_MOST_ROUNDS = 100
_SETTLED = 1e-11  # change in a round, over the strain of the largest force
_ROUNDING = 1e-7  # the same, where it has stopped falling
_AXIAL = np.array([1.0, 0, 0, 0, 0, 0])


def _stiffened(structure: Structure, chosen: Ints) -> Structure:
    softening = np.ones((len(structure.members.names), 6))
    softening[chosen, 0] = _LEFT
    return with_members(structure, softening=softening)


def camber_for(structure: Structure, loads: Loads, members: Iterable[int]) -> Loads:
    """The free strains that keep these members at their lengths under the loads."""
    chosen = np.array(sorted(m for m in set(members) if structure.members.has_section[m]), dtype=np.int64)
    stiff = _stiffened(structure, chosen)
    first = FirstOrder.as_given(stiff, ())
    whole = np.tile([0.0, 1.0], (len(chosen), 1))
    compliance = stiff.members.sample(chosen, whole)[0].compliance[..., 0].min()
    last, scale, given = np.inf, 0.0, loads.varying
    before: Floats | float = 0.0
    for _ in range(_MOST_ROUNDS):
        solution = first.solve(loads)
        free = elastic_strains(solution, chosen).times(-_AXIAL)
        scale = scale or max(largest(free.series), compliance * solution.force_scale)
        change = largest(free.series - before) / scale
        if change <= _SETTLED or last <= change <= _ROUNDING:
            return structure.loads(None)._replace(varying=free.times(1 / _LEFT))
        loads, before, last = loads._replace(varying=stacked(given, free)), free.series, change
    raise SolveError(
        f"member {few([structure.members.names[m] for m in chosen])} cannot keep its length under that load "
        "without an unbounded force. Camber fewer members, or leave strains and movements out of the load"
    )


def _plate_notes(structure: Structure, case: str, names: list[str]) -> tuple[str, ...]:
    """Stages put a camber on a member before its slab, if that is how it is built."""
    model, shells = structure.model, structure.layout.shells
    if not shells or all(one.after or isinstance(one, Stages) for one in analyses_of(model).values()):
        return ()
    seams = set(shells.grid.seams.member.tolist())
    joined = [name for name in model.members_in(names) if structure.members.index[name] in seams]
    note = (
        f"case {shown(case)}: a plate is joined to member {few(joined or [''])}, so outside stages the "
        "camber strains it too, and takes its share of the cancelled load off it. A slab that is cast on "
        "cambered steel gains no such prestress: for that, use stages"
    )
    return (note,) * bool(joined)


def cambered(structure: Structure) -> Structure:
    """The structure with each case's cambers among its loads. Those of a case for one load act together."""
    model, members, cases = structure.model, structure.members, {}
    notes = structure.notes
    for name, case in model.cases.items():
        listed: dict[str, list[str]] = {}
        for load in case.loads:
            if isinstance(load, Camber):
                listed.setdefault(load.load, []).extend(load.members)
        parts = [structure.cases[name]]
        for cancelled, names in listed.items():
            chosen = [members.index[member] for member in model.members_in(names)]
            try:
                parts.append(camber_for(structure, structure.loads(cancelled), chosen))
            except SolveError as error:
                raise SolveError(f"case {shown(name)}, camber for {shown(cancelled)}: {error}") from None
        if listed:
            cases[name] = combine((1.0, part) for part in parts)
            notes += _plate_notes(structure, name, [one for names in listed.values() for one in names])
    return replace(structure, cases=structure.cases | cases, notes=notes) if cases else structure
