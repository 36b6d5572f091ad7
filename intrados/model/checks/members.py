"""Each member's keys suit its kind, and each position is given one way."""

from collections.abc import Iterator

from intrados.errors import Fault, Place
from intrados.model.checks.axes import check_axis
from intrados.model.checks.draft import LEAVES_PLANE, OUT_OF_PLANE, Draft, is_spring, refuse
from intrados.model.limits import MAX_ELEMENTS
from intrados.model.schema import At, Member, NodeOn, Position, Section
from intrados.model.wording import listed, shown

_BEAM_KEYS = ("axis", "release", "hinges", "vary", "offset", "roll")
_NOT_FOR = {
    "truss": _BEAM_KEYS,
    "cable": _BEAM_KEYS,
    "rigid": ("section", "axis", "hinges", "vary", "offset"),
    "spring": ("section", "axis", "release", "hinges", "vary", "offset"),
}
_SPRING_KEYS = ("stiffness", "fix", "along")


def check_position(place: Place, position: Position | None) -> Iterator[Fault]:
    if isinstance(position, At) and (position.x is None) == (position.s is None):
        yield Fault(place, "give either x, for a global X, or s, for a distance along the axis")


def check_nodes(draft: Draft) -> Iterator[Fault]:
    if not (draft.scope.names["members"] or draft.scope.names["plates"]):
        yield Fault(("members",), "the model has no members; add at least one")
    for name, node in draft.nodes.items():
        if isinstance(node, NodeOn):
            yield from check_position(("nodes", name, "at"), node.at)
            if is_spring(draft, node.on):
                yield Fault(("nodes", name, "on"), f"{shown(node.on)} is a spring; use one of its two nodes")


def check_members(draft: Draft) -> Iterator[Fault]:
    elements = 0.0
    for name, member in draft.members.items():
        place = ("members", name)
        elements += member.divisions or 1
        if member.nodes[0] == member.nodes[1]:
            yield Fault((*place, "nodes"), f"both ends are {shown(member.nodes[0])}; name two nodes")
        if member.kind != "beam":
            yield from _check_kind(place, member)
        if member.kind == "spring":
            yield from _check_spring(place, member, draft)
        elif member.stiffness is not None or member.fix or member.along:
            yield from refuse(place, member, _SPRING_KEYS, 'is for kind = "spring"; add that, or remove it')
        elif member.section is None and member.kind != "rigid":
            yield Fault((*place, "section"), f"a {member.kind} needs this key; add it")
        if isinstance(member.section, tuple):
            yield from _check_stations((*place, "section"), member.section, draft)
        if member.axis:
            yield from check_axis((*place, "axis"), member.axis)
        if member.hinges:
            yield from _check_hinges((*place, "hinges"), member.hinges)
        if member.up == (0, 0, 0):
            yield Fault((*place, "up"), "has no direction; the default is [0, 0, 1]")
    if elements > MAX_ELEMENTS:
        message = f"the divisions add up to {elements:.0f}, past the limit of {MAX_ELEMENTS} elements"
        yield Fault(("members",), f"{message}; ask for fewer")


def _check_kind(place: Place, member: Member) -> Iterator[Fault]:
    message = f"has no effect on a {member.kind} member; remove it, or make the member a beam"
    yield from refuse(place, member, _NOT_FOR[member.kind], message)
    if (member.divisions or 1) > 1:
        yield Fault((*place, "divisions"), f"a {member.kind} member is always one element; remove this key")


def _check_spring(place: Place, spring: Member, draft: Draft) -> Iterator[Fault]:
    if not (spring.stiffness or spring.fix):
        mend = "give it a `stiffness`, such as { uz = 1e6 }, or directions to `fix`"
        yield Fault(place, f"joins nothing; {mend}")
    if spring.along == (0, 0, 0):
        yield Fault((*place, "along"), "has no direction; the default is [1, 0, 0]")
    for direction, stiffness in (spring.stiffness or {}).items():
        if direction in spring.fix:
            cause = f"has no effect, as {direction} is fixed"
            yield Fault((*place, "stiffness", direction), f"{cause}; take it out of `fix` or of `stiffness`")
        elif draft.plane and stiffness and direction in OUT_OF_PLANE:
            yield Fault((*place, "stiffness", direction), LEAVES_PLANE)


def _check_hinges(place: Place, hinges: tuple[Position, ...]) -> Iterator[Fault]:
    seen = set()
    for i, hinge in enumerate(hinges):
        yield from check_position((*place, i), hinge)
        if hinge in (0, 1):
            end = "end" if hinge else "start"
            yield Fault((*place, i), f'a hinge lies inside the member; write release = {{ {end} = ["My"] }}')
        elif hinge in seen:
            yield Fault((*place, i), "there is a hinge here already; remove one")
        seen.add(hinge)


def _check_stations(
    place: Place, stations: tuple[tuple[Position, str], ...], draft: Draft
) -> Iterator[Fault]:
    if len(stations) < 2:
        yield Fault(place, "a taper needs two stations or more; for one section, give just its name")
    for i, (position, _) in enumerate(stations):
        yield from check_position((*place, i, 0), position)
    sections = [(name, draft.sections[name]) for _, name in stations if name in draft.sections]
    for name, section in sections[1:]:
        first_name, first = sections[0]
        pair = listed((first_name, name), "and")
        if type(section) is not type(first):
            yield Fault(place, f"{pair} differ in shape; use one shape, or split the member")
        elif isinstance(section, Section):
            for key in ("Asy", "Asz"):
                if (getattr(section, key) is None) != (getattr(first, key) is None):
                    yield Fault(place, f"only one of {pair} has {key}; give it in every station or in none")
        if section.material != first.material:
            yield Fault(place, f"{pair} differ in material; use one material, or split the member")


def check_groups(draft: Draft) -> Iterator[Fault]:
    for name in draft.scope.names["groups"]:
        if name in draft.scope.names["members"]:
            yield Fault(("groups", name), "a member has this name too; rename one of them")
        if draft.groups.get(name) == ():
            yield Fault(("groups", name), "is empty; list one member or more")
