"""Each load can act where it is put."""

from collections.abc import Callable, Iterator
from typing import Any

from intrados.errors import Fault, Place
from intrados.model.checks.draft import (
    BARS,
    LEAVES_PLANE,
    OUT_OF_PLANE,
    Draft,
    is_spring,
    refuse,
    refuse_out_of_plane,
)
from intrados.model.checks.members import check_position
from intrados.model.checks.plates import check_plate_load
from intrados.model.checks.properties import section_names
from intrados.model.checks.stresses import materials_of
from intrados.model.schema import (
    FREEDOMS,
    REACTIONS,
    Camber,
    Earth,
    EdgeLoad,
    Fill,
    LineLoad,
    Member,
    Movement,
    NodalLoad,
    PlateLineLoad,
    PlatePointLoad,
    PointLoad,
    Pressure,
    SelfWeight,
    Strain,
    Temperature,
    Wind,
)
from intrados.model.wording import few, shown


def _check_forces(place: Place, load: NodalLoad | PointLoad | LineLoad, draft: Draft) -> Iterator[Fault]:
    if load.fx is None and load.fy is None and load.fz is None:
        if load.mx is None and load.my is None and load.mz is None:
            yield Fault(place, f"has no size; give one or more of {', '.join(REACTIONS)}")
        else:
            yield from refuse(place, load, ("offset",), "has no effect on a moment alone; remove it")
    if draft.plane and (isinstance(load, NodalLoad) or load.axes == "global"):
        yield from refuse_out_of_plane(place, load, ("fy", "mx", "mz"))
    if draft.plane and isinstance(load, NodalLoad) and load.offset and load.offset[1]:
        yield Fault((*place, "offset", 1), LEAVES_PLANE)


def _check_on_member(place: Place, load: PointLoad | LineLoad, draft: Draft) -> Iterator[Fault]:
    yield from _check_forces(place, load, draft)
    if load.follower and load.axes != "local":
        yield Fault((*place, "follower"), 'only a local load can follow its member; add axes = "local"')
    if is_spring(draft, load.member):
        yield Fault((*place, "member"), f"{shown(load.member)} is a spring; put the load on a node or a beam")
    member = draft.members.get(load.member)
    if member and member.kind in BARS:
        message = f"cannot act on the {member.kind} {shown(load.member)}; remove it, or use a beam"
        yield from refuse(place, load, ("mx", "my", "mz", "follower", "offset"), message)


def _check_point(place: Place, load: PointLoad, draft: Draft) -> Iterator[Fault]:
    yield from _check_on_member(place, load, draft)
    yield from check_position((*place, "at"), load.at)


def _check_line(place: Place, load: LineLoad, draft: Draft) -> Iterator[Fault]:
    yield from _check_on_member(place, load, draft)
    yield from check_position((*place, "from"), load.from_)
    yield from check_position((*place, "to"), load.to)
    if load.per == "projection":
        if load.follower or load.axes == "local":
            yield Fault((*place, "per"), 'a local or follower load is per "length"; remove this key')
        elif load.fx is None and load.fy is None and load.fz is None:
            yield Fault((*place, "per"), "applies only to forces, and this load has none; remove it")


def _check_movement(place: Place, load: Movement, draft: Draft) -> Iterator[Fault]:
    moved = [dof for dof in FREEDOMS if getattr(load, dof) is not None]
    if not moved:
        yield Fault(place, f"has no size; give one or more of {', '.join(FREEDOMS)}")
    if draft.plane:
        yield from refuse_out_of_plane(place, load, OUT_OF_PLANE)
        moved = [dof for dof in moved if dof not in OUT_OF_PLANE]
    support = draft.supports.get(load.node)
    if support or load.node not in draft.scope.names["supports"]:
        for dof in moved:
            if not support or dof not in support.fix:
                message = f"node {shown(load.node)} is not held in {dof}, so it cannot be moved that way"
                yield Fault((*place, dof), f"{message}; fix {dof} in its support")


