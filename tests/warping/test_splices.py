"""Steps and tapers in the flanges, against cubic elements whose unknowns belong to the plates that run on."""

import numpy as np
import pytest
from builders import E, G, L, assert_close, frame, line, member, nodal, point, run, solve, value
from open_beams import EQUAL, FORKS, UNEQUAL, beam, of
from scipy.linalg import eigh

import intrados
from intrados.sections import section_properties

SPACING, COUNT = 0.8, 40
GAUSS, WEIGHTS = np.polynomial.legendre.leggauss(4)


def girder(top, thickness):
    sizes = {"width": top, "flange": thickness, "bottom_width": 0.3, "bottom_flange": 0.02, "web": 0.008}
    return {"material": "steel", "shape": "I", "depth": SPACING + (thickness + 0.02) / 2, **sizes}


def channel(width):
    return {
        "material": "steel",
        "shape": "channel",
        "depth": 0.6,
        "width": width,
        "flange": 0.015,
        "web": 0.01,
    }


LIGHT, HEAVY = girder(0.2, 0.02), girder(0.4, 0.03)


def spliced(outer, inner, *loads, run_in=0.0, supports=FORKS):
    tree = of(beam(supports, *loads), outer, inner=inner)
    places = 0, 0.25 - run_in, 0.25 + run_in, 0.75 - run_in, 0.75 + run_in, 1
    names = "plain", "plain", "inner", "inner", "plain", "plain"
    tree["members"]["beam"]["section"] = [list(pair) for pair in zip(places, names, strict=True)]
    return tree


def plate_to_shear_centre(given, known):
    """What a unit twist adds to the sway, from the bottom flange of an I or from the web of a channel."""
    if given["shape"] == "I":
        return -(known.bottom - given["bottom_flange"] / 2 + known.shear_centre.z)
    return known.shear_centre.y + given["flange"] * (given["width"] - given["web"]) * given["width"] / known.A


def matrices(outer, inner):
    """Stiffness, and its change under a unit sagging, for the sway of one plate and the twist, between forks.

    That plate is the bottom flange of an I, or the web of a channel. Each has its slope continuous.
    """
    model, h, size = intrados.load(spliced(outer, inner)), L / COUNT, 2 * COUNT + 2
    stiffness, softening = np.zeros((2, 2 * size, 2 * size))
    for e in range(COUNT):
        name, given = ("inner", inner) if COUNT / 4 <= e < 3 * COUNT / 4 else ("plain", outer)
        known, rows = section_properties(model, name), np.r_[2 * e : 2 * e + 4]
        inertia, arm = known.Iz if given["shape"] == "I" else known.Iy, plate_to_shear_centre(given, known)
        block = np.ix_(*[np.r_[rows, size + rows]] * 2)
        for x, weight in zip((GAUSS + 1) / 2, WEIGHTS * h / 2, strict=True):
            slope = np.array(
                [6 * x * (x - 1) / h, 1 - 4 * x + 3 * x**2, 6 * x * (1 - x) / h, 3 * x**2 - 2 * x]
            )
            bend = np.array([(12 * x - 6) / h, 6 * x - 4, (6 - 12 * x) / h, 6 * x - 2]) / h
            twist, warp, sway, curve = (
                np.kron(mix, one) for mix in ([0, 1], [1, arm]) for one in (slope, bend)
            )
            energy = E * inertia * np.outer(curve, curve) + E * known.Iw * np.outer(warp, warp)
            stiffness[block] += weight * (energy + G * known.J * np.outer(twist, twist))
            coupling = np.outer(sway, twist)
            softening[block] += weight * (known.beta_y * np.outer(twist, twist) - coupling - coupling.T)
    free = np.setdiff1d(range(2 * size), [0, size - 2, size, 2 * size - 2])
    return stiffness[np.ix_(free, free)], softening[np.ix_(free, free)]


@pytest.mark.parametrize("run_in", [0.0, 1e-4])
@pytest.mark.parametrize("sense", [1, -1])
def test_the_buckling_of_a_girder_whose_top_flange_changes(sense, run_in):
    stiffness, softening = matrices(LIGHT, HEAVY)
    tree = spliced(LIGHT, HEAVY, nodal("A", my=sense), nodal("B", my=-sense), run_in=run_in)
    result = run(tree | {"analyses": {"it": {"type": "buckling", "load": "load", "neglect": ["shear"]}}})
    assert_close(result["it"].modes[0].factor, 1 / eigh(sense * softening, stiffness)[0][-1], 3e-3)
    assert not result.warnings


