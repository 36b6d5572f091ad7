"""An arch under dead load and temperature: thrust, rib shortening and the movement of the crown."""

from functools import cache, partial
from typing import Any

from intrados.model.units import FORCE, LENGTH, NO_POWERS
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings, trusses
from intrados.verification.checking.comparison.calculation import LINE_LOAD, MOMENT, Calculation, Estimate
from intrados.verification.checking.comparison.idealisations import Idealisation, Reader
from intrados.verification.checking.comparison.simplified import from_real_rib
from intrados.verification.checking.methods import sums
from intrados.verification.checking.survey.actions import Action
from intrados.verification.nettleton.method import Method

_SHORTENING = "Rib shortening"
_TAPERED = 1.1  # r at the springing over r at the crown


def has_sums(calc: Calculation) -> bool:
    return calc.form != "three-hinged" and not calc.rib.tie


def _crown_drop(sign: float) -> Reader:
    return lambda rib, solution: sign * readings.deflections(rib, solution, [0.5])


def _with_axial_strain(idealisation: Idealisation) -> Idealisation:
    neglect = tuple(strain for strain in idealisation.neglect if strain != "axial")
    return idealisation._replace(neglect=neglect)


def _tapered(calc: Calculation) -> dict[str, Any] | None:
    """The arguments of Eq. 48, for a fixed rib that deepens towards its springings."""
    crown, springing = calc.section(0.5).gyration, calc.section(0).gyration
    if calc.form != "fixed" or springing < _TAPERED * crown:
        return None
    return {"form": "fixed", "rise": calc.rib.rise, "gyration": crown, "springing_gyration": springing}


def _for_untapered(hand: Estimate) -> Estimate:
    remark = "the rib deepens towards its springings, for which Eq. 48 allows"
    return hand._replace(outside=(*hand.outside, remark))


def _moments(calc: Calculation, thrust: Estimate, numbers: dict[str, str]) -> list[tuple[Estimate, Reader]]:
    """From a change of thrust, at the crown and at a fixed springing."""
    assert calc.form != "three-hinged"
    rib, found, tapered = calc.rib, list[tuple[Estimate, Reader]](), _tapered(calc)
    for place, at in ({"crown": 0.5} | ({"springing": 0.0} if calc.form == "fixed" else {})).items():
        given = {"thrust": thrust.value, "rise": rib.rise, "height": 2 * at * rib.rise}
        if tapered:  # the depth is taken to vary as the radius of gyration does
            depths = {"crown_depth": tapered["gyration"], "springing_depth": tapered["springing_gyration"]}
            value, number = n.tapered_thrust_moment(**given, **depths), "48d"
        else:
            value = n.thrust_moment(form=calc.form, **given)
            number = "4m" if rib.tie else numbers[calc.form]
        hand = Estimate(f"{place} moment{' in rib and tie' * bool(rib.tie)}", MOMENT, f"Eq. {number}", value)
        found.append((hand._replace(outside=thrust.outside), partial(readings.whole_moment, at=at)))
    return found


def dead_load(calc: Calculation, dead: Action) -> None:
    topic, rib, thrust = "Dead load", calc.rib, calc.hand_thrust(dead)
    calc.figure("dead load, spread over the span", dead.as_uniform.uniform, LINE_LOAD)
    sequence, outside = [*calc.secant_sequence, *calc.second_order(dead)], dead.left_out("weight")
    hand = Estimate("thrust", FORCE, "Eq. 35", thrust, outside)
    calc.compare_effect(topic, hand, sequence, readings.thrust, dead)
    if has_sums(calc):
        value = sums.summed(rib, calc.form, loads=sums.weights(dead)).H
        hand = Estimate("thrust", FORCE, sums.NAMES[calc.form], value, outside)
        calc.compare_effect(topic, hand, from_real_rib(sequence), readings.thrust, dead)
    if calc.form == "three-hinged":
        calc.notes.append("With three hinges, neither rib shortening nor temperature changes the thrust.")
        return
    strains = {"axial": thrust / rib.stiffness(0.5).axial}
    strains["tie_stress"] = thrust / rib.tie_stiffness.axial if rib.tie else 0.0
    drop = n.dead_crown_drop(form=calc.form, span=rib.span, rise=rib.rise, modulus=1, **strains)
    hand = Estimate("crown drop", LENGTH, "Eq. 42a" if calc.form == "fixed" else "Eq. 42", drop, outside)
    calc.compare_effect(topic, hand, list(map(_with_axial_strain, sequence)), _crown_drop(1), dead)
    if calc.has_composite_tie:
        calc.notes.append(
            "Rib shortening is left out: the solver cannot tell it from the stretch of the slab."
        )
    else:
        _shortening(calc, dead, thrust)


