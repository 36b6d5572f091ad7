"""The part of a bridge that people walk on."""

from intrados.bridges.builder import Deck
from intrados.model.schema.footfall import Walkway


def walkway_of(deck: Deck | None) -> Walkway | None:
    if deck is None or not (deck.lines or deck.slab):
        return None
    if deck.slab:
        pieces, sides, edges = deck.slab.pieces, deck.slab.sides, deck.edges or deck.slab.sides
    else:
        pieces = [piece for line in deck.lines for piece in line.pieces]
        sides, edges = (deck.lines[0].y, deck.lines[-1].y), deck.edges or (0.0, 0.0)
    # Both are measured square to the deck, which a skew frame's are not.
    cosine = (1 + deck.drift**2) ** -0.5
    width = (edges[1] - edges[0]) * cosine
    return Walkway(tuple(piece.member for piece in pieces), width or None, sum(sides) / 2 * cosine)
