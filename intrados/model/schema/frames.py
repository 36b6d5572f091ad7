"""The descriptions of a rigid frame, of a barrel and of a beam-and-slab deck."""

from collections.abc import Mapping
from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    PURE,
    SPRINGS,
    Angle,
    Bounds,
    Count,
    Length,
    MaterialName,
    NotNegative,
    Positive,
    Q,
    SectionName,
    Whole,
)
from intrados.model.records import record
from intrados.model.schema.axes import AnyAxis
from intrados.model.schema.common import Freedom
from intrados.model.schema.slab import DeckSlab

__all__ = [
    "BarrelBridge",
    "BeamBridge",
    "BeamDeck",
    "CrossBeams",
    "FrameBridge",
    "FrameDeck",
    "FrameLegs",
    "Girders",
    "Slab",
]

_Few = Annotated[Q, Whole(100)]
_Fraction = Annotated[Q, PURE, Bounds(0, 1, "a fraction of the way along, from 0 to 1")]
_Skew = Annotated[Angle[Q], Bounds(-75, 75, "between -75 and 75 degrees")]
_Depths = Positive[Length[Q]] | tuple[tuple[_Fraction[Q], Positive[Length[Q]]], ...]
_Divisions = Count[Q] | tuple[Count[Q], Count[Q]]


@record
class FrameLegs(Generic[Q]):
    """A solid wall of some `depth`, or else a `section`. Stations run from the footing to the knee."""

    depth: _Depths[Q] | None = None
    section: SectionName | tuple[tuple[_Fraction[Q], SectionName], ...] | None = None


@record
class FrameDeck(FrameLegs[Q]):
    """Stations that stop by midspan are mirrored. `haunch` is the depth at the knees of a parabolic taper."""

    haunch: Positive[Length[Q]] | None = None


@record
class FrameBridge(Generic[Q]):
    """`span` is square to the abutments and `width` along them.

    More `strips` than one make a grillage, and `shells` makes three plates.
    """

    span: Positive[Length[Q]]
    height: Positive[Length[Q]]
    deck: FrameDeck[Q]
    legs: FrameLegs[Q]
    rise: NotNegative[Length[Q]] | None = None
    width: Positive[Length[Q]] | None = None
    material: MaterialName | None = None
    skew: _Skew[Q] | None = None
    footings: Literal["fixed", "hinged", "rocking", "pinned"] = "hinged"
    strips: _Few[Q] | None = None
    panels: _Few[Q] | None = None
    shells: bool = False
    divisions: _Divisions[Q] | None = None
    type: Literal["frame"] = "frame"


@record
class BarrelBridge(Generic[Q]):
    """One curved plate. `span`, `width` and `skew` are a frame's, and `depth` and `haunch` its deck's.

    `axis` is the curve of each face, along the roadway.
    """

    span: Positive[Length[Q]]
    width: Positive[Length[Q]]
    axis: AnyAxis[Q]
    material: MaterialName
    depth: _Depths[Q]
    haunch: Positive[Length[Q]] | None = None
    skew: _Skew[Q] | None = None
    footings: Literal["fixed", "hinged"] = "fixed"
    divisions: _Divisions[Q] | None = None
    type: Literal["barrel"] = "barrel"


@record
class Girders(Generic[Q]):
    """The stringers of a beam bridge."""

    section: SectionName
    count: _Few[Q] | None = None
    spacing: Positive[Length[Q]] | None = None


@record
class Slab(Generic[Q]):
    """If `composite`, the stringers' section holds the slab already, and with it the slab's weight."""

    material: MaterialName
    depth: Positive[Length[Q]]
    composite: bool = False
    panels: _Few[Q] | None = None


@record
class CrossBeams(Generic[Q]):
    """Floor beams over the supports, and as many between as divide each span into `panels`."""

    section: SectionName
    panels: _Few[Q] | None = None


@record
class BeamDeck(Generic[Q]):
    """A slab of plates, which works with the stringers."""

    slab: DeckSlab[Q]


@record
class BeamBridge(Generic[Q]):
    """`span` is along the stringers and `width` square to them. Several spans are continuous.

    `bearings` are the stiffnesses of each bearing, in the directions in which it is a spring.
    """

    span: Positive[Length[Q]] | tuple[Positive[Length[Q]], ...]
    stringers: Girders[Q]
    slab: Slab[Q] | None = None
    floor_beams: CrossBeams[Q] | None = None
    width: Positive[Length[Q]] | None = None
    skew: _Skew[Q] | None = None
    holds_top_flange: bool = False
    deck: BeamDeck[Q] | None = None
    bearings: Annotated[Mapping[Freedom, Q], SPRINGS] | None = None
    type: Literal["beam"] = "beam"
