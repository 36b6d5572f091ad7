"""The JSON Schema accepts what the reader accepts, and catches what an editor can."""

import json
import tomllib

import jsonschema
import pytest
from builders import CANTILEVER, ROOT, command, nodal, random_frame, span

import intrados

FILES = [
    file
    for folder in ("examples", "intrados", "tests/cases")
    for file in sorted((ROOT / folder).rglob("*.toml"))
    if file.parent.name != "refused"
]


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(command("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


def test_every_model_that_ships_is_valid(validator):
    trees = {file.name: tomllib.loads(file.read_text(encoding="utf-8")) for file in FILES}
    trees["random"] = intrados.load(random_frame(1)).to_dict()
    assert len(trees) > 40
    assert [name for name, tree in trees.items() if not validator.is_valid(tree)] == []


@pytest.mark.parametrize(
    "change",
    [
        {"members": {"beam": {"nodes": ["A", "B"], "section": "plain", "relase": {}}}},
        {"members": {"beam": {"nodes": ["A"], "section": "plain"}}},
        {"members": {"beam": {"nodes": ["A", "B"], "section": "plain", "divisions": 0}}},
        {"materials": {"steel": {"E": -1}}},
        {"supports": {"A": "clamped"}},
        {"cases": {"load": {"loads": [{"node": "B", "fz": 1}]}}},
        {"analyses": {"second": {"type": "nonlinear"}}},
        {"format": 2},
    ],
)
def test_what_it_refuses_the_reader_refuses_too(validator, change):
    tree = span(CANTILEVER, nodal("B", fz=1))
    assert validator.is_valid(tree)
    assert not validator.is_valid(tree | change)
    with pytest.raises(intrados.ModelError):
        intrados.load(tree | change)


def test_a_json_file_may_say_where_its_schema_is(validator):
    tree = span(CANTILEVER)
    assert validator.is_valid(tree | {"$schema": "intrados.schema.json"})
    assert intrados.load(tree | {"$schema": "intrados.schema.json"}) == intrados.load(tree)
