"""Warping through erection, creep and influence lines."""

import numpy as np
import pytest
from builders import CANTILEVER, L, assert_close, circle, line, nodal, point, run, solve, value
from open_beams import (
    CHANNEL,
    DECAY,
    EIW,
    FORK,
    FORKS,
    GJ,
    PLAIN,
    UNEQUAL,
    YS,
    E,
    beam,
    between_forks,
    cantilever,
)

ORDERS = pytest.mark.parametrize("nonlinear", [False, True], ids=["first order", "second order"])
T = 1e-4  # small enough for second order to agree with first


def staged(tree, stages, nonlinear, **cases):
    tree = tree | {"cases": {name: {"loads": loads} for name, loads in cases.items()}}
    stages = [{"name": f"s{i}", **stage} for i, stage in enumerate(stages)]
    result = run(tree | {"analyses": {"it": {"type": "stages", "stages": stages, "nonlinear": nonlinear}}})[
        "it"
    ]
    return [result[stage["name"]] for stage in stages]


@ORDERS
def test_a_part_joins_a_warped_end_free_of_stress(nonlinear):
    stages = [
        {"add": [{"member": "beam", "to": 0.3}], "apply": ["first"]},
        {"add": ["beam"]},
        {"apply": ["last"]},
    ]
    loads = {"first": [point(0.3, mx=T)], "last": [nodal("B", mx=2 * T)]}
    _, joined, loaded = staged(beam(CANTILEVER, section=UNEQUAL), stages, nonlinear, **loads)
    x = np.array([0.0, 1.5, 3.0, 4.0, 7.0])
    first = cantilever(T, x, length=3.0)[1] * (x < 3)
    assert_close([value(joined, "B", at) for at in x / L], first, 1e-5)
    assert_close([value(loaded, "B", at) for at in x / L], first + cantilever(2 * T, x)[1], 1e-5)
    assert_close(value(loaded, "rx", 1.0), cantilever(T, 3.0, length=3.0)[0] + cantilever(2 * T, L)[0], 1e-5)


@ORDERS
def test_a_release_that_is_locked_keeps_the_warping_that_it_had(nonlinear):
    stages = [{"apply": ["twist"]}, {"lock": ["beam"]}, {"apply": ["twist"]}]
    tree = beam(CANTILEVER, release={"start": ["B"]})
    _, locked, loaded = staged(tree, stages, nonlinear, twist=[nodal("B", mx=T)])
    assert abs(value(locked, "B", 0.0)) < 1e-6 * T
    assert_close(value(loaded, "B", 0.0), cantilever(T, 0.0)[1], 1e-5)
    assert_close(value(loaded, "rx", 1.0), T * L / GJ + cantilever(T, L)[0], 1e-5)


@ORDERS
def test_a_support_takes_hold_of_the_warping_as_it_is_and_lets_go(nonlinear):
    stages = [{"apply": ["twist"]}, {"support": ["B"]}, {"apply": ["twist"]}, {"unsupport": ["B"]}]
    tree = beam({"A": "fixed", "B": ["warping"]})
    _, caught, loaded, freed = staged(tree, stages, nonlinear, twist=[nodal("B", mx=T)])
    assert abs(value(caught, "B", 1.0)) < 1e-6 * T
    assert_close(value(loaded, "B", 1.0), T * DECAY * np.tanh(L / (2 * DECAY)), 1e-5)
    assert_close(value(freed, "rx", 1.0), cantilever(2 * T, L)[0], 1e-5)


@ORDERS
def test_a_part_that_closes_a_gap_takes_up_its_twist_without_stress(nonlinear):
    halves = [{"member": "beam", "to": 0.4}, {"member": "beam", "from": 0.6}]
    stages = [{"add": halves, "apply": ["twist"]}, {"add": ["beam"]}]
    before, after = staged(beam({"A": "fixed", "B": "fixed"}), stages, nonlinear, twist=[point(0.4, mx=T)])
    assert_close(value(after, "B", 0.0), cantilever(T, 0.0, length=4.0)[1], 1e-4)
    assert max(abs(value(after, name, 0.45)) for name in ("B", "Tsv", "Tw")) < 1e-4 * T
    assert_close(value(after, "rx", 0.5), value(before, "rx", 0.4) / 2, 1e-4)


@ORDERS
def test_creep_adds_to_the_twist_and_leaves_the_bimoment(nonlinear):
    tree = beam(CANTILEVER, section=UNEQUAL)
    tree["materials"] = {"steel": tree["materials"]["steel"] | {"creeps": True}}
    _, old = staged(tree, [{"apply": ["twist"]}, {"creep": 2.0}], nonlinear, twist=[nodal("B", mx=T)])
    found = old.along("beam", 6)
    twist, bimoment, _ = cantilever(T, found.x)
    assert_close(found.rx, 3 * twist, 1e-5)
    assert_close(found.B, bimoment, 1e-5)


