"""Cables with `sag` or a `length`, in each analysis, against Irvine's equations and other closed forms."""

import numpy as np
import pytest
from builders import example, nodal, run
from scipy.optimize import brentq, fsolve

import intrados
from intrados.output import figures

E, AREA, UNIT_WEIGHT, ALPHA, GRAVITY = 1.95e8, 0.004, 78.5, 1.2e-5, 9.80665
EA, W = E * AREA, UNIT_WEIGHT * AREA
WEIGHT = {"type": "self_weight", "members": ["stay"]}


def reach(H, V, length, s=None, w=W, strain=0.0):
    """Irvine: the run and the rise to `s` along the unstressed length, for an upward V at the start."""
    s = length if s is None else s
    run = H * s / EA + (1 + strain) * H / w * (np.arcsinh(V / H) - np.arcsinh((V - w * s) / H))
    drop = (V * s - w * s * s / 2) / EA + (1 + strain) * (np.hypot(H, V) - np.hypot(H, V - w * s)) / w
    return np.array([run, -drop])


def irvine(end, length, w=W, strain=0.0):
    """H and V."""

    def miss(x):
        return reach(np.exp(x[0]), x[1] * np.exp(x[0]), length, None, w, strain) - end

    x = fsolve(
        miss,
        [np.log(w * length * (3 if length < 1.01 * np.hypot(*end) else 0.3)), -end[1] / end[0]],
        xtol=1e-13,
    )
    assert np.abs(miss(x)).max() < 1e-9
    return np.exp(x[0]), x[1] * np.exp(x[0])


def cable(first, second, **keys):
    return {"nodes": [first, second], "section": "rope", "kind": "cable", "sag": True, **keys}


def model(nodes, members, supports, analysis, **cases):
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"strand": {"E": E, "nu": 0.3, "unit_weight": UNIT_WEIGHT, "alpha": ALPHA}},
        "sections": {
            "rope": {"material": "strand", "A": AREA},
            "mast": {"material": "strand", "A": 1e3, "Iy": 1.0, "Iz": 1.0, "J": 1.0},
        },
        "nodes": nodes,
        "members": members,
        "supports": supports,
        "cases": {name: {"loads": loads} for name, loads in ({"weight": [WEIGHT]} | cases).items()},
        "analyses": {"it": analysis},
    }


def stay(analysis, end=(120, 50), support="pinned", cases=None, **keys):
    nodes, supports = {"A": [0, 0, 0], "B": [end[0], 0, end[1]]}, {"A": "pinned", "B": support}
    return model(nodes, {"stay": cable("A", "B", **keys)}, supports, analysis, **(cases or {}))


SECOND = {"type": "nonlinear", "load": "weight"}


@pytest.mark.parametrize("length", [129.8, 130, 130.2, 140, 260])
def test_its_forces_and_its_shape(length):
    found = run(stay(SECOND, length=length))["it"]
    H, V = irvine([120, 50], length)
    assert found.reaction("A")[[0, 2]] == pytest.approx([-H, V])
    assert found.value("N", member="stay", at=0.3) == pytest.approx(np.hypot(H, V - 0.3 * W * length))
    moved = [found.value(name, member="stay", at=0.3) for name in ("ux", "uz")]
    assert moved == pytest.approx(reach(H, V, length, 0.3 * length) - [36, 15])


def test_by_default_it_is_as_long_as_its_chord():
    assert run(stay(SECOND))["it"].reaction("A")[0] == pytest.approx(-irvine([120, 50], 130)[0])


@pytest.mark.parametrize("length", [129.9, 150])
def test_heat_strains_its_own_length(length):
    cases = {"warm": [{"type": "temperature", "change": 40}]}
    found = run(stay({"type": "nonlinear", "initial": "weight", "load": "warm"}, cases=cases, length=length))
    assert found["it"].reaction("A")[0] == pytest.approx(-irvine([120, 50], length, strain=40 * ALPHA)[0])