def _concerned(load: SelfWeight | Temperature | Wind | Camber, draft: Draft) -> dict[str, Member]:
    if load.members is None:
        return dict(draft.members)
    return {name: draft.members[name] for name in draft.members_in(load.members) if name in draft.members}


def _plates_concerned(load: SelfWeight | Temperature, draft: Draft) -> list[str]:
    return list(draft.plates) if load.members is None else draft.plates_in(load.members)


def _check_spread(
    place: Place, load: SelfWeight | Temperature | Strain | Camber, draft: Draft
) -> Iterator[Fault]:
    """A load on the whole structure passes over members with no section, but naming one is a mistake."""
    if load.members == () and not isinstance(load, Camber):
        yield Fault((*place, "members"), "is empty; name some, or leave the key out to load them all")
    for i, name in enumerate(load.members or ()):
        if name in draft.members and (kind := draft.members[name].kind) in ("rigid", "spring"):
            message = f"a {load.type} load has no effect on the {kind} member {shown(name)}; leave it out"
            yield Fault((*place, "members", i), message)


def _check_material(place: Place, load: SelfWeight | Temperature, draft: Draft, key: str) -> Iterator[Fault]:
    lacking = {name for name, material in draft.materials.items() if getattr(material, key) is None}
    for name, member in _concerned(load, draft).items() if lacking else ():
        for section in map(draft.sections.get, section_names(member)):
            for material in [one for one in materials_of(section) if one in lacking] if section else ():
                lacking.discard(material)
                how = "of" if section and material == section.material else "filled with"
                message = f"member {shown(name)} is {how} material {shown(material)}, which has no {key}"
                yield Fault(place, f"{message}; add it there, or list the other members")
    for name in _plates_concerned(load, draft) if lacking else ():
        if (material := draft.plates[name].material) in lacking:
            lacking.discard(material)
            message = f"plate {shown(name)} is of material {shown(material)}, which has no {key}"
            yield Fault(place, f"{message}; add it there, or list the other parts in `members`")


def _check_self_weight(place: Place, load: SelfWeight, draft: Draft) -> Iterator[Fault]:
    yield from _check_spread(place, load, draft)
    yield from _check_material(place, load, draft, "unit_weight")


def _check_temperature(place: Place, load: Temperature, draft: Draft) -> Iterator[Fault]:
    yield from _check_spread(place, load, draft)
    yield from _check_material(place, load, draft, "alpha")
    gradients = [key for key in ("gradient_y", "gradient_z") if getattr(load, key) is not None]
    if load.change is None and not gradients:
        yield Fault(place, "has no size; give one or more of change, gradient_y and gradient_z")
    if gradients and len(draft.members) == len(draft.scope.names["members"]):
        kinds = {member.kind for member in _concerned(load, draft).values()}
        if plates := _plates_concerned(load, draft):
            gradients = [key for key in gradients if key != "gradient_z"]
        for key in gradients if (kinds or plates) and "beam" not in kinds else ():
            yield Fault((*place, key), "bends only beams, and this load is on none; remove it")


def _check_listed(place: Place, load: Earth | Fill | Wind | Camber, draft: Draft) -> Iterator[Fault]:
    if not load.members:
        yield Fault((*place, "members"), "is empty; name some members or groups")
    springs = [name for name in draft.members_in(load.members) if is_spring(draft, name)]
    if springs and not isinstance(load, Camber):
        yield Fault((*place, "members"), f"nothing presses on the spring {few(springs)}; leave it out")


def _check_soil(place: Place, load: Earth) -> Iterator[Fault]:
    if load.fluid is not None:
        message = "has no effect beside fluid; give either fluid, or unit_weight and friction"
        yield from refuse(place, load, ("friction", "slope", "state"), message)
        if load.surcharge is None:
            yield from refuse(place, load, ("unit_weight",), message)
        elif load.unit_weight is None:
            message = "needs the soil's unit_weight, to be turned into a height of earth; add that key"
            yield Fault((*place, "surcharge"), message)
    elif load.unit_weight is None or load.friction is None:
        yield Fault(place, "has no size; give either fluid, or unit_weight and friction")
    elif load.slope and load.state == "at-rest":
        yield Fault(
            (*place, "slope"), "the pressure at rest is for level fill; remove this key, or give fluid"
        )
    elif abs(load.slope or 0.0) > load.friction:
        message = f"is steeper than the friction of {load.friction:g} degrees, so the fill would slide"
        yield Fault((*place, "slope"), f"{message}; flatten it")


