"""Models that take their nodes and members from files that Gmsh wrote (see arch.geo), and from others."""

import json
import math
import pickle
import shutil
from pathlib import Path

import meshio
import numpy as np
import pytest
import tomli_w
from builders import EA, EI, SECTIONS, E, G, command, line, nodal

import intrados

HERE = Path(__file__).parent
MEMBERS = {"rib": {"section": "plain"}, "tie": {"section": "wire", "kind": "truss"}}
SUPPORTS = {"west": "hinged", "east": ["uz"]}


def model(file, loads=(), **keys):
    return {
        "units": {"force": "kN", "length": "m"},
        "plane": "xz",
        "materials": {"steel": {"E": E, "G": G}},
        "sections": SECTIONS,
        "mesh": {"file": str(HERE / file), "length": "mm", "members": MEMBERS, "supports": SUPPORTS, **keys},
        **({"cases": {"load": {"loads": list(loads)}}} if loads else {}),
    }


def tie_force(chords):
    """Under a unit load at the crown of the polygon, by virtual work."""
    angles = np.linspace(0, math.pi / 2, chords // 2 + 1)
    x, z = 10 * (1 - np.cos(angles)), 10 * np.sin(angles)
    dx, dz = np.diff(x), np.diff(z)
    length = np.hypot(dx, dz)

    def bending(a, b):
        return length @ (2 * a[:-1] * b[:-1] + a[:-1] * b[1:] + a[1:] * b[:-1] + 2 * a[1:] * b[1:]) / (6 * EI)

    opening = 2 * (bending(x / 2, z) - (dx * dz / 2 / length).sum() / EA)
    return opening / (2 * (bending(z, z) + (dx**2 / length).sum() / EA) + 20 / (E * 1e-3))


def refusal(tree):
    with pytest.raises(intrados.ModelError) as caught:
        intrados.run(intrados.load(tree))
    return str(caught.value)


@pytest.mark.parametrize("file", ["arch-41.msh", "arch-binary.msh", "arch-22.msh", "arch.inp"])
def test_named_groups_choose_sections_and_supports(file):
    loaded = intrados.load(model(file, [nodal("crown", fz=-1)]))
    half = "left_half" if file.endswith("inp") else "left half"
    assert [len(loaded.groups[name]) for name in ("rib", "tie", half, "lines")] == [16, 1, 8, 17]
    result = intrados.run(loaded)
    assert result["linear"]["load"].value("N", member="tie_1", at=0.5) == pytest.approx(tie_force(16), 1e-7)
    assert not result.warnings


def test_an_array_of_whole_numbers_makes_groups():
    members = {"CellEntityIds_1": MEMBERS["rib"], "CellEntityIds_2": MEMBERS["tie"]}
    supports = {"CellEntityIds_4": "hinged", "CellEntityIds_5": ["uz"]}
    tree = model("arch.vtk", [nodal("CellEntityIds_6", fz=-1)], members=members, supports=supports)
    response = intrados.run(intrados.load(tree))["linear"]["load"]
    assert response.value("N", member="CellEntityIds_2_1", at=0) == pytest.approx(tie_force(16), 1e-7)


def test_the_inner_point_of_a_line_divides_it():
    assert "mesh.members.tie: has lines with inner points" in refusal(model("arch-quadratic.msh"))
    loaded = intrados.load(model("arch-quadratic.msh", members={"lines": {"section": "plain"}}))
    lengths = [math.dist(*(loaded.nodes[n] for n in loaded.members[m].nodes)) for m in loaded.groups["rib"]]
    assert lengths == pytest.approx([20 * math.sin(math.pi / 64)] * 32, 1e-6)


def test_a_line_load_on_a_group():
    tree = model("arch-41.msh", [line("left half", fz=-2, per="projection")])
    response = intrados.run(intrados.load(tree))["linear"]["load"]
    assert [response.reaction(node)[2] for node in ("west", "east")] == pytest.approx([15, 5])
    message = refusal(model("arch-41.msh", [line("rib", (0, 0.5), fz=[-1, -2])]))
    assert all(f'loads[1].{key}: "rib" is a group' in message for key in ("from", "to", "fz"))


def test_cells_that_are_not_lines_are_refused_until_they_are_skipped_by_name():
    count = len(meshio.gmsh.read(HERE / "arch-wall.msh").cells_dict["triangle"])
    message = refusal(model("arch-wall.msh"))
    assert f"{count} triangle" in message
    assert 'skip = ["triangle"]' in message
    assert len(intrados.load(model("arch-wall.msh", skip=["Triangle"])).members) == 17


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"members": {"rib": MEMBERS["rib"]}}, "mesh.members: 1 of the mesh's lines have no section"),
        ({"members": MEMBERS | {"ribs": MEMBERS["rib"]}}, "mesh.members.ribs: the mesh has no such group"),
        ({"members": MEMBERS | {"left half": {"section": "heavy"}}}, 'shares a line with "rib"'),
        ({"members": MEMBERS | {"tie": {}}}, "mesh.members.tie: a beam needs"),
        (
            {"members": MEMBERS | {"tie": {"section": "wyre"}}},
            "mesh.members.tie.section: there is no",
        ),
        ({"supports": SUPPORTS | {"springings": "fixed"}}, 'shares a point with "west"'),
        ({"supports": {"wets": "fixed"}}, 'did you mean "west"'),
        ({"length": "kN"}, "mesh.length: "),
        ({"skip": ["quad"]}, "mesh.skip[1]: the mesh has no cells"),
        ({"file": "none.msh"}, 'mesh.file: cannot read "none.msh"'),
        ({"file": "frame.dxf"}, "must end in"),
    ],
)
def test_faults(keys, words):
    tree = model("arch-41.msh")
    tree["mesh"] |= keys
    assert words in refusal(tree)