def test_wind_swings_it_into_the_plane_of_the_resultant():
    cases = {"wind": [{"type": "wind", "members": ["stay"], "pressure": 2.5, "depth": 0.1}]}
    analysis = {"type": "nonlinear", "initial": "weight", "load": "wind"}
    found, w = run(stay(analysis, (100, 0), cases=cases, length=102))["it"], np.hypot(W, 0.25)
    H, V = irvine([100, 0], 102, w)
    assert found.reaction("A")[:3] == pytest.approx([-H, -0.25 * 51, W * 51])
    sag = -reach(H, V, 102, 51, w)[1]
    assert [found.value(name, member="stay", at=0.5) for name in ("uy", "uz")] == pytest.approx(
        [sag * 0.25 / w, -sag * W / w]
    )


def test_one_that_hangs_plumb_stretches_as_a_bar():
    tree = stay(SECOND, (0, -30), ["ux", "uy"], {"weight": [WEIGHT, nodal("B", fz=-100)]})
    for analysis in (SECOND, {"type": "linear"}):
        found = run(tree | {"analyses": {"it": analysis}})["it"]
        found = found["weight"] if analysis["type"] == "linear" else found
        assert found.displacement("B")[2] == pytest.approx(-(100 + 15 * W) * 30 / EA)


def chain(count, length, analysis, end=(100, 20)):
    """Drawn straight, and longer than that."""
    nodes = {f"n{i}": [end[0] * i / count, 0, end[1] * i / count] for i in range(count + 1)}
    members = {f"c{i}": cable(f"n{i}", f"n{i + 1}", length=length / count) for i in range(count)}
    tree = model(nodes, members, {"n0": "pinned", f"n{count}": "pinned"}, analysis)
    return tree | {"groups": {"stay": list(members)}}


@pytest.mark.parametrize("length", [101.9, 103, 130])
def test_a_chain_of_them_finds_the_shape_of_one(length):
    result = run(chain(6, length, SECOND))
    found = result["it"]
    assert result.warnings == ()
    H, V = irvine([100, 20], length)
    assert found.displacement("n3")[[0, 2]] == pytest.approx(reach(H, V, length, length / 2) - [50, 10])


def pulled(analysis, **keys):
    """Level, with its end free to slide, under a pull of 100."""
    cases = {"weight": [WEIGHT, nodal("B", fx=100)], "more": [nodal("B", fx=1e-3)]}
    return stay(analysis, (100, 0), ["uy", "uz"], cases, **keys)


def slide(H, length=100, w=W):
    return reach(H, w * length / 2, length, None, w)[0] - 100


@pytest.mark.parametrize("length", [99.9, 100.4])
def test_first_order_has_the_sag_of_each_load(length):
    tree = pulled({"type": "linear"}, length=length) | {"combinations": {"twice": {"weight": 2}}}
    found = run(tree)["it"]
    assert found["weight"].displacement("B")[0] == pytest.approx(slide(100, length))
    assert found["twice"].displacement("B")[0] == pytest.approx(slide(200, length, 2 * W))


def test_first_order_shares_a_load_between_a_cable_and_a_spring():
    tree = pulled({"type": "linear"})
    tree["supports"]["B"] = {"fix": ["uy", "uz"], "springs": {"ux": 300}}
    H = brentq(lambda H: H + 300 * slide(H) - 100, 1, 1e3, xtol=1e-12)
    assert run(tree)["it"]["weight"].reaction("A")[0] == pytest.approx(-H)


def test_a_path_follows_the_sag_as_weight_and_pull_grow():
    found = run(pulled({"type": "path", "initial": "weight", "load": "more", "until": {"factor": 2e5}}))["it"]
    assert found.history("ux", node="B") == pytest.approx([slide(100 + 1e-3 * f) for f in found.factors])
    found = run(pulled({"type": "path", "load": "weight", "until": {"factor": 2}}, length=100.2))["it"]
    assert found.history("ux", node="B") == pytest.approx(
        [slide(100 * f, 100.2, W * f) for f in found.factors]
    )


