"""Where warping is held, runs on, or is free."""

import numpy as np
import pytest
from builders import CANTILEVER, L, assert_close, frame, member, nodal, on, run, solve, value
from open_beams import CHANNEL, DECAY, EQUAL, GJ, IW, PLAIN, SIX, beam, cantilever, of

HELD, FREE = cantilever(1.0, L)[0], L / GJ
TORQUE = nodal("B", mx=1.0)


@pytest.mark.parametrize(
    ("support", "keys", "twist"),
    [
        ("fixed", {}, HELD),
        ([*SIX, "warping"], {}, HELD),
        ({"fix": [*SIX, "warping"]}, {"offset": {"z": 0.3}}, HELD),
        (SIX, {}, FREE),
        ("fixed", {"release": {"start": ["B"]}}, FREE),
        ("fixed", {"release": {"end": ["B"]}}, HELD),
        ("fixed", {"nodes": {"C": on(0.1), "D": on(0.5)}}, HELD),
    ],
)
def test_supports_and_releases(support, keys, twist):
    assert_close(solve(beam({"A": support}, TORQUE, **keys)).displacement("B")[3], twist, 1e-8)


def test_a_hinge_passes_the_bimoment():
    found = solve(beam({"A": "fixed", "B": ["uz"]}, TORQUE, hinges=[0.1]))
    assert_close(found.displacement("B")[3], HELD, 1e-8)


def test_a_hinged_support_leaves_warping_free():
    assert_close(solve(beam({"A": "hinged", "B": ["uz"]}, TORQUE)).displacement("B")[3], FREE)


def two_members(second=("C", "B"), section=EQUAL, other=None, tip=(L, 0, 0), **keys):
    members = {"beam": member("A", "C"), "next": member(*second, section="other", **keys)}
    tree = frame({"A": [0, 0, 0], "C": [1, 0, 0], "B": list(tip)}, members, CANTILEVER, [TORQUE])
    return of(tree, section, other=other or section)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"second": "BC"},
        {"roll": 180},
        {"section": CHANNEL},
        {"section": CHANNEL, "second": "BC", "roll": 180},
    ],
)
def test_warping_runs_on_into_a_like_member_in_line(keys):
    response = solve(two_members(**keys))
    assert_close(response.displacement("B")[3], HELD)
    assert_close(value(response, "B", 1.0), cantilever(1.0, 1.0)[1])


@pytest.mark.parametrize(
    "keys",
    [
        {"other": EQUAL | {"Iw": 1.2 * IW}},
        {"other": PLAIN},
        {"roll": 90},
        {"section": CHANNEL, "second": "BC"},
        {"tip": (L, 0, 3)},
        {"tip": (1, 4, 0)},
        {"offset": {"z": 0.4}},
        {"release": {"start": ["B"]}},
    ],
)
def test_elsewhere_an_end_is_free(keys):
    response = solve(two_members(**keys))
    assert abs(value(response, "B", 1.0)) < 1e-9
    assert_close(response.displacement("C")[3], cantilever(1.0, 1.0, length=1.0)[0], 1e-8)


def test_a_slight_kink_passes_the_bimoment():
    response = solve(two_members(tip=(L, 0, 9 * np.tan(np.radians(5)))))
    assert_close(value(response, "B", 0.0, of="next"), value(response, "B", 1.0))
    assert_close(value(response, "B", 1.0), cantilever(1.0, 1.0)[1], 0.01)


def test_beams_that_cross_warp_apart():
    nodes = {"A": [0, 0, 0], "C": [1, 0, 0], "B": [L, 0, 0], "D": [1, -3, 0], "E": [1, 5, 0]}
    members = {a + b: member(a, b) for a, b in ("AC", "CB", "DC", "CE")}
    response = solve(of(frame(nodes, members, CANTILEVER, [TORQUE, nodal("E", my=2.0)])))
    assert_close(response.displacement("B")[3], HELD)
    # The torque enters the cross beam 3 m from its free end, and its flanges carry some of it back.
    ends = np.tanh(3 / DECAY), np.tanh(5 / DECAY)
    assert_close(value(response, "B", 0.0, of="CE"), -2.0 * DECAY * ends[0] * ends[1] / sum(ends))


def warnings(tree):
    return " ".join(run(tree | {"cases": {"load": {"loads": [nodal("B", mx=0.1)]}}}).warnings)


def test_keys_for_warping_that_have_no_effect_get_a_warning():
    assert not warnings(beam(CANTILEVER, TORQUE, section=PLAIN))
    tree = beam({"A": "fixed", "B": ["uz", "warping"]}, TORQUE, release={"start": ["B"]})
    assert not warnings(tree)
    found = warnings(of(tree, PLAIN))
    assert 'node "B" holds warping, but no beam there warps' in found
    assert '"beam" releases B, but does not warp' in found


def test_a_pin_that_still_passes_a_bimoment_gets_a_warning():
    supports = {"A": "fixed", "B": "pinned"}
    assert 'release "B" there too' in warnings(beam(supports, TORQUE, release={"start": ["My", "Mz"]}))
    assert not warnings(beam(supports, TORQUE, release={"start": ["My", "Mz", "B"]}))
    assert not warnings(beam(supports | {"A": SIX}, TORQUE, release={"start": ["My", "Mz"]}))