@pytest.mark.parametrize("file", ["arch-41.msh", "arch-binary.msh", "arch-22.msh"])
def test_a_file_that_is_cut_short_is_refused(file, tmp_path, capsys):
    data = (HERE / file).read_bytes()
    for size in range(0, len(data) - 15, 41):
        (tmp_path / file).write_bytes(data[:size])
        assert "mesh.file: " in refusal(model(tmp_path / file))
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_gmsh_file_that_an_editor_saved(tmp_path, encoding):
    text = (HERE / "arch-41.msh").read_text(encoding="utf-8").replace("left half", "moitié")
    (tmp_path / "arch.msh").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    loaded, clean = (intrados.load(model(file)) for file in (tmp_path / "arch.msh", "arch-41.msh"))
    assert (loaded.nodes, loaded.groups["moitié"]) == (clean.nodes, clean.groups["left half"])


def test_the_mesh_is_found_beside_the_model_and_read_once(tmp_path):
    folder = tmp_path / "pont à arc"
    folder.mkdir()
    shutil.copy(HERE / "arch-41.msh", folder)
    tree = model("", [nodal("crown", fz="-P")]) | {"parameters": {"P": 1}}
    tree["mesh"]["file"] = "arch-41.msh"
    (folder / "arch.toml").write_text(tomli_w.dumps(tree), encoding="utf-8")
    loaded = intrados.load(folder / "arch.toml")
    assert intrados.load(loaded.to_dict()).nodes == loaded.nodes
    assert intrados.load(json.loads(command("expand", folder / "arch.toml", "--json").stdout)).members == (
        loaded.members
    )
    shutil.rmtree(folder)
    response = intrados.run(pickle.loads(pickle.dumps(loaded)).with_parameters(P=3))["linear"]["load"]
    assert response.value("N", member="tie_1", at=0) == pytest.approx(3 * tie_force(16), 1e-7)


DECK = """*Heading
*Node
10, 0., 0.
** a comment among the data
20, 0., 2.D0
*NODE, NSET=Tip
40, 0., 6.
*node
30, 0., 4.
35, 0., 5.
*Element, type=B23
1, 10, 20
*Element, type=B21, elset=Post
2, 20, 30
*Element, type=B22, elset=POST
3, 30, 35, 40
*Elset, elset=post, generate
1, 1
*Nset, nset=foot
10,
*Boundary
foot, ENCASTRE
"""


