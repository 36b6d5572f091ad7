"""Free vibration. The analysis needs a mass for all that moves, and a width for its wind speeds."""

from collections.abc import Iterator
from typing import get_args

from intrados.analyses.buckling import check_mode
from intrados.analyses.interface import AnalysisType
from intrados.analyses.modal.checks import check_mass
from intrados.errors import Fault, Place
from intrados.model import Modal, Output, Section
from intrados.model.checks.draft import BARS, Draft, refuse
from intrados.model.checks.properties import section_names
from intrados.model.fields import ModalValue
from intrados.model.schema.modal import STROUHAL
from intrados.model.wording import shown


def _check(place: Place, spec: Modal, draft: Draft) -> Iterator[Fault]:
    yield from check_mass(place, spec, draft, spec.member)
    yield from _check_member(place, spec, draft)
    if spec.free:
        message = "needs supports that hold the structure; remove this key, or `free`"
        yield from refuse(place, spec, ("initial", "after", "member"), message)


def _check_member(place: Place, spec: Modal, draft: Draft) -> Iterator[Fault]:
    if spec.member is None:
        message = "is for the wind on one member; name it in `member`, or remove this key"
        yield from refuse(place, spec, ("strouhal", "width"), message)
    if (member := draft.members.get(spec.member or "")) is None:
        return
    named = f"{shown(spec.member)} is a {member.kind} member"
    if member.kind in ("rigid", "spring"):
        yield Fault((*place, "member"), f"{named}, so it has no modes of its own; name one with a section")
        return
    if member.kind in BARS:
        mend = "divide it, and leave out `member`" if member.sag else "make it a beam with released ends"
        yield from refuse(place, spec, ("mass",), f"{named}, a uniform string; to add mass, {mend}")
        if not isinstance(member.section, str):
            yield Fault((*place, "member"), f"{named} that tapers, so it is no uniform string; {mend}")
        if member.kind == "cable" and not (spec.initial or spec.after):
            yield Fault((*place, "initial"), f"{named}, so its modes need its tension; name the load on it")
    asked = any(o.value == "wind_speed" and o.analysis == place[-1] for o in draft.outputs.values())
    section = next((draft.sections.get(name) for name in section_names(member)), None)
    if section is None or not (asked or spec.strouhal or spec.width):
        return
    its_section = f"the section of {shown(spec.member)}"
    if spec.strouhal is None and getattr(section, "shape", None) not in STROUHAL:
        mend = "add this key (an H has 0.12, a box 0.15, a round bar 0.2)"
        yield Fault((*place, "strouhal"), f"{its_section} does not tell it; {mend}")
    sizeless = isinstance(section, Section) and not (section.depth or section.top or section.width)
    if spec.width is None and sizeless:
        mend = "add those, or give here its width across the wind"
        yield Fault((*place, "width"), f"{its_section} has no depth or width; {mend}")


def _check_output(place: Place, output: Output, spec: Modal, draft: Draft) -> Iterator[Fault]:
    yield from check_mode(place, output, spec, draft)
    if spec.member:
        message = f"{shown(output.analysis)} has only the modes of {shown(spec.member)}; remove this key"
        yield from refuse(place, output, ("members",), message)
    if output.value == "wind_speed" and spec.member is None:
        mend = f"give {shown(output.analysis)} a `member`"
        yield Fault((*place, "value"), f"a wind speed belongs to one member; {mend}")
    if output.value == "mass_share_y" and draft.plane:
        yield Fault((*place, "value"), 'nothing moves along Y in a plane model; remove plane = "xz"')


MODAL = AnalysisType(
    schema=Modal,
    module="intrados.analyses.modal.result",
    values=get_args(ModalValue),
    keys=("mode", "kind", "members"),
    check=_check,
    check_output=_check_output,
    follows_stages=True,
    offers=("modes",),
    exports=("vibration",),
)
