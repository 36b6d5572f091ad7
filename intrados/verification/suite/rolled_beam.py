"""Katalenich's rolled-beam bridge, with its abutment and wingwall, in lb and ft."""

from dataclasses import replace
from typing import Any

from intrados.model import Units
from intrados.verification import decks, walls
from intrados.verification.concrete import ConcreteSection, balanced_stresses, cracked_stresses
from intrados.verification.suite.files import outputs
from intrados.verification.suite.references import SHELLS, opensees
from intrados.verification.suite.rows import RULE, Comparison, Group, Row

UNITS = Units(force="lb", length="ft")
SPAN, SPACING, BASE = 32.58, 5.17, 10.5
WALL = walls.Wall(toe=4.33, stem=2.33, heel=3.84, height=12.75, footing_depth=2.5, unit_weight=150)
STATICS = "The soil's stiffness is not given; on a rigid base these figures are statics."
QUANTITIES = {
    "pressure": ("pressure at the toe", "psf"),
    "sliding": ("factor against sliding", ""),
    "toe": ("M in the toe", "lb·ft"),
    "heel": ("M in the heel", "lb·ft"),
}
ROUNDED = {"rough": "He rounds the eccentricity and the weights, and this is a difference of large terms."}
OTHER = {"slip": "He uses pressures other than those he has just found."}
LOADINGS = [(0, 0), (8, 2860), (4, 6200), (8, 6200)]  # the surcharge and the deck load of each case
# For each case, each quantity as printed and as recomputed independently, with any remark.
FIGURES: list[list[tuple[str, str, dict[str, Any]]]] = [
    [("1370", "1381", ROUNDED), ("1.74", "1.73", {}), ("9476", "9130", OTHER), ("3811", "3474", OTHER)],
    [("3020", "3027", {}), ("1.2", "1.22", {}), ("17690", "21776", OTHER), ("11300", "11235", {})],
    [("2580", "2603", ROUNDED), ("1.8", "1.80", {}), ("19210", "19341", ROUNDED), ("3595", "3701", ROUNDED)],
    [("3320", "3307", {}), ("1.4", "1.43", {}), ("24430", "24499", {}), ("8830", "8677", ROUNDED)],
]


def _deck() -> Comparison:
    ideal, real = outputs("rolled-beam-stringer"), outputs("katalenich-rolled-beam-deck")

    def both(key: str, scale: float = 1.0) -> tuple[float, float]:
        return scale * ideal[key], scale * real[key]

    share = decks.lever_rule(spacing=SPACING, gauge=6, gap=3)
    impact = decks.michigan_1936_impact(span=SPAN, units=UNITS)
    truck = {"heavy": 16000 * share, "light": 4000 * share, "wheelbase": 14}
    loads: dict[str, Any] = {"span": SPAN, "dead": 874, **truck}
    beam, drop = decks.stringer(**loads), decks.stringer_deflection(**loads, rigidity=29e6 * 3266.7 / 144)
    slab = decks.michigan_1936_slab(spacing=SPACING, wheel=16000, dead=151, impact=impact, units=UNITS)
    spreads = "The lever rule hinges the slab over each stringer. The real slab spreads the wheels further."
    midspan = "He leaves the heavy wheel at midspan. It belongs at the support."
    tyre = (
        "One wheel in the middle of an end bay. The real slab is shells on stringers that deflect, and the "
        "wheel stands on a tyre 20 in wide and 10 in long."
    )
    rows = [
        Row("Impact", "", "0.24", impact, RULE, RULE),
        Row("Stringer: dead M", "lb·ft", "117000", beam.dead_moment, *both("dead_moment"), exact=True,
            rough="He uses a span of 32.67 ft here.", redone="115964"),
        Row("Stringer: dead deflection", "in", "", 12 * drop.dead, *both("dead_drop", -12), exact=True,
            redone="0.234"),
        Row("Stringer: live M", "lb·ft", "196000", beam.live_moment, *both("live_moment"), exact=True,
            slip="His formula gives less than he prints.", note=spreads, redone="193267"),
        Row("Stringer: live end shear", "lb", "16650", beam.live_shear, *both("live_shear"), exact=True,
            slip=midspan, redone="25959"),
        Row("Slab: live M on a foot", "lb·in", "35400", 12 * slab.live_sagging, 12 * ideal["slab_moment"],
            12 * outputs("katalenich-slab")["slab_moment"], note=tyre,
            real_against=[opensees("stringer_slab", "slab_moment", SHELLS)]),
    ]  # fmt: skip
    about = "An inner stringer under two H-20 trucks abreast, without impact."
    real_files = ["katalenich-rolled-beam-deck", "katalenich-slab"]
    return Comparison("The deck", ["rolled-beam-stringer"], real_files, about, rows)