def post(tmp_path, text, encoding="utf-8"):
    (tmp_path / "post.inp").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    groups = {"members": {"post": {"section": "plain"}}, "supports": {"foot": "fixed"}}
    return model(tmp_path / "post.inp", [nodal("Tip", fx=1)], length="m", vertical="y", **groups)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_abaqus_file_as_people_write_it(tmp_path, encoding):
    result = intrados.run(intrados.load(post(tmp_path, DECK, encoding)))
    assert result.model.nodes["n20"] == (0, 0, 2)
    assert result["linear"]["load"].displacement("Tip")[0] == pytest.approx(6**3 / (3 * EI))
    assert result.warnings == ('mesh.file: only nodes, elements and sets are read, not "*BOUNDARY"',)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("*Boundary", "*Ngen\n10, 20\n*Boundary", "*NGEN at line 21: this makes"),
        ("*Boundary", "*Include, input=more.inp", "*INCLUDE at line 21"),
        ("*node", "*node, system=C", 'the option "SYSTEM" is not read'),
        ("35, 0., 5.", "30, 0., 5.", "node 30 is defined twice"),
        ("35, 0., 5.", "35, 0., nan", "not finite"),
        ("35, 0., 5.", "35, 0., 5 m", '"5 m" is not a coordinate'),
        ("2, 20, 30", "2, 20, 31", "line 2 ends at a point that the file does not define"),
        ("2, 20, 30", "2, 20, 30, 10", "element 2 lists 3 nodes"),
        ("post, generate\n1, 1", "post\n1, 7", "lists element 7, which is not defined"),
        ("foot\n10,", "foot", "mesh.supports.foot: this group of the mesh is empty"),
        ("type=B23", "type=S4R", "1 S4R"),
        ("1, 1\n", "1, 99999999999\n", "GENERATE needs"),
    ],
)
def test_what_an_abaqus_file_cannot_say(tmp_path, old, new, words):
    assert words in refusal(post(tmp_path, DECK.replace(old, new)))


def test_a_set_of_the_assembly_is_not_the_part_s_set_of_that_name(tmp_path):
    text = DECK.replace("*Nset, nset=foot", "*Nset, nset=foot\n30\n*End Part\n*Nset, nset=foot, instance=a")
    loaded = intrados.load(post(tmp_path, text))
    assert (list(loaded.supports), loaded.nodes["foot"]) == (["foot"], (0, 0, 0))
    assert loaded.nodes["part.foot"] == (0, 0, 4)
    assert "is that of the assembly" in loaded.warnings[0]


def test_a_line_that_is_drawn_twice_is_warned_of(tmp_path):
    loaded = intrados.load(post(tmp_path, DECK.replace("2, 20, 30", "2, 20, 30\n5, 30, 20")))
    assert any("lines 2 and 5 join the same points" in warning for warning in loaded.warnings)


def test_a_group_is_a_lane_in_whatever_order_it_was_drawn(tmp_path):
    points = [[x, 0.0, 0] for x in (6, 0, 2, 8)]
    cells = [("line", [[0, 2], [3, 0], [1, 2]])]
    meshio.Mesh(points, cells, {"held": [0, 1, 0, 2]}).write(tmp_path / "beam.vtu")
    groups = {"members": {"lines": {"section": "plain"}}, "supports": {"held_1": "hinged", "held_2": ["uz"]}}
    tree = model(tmp_path / "beam.vtu", length="m", **groups)
    result = intrados.run(
        intrados.load(tree | {"analyses": {"it": {"type": "influence", "lane": ["lines"]}}})
    )
    found = result["it"].line("fz", node="held_2", stations=[1, 7])
    assert found.value == pytest.approx([1 / 8, 7 / 8])


def test_a_vtu_file_with_no_groups_of_lines(tmp_path):
    points = [[0.0, 0, 0], [3, 0, 0], [6, 0, 0]]
    meshio.Mesh(points, [("line", [[0, 1], [2, 1]])], {"held": [1, 0, 0]}).write(tmp_path / "beam.vtu")
    groups = {"members": {"lines": {"section": "plain"}}, "supports": {"held_1": "fixed"}}
    tree = model(tmp_path / "beam.vtu", [line("lines", fz=-1)], length="m", **groups)
    response = intrados.run(intrados.load(tree))["linear"]["load"]
    assert response.displacement("n3")[2] == pytest.approx(-(6**4) / (8 * EI))
