"""Chowdiah's skew frame, in kip and ft. His Y is our Z, and his Z our -Y."""

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from intrados import api
from intrados.verification.suite.files import loaded, outputs, solved
from intrados.verification.suite.references import SHELLS, opensees
from intrados.verification.suite.rows import Comparison, Group, Row
from intrados.verification.suite.segments import chords, divided
from intrados.verification.summation import skew_frame

Footings = Literal["held", "rocking", "free"]
Figures = dict[str, dict[str, float]]
"""By case, and then by quantity."""

WHEEL, EARTH, FRICTION = 3.2 / math.sqrt(2), 0.03 * 11.5**2 / 2, 0.03 * 11.5**3 / 12
CASES: dict[str, dict[str, Any]] = {
    "dead": {"loads": [(4, 1.15), (8, 0.892), (12, 1.15)]},
    "live": {"loads": [(8, WHEEL)]},
    "near": {"loads": [(4, WHEEL)]},
    "far": {"loads": [(12, WHEEL)]},
    "earth": {"earth": (0.03, 11.5)},
    "warm": {"modulus": 288e3, "shear_modulus": 288e3 / 2.67, "strain": 45 * 6.5e-6},
}
WIDTH = 16  # of the frame of shells, along its abutments
HELD = {"held": ["rx", "rz"], "rocking": ["rz"], "free": []}
FILES = (["chowdiah-staircase"], ["chowdiah-skew-frame"])
DECK_THRUST = (
    "He takes the footing's reaction, 1.2, for the thrust in the deck. That spoils all his torsion under "
    "earth."
)
SUM = "His sum of y²/I is 0.6% high."
ROUNDED = "He rounds the thrust to 0.6, and this is a small difference of large sums."


def _segments(table: dict[str, Any], slope: Any, depths: Any) -> dict[str, Any]:
    cubes = np.asarray(depths) ** 3
    sections = {"inertia": cubes / 12, "torsion_constant": cubes / 3.58}
    return table | sections | {"slope": slope, "span": 16, "skew": 45}


NINE_POINTS = _segments(
    {"x": [0, 0, 0, 4, 8, 12, 16, 16, 16], "y": [2, 6, 10, 10.75, 11, 10.75, 10, 6, 2], "ds": 4},
    [90, 90, 45, 7, 0, -7, -45, -90, -90],
    [1.75, 2, 2.5, 1.4, 1, 1.4, 2.5, 2, 1.75],
)


def _staircase(parts: int = 1) -> dict[str, Any]:
    """The model's own straight pieces, each cut into parts."""
    deck, leg = np.arange(17.0), np.arange(0.0, 10, 2)
    corners = np.r_[0 * leg, deck, 16 + 0 * leg], np.r_[leg, 11 - (deck - 8) ** 2 / 64, leg[::-1]]
    half = np.repeat([1.75, 2, 2.5, 1.4, 1], [2, 2, 3, 4, 2])
    table, slope = chords(*(divided(row, parts) for row in corners))
    return _segments(table, slope, np.r_[half, half[::-1]].repeat(parts))


def _by_hand(footings: Footings, axis: dict[str, Any] = NINE_POINTS) -> Figures:
    figures = {}
    for case, action in CASES.items():
        friction = FRICTION if case == "earth" and footings != "held" else 0.0
        found = skew_frame(**axis, footings=footings, footing_moment=friction, **action)
        crown = found.Mz.size // 2
        figures[case] = {"Rx": found.Rx, "R'z": found.Rz_extra, "Mx": found.Mx, "My": found.My}
        figures[case] |= {"Mz": float(found.Mz[crown]), "torque": float(found.torque[crown])}
    return figures


def _by_solver(model: api.Model, footings: Footings, thrusts: dict[str, float] | None = None) -> Figures:
    """With `thrusts`, the left footing is freed along X and pushed by them, as in Hodges's second stage."""
    cases = model.to_dict()["cases"]
    left: Any = ["uy", "uz", *HELD[footings], *([] if thrusts else ["ux"])]
    applied = {case: np.zeros(6) for case in CASES}
    applied["earth"][3] = 0 if footings == "held" else FRICTION
    for case, force in applied.items():
        force[0] = thrusts[case] if thrusts else 0
        cases[case]["loads"].append({"type": "nodal", "node": "left_footing", "fx": force[0], "mx": force[3]})
    model = model.replace(cases=cases, supports={"left_footing": left, "right_footing": "hinged"}, outputs={})
    result, figures = api.run(model)["first"], {}
    for case, force in applied.items():
        fx, fy, _, mx, _, mz = (result[case].reaction("left_footing") + force).tolist()
        thrust = fx + (EARTH if case == "earth" else 0)
        figures[case] = {"Rx": thrust, "R'z": -fy - thrust, "Mx": mx, "My": mz}
        figures[case] |= _at_the_crown(result[case], square=thrusts is not None)
    return figures


