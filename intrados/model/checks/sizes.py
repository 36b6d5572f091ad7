"""The lists and tables whose cost can grow faster than the file are within their limits."""

from collections import Counter
from collections.abc import Iterator

from intrados.errors import Fault, Place
from intrados.model.checks.draft import Draft
from intrados.model.limits import MAX_ANALYSES, MAX_CASES, MAX_LOADS, MAX_ON_MEMBER
from intrados.model.schema import LineLoad, NodeOn, PointLoad, SplineAxis
from intrados.model.wording import shown

_ON_MEMBER = (PointLoad, LineLoad)
_SPLIT = "split the member"


def past_limit(place: Place, count: int, limit: int, things: str, remedy: str) -> Iterator[Fault]:
    if count > limit:
        yield Fault(place, f"{count} {things} are past the limit of {limit}; {remedy}")


def check_member_sizes(draft: Draft) -> Iterator[Fault]:
    for name, member in draft.members.items():
        if not (member.hinges or member.axis) and isinstance(member.section, str):
            continue
        place = ("members", name)
        if member.hinges:
            yield from past_limit((*place, "hinges"), len(member.hinges), MAX_ON_MEMBER, "hinges", _SPLIT)
        if isinstance(stations := member.section, tuple):
            yield from past_limit((*place, "section"), len(stations), MAX_ON_MEMBER, "stations", _SPLIT)
        if isinstance(axis := member.axis, SplineAxis):
            yield from past_limit((*place, "axis"), len(axis.points), MAX_ON_MEMBER, "points", "use fewer")


def check_node_counts(draft: Draft) -> Iterator[Fault]:
    if len(draft.nodes) <= MAX_ON_MEMBER:
        return
    for name, count in Counter(node.on for node in draft.nodes.values() if isinstance(node, NodeOn)).items():
        yield from past_limit(("nodes",), count, MAX_ON_MEMBER, f"nodes on member {shown(name)}", _SPLIT)


def check_load_counts(draft: Draft) -> Iterator[Fault]:
    on_member, total = Counter[tuple[Place, str]](), 0
    for place, load in draft.loads:
        if isinstance(load, _ON_MEMBER):
            on_member[place[:2], load.member] += 1
        if not hasattr(load, "members"):
            total += 1
        elif load.members is None:
            total += len(draft.members) + len(draft.plates)
        else:
            total += sum(len(draft.groups.get(name, (name,))) for name in load.members)
    for (case, name), count in on_member.items():
        yield from past_limit(case, count, MAX_ON_MEMBER, f"loads on member {shown(name)}", _SPLIT)
    yield from past_limit(("cases",), total, MAX_LOADS, "loads, counted on every member,", "merge some")


def check_sizes(draft: Draft) -> Iterator[Fault]:
    several, cases = "split the file", len(draft.cases) + len(draft.combinations)
    yield from past_limit(("cases",), cases, MAX_CASES, "cases and combinations", several)
    yield from past_limit(("analyses",), len(draft.analyses), MAX_ANALYSES, "analyses", several)
