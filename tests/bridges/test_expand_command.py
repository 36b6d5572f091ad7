"""`intrados expand`, and how a file's own entries join those of its bridge."""

import json
import pickle
import tomllib

import pytest
from builders import ROOT, SIMPLE, command, span
from frame_samples import FRAME, GRID, SPINE, WEIGHT, described, refused, respond

import intrados
from intrados.cli.new import STARTERS
from intrados.model import FrameBridge, FrameDeck, FrameLegs

FILES = [*sorted((ROOT / "examples").glob("*.toml")), *STARTERS.values()]
STRUCTURE = ("units", "plane", "materials", "sections", "nodes", "members", "groups", "supports")


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_the_expanded_model_is_the_same_and_gives_the_same_answers(file):
    tree = tomllib.loads(command("expand", file).stdout)
    assert tree == json.loads(command("expand", file, "--json").stdout)
    assert not {"bridge", "parameters"} & set(tree)
    model, plain = intrados.load(file), intrados.load(tree)
    for table in (*STRUCTURE, "cases", "combinations", "analyses", "outputs"):
        assert getattr(plain, table) == getattr(model, table), table
    # With the same tables, the cheapest analysis is proof enough.
    linear = {"analyses": {"first": {"type": "linear"}}, "outputs": {}}
    if not model.cases:
        linear["cases"] = {"own": {"loads": [{"type": "self_weight"}]}}
    one, other = (intrados.run(each.replace(**linear))["first"] for each in (model, plain))
    for load in one:
        for node in model.supports:
            assert other[load].reaction(node).tolist() == one[load].reaction(node).tolist()


def test_each_entry_has_a_line_and_parameters_can_be_set():
    lines = command("expand", STARTERS["frame"], "--set", "span=20").stdout.splitlines()
    assert "right_knee1 = [20, 0, 6]" in lines
    assert 'left_footing = { fix = ["ux", "uy", "uz", "rx", "rz"] }' in lines
    assert '  { type = "self_weight" },' in lines


def test_awkward_names_survive(tmp_path):
    tree = span(SIMPLE) | {
        "title": 'Pont "é"\n二',
        "cases": {"a.b = 0": {"loads": [{"type": "self_weight"}]}},
    }
    file = tmp_path / "model.json"
    file.write_text(json.dumps(tree))
    assert intrados.load(tomllib.loads(command("expand", file).stdout)) == intrados.load(tree)


def test_a_fault_prints_no_model():
    done = command("expand", STARTERS["frame"], "--set", "span=-1")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "bridge.span: must be greater than zero" in done.stderr


def test_a_file_adds_members_to_its_bridge_and_replaces_supports():
    """A prop at midspan and both ends clamped make two fixed beams."""
    tree = described(
        SPINE,
        {"type": "deck_line", "weight": 10},
        nodes={"middle": {"on": "stringer1_1", "at": 0.5}, "ground": [6, 0, -3]},
        members={"prop": {"nodes": ["ground", "middle"], "section": "cross"}},
        supports=dict.fromkeys(("bearing1_0", "bearing1_1", "ground"), "fixed"),
        plane="xz",
    )
    _, response = respond(tree, "axial", "shear")
    assert response.value("N", member="prop", at=0) == pytest.approx(-60)
    assert response.value("My", member="stringer1_1", at=0) == pytest.approx(-10 * 6**2 / 12)


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"nodes": {"left_knee1": [0, 0, 0]}}, "nodes.left_knee1: the bridge makes a node"),
        ({"members": {"deck": {"nodes": ["a", "b"]}}}, "members.deck: the bridge makes a group"),
        ({"groups": {"deck1": ["left_leg1"]}}, "groups.deck1: the bridge makes a member"),
        ({"supports": {"left_foting": "fixed"}}, 'did you mean "left_footing"?'),
        ({"supports": {"left_footing": {"fix": []}}}, "supports.left_footing: holds nothing"),
    ],
)
def test_a_fault_in_the_file_s_own_entries_stays_there(tables, fault):
    (found,) = refused(described(FRAME, **tables))
    assert fault in found


def test_a_fault_in_generated_entries_is_given_once_at_the_key_that_made_them():
    tree = described(FRAME | {"strips": None, "legs": {"section": [[0, "girder"], [1, "given"]]}})
    tree["sections"]["given"] = {"material": "concrete", "A": 1, "Iy": 1, "Iz": 1, "J": 1}
    assert {fault.partition(":")[0] for fault in refused(tree)} == {"bridge.legs"}


def test_a_bridge_is_built_again_with_new_parameters_and_pickles():
    model = intrados.load(
        described(GRID | {"span": "L"}, {"type": "deck_line", "weight": 1}, parameters={"L": 12})
    )
    longer = pickle.loads(pickle.dumps(model)).with_parameters(L=15)
    assert longer.nodes["bearing1_1"] == (15, -3, 0)
    assert intrados.load(longer.to_dict()) == longer


def test_a_bridge_can_be_written_with_classes():
    parts = {"deck": FrameDeck(depth=0.6), "legs": FrameLegs(depth="700 mm")}
    bridge = FrameBridge(span=12, height=5, width=8, material="concrete", **parts)
    made = intrados.Model(**described(FRAME) | {"bridge": bridge})
    assert made.members == intrados.load(described(FRAME)).members


def test_a_slip_of_units_is_reported_only_in_the_file_s_own_material():
    tree = described(
        FRAME | {"strips": 2}, materials={"concrete": {"E": 3e3, "nu": 0.2, "unit_weight": WEIGHT}}
    )
    assert [warning.partition(":")[0] for warning in intrados.load(tree).warnings] == ["materials.concrete.E"]