def _at_the_crown(response: Any, *, square: bool) -> dict[str, float]:
    """Mz about the abutments' line, and M_T = Mz - Mv, from a deck that is square to them or skew."""
    if square:
        ends = (("deck8", 1), ("deck9", 0))
        bending, twist = (
            sum(response.value(key, member=name, at=at) for name, at in ends) / 2 for key in ("My", "T")
        )
        return {"Mz": bending, "torque": bending + twist}
    bending, twist = (response.value(key, member="deck1", at=0.5) for key in ("My", "T"))
    return {"Mz": (bending + twist) / math.sqrt(2), "torque": math.sqrt(2) * twist}


def _by_shells() -> Figures:
    """From the reaction of the whole left footing."""
    found, figures = outputs("chowdiah-shells", width=WIDTH), {}
    for case in ("dead", "live", "earth", "warm"):
        fx, fy, mx = (found.get(f"{case}_{key}", math.nan) / WIDTH for key in ("fx", "fy", "mx"))
        thrust = fx + (EARTH if case == "earth" else 0)
        figures[case] = {"Rx": thrust, "R'z": -fy - thrust, "Mx": mx}
    # By statics on the half of the frame, whose crown is 11 above the hinge.
    figures["dead"]["Mz"] = 8 * found["dead_fz"] / WIDTH - 11 * figures["dead"]["Rx"] - 4 * 1.15
    return figures


class _Frame:
    """The three columns, for one assumption about the footings."""

    def __init__(self, footings: Footings, thrusts: dict[str, float]) -> None:
        self.assumed = _by_solver(loaded("chowdiah-staircase"), footings, thrusts)
        self.hand, self.real = _by_hand(footings), _by_solver(loaded("chowdiah-skew-frame"), footings)

    def row(self, name: str, what: str, case: str, printed: str, redone: str, **keys: Any) -> Row:
        hand, assumed, real = (figures[case][what] for figures in (self.hand, self.assumed, self.real))
        unit = "kip" if what[0] == "R" else "kip·ft"
        return Row(f"{name}: {what}", unit, printed, hand, assumed, real, redone=redone, **keys)

    def governing(self, what: str) -> tuple[float, float, float]:
        """The largest size under dead load and earth, with the worst wheel and the worse temperature."""

        def largest(by: Figures) -> float:
            permanent = by["dead"][what] + by["earth"][what]
            worst = max(abs(permanent + by[wheel][what]) for wheel in ("live", "near", "far"))
            return worst + abs(by["warm"][what])

        return largest(self.hand), largest(self.assumed), largest(self.real)


