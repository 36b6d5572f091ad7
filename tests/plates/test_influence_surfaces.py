"""Influence surfaces, against static analyses of the same load and against Navier's series."""

import numpy as np
import pytest
from slab_traffic import analysed, composite, one_way
from slabs import navier, run, slab

import intrados

PLACES = [(0.3, 0.45), (0.375, 0.0), (0.97, 0.8), (0.0, 0.0), (0.62, 0.1)]
FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
ON_MEMBERS = [
    *({"member": "near", "at": at, "value": value} for at in (0.25, 0.6, 0.99) for value in FORCES),
    *({"member": "near", "at": 0.375, "side": side, "value": "Vz"} for side in ("before", "after")),
    *({"member": "floor", "at": 0.4, "value": value} for value in ("N", "Vz", "My", "uz")),
    *({"member": "near", "at": 0.625, "value": value} for value in ("stress_bottom", "B", "Tsv", "rx")),
    {"member": "far", "at": 0.3, "value": "uz"},
    {"member": "post", "at": 0.5, "value": "N"},
    *({"member": "far", "at": 0.55, "value": f"composite_{value}"} for value in ("N", "Vz", "My")),
    {"member": "far", "at": 0.3, "value": "composite_My", "width": [0, 5]},
]
ELSEWHERE = [
    *({"node": node, "value": "fz"} for node in "ABG"),
    *({"node": "A", "value": value} for value in ("mx", "fx")),
    *({"node": "F", "value": value} for value in ("uz", "ry")),
    *({"plate": "slab", "edge": "BC", "value": value} for value in ("fz", "mx")),
    *(
        {"plate": "slab", "at": [0.7, 0.4], "value": value}
        for value in ("ux", "uz", "rx", "Nxx", "Mxy", "Qy")
    ),
    *({"plate": "slab", "at": [0.375, 0.4], "value": value} for value in ("Mxx", "Qx")),
    {"plate": "slab", "at": [0, 0], "value": "Myy"},
]
ASKED = ON_MEMBERS + ELSEWHERE


def ordinates(tree, loads, asked=ASKED, **keys):
    """[load, value]"""
    outputs = {
        f"o{i}_{j}": {"analysis": "it", "unit_load": load, **one}
        for i, load in enumerate(loads)
        for j, one in enumerate(asked)
    }
    found = run(tree | {"analyses": {"it": {"type": "influence", **keys}}, "outputs": outputs}).outputs
    return np.reshape(list(found.values()), (len(loads), -1))


def static(tree, loads, asked=ASKED):
    cases = {f"c{i}": {"loads": [{"type": "point", "fz": -1, **load}]} for i, load in enumerate(loads)}
    result = run(tree | {"cases": cases})["a"]
    return np.array([[result[case].value(**one) for one in asked] for case in cases])


def assert_alike(found, expected, tolerance, asked=ASKED):
    errors = np.abs(found - expected).max(axis=0) / np.abs(expected).max(axis=0)
    assert [(one, error) for one, error in zip(asked, errors, strict=True) if not error < tolerance] == []


@pytest.mark.parametrize("keys", [{}, {"connection": 1e6}], ids=["rigid", "slipping"])
def test_an_ordinate_is_what_a_linear_analysis_gives(keys):
    loads = [{"plate": "slab", "at": at} for at in PLACES] + [
        {"plate": "slab", "at": [0.5, 0.5], "size": [2, 1]}
    ]
    assert_alike(ordinates(composite(**keys), loads), static(composite(**keys), loads), 1e-6)


def test_so_is_that_of_a_lane_on_a_beam_in_the_slab():
    loads = [{"member": "far", "at": at} for at in (0.1, 0.28, 0.31, 0.5, 0.54, 0.56, 0.95)]
    asked = [{"member": "far", "at": 0.3, "value": value} for value in FORCES] + ASKED
    assert_alike(
        ordinates(composite(), loads, asked, lane=["far"]), static(composite(), loads, asked), 1e-7, asked
    )