def _by_hand(found: walls.WallActions) -> dict[str, float]:
    moments = {"toe": found.toe.moment, "heel": found.heel.moment}
    return moments | {"pressure": found.stability.bearing.toe, "sliding": found.stability.sliding_factor}


def _by_solver(file: str, **parameters: float) -> dict[str, float]:
    held = outputs(file, **parameters)
    mean, tilt = held["vertical"] / BASE, 6 * held["moment"] / BASE**2
    found = outputs(file, toe=mean + tilt, heel=mean - tilt, **parameters)
    sliding = 0.5 * held["vertical"] / held["horizontal"]
    moments = {"toe": found["toe_moment"], "heel": -found["heel_moment"]}
    return found | moments | {"pressure": mean + tilt, "sliding": sliding}


def _abutment() -> Comparison:
    rows = []
    for case, ((surcharge, deck), figures) in enumerate(zip(LOADINGS, FIGURES, strict=True), 1):
        fill = walls.Fill(unit_weight=100, coefficient=0.33, surcharge=surcharge)
        wall = walls.cantilever_wall(wall=WALL, fill=fill, friction=0.5, deck=(deck, 5.46))
        hand, solver = _by_hand(wall), _by_solver("rolled-beam-abutment", surcharge=surcharge, deck=deck)
        for key, (printed, redone, remark) in zip(QUANTITIES, figures, strict=True):
            name, unit = QUANTITIES[key]
            name, cells = f"Case {case}: {name}", (hand[key], solver[key], STATICS)
            rows.append(Row(name, unit, printed, *cells, exact=True, redone=redone, **remark))
        if case == 2:
            face = "He prints 24,490, about the front face, which is fair for the steel only."
            name, cells = "Case 2: M in the stem", (wall.stem_moment, solver["stem_moment"], STATICS)
            rows.append(Row(name, "lb·ft", "", *cells, exact=True, note=face, redone="32958"))
    about = (
        "One foot of wall. Case 1 has no deck; 2 has its dead load, and traffic on the fill; 3 has its live "
        "load instead; 4 has both (`surcharge`, `deck`)."
    )
    return Comparison("The abutment", ["rolled-beam-abutment"], [], about, rows)


def _wingwall() -> Comparison:
    coefficient = walls.rankine_coefficient(friction_angle=30, slope=26)
    fill = walls.Fill(unit_weight=100, coefficient=coefficient, slope=26)
    hand = _by_hand(walls.cantilever_wall(wall=replace(WALL, batter=0.83), fill=fill, friction=0.5))
    solver = _by_solver("rolled-beam-wingwall")
    slope = "His Rankine coefficient of 0.4 is for a slope of 19°; 26° gives 0.519."
    short = "His sum of moments is also 10,000 short."
    drag = "He leaves the wedge of fill and the earth's drag off the heel."
    rows, prints = [], ("2020", "1.46", "15120", "2887")
    for (key, (name, unit)), printed in zip(QUANTITIES.items(), prints, strict=True):
        cells = hand[key], solver[key], STATICS
        note = {"sliding": "", "heel": f"{short} {drag}"}.get(key, short)
        rows.append(Row(name[0].upper() + name[1:], unit, printed, *cells, exact=True, slip=slope, note=note))
    return Comparison("The wingwall", ["rolled-beam-wingwall"], [], "", rows)


def _stem() -> Comparison:
    his = balanced_stresses(
        width=12,
        effective_depth=25,
        steel_area=0.663,
        modular_ratio=10,
        allowable_concrete=1200,
        allowable_steel=18000,
        moment=12 * 24490,
    )
    section = ConcreteSection(width=12, depth=28, bars=[(0.663, 25)])
    true = cracked_stresses(section=section, modular_ratio=10, moment=12 * 32960, thrust=7316)
    elastic = "The solver's sections do not crack."
    rows = [
        Row("Steel, with k = 0.4", "psi", "20500", his.steel, elastic, elastic),
        Row("Steel, cracked section", "psi", "", true.steel_tension, elastic, elastic, redone="20060"),
        Row("Concrete, with k = 0.4", "psi", "226", his.concrete, elastic, elastic),
        Row("Concrete, cracked section", "psi", "", true.concrete, elastic, elastic, redone="598"),
    ]
    about = (
        "Case 2. He fixes the neutral axis at 0.4 of the depth; the cracked section has the stem's true M "
        "and N."
    )
    return Comparison("Stresses in the stem", [], [], about, rows)


def group() -> Group:
    source = (
        "T. S. Katalenich, *An Analysis of a Rolled Beam, Deck Type Highway Bridge*, Michigan State College "
        "thesis, 1948."
    )
    tables = [_deck(), _abutment(), _wingwall(), _stem()]
    return Group("rolled-beam", "The rolled-beam bridge", source, tables)