def _held(frame: _Frame) -> Comparison:
    fine, shells = _by_hand("held", _staircase(40)), _by_shells()

    def on_shells(row: Row, what: str, case: str) -> Row:
        reference = opensees("skew_slab_frame", f"{case}: {what}", SHELLS)
        return replace(row, real=shells[case][what], real_against=[reference])

    def row(name: str, what: str, case: str, *figures: str, **keys: Any) -> Row:
        return on_shells(frame.row(name, what, case, *figures, **keys), what, case)

    def finely(unit: str, what: str, case: str) -> Row:
        cells = fine[case][what], frame.assumed[case][what], shells[case][what]
        return on_shells(Row("The same, summed finely", unit, "", *cells, exact=True), what, case)

    sixfold = "Nine points are far too few for torsion under weight: finer sums give a sixth of it."
    longer = "The real deck bends along the skew, so it is longer and softer than he takes it."
    rows = [
        row("Dead", "Rx", "dead", "0.6", "0.612"),
        finely("kip", "Rx", "dead"),
        row("Dead, at the crown", "Mz", "dead", "1.56", "", rough=ROUNDED),
        row("Dead", "R'z", "dead", "-0.0684", "-0.0721", rough=ROUNDED, note=sixfold),
        row("Dead", "Mx", "dead", "-1.407", "-1.326", rough=ROUNDED),
        row("Wheel at the crown", "Rx", "live", "0.586", "0.591",
                  rough="He rounds the plane frame's thrust."),
        row("Earth", "Rx", "earth", "1.2", "0.7245", slip=DECK_THRUST),
        row("Earth", "Mx", "earth", "13.01", "7.948", slip=DECK_THRUST),
        row("Rise of 45 °F", "Rx", "warm", "0.244", "0.2458", rough=SUM,
                  note=longer),
        row("Rise of 45 °F", "R'z", "warm", "0.82", "0.825"),
        row("Rise of 45 °F", "Mx", "warm", "11.99", "12.03"),
        finely("kip·ft", "Mx", "warm"),
    ]  # fmt: skip
    about = (
        "Per foot of abutment, on his axes: X square to the abutments, Y up and Z along them. Rx is the "
        "thrust in the deck, and R'z is Rz less Rx tan(skew). His frame has no width. The real one is of "
        f"shells, {WIDTH} ft wide (`width`), and its R'z and Mx depend on that."
    )
    return Comparison("Footings held about X and Y", FILES[0], ["chowdiah-shells"], about, rows)


def _released(rocking: _Frame, free: _Frame) -> Comparison:
    held = (
        "He holds the thrust at the plane frame's value. With these footings that is unsound for temperature."
    )
    sums = "It follows from his rounded sums."
    rows = [
        rocking.row("Rocking, dead", "R'z", "dead", "0.0357", "0.0263", rough=ROUNDED),
        rocking.row("Rocking, earth", "R'z", "earth", "-0.684", "-0.301", slip=DECK_THRUST),
        rocking.row("Rocking, rise of 45 °F", "Rx", "warm", "0.244", "0.2458", rough=SUM, note=held),
        rocking.row("Rocking, rise of 45 °F", "R'z", "warm", "-0.0673", "-0.0684", rough=sums, note=held),
        free.row("Free, dead", "R'z", "dead", "0.0308", "0.0226", rough=ROUNDED),
        free.row("Free, earth", "R'z", "earth", "-0.591", "-0.259", slip=DECK_THRUST),
        free.row("Free, rise of 45 °F", "R'z", "warm", "-0.058", "-0.0588", rough=sums, note=held),
    ]  # fmt: skip
    about = (
        "A rocking footing is free about X, and a free one about Y too. The suite frees the left one, and "
        "adds his wall friction. Here and in the next table, the real frame is one beam along the skew."
    )
    return Comparison("Footings that turn", *FILES, about, rows)


def _design(held: _Frame, rocking: _Frame, free: _Frame) -> Comparison:
    wheel = "In one term for a wheel off the crown, he leaves out the factor cos 45°."
    rows = [
        Row("Held: torque at the crown", "kip·ft", "3.96", *held.governing("torque"), slip=DECK_THRUST,
            redone="3.73"),
        Row("Free: torque at the crown", "kip·ft", "3.75", *free.governing("torque"), slip=DECK_THRUST,
            redone="2.08"),
        Row("Held: torque in a leg", "kip·ft", "7.83", *held.governing("My"), slip=wheel,
            redone="7.74"),
        Row("Rocking: torque in a leg", "kip·ft", "5.91", *rocking.governing("My"), slip=DECK_THRUST,
            redone="2.90"),
    ]  # fmt: skip
    about = (
        "The size of his M_T under dead load and earth, with the worst of three wheel positions and of ±45 "
        "°F."
    )
    return Comparison("Design torques", *FILES, about, rows)


def group() -> Group:
    plane = solved("chowdiah-staircase", e=1e-3)["first"]  # square, but for steps that need a length
    thrusts = {case: plane[case].value("fx", node="left_footing") for case in CASES}
    thrusts["warm"] *= 2  # 1 + tan²(skew)
    held, rocking, free = _Frame("held", thrusts), _Frame("rocking", thrusts), _Frame("free", thrusts)
    source = "A. M. Chowdiah, *Analysis of Concrete Skew Rigid Frames*, Michigan State College thesis, 1949."
    tables = [_held(held), _released(rocking, free), _design(held, rocking, free)]
    return Group("skew-frame", "The skew frame", source, tables)
