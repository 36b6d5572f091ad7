"""Plates, and the loads that act on them."""

from typing import Generic, Literal

from intrados.model.fields import (
    ChordFraction,
    Count,
    Force,
    Length,
    LineForce,
    LineMoment,
    MaterialName,
    MemberOrGroup,
    Moment,
    NodeName,
    Number,
    PlateName,
    PlateOrGroup,
    Positive,
    Q,
    Stress,
)
from intrados.model.records import record
from intrados.model.schema.axes import AnyAxis
from intrados.model.schema.structure import Support

__all__ = ["EdgeLoad", "Edges", "Plate", "PlateFactors", "PlateLineLoad", "PlatePointLoad", "Pressure"]

EdgeName = Literal["AB", "BC", "CD", "DA", "CA"]
PlatePosition = tuple[ChordFraction[Q], ChordFraction[Q]]  # along AB, and along AD; in a triangle, along AC
_Direction = tuple[Number[Q], Number[Q], Number[Q]]


@record
class Edges(Generic[Q]):
    """Supports along the edges, from the first corner to the second and so on. CA closes a triangle."""

    AB: Support[Q] | None = None
    BC: Support[Q] | None = None
    CD: Support[Q] | None = None
    DA: Support[Q] | None = None
    CA: Support[Q] | None = None


@record
class PlateFactors(Generic[Q]):
    """Multipliers on the stiffness against each force, for a cracked or an orthotropic plate."""

    Nxx: Positive[Number[Q]] | None = None
    Nyy: Positive[Number[Q]] | None = None
    Nxy: Positive[Number[Q]] | None = None
    Mxx: Positive[Number[Q]] | None = None
    Myy: Positive[Number[Q]] | None = None
    Mxy: Positive[Number[Q]] | None = None
    Qx: Positive[Number[Q]] | None = None
    Qy: Positive[Number[Q]] | None = None


@record
class Plate(Generic[Q]):
    """A slab or a wall with three or four corners. Beams that lie in it are joined to it, unless `loose`.

    `thickness` may be a list of stations along AB. With an `axis`, the edges AB and DC are curved towards
    `up`; a pair gives each its own. `connection` is the shear force per length of beam for a unit slip.
    """

    nodes: tuple[NodeName, ...]
    material: MaterialName
    thickness: Positive[Length[Q]] | tuple[tuple[ChordFraction[Q], Positive[Length[Q]]], ...]
    offset: Length[Q] | None = None
    edges: Edges[Q] | None = None
    divisions: Count[Q] | tuple[Count[Q], Count[Q]] | None = None
    factors: PlateFactors[Q] | None = None
    axis: AnyAxis[Q] | tuple[AnyAxis[Q], AnyAxis[Q]] | None = None
    up: _Direction[Q] | None = None
    along: _Direction[Q] | None = None
    connection: Positive[Stress[Q]] | None = None
    loose: tuple[MemberOrGroup, ...] = ()
    averaging: Positive[Length[Q]] | None = None


@record
class Pressure(Generic[Q]):
    """A force per area, on the whole plate or between two opposite corners `from` and `to`."""

    plate: PlateOrGroup
    fx: Stress[Q] | None = None
    fy: Stress[Q] | None = None
    fz: Stress[Q] | None = None
    from_: PlatePosition[Q] | None = None
    to: PlatePosition[Q] | None = None
    axes: Literal["global", "local"] = "global"
    per: Literal["area", "projection"] = "area"
    type: Literal["pressure"] = "pressure"


@record
class _PerLength(Generic[Q]):
    plate: PlateName
    fx: LineForce[Q] | None = None
    fy: LineForce[Q] | None = None
    fz: LineForce[Q] | None = None
    mx: LineMoment[Q] | None = None
    my: LineMoment[Q] | None = None
    mz: LineMoment[Q] | None = None
    axes: Literal["global", "local"] = "global"
    per: Literal["length", "projection"] = "length"


@record
class EdgeLoad(_PerLength[Q]):
    edge: EdgeName
    type: Literal["edge"] = "edge"


@record
class PlateLineLoad(_PerLength[Q]):
    """`from` and `to` have one of their two fractions in common."""

    from_: PlatePosition[Q]
    to: PlatePosition[Q]
    type: Literal["line"] = "line"


@record
class PlatePointLoad(Generic[Q]):
    """It is spread over a patch of this `size` along AB and AD: by default, the plate's `averaging` width."""

    plate: PlateName
    at: PlatePosition[Q]
    fx: Force[Q] | None = None
    fy: Force[Q] | None = None
    fz: Force[Q] | None = None
    mx: Moment[Q] | None = None
    my: Moment[Q] | None = None
    mz: Moment[Q] | None = None
    axes: Literal["global", "local"] = "global"
    size: tuple[Positive[Length[Q]], Positive[Length[Q]]] | None = None
    type: Literal["point"] = "point"


AnyPlateLoad = Pressure[Q] | EdgeLoad[Q] | PlateLineLoad[Q] | PlatePointLoad[Q]


def edge_names(plate: Plate) -> tuple[EdgeName, ...]:
    """In order round the plate."""
    return ("AB", "BC", "CA") if len(plate.nodes) == 3 else ("AB", "BC", "CD", "DA")


def edge_supports(plate: Plate) -> dict[EdgeName, Support]:
    found = ((name, getattr(plate.edges, name, None)) for name in edge_names(plate))
    return {name: support for name, support in found if support}
