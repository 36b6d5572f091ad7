"""Building, varying and storing a model in code."""

import copy
import json
import pickle
import re
import tomllib
from contextlib import suppress
from dataclasses import fields, is_dataclass
from types import MappingProxyType

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from model_samples import CASES, only_fault, portal

import intrados
from intrados.errors import ModelError
from intrados.model import (
    At,
    Case,
    CircularAxis,
    Linear,
    LineLoad,
    Material,
    Member,
    Model,
    Output,
    Rectangle,
    Support,
    Units,
    read_model,
    read_position,
    schema,
    suggest,
)
from intrados.model.tables import Tables

REFERENCE = CASES.parents[1] / "docs" / "model-file.md"


def arch():
    return Model(
        units=Units(force="kN", length="m"),
        parameters={"span": 50},
        materials={"concrete": Material(E="30 GPa", nu=0.2)},
        sections={"rib": Rectangle(material="concrete", width="800 mm", depth=1)},
        nodes={"A": (0, 0, 0), "B": ["span", 0, 0]},
        members={"rib": Member(nodes=("A", "B"), section="rib", axis=CircularAxis(rise="span / 5"))},
        supports={"A": "hinged", "B": Support(fix=("uz",), springs={"ux": "2 kN/mm"})},
        cases={"snow": Case(loads=(LineLoad(member="rib", fz=(-1, "-2 N/mm"), from_=At(x="span / 2")),))},
        analyses={"first": Linear()},
        outputs={"thrust": Output(analysis="first", node="A", value="fx")},
    )


def test_a_model_made_in_code_reads_back_in_its_units():
    model = arch()
    assert model.materials["concrete"] == Material(E=30e6, nu=0.2)
    assert repr(model.nodes["B"]) == "(50.0, 0.0, 0.0)"
    assert model.supports["A"] == Support(fix=("ux", "uy", "uz", "rx", "rz"))
    assert model.supports["B"].springs == {"ux": 2000}
    assert model.cases["snow"].loads == (LineLoad(member="rib", fz=(-1, -2), from_=At(x=25)),)
    assert model.outputs["thrust"].load == "snow"
    assert (model.title, model.plane, model.file, model.warnings) == ("", None, None, ())


def test_to_dict_keeps_the_files_keys_and_the_expressions():
    load = {"member": "rib", "fz": [-1, "-2 N/mm"], "from": {"x": "span / 2"}, "type": "line"}
    assert arch().to_dict()["cases"] == {"snow": {"loads": [load]}}
    assert Model.from_dict(arch().to_dict()) == arch()


@pytest.mark.parametrize("file", sorted((CASES / "core").glob("*.toml")), ids=lambda file: file.stem)
def test_a_file_survives_json_pickle_and_its_own_tables(file):
    model = read_model(file)
    assert model.to_dict() == tomllib.loads(file.read_text(encoding="utf-8"))
    assert Model.from_dict(json.loads(json.dumps(model.to_dict()))) == model
    assert pickle.loads(pickle.dumps(model)).with_parameters() == model
    assert Model(**{table.name: getattr(model, table.name) for table in fields(Tables)}) == model


def test_variants_keep_expressions_alive_and_leave_the_original_alone():
    model = arch()
    variant = model.replace(supports={"A": "fixed"}).with_parameters(span="8000 cm")
    assert (variant.members["rib"].axis.rise, list(variant.supports)) == (16, ["A"])
    assert variant.replace(title="wide").parameters == {"span": 80}
    assert model == arch()
    with pytest.raises(ModelError, match='did you mean "span"'):
        model.with_parameters(spam=1)
    with pytest.raises(ModelError, match='did you mean "nodes"'):
        model.replace(node={})


def test_a_model_cannot_be_changed():
    tree = portal()
    model = read_model(tree)
    tree["nodes"]["A"][0] = model.to_dict()["nodes"]["A"][0] = 9
    assert model.with_parameters().nodes["A"] == (0, 0, 0)
    assert hash(model) == hash(read_model(portal()))
    with pytest.raises(AttributeError):
        model.title = "other"
    for table in (model.nodes, model.combinations["service"], model.supports["B"].springs):
        with pytest.raises(TypeError, match="cannot be changed"):
            table.clear()


