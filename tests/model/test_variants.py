"""A variant shares work with the model that it comes from, and yet is just what loading it afresh gives."""

import gc
import pickle
import random
import tomllib
import weakref
from dataclasses import fields, is_dataclass
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import intrados
from intrados.analyses.registry import is_staged
from intrados.analyses.runner import ready
from intrados.geometry.curves import Curve
from intrados.model.model import parameter_of
from intrados.model.parsing import reader

EXAMPLES = Path(__file__).parents[2] / "examples"
SLOW_TO_SHAPE = ("filled-arch", "cambered-tied-arch")
STEEL = {"E": "E", "nu": 0.3, "unit_weight": 77, "alpha": "alpha"}
FRAME = {
    "units": {"force": "kN", "length": "m"},
    "parameters": {"x": 8, "h": 4, "top": "2 * h", "at": 0.5, "depth": 0.4, "k": 1e4, "E": 2e8, "alpha": 1e-5}
    | {"push": 5, "parts": 2, "factor": 1.5, "roll": 0},
    "materials": {"steel": STEEL},
    "sections": {"box": {"material": "steel", "shape": "tube", "diameter": "depth", "thickness": 0.02}},
    "nodes": {"A": [0, 0, 0], "B": [0, 0, 4], "C": ["x", 0, "h"], "D": [8, 0, 0], "E": [0, 0, "top"]}
    | {"M": {"on": "beam", "at": "at"}},
    "members": {
        "left": {"nodes": ["A", "B"], "section": "box", "divisions": "parts"},
        "beam": {"nodes": ["B", "C"], "section": "box", "roll": "roll"},
        "right": {"nodes": ["D", "C"], "section": "box", "kind": "truss"},
        "stay": {"nodes": ["M", "E"], "section": "box"},
    },
    "supports": {"A": {"fix": ["ux", "uy", "uz", "rx", "rz"], "springs": {"ry": "k"}}, "D": "pinned"},
    "cases": {
        "push": {"loads": [{"type": "nodal", "node": "B", "fx": "push"}, {"type": "self_weight"}]},
        "point": {"loads": [{"type": "point", "member": "beam", "at": {"x": 3}, "fz": -9}]},
        "heat": {"loads": [{"type": "temperature", "change": 20}]},
        "wind": {"loads": [{"type": "wind", "members": ["left"], "pressure": 1, "direction": "x"}]},
    },
    "combinations": {"all": {"push": "factor", "point": 1, "heat": 1, "wind": 1}},
    "analyses": {"first": {"type": "linear"}},
    "outputs": {
        "sway": {"analysis": "first", "load": "all", "node": "C", "value": "ux", "expect": "x / 100"}
    },
}
# Among them: nodes that meet, a load off its member, a tube with no bore, and a doubtful modulus.
CHOICES = {
    "x": [8, 9, 0, 2, "h", "2 kN"],
    "h": [4, 5, 2, 0],
    "top": ["2 * h", 7, 4.001],
    "at": [0.5, 0.25, 0, 1, 2],
    "depth": [0.4, 0.5, 0.03],
    "k": [1e4, 1e5, 0],
    "E": [2e8, 2.1e8, 200],
    "alpha": [1e-5, 2e-5],
    "push": [5, -5, "1 / 0"],
    "parts": [2, 3, 2.5],
    "factor": [1.5, 1],
    "roll": [0, 30],
}


