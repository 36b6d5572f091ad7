"""Tuning: more targets than unknowns, bounds on forces, and the lengths to cut."""

import csv
import json

import numpy as np
import pytest
from builders import ALPHA, CANTILEVER, EI, SIMPLE, E, L, example, member, nodal, run, span
from scipy.optimize import minimize
from stage_samples import build, creeping, staged, with_analyses, with_cases
from typer.testing import CliRunner

import intrados
from intrados.analyses.stages.tuning.least_squares import InfeasibleError, least_squares
from intrados.cli import app

approx = pytest.approx
W, H, WIRE = 12.0, 6.0, E * 1e-3
DOWN = {"type": "line", "member": "beam", "fz": -W}
NO_MOMENT = {"member": "beam", "value": "My", "equals": 0}
LEVEL = {"member": "beam", "value": "uz", "equals": 0}
EVEN = {"member": "hangers", "value": "N", "even": True}


def hung(*places, supports=SIMPLE, loads=(DOWN,), **keys):
    """A beam with a vertical hanger at each of these fractions of its span."""
    tree = span(dict(supports), *loads, **keys) | {"plane": "xz"}
    for i, at in enumerate(places):
        tree["nodes"] |= {f"P{i}": {"on": "beam", "at": at}, f"T{i}": [at * L, 0, H]}
        tree["members"][f"h{i}"] = member(f"P{i}", f"T{i}", kind="cable")
        tree["supports"][f"T{i}"] = "pinned"
    tree["supports"] |= {"A": ["ux", "uz"], "B": ["uz"]} if supports is SIMPLE else {}
    return tree | {"groups": {"hangers": [f"h{i}" for i in range(len(places))]}}


def tuning(*targets, **keys):
    return {"apply": ["load"], "adjust": [{"member": "hangers", **keys}], "targets": list(targets)}


def column(stage, key):
    return np.array([getattr(one, key) for one in stage.shop])


def lift(force):
    """Of the middle of the simple beam."""
    return force * L**3 / (48 * EI) - 5 * W * L**4 / (384 * EI)


@pytest.mark.parametrize("divisions", [1, 7])
def test_least_moment_is_least_work_and_so_a_rigid_prop(divisions):
    stage = build(hung(0.5, divisions=divisions), tuning(NO_MOMENT))["1"]
    (cut,), (met,), force = stage.shop, stage.targets, 5 * W * L / 8
    assert cut[:7] == approx(("h0", H - (short := force * H / WIRE), H, -short, -short, force, "1"))
    assert met.rms == approx(W * (L / 2) ** 2 / 320**0.5)
    assert met.worst == approx(W * L**2 / 32)
    before = 5 * W * L**4 / (384 * EI) / (L**3 / (48 * EI) + H / WIRE)
    square = W**2 * L**4 / 120 - 5 * W * before * L**3 / 192 + before**2 * L**2 / 48
    assert (met.rms_before, met.scale) == approx((square**0.5,) * 2)
    assert (cut.least, cut.binds) == (approx(before / 10), None)


def test_a_level_beam_by_its_sine_series():
    n = np.arange(1, 2001, 2.0)
    sag, unit = 4 * W * L / np.pi / n**5, 2 * np.sin(n * np.pi / 2) / n**4
    assert approx(sag @ unit / (unit @ unit)) == build(hung(0.5), tuning(LEVEL))["1"].shop[0].N


def test_weights_share_out_a_conflict():
    middle = {"node": "P0", "value": "uz"}
    stage = build(hung(0.5), tuning(middle | {"equals": 0}, middle | {"equals": 0.004, "weight": 3}))["1"]
    assert stage.value("uz", node="P0") == approx(0.003)