def test_arrays_proxies_and_generators_serve_as_input():
    tree = portal()
    tree["nodes"] = MappingProxyType(
        tree["nodes"] | {"A": np.zeros(3), "C": [np.int64(0), np.float32(0), 10]}
    )
    tree["cases"]["live"]["loads"] = (load for load in tree["cases"]["live"]["loads"])
    model = read_model(tree)
    assert model == read_model(json.loads(json.dumps(model.to_dict()))) == read_model(portal())


def test_a_tree_that_holds_itself_is_refused():
    tree = portal()
    tree["nodes"]["A"] = [tree, 0, 0]
    assert only_fault(tree).startswith("nodes.A[1]: must be a number")


def test_factors():
    model = read_model(portal())
    assert model.factors("service") == {"dead": 1.2, "live": 1.6}
    assert model.factors("live") == {"live": 1}
    with pytest.raises(ModelError, match='did you mean "service"'):
        model.factors("servise")


def test_positions_given_to_the_api():
    positions = [0.5, "1 / 4", {"x": "span / 2"}, At(s="300 cm")]
    assert [read_position(arch(), position) for position in positions] == [0.5, 0.25, At(x=25), At(s=3)]


@pytest.mark.parametrize("position", [2, True, None, "3 m", {"y": 1}, At(), At(x=1, s=1)])
def test_bad_positions_given_to_the_api(position):
    with pytest.raises(ModelError, match=r"^at"):
        read_position(arch(), position)


def test_suggestions():
    assert suggest("relase", ["roll", "release"]) == 'did you mean "release"?'
    assert suggest("q", ["roll", "release"]) == 'use "roll" or "release"'
    assert suggest("q", []) == "none is defined"


def test_the_reference_names_every_key_and_its_model_is_valid():
    text = REFERENCE.read_text(encoding="utf-8")
    manual = "".join(page.read_text(encoding="utf-8") for page in REFERENCE.parent.glob("*.md"))
    kinds = [Tables, *(kind for kind in vars(schema).values() if is_dataclass(kind))]
    kinds = [kind for kind in kinds if kind.__module__ != "intrados.model.fields"]
    keys = {field.name.removesuffix("_") for kind in kinds for field in fields(kind)}
    assert keys - set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual)))) == set()
    example = re.search(r"```toml\n(.*?)```", text, re.DOTALL)[1]
    assert read_model(tomllib.loads(example)).warnings == ()


def slots(tree):
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        yield tree, key
        if isinstance(value, dict | list):
            yield from slots(value)


PIECES = "span h ft in kip deg m kg degC sqrt( tan( max( A rib line type x 0 1 2.5 1e308 1e-320"
WORDS = st.sampled_from([*PIECES.split(), *"+-*/^()'\"²% ", ", "])
JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.lists(WORDS, max_size=7).map("".join),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.data())
def test_a_mutated_model_is_refused_or_is_finite_and_round_trips(data):
    tree = portal()
    for _ in range(data.draw(st.integers(1, 2))):
        places = list(slots(tree))
        parent, key = data.draw(st.sampled_from(places))
        other, other_key = data.draw(st.sampled_from(places))
        parent[key] = data.draw(JUNK | st.just(copy.deepcopy(other[other_key])))
    try:
        model = read_model(tree)
    except ModelError:
        return
    assert not re.search(r"\b(nan|inf)\b", repr([getattr(model, table.name) for table in fields(Tables)]))
    assert read_model(json.loads(json.dumps(model.to_dict(), allow_nan=False))) == model


def test_a_variant_is_the_model_that_its_own_tree_describes():
    """Entries that use no parameter are carried over, and no other may be."""
    folder = REFERENCE.parent.parent
    models = [intrados.load(file) for file in sorted(folder.glob("examples/*.toml"))]
    models += [read_model(portal()), intrados.load(folder / "tests/cases/nettleton-plain.toml")]
    changed = 0
    for model in models:
        for name, value in model.parameters.items():
            with suppress(ModelError):
                variant = model.with_parameters(**{name: 0.99 * value}).with_parameters(
                    **{name: 1.01 * value}
                )
                assert variant == variant.from_dict(variant.to_dict())
                changed += variant != model
    assert changed > 20