def contents(value):
    """All that a structure holds, in a form that compares to the bit and in order."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, dict):
        return [(key, contents(item)) for key, item in value.items()]
    if isinstance(value, tuple | list):
        return list(map(contents, value))
    if isinstance(value, Curve):
        return value.point(value.breaks).tolist()
    if is_dataclass(value):
        kept = (one.name for one in fields(value) if one.compare and one.name not in ("bodies", "orders"))
        return [contents(getattr(value, name)) for name in kept]
    return value


def outcome(make, solve):
    try:
        model = make()
        found = [model.warnings, model.to_dict(), [parameter_of(model, name) for name in model.parameters]]
        structure = ready(model, staged=is_staged(model))
        found += [contents(structure), structure.rank.tolist(), structure.warnings()]
        if solve:
            found += [(result := intrados.run(model)).checks, result.warnings]
    except intrados.IntradosError as error:
        return None, (type(error), str(error))
    return model, found


def walk(tree, changes, solve=False):
    """Makes each variant from the last that was valid, and returns the faults."""
    model, values, faults = intrados.load(tree), {}, []
    ready(model, staged=is_staged(model)).warnings()
    for change in changes:
        variant, found = outcome(lambda: model.with_parameters(**change), solve)  # noqa: B023
        assert found == outcome(lambda: intrados.load(tree, values | change), solve)[1], values | change  # noqa: B023
        if variant is None:
            faults.append(found[1])
        else:
            model, values = variant, values | change
    return "\n".join(faults)


def with_every_number_a_parameter(tree):
    parameters, names = dict(tree.get("parameters", {})), (f"p_{i}" for i in count())

    def named(value):
        if isinstance(value, dict):
            return {key: named(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(named, value))
        if type(value) not in (int, float):
            return value
        parameters[name := next(names)] = value
        return name

    tables = named({key: table for key, table in tree.items() if key not in ("format", "parameters")})
    return tables | {"parameters": parameters}


def test_a_frame_gives_the_faults_warnings_and_answers_of_a_fresh_load():
    draw = random.Random(1)
    each = [{name: value} for name, values in CHOICES.items() for value in (*values[1:], values[0])]
    mixed = [{name: draw.choice(CHOICES[name]) for name in draw.sample(list(CHOICES), 2)} for _ in range(25)]
    each += [{"x": 9, "h": 0, "top": 7}, {"k": 0}, {"h": 4}]
    faults = walk(FRAME, each + mixed, solve=True)
    for words in ("has no length", "is a mechanism", "is off member", "thickness", "divides by zero"):
        assert words in faults


@pytest.mark.parametrize("name", sorted({one.stem for one in EXAMPLES.glob("*.toml")} - {*SLOW_TO_SHAPE}))
def test_an_example_with_any_number_changed_is_as_if_loaded_afresh(name):
    tree = with_every_number_a_parameter(tomllib.loads((EXAMPLES / f"{name}.toml").read_text("utf-8")))
    numbers = [(key, value) for key, value in tree["parameters"].items() if not isinstance(value, str)]
    draw = random.Random(name)
    chosen = draw.sample(numbers, min(6, len(numbers)))
    walk(tree, [{key: draw.choice([value + 1, value + 2, 0.9 * value, 0])} for key, value in chosen])


def test_names_that_come_and_go_with_the_count_of_panels():
    tree = tomllib.loads((EXAMPLES / "tied-arch.toml").read_text("utf-8"))
    tree["parameters"]["panels"], tree["bridge"]["panels"] = 12, "panels"
    tree["cases"]["axle"] = {"loads": [{"type": "nodal", "node": "tie1_11", "fz": -100}]}
    changes = [{"panels": 14}, {"rib_depth": 0.8}, {"panels": 10}, {"panels": 12}, {"tie_depth": 0.01}]
    assert 'there is no node "tie1_11"' in walk(tree, changes, solve=True)


def test_what_a_parameter_leaves_alone_is_not_made_again():
    first = ready(intrados.load(FRAME))
    second = ready(first.model.with_parameters(depth=0.5))
    assert second.model.members is first.model.members
    assert second.bodies is first.bodies
    assert second.cases["point"] is first.cases["point"]
    one, other = (intrados.run(first.model.with_parameters(push=push))["first"]["all"] for push in (6, 7))
    assert one.solution.mesh is other.solution.mesh


def test_a_chain_of_variants_holds_on_to_none_of_them():
    model, gone = intrados.load(FRAME), []
    for i in range(4):
        model = model.with_parameters(h=4 + i / 10)
        gone += [weakref.ref(model), weakref.ref(intrados.run(model)["first"].job.structure.layout)]
    gc.collect()
    assert [one() for one in gone[:-2]] == [None] * 6


def test_a_pickle_holds_the_variant_and_nothing_that_it_shares():
    variant = intrados.load(FRAME).with_parameters(h=5).with_parameters(x=9)
    stored = pickle.dumps(variant)
    intrados.run(variant)
    assert len(pickle.dumps(variant)) == len(stored)
    assert b"Memo" not in stored
    assert pickle.loads(stored).with_parameters(k=5) == intrados.load(FRAME, {"h": 5, "x": 9, "k": 5})


@pytest.mark.parametrize("odd", [1, 2.0, True, "x", "A", "cable", "2 kN", 1e31, float("nan"), None, [1], {}])
def test_simple_entries_are_read_as_the_schema_reads_them(odd, monkeypatch):
    member, load = {"nodes": ["A", "C"], "section": "box"}, {"type": "nodal", "node": "B", "fx": 1}
    extras = [("nodes", [1, odd, 2]), ("members", member | {"nodes": ["B", odd]})]
    extras += [("members", member | {key: odd}) for key in ("nodes", "section", "kind", "divisions")]
    extras += [("cases", {"loads": [load | {key: odd}]}) for key in ("type", "node", "fx", "fq")]
    trees = [FRAME | {table: FRAME[table] | {"extra": entry}} for table, entry in extras]

    def read(tree):
        try:
            model = intrados.load(tree)
        except intrados.ModelError as error:
            return str(error)
        return repr([model.nodes, model.members, model.cases])

    plainly = list(map(read, trees))
    monkeypatch.setattr(reader, "PLAIN_READERS", {})
    assert plainly == list(map(read, trees))