@pytest.mark.parametrize(("key", "force"), [("most", 50.0), ("least", 90.0)])
def test_a_bound_binds(key, force):
    (cut,) = build(hung(0.5), tuning(NO_MOMENT, **{key: force}))["1"].shop
    assert (cut.N, cut.binds, cut.change) == (approx(force), key, approx(-lift(force) - force * H / WIRE))


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_cable_that_would_have_to_push_stays_taut(nonlinear):
    stage = build(hung(0.5), tuning(LEVEL | {"equals": -0.1}), nonlinear=nonlinear)["1"]
    before = 5 * W * L**4 / (384 * EI) / (L**3 / (48 * EI) + H / WIRE)
    assert stage.shop[0].binds == "least"
    assert stage.value("N", member="h0", at=0.5) == approx(before / 10, rel=1e-5)


def test_tuning_before_the_load_comes_draws_a_warning():
    early = tuning(NO_MOMENT) | {"apply": []}
    (warning,) = build(hung(0.5), early, {"apply": ["load"]}).warnings
    assert "targets_at" in warning
    found = build(hung(0.5), early | {"targets_at": "2"}, {"apply": ["load"]})
    assert (found.warnings, found["1"].shop[0].N) == ((), approx(5 * W * L / 8))


def test_even_forces_take_the_least_change_of_length():
    """Any common force is even, so one direction is left open."""
    x = L * np.array([0.2, 0.5, 0.7])
    a, b = np.minimum.outer(x, x), L - np.maximum.outer(x, x)
    flexibility = a * b * (L**2 - a**2 - b**2) / (6 * EI * L) + H / WIRE * np.eye(3)
    sag, unit = W * x * (L**3 - 2 * L * x**2 + x**3) / (24 * EI), flexibility.sum(axis=1)
    stage = build(hung(*x / L), tuning(EVEN))["1"]
    assert column(stage, "N") == approx([force := sag @ unit / (unit @ unit)] * 3)
    assert column(stage, "change") == approx(sag - force * unit)


def test_a_stressed_member_keeps_its_force_exactly():
    stage = tuning(NO_MOMENT) | {"adjust": [{"member": "h0"}], "stress": {"h1": 20}}
    found = build(hung(0.3, 0.7), stage)["1"]
    assert (found.shop[1].N, found.value("uz", node="P0")) == approx((20, 0), abs=1e-9)


def test_the_factor_on_a_load_of_any_size_is_tuned_with_the_lengths():
    tree = with_cases(hung(0.3, 0.7), load=[DOWN], push=[nodal("P1", fz=1e-6)])
    tree["members"].pop("h1"), tree["supports"].pop("T1"), tree["nodes"].pop("T1"), tree.pop("groups")
    found = build(tree, tuning(NO_MOMENT) | {"adjust": [{"member": "h0"}, {"load": "push"}]})["1"]
    assert [found.value("uz", node=node) for node in ("P0", "P1")] == approx([0, 0], abs=1e-10)


def test_factors_on_loads_alone_are_tuned():
    tree = with_cases(hung(), load=[DOWN], push=[{"type": "point", "member": "beam", "at": 0.5, "fz": 1}])
    stage = build(tree | {"groups": {}}, tuning(NO_MOMENT) | {"adjust": [{"load": "push"}]})["1"]
    assert (stage.adjustments[0].amount, stage.shop) == (approx(5 * W * L / 8), ())


@pytest.mark.parametrize(("unit", "metres", "places"), [("mm", 1e-3, 1), ("ft", 0.3048, 4)])
def test_units_do_not_matter(unit, metres, places):
    def found(length, size):
        tree = hung(0.3, 0.6, loads=[DOWN | {"fz": f"{-W} kN/m"}]) | {
            "units": {"force": "kN", "length": length}
        }
        tree["materials"] = {"steel": {"E": "200 GPa", "nu": 0.3}}
        plain = {"material": "steel", "A": "0.02 m^2", "Iy": "4e-4 m^4"}
        tree["sections"] = {"plain": plain, "wire": {"material": "steel", "A": "1e-3 m^2"}}
        nodes = tree["nodes"].items()
        tree["nodes"] = {key: [x / size for x in at] if isinstance(at, list) else at for key, at in nodes}
        return build(tree, tuning(NO_MOMENT, LEVEL | {"equals": "5 mm"}, EVEN))

    changes, other = column(found("m", 1.0)["1"], "change"), found(unit, metres)
    assert column(other["1"], "change") * metres == approx(changes)
    assert list(other.tables())[-1].rows[0][2] == f"{(H + changes[0]) / metres:.{places}f}"


