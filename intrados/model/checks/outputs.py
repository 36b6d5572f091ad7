"""Each output asks for something that its analysis gives, at a place that has it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import get_args

from intrados.errors import Fault, Place
from intrados.model.checks.analyses import check_mode
from intrados.model.checks.draft import Draft, refuse
from intrados.model.checks.members import check_position
from intrados.model.checks.stages import check_stage_output
from intrados.model.checks.stresses import why_not
from intrados.model.fields import ModalValue
from intrados.model.schema import (
    FREEDOMS,
    MOMENT_SHARES,
    REACTIONS,
    SECTION_FORCES,
    STRESS_VALUES,
    WIND_SHARES,
    AnyAnalysis,
    Buckling,
    Linear,
    Modal,
    Moving,
    Output,
    Stages,
)
from intrados.model.schema.outputs import LINEAR_STRESSES
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import listed, shown, suggest

_RESPONSES = (*FREEDOMS, *REACTIONS, *SECTION_FORCES, *STRESS_VALUES)
_STATES = ("linear", "nonlinear", "path", "interaction", "stages")
_ENVELOPES = ("moving", "design")
_ANALYSES_FOR_VALUE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(STRESS_VALUES, _STATES),
    **dict.fromkeys(
        (*FREEDOMS, *REACTIONS, *SECTION_FORCES, *LINEAR_STRESSES), (*_STATES, "influence", *_ENVELOPES)
    ),
    **dict.fromkeys((*MOMENT_SHARES, *WIND_SHARES), ("interaction",)),
    **dict.fromkeys(get_args(ModalValue), ("modal",)),
    "factor": ("buckling", "stages"),
    "limit": ("path",),
}
_ANALYSES_FOR_KEY = {
    "load": ("linear",),
    "mode": ("buckling", "modal"),
    "kind": ("buckling", "modal"),
    "magnification": ("nonlinear", "moving"),
    "alone": ("interaction",),
    "unit_load": ("influence",),
    "extreme": (*_ENVELOPES, "stages"),
    "stage": ("stages",),
    "order": ("moving",),
}
_NEEDED_KEYS = {
    "unit_load": (("influence",), "say where the load stands, as { member = ..., at = ... }"),
    "extreme": (_ENVELOPES, 'give "max" or "min"'),
}


def with_sole_load(
    outputs: Mapping[str, Output], analyses: Mapping[str, AnyAnalysis], names: Mapping[str, Collection[str]]
) -> Mapping[str, Output]:
    """Where the model has just one load, the outputs of a linear analysis need not name it."""
    loads = [*names["cases"], *names["combinations"]]
    filled = {
        name: replace(output, load=loads[0])
        for name, output in outputs.items()
        if len(loads) == 1 and output.load is None and isinstance(analyses.get(output.analysis), Linear)
    }
    return ReadOnlyDict({**outputs, **filled})


def check_outputs(draft: Draft) -> Iterator[Fault]:
    for name, output in draft.outputs.items():
        place = ("outputs", name)
        if analysis := draft.analyses.get(output.analysis):
            yield from _check_analysis(place, output, analysis, draft)
        if output.value in _RESPONSES:
            yield from _check_place(place, output, draft)
        elif output.value in MOMENT_SHARES:
            yield from refuse(
                place, output, ("node", "member"), "a share is of the whole bridge; give only at"
            )
            if output.at is None:
                yield Fault((*place, "at"), "say where along the span; add this key")
        else:
            message = f"{shown(output.value)} belongs to the whole structure; remove this key"
            yield from refuse(place, output, ("node", "member", "at", "side"), message)
        if output.tolerance is not None and output.expect is None:
            yield Fault((*place, "tolerance"), "has nothing to apply to; add expect, or remove it")


def _check_analysis(place: Place, output: Output, analysis: AnyAnalysis, draft: Draft) -> Iterator[Fault]:
    actual = f"{shown(output.analysis)} is a {analysis.type} analysis"
    if analysis.type not in (types := _ANALYSES_FOR_VALUE[output.value]):
        yield Fault((*place, "value"), f"{actual}; for {output.value}, name one of type {listed(types)}")
    for key, types in _ANALYSES_FOR_KEY.items():
        if analysis.type not in types:
            yield from refuse(place, output, (key,), f"is for type {listed(types)}, but {actual}; remove it")
    for key, (types, mend) in _NEEDED_KEYS.items():
        if analysis.type in types and getattr(output, key) is None:
            yield Fault((*place, key), f"{actual}, so this key is needed; {mend}")
    first = isinstance(analysis, Moving) and (
        output.order == "first" or not (analysis.initial or analysis.after or output.order)
    )
    if first and output.magnification:
        yield Fault(
            (*place, "magnification"),
            "the value is of the first order, so this is always 1; give the analysis an initial load",
        )
    loads = [*draft.scope.names["cases"], *draft.scope.names["combinations"]]
    if isinstance(analysis, Linear) and output.load is None and loads:
        yield Fault(
            (*place, "load"), f"{actual} of several loads, so this key is needed; {suggest('', loads)}"
        )
    if isinstance(analysis, Stages):
        yield from check_stage_output(place, output, analysis)
    if isinstance(analysis, Buckling | Modal):
        yield from check_mode(place, output.mode, output.analysis, analysis)
        if draft.plane and output.kind == "lateral":
            yield Fault((*place, "kind"), 'a plane model has no lateral modes; remove plane = "xz"')


def _check_place(place: Place, output: Output, draft: Draft) -> Iterator[Fault]:
    if (output.node is None) == (output.member is None):
        yield Fault(place, f"say where to take {output.value}: give either node, or member and at")
    elif output.node is not None:
        yield from refuse(place, output, ("at", "side"), "has no effect at a node; remove it")
        if output.value in SECTION_FORCES:
            yield Fault((*place, "value"), f"{output.value} is a section force; give member and at, not node")
        elif output.value in STRESS_VALUES:
            yield Fault(
                (*place, "value"), f"{output.value} belongs to a section; give member and at, not node"
            )
        elif output.value in REACTIONS and output.node not in draft.scope.names["supports"]:
            message = f"{shown(output.node)} has no support, so no reaction {output.value}"
            yield Fault((*place, "node"), f"{message}; name a supported node")
    else:
        yield from check_position((*place, "at"), output.at)
        if output.at is None and output.extreme is None:
            yield Fault((*place, "at"), "a value on a member needs a position; add this key")
        elif output.at is None:
            yield from refuse(place, output, ("side",), "has no effect without at; remove it")
        if output.value in REACTIONS:
            message = f"{output.value} is a reaction; give a node, or use {listed(SECTION_FORCES)}"
            yield Fault((*place, "value"), message)
        elif output.value in STRESS_VALUES and (name := output.member or "") in draft.members:
            reason = why_not(output.value, name, draft.members[name], draft.sections, draft.spatial)
            if reason:
                yield Fault((*place, "value"), reason)
