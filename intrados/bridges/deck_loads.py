"""Deck loads as plain loads on the slab or the lines of a deck, with the same resultant force and moment."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, NoReturn

from intrados.bridges.builder import Builder, Deck, Girder, Piece
from intrados.bridges.plan_arc import PlanArc
from intrados.errors import Fault, ModelError, Place
from intrados.model import AnyBridgeLoad, At, Braking, DeckPressure
from intrados.model.expansion import Tree

_CLOSE = 1e-9  # of the deck's length
_PANELS = 16  # along the deck, where point loads replace a line load
_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


class _Share(NamedTuple):
    line: Girder
    part: float  # of the whole load
    aside: float  # the y from the line to where its part acts


class _Stretch(NamedTuple):
    """The loaded part of a piece, in global X."""

    piece: Piece
    start: float
    end: float
    ends: Tree  # its `from` and `to`, where they are not the member's own


def on_members(builder: Builder, load: AnyBridgeLoad, place: Place) -> list[Tree]:
    deck = builder.deck
    if deck is None or not (deck.lines or deck.slab):
        _refuse(place, 'this bridge has no deck; describe one, or load a member with type = "line"')
    low, high = _across(deck, load, place)
    if deck.slab:
        first, last = _along(deck, load, (low + high) / 2, place)
        return list(_on_slab(builder, deck, load, (first, last), (low, high)))
    shares = _shares(deck, low, high)
    if builder.known.plane and shares[0].aside:
        cause = f"a load off the line y = {deck.lines[0].y:g} twists the deck out of the plane"
        _refuse((*place, "y"), f'{cause}; centre it, or remove plane = "xz"')
    first, last = _along(deck, load, (low + high) / 2, place)
    if deck.arc:
        return list(_on_curves(deck.arc, load, shares, (first, last), (low, high)))
    secant = math.hypot(1, deck.drift)
    loads: list[Tree] = []
    for line, part, aside in shares:
        for stretch in _stretches(line, first, last):
            if isinstance(load, Braking):
                fx, height = part * load.force / ((last - first) * _length(line) * secant), load.height or 0
                fy = fx * deck.drift
                others = {"fy": fy, "mx": -height * fy, "my": height * fx, "mz": -aside * fx}
                loads += _evenly(builder, stretch, {"fx": fx, **_nonzero(others)}, _length(line))
            else:
                weight = (
                    load.pressure * (high - low) / secant if isinstance(load, DeckPressure) else load.weight
                )
                loads += _downward(builder, deck, stretch, part * weight, aside)
    return loads


def _refuse(place: Place, message: str) -> NoReturn:
    raise ModelError([Fault(place, message)])


def _nonzero(values: dict[str, float]) -> dict[str, float]:
    return {key: value for key, value in values.items() if value}


def _length(line: Girder) -> float:
    return line.pieces[-1].end - line.pieces[0].start


def _guide(deck: Deck) -> Girder:
    """A line that runs the length of the deck."""
    return Girder(0.0, deck.slab.pieces) if deck.slab else deck.lines[0]


def _across(deck: Deck, load: AnyBridgeLoad, place: Place) -> tuple[float, float]:
    """The y of the two sides of the loaded strip, which are the same for a line."""
    edges = deck.edges or (deck.slab.sides if deck.slab else None)
    if load.y is None:
        if isinstance(load, DeckPressure):
            cause = "the deck has no width; give it one in the bridge, or give this load y = [from, to]"
            return edges or _refuse(place, cause)
        middle = sum(edges or (deck.lines[0].y, deck.lines[-1].y)) / 2
        return middle, middle
    low, high = sorted(load.y) if isinstance(load.y, tuple) else (load.y, load.y)
    close = _CLOSE * _length(_guide(deck))
    if isinstance(load, DeckPressure) and high - low <= close:
        _refuse((*place, "y"), 'the strip has no width; give two different values, or use type = "deck_line"')
    limits = deck.slab.sides if deck.slab else edges
    if limits and (low < limits[0] - close or high > limits[1] + close):
        sides = f"y = {limits[0]:g} and {limits[1]:g}"
        _refuse((*place, "y"), f"lies off the deck, whose edges are at {sides}; keep it between them")
    return low, high


def _along(deck: Deck, load: AnyBridgeLoad, y: float, place: Place) -> tuple[float, float]:
    """The loaded fractions of the deck's length. A global x is read on the line `y`."""
    line = _guide(deck)
    start, length = line.pieces[0].start + deck.stagger * (y - line.y), _length(line)
    ends = [deck.arc.point(s, y)[0] if deck.arc else s for s in (start, start + length)]
    found = []
    for key, position, default in (("from", load.from_, 0.0), ("to", load.to, 1.0)):
        if not isinstance(position, At):
            found.append(default if position is None else position)
            continue
        if position.x is None or position.s is not None:
            _refuse((*place, key), "on a deck, give a fraction of its length or a global X, as { x = 12 }")
        if not ends[0] - _CLOSE * length <= position.x <= ends[1] + _CLOSE * length:
            extent = f"x = {ends[0]:g} to {ends[1]:g}"
            _refuse((*place, key), f"lies off the deck, which runs from {extent}; keep it between them")
        fraction = ((deck.arc.station(position.x, y) if deck.arc else position.x) - start) / length
        found.append(min(max(fraction, 0.0), 1.0))
    if found[1] - found[0] <= 4 * _CLOSE:
        _refuse(place, "`from` must come before `to`, counted towards +X")
    return found[0], found[1]


