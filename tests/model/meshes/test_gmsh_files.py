"""Gmsh's groups, in each version of its file (see groups.geo)."""

import math
from pathlib import Path

import builders as b
import pytest

import intrados

HERE = Path(__file__).parent
VERSIONS = ["22", "22-binary", "40", "41-all"]


def load(file, **keys):
    mesh = {"file": str(file), "members": {"lines": {"section": "plain"}}, **keys}
    return intrados.load(b.frame({}, {}, {}) | {"mesh": mesh})


def length(model, group):
    return sum(math.dist(*(model.nodes[n] for n in model.members[m].nodes)) for m in model.groups[group])


def edited(tmp_path, name, *changes):
    text = (HERE / name).read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize("version", [*VERSIONS, "41-partitioned"])
def test_an_entity_is_in_all_its_groups_and_points_may_share_a_name_with_curves(version):
    model = load(HERE / f"groups-{version}.msh", supports={"pier": "fixed", "physical_4": ["uz"]})
    lengths = {group: length(model, group) for group in model.groups}
    assert lengths == pytest.approx({"lines": 10, "physical_1": 4, "physical_2": 8, "pier": 2})
    assert sorted(model.nodes[node] for node in model.supports) == [(0, 0, 0), (4, 0, -2), (8, 0, 0)]
    assert (model.nodes["pier"], model.nodes["west"]) == ((4, 0, -2), (0, 0, 0))
    assert not model.warnings


def test_every_version_gives_the_same_model():
    first, *others = (load(HERE / f"groups-{version}.msh") for version in VERSIONS)
    for other in others:
        assert (other.members, other.groups) == (first.members, first.groups)
        assert other.nodes == {name: pytest.approx(place) for name, place in first.nodes.items()}


def test_two_curves_between_the_same_points_are_two_members_in_version_2(tmp_path):
    nodes = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n10 0 0 0\n2000000000 5 0 0\n$EndNodes\n"
    # Curve 1 is in groups 1 and 2, and curve 2 is in group 1.
    rows = [f"{i} 1 2 {tags} 10 2000000000\n" for i, tags in enumerate(("1 1", "2 1", "1 2"), 1)]
    (tmp_path / "twins.msh").write_text(f"{nodes}$Elements\n3\n{''.join(rows)}$EndElements\n")
    model = load(tmp_path / "twins.msh")
    assert (model.groups["physical_1"], model.groups["physical_2"]) == (("lines_1", "lines_2"), ("lines_1",))
    assert any("lines 1 and 2 join the same points" in warning for warning in model.warnings)


def test_a_curve_that_its_group_takes_backwards_is_warned_of(tmp_path):
    model = load(edited(tmp_path, "arch-41.msh", (" 1 2 2 1 -3", " 1 -2 2 1 -3")))
    assert model.members[model.groups["tie"][0]].nodes == ("west", "east")
    assert 'the group "tie" lists a curve with a minus sign' in model.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("6 17 1 17", "6 18 1 18", "it announces 18 nodes, and has 17"),
        ("6 17 1 17", "5 17 1 17", "$Nodes does not end where"),
        ("\n-10000 0 0", "\n-10000,5 0 0", 'near line 28: "-10000,5" stands where a number should'),
        ("0 3 0 1\n2\n", "0 3 0 1\n1\n", "node 1 is defined twice"),
        ("0 3 0 1\n2\n", "0 3 0 1\n99\n", "node 2, which the file does not define"),
        ("4.1 0 8", "5.0 0 8", 'the format "5.0 0 8" is not known'),
    ],
)
def test_a_file_that_does_not_hold_what_it_announces(tmp_path, old, new, words):
    with pytest.raises(intrados.ModelError) as caught:
        load(edited(tmp_path, "arch-41.msh", (old, new)))
    assert words in str(caught.value)