def test_a_later_entry_narrows_the_bounds_of_one_of_a_group():
    stage = tuning(NO_MOMENT) | {"adjust": [{"member": "hangers", "least": 5}, {"member": "h1", "most": 20}]}
    assert [one[-3:] for one in build(hung(0.3, 0.7), stage)["1"].shop] == [(5, None, None), (5, 20, "most")]


@pytest.mark.parametrize("nonlinear", [False, True])
def test_the_length_to_cut_counts_the_fit_and_a_strain_but_no_temperature(nonlinear):
    heat = {"type": "temperature", "change": 30, "members": ["h0"]}
    short = {"type": "strain", "value": -1e-3, "members": ["h0"]}
    tree = with_cases(hung(0.5), load=[DOWN], more=[heat, short])
    stages = {"apply": ["load"]}, {"add": ["h0"], "apply": ["more"], "stress": {"h0": 40}}
    stage = build(tree, *stages, nonlinear=nonlinear)["2"]
    stretched = H - stage.value("uz", node="P0")
    assert stage.shop[0].length == approx(stretched - 40 * H / WIRE - 30 * ALPHA * H, abs=1e-8)
    assert stretched == approx(H - lift(40), abs=1e-6)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_targets_for_a_later_stage_that_has_a_new_support(nonlinear):
    """The tip is caught where the hanger has put it, and is to carry nothing under the later load."""
    tree = hung(0.5, supports=CANTILEVER | {"B": ["uz"]})
    tip = {"node": "B", "value": "uz", "equals": 0.01}
    first = {"adjust": [{"member": "h0"}], "targets": [tip], "targets_at": "3"}
    found = build(tree, first, {"support": ["B"]}, {"apply": ["load"]}, nonlinear=nonlinear)
    force = 0.01 / (5 * L**3 / (48 * EI))
    assert found["3"].value("uz", node="B") == approx(0.01)
    assert found["1"].shop[0].change == approx(-force * (L**3 / (24 * EI) + H / WIRE), rel=1e-4)
    assert found["1"].shop[0][5:7] == (approx(found["3"].value("N", member="h0", at=0.5)), "3")


def test_a_stay_that_is_gone_by_the_targets_is_kept_taut_while_it_stands():
    tree = hung(0.5, supports=CANTILEVER | {"B": ["uz"]})
    first = tuning({"node": "B", "value": "uz", "equals": 0}, most=100) | {"targets_at": "3"}
    found = build(tree, first, {"support": ["B"]}, {"remove": ["h0"]})
    assert found["1"].shop[0][5:7] == (approx(100), "2")
    assert found["3"].value("uz", node="B") == approx((100 * 5 * L**3 / 48 - W * L**4 / 8) / EI)


def test_targets_after_creep():
    """By the age-adjusted modulus, with a hanger that does not creep."""
    tree = creeping(hung(0.5))
    tree["materials"]["strand"], phi, chi = {"E": E}, 2.0, 0.8
    tree["sections"] = tree["sections"] | {"wire": {"material": "strand", "A": 1e-3}}
    first = tuning({"node": "P0", "value": "uz", "equals": 0.006}) | {"targets_at": "2"}
    found = build(tree, first, {"creep": phi})
    soft = L**3 / (48 * EI) * (1 + chi * phi)
    early = 0.006 / (1 + phi * (H / WIRE) / (H / WIRE + soft))
    force = (early - lift(0)) / (L**3 / (48 * EI))
    assert found["1"].shop[0].change == approx(-early - force * H / WIRE)