def _strip(deck: Deck, low: float, high: float) -> tuple[float, float]:
    """The area of a strip for each unit of the deck's length, and the y of its centroid."""
    width, middle = high - low, (low + high) / 2
    if not deck.arc:
        return width, middle
    return width * deck.arc.stretch(middle), middle + width**2 / (12 * (deck.arc.radius + middle))


def _shares(deck: Deck, low: float, high: float) -> list[_Share]:
    """The lever rule: the slab is hinged over each inner line, and overhangs the outer ones."""
    ys = [line.y for line in deck.lines]
    whole, centroid = _strip(deck, low, high)
    if len(ys) == 1:
        aside = centroid - ys[0]
        return [_Share(deck.lines[0], 1.0, aside if abs(aside) > _CLOSE * _length(deck.lines[0]) else 0.0)]
    parts = defaultdict[int, float](float)
    for near, far in pairwise([low, *(y for y in ys if low < y < high), high]):
        area, middle = _strip(deck, near, far)
        part = area / whole if high > low else 1.0
        bay = min(max(bisect_right(ys, middle) - 1, 0), len(ys) - 2)
        beyond = (middle - ys[bay]) / (ys[bay + 1] - ys[bay])
        parts[bay] += part * (1 - beyond)
        parts[bay + 1] += part * beyond
    return [_Share(deck.lines[i], part, 0.0) for i, part in parts.items() if abs(part) > 1e-13]


def _stretches(line: Girder, first: float, last: float) -> Iterator[_Stretch]:
    low, high = (line.pieces[0].start + fraction * _length(line) for fraction in (first, last))
    close = _CLOSE * _length(line)
    for piece in line.pieces:
        start = low if low > piece.start + close else piece.start
        end = high if high < piece.end - close else piece.end
        if end - start > close:
            ends = {"from": {"x": start}} if start != piece.start else {}
            yield _Stretch(piece, start, end, ends | ({"to": {"x": end}} if end != piece.end else {}))


def _downward(builder: Builder, deck: Deck, stretch: _Stretch, weight: float, aside: float) -> list[Tree]:
    """`weight` is per length of plan."""
    member = stretch.piece.member
    load = {"type": "line", "member": member, "fz": -weight, "per": "projection", **stretch.ends}
    if not aside:
        return [load]
    secant = math.hypot(1, deck.drift)
    load["offset"] = {"y": aside / secant}
    if not deck.drift:
        return [load]
    # On a skew spine a step along Y is partly along the member, where no offset reaches.
    bending = weight * aside * deck.drift / secant
    couple = {"mx": -bending * deck.drift, "my": bending}
    return [load, *_evenly(builder, stretch, couple, _length(deck.lines[0]))]