def guyed(analysis, **keys):
    """A stiff mast on a hinge, with a level cable to each side of its top."""
    nodes = {"foot": [0, 0, 0], "top": [0, 0, 20], "west": [-100, 0, 20], "east": [100, 0, 20]}
    members = {name: cable(name, "top", **keys) for name in ("west", "east")}
    members["mast"] = {"nodes": ["foot", "top"], "section": "mast"}
    tree = model(
        nodes,
        members,
        dict.fromkeys(("foot", "west", "east"), "pinned"),
        analysis,
        down=[nodal("top", fz=-1e3)],
    )
    return tree | {"plane": "xz", "groups": {"stay": ["west", "east"]}}


def tangent(length):
    """H, and dH/dx of a level cable on a span of 100."""
    H = irvine([100, 0], length)[0]
    return H, 2e-3 / (slide(H + 1e-3, length) - slide(H - 1e-3, length))


def test_buckling_takes_the_stiffness_that_sag_leaves():
    result = run(guyed({"type": "buckling", "initial": "weight", "load": "down"}, length=100.02))
    assert result["it"].modes[0].factor == pytest.approx(
        (2 * tangent(100.02)[1] * 20 - W * 100.02) / 1e3, rel=1e-4
    )
    assert any("of its stiffness" in one for one in result.warnings)


def test_so_does_buckling_after_stages():
    tree = guyed({"type": "buckling", "after": {"analysis": "build"}, "load": "down"}, length=100.02)
    stages = [{"name": "hung", "apply": ["weight"]}, {"name": "loaded", "apply": ["down"]}]
    tree["analyses"]["build"] = {"type": "stages", "stages": stages, "stability": True}
    result, critical = run(tree), 2 * tangent(100.02)[1] * 20
    assert result["it"].modes[0].factor == pytest.approx((critical - W * 100.02) / 1e3 - 1, rel=1e-4)
    assert result["build"]["loaded"].buckling_factor == pytest.approx(critical / (1e3 + W * 100.02), rel=1e-4)


def test_an_influence_line_is_linearised_about_the_initial_load():
    tree = guyed({"type": "influence", "initial": "weight", "lane": ["arm"]}, length=100.02)
    tree["nodes"]["tip"] = [5, 0, 0]
    tree["members"]["arm"] = {"nodes": ["foot", "tip"], "section": "mast"}
    k = tangent(100.02)[1]
    line = run(tree)["it"].line("fx", node="west", stations=[5.0])
    # The foot's moment is taken by the two cables, less the overturning by their weight.
    assert line.value[-1] == pytest.approx(-5 * k / (2 * k * 20 - W * 100.02), rel=1e-4)


def test_a_mass_vibrates_on_its_tangent_stiffness():
    tree = pulled({"type": "modal", "initial": "weight", "mass": {"block": 1}})
    tree["cases"]["block"] = {"loads": [nodal("B", fz=-1e5)]}
    k, mass = 2e-3 / (slide(100.001) - slide(99.999)), (1e5 + W * 100 / 3) / GRAVITY
    assert run(tree)["it"].frequencies[0] == pytest.approx(np.sqrt(k / mass) / (2 * np.pi), rel=1e-6)


