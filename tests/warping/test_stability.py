"""Buckling, second order, paths and vibration of open sections, against closed forms."""

import numpy as np
import pytest
from builders import CANTILEVER, WEIGHT, E, L, assert_close, line, member, nodal, run, value
from open_beams import (
    BETA,
    CHANNEL,
    EIW,
    EQUAL,
    FORK,
    FORKS,
    GJ,
    IW,
    IY,
    IZ,
    PLAIN,
    POLAR,
    UNEQUAL,
    YS,
    ZS,
    A,
    J,
    beam,
    cantilever,
    critical_moment,
)
from scipy.linalg import eigh

import intrados

STIFF = {"Iy": 1e3 * IY}  # so that nothing bends before it buckles
PROMISE = 1e-3
WAVE = (np.pi / L) ** 2


def analysed(tree, **analyses):
    return run(tree | {"analyses": {name: {"load": "load"} | one for name, one in analyses.items()}})


def factor(tree, **keys):
    return analysed(tree, it={"type": "buckling", **keys})["it"].modes[0].factor


def sagging(moment):
    return nodal("A", my=moment), nodal("B", my=-moment)


@pytest.mark.parametrize("sense", [1, -1])
def test_even_moment_on_unequal_flanges(sense):
    found = factor(beam(FORKS, *sagging(sense), section=UNEQUAL))
    assert_close(found, critical_moment(beta=sense * BETA), PROMISE)


def test_the_same_section_on_its_side():
    section = EQUAL | {"Iy": IZ, "Iz": IY, "shear_centre": {"y": ZS}, "beta_z": BETA}
    assert_close(
        factor(beam(FORKS, *sagging(1), section=section, roll=90)), critical_moment(beta=BETA), PROMISE
    )


def test_ends_that_are_held_against_warping_and_sway_halve_the_length():
    held = [*FORK, "rz", "warping"]
    assert_close(factor(beam({"A": held, "B": held[1:]}, *sagging(1))), critical_moment(L / 2), PROMISE)


def coupled(bending, twisting, centre):
    """The roots for a sine wave of the shear centre's sway and the twist."""
    return eigh(np.diag([bending, twisting]), [[1, centre], [centre, POLAR + centre**2]])[0]


def test_a_strut_with_its_shear_centre_off_the_centroid():
    found = factor(beam(FORKS, nodal("B", fx=-1.0), section=UNEQUAL))
    assert_close(found, coupled(E * IZ * WAVE, GJ + EIW * WAVE, ZS)[0], PROMISE)


CRUCIFORM = PLAIN | {"Iz": IY, "Iw": IW / 100}
TWISTS = (GJ + EIW / 100 * WAVE) * A / (2 * IY)


def test_a_strut_that_only_twists_and_its_imperfection():
    bent = {"type": "nonlinear", "imperfection": {"analysis": "it", "amplitude": 0.002}}
    result = analysed(
        beam(FORKS, nodal("B", fx=-TWISTS / 2), section=CRUCIFORM), it={"type": "buckling"}, bent=bent
    )
    assert_close(result["it"].modes[0].factor, 2.0, PROMISE)
    # At half the critical load an imperfection grows by its own size.
    assert_close(abs(value(result["bent"], "rx", 0.5)), 0.002 / np.sqrt(2 * IY / A), 3 * PROMISE)
    assert "polar radius" in " ".join(result.warnings)


def test_with_no_iw_every_twist_buckles_at_once():
    found = factor(beam(FORKS, nodal("B", fx=-1.0), section=CRUCIFORM | {"Iw": 0}))
    assert_close(found, GJ * A / (2 * IY), PROMISE)


@pytest.mark.parametrize("kind", ["buckling", "nonlinear"])
def test_a_thin_strut_without_iw_gets_a_warning(kind):
    tree = beam(FORKS, nodal("B", fx=-TWISTS / 2), section=PLAIN | {"Iz": IY})
    assert "may buckle earlier by twisting" in " ".join(analysed(tree, it={"type": kind}).warnings)
    assert not analysed(tree, it={"type": kind, "neglect": ["warping"]}).warnings


@pytest.mark.parametrize("pull", [-300.0, 2000.0])
def test_axial_force_changes_the_stiffness_in_twist(pull):
    tree = beam(CANTILEVER, nodal("B", fx=pull, mx=1e-3), section=EQUAL | {"Iz": IY})
    found = analysed(tree, it={"type": "nonlinear"})["it"]
    ratio = 1 + pull * 2 * IY / A / GJ
    twist, bimoment, _ = cantilever(1e-3, np.array([0, L]), decay=np.sqrt(EIW / (GJ * ratio)))
    assert_close(value(found, "rx", 1.0), twist[1] / ratio, PROMISE)
    assert_close([value(found, "B", 0.0), value(found, "B", 1.0)], bimoment, PROMISE)


