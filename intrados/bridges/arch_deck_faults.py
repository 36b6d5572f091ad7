"""Why the deck of an arch bridge, its slab or its bearings cannot be built as described."""

import math
from itertools import pairwise

from intrados.bridges.arch_deck import lies_on_stringers, slab_sides, stringer_places, tied_crowns
from intrados.bridges.arch_plan import ArchPlan, each, rib_count
from intrados.bridges.arch_refusals import Refusals, missing, unused
from intrados.bridges.top_flange import flange_faults
from intrados.model import ArchBridge, ArchDeck, ArchSlab
from intrados.model.expansion import Known

_WIDEST_TURN = 120  # degrees, from end to end of a curved deck
_STRAIGHT = 1e4  # the ratio of radius to length past which a curve is lost in the tolerances
_LONGEST_ARM = 0.1  # of the span, between a tie and the deck's axis
_THICKEST = 0.5  # of a panel
_IN_SPACE = 'needs a model in space; remove it, or remove plane = "xz"'


def _beam_faults(bridge: ArchBridge, deck: ArchDeck) -> Refusals:
    """Which of the spine and the floor beams there must be, and which would have nothing to join."""
    is_lone, is_spine = rib_count(bridge) == 1, (deck.stringers or 1) == 1
    if not bridge.tie:
        yield from missing("deck", deck, "level", "a deck that is not part of a tied arch")
    if not (bridge.tie or deck.slab):
        yield from missing("deck", deck, "section", "a deck with no slab and no ties")
    elif deck.stringers:
        yield from missing("deck", deck, "section", "a deck with stringers")
    if deck.slab:
        return
    if bridge.tie and is_lone and deck.section is None:
        if deck.radius is None:
            mend = "remove this table, or add stringers and a section, or a slab"
            yield "deck", f"the tie of a lone rib is its deck; {mend}"
        else:
            yield from unused("deck", deck, "level floor_beam", "where the tie of a lone rib is its deck")
    elif bridge.tie:
        yield from missing("deck", deck, "floor_beam", "the deck of a tied arch")
    elif not is_spine:
        yield from missing("deck", deck, "floor_beam", "a deck of several stringers")
    elif is_lone and not (bridge.rib.lean or bridge.rib.y or (deck.radius and bridge.columns)):
        yield from unused("deck", deck, "floor_beam", "with one rib and one spine")


def _stringer_faults(bridge: ArchBridge, deck: ArchDeck, known: Known) -> Refusals:
    if (deck.stringers or 1) == 1:
        yield from unused("deck", deck, "spacing", "without two stringers or more")
    elif known.plane:
        yield "deck.stringers", 'a plane model has one spine; remove this key, or remove plane = "xz"'
    elif deck.spacing is None and bridge.width is None:
        yield "deck.spacing", "the stringers have no places; add this key, or give the bridge a width"
    elif bridge.width and (deck.spacing or 0) * ((deck.stringers or 1) - 1) > bridge.width * (1 + 1e-9):
        yield "deck.spacing", f"puts stringers outside the width of {bridge.width:g}; make it smaller"


def _flange_faults(deck: ArchDeck, known: Known) -> Refusals:
    key, several = "deck.holds_top_flange", lies_on_stringers(deck, known)
    section, beams = (deck.section, "stringers") if several else (deck.floor_beam, "floor beams")
    if deck.slab:
        yield key, "has no effect with a slab, which holds the beams that it is joined to; remove it"
    elif several and deck.radius:
        yield key, "holds only straight beams; remove it, and give the curved stringers a slab"
    elif section:
        yield from ((key, fault) for fault in flange_faults(known, section, beams))
    elif not several:
        yield key, "has no effect on a deck with no floor_beam and no stringers; remove it"


def _slab_faults(bridge: ArchBridge, deck: ArchDeck, slab: ArchSlab) -> Refusals:
    yield from missing("", bridge, "width", "a deck with a slab")
    if not bridge.tie:
        yield from unused("deck.slab", slab, "joins_ties", "without a tie")
        if not (deck.section or deck.floor_beam):
            yield from unused("deck.slab", slab, "connection", "on a slab with no beams")
            if deck.joints:
                yield (
                    "deck.joints",
                    "a slab with no beams has none to carry its edge at a joint; add floor_beam",
                )
    elif slab.joins_ties is False and deck.floor_beam is None:
        yield "deck.floor_beam", "a slab that is not joined to the ties needs this key; add it"


def _curve_faults(bridge: ArchBridge, radius: float) -> Refusals:
    length = sum(each(bridge.span, 1))
    least = length / (2 * math.sin(math.radians(_WIDEST_TURN / 2)))
    if abs(radius) < least or not radius:
        cause = f"a deck may turn by {_WIDEST_TURN} degrees at the most"
        yield "deck.radius", f"{cause}; give {least:.4g} or more, or leave it out for a straight deck"
    elif abs(radius) > _STRAIGHT * length:
        yield "deck.radius", f"{radius:g} makes the deck as good as straight; remove this key"