def test_a_gap_between_warped_ends_is_closed_with_no_force_in_second_order():
    stages = [
        {"apply": ["weight"]},
        {"remove": [{"member": "beam", "from": 0.45, "to": 0.55}]},
        {"add": ["beam"]},
    ]
    tree = beam({"A": "fixed", "B": "fixed"}, section=CHANNEL, divisions=6)
    _, _, closed = staged(tree, [stages[0] | {"add": ["beam"]}, *stages[1:]], True, weight=[line(fz=-5.0)])
    assert max(abs(value(closed, name, 0.5)) for name in ("N", "B", "Mz")) < 1e-6


def test_creep_builds_up_the_bimoment_at_a_release_that_was_locked():
    tree = beam(CANTILEVER, release={"start": ["B"]})
    tree["materials"] = {"steel": tree["materials"]["steel"] | {"creeps": True}}
    stages = [{"apply": ["twist"]}, {"lock": ["beam"], "creep": 2.0, "ageing": 0.8}]
    _, old = staged(tree, stages, False, twist=[nodal("B", mx=T)])
    assert_close(value(old, "B", 0.0), cantilever(T, 0.0)[1] * 2.0 / (1 + 0.8 * 2.0), 1e-6)


def test_an_analysis_goes_on_from_the_warping_that_was_locked_in():
    tree = beam(CANTILEVER, nodal("B", mx=T), release={"start": ["B"]})
    stages = [{"name": "free", "apply": ["load"]}, {"name": "locked", "lock": ["beam"]}]
    more = {"type": "nonlinear", "load": "load", "after": {"analysis": "build"}}
    found = run(tree | {"analyses": {"build": {"type": "stages", "stages": stages}, "more": more}})["more"]
    assert_close(value(found, "B", 0.0), cantilever(T, 0.0)[1], 1e-5)


def lines(tree, **keys):
    return run(tree | {"analyses": {"it": {"type": "influence", "lane": ["beam"], **keys}}})["it"]


@pytest.mark.parametrize("decay", [DECAY, 0.05])
def test_the_influence_lines_of_a_channel(decay):
    found = lines(beam(FORKS, section=CHANNEL | {"Iw": GJ * decay**2 / E}))
    for column, name in enumerate(("rx", "B")):
        one = found.line(name, member="beam", at=0.33)
        assert_close(one.value, between_forks(YS, one.x, 3.3, decay=decay)[column], 1e-6)


@pytest.mark.parametrize("name", ["B", "Tsv", "Tw", "rx"])
@pytest.mark.parametrize("section", [CHANNEL, CHANNEL | {"Iw": 0}], ids=["Iw", "no Iw"])
def test_an_ordinate_on_a_curved_member_is_the_effect_of_that_load(name, section):
    shape = {"section": section, "axis": circle(1.0)}
    found = lines(beam(CANTILEVER, **shape)).line(name, member="beam", at=0.2, stations=[1.0, 6.5])
    direct = [value(solve(beam(CANTILEVER, point(at, fz=-1.0), **shape)), name, 0.2) for at in (0.1, 0.65)]
    np.testing.assert_allclose(found.value, direct, rtol=1e-5, atol=1e-9)


def test_a_line_about_a_loaded_state_feels_the_wagner_effect():
    pull, polar = 500.0, 2 * PLAIN["Iy"] / PLAIN["A"]
    tree = beam(FORKS, nodal("B", fx=pull), section=PLAIN | {"Iz": PLAIN["Iy"], "Iw": EIW / E})
    found = lines(tree, lane={"members": ["beam"], "y": 0.5}, initial="load").line("B", member="beam", at=0.5)
    decay = np.sqrt(EIW / (GJ + pull * polar))
    assert_close(found.value, between_forks(-0.5, found.x, L / 2, decay=decay)[1], 1e-3)


@pytest.mark.parametrize("decay", [DECAY, 0.05])
def test_the_envelope_of_the_bimoment(decay):
    section = CHANNEL | {"Iw": GJ * decay**2 / E}
    traffic = {"type": "moving", "lane": ["beam"], "vehicle": {"axles": [3.0], "uniform": 2.0}}
    found = run(beam({"A": FORK, "B": FORK}, line(fz=-1.0), section=section) | {"analyses": {"it": traffic}})[
        "it"
    ]
    spread = 2.0 * YS * decay**2 * (1 - 1 / np.cosh(L / (2 * decay)))
    exact = spread + between_forks(3.0 * YS, L / 2, L / 2, decay=decay)[1]
    assert_close(found.extreme("B", "min", member="beam", at=0.5).value, exact, 1e-4)
