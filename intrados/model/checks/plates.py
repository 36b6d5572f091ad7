"""Each plate, and each load and output on one, is whole. Faults of shape are found with the geometry."""

from collections.abc import Iterator
from itertools import pairwise

from intrados.errors import Fault, Place
from intrados.model.checks.draft import Draft, refuse
from intrados.model.schema import (
    FREEDOMS,
    REACTIONS,
    EdgeLoad,
    FunicularAxis,
    Output,
    Plate,
    PlateLineLoad,
    PlatePointLoad,
    Pressure,
)
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.schema.plates import edge_names, edge_supports
from intrados.model.wording import listed, shown


def _check_edge_name(place: Place, plate: Plate, edge: str) -> Iterator[Fault]:
    if edge not in (names := edge_names(plate)):
        yield Fault(place, f"a plate with {len(names)} corners has no edge {edge}; use {listed(names)}")


def _check_edges(place: Place, plate: Plate) -> Iterator[Fault]:
    for edge, support in vars(plate.edges).items():
        if support is None:
            continue
        yield from _check_edge_name((*place, edge), plate, edge)
        if support.springs:
            cause = "an edge takes no springs; put them on nodes that lie on it, under [supports]"
            yield Fault((*place, edge, "springs"), cause)
        elif not set(support.fix) & set(FREEDOMS):
            yield Fault((*place, edge), f"holds nothing; list some of {', '.join(FREEDOMS)}, or remove it")


def _check_shape(place: Place, plate: Plate) -> Iterator[Fault]:
    if len(plate.nodes) == 3:
        yield from refuse(
            place, plate, ("axis",), "a triangle is flat; give four corners, or remove this key"
        )
        if isinstance(plate.divisions, tuple):
            yield Fault((*place, "divisions"), "the sides of a triangle are divided alike; give one number")
    if plate.axis is None:
        yield from refuse(place, plate, ("up",), "has no effect without `axis`; add that, or remove it")
    for axis in plate.axis if isinstance(plate.axis, tuple) else (plate.axis,):
        if isinstance(axis, FunicularAxis):
            yield Fault((*place, "axis"), "only a member finds its own shape; give a spline or another curve")
    for key in ("up", "along"):
        if getattr(plate, key) == (0, 0, 0):
            yield Fault((*place, key), "has no direction; make one of its three numbers other than zero")
    if isinstance(plate.thickness, tuple):
        stations = [at for at, _ in plate.thickness]
        if stations[:1] != [0] or stations[-1] != 1 or any(a > b for a, b in pairwise(stations)):
            yield Fault((*place, "thickness"), "list the stations in order along AB, from 0 to 1")


def check_plates(draft: Draft) -> Iterator[Fault]:
    if draft.plane and draft.scope.names["plates"]:
        yield Fault(("plane",), "plates work in three dimensions; remove this key, or use members alone")
    lacking = {name for name, one in draft.materials.items() if one.nu is None and one.G is None}
    said: set[str] = set()
    for name in draft.scope.names["plates"]:
        for table in ("members", "groups"):
            if name in draft.scope.names[table]:
                yield Fault(("plates", name), f"a {table[:-1]} has this name too; rename one of them")
    for name, plate in draft.plates.items():
        place = ("plates", name)
        if len(plate.nodes) not in (3, 4):
            yield Fault((*place, "nodes"), f"has {len(plate.nodes)} corners; list three or four, in order")
            continue
        yield from _check_shape(place, plate)
        yield from _check_edges((*place, "edges"), plate) if plate.edges else ()
        material = draft.materials.get(plate.material)
        if plate.material in lacking:
            lacking.discard(plate.material)
            yield Fault(("materials", plate.material), f"plate {shown(name)} needs Poisson's ratio; add nu")
        elif material and material.nu is None and material.G and material.E > 3 * material.G:
            cause = "with E it gives a Poisson's ratio above 0.5, which a plate cannot have"
            mend = "give nu, and lower the shear stiffness by the plate's `factors`"
            yield from [Fault(("materials", plate.material, "G"), f"{cause}; {mend}")] * (
                plate.material not in said
            )
            said.add(plate.material)


def _check_position(place: Place, at: tuple[float, float], plate: Plate | None) -> Iterator[Fault]:
    if plate and len(plate.nodes) == 3 and sum(at) > 1 + 1e-9:
        yield Fault(place, "is outside the triangle; the fractions along AB and AC add up to 1 at the most")


def check_plate_load(
    place: Place, load: Pressure | EdgeLoad | PlateLineLoad | PlatePointLoad, draft: Draft
) -> Iterator[Fault]:
    keys, plate = [key for key in REACTIONS if hasattr(load, key)], draft.plates.get(load.plate)
    if all(getattr(load, key) is None for key in keys):
        yield Fault(place, f"has no size; give one or more of {', '.join(keys)}")
    if isinstance(load, PlatePointLoad):
        yield from _check_position((*place, "at"), load.at, plate)
        return
    if load.per == "projection" and load.axes == "local":
        yield Fault((*place, "per"), "a load on local axes is not projected; remove this key")
    if isinstance(load, EdgeLoad):
        yield from _check_edge_name((*place, "edge"), plate, load.edge) if plate else ()
    elif isinstance(load, PlateLineLoad):
        yield from _check_position((*place, "from"), load.from_, plate)
        yield from _check_position((*place, "to"), load.to, plate)
        if sum(a == b for a, b in zip(load.from_, load.to, strict=True)) != 1:
            yield Fault(place, "a line runs along AB or AD; give `from` and `to` one fraction in common")
    elif load.plate not in draft.scope.names["plates"]:
        message = (
            f"{shown(load.plate)} is a group, whose plates are loaded all over; for this, name one plate"
        )
        yield from (
            Fault((*place, key), message) for key, at in (("from", load.from_), ("to", load.to)) if at
        )
    elif any(a >= b for a, b in zip(load.from_ or (0, 0), load.to or (1, 1), strict=True)):
        yield Fault(place, "covers no area; each fraction of `from` must be less than that of `to`")
    elif load.from_:
        yield from _check_position((*place, "from"), load.from_, plate)


def check_plate_output(place: Place, output: Output, draft: Draft) -> Iterator[Fault]:
    plate = draft.plates.get(output.plate or "")
    yield from refuse(place, output, ("node", "member", "side"), "has no effect on a plate; remove it")
    if output.value in REACTIONS:
        yield from refuse(place, output, ("at",), "a reaction is that of a whole `edge`; remove this key")
        if output.edge is None:
            yield Fault((*place, "edge"), f"{output.value} is a reaction; name a supported edge")
        elif plate and output.edge not in edge_supports(plate):
            cause = f"edge {output.edge} of plate {shown(output.plate)} has no support, so no reaction"
            yield Fault((*place, "edge"), f"{cause}; name a supported edge")
    elif output.value not in (*FREEDOMS, *PLATE_FORCES):
        mend = f"ask for a displacement, or for {listed(PLATE_FORCES)}"
        yield Fault((*place, "value"), f"a plate has no {output.value}; {mend}")
    else:
        yield from refuse(place, output, ("edge",), "is for a reaction; give `at` alone")
        if isinstance(output.at, tuple):
            yield from _check_position((*place, "at"), output.at, plate)
        elif output.at is not None or output.extreme is None:
            yield Fault((*place, "at"), "give the fractions along AB and along AD, such as [0.5, 0.5]")
