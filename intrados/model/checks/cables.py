"""Cables that sag, or that are cut to a `length`: what they need, and the loads that they can take."""

from collections.abc import Iterator, Mapping

from intrados.errors import Fault, Place
from intrados.model.checks.draft import Draft, refuse
from intrados.model.schema import AnyLoad, Camber, Earth, Fill, LineLoad, Member, PointLoad
from intrados.model.wording import few, shown

_KEYS = ("sag", "length")


def special_cables(members: Mapping[str, Member]) -> list[str]:
    """Those whose force is not in proportion to the load, even while they are taut."""
    return [name for name, member in members.items() if member.sag or member.length is not None]


def _check_cable(name: str, member: Member, draft: Draft) -> Iterator[Fault]:
    place = ("members", name)
    if member.kind != "cable":
        yield from refuse(place, member, _KEYS, 'is for kind = "cable"; add that, or remove this key')
    elif isinstance(member.section, tuple):
        yield from refuse(place, member, _KEYS, "is for a cable of one section; give one, or remove this key")
    elif member.sag and (section := draft.sections.get(member.section or "")):
        material = draft.materials.get(section.material)
        if material and not material.unit_weight:
            cause = f"cable {shown(name)} has no weight to sag under"
            mend = f"give material {shown(section.material)} a unit_weight above zero, or remove this key"
            yield Fault((*place, "sag"), f"{cause}; {mend}")


def _why_uneven(load: AnyLoad) -> str:
    if isinstance(load, PointLoad | Earth | Fill):
        return f"a {load.type} load"
    if not isinstance(load, LineLoad):
        return ""
    if load.from_ not in (None, 0) or load.to not in (None, 1):
        return "a load on a part of it"
    if any(isinstance(one, tuple) and one[0] != one[1] for one in (load.fx, load.fy, load.fz)):
        return "a load that varies along it"
    return 'a load per "projection"' * (load.per == "projection")


def _check_load(place: Place, load: AnyLoad, cables: list[str], draft: Draft) -> Iterator[Fault]:
    if isinstance(load, Camber):
        cause = (
            f"is worked out with straight cables that fit, and cable {few(cables)} has `sag` or a `length`"
        )
        yield Fault(place, f"{cause}; find the lengths in a stages analysis, with `adjust`")
    elif what := _why_uneven(load):
        names = (
            draft.members_in(load.members)
            if isinstance(load, Earth | Fill)
            else [getattr(load, "member", "")]
        )
        if sagging := [name for name in names if name in draft.members and draft.members[name].sag]:
            cause = f"the sagging cable {few(sagging)} takes only a uniform load per length, and not {what}"
            yield Fault(place, f"{cause}; divide it into several cables, and load their nodes")


def check_cables(draft: Draft) -> Iterator[Fault]:
    cables = special_cables(draft.members)
    for name in cables:
        yield from _check_cable(name, draft.members[name], draft)
    for place, load in draft.loads if cables else ():
        yield from _check_load(place, load, cables, draft)
