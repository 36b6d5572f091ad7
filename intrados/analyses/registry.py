"""Every type of analysis, and the `AnalysisRules` for validation that follow from their records."""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

from intrados.analyses import (
    buckling,
    footfall,
    history,
    interaction,
    linear,
    loss,
    modal,
    nonlinear,
    path,
    stages,
    traffic,
)
from intrados.analyses.interface import AnalysisType
from intrados.analyses.stages.checks import check_after
from intrados.errors import Fault, Place
from intrados.materials.checks import check_materials
from intrados.model import FREEDOMS, Linear, Output
from intrados.model.checks.cables import special_cables
from intrados.model.checks.draft import Draft, is_given
from intrados.model.schema.common import Analysis
from intrados.model.schema.outputs import ACCELERATIONS
from intrados.model.tables import Tables
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import few, listed, shown

# Where several analyses suit a figure, the earliest type is drawn.
ANALYSES: dict[str, AnalysisType] = {
    "linear": linear.LINEAR,
    "nonlinear": nonlinear.NONLINEAR,
    "stages": stages.STAGES,
    "path": path.PATH,
    "interaction": interaction.INTERACTION,
    "buckling": buckling.BUCKLING,
    "modal": modal.MODAL,
    "design": traffic.DESIGN,
    "moving": traffic.MOVING,
    "influence": traffic.INFLUENCE,
    "loss": loss.LOSS,
    "history": history.HISTORY,
    "footfall": footfall.FOOTFALL,
}


def analyses_of(model: Tables) -> Mapping[str, Analysis]:
    """A model that names none has a linear one."""
    return model.analyses or {"linear": Linear()}


def types_that(suits: Callable[[AnalysisType], object]) -> list[str]:
    return [name for name, record in ANALYSES.items() if suits(record)]


def erects(spec: Analysis) -> bool:
    return "stages" in ANALYSES[spec.type].offers


def is_staged(model: Tables) -> bool:
    return any(map(erects, model.analyses.values()))


def with_defaults(tables: Mapping[str, Any], names: Mapping[str, Any]) -> Mapping[str, Output]:
    """Where the model has just one load, the outputs that need a `load` may leave it out."""
    loads, outputs = [*names["cases"], *names["combinations"]], tables["outputs"]
    suited = [name for name, spec in tables["analyses"].items() if "load" in ANALYSES[spec.type].keys]
    filled = {
        name: replace(output, load=loads[0])
        for name, output in outputs.items()
        if len(loads) == 1 and output.load is None and output.analysis in suited
    }
    return ReadOnlyDict({**outputs, **filled})


def _check_output(place: Place, output: Output, spec: Analysis, draft: Draft) -> Iterator[Fault]:
    record, actual = ANALYSES[spec.type], f"{shown(output.analysis)} is a {spec.type} analysis"
    if output.value not in record.values:
        types = listed(types_that(lambda other: output.value in other.values))
        yield Fault((*place, "value"), f"{actual}; for {output.value}, name one of type {types}")
    for key in dict.fromkeys(key for other in ANALYSES.values() for key in other.keys):
        if key not in record.keys and is_given(getattr(output, key)):
            types = listed([name for name, other in ANALYSES.items() if key in other.keys])
            yield Fault((*place, key), f"is for type {types}, but {actual}; remove it")
    for key, mend in record.needs.items():
        if getattr(output, key) is None:
            yield Fault((*place, key), f"{actual}, so this key is needed; {mend}")
    member, moves = draft.members.get(output.member or ""), output.value in (*FREEDOMS, *ACCELERATIONS)
    if member and member.sag and moves and record.cables(spec) != "exactly":
        cause = f"the sag of cable {shown(output.member)} is not followed, as {actual}"
        yield Fault((*place, "value"), f"{cause}; ask at a node, and divide the cable if it has none there")
    yield from record.check_output(place, output, spec, draft)


def check_analyses(draft: Draft) -> Iterator[Fault]:
    yield from check_materials(draft)
    cables = special_cables(draft.members)
    for name, spec in draft.analyses.items():
        yield from ANALYSES[spec.type].check(("analyses", name), spec, draft)
        loaded = spec.after or getattr(spec, "initial", None)
        if cables and not loaded and ANALYSES[spec.type].cables(spec) == "about initial":
            cause = f"cable {few(cables)} has `sag` or a `length`, so its stiffness depends on its tension"
            yield Fault(
                ("analyses", name, "initial"), f"{cause}; name the permanent load here, or give `after`"
            )
        if spec.neglect and draft.plates and not draft.scope.names["members"]:
            yield Fault(
                ("analyses", name, "neglect"), "acts on beams, and the model has only plates; remove it"
            )
        if spec.after:
            followers = types_that(lambda record: record.follows_stages)
            yield from check_after(("analyses", name, "after"), spec, followers, draft)
    for name, output in draft.outputs.items():
        if source := draft.analyses.get(output.analysis):
            yield from _check_output(("outputs", name), output, source, draft)


def schema() -> Any:
    return reduce(operator.or_, (record.schema for record in ANALYSES.values()))