def test_under_an_initial_load_it_is_the_slope_of_the_nonlinear_answer():
    """The thrust magnifies by a fifth. The support that holds rx alone makes the stiffness unsymmetric."""
    tree, load = composite(divisions=[64, 4]), {"plate": "slab", "at": [0.62, 0.3]}
    dead = [{"type": "nodal", "node": node, "fx": -3e4} for node in "BC"] + [{"type": "self_weight"}]
    tree["cases"] = {"dead": {"loads": dead}, "live": {"loads": [{"type": "point", "fz": -0.1, **load}]}}
    tree["members"]["post"]["divisions"] = 4
    second = analysed(tree, type="nonlinear", initial="dead", load="live")
    # `gain` may read a jump on its other side, and a bimoment on so few elements is only good to 0.5%.
    asked = [one for one in ASKED if one["value"] not in ("Qx", "Mxx", "B")]
    expected = np.array([10 * second.gain(**one) for one in asked])
    (first,), (found,) = (ordinates(tree, [load], asked, **keys) for keys in ({}, {"initial": "dead"}))
    assert np.median(np.abs(first / expected - 1)) > 0.05
    assert_alike(np.array([found, first]), np.array([expected, first]), 2e-3, asked)


def test_a_surface_has_the_ordinates_of_loads_at_its_points():
    result, asked = analysed(composite(), type="influence"), ASKED[4::5]
    surfaces, chosen = [result.surface(**one) for one in asked], slice(None, None, 7)
    loads = [{"plate": "slab", "at": at, "size": [1e-6, 1e-6]} for at in surfaces[0].at[chosen].tolist()]
    assert_alike(
        np.transpose([one.value[chosen] for one in surfaces]), static(composite(), loads, asked), 1e-5, asked
    )
    np.testing.assert_allclose(
        np.column_stack(surfaces[0][:3]), np.insert(surfaces[0].at * [12, 5], 2, 0.6, 1), atol=1e-12
    )


def test_the_surface_of_a_reaction_is_a_plane():
    surface = analysed(one_way(), type="influence").surface("fz", plate="slab", edge="BC")
    np.testing.assert_allclose(surface.value, surface.x / 12, atol=1e-9)


def test_the_automatic_mesh_resolves_a_wheel():
    wheel, tree = {"plate": "slab", "at": [0.5, 0.5], "size": [0.6, 0.4]}, slab(3, 2)
    asked = [{"plate": "slab", "at": [0.5, 0.5], "value": value} for value in ("uz", "Mxx", "Myy")]
    expected = navier(3, 2, 0.2, (0.5, 0.5), patch=((0.4, 0.4), (0.6, 0.6)), pressure=1 / 0.24)
    assert ordinates(tree, [wheel], asked)[0] == pytest.approx(
        [expected[one["value"]] for one in asked], 0.005
    )


def test_too_few_divisions_for_a_wheel_draw_a_warning():
    def warnings(at):
        output = {"analysis": "a", "plate": "slab", "at": [0.2, 0.5], "value": "Mxx"}
        outputs = {"moment": output | {"unit_load": {"plate": "slab", "at": at}}}
        return run(slab(divisions=12, analysis={"type": "influence"}) | {"outputs": outputs}).warnings

    assert 'a wheel comes close to output "moment"' in warnings([0.22, 0.5])[0]
    assert not warnings([0.8, 0.5])


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"at": 0.5}, "give either member or plate"),
        ({"plate": "slab", "at": 0.5}, "give the fractions along AB and along AD"),
        ({"member": "near", "at": 0.5}, "the analysis has no lane"),
        ({"member": "near", "at": [0.5, 0.5]}, "a pair of fractions is for a `plate`"),
        ({"member": "near", "at": 0.5, "size": [1, 1]}, "is for a load on a `plate`"),
    ],
)
def test_a_unit_load_with_no_place_is_refused(load, words):
    with pytest.raises(intrados.ModelError, match=words):
        ordinates(composite(), [load], ASKED[:1])


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"value": "My", "plate": "slab", "at": (0.5, 0.5)}, "no value on a plate"),
        ({"value": "Mxx", "plate": "slab", "at": 0.5}, "no position on the plate"),
        ({"value": "fz", "plate": "slab", "edge": "AB"}, "no supported edge"),
        ({"value": "Mxx", "plate": "slab"}, "either `at` or `edge`"),
        ({"value": "My", "member": "far", "at": 0.5, "width": (1, 1)}, "is that of the slab"),
        ({"value": "effective_width", "member": "far", "at": 0.5}, "no value on a member"),
    ],
)
def test_a_surface_of_nothing_is_refused(asked, words):
    with pytest.raises(intrados.ModelError, match=words):
        analysed(composite(), type="influence").surface(**asked)