def test_its_own_modes_are_those_of_irvine_and_caughey():
    analysis = {"type": "modal", "initial": "weight", "member": "stay", "modes": 4}
    result, H = run(stay(analysis, (100, 0), length=100.01)), irvine([100, 0], 100.01)[0]
    square = (W * 100 / H) ** 2 * EA / H
    symmetric = brentq(
        lambda x: np.tan(x / 2) - x / 2 + 4 / square * (x / 2) ** 3, np.pi + 1e-6, 3 * np.pi - 1e-6
    )
    expected = (
        np.sort([np.pi, 2 * np.pi, 2 * np.pi, symmetric]) * np.sqrt(H * GRAVITY / W) / 100 / (2 * np.pi)
    )
    assert result["it"].frequencies == pytest.approx(expected, rel=1e-3)
    assert result["it"].modes[0].kind == "lateral"
    assert result["it"].modes[0].modal_mass == pytest.approx(W * 100.01 / GRAVITY / 2, rel=1e-3)
    assert result["it"].modes[0].mass_share_y == pytest.approx(8 / np.pi**2, rel=1e-3)
    assert result.warnings == ()


def test_the_modes_of_a_deep_one_are_those_of_a_fine_chain():
    analysis = {"type": "modal", "initial": "weight", "modes": 4}
    one = run(stay(analysis | {"member": "stay"}, (100, 20), length=120))["it"].frequencies
    coarse, fine = (run(chain(count, 120, analysis))["it"].frequencies for count in (24, 48))
    assert one == pytest.approx((4 * np.array(fine) - coarse) / 3, rel=2e-3)


def test_modes_near_the_cables_own_draw_a_warning():
    assert "modes of its own" in run(pulled({"type": "modal", "initial": "weight"})).warnings[0]


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_stage_stresses_it_and_a_later_one_keeps_its_length(nonlinear):
    stages = [
        {"name": "spring"},
        {"name": "hung", "add": ["stay"], "apply": ["weight"], "stress": {"stay": 80}},
        {"name": "pulled", "apply": ["pull"]},
    ]
    support, cases = {"fix": ["uy", "uz"], "springs": {"ux": 500}}, {"pull": [nodal("B", fx=150)]}
    tree = stay({"type": "stages", "stages": stages, "nonlinear": nonlinear}, (100, 0), support, cases)
    tree["nodes"]["C"], tree["supports"]["C"] = [200, 0, 0], "pinned"
    tree["supports"]["B"] = ["uy", "uz"]
    tree["sections"]["thin"] = {"material": "strand", "A": 500 * 100 / E}
    tree["members"]["back"] = {"nodes": ["B", "C"], "section": "thin", "kind": "truss"}
    found = run(tree)["it"]

    def gap(H, change):
        """Its weight and compliance stay those of the 100 m that were drawn."""
        return reach(H, W * 50, 100, strain=change / 100)[0] - 100

    change = brentq(lambda change: gap(80, change) + 80 / 500, -5, 5, xtol=1e-13)
    assert found["hung"].adjustments[0].amount == pytest.approx(change, rel=1e-6)
    H = brentq(lambda H: H + 500 * gap(H, change) - 150, 1, 1e3)
    assert found["pulled"].reaction("A")[0] == pytest.approx(-H, rel=1e-6)


def prestressed(analysis):
    """A straight cable, 10 mm short, in line with a bar that is as stiff."""
    nodes = {"A": [0, 0, 0], "B": [10, 0, 0], "C": [19.99, 0, 0]}
    members = {
        "stay": cable("A", "B", sag=False, length=9.99),
        "bar": cable("B", "C", sag=False, kind="truss"),
    }
    supports = {"A": "pinned", "B": ["uy", "uz"], "C": "pinned"}
    tree = model(nodes, members, supports, analysis, pull=[nodal("B", fx=100)])
    return tree | {"combinations": {"twice": {"pull": 2}}}


PRESTRESS = EA / 9.99 * 0.01 / 2


