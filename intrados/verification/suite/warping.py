"""Warping torsion and the buckling of open sections, against Vlasov's theory."""

import math

from intrados.verification.suite import vlasov
from intrados.verification.suite.files import outputs
from intrados.verification.suite.references import PEER, closed_form
from intrados.verification.suite.rows import Comparison, Group, Row

STEEL = 210000, 210000 / 2.6
IDEAL = "There is no structure but the ideal one."
FLANGES = {"Equal": (200, 200), "Unequal": (300, 150)}
# In kN·m, by 60 sines for each of the sway and the twist. The loads are in the order of their rows.
RECOMPUTED = {
    "Equal": {
        "uniform": ("263.83", "263.83"),
        "central": ("250.09", "359.34", "513.30"),
        "even": ("222.11", "298.45", "400.72"),
    },
    "Unequal": {
        "uniform": ("659.58", "189.84"),
        "central": ("563.00", "628.33", "1252.59"),
        "even": ("510.52", "559.07", "1036.35"),
    },
}
RIB_MOMENTS = {
    10: ("218.15", "318.09"),
    30: ("150.34", "450.15"),
    60: ("89.752", "689.37"),
    90: ("54.714", "954.14"),
    120: ("31.422", "1230.7"),
}


def _buckling(name: str, unit: str, hand: float, found: float, printed: str = "", redone: str = "") -> Row:
    return Row(
        name, unit, printed, hand, found, IDEAL, redone=redone, assumed_against=[closed_form(hand, PEER)]
    )


def _girder(flanges: str) -> vlasov.PlateGirder:
    return vlasov.plate_girder(8000, STEEL, FLANGES[flanges], h=500, flange=16, web=10)


def _torsion() -> Comparison:
    bar, torque = vlasov.Bar(180, 29000, 11200, 14.4, 272, 93.4, 1.39, 2070), 90
    found, a = {key: torque * one for key, one in outputs("torque-between-forks").items()}, bar.decay
    twist, bimoment = vlasov.restrained_twist(bar, bar.length / 2, torque / 2)
    tip_twist, root_bimoment = vlasov.restrained_twist(bar, bar.length, torque)
    warping = 0.5 / math.cosh(bar.length / 2 / a)

    def row(name: str, unit: str, hand: float, solver: float, printed: str = "", **more: str) -> Row:
        rough, redone = more.get("rough", ""), more.get("redone", "")
        return Row(name, unit, printed, hand, solver, IDEAL, exact=True, rough=rough, redone=redone)

    chart = "It is read from a chart."
    rows = [
        row("Forks: Tsv / T at a support", "", 0.5 - warping, found["saint_venant"] / torque, "0.28"),
        row("Forks: Tw / T at a support", "", warping, found["warping_torque"] / torque, "0.22"),
        row("Forks: B / T a at midspan", "", bimoment / torque / a, found["bimoment"] / torque / a, "0.44",
            rough=chart, redone="0.44778"),
        row("Forks: warping stress", "ksi", bimoment * 23.6 / bar.Iw, found["stress"], redone="28.53"),
        row("Forks: twist at midspan", "rad", twist, found["twist"], redone="0.099401"),
        row("The same, without warping", "rad", torque * bar.length / (4 * bar.G * bar.J), found["without"],
            redone="0.26015"),
        row("Cantilever: twist at the tip", "rad", tip_twist, found["tip_twist"], redone="0.683783"),
        row("Cantilever: B at the root", "kip·in²", -root_bimoment, found["root_bimoment"], redone="-5554.9"),
    ]  # fmt: skip
    about = (
        "The beam on forks is example 5.1 of Seaburg and Carter, *Torsional Analysis of Structural Steel "
        "Members* (AISC Design Guide 9): a W10x49 with a torque T of 90 kip·in at midspan. The cantilever "
        "is the same bar, with T at its tip. The file has a unit torque. The length a is √(EIw/GJ)."
    )
    return Comparison("Torsion of a rolled beam", ["torque-between-forks"], [], about, rows)


