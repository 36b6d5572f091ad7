"""Loads on the deck of a `[bridge]`, which become plain loads on its slab or its members.

`from_` and `to` are a fraction of the deck's length, or a global `x`. `y` is global too, and on a skew
frame is taken where the deck starts. On a deck that is curved in plan it is measured from the centre line.
"""

from typing import Generic, Literal

from intrados.model.fields import Force, Length, LineForce, Q, Stress
from intrados.model.records import record
from intrados.model.schema.common import Position

__all__ = ["AnyBridgeLoad", "Braking", "DeckLine", "DeckPressure"]


@record
class _OnDeck(Generic[Q]):
    from_: Position[Q] | None = None
    to: Position[Q] | None = None


@record
class DeckPressure(_OnDeck[Q]):
    """Downward, on the plan of the deck; over its whole width, or between the two values of `y`."""

    pressure: Stress[Q]
    y: tuple[Length[Q], Length[Q]] | None = None
    type: Literal["deck_pressure"] = "deck_pressure"


@record
class DeckLine(_OnDeck[Q]):
    """A downward `weight` per length of plan, along the deck at `y`: by default, its centre line."""

    weight: LineForce[Q]
    y: Length[Q] | None = None
    type: Literal["deck_line"] = "deck_line"


@record
class Braking(_OnDeck[Q]):
    """A whole `force` along the deck towards +X, spread evenly, at `height` above the deck's axis."""

    force: Force[Q]
    height: Length[Q] | None = None
    y: Length[Q] | None = None
    type: Literal["braking"] = "braking"


AnyBridgeLoad = DeckPressure[Q] | DeckLine[Q] | Braking[Q]