def test_a_length_acts_once_whatever_the_factors():
    first = run(prestressed({"type": "linear"}))["it"]
    second = run(prestressed({"type": "nonlinear", "initial": "pull", "load": "pull"}))["it"]
    stages = [{"name": "one", "apply": ["pull"]}, {"name": "two", "apply": ["pull"]}]
    staged = run(prestressed({"type": "stages", "stages": stages}))["it"]["two"]
    alone = run(prestressed({"type": "nonlinear", "load": "twice"}))["it"]
    for response in (first["twice"], second, staged, alone, alone.first_order):
        assert response.value("N", member="stay", at=0.5) == pytest.approx(PRESTRESS + 100)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_cable_with_a_length_is_not_cut_to_fit_in_its_stage(nonlinear):
    stages = [{"name": "one", "apply": ["pull"]}, {"name": "two", "add": ["stay"]}]
    found = run(prestressed({"type": "stages", "stages": stages, "nonlinear": nonlinear}))["it"]["two"]
    assert found.value("N", member="stay", at=0.5) == pytest.approx(PRESTRESS + 50)


def test_a_prestress_by_length_stiffens_a_string():
    tree = chain(2, 99.9, {"type": "nonlinear", "load": "weight"}, (100, 0))
    for one in tree["members"].values():
        one["sag"] = False
    tree["cases"] = {"weight": {"loads": [nodal("n1", fz=-1e-3)]}}
    assert run(tree)["it"].displacement("n1")[2] == pytest.approx(-1e-3 * 25 / (EA * 0.1 / 99.9), rel=1e-5)


def test_hangers_that_sag_change_a_network_arch_little():
    tree = example("network-arch")
    load = next(iter(tree["cases"]))
    tree |= {"analyses": {"it": {"type": "nonlinear", "load": load}}, "outputs": {}}
    straight = run(tree)["it"].value("N", member="tie1", at=0.48)
    tree["bridge"]["hangers"] |= {"kind": "cable", "sag": True}
    assert run(tree)["it"].value("N", member="tie1", at=0.48) == pytest.approx(straight, rel=2e-3)


def test_a_bridge_need_not_stand_under_the_lack_of_fit_alone():
    tree = example("study-slab")
    straight = run(tree).outputs
    tree["bridge"]["hangers"] |= {"kind": "cable", "sag": True}
    result = run(tree)
    assert result.outputs == pytest.approx(straight, rel=1e-3)
    assert result.warnings == ()


def test_a_load_that_leaves_it_weightless_draws_a_warning():
    tree = pulled({"type": "nonlinear", "load": "more"})
    assert 'the weight of cable "stay" does not act' in run(tree).warnings[0]


@pytest.mark.parametrize(
    "analysis", [{"type": "modal", "initial": "pull"}, {"type": "design", "always": {"pull": 1}}], ids=str
)
def test_so_does_a_permanent_load_without_its_weight(analysis):
    tree = pulled(analysis)
    tree["cases"]["pull"] = {"loads": [nodal("B", fx=100)]}
    tree["supports"]["B"] = {"fix": ["uy", "uz"], "springs": {"ux": 300}}
    assert any('under the permanent load, the weight of cable "stay"' in one for one in run(tree).warnings)


def test_design_says_how_far_out_wind_on_a_cable_is():
    analysis = {"type": "design", "always": {"weight": 1}, "reversible": {"wind": 1}}
    cases = {"wind": [{"type": "line", "member": "stay", "fy": 0.6}]}
    warnings = run(stay(analysis, (100, 0), cases=cases, length=99.93)).warnings
    still, windy = (irvine([100, 0], 99.93, w)[0] for w in (W, np.hypot(W, 0.6)))
    assert any(f"they are out by {1 - still / windy:.0%}" in one for one in warnings)


def test_a_stage_that_lets_it_far_out_is_warned_of_or_refused():
    def stressed(force):
        return stay(
            {"type": "stages", "stages": [{"name": "it", "apply": ["weight"], "stress": {"stay": force}}]},
            (100, 0),
        )

    assert any("and its weight is not" in one for one in run(stressed(30)).warnings)
    with pytest.raises(intrados.SolveError, match="over twice its length"):
        run(loaded(type="strain", value=1.5))


