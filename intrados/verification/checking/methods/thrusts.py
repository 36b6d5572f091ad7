"""An arch under dead load and temperature: thrust, rib shortening and the movement of the crown."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings
from intrados.verification.checking.comparison.calculation import (
    FORCE,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    NOT_SECANT,
    NUMBER,
    Hand,
    Sheet,
)
from intrados.verification.checking.comparison.idealisations import Gauge, Rung, starting
from intrados.verification.checking.methods import sums
from intrados.verification.checking.survey.actions import Action
from intrados.verification.nettleton.concrete import RELAXATION

_SHORTENING = "Rib shortening"
_TAPERED = 1.1  # r at the springing over r at the crown


def from_real_rib(rungs: Sequence[Rung]) -> list[Rung]:
    """The ladder of a method that takes the real axis and sections."""
    return starting(rungs[[rung.cause for rung in rungs].index(NOT_SECANT) :])


def has_sums(sheet: Sheet) -> bool:
    return sheet.form != "three-hinged" and not sheet.rib.tie


def _crown_drop(sign: float) -> Gauge:
    return lambda rib, solution: sign * readings.drops(rib, solution, [0.5])


def _stretching(rung: Rung) -> Rung:
    return rung._replace(neglect=tuple(strain for strain in rung.neglect if strain != "axial"))


def _tapered(sheet: Sheet) -> dict[str, Any] | None:
    """The arguments of Eq. 48, for a fixed rib that deepens towards its springings."""
    crown, springing = sheet.section(0.5).gyration, sheet.section(0).gyration
    if sheet.form != "fixed" or springing < _TAPERED * crown:
        return None
    return {"form": "fixed", "rise": sheet.rib.rise, "gyration": crown, "springing_gyration": springing}


def _for_untapered(hand: Hand) -> Hand:
    return hand._replace(
        outside=(*hand.outside, "the rib deepens towards its springings, for which Eq. 48 allows")
    )


def _moments(sheet: Sheet, thrust: Hand, numbers: dict[str, str]) -> list[tuple[Hand, Gauge]]:
    """From a change of thrust, at the crown and at a fixed springing."""
    assert sheet.form != "three-hinged"
    rib, found, tapered = sheet.rib, list[tuple[Hand, Gauge]](), _tapered(sheet)
    for place, at in ({"crown": 0.5} | ({"springing": 0.0} if sheet.form == "fixed" else {})).items():
        given = {"thrust": thrust.value, "rise": rib.rise, "height": 2 * at * rib.rise}
        if tapered:  # the depth is taken to vary as the radius of gyration does
            depths = {"crown_depth": tapered["gyration"], "springing_depth": tapered["springing_gyration"]}
            value, number = n.tapered_thrust_moment(**given, **depths), "48d"
        else:
            value, number = (
                n.thrust_moment(form=sheet.form, **given),
                "4m" if rib.tie else numbers[sheet.form],
            )
        hand = Hand(f"{place} moment{' in rib and tie' * bool(rib.tie)}", MOMENT, f"Eq. {number}", value)
        found.append((hand._replace(outside=thrust.outside), partial(readings.whole_moment, at=at)))
    return found


def dead_load(sheet: Sheet, dead: Action) -> None:
    topic, rib, thrust = "Dead load", sheet.rib, sheet.hand_thrust(dead)
    sheet.figure("dead load, spread over the span", dead.spread.uniform, LINE_LOAD)
    rungs, outside = [*sheet.secant_rungs, *sheet.deformed(dead)], dead.besides("weight")
    sheet.gauge(topic, Hand("thrust", FORCE, "Eq. 35", thrust, outside), rungs, readings.thrust, dead)
    if has_sums(sheet):
        value = sums.summed(rib, sheet.form, loads=sums.weights(dead)).H
        hand = Hand("thrust", FORCE, sums.NAMES[sheet.form], value, outside)
        sheet.gauge(topic, hand, from_real_rib(rungs), readings.thrust, dead)
    if sheet.form == "three-hinged":
        sheet.notes.append("With three hinges, neither rib shortening nor temperature changes the thrust.")
        return
    strains = {"axial": thrust / rib.stiffness(0.5).axial}
    strains["tie_stress"] = thrust / rib.tie_stiffness.axial if rib.tie else 0.0
    drop = n.dead_crown_drop(form=sheet.form, span=rib.span, rise=rib.rise, modulus=1, **strains)
    hand = Hand("crown drop", LENGTH, "Eq. 42a" if sheet.form == "fixed" else "Eq. 42", drop, outside)
    sheet.gauge(topic, hand, list(map(_stretching, rungs)), _crown_drop(1), dead)
    _shortening(sheet, dead, thrust)


def _shortening(sheet: Sheet, dead: Action, thrust: float) -> None:
    """On each rung, the value less that with a rib and a tie that keep their lengths."""
    rib, formula = sheet.rib, n.tied_shortening_thrust if sheet.rib.tie else n.shortening_thrust
    given: dict[str, Any] = {"thrust": thrust, "rise": rib.rise}
    if rib.tie:
        own, tie, number = rib.stiffness(0.5), rib.tie_stiffness, "4l"
        given |= {"rib_inertia": own.bending, "tie_inertia": tie.bending}
        given |= {"rib_area": own.axial, "tie_area": tie.axial}
    else:
        given |= {"form": sheet.form, "gyration": sheet.section(0.5).gyration}
        number = "4h" if sheet.form == "fixed" else "4f"
    hand, rungs = Hand("change of thrust", FORCE, f"Eq. {number}", formula(**given)), sheet.secant_rungs
    hand = hand._replace(outside=formula.outside(**given))

    def lost(gauge: Gauge, rung: Rung) -> float:
        free = _stretching(rung)
        return free.added(gauge, dead) - free._replace(bench=free.bench.unshortened).added(gauge, dead)

    if tapered := _tapered(sheet):
        sheet.compare(_SHORTENING, _for_untapered(hand), rungs, partial(lost, readings.thrust))
        value = n.concrete_shortening_thrust(thrust=thrust, **tapered) / (1 + RELAXATION)
        outside = n.concrete_shortening_thrust.outside(thrust=thrust, **tapered)
        hand, rungs = (
            hand._replace(method="Eq. 48a, no creep", value=value, outside=outside),
            from_real_rib(rungs),
        )
    for one, gauge in ((hand, readings.thrust), *_moments(sheet, hand, {"two-hinged": "4g", "fixed": "4i"})):
        sheet.compare(_SHORTENING, one, rungs, partial(lost, gauge))


def temperature(sheet: Sheet, action: Action) -> None:
    topic, rib, form = "Temperature", sheet.rib, sheet.form
    strain = action.strain - action.strain_of(rib.tie)
    if form == "three-hinged" or abs(strain) <= 1e-9 * abs(action.strain):
        why = "The arch has three hinges" if form == "three-hinged" else "Rib and tie stretch alike"
        sheet.notes.append(f"{why}, so by hand {action.name} causes no thrust or moment.")
        return
    sheet.figure("free strain of the rib" + ", less the tie's" * bool(rib.tie), strain, NUMBER)
    rungs, crown = [*sheet.secant_rungs, *sheet.deformed(action)], sheet.section(0.5)
    outside = action.besides("free strains")
    thrust = n.temperature_thrust(form=form, rise=rib.rise, stiffness=crown.bending, strain=strain)
    hand = Hand("thrust", FORCE, "Eq. 4c" if form == "fixed" else "Eq. 4a", thrust, outside)
    own = rungs
    if tapered := _tapered(sheet):
        sheet.gauge(topic, _for_untapered(hand), rungs, readings.thrust, action)
        given: dict[str, Any] = tapered | {"strain": strain, "modulus": 1, "area": crown.axial}
        formula = n.concrete_temperature_thrust
        hand = Hand("thrust", FORCE, "Eq. 48c", formula(**given), (*outside, *formula.outside(**given)))
        own = from_real_rib(rungs)
    sheet.gauge(topic, hand, own, readings.thrust, action)
    if has_sums(sheet):
        summed = Hand("thrust", FORCE, sums.NAMES[form], sums.summed(rib, form, strain=strain).H, outside)
        sheet.gauge(topic, summed, from_real_rib(rungs), readings.thrust, action)
    for one, gauge in _moments(sheet, hand, {"two-hinged": "4b", "fixed": "4e"}):
        sheet.gauge(topic, one, own, gauge, action)
    if not rib.tie:
        rise = n.crown_rise(form=form, span=rib.span, rise=rib.rise, strain=strain)
        hand = Hand("crown rise", LENGTH, "Eq. 42c" if form == "fixed" else "Eq. 42b", rise, outside)
        sheet.gauge(topic, hand, rungs, _crown_drop(-1), action)