def test_twist_shortens_a_bar():
    rate = 0.15
    tree = beam({"A": [*FORK, "ry", "rz"]}, nodal("B", mx=GJ * rate), section=EQUAL | {"Iz": IY})
    found = analysed(tree, it={"type": "nonlinear"})["it"].displacement("B")
    assert_close(found[3], rate * L, PROMISE)
    assert_close(found[0], -(2 * IY / A) * rate**2 * L / 2, PROMISE)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_small_side_load_is_magnified_as_the_series_says(sense):
    """Each sine wave of the shear centre's sway and the twist is in balance on its own."""
    moment, side = sense * 0.8 * critical_moment(beta=sense * BETA), 1e-5
    tree = beam(FORKS, *sagging(moment), line(fy=side, offset={"z": ZS}), section=UNEQUAL | STIFF)
    found, sway, twist, bimoment = analysed(tree, it={"type": "nonlinear"})["it"], 0.0, 0.0, 0.0
    for n in range(1, 200, 2):
        k2 = n**2 * WAVE
        matrix = k2 * np.array([[E * IZ * k2, moment], [moment, GJ + EIW * k2 - moment * BETA]])
        v, phi = np.linalg.solve(matrix, [4 * side / (n * np.pi), 0]) * np.sin(n * np.pi / 2)
        sway, twist, bimoment = sway + v, twist + phi, bimoment + EIW * k2 * phi
    assert_close(value(found, "rx", 0.5), twist, PROMISE)
    assert_close(value(found, "uy", 0.5), sway + ZS * twist, PROMISE)
    assert_close(value(found, "B", 0.5), bimoment, PROMISE)


def test_a_path_meets_the_bifurcation():
    tree = beam(FORKS, *sagging(-1.0), section=UNEQUAL | STIFF)
    tree["outputs"] = {"limit": {"analysis": "it", "value": "limit"}}
    assert_close(analysed(tree, it={"type": "path"}).outputs["limit"], critical_moment(beta=-BETA), PROMISE)


def test_the_mode_as_an_imperfection_grows_by_southwell_s_factor():
    bent = {"type": "nonlinear", "imperfection": {"analysis": "it", "amplitude": 1e-4}}
    tree = beam(FORKS, *sagging(0.75 * critical_moment()), section=EQUAL | STIFF)
    found = analysed(tree, it={"type": "buckling"}, bent=bent)["bent"]
    assert_close(value(found, "uy", 0.5), 3e-4, 2 * PROMISE)
    twist = value(found, "rx", 0.5)
    assert_close(value(found, "B", 0.5), EIW * WAVE * twist, PROMISE)


def test_bending_and_twist_vibrate_together_in_a_channel():
    mass = WEIGHT * A / 9.80665
    found = run(beam(FORKS, section=CHANNEL) | {"analyses": {"it": {"type": "modal", "modes": 6}}})[
        "it"
    ].modes
    squares = [
        (E * IZ * k2**2, *coupled(E * IY * k2**2, (GJ + EIW * k2) * k2, YS))
        for k2 in WAVE * np.arange(1, 6) ** 2
    ]
    exact = np.sqrt(np.sort(np.ravel(squares))[:6] / mass) / (2 * np.pi)
    np.testing.assert_allclose([mode.frequency for mode in found], exact, rtol=PROMISE)


def test_a_large_bimoment_in_a_section_with_no_symmetry_gets_a_warning():
    def warnings(torque, section):
        return " ".join(
            analysed(
                beam(CANTILEVER, nodal("B", mx=torque), section=section), it={"type": "nonlinear"}
            ).warnings
        )

    lopsided = UNEQUAL | {"shear_centre": {"y": YS, "z": ZS}}
    assert "no axis of symmetry" in warnings(1.0, lopsided)
    assert not warnings(0.01, lopsided)
    assert not warnings(1.0, UNEQUAL)


@pytest.mark.parametrize("iw", [0, IW / 1e4])
def test_second_order_stops_at_the_buckling_load_of_a_tee_between_forks(iw):
    """A fork makes the matrix unsymmetric, and soft modes of twist must not hide the one that buckles."""
    critical = coupled(E * IZ * WAVE, GJ + E * iw * WAVE, ZS)[0]
    tree = beam(FORKS, nodal("B", fx=-1.3 * critical), section=UNEQUAL | {"Iw": iw})
    with pytest.raises(intrados.SolveError) as caught:
        analysed(tree, it={"type": "nonlinear"})
    assert_close(caught.value.fraction, 1 / 1.3, 2 * PROMISE)


def test_soft_members_elsewhere_do_not_hide_a_strut_that_has_buckled():
    tree = beam(FORKS, nodal("B", fx=-1.3 * E * IZ * WAVE), section=PLAIN | {"J": IZ})
    for i in range(12):
        tree["nodes"] |= {f"C{i}": [0, 1 + i, 0], f"D{i}": [L, 1 + i, 0]}
        tree["members"][f"soft{i}"] = member(f"C{i}", f"D{i}", section="soft")
        tree["supports"] = tree["supports"] | {f"C{i}": "fixed"}
    tree["sections"]["soft"] = PLAIN | {"J": J / 1e4}
    with pytest.raises(intrados.SolveError) as caught:
        analysed(tree, it={"type": "nonlinear"})
    assert_close(caught.value.fraction, 1 / 1.3, 2 * PROMISE)