def test_hangers_cut_for_a_slab_that_hardens_later_give_its_level_in_a_plain_run():
    tree = example("composite-tied-arch") | {"outputs": {}}
    tree["bridge"] |= {"panels": 4}
    tree["bridge"]["deck"]["slab"] |= {"divisions": [2, 2]}
    later = {"pour": ["slab"]}, {"add": ["slab"]}, {"apply": ["crowd"]}
    level = [{"member": "ties", "at": at, "value": "uz", "equals": 0.01} for at in (0.25, 0.5, 0.75)]
    first = {"adjust": [{"member": "hangers"}], "targets": level, "targets_at": "4"}
    shop = build(tree, first, *later, self_weight=True)["1"].shop
    strains = [
        {"type": "strain", "members": [one.member], "value": one.length / one.drawn - 1} for one in shop
    ]
    tree["cases"]["cut"] = {"loads": strains}
    end = build(tree, {"apply": ["cut"]}, *later, self_weight=True)["4"]
    assert [end.value("uz", member="tie2", at=at) for at in (0.25, 0.5, 0.75)] == approx([0.01] * 3)


def network(load=1.0):
    tree = example("network-arch")
    tree["bridge"] |= {
        "panels": 5,
        "span": 50,
        "rib": {"axis": {"shape": "circle", "rise": 9}, "section": "rib"},
    }
    tree["cases"] = {"load": {"loads": [{"type": "deck_line", "weight": 65 * load}]}}
    return {key: one for key, one in tree.items() if key not in ("combinations", "analyses", "outputs")}


def by_strains(tree, names, drawn, changes, kind):
    """Values along rib and tie, and the hangers' forces, from an ordinary analysis with `strain` loads."""
    strains = [
        {"type": "strain", "members": [name], "value": v}
        for name, v in zip(names, changes / drawn, strict=True)
    ]
    tree = with_cases(tree, load=[*tree["cases"]["load"]["loads"], *strains])
    analysis = {"type": kind} | ({"load": "load"} if kind == "nonlinear" else {})
    found = run(tree | {"analyses": {"a": analysis}})["a"]
    found = found if kind == "nonlinear" else found["load"]
    rib, tie = found.along("rib1", 801), found.along("tie1", 801)
    shares = [np.convolve(np.diff(one.s), [0.5, 0.5]) / one.s[-1] for one in (rib, tie, tie)]
    forces = np.array([found.value("N", member=name, at=0.5) for name in names])
    rows = [value * share**0.5 for value, share in zip((rib.My, tie.My, tie.uz), shares, strict=True)]
    return [*rows, (forces - forces.mean()) / len(names) ** 0.5], forces


ALL = [
    *({"member": m, "value": "My", "equals": 0} for m in ("ribs", "ties")),
    LEVEL | {"member": "ties"},
    EVEN,
]


def test_a_network_arch_against_unit_cases_and_a_general_optimiser():
    tree = network()
    stage = build(tree, tuning(*ALL[:3], EVEN | {"weight": 0.01}, least=300, most=420))["1"]
    names, drawn = [one.member for one in stage.shop], column(stage, "drawn")
    tree["bridge"]["hangers"]["kind"] = "truss"
    cases = [
        by_strains(tree, names, drawn, x, "linear") for x in np.eye(len(names) + 1, len(names), -1) / 100
    ]
    weights = [one.weight**0.5 / one.scale for one in stage.targets]
    r = np.array(
        [np.concatenate([w * row for w, row in zip(weights, rows, strict=True)]) for rows, _ in cases]
    )
    n = np.array([forces for _, forces in cases]) / 100
    a, g = (r[1:] - r[0]).T, (n[1:] - n[0]).T
    bounds = {"type": "ineq", "fun": lambda x: np.append(n[0] + g @ x - 3, 4.2 - n[0] - g @ x)}
    best = minimize(
        lambda x: np.sum((r[0] + a @ x) ** 2),
        np.zeros(len(names)),
        jac=lambda x: 2 * a.T @ (r[0] + a @ x),
        constraints=bounds,
        options={"ftol": 1e-14, "maxiter": 500},
    )
    assert column(stage, "change") == approx(best.x / 100, abs=2e-6)
    assert column(stage, "N") == approx(100 * (n[0] + g @ best.x), rel=1e-4)
    assert {one.binds for one in stage.shop} >= {"most", None}


