"""The weight of plates through the stages.

Wet concrete lies on its formwork. When it is added, the formwork is struck: those loads come off, and its
weight goes on the plate itself. That bends the plate between its beams, and hardly changes what they carry.
"""

from collections.abc import Iterator

import numpy as np

from intrados.analyses.stages.formwork import Formwork
from intrados.analyses.stages.plan import PlannedStage
from intrados.analyses.stages.plates import named, seam_places
from intrados.elements.shell.shells import Shells
from intrados.loads.plates import rows_in, weight_of
from intrados.loads.pruning import overlaps
from intrados.loads.table import Loads, combine
from intrados.model import SelfWeight
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats


def _hardening(steps: list[PlannedStage], i: int) -> dict[int, Bools]:
    """What stage i pours, by the stage that adds it; one past the last for what stays wet."""
    found, wet = {}, steps[i].poured
    for j in range(i + 1, len(steps) + 1):
        if (part := wet & ~steps[j].wet if j < len(steps) else wet).any():
            found[j], wet = part, wet & ~part
    return found


def _refuse_dropped(step: PlannedStage, loads: Loads, plates: str) -> None:
    """Loads on what is removed go with it, but wet concrete would not."""
    rows, standing = loads.members, step.standing
    carried = overlaps(rows.member, rows.span, standing.stretches)[0]
    if len(carried) < len(rows.member) or not standing.nodes[loads.nodes.node].all():
        cause = f"removes what the wet concrete of plate {plates} rests on; `add` the plate first"
        raise step.refused((*step.place, "remove"), cause)


def wet_weights(steps: list[PlannedStage]) -> list[list[Loads]]:
    """The loads that each stage puts on by pouring, and by adding what was poured."""
    whole, out = steps[0].standing.whole, [list[Loads]() for _ in steps]
    shells = whole.layout.shells
    assert shells
    for i, step in enumerate(steps):
        if not step.poured.any():
            continue
        formwork, parts = Formwork(step.standing, shells, step.poured), _hardening(steps, i)
        if (bare := formwork.unsupported).any():
            cause = (
                f"pours plate {named(shells, bare)}, and nothing stands under it to carry the wet concrete"
            )
            mend = "Add its beams first; or, for a plate on falsework, leave out `pour` and just `add` it"
            raise step.refused((*step.place, "pour"), f"{cause}. {mend}")
        for (j, part), loads in zip(parts.items(), formwork.loads(list(parts.values())), strict=True):
            out[i].append(loads)
            for later in (one for one in steps[i + 1 : j] if one.stage.remove):
                _refuse_dropped(later, loads, named(shells, part))
            if j < len(steps):
                own = whole.loads(None)._replace(on_shells=weight_of(shells, np.flatnonzero(part)))
                out[j].append(
                    steps[j].standing.kept(combine([(1.0, own), (-1.0, loads)]), steps[j].supported)
                )
    return out


def _weighed_by_cases(step: PlannedStage, shells: Shells) -> Floats:
    """[shell] how many times the cases of a stage name its weight, whether it stands or not."""
    model, times = step.standing.whole.model, np.zeros(len(shells.area))
    for case, factor in (pair for load in step.stage.apply for pair in model.factors(load).items()):
        for load in model.cases[case].loads:
            if isinstance(load, SelfWeight):
                times[rows_in(shells, None if load.members is None else model.plates_in(load.members))] += (
                    factor
                )
    return times


def _as_if_propped(step: PlannedStage, last: PlannedStage, shells: Shells) -> Bools:
    """The shells that come on older beams, and have not been poured."""
    seams, out = shells.grid.seams, np.zeros(len(shells.area), dtype=bool)
    out[seams.row[last.standing.segments[seam_places(step.standing.whole, shells).segment]]] = True
    return out & step.added.shells & ~last.wet


def weight_warnings(steps: list[PlannedStage], shells: Shells, self_weight: bool) -> Iterator[str]:
    weighed, missed = np.zeros((2, len(shells.area)), dtype=bool)
    for last, step in zip([None, *steps], steps, strict=False):
        name, times = shown(step.stage.name), _weighed_by_cases(step, shells)
        missed |= (times > 0) & ~step.standing.shells
        times *= step.standing.shells
        times += step.added.shells & (self_weight or (last.wet if last else False))
        if (twice := (weighed & (times > 0.999)) | (times > 1.999)).any():
            mend = "`pour` and self_weight = true each put it on, so leave it out of the case with `members`"
            yield f"stage {name} puts on the weight of plate {named(shells, twice)} twice; {mend}"
        missed &= times <= 0
        weighed = ((weighed & (times >= 0)) | (times > 0)) & step.standing.shells
        if self_weight and last and (propped := _as_if_propped(step, last, shells)).any():
            yield (
                f"stage {name} adds plate {named(shells, propped)} with its weight, so it helps its beams to "
                "carry that weight, as if they were propped while it was cast. If the beams alone carry the "
                "wet concrete, or precast panels, `pour` it in an earlier stage"
            )
    if (lost := missed & steps[-1].standing.shells).any():
        cause = f"plate {named(shells, lost)} is added after the case with its self-weight has gone on"
        yield f"{cause}, so it never weighs anything; `pour` it, or use self_weight = true"