def _evenly(builder: Builder, stretch: _Stretch, rates: dict[str, float], deck_length: float) -> list[Tree]:
    """Global forces and moments that are given per unit of X."""
    name, run = stretch.piece.member, stretch.end - stretch.start
    member = builder.tables["members"][name]
    first, second = (builder.tables["nodes"][node] for node in member["nodes"])
    if "axis" not in member and isinstance(first, list | tuple) and isinstance(second, list | tuple):
        cosine = (second[0] - first[0]) / math.dist(first, second)
        sizes = {key: rate * cosine for key, rate in rates.items()}
        return [{"type": "line", "member": name, **sizes, **stretch.ends}]
    # No line load is even in X on a curve, and a funicular one has no length yet: use Gauss points.
    places = _gauss_points(stretch.start, stretch.end, run / deck_length)
    sizes = {key: rate * run / len(places) for key, rate in rates.items()}
    return [{"type": "point", "member": name, "at": {"x": x}, **sizes} for x in places]


def _on_curves(
    arc: PlanArc,
    load: AnyBridgeLoad,
    shares: list[_Share],
    along: tuple[float, float],
    ys: tuple[float, float],
) -> Iterator[Tree]:
    """Each line of a curved deck has a length of its own, over which it spreads its share."""
    for line, part, aside in shares:
        if isinstance(load, Braking):
            fx = part * load.force / ((along[1] - along[0]) * arc.length * arc.stretch(line.y))
            sizes: Tree = {"fx": fx, **_nonzero({"my": (load.height or 0) * fx, "mz": -aside * fx})}
            sizes["axes"] = "local"
        else:
            weight = load.pressure * (ys[1] - ys[0]) if isinstance(load, DeckPressure) else load.weight
            sizes = {"fz": -part * weight * arc.stretch(sum(ys) / 2) / arc.stretch(line.y)}
            sizes |= {"offset": {"y": aside}} if aside else {}
        for stretch in _stretches(line, *along):
            ends = {key: {"x": arc.point(at["x"], line.y)[0]} for key, at in stretch.ends.items()}
            yield {"type": "line", "member": stretch.piece.member, **sizes, **ends}


def _on_slab(
    builder: Builder, deck: Deck, load: AnyBridgeLoad, along: tuple[float, float], ys: tuple[float, float]
) -> Iterator[Tree]:
    """A plate that stops short of a joint carries the load on the gap too."""
    assert deck.slab
    guide, (near, far) = _guide(deck), deck.slab.sides
    low, high = (min(max((y - near) / (far - near), 0.0), 1.0) for y in ys)
    for piece, start, end, _ in _stretches(guide, *along):
        plate, run = builder.tables["plates"][piece.member], piece.end - piece.start
        scale = run / (run - deck.slab.gaps.get(piece.member, 0.0))
        first, last = (start - piece.start) / run, (end - piece.start) / run
        patch = {"plate": piece.member, "from": [first, low], "to": [last, high]}
        if isinstance(load, DeckPressure):
            yield {"type": "pressure", **patch, "fz": -scale * load.pressure, "per": "projection"}
        elif not isinstance(load, Braking):
            yield {"type": "line", **patch, "fz": -scale * load.weight, "per": "projection"}
        else:
            share = (end - start) / ((along[1] - along[0]) * _length(guide))
            arm = 0.0 if load.height is None else load.height + deck.slab.lift - plate.get("offset", 0.0)
            length = deck.arc.stretch(ys[0]) if deck.arc else math.hypot(deck.slab.secant, deck.drift)
            length *= (end - start) / scale
            fx = share * load.force / math.hypot(1, deck.drift)
            whole = {"fx": fx} | _nonzero(
                {"fy": fx * deck.drift, "mx": -arm * fx * deck.drift, "my": arm * fx}
            )
            if deck.arc or "axis" not in plate:
                axes = {"axes": "local"} if deck.arc else {}
                yield {"type": "line", **patch, **{key: size / length for key, size in whole.items()}, **axes}
                continue
            places = _gauss_points(first, last, (end - start) / _length(guide))
            sizes = {key: size / len(places) for key, size in whole.items()}
            yield from ({"type": "point", "plate": piece.member, "at": [at, low], **sizes} for at in places)


def _gauss_points(start: float, end: float, share: float) -> list[float]:
    """Places of equal weight, on a stretch that is this `share` of the deck's length."""
    panels = math.ceil(_PANELS * share)
    return [start + (i + step) * (end - start) / panels for i in range(panels) for step in _GAUSS]
