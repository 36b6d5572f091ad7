"""A rigid frame as three plates, and what it shares with a barrel."""

import math
from collections.abc import Sequence
from typing import Any

from intrados.bridges import haunches
from intrados.bridges.builder import Builder, Deck, Piece, Surface
from intrados.model import BarrelBridge, FrameBridge
from intrados.model.trees import plain

Side = tuple[str, str]  # the two ends of a line along an abutment, in order of Y
_SIDES = ("left", "right")


def drift(bridge: FrameBridge | BarrelBridge) -> float:
    return math.tan(math.radians(bridge.skew or 0.0))


def abutment_lines(builder: Builder, bridge: FrameBridge | BarrelBridge, name: str, z: float) -> list[Side]:
    """Nodes at the two faces of the bridge at this level: on the left, and on the right."""
    assert bridge.width

    def node(side: str, x: float, face: int, y: float) -> str:
        return builder.add("nodes", f"{side}_{name}{face}", [x, y + drift(bridge) * x, z], "")

    return [
        (node(side, x, 1, -bridge.width / 2), node(side, x, 2, bridge.width / 2))
        for side, x in zip(_SIDES, (0.0, bridge.span), strict=True)
    ]


def add_plate(builder: Builder, name: str, start: Side, end: Side, origin: str, **keys: Any) -> str:
    """AB runs from `start` to `end`, and AD along the abutments. Keys that are None are left out."""
    return builder.add("plates", name, plain({"nodes": [start[0], *end, start[1]], **keys}), origin)


def add_spanning_plate(
    builder: Builder,
    bridge: FrameBridge | BarrelBridge,
    name: str,
    ends: list[Side],
    origin: str,
    **keys: Any,
) -> None:
    """The plate that takes the deck loads."""
    assert bridge.width
    keys |= {"material": bridge.material, "divisions": bridge.divisions}
    add_plate(builder, name, ends[0], ends[1], origin, **keys)
    sides = -bridge.width / 2, bridge.width / 2
    builder.deck = Deck([], sides, drift(bridge), slab=Surface([Piece(name, 0.0, bridge.span)], sides))


def build_shell_frame(builder: Builder, bridge: FrameBridge, held: Sequence[str | list[str]]) -> None:
    """Drawn up, across and down, so that local z points outwards all round. `held` is for each footing."""
    feet = abutment_lines(builder, bridge, "foot", 0.0)
    knees = abutment_lines(builder, bridge, "knee", bridge.height)
    axis = {"shape": "parabola", "rise": bridge.rise} if bridge.rise else None
    deck = haunches.thickness(haunches.depths(bridge.deck))
    square = [1, 0, 0] if bridge.skew else None  # so that Mxx runs on round the knees
    add_spanning_plate(builder, bridge, "deck", knees, "deck", thickness=deck, axis=axis, along=square)
    up = haunches.depths(bridge.legs)
    down = [(1 - at, depth) for at, depth in reversed(up)]
    on_edges = bridge.footings in ("fixed", "hinged")
    legs = ("left_leg", feet[0], knees[0], up, "DA"), ("right_leg", knees[1], feet[1], down, "BC")
    for name, start, end, depths, foot in legs:
        keys = {"material": bridge.material, "thickness": haunches.thickness(depths)}
        edges = {foot: bridge.footings} if on_edges else None
        add_plate(builder, name, start, end, "legs", edges=edges, divisions=_leg_divisions(bridge), **keys)
        builder.tables.setdefault("groups", {}).setdefault("legs", []).append(name)
    if not on_edges:
        _add_rigid_footings(builder, bridge, feet, held)


def _leg_divisions(bridge: FrameBridge) -> tuple[int, int] | None:
    """Elements about as long as the deck's are on the square."""
    if bridge.divisions is None:
        return None
    along, across = bridge.divisions if isinstance(bridge.divisions, tuple) else (bridge.divisions,) * 2
    return math.ceil(along * bridge.height / bridge.span), int(across)


def _add_rigid_footings(
    builder: Builder, bridge: FrameBridge, feet: list[Side], held: Sequence[str | list[str]]
) -> None:
    """A supported edge cannot tilt, so a footing that rocks is a rigid member on one support."""
    for side, x, (near, far), support in zip(_SIDES, (0.0, bridge.span), feet, held, strict=True):
        centre = builder.add("nodes", f"{side}_footing", [x, drift(bridge) * x, 0.0], "footings")
        builder.add("supports", centre, support, "footings")
        builder.member(f"{side}_footing1", near, centre, "", "footings", kind="rigid")
        builder.member(f"{side}_footing2", centre, far, "", "footings", kind="rigid")
