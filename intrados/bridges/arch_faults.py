"""Why an arch bridge cannot be built as described. Each fault is a key of `[bridge]` and a message."""

from intrados.bridges.arch_deck import (
    is_held,
    parts,
    pinned_ends,
    stringer_places,
    tied_crowns,
)
from intrados.bridges.arch_deck_faults import bearing_faults, deck_faults, floor_faults
from intrados.bridges.arch_plan import PANELS, ArchPlan, each, rib_count
from intrados.bridges.arch_refusals import Refusals, missing, unused
from intrados.model import ArchBridge, ArchDeck, Bracing, FunicularAxis, Section
from intrados.model.expansion import Known
from intrados.model.wording import listed, shown

_MOST_JOINTS = 20_000


def _span_faults(bridge: ArchBridge) -> Refusals:
    spans = len(each(bridge.span, 1))
    if not spans:
        yield "span", "is empty; give a length, or a list of them"
        return
    lists = (
        ("panels", bridge.panels, spans, "span"),
        ("rib.axis", bridge.rib.axis, spans, "span"),
        ("springings", bridge.springings, spans + 1, "springing"),
        ("piers.height", bridge.piers and bridge.piers.height, spans - 1, "pier"),
    )
    for key, given, count, noun in lists:
        if isinstance(given, tuple) and count and len(given) != count:
            yield key, f"lists {len(given)}; give one for each {noun}, {count} in all"
    if spans == 1:
        yield from unused("", bridge, "piers", "on a bridge of one span")
    panels, fewest = each(bridge.panels or PANELS, spans), 4 if bridge.rib.truss else 2
    if min(panels) < fewest:
        yield "panels", f"too few for this rib; give {fewest} or more"
    if sum(panels) * (rib_count(bridge) + ((bridge.deck and bridge.deck.stringers) or 0)) > _MOST_JOINTS:
        yield "panels", f"the ribs and stringers would pass the limit of {_MOST_JOINTS} joints; ask for fewer"
    at_crown = bridge.rib.hinges == 3 or (bridge.deck and bridge.deck.crown == "tied")
    if bridge.rib.truss and at_crown and any(count % 2 for count in panels):
        yield "panels", "a truss that is hinged or tied at the crown needs a joint there; give an even number"


def _rib_faults(bridge: ArchBridge, known: Known) -> Refusals:
    rib = bridge.rib
    if rib.hinges not in (None, 0, 2, 3):
        yield "rib.hinges", f"must be 0 (a fixed arch), 2 or 3, not {rib.hinges:g}"
    if rib_count(bridge) == 1:
        yield from unused("rib", rib, "spacing", "with one rib")
        for key in ("lean", "y") if known.plane else ():
            if getattr(rib, key) is not None:
                yield f"rib.{key}", 'takes the rib out of the plane; remove it, or remove plane = "xz"'
        yield from unused("", bridge, "bracing", "with one rib")
    elif known.plane:
        yield "rib", 'a plane model has one rib; remove count and spacing, or remove plane = "xz"'
    else:
        yield from missing("rib", rib, "spacing", "a bridge of several ribs")
    if abs(rib.lean or 0) > 45:
        yield "rib.lean", f"must be within 45 degrees of upright, not {rib.lean:g}"
    if rib.truss:
        yield from unused("rib", rib, "vary", "on a trussed rib")
        if not isinstance(rib.section, str):
            yield "rib.section", "the chords of a truss do not taper; name one section, and vary truss.depth"
        if not rib.hinges:
            yield from unused("rib.truss", rib.truss, "pin", "on an arch with no hinges")
    if any(isinstance(axis, FunicularAxis) for axis in each(rib.axis, 1)):
        needs = {
            "a trussed rib": rib.truss,
            "bracing in two planes": bridge.bracing and bridge.bracing.planes == 2,
            "a half-through deck": bridge.hangers and not bridge.tie,
            "a network of hangers": bridge.hangers and bridge.hangers.pattern == "network",
        }
        for part in (part for part, is_there in needs.items() if is_there):
            yield "rib.axis", f"{part} cannot be set out before a funicular is found; use another shape"