@pytest.mark.parametrize(
    ("sections", "way", "sign"), [((LIGHT, HEAVY), "rz", 1), ((channel(0.12), channel(0.25)), "ry", -1)]
)
def test_a_torque_also_turns_the_ends_of_a_spliced_beam(sections, way, sign):
    moved = np.linalg.inv(matrices(*sections)[0])[3 * COUNT - 1]
    found = solve(spliced(*sections, point(0.5, mx=1.0)), "shear")
    assert_close(value(found, "rx", 0.5), moved[3 * COUNT - 1], 1e-4)
    arm = plate_to_shear_centre(sections[0], section_properties(intrados.load(spliced(*sections)), "plain"))
    assert_close(sign * value(found, way, 0.0), moved[0] + arm * moved[2 * COUNT], 5e-3)


def test_each_flange_keeps_its_own_moment_across_a_step():
    found = solve(spliced(LIGHT, HEAVY, line(fy=1.0)))
    moments = []
    for side, section in (("before", LIGHT), ("after", HEAVY)):
        top, bottom = (section[f"{which}flange"] * section[f"{which}width"] ** 3 for which in ("", "bottom_"))
        moments.append(
            value(found, "Mz", 0.25, side) * top / (top + bottom) + value(found, "B", 0.25, side) / SPACING
        )
    assert_close(moments[0], moments[1], 1e-9)


@pytest.mark.parametrize("side", ["before", "after"])
def test_the_influence_line_of_the_bimoment_on_each_side_of_a_step(side):
    sections = channel(0.12), channel(0.25)
    lines = run(spliced(*sections) | {"analyses": {"it": {"type": "influence", "lane": ["beam"]}}})["it"]
    found = lines.line("B", member="beam", at=0.25, side=side, stations=[4.0]).value
    assert_close(found, value(solve(spliced(*sections, point(0.4, fz=-1.0))), "B", 0.25, side), 1e-5)


def test_a_spliced_beam_creeps_in_proportion_and_is_joined_free_of_stress():
    tree = spliced(
        LIGHT, HEAVY, point(0.25, mx=1.0), point(0.9, mx=1.0), supports={"A": "fixed", "B": "fixed"}
    )
    tree["materials"] = {"steel": tree["materials"]["steel"] | {"creeps": True}}
    ends = [{"member": "beam", "to": 0.25}, {"member": "beam", "from": 0.8}]
    stages = [{"name": "ends", "add": ends, "apply": ["load"]}, {"name": "closed", "add": ["beam"]}]
    result = run(
        tree | {"analyses": {"it": {"type": "stages", "stages": [*stages, {"name": "old", "creep": 2.0}]}}}
    )
    ends, closed = result["it"]["ends"], result["it"]["closed"]
    assert_close(value(closed, "B", 0.0), value(ends, "B", 0.0), 1e-7)
    assert max(abs(value(closed, name, 0.5)) for name in ("B", "Mz", "T")) < 1e-7
    stages = [{"name": "loaded", "apply": ["load"]}, {"name": "old", "creep": 2.0}]
    result = run(tree | {"analyses": {"it": {"type": "stages", "stages": stages}}})["it"]
    young, old = (result[name].along("beam", 11) for name in ("loaded", "old"))
    assert_close([old.uy, old.rx], [3 * young.uy, 3 * young.rx], 1e-6)
    assert_close([old.B, old.Mz], [young.B, young.Mz], 1e-6)


def test_changes_of_section_that_cannot_be_followed_get_a_warning():
    def in_line(first, second):
        members = {"one": member("A", "C"), "two": member("C", "B", section="other")}
        tree = frame({"A": [0, 0, 0], "C": [4, 0, 0], "B": [L, 0, 0]}, members, FORKS, [nodal("C", fz=-1)])
        return " ".join(run(of(tree, first, other=second)).warnings)

    def stepped(first, second):
        return " ".join(run(spliced(first, second, point(0.5, fz=-1))).warnings)

    assert "Make them one member" in in_line(LIGHT, HEAVY)
    assert "Make them one member" in in_line(EQUAL, UNEQUAL)
    assert not in_line(girder(0.3, 0.02), girder(0.3, 0.02) | {"web": 0.02, "depth": 1.0})
    assert "plates that are not known" in stepped(EQUAL, UNEQUAL)
    assert "plates that are not known" in stepped(EQUAL, EQUAL | {"Iw": 2 * EQUAL["Iw"]})
    assert not stepped(EQUAL, EQUAL | {key: 2 * EQUAL[key] for key in ("Iw", "Iz")})
    assert "a step in depth" in stepped(LIGHT, LIGHT | {"depth": 1.2})
