"""Each output names a place that has its value, and its note can be printed."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from intrados.errors import Fault, Place
from intrados.model.checks.draft import Draft, refuse
from intrados.model.checks.members import check_position
from intrados.model.checks.plates import check_plate_output
from intrados.model.checks.stresses import why_not
from intrados.model.limits import MAX_NOTE_LENGTH
from intrados.model.schema import FREEDOMS, MOMENT_SHARES, REACTIONS, SECTION_FORCES, STRESS_VALUES, Output
from intrados.model.schema.outputs import (
    ACCELERATIONS,
    COMPOSITE_VALUES,
    PLATE_FORCES,
    SLAB_SHARES,
    position_along,
)
from intrados.model.wording import listed, shown

RESPONSE_VALUES = (*FREEDOMS, *REACTIONS, *SECTION_FORCES, *STRESS_VALUES, *PLATE_FORCES, *COMPOSITE_VALUES)


def check_outputs(draft: Draft) -> Iterator[Fault]:
    for name, output in draft.outputs.items():
        place = ("outputs", name)
        if output.value in ACCELERATIONS:  # it is found wherever a translation is
            output = replace(output, value=f"u{output.value[1]}")  # type: ignore[arg-type]
        if output.plate is None:
            yield from refuse(place, output, ("edge",), "is an edge of a `plate`; add that, or remove it")
        if output.value not in COMPOSITE_VALUES:
            message = (
                f"is that of the slab for {listed(COMPOSITE_VALUES)}; ask for one of those, or remove it"
            )
            yield from refuse(place, output, ("width",), message)
        if output.value in COMPOSITE_VALUES:
            yield from _check_composite(place, output, draft)
        elif output.plate is not None and output.value in RESPONSE_VALUES:
            yield from check_plate_output(place, output, draft)
        elif output.value in PLATE_FORCES:
            yield Fault(place, f"{output.value} is a force in a plate; give plate and at")
        elif isinstance(output.at, tuple):
            yield Fault((*place, "at"), "a pair of fractions is for a `plate`; give one position")
        elif output.value in RESPONSE_VALUES:
            yield from _check_place(place, output, draft)
        elif output.value in (*MOMENT_SHARES, *SLAB_SHARES):
            message = "a share is of the whole bridge; give only at"
            yield from refuse(place, output, ("node", "member", "plate"), message)
            if output.at is None:
                yield Fault((*place, "at"), "say where along the span; add this key")
        else:
            message = f"{shown(output.value)} belongs to the whole structure; remove this key"
            yield from refuse(place, output, ("node", "member", "plate", "at", "side"), message)
        if output.tolerance is not None and output.expect is None:
            yield Fault((*place, "tolerance"), "has nothing to apply to; add expect, or remove it")
        if output.note is not None:
            yield from _check_note((*place, "note"), output.note)


def _check_note(place: Place, note: str) -> Iterator[Fault]:
    if not note.strip():
        yield Fault(place, "is empty; write a sentence, or remove this key")
    elif len(note) > MAX_NOTE_LENGTH:
        yield Fault(place, f"has {len(note):,} characters, and the limit is {MAX_NOTE_LENGTH:,}; shorten it")
    elif codes := [one for one in "".join(note.split()) if unicodedata.category(one) in ("Cc", "Cs")]:
        cause = f"has the character U+{ord(codes[0]):04X}, which cannot be printed"
        yield Fault(place, f"{cause}; remove it, or write \\\\ if a backslash is meant")


def _check_composite(place: Place, output: Output, draft: Draft) -> Iterator[Fault]:
    message = f"{output.value} is of a beam and its width of slab; give member and at"
    yield from refuse(place, output, ("node", "plate"), message)
    if not draft.scope.names["plates"]:
        cause = f"{output.value} is of a beam and its width of slab, and the model has no plates"
        yield Fault((*place, "value"), f"{cause}; add the slab, or ask for N, Vz or My")
    if output.member is None and output.node is None and output.plate is None:
        yield Fault((*place, "member"), "name the beam to cut through; add this key")
    elif output.member is not None and (at := position_along(output)) is None:
        yield Fault((*place, "at"), "a composite cut needs one position along its beam, such as 0.5")
    elif output.member is not None:
        yield from check_position((*place, "at"), at)
    if output.width is not None and not any(output.width):
        yield Fault((*place, "width"), "takes in no slab; widen it, or ask for the beam's own N, Vz or My")


def _check_place(place: Place, output: Output, draft: Draft) -> Iterator[Fault]:
    if (output.node is None) == (output.member is None):
        yield Fault(place, f"say where to take {output.value}: give either node, or member and at")
    elif output.node is not None:
        yield from refuse(place, output, ("at", "side"), "has no effect at a node; remove it")
        if output.value in (*SECTION_FORCES, *STRESS_VALUES):
            what = "is a section force" if output.value in SECTION_FORCES else "belongs to a section"
            yield Fault((*place, "value"), f"{output.value} {what}; give member and at, not node")
        elif output.value in REACTIONS and output.node not in draft.scope.names["supports"]:
            message = f"{shown(output.node)} has no support, so no reaction {output.value}"
            yield Fault((*place, "node"), f"{message}; name a supported node")
    else:
        yield from check_position((*place, "at"), position_along(output))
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
