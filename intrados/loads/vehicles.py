"""Standard highway loads and trains, and the user's own, in the model's units.

The figures are those of the AASHTO Standard Specifications (H, HS), AASHTO LRFD (HL-93) and EN 1991-2 (LM1,
HSLM-A).
"""

import math
from typing import Literal, NamedTuple

from intrados.model import Units, Vehicle
from intrados.model.units import find_unit

# The coaches of each train, their length and the spacing of a bogie's axles in m, and an axle's load in kN.
_HSLM_A = {
    "HSLM-A1": (18, 18.0, 2.0, 170.0),
    "HSLM-A2": (17, 19.0, 3.5, 200.0),
    "HSLM-A3": (16, 20.0, 2.0, 180.0),
    "HSLM-A4": (15, 21.0, 3.0, 190.0),
    "HSLM-A5": (14, 22.0, 2.0, 170.0),
    "HSLM-A6": (13, 23.0, 2.0, 180.0),
    "HSLM-A7": (13, 24.0, 2.0, 190.0),
    "HSLM-A8": (12, 25.0, 2.5, 190.0),
    "HSLM-A9": (11, 26.0, 2.0, 210.0),
    "HSLM-A10": (11, 27.0, 2.0, 210.0),
}
_RAILS = 1.5  # m, between their centres at standard gauge


class LoadModel(NamedTuple):
    """One way to load a lane."""

    name: str
    axles: tuple[float, ...]
    spacings: tuple[tuple[float, float], ...]  # least and greatest
    uniform: float = 0.0
    in_shear: float = 1.0  # the factor on the axles for shears, vertical reactions, posts and hangers
    drops_relieving: bool = False  # an axle that relieves is left out
    over_piers: bool = False  # it serves only for hogging over piers, and for the piers' own forces
    second_load: bool = False  # for hogging, its one axle is repeated in another span


class Traffic(NamedTuple):
    # The choices in the worst lane, in the next, and so on; the last repeats.
    ranks: tuple[tuple[LoadModel, ...], ...]
    reduction: tuple[float, ...] = (1.0,)
    uniform_has_impact: bool = True
    code: Literal["Standard Specifications", "LRFD", "EN 1991-2"] | None = None


class Footprint(NamedTuple):
    """How a vehicle stands on a slab."""

    lines: tuple[float, ...] = (0.0,)  # of its wheels, from the lane's middle; none if it has no wheels
    wheel: tuple[float, float] | None = None  # the contact area, along the lane and across it
    width: float | None = None  # of the uniform load


def _train(name: str) -> LoadModel:
    """A power car and an end coach at each end, and between them coaches that share their bogies."""
    coaches, length, bogie, axle = _HSLM_A[name]
    front = (3.0, 11.0, 3.0, 3.525, bogie, length - 1.5 * bogie - 3.525 / 2)
    gaps = (*front, *(bogie, length - bogie) * coaches, bogie, *front[::-1])
    return LoadModel(name, (axle,) * (len(gaps) + 1), tuple((gap, gap) for gap in gaps))


def _is_metric(name: str) -> bool:
    return name == "LM1" or name in _HSLM_A


def _standard(name: str) -> Traffic:
    """A standard load model in kip and ft, or in kN and m if it `_is_metric`."""
    if name in _HSLM_A:
        return Traffic(((_train(name),),), code="EN 1991-2")
    if name == "LM1":
        tandems = [((axle, axle), ((1.2, 1.2),)) for axle in (300.0, 200.0, 100.0)]
        lanes = zip([*tandems, ((), ())], (27.0, 7.5, 7.5, 7.5), strict=True)  # 9 and 2.5 kPa on 3 m
        ranks = tuple((LoadModel("LM1", *tandem, uniform),) for tandem, uniform in lanes)
        return Traffic(ranks, code="EN 1991-2")
    semi = (8.0, 32.0, 32.0), ((14.0, 14.0), (14.0, 30.0))
    if name == "HL-93":
        truck = LoadModel("HL-93 truck", *semi, 0.64, drops_relieving=True)
        tandem = truck._replace(name="HL-93 tandem", axles=(25.0, 25.0), spacings=((4.0, 4.0),))
        closed = ((14.0, 14.0), (14.0, 14.0))
        pair = tuple(0.9 * axle for axle in 2 * truck.axles), (*closed, (50.0, math.inf), *closed)
        two = LoadModel("90% of two HL-93 trucks", *pair, 0.9 * 0.64, drops_relieving=True, over_piers=True)
        return Traffic(((truck, tandem, two),), (1.2, 1.0, 0.85, 0.65), uniform_has_impact=False, code="LRFD")
    family, _, only = name.partition("-")
    scale, count = int(family[-2:]) / 20, 3 if family.startswith("HS") else 2
    axles = tuple(scale * axle for axle in semi[0][:count])
    truck = LoadModel(f"{family} truck", axles, semi[1][: count - 1])
    lane = LoadModel(f"{family} lane", (scale * 18,), (), scale * 0.64, 26 / 18, second_load=True)
    choices = tuple(one for one in (truck, lane) if one.name.endswith(only))
    return Traffic((choices,), (1.0, 1.0, 0.9, 0.75), code="Standard Specifications")


def length_in(units: Units, unit: str) -> float:
    """One `unit` of length, in the model's unit of length."""
    return float(find_unit(unit).size / find_unit(units.length).size)


def is_knife_edge(name: str) -> bool:
    """Whether the one axle of the `LoadModel` with this name is, on a slab, a line across the lane."""
    return name.endswith(" lane")


def footprint_of(vehicle: str | Vehicle, units: Units) -> Footprint:
    if isinstance(vehicle, Vehicle):
        return Footprint((0.0,) if vehicle.axles else ())
    if vehicle in _HSLM_A:
        return Footprint((-(half := _RAILS / 2 * length_in(units, "m")), half))
    gauge, along, across, width = (2.0, 0.4, 0.4, 3.0) if vehicle == "LM1" else (6.0, 10 / 12, 20 / 12, 10.0)
    unit = length_in(units, "m" if vehicle == "LM1" else "ft")
    lines = () if vehicle.endswith("-lane") else (-gauge * unit / 2, gauge * unit / 2)
    return Footprint(
        lines, (along * unit, across * unit), None if vehicle.endswith("-truck") else width * unit
    )


def traffic_of(vehicle: str | Vehicle, units: Units) -> Traffic:
    if isinstance(vehicle, Vehicle):
        spacings = tuple(gap if isinstance(gap, tuple) else (gap, gap) for gap in vehicle.spacings)
        return Traffic(((LoadModel("vehicle", vehicle.axles, spacings, vehicle.uniform or 0.0),),))
    force = float(find_unit("kN" if _is_metric(vehicle) else "kip").size / find_unit(units.force).size)
    length, traffic = length_in(units, "m" if _is_metric(vehicle) else "ft"), _standard(vehicle)

    def converted(one: LoadModel) -> LoadModel:
        spacings = tuple((least * length, most * length) for least, most in one.spacings)
        axles = tuple(axle * force for axle in one.axles)
        return one._replace(axles=axles, spacings=spacings, uniform=one.uniform * force / length)

    return traffic._replace(ranks=tuple(tuple(map(converted, choices)) for choices in traffic.ranks))