def test_in_second_order_no_nearby_lengths_do_better():
    tree = network(load=4)
    stage = build(tree, tuning(*ALL), nonlinear=True)["1"]
    names, drawn, changes = (
        [one.member for one in stage.shop],
        column(stage, "drawn"),
        column(stage, "change"),
    )
    scales = [one.scale for one in stage.targets]

    def cost(x):
        rows, _ = by_strains(tree, names, drawn, x, "nonlinear")
        return sum(np.sum((row / scale) ** 2) for row, scale in zip(rows, scales, strict=True))

    step = column(build(tree, tuning(*ALL))["1"], "change") - changes
    low, at, high = (cost(changes + k * step) for k in (-1, 0, 1))
    assert at == approx(sum((one.rms / one.scale) ** 2 for one in stage.targets), rel=2e-3)
    assert abs(low - high) / (2 * (low + high - 2 * at)) < 0.05  # where the parabola is least, in steps


def test_a_rank_deficient_network_is_symmetric_and_goes_on_to_later_analyses():
    stage = tuning({"member": "tie1", "at": 0.5, "value": "uz", "equals": 0})
    with pytest.raises(intrados.ModelError, match="there are 1 targets, and 8 things"):
        run(staged(network(), stage))
    tree = staged(network(), stage | {"adjust": [{"member": "hangers", "least": 10}]}, nonlinear=True)
    after = {"type": "nonlinear", "after": {"analysis": "build"}, "load": "none"}
    tree["cases"]["none"] = {"loads": [{"type": "deck_line", "weight": 1e-6}]}
    result = run(with_analyses(tree, later=after))
    changes = column(result["build"]["1"], "change")
    assert changes == approx(changes[::-1], abs=1e-7)
    assert result["later"].value("uz", member="tie1", at=0.5) == approx(0, abs=2e-5)


