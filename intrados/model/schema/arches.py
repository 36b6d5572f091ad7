"""The description of an arch bridge. Where a key takes a list, it has one item for each span or pier."""

from collections.abc import Mapping
from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    SPRINGS,
    Angle,
    Count,
    Length,
    NotNegative,
    Number,
    Positive,
    Q,
    SectionName,
    Whole,
)
from intrados.model.records import record
from intrados.model.schema.axes import AnyAxis
from intrados.model.schema.common import Freedom, Position
from intrados.model.schema.slab import DeckSlab

__all__ = [
    "ArchBridge",
    "ArchDeck",
    "ArchSlab",
    "Bracing",
    "Columns",
    "Hangers",
    "Piers",
    "Rib",
    "RibTruss",
    "Tie",
]

_Size = Positive[Length[Q]]
_Panels = Annotated[Q, Whole(500)]
_Abreast = Annotated[Q, Whole(50)]
_Stations = tuple[tuple[Position[Q], SectionName], ...]
_Bearing = Literal["sliding", "pinned"]


@record
class RibTruss(Generic[Q]):
    """`depth` lies between the chords; a pair is that at the springings and that at the crown."""

    depth: _Size[Q] | tuple[_Size[Q], _Size[Q]]
    web: SectionName
    pin: Literal["axis", "lower"] | None = None


@record
class Rib(Generic[Q]):
    """`lean` is the angle of the outer ribs from the vertical, positive inwards; of a lone rib, towards +Y.

    `y` is that of the middle of the ribs, at Z = 0.
    """

    axis: AnyAxis[Q] | tuple[AnyAxis[Q], ...]
    section: SectionName | _Stations[Q]
    vary: Literal["secant"] | None = None
    hinges: Number[Q] | None = None
    count: _Abreast[Q] | None = None
    spacing: _Size[Q] | None = None
    lean: Angle[Q] | None = None
    truss: RibTruss[Q] | None = None
    y: Length[Q] | None = None


@record
class Bracing(Generic[Q]):
    pattern: Literal["struts", "diagonal", "K", "X"]
    strut: SectionName
    diagonal: SectionName | None = None
    planes: Annotated[Q, Whole(2)] | None = None
    depth: _Size[Q] | None = None
    cross_frame: SectionName | None = None
    clearance: NotNegative[Length[Q]] | None = None
    portal: SectionName | None = None
    tension_only: bool = False


@record
class ArchSlab(DeckSlab[Q]):
    """By default it is joined to the ties if it reaches them."""

    joins_ties: bool | None = None


@record
class ArchDeck(Generic[Q]):
    """`section` is that of the spine, or of each stringer. `joints` are numbers of panel points.

    A positive `radius` bows the deck towards +Y.
    """

    level: Length[Q] | None = None
    section: SectionName | None = None
    stringers: _Abreast[Q] | None = None
    spacing: _Size[Q] | None = None
    floor_beam: SectionName | None = None
    joints: tuple[Count[Q], ...] = ()
    crown: Literal["free", "tied"] = "free"
    ends: _Bearing | tuple[_Bearing, _Bearing] | None = None
    holds_top_flange: bool = False
    slab: ArchSlab[Q] | None = None
    radius: Length[Q] | None = None


@record
class Columns:
    section: SectionName
    ends: Literal["fixed", "rocker"] = "fixed"


@record
class Hangers(Generic[Q]):
    section: SectionName
    pattern: Literal["vertical", "inclined", "network"] = "vertical"
    slope: Angle[Q] | None = None
    kind: Literal["truss", "cable"] = "truss"
    sag: bool = False


@record
class Tie:
    section: SectionName


@record
class Piers(Generic[Q]):
    section: SectionName | _Stations[Q]
    height: _Size[Q] | tuple[_Size[Q], ...]


@record
class ArchBridge(Generic[Q]):
    """`springings` are the levels of the springings, from the first to the last.

    `bearings` is the stiffness of each bearing of the deck, or of a tied arch.
    """

    span: _Size[Q] | tuple[_Size[Q], ...]
    rib: Rib[Q]
    panels: _Panels[Q] | tuple[_Panels[Q], ...] | None = None
    springings: tuple[Length[Q], ...] | None = None
    width: _Size[Q] | None = None
    bracing: Bracing[Q] | None = None
    deck: ArchDeck[Q] | None = None
    columns: Columns | None = None
    hangers: Hangers[Q] | None = None
    tie: Tie | None = None
    piers: Piers[Q] | None = None
    bearings: Annotated[Mapping[Freedom, Q], SPRINGS] | None = None
    type: Literal["arch"] = "arch"