def _angle() -> Comparison:
    bar, centre = vlasov.Bar(1200, *STEEL, 1856, 4167339, 1045547, 39595, 44398819), -41.012
    beta, found = 84948392 / bar.Iz - 2 * centre, outputs("angle-strut")

    def moment(name: str, key: str, inertia: float, beta: float, printed: str = "") -> Row:
        hand = vlasov.uniform_moment(bar.euler(inertia), bar.torsion, beta) / 1e6
        return _buckling(f"Uniform moment {name}", "kN·m", hand, found[key], printed)

    coupled = vlasov.flexural_torsional_thrust(bar, centre) / 1000
    rows = [
        _buckling("Thrust at the centroid", "kN", coupled, found["centroid"], "692.5317"),
        _buckling("Thrust at the shear centre", "kN", bar.euler(bar.Iz) / 1000, found["heel"], "1504.8739"),
        moment("about the axis of symmetry", "symmetric", bar.Iz, 0, "70.063121"),
        moment("with the toes in compression", "toes_pressed", bar.Iy, beta),
        moment("with the heel in compression", "heel_pressed", bar.Iy, -beta),
    ]
    about = (
        "An angle 120 x 120 x 8 on forks 1200 mm apart. The prints are from Code_Aster's test SSLL103. "
        "Under a thrust at its centroid it bends and twists at once; under one at its shear centre it only "
        "bends."
    )
    return Comparison("Buckling of an angle", ["angle-strut"], [], about, rows)


def _beam_rows(flanges: str) -> list[Row]:
    girder, redone = _girder(flanges), RECOMPUTED[flanges]
    bar, (top, bottom) = girder.bar, FLANGES[flanges]
    found = outputs("beam-on-forks", top=top, bottom=bottom)

    def row(name: str, key: str, hand: float, redone: str) -> Row:
        return _buckling(f"{flanges} flanges: {name}", "kN·m", hand / 1e6, found[key], redone=redone)

    euler = bar.euler(bar.Iz)
    rows = [
        row(f"uniform {key}", key, vlasov.uniform_moment(euler, bar.torsion, sign * girder.beta), figure)
        for key, sign, figure in zip(("sagging", "hogging"), (1, -1), redone["uniform"], strict=True)
    ]
    plain = vlasov.uniform_moment(euler, bar.G * bar.J)
    rows.append(row("uniform, without warping", "without", plain, "199.44" if top == bottom else ""))
    levels = {"top flange": girder.top, "shear centre": girder.shear_centre, "bottom flange": girder.bottom}
    for load in ("central", "even"):
        for (level, height), figure in zip(levels.items(), redone[load], strict=True):
            hand = vlasov.transverse_moment(girder, height, central=load == "central")
            rows.append(row(f"{load} load at the {level}", f"{load}_{level.split()[0]}", hand, figure))
    return rows


def _beams() -> Comparison:
    about = (
        "The greatest moment at buckling, on forks 8 m apart. The plates are thin: a web of 10 mm, and "
        "flanges of 16 mm whose middles are 500 mm apart. They are both 200 mm wide, or 300 mm above and "
        "150 mm below (`top`, `bottom`). Uniform moment has a closed form; the other hand values are Ritz "
        "solutions in sines."
    )
    rows = [row for flanges in FLANGES for row in _beam_rows(flanges)]
    return Comparison("The height of the load on an I beam", ["beam-on-forks"], [], about, rows)


def _ribs() -> Comparison:
    bar, rows = _girder("Equal").bar, []
    for degrees, redone in RIB_MOMENTS.items():
        angle, found = math.radians(degrees), outputs("circular-rib", angle=degrees)
        moments = zip(("flattening", "closing"), vlasov.rib_moments(bar, angle), redone, strict=True)
        rows += [
            _buckling(f"{degrees}°: {key} moment", "kN·m", hand / 1e6, found[key], redone=figure)
            for key, hand, figure in moments
        ]
        rows.append(
            _buckling(f"{degrees}°: thrust", "kN", vlasov.rib_thrust(bar, angle) / 1000, found["thrust"])
        )
    about = (
        "The I with equal flanges, bent to an arc S of 8 m that subtends an `angle`, on forks. It buckles "
        "out of its plane in one sine wave, so warping only adds to the torsional stiffness: C = GJ + "
        "π²EIw/S². The thrust N comes from a radial load that keeps its direction, and takes N (Iy + Iz)/A "
        "from C."
    )
    return Comparison("Circular ribs of I section", ["circular-rib"], [], about, rows)


def group() -> Group:
    source = "The hand values follow Vlasov's theory of thin-walled bars, with no deflection before buckling."
    return Group("warping", "Warping of open sections", source, [_torsion(), _angle(), _beams(), _ribs()])