def test_inelastic_stages_are_tuned_on_the_yielded_hanger():
    tree = hung(0.5, divisions=2)
    tree["materials"]["soft"] = {"E": E, "yield_stress": 5e4, "hardening": 0.1}
    tree["sections"] = tree["sections"] | {"wire": {"material": "soft", "A": 1e-3}}
    (cut,) = build(tree, tuning(NO_MOMENT), inelastic=True)["1"].shop
    assert (cut.N, cut.change) == approx((75, -(50 + 25 / 0.1) * H / WIRE), rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_ill_conditioned_least_squares_meet_the_conditions_of_an_optimum(seed):
    rng, n = np.random.default_rng(seed), 30
    a, g = (
        rng.normal(size=(m, n)) * np.logspace(0, -7, n) @ np.linalg.qr(rng.normal(size=(n, n)))[0]
        for m in (50, n)
    )
    g, b = np.vstack([g, -g]), rng.normal(size=50)
    h = g @ rng.normal(size=n) - rng.uniform(0.01, 1, 2 * n)
    x, binding = least_squares(a, b, g, h)
    _, s, vt = np.linalg.svd(a, full_matrices=False)
    gradient = vt.T @ (np.maximum(s, s[0] / 1000) ** 2 * (vt @ x)) - a.T @ b
    multipliers = np.linalg.lstsq(g[binding].T, gradient)[0]
    assert (g @ x - h).min() > -1e-9
    assert (g @ x)[binding] == approx(h[binding], abs=1e-9)
    assert (multipliers > 0).all()
    assert g[binding].T @ multipliers == approx(gradient, abs=1e-8)


def test_bounds_that_contradict_each_other_are_named():
    with pytest.raises(InfeasibleError) as error:
        least_squares(np.eye(2), np.zeros(2), np.array([[1.0, 1], [0, 1], [-1, -1]]), np.array([2, -9, -1.0]))
    assert error.value.rows.tolist() == [True, False, True]


def test_what_statics_fixes_is_refused():
    tree = hung(0.2, 0.8, supports={"A": ["ux"]})
    with pytest.raises(intrados.SolveError, match='any effect on the target for My of member "beam"'):
        build(tree, tuning(NO_MOMENT))
    with pytest.raises(intrados.SolveError, match=r"no lengths keep the force in member .*h0"):
        build(tree, tuning(LEVEL, most=50))
    assert column(build(tree, tuning(LEVEL))["1"], "N") == approx([W * L / 2] * 2)


FAULTS = [
    ([tuning({"member": "beam", "value": "My"})], "either `equals` or even"),
    ([tuning(EVEN | {"equals": 3})], "either `equals` or even"),
    ([tuning(EVEN | {"member": "h0"})], "several places"),
    ([tuning(NO_MOMENT | {"member": "hangers"})], "has no My along it"),
    ([tuning(NO_MOMENT | {"side": "before"})], "no effect without `at`"),
    ([tuning(NO_MOMENT | {"weight": 2})], "no other target"),
    ([tuning(NO_MOMENT, LEVEL | {"weight": 0})], "a weight from"),
    ([tuning(NO_MOMENT, least=0)], "must stay taut"),
    ([tuning(NO_MOMENT, least=9, most=8)], "more than `least`"),
    ([tuning(NO_MOMENT) | {"adjust": [{"load": "load", "most": 2}]}], "no other unknown"),
    ([tuning(NO_MOMENT) | {"stress": {"h0": 3}}], "sets the length"),
    ([tuning(NO_MOMENT) | {"targets_at": "end"}], 'no stage "end"'),
    ([{"apply": ["load"], "targets_at": "1"}], "no effect without `adjust`"),
    ([{}, tuning(NO_MOMENT) | {"targets_at": "1"}], "is over by then"),
    ([tuning(NO_MOMENT) | {"targets_at": "2"}, tuning(LEVEL)], "is tuned too"),
    ([tuning(EVEN) | {"targets_at": "2"}, {"remove": ["hangers"]}], '"h0" is not there'),
]


@pytest.mark.parametrize(("stages", "words"), FAULTS)
def test_faults(stages, words):
    with pytest.raises(intrados.ModelError, match=words):
        build(hung(0.3, 0.7), *stages)


def test_the_shop_table_is_printed_to_a_tenth_of_a_millimetre_and_exported(tmp_path):
    file, runner = tmp_path / "hung.json", CliRunner()
    file.write_text(json.dumps(staged(hung(0.5), tuning(NO_MOMENT, most=50)) | {"format": 1}))
    length = H - lift(50) - 50 * H / WIRE
    printed = runner.invoke(app, ["run", str(file)]).output
    assert f"{length:.4f}" in printed
    assert "binds is `most` for 1 of the 1" in " ".join(printed.split())
    stage = json.loads(runner.invoke(app, ["run", str(file), "--json"]).stdout)["analyses"]["build"][
        "stages"
    ]["1"]
    assert (stage["shop"][0]["length"], stage["targets"][0]["of"]) == (approx(length), 'member "beam"')
    runner.invoke(app, ["export", str(file), "-o", str(tmp_path / "out.csv")])
    (row,) = csv.DictReader((tmp_path / "out-shop.csv").read_text(encoding="utf-8-sig").splitlines())
    assert float(next(one for key, one in row.items() if key.startswith("length"))) == approx(length)
    assert (tmp_path / "out-targets.csv").exists()