def _bracing_faults(bridge: ArchBridge, bracing: Bracing) -> Refusals:
    if bracing.pattern == "struts":
        yield from unused("bracing", bracing, "diagonal", "with struts only")
    else:
        yield from missing("bracing", bracing, "diagonal", f"the pattern {shown(bracing.pattern)}")
    if bracing.tension_only and bracing.pattern != "X":
        cause = "only crossed diagonals can resist wind from either side in tension alone"
        yield "bracing.tension_only", f'{cause}; use pattern = "X", or remove this key'
    elif bracing.tension_only and bracing.planes == 2 and bracing.cross_frame is None:
        cause = (
            "the cross-frames carry compression, so they do not take the section of tension-only diagonals"
        )
        yield "bracing.cross_frame", f"{cause}; add this key"
    if bracing.planes != 2:
        yield from unused("bracing", bracing, "depth cross_frame", "without planes = 2")
    elif bridge.rib.truss:
        yield from unused("bracing", bracing, "depth", "on a truss, which is braced along its chords")
    else:
        yield from missing("bracing", bracing, "depth", "bracing in two planes")
    if not bridge.hangers:
        yield from unused("bracing", bracing, "clearance portal", "where no deck hangs between the ribs")
    elif bracing.clearance == 0:
        yield from unused("bracing", bracing, "portal", "with no clearance")


def _tie_faults(bridge: ArchBridge) -> Refusals:
    if len(each(bridge.span, 1)) > 1:
        yield "tie", "tied spans stand each on their own bearings; describe one span at a time"
    elif len(set(bridge.springings or ())) > 1:
        if bridge.rib.lean:
            yield "springings", "the ties of leaning ribs must be level to be parallel; make the levels equal"
        elif bridge.deck and bridge.deck.radius:
            yield "springings", "a deck that is curved in plan must be level; make the levels equal"
    yield from unused("", bridge, "columns", "on a tied arch, whose deck hangs from the ribs")
    if bridge.deck:
        reason = "on a tied arch, whose deck is one with the ties"
        yield from unused("deck", bridge.deck, "joints crown ends", reason)
        yield from missing("", bridge, "hangers", "a tied arch with a deck")


def _hanger_faults(bridge: ArchBridge) -> Refusals:
    if hangers := bridge.hangers:
        if hangers.pattern != "network":
            yield from unused("hangers", hangers, "slope", 'without pattern = "network"')
        elif hangers.slope is not None and not 20 <= hangers.slope <= 85:
            yield "hangers.slope", f"must be from 20 to 85 degrees, not {hangers.slope:g}"
        if hangers.sag and hangers.kind != "cable":
            yield from unused("hangers", hangers, "sag", 'without kind = "cable"')
        if bridge.rib.truss and hangers.pattern != "vertical":
            yield "hangers.pattern", 'these hangers would miss the joints of the truss; use "vertical"'


def _section_faults(bridge: ArchBridge, known: Known) -> Refusals:
    """Left to the plain model's own checks, these would name members that the user never wrote."""
    beams = ["rib.section", "tie.section", "deck.section", "deck.floor_beam", "columns.section"]
    beams += ["piers.section", "bracing.portal"]
    if bridge.bracing and bridge.bracing.pattern in ("struts", "K"):
        beams.append("bracing.strut")
    for place in beams:
        table, key = place.split(".")
        given = getattr(getattr(bridge, table), key, None) or ()
        for name in [given] if isinstance(given, str) else dict.fromkeys(name for _, name in given):
            if isinstance(section := known.sections.get(name), Section):
                needs = ("Iy",) if known.plane else ("Iy", "Iz", "J")
                if lacks := [need for need in needs if getattr(section, need) is None]:
                    yield place, f"this part bends, so the section {shown(name)} needs {listed(lacks, 'and')}"


def key_faults(bridge: ArchBridge, known: Known) -> Refusals:
    """Keys that are missing, have no effect, or are at odds with each other."""
    yield from _span_faults(bridge)
    yield from _rib_faults(bridge, known)
    if bridge.bracing and rib_count(bridge) > 1:
        yield from _bracing_faults(bridge, bridge.bracing)
    if bridge.tie:
        yield from _tie_faults(bridge)
    if bridge.deck:
        yield from deck_faults(bridge, bridge.deck, known)
    elif not bridge.tie:
        yield from unused("", bridge, "columns hangers bearings", "without a deck")
    if bridge.bearings is not None and (bridge.deck or bridge.tie):
        yield from bearing_faults(bridge, known)
    yield from _hanger_faults(bridge)
    yield from _section_faults(bridge, known)