def test_a_length_that_stretches_it_beyond_reason_draws_a_warning():
    assert "is stretched by over 2%" in run(stay(SECOND, sag=False, length=110)).warnings[0]


def test_a_live_load_alone_says_that_it_includes_the_prestress():
    tree = prestressed({"type": "linear"})
    tree["outputs"] = {"N": {"analysis": "it", "load": "pull", "member": "stay", "at": 0, "value": "N"}}
    assert "include the prestress" in run(tree).warnings[0]


def test_the_matrices_have_the_sag_and_the_length():
    found = intrados.matrices(intrados.load(pulled({"type": "linear"}, length=100.2)), "weight")
    assert found.force / found.elastic.diagonal() == pytest.approx([slide(100, 100.2)])
    assert found.tangent.diagonal() == pytest.approx([2e-3 / (slide(100.001, 100.2) - slide(99.999, 100.2))])


def test_a_deep_sag_in_first_order_draws_a_warning():
    assert "too far for first order" in run(stay({"type": "linear"}, length=140)).warnings[0]


def test_the_deformed_figure_has_the_sag_true_to_scale():
    figure = figures.deformed(run(stay(SECOND, (100, 0), length=110)), scale=50)
    drawn = [one for one in figure.axes[0].collections if one.get_label() == "_deformed"]
    lowest = min(np.nanmin(path.vertices[:, 1]) for one in drawn for path in one.get_paths())
    assert lowest == pytest.approx(reach(*irvine([100, 0], 110), 110, 55)[1])


def changed(tree, *path, to):
    table = tree
    for key in path[:-1]:
        table = table[key]
    table[path[-1]] = to
    return tree


def loaded(**load):
    return stay(SECOND, cases={"weight": [WEIGHT, load]})


REFUSED = {
    'members.stay.sag: cable "stay" has no weight': changed(
        stay(SECOND), "materials", "strand", "unit_weight", to=0
    ),
    'members.stay.sag: is for kind = "cable"': stay(SECOND, kind="truss"),
    'members.stay.length: is for kind = "cable"': stay(SECOND, kind="truss", sag=False, length=130),
    "members.stay.sag: is for a cable of one section": stay(SECOND, section=[[0, "rope"], [1, "rope"]]),
    "members.stay.length: is 0.001 times the distance": stay(SECOND, length=0.13),
    "or add sag = true": stay(SECOND, sag=False, length=1300),
    "and not a point load": loaded(type="point", member="stay", at=0.5, fz=-1),
    "and not a load on a part": loaded(type="line", member="stay", to=0.5, fz=-1),
    "and not a load that varies": loaded(type="line", member="stay", fz=[0, -1]),
    'and not a load per "projection"': loaded(type="line", member="stay", per="projection", fz=-1),
    "is worked out with straight cables": stay(
        SECOND, cases={"c": [{"type": "camber", "members": ["stay"], "load": "weight"}]}
    ),
    'analyses.it.initial: cable "stay" has `sag`': stay({"type": "modal"}),
    "outputs.sag.value: the sag": stay({"type": "influence", "lane": ["stay"], "initial": "weight"})
    | {"outputs": {"sag": {"analysis": "it", "member": "stay", "at": 0.5, "value": "uz"}}},
    "so it takes no point load": stay({"type": "influence", "lane": ["stay"], "initial": "weight"}),
    "a sagging cable cannot yield": changed(
        stay(SECOND | {"inelastic": True}), "materials", "strand", "yield_stress", to=1e6
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(message):
    with pytest.raises(intrados.ModelError) as raised:
        run(REFUSED[message])
    assert message in str(raised.value)


def test_first_order_refuses_a_cable_that_would_have_to_push():
    tree = stay({"type": "linear"}, (100, 0), ["uy", "uz"], {"weight": [WEIGHT, nodal("B", fx=-5)]})
    assert "would have to push" in run(tree).warnings[0]