def deck_faults(bridge: ArchBridge, deck: ArchDeck, known: Known) -> Refusals:
    if known.plane and (spatial := [key for key in ("slab", "radius") if getattr(deck, key) is not None]):
        yield from ((f"deck.{key}", _IN_SPACE) for key in spatial)
        return
    if not (known.plane and (deck.stringers or 1) > 1):
        yield from _beam_faults(bridge, deck)
    yield from _stringer_faults(bridge, deck, known)
    if deck.holds_top_flange:
        yield from _flange_faults(deck, known)
    if deck.slab:
        yield from _slab_faults(bridge, deck, deck.slab)
    if deck.radius is not None:
        yield from _curve_faults(bridge, deck.radius)


def bearing_faults(bridge: ArchBridge, known: Known) -> Refusals:
    springs, deck = bridge.bearings or {}, bridge.deck
    if not springs:
        yield "bearings", "is empty; give a stiffness for ux, uy or uz, or remove it"
    for dof, stiffness in springs.items():
        if known.plane and dof in ("uy", "rx", "rz"):
            yield f"bearings.{dof}", _IN_SPACE
        elif stiffness <= 0:
            yield (
                f"bearings.{dof}",
                "must be greater than zero; leave it out for a bearing that is rigid or slides",
            )
    if deck and not bridge.tie:
        if "ux" in springs:
            yield from unused("deck", deck, "ends", "where every bearing has a stiffness along the span")
        if deck.slab and not (deck.section or deck.floor_beam):
            yield "bearings", "a slab with no beams rests on the whole of each end; add deck.floor_beam"


def _snag_faults(plan: ArchPlan) -> Refusals:
    """A node of the bracing that lay in the slab's surface would be joined to it."""
    bracing = plan.bridge.bracing
    for p in range(1, plan.last) if bracing and bracing.depth and plan.bridge.hangers else ():
        heights = (face[2] - plan.deck_level(p) for rib in plan.ribs for face in plan.faces(rib, p))
        if min(map(abs, heights)) <= 2 * plan.touching:
            cause = f"a plane of the bracing meets the slab at panel point {p} (x = {plan.x(p):.6g})"
            yield "bracing.depth", f"{cause}; change this depth a little"
            return


def _slab_shape_faults(plan: ArchPlan, deck: ArchDeck, slab: ArchSlab) -> Refusals:
    (low, high), points = slab_sides(plan), [*range(1, plan.last), *tied_crowns(plan)]
    panel = min(span.length / span.panels for span in plan.spans)
    if slab.thickness > _THICKEST * panel:
        cause = f"{slab.thickness:g} is too thick for a slab on panels of {panel:.4g}"
        yield "deck.slab.thickness", f"{cause}; check it and its unit"
    if high - low <= max(slab.thickness, 2 * plan.touching):
        yield "width", f"{high - low:g} is too narrow for a slab {slab.thickness:g} thick; check both"
    feet = (plan.foot(rib, p) for rib in plan.ribs for p in points)
    beside = [y for y in feet if not low - plan.touching <= y <= high + plan.touching]
    if beside and deck.floor_beam is None:
        mend = "give the slab joins_ties = true" if plan.bridge.tie else "widen the deck"
        cause = f"the ribs carry the deck at y = {beside[0]:.6g}, beyond the edge of the slab"
        yield "deck.floor_beam", f"{cause}; add this key, or {mend}"
    yield from _snag_faults(plan)


def floor_faults(plan: ArchPlan, deck: ArchDeck) -> Refusals:
    """Those that show once the bridge is set out."""
    if abs(plan.lift) > _LONGEST_ARM * plan.spans[0].length:
        cause = f"puts the deck {abs(plan.lift):g} from the ties, to which its beams are joined rigidly"
        yield "deck.level", f"{cause}; keep it within a tenth of the span, or describe a half-through arch"
    if plan.arc:
        half = (plan.bridge.width or 0.0) / 2
        ys = [half, *stringer_places(plan), *(rib.across for rib in plan.ribs)]
        if max(map(abs, ys)) >= abs(plan.arc.radius) * math.cos(plan.arc.half_angle) / 2:
            yield "deck.radius", "is too tight for a deck and ribs of this width; give a larger one"
            return
        stations = [plan.station(p) for p in range(plan.last + 1)]
        if any(b - a <= 2 * plan.touching for a, b in pairwise(stations)):
            yield (
                "rib.y",
                "the first or last column would stand beyond the end of the curved deck; move the ribs",
            )
    if deck.slab:
        yield from _slab_shape_faults(plan, deck, deck.slab)