def _level_fault(plan: ArchPlan) -> str | None:
    bridge, level = plan.bridge, plan.deck_level(0)
    if not bridge.tie:
        highest, summit = max(bridge.springings or [0]), max(map(plan.summit, plan.ribs))
        if level <= highest + plan.touching:
            return f"the deck must be above the springings, at {highest:g}; raise it, or describe a tied arch"
        if not bridge.hangers and level <= summit + plan.touching:
            return (
                f"the deck, at {level:g}, is not above the crown, at {summit:.6g}; raise it, or add hangers "
                "for a half-through arch"
            )
    for p in range(1, plan.last) if bridge.tie else range(plan.last + 1):
        if any(abs(z - plan.deck_level(p)) <= plan.touching for rib in plan.ribs for z in plan.reach(rib, p)):
            return (
                f"the deck meets the rib at panel point {p} (x = {plan.x(p):.6g}), where a hanger or column "
                "would have no length; move one of them, or change the number of panels"
            )
    return None


def _carrier_faults(plan: ArchPlan) -> Refusals:
    bridge, crowns = plan.bridge, tied_crowns(plan)
    hung = [plan.is_hung(rib, p) for rib in plan.ribs for p in range(1, plan.last) if p not in crowns]
    if bridge.hangers and not any(hung):
        yield "hangers", "the deck is above the ribs at every panel point; lower it, or remove the hangers"
    if all(hung):
        yield from unused("", bridge, "columns", "as the deck stands on the ribs at no panel point")
    else:
        yield from missing("", bridge, "columns", "a deck that passes above the ribs")
    if any(plan.is_hung(rib, p) for rib in plan.ribs for p in crowns):
        yield "deck.crown", "the crown is above the deck, so they cannot be tied; remove this key"


def _joint_faults(plan: ArchPlan, deck: ArchDeck) -> Refusals:
    faults = []
    for i, p in enumerate(deck.joints):
        if p >= plan.last:
            faults.append(f"{p:g} is not inside the deck; give panel points from 1 to {plan.last - 1}")
        elif p in deck.joints[:i]:
            faults.append(f"lists {p:g} more than once")
        elif any(plan.is_hung(rib, p) for rib in plan.ribs):
            faults.append(f"the deck hangs at panel point {p:g} and would sway; put the joint over a column")
    yield from (("deck.joints", fault) for fault in faults)
    first, last = (True, True) if faults else pinned_ends(plan)
    for part in () if faults else parts(plan):
        if not (is_held(plan, part) or (first and part.first == 0) or (last and part.last == plan.last)):
            at_end = part.first == 0 or part.last == plan.last
            yield (
                "deck.ends" if at_end else "deck.joints",
                f"nothing holds the deck along the span between panel points {part.first} and {part.last}; "
                f"{'pin an end' if at_end else 'remove a joint'}, fix the columns or tie the crown",
            )


def shape_faults(plan: ArchPlan) -> Refusals:
    """Parts that collide, or are left with nothing to hold them."""
    bridge, rib, deck = plan.bridge, plan.ribs[0], plan.bridge.deck
    if rib.tilt and len(plan.ribs) > 1:
        apart = (plan.ribs[-1].y - rib.y) / 2
        heights = [plan.summit(rib), plan.deck_level(0)]
        heights += [float(face[2]) for p in range(plan.last + 1) for face in plan.faces(rib, p)]
        if any(rib.tilt * z > apart - plan.touching * len(plan.ribs) for z in heights):
            cause = f"the planes of the ribs meet at a height of {apart / rib.tilt:.6g}, within the bridge"
            yield "rib.lean", f"{cause}; lean them less, or space them wider"
    if (deck or bridge.hangers) and (fault := _level_fault(plan)):
        yield "rib" if bridge.tie else "deck.level", fault
    elif deck and not bridge.tie:
        yield from _carrier_faults(plan)
        yield from _joint_faults(plan, deck)
    if deck:
        yield from floor_faults(plan, deck)
    places = stringer_places(plan)
    if len(places) > 1 and places[1] - places[0] <= 2 * plan.touching:
        yield "deck.stringers", "they are too close to tell apart; use fewer, or space them wider"
    if bridge.tie:
        ties = [one.across for one in plan.ribs]
        if clash := [y for y in places if any(abs(y - tie) <= plan.touching for tie in ties)]:
            yield "deck", f"a stringer falls on the tie at y = {clash[0]:g}; change their number or spacing"
        if bridge.hangers and not all(plan.is_hung(rib, p) for p in range(1, plan.last)):
            yield "rib.axis", "it dips below the tie; keep it above its springings all along"