def _shortening_thrust(calc: Calculation, thrust: float) -> Estimate:
    rib = calc.rib
    given: dict[str, Any] = {"thrust": thrust, "rise": rib.rise}
    formula: Method[...] = n.shortening_thrust
    if rib.tie:
        own, tie, formula, number = rib.stiffness(0.5), rib.tie_stiffness, n.tied_shortening_thrust, "4l"
        given |= {"rib_inertia": own.bending, "tie_inertia": tie.bending}
        given |= {"rib_area": own.axial, "tie_area": tie.axial}
    elif rib.is_trussed and calc.form == "two-hinged":
        formula, number = n.truss_shortening_thrust, "4k"
        given["depth"] = 2 * calc.section(0.5).gyration
    else:
        given |= {"form": calc.form, "gyration": calc.section(0.5).gyration}
        number = "4h" if calc.form == "fixed" else "4f"
    return Estimate("change of thrust", FORCE, f"Eq. {number}", formula(**given), formula.outside(**given))


def _shortening(calc: Calculation, dead: Action, thrust: float) -> None:
    """For each idealisation, the value less that with a rib and a tie that keep their lengths."""
    hand = _shortening_thrust(calc, thrust)
    sequence, unshortened = calc.secant_sequence, cache(trusses.unshortened)

    def lost(reader: Reader, idealisation: Idealisation) -> float:
        free = _with_axial_strain(idealisation)
        return free.effect(reader, dead) - free._replace(loaded=unshortened(free.loaded)).effect(reader, dead)

    if tapered := _tapered(calc):
        calc.compare(_SHORTENING, _for_untapered(hand), sequence, partial(lost, readings.thrust))
        value = n.concrete_shortening_thrust(thrust=thrust, **tapered) / (1 + n.RELAXATION)
        outside = n.concrete_shortening_thrust.outside(thrust=thrust, **tapered)
        hand = hand._replace(method="Eq. 48a, no creep", value=value, outside=outside)
        sequence = from_real_rib(sequence)
    for one, reader in ((hand, readings.thrust), *_moments(calc, hand, {"two-hinged": "4g", "fixed": "4i"})):
        calc.compare(_SHORTENING, one, sequence, partial(lost, reader))


def temperature(calc: Calculation, action: Action) -> None:
    topic, rib, form = "Temperature", calc.rib, calc.form
    strain = action.strain - action.strain_of(rib.tie)
    if form == "three-hinged" or abs(strain) <= 1e-9 * abs(action.strain):
        why = "The arch has three hinges" if form == "three-hinged" else "Rib and tie stretch alike"
        calc.notes.append(f"{why}, so by hand {action.name} causes no thrust or moment.")
        return
    calc.figure("free strain of the rib" + ", less the tie's" * bool(rib.tie), strain, NO_POWERS)
    sequence, crown = [*calc.secant_sequence, *calc.second_order(action)], calc.section(0.5)
    outside = action.left_out("free strains")
    thrust = n.temperature_thrust(form=form, rise=rib.rise, stiffness=crown.bending, strain=strain)
    hand = Estimate("thrust", FORCE, "Eq. 4c" if form == "fixed" else "Eq. 4a", thrust, outside)
    own = sequence
    if tapered := _tapered(calc):
        calc.compare_effect(topic, _for_untapered(hand), sequence, readings.thrust, action)
        given: dict[str, Any] = tapered | {"strain": strain, "modulus": 1, "area": crown.axial}
        formula = n.concrete_temperature_thrust
        hand = Estimate("thrust", FORCE, "Eq. 48c", formula(**given), (*outside, *formula.outside(**given)))
        own = from_real_rib(sequence)
    calc.compare_effect(topic, hand, own, readings.thrust, action)
    if has_sums(calc):
        summed = Estimate("thrust", FORCE, sums.NAMES[form], sums.summed(rib, form, strain=strain).H, outside)
        calc.compare_effect(topic, summed, from_real_rib(sequence), readings.thrust, action)
    for one, reader in _moments(calc, hand, {"two-hinged": "4b", "fixed": "4e"}):
        calc.compare_effect(topic, one, own, reader, action)
    if not rib.tie:
        rise = n.crown_rise(form=form, span=rib.span, rise=rib.rise, strain=strain)
        hand = Estimate("crown rise", LENGTH, "Eq. 42c" if form == "fixed" else "Eq. 42b", rise, outside)
        calc.compare_effect(topic, hand, sequence, _crown_drop(-1), action)
