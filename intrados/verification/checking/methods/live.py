"""An arch under live load: thrust, moment, deflection and their magnification."""

from functools import partial

import numpy as np

from intrados.errors import SolveError
from intrados.model.wording import shown
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings
from intrados.verification.checking.comparison.calculation import (
    FORCE,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    NUMBER,
    Hand,
    Sheet,
)
from intrados.verification.checking.comparison.idealisations import Gauge, Rung
from intrados.verification.checking.methods import sums
from intrados.verification.checking.methods.stability import euler_load
from intrados.verification.checking.methods.thrusts import from_real_rib, has_sums
from intrados.verification.checking.survey.actions import Action

TOPIC = "Live load"
_SPRINGING = -2.5  # Nettleton's moment at a fixed springing, over that at the quarter point
_PLACES = np.linspace(0, 1, 65)[1:-1].tolist()


def _range(live: Action) -> tuple[str, ...]:
    lane = live.lane
    astray = abs(lane.centre - (lane.at if lane.one_sided else 0.5)) > 0.1
    return live.besides("weight") + (f"the load is centred at {lane.centre:.2f} of the span",) * astray


def _quarter_moment(sheet: Sheet, live: Action) -> Hand | None:
    """By the equivalent simple span, under the uniform load all over and the point load in its middle."""
    rib, lane, outside = sheet.rib, live.lane, _range(live)
    name = f"quarter-point moment{' in rib and tie' * bool(rib.tie)}"
    if sheet.form == "three-hinged":
        value = lane.uniform * rib.span**2 / 64 + 3 * lane.point * rib.span / 32
        return Hand(name, MOMENT, "statics", value, outside)
    if sheet.form == "fixed":
        given = {"span": rib.span, "inertia_ratio": rib.stiffness(0).bending / rib.stiffness(0.5).bending}
        if given["inertia_ratio"] >= 10:
            sheet.notes.append(
                "Eq. 38 gives no live-load moment if I at the springing is ten times the crown's."
            )
            return None
        span, number = n.fixed_equivalent_span(**given), "38"
        outside += n.fixed_equivalent_span.outside(**given)
    else:
        span, number = n.hinged_equivalent_span(span=rib.span), "39"
    sheet.figure("equivalent simple span", span, LENGTH)
    return Hand(name, MOMENT, f"Eq. {number}", lane.uniform * span**2 / 8 + lane.point * span / 4, outside)


def _moments(sheet: Sheet, live: Action, hand: Hand) -> None:
    rib, at, rungs = sheet.rib, live.lane.at, sheet.secant_rungs
    sheet.gauge(TOPIC, hand, rungs, partial(readings.whole_moment, at=at), live)
    if sheet.form == "fixed":
        end = hand._replace(quantity="springing moment", method="2.5 x Eq. 38", value=_SPRINGING * hand.value)
        sheet.gauge(TOPIC, end, rungs, partial(readings.moment, at=float(round(at))), live)
    if rib.tie and rib.tie_stiffness.bending:
        inertias = {"rib_inertia": rib.stiffness(at).bending, "tie_inertia": rib.tie_stiffness.bending}
        share = n.tied_rib_moment(moment=1, **inertias)
        own = hand._replace(quantity="the rib's part of it", method="Eq. 4m", value=share * hand.value)

        def part(rung: Rung) -> float:
            found = rung.added(partial(readings.moment, at=at), live, sheet.held(live))
            return found if rung.bench.rib.tie else share * found

        sheet.compare(TOPIC, own, rungs, part)


def _magnifier(sheet: Sheet) -> Hand | None:
    if sheet.rib.tie:
        return Hand("moment magnification", NUMBER, "none if tied", 1.0)
    given = {"thrust": sheet.quarter_thrust(sheet.gravity), "critical": euler_load(sheet)}
    if n.deflection_magnifier.outside(**given):
        sheet.warnings.append(
            "by Eq. 1 the rib buckles under dead and live load, so there is no hand magnifier"
        )
        return None
    return Hand("moment magnification", NUMBER, "Eq. 1", n.deflection_magnifier(**given))


def _magnified(sheet: Sheet, live: Action, moment: Hand) -> None:
    rib, second, magnifier = sheet.rib, sheet.deformed(live), _magnifier(sheet)
    if not (second and magnifier):
        return
    gauge: Gauge = partial(readings.whole_moment, at=live.lane.at)
    topic, factor, held = "Magnified live load", magnifier.value, sheet.held(live)

    def ratio(rung: Rung) -> float:
        if abs(first := rung.added(gauge, live, held)) <= 1e-6 * moment.value:
            raise SolveError("the quarter-point moment is zero in first order")
        return rung._replace(deformed=True).added(gauge, live, held) / first

    own = "the rule's own approximation, on the real bridge in bending alone"
    rungs = sheet.as_built(cause=own) if rib.tie else sheet.uniform_rungs
    sheet.compare(topic, magnifier._replace(outside=moment.outside), rungs, ratio, meshed=True)
    rungs = [*sheet.secant_rungs, *second]
    if not rib.tie:
        hand = moment._replace(
            method=f"{moment.method} x Eq. 1", value=factor * moment.value, magnifier=factor
        )
        sheet.gauge(topic, hand, rungs, gauge, live)
    if sheet.form == "three-hinged":
        sheet.notes.append("Nettleton has no formula for the live-load deflection of a three-hinged arch.")
        return
    stiffness = sheet.section(0.25).bending
    value = n.live_deflection(
        form=sheet.form, moment=factor * moment.value, span=rib.span, stiffness=stiffness
    )
    method = "Eq. 41a" if sheet.form == "fixed" else "Eq. 41"
    hand = Hand("greatest deflection", LENGTH, method, value, moment.outside, magnifier=factor)
    sheet.gauge(topic, hand, [*sheet.uniform_rungs, *second], partial(readings.drops, at=_PLACES), live)


def _thrust(sheet: Sheet, live: Action) -> None:
    lane, numbers = live.lane, []
    if lane.uniform:
        sheet.figure(f"live load on {'half' if lane.one_sided else 'all'} the span", lane.uniform, LINE_LOAD)
        numbers.append("35")
    if lane.point:
        sheet.figure(f"live point load at {lane.at:g} of the span", lane.point, FORCE)
        numbers.append("36" if lane.at == 0.5 else "37")
    method = "statics" if lane.point and sheet.form == "three-hinged" else f"Eq. {', '.join(numbers)}"
    hand = Hand("thrust", FORCE, method, sheet.hand_thrust(live), _range(live))
    sheet.gauge(TOPIC, hand, sheet.secant_rungs, readings.thrust, live)


def live_load(sheet: Sheet, live: Action) -> None:
    _thrust(sheet, live)
    rib, at = sheet.rib, live.lane.at
    if not live.lane.one_sided:
        sheet.notes.append(
            "The formulas for live-load moment, deflection and magnification take a load on one half of "
            f"the span, and {shown(live.name)} is not one. Name such a case with --live."
        )
        return
    if moment := _quarter_moment(sheet, live):
        _moments(sheet, live, moment)
    if has_sums(sheet):
        forces = sums.summed(rib, sheet.form, loads=sums.weights(live))
        value = float(forces.moment(x=at * rib.span, y=rib.height(at)))
        hand = Hand("quarter-point moment", MOMENT, sums.NAMES[sheet.form], value, live.besides("weight"))
        sheet.gauge(TOPIC, hand, from_real_rib(sheet.secant_rungs), partial(readings.moment, at=at), live)
    if moment:
        _magnified(sheet, live, moment)