def _check_buried(place: Place, load: Earth | Fill, draft: Draft) -> Iterator[Fault]:
    yield from _check_listed(place, load, draft)
    members = [name for name in draft.members_in(load.members) if name in draft.members]
    plates = draft.plates_in(load.members)
    if members and plates:
        cause = f"has both the member {few(members)} and the plate {few(plates)}"
        yield Fault((*place, "members"), f"{cause}; give the members one load, and the plates another")
    elif plates:
        yield from refuse(place, load, ("width",), "has no effect on a plate, which has its own; remove it")
    elif members and load.width is None:
        yield Fault((*place, "width"), "this key is required on members; add the width that each stands for")


def _check_earth(place: Place, load: Earth, draft: Draft) -> Iterator[Fault]:
    yield from _check_buried(place, load, draft)
    yield from _check_soil(place, load)
    if draft.plane and load.toward and "y" in load.toward:
        yield Fault((*place, "toward"), 'acts out of the plane; use "+x" or "-x", or remove plane = "xz"')


def _check_wind(place: Place, load: Wind, draft: Draft) -> Iterator[Fault]:
    yield from _check_listed(place, load, draft)
    if draft.plane and load.pressure and "y" in load.direction:
        message = 'wind across the span acts out of the plane; use "x" or "-x", or remove plane = "xz"'
        yield Fault((*place, "direction"), message)
    if bars := [name for name, member in _concerned(load, draft).items() if member.kind in BARS]:
        message = f"cannot act on the truss or cable {few(bars)}; give that a wind load with no offset"
        yield from refuse(place, load, ("offset",), message)


def _check_camber(place: Place, load: Camber, draft: Draft) -> Iterator[Fault]:
    yield from _check_listed(place, load, draft)
    yield from _check_spread(place, load, draft)
    cases = [draft.cases.get(name) for name in draft.combinations.get(load.load, (load.load,))]
    if cases and all(case and all(isinstance(part, Camber) for part in case.loads) for case in cases):
        message = f"{shown(load.load)} holds no load but camber; name the load that shortens the members"
        yield Fault((*place, "load"), message)
    members = _concerned(load, draft)
    for where, other in draft.loads:
        if where == place:
            break
        if not isinstance(other, Camber) or where[:2] != place[:2] or other.load != load.load:
            continue
        if twice := members.keys() & _concerned(other, draft).keys():
            message = f"member {few(sorted(twice))} is already cambered for {shown(load.load)} in this case"
            yield Fault((*place, "members"), f"{message}; list it once")


_BY_TYPE: dict[type, Callable[[Place, Any, Draft], Iterator[Fault]]] = {
    NodalLoad: _check_forces,
    PointLoad: _check_point,
    LineLoad: _check_line,
    Movement: _check_movement,
    SelfWeight: _check_self_weight,
    Temperature: _check_temperature,
    Strain: _check_spread,
    Earth: _check_earth,
    Fill: _check_buried,
    Wind: _check_wind,
    Camber: _check_camber,
    **dict.fromkeys((Pressure, EdgeLoad, PlateLineLoad, PlatePointLoad), check_plate_load),
}


def check_loads(draft: Draft) -> Iterator[Fault]:
    for place, load in draft.loads:
        if check := _BY_TYPE.get(type(load)):
            yield from check(place, load, draft)


def check_combinations(draft: Draft) -> Iterator[Fault]:
    for name in draft.scope.names["combinations"]:
        if name in draft.scope.names["cases"]:
            yield Fault(("combinations", name), "a case has this name too; rename one of them")
        if draft.combinations.get(name) == {}:
            yield Fault(("combinations", name), "is empty; give a factor for one case or more")
