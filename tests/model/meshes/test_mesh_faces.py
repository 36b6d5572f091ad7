"""The plates that the faces of a mesh become (see slab.geo): their names, axes, supports and faults."""

import math
import pickle
from importlib import import_module

import meshio
import numpy as np
import pytest
from mesh_grids import SLAB, areas, corners, deck, grid, held_sides, model, refusal

import intrados
from intrados.model.model import as_plain_data, from_plain_data

UP = {"slab": SLAB | {"up": [0, 0, 1]}}
HELD = {"ends": ["uz", "rx"], "sides": ["uz", "ry"]}
PRESSURE = [{"type": "pressure", "plate": "slab", "fz": -1}]


def held_length(loaded, fix):
    return sum(math.dist(a, b) for a, b, held in held_sides(loaded) if held == fix)


@pytest.mark.parametrize("file", ["slab-41.msh", "slab-22.msh", "slab-quadratic.msh", "slab.inp", "slab.vtk"])
def test_a_slab_as_gmsh_writes_it(file):
    tags = ("slab", "ends", "sides", "middle", "wheel")
    name = {each: f"CellEntityIds_{i}" if "vtk" in file else each for i, each in enumerate(tags, 1)}
    supports = {name[group]: fix for group, fix in HELD.items()}
    loaded = intrados.load(model(file, plates={name["slab"]: UP["slab"]}, supports=supports))
    assert {len(plate.nodes) for plate in loaded.plates.values()} == {3, 4}
    assert areas(loaded).sum(axis=0) == pytest.approx([0, 0, 24])
    assert (areas(loaded)[:, 2] > 0).all()
    assert {plate.along for plate in loaded.plates.values()} == {(1, 0, 0)}
    assert loaded.groups[name["slab"]] == loaded.groups["faces"] == tuple(loaded.plates)
    assert [held_length(loaded, tuple(fix)) for fix in HELD.values()] == pytest.approx([8, 12])
    assert (loaded.nodes[name["middle"]], loaded.nodes[name["wheel"]]) == ((3, 2, 0), (1.3, 0.9, 0))
    assert (loaded.members, loaded.supports, loaded.warnings) == ({}, {}, ())


def test_every_key_reaches_the_plates_and_follows_a_parameter():
    keys = {"offset": "-t", "factors": {"Myy": 0.5}, "along": [1, 1, 0], "averaging": 0.4, "divisions": 2}
    entry = UP["slab"] | keys | {"thickness": "t", "connection": 5e5}
    tree = model("slab-41.msh", plates={"slab": entry}, supports=HELD) | {"parameters": {"t": 0.2}}
    loaded = intrados.load(tree).with_parameters(t=0.3)
    for plate in loaded.plates.values():
        assert (plate.thickness, plate.offset, plate.factors.Myy, plate.along) == (0.3, -0.3, 0.5, (1, 1, 0))
        assert (plate.averaging, plate.divisions, plate.connection) == (0.4, 2, 5e5)
    assert intrados.load(loaded.expanded()).plates == loaded.plates
    assert pickle.loads(pickle.dumps(loaded)).with_parameters(t=0.3) == loaded
    assert from_plain_data(type(loaded), as_plain_data(loaded)) == loaded


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"plates": {}}, 'as in slab = { material = "...", thickness = 0.25 }'),
        ({"plates": {"slabs": SLAB}}, 'no such group of faces; did you mean "slab"'),
        ({"plates": {"slab": SLAB}}, "face opposite ways"),
        ({"plates": UP | {"faces": SLAB}}, 'mesh.plates.faces: shares a face with "slab"'),
        ({"plates": {"slab": SLAB | {"up": [0, 0, 0]}}}, "mesh.plates.slab.up: has no direction"),
        ({"plates": {"slab": SLAB | {"up": [1, 0, 0]}}}, "`up` lies in their surface"),
        ({"plates": {"slab": UP["slab"] | {"along": [0, 0, 2]}}}, "mesh.plates.slab.along: is square to"),
        ({"plates": {"slab": SLAB | {"material": "oak"}}}, "mesh.plates.slab.material: there is no"),
        ({"supports": {"ends": "fixed"}}, 'if they only mark the plates, add "sides" to `skip`'),
        ({"skip": ["slab"]}, 'mesh.skip[1]: the mesh has no cells "slab" to leave out'),
        ({"plates": {}, "supports": {}, "skip": ["faces", "lines"]}, "leaves nothing of the mesh"),
    ],
)
def test_faults_of_the_table(keys, words):
    assert words in refusal(model("slab-41.msh", **{"plates": UP, "supports": HELD} | keys))


def test_a_plate_that_the_quick_reader_takes_is_the_one_that_the_schema_reads():
    def plate(**keys):
        tree = model("slab-41.msh", plates=UP, supports=HELD)
        return tree | {"plates": {"own": {"nodes": ["n1", "n2", "n4"], **SLAB, **keys}}}

    keys = {"offset": -1, "along": [1, 2, 0], "divisions": 2, "connection": 5, "factors": {"Mxx": 2}}
    quick, slow = (intrados.load(plate(**keys, thickness=given)).plates["own"] for given in (1, "1 m"))
    assert repr(quick) == repr(slow)
    wrong = {"thickness": 0, "averaging": -1, "offset": math.nan, "divisions": 0, "connection": True}
    wrong |= {"along": [1, 0], "factors": {"Mxx": 0}, "material": "oak", "nodes": ["n1", "n2", "n0"]}
    for key, value in (*wrong.items(), ("factors", {"Mzz": 1}), ("along", [1, 0, math.inf])):
        assert f"plates.own.{key}" in refusal(plate(**{key: value}))


def test_lines_are_members_or_mark_a_support_or_are_skipped():
    ends = {"plates": UP, "supports": {"ends": "pinned"}}
    assert not intrados.load(model("slab-41.msh", skip=["sides"], **ends)).members
    loaded = intrados.load(model("slab-41.msh", members={"sides": {"section": "beam"}}, **ends))
    assert len(loaded.members) == len(loaded.groups["lines"]) == 8
    assert "ends" not in loaded.groups
    assert held_length(loaded, ("ux", "uy", "uz")) == pytest.approx(8)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ([2, 3, 5, 6], "cell 102 of the file is folded over or not convex"),
        ([1, 2, 3], "cell 102 of the file has no area"),
        ([2, 2, 2, 2], "cell 102 of the file has no area"),
        ([2, 3, 2, 5], "cell 102 of the file is folded over"),
        ([2, 5, 4, 1], 'cell 102 of the file lies over "slab_cell101"'),
        ([2, 5, 1], 'cell 102 of the file lies over "slab_cell101"'),
    ],
)
def test_a_faulty_cell_is_refused_by_its_name_and_number(tmp_path, cell, words):
    points, cells = grid(2, 1)
    assert f"mesh.plates.slab.slab_cell102: {words}" in refusal(
        model(deck(tmp_path, points, [cells[0], cell]))
    )


def test_a_repeated_corner_makes_a_triangle(tmp_path):
    loaded = intrados.load(model(deck(tmp_path, grid(1, 1)[0], [[1, 2, 4, 4]])))
    assert loaded.plates["slab_cell101"].nodes == ("n1", "n2", "n4")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("102, 2, 3, 6", "element 102 lists 3 nodes, and a S4 has 4"),
        ("102, 2, 3, 6, 9", "cell 102 has node 9"),
    ],
)
def test_a_flawed_shell_matters_only_if_it_is_not_skipped(tmp_path, row, words):
    points, cells = grid(2, 1)
    file = deck(tmp_path, points, cells[:1], f"*ELEMENT, TYPE=S4, ELSET=slab\n{row}\n")
    assert words in refusal(model(file))
    assert list(intrados.load(model(file, skip=["S4"])).plates) == ["slab_cell101"]


def test_too_many_plates(tmp_path, monkeypatch):
    monkeypatch.setattr(import_module("intrados.model.meshes.plates.cells"), "MAX_MESH_PLATES", 5)
    assert "makes 6 plates, past the limit of 5" in refusal(model(deck(tmp_path, *grid(3, 2))))
    points, cells = grid(1, 1)
    monkeypatch.undo()
    assert "past the limit; remove any copies" in refusal(model(deck(tmp_path, points, cells * 20)))


def test_a_slab_that_faces_down_is_warned_of_until_up_decides(tmp_path):
    file = deck(tmp_path, *grid(2, 2, lambda i, j: (j, i, 0)))
    (warning,) = intrados.load(model(file)).warnings
    assert "local z points down" in warning
    for sign in (1, -1):
        loaded = intrados.load(model(file, plates={"slab": SLAB | {"up": [0, 0, sign]}}))
        assert (areas(loaded)[:, 2].tolist(), loaded.warnings) == ([sign] * 4, ())


def test_a_mesh_drawn_with_y_up(tmp_path):
    file = deck(tmp_path, *grid(2, 1, lambda i, j: (1000 * i, 500, 1000 * j)))
    loaded = intrados.load(model(file, plates=UP, vertical="y", length="mm"))
    assert loaded.nodes["n6"] == pytest.approx((2, -1, 0.5))
    assert areas(loaded) == pytest.approx(np.array([[0, 0, 1]] * 2))


def local_x(loaded):
    normals = areas(loaded) / np.linalg.norm(areas(loaded), axis=1, keepdims=True)
    along = np.array([plate.along for plate in loaded.plates.values()])
    x = along - (along * normals).sum(axis=1, keepdims=True) * normals
    return x / np.linalg.norm(x, axis=1, keepdims=True)


def test_a_horseshoe_barrel_has_z_outwards_and_x_round_it(tmp_path):
    angles = np.radians(np.arange(-25, 206, 10))  # two of its cells are upright
    points, cells = grid(23, 2, lambda i, j: (-5 * math.cos(angles[i]), j, 5 * math.sin(angles[i])))
    cells = [cell[::-1] if i % 3 else cell for i, cell in enumerate(cells)]
    loaded = intrados.load(model(deck(tmp_path, points, cells), plates=UP))
    centres = np.array([corners(loaded, name).mean(axis=0) for name in loaded.plates])
    assert ((areas(loaded) * centres).sum(axis=1) > 0).all()
    assert local_x(loaded)[:, 1] == pytest.approx(0, abs=1e-12)
    assert not loaded.warnings


def portal(tmp_path, turned=()):
    """A wall, a deck and a wall, of two cells each, with z outwards."""
    outline = [(0, 0), (0, 3), (8, 3), (8, 0)]
    points, cells = grid(3, 2, lambda i, j: (outline[i][0], j, outline[i][1]))
    cells = [cell[::-1] if i % 3 in turned else cell for i, cell in enumerate(cells)]
    return deck(tmp_path, points, cells, knee=[6], corner=[1])


def test_x_is_level_in_a_wall_that_is_square_to_the_span(tmp_path):
    loaded = intrados.load(model(portal(tmp_path)))
    assert local_x(loaded)[:3].tolist() == [[0, 1, 0], [1, 0, 0], [0, 1, 0]]
    assert not loaded.warnings


def test_z_that_changes_sides_at_a_fold_is_warned_of(tmp_path):
    (warning,) = intrados.load(model(portal(tmp_path, turned=[0]))).warnings
    assert 'changes sides between the neighbours "slab_cell101" and "slab_cell102"' in warning
    assert not intrados.load(model(portal(tmp_path, turned=[1]), plates=UP)).warnings


def test_x_that_swings_round_the_top_of_a_dome_is_warned_of(tmp_path):
    rim = [(0.3, math.cos(angle), math.sin(angle)) for angle in np.arange(8) * math.pi / 4]
    file = deck(tmp_path, [(0, 0, 0), *rim], [[1, 2 + i, 2 + (i + 1) % 8] for i in range(8)])
    assert "local x swings" in intrados.load(model(file)).warnings[0]
    assert not intrados.load(model(file, plates={"slab": SLAB | {"along": [0, 1, 0]}})).warnings


def test_a_surface_with_one_side_is_refused(tmp_path):
    def place(i, j):
        angle, across = i * math.pi / 12, j - 0.5
        radius = 5 + across * math.cos(angle / 2)
        return radius * math.cos(angle), radius * math.sin(angle), across * math.sin(angle / 2)

    assert "upside down" in refusal(model(deck(tmp_path, *grid(24, 1, place)), plates=UP, merge=True))


def test_a_set_of_nodes_holds_the_sides_between_them_but_cuts_no_corner(tmp_path):
    points, quadrilaterals = grid(4, 3)
    cells = [half for a, b, c, d in quadrilaterals for half in ([a, b, d], [b, c, d])]
    held = [i for i, (x, y, _) in enumerate(points, 1) if x in (0, 2, 4) or y in (0, 3)]
    loaded = intrados.load(model(deck(tmp_path, points, cells, held=held), supports={"held": ["uz"]}))
    assert all(a[0] == b[0] or a[1] == b[1] for a, b, _ in held_sides(loaded))
    assert held_length(loaded, ("uz",)) == 2 * 4 + 3 * 3
    assert (loaded.supports, loaded.warnings) == ({}, ())


def test_bearings_in_a_set_stay_points_unless_they_are_neighbours(tmp_path):
    file = deck(tmp_path, *grid(2, 2), apart=[1, 3, 7, 9], close=[1, 2])
    loaded = intrados.load(model(file, supports={"apart": ["uz"]}))
    assert (list(loaded.supports), held_sides(loaded)) == (["n1", "n3", "n7", "n9"], [])
    assert "if they are two bearings" in intrados.load(model(file, supports={"close": ["uz"]})).warnings[0]


def test_springs_along_an_edge_go_to_its_nodes(tmp_path):
    support = {"fix": ["uy"], "springs": {"uz": 100}}
    loaded = intrados.load(model(deck(tmp_path, *grid(2, 2), west=[1, 4, 7]), supports={"west": support}))
    assert [each.springs["uz"] for each in loaded.supports.values()] == [100] * 3
    assert held_length(loaded, ("uy",)) == 2
    assert "each of its 3 nodes gets the whole of these springs" in loaded.warnings[0]


def test_a_named_point_that_is_not_embedded_is_a_node_if_it_lies_in_a_cell(tmp_path):
    points, cells = grid(2, 2)
    points += [(1, 1, 0), (0.5, 0.2, 0), (0.5, 0.2, 1), (1e300, 0, 0)]
    more = "*ELEMENT, TYPE=B31, ELSET=guide\n1, 11, 12\n"
    file = deck(tmp_path, points, cells, more, corner=[10], inside=[11], above=[12], far=[13])
    loaded = intrados.load(model(file, skip=["guide"]))
    assert loaded.plates["slab_cell101"].nodes == ("n1", "n2", "corner", "n4")
    assert (loaded.nodes["inside"], len(loaded.nodes)) == ((0.5, 0.2, 0), 10)
    assert "on no line or face" in refusal(model(file, skip=["guide"], supports={"above": "fixed"}))


def test_a_group_of_both_lines_and_faces(tmp_path):
    file = deck(tmp_path, *grid(1, 1), "*ELEMENT, TYPE=B31, ELSET=slab\n1, 1, 2\n")
    groups = intrados.load(model(file, members={"slab": {"section": "beam"}})).groups
    assert groups["slab"] == ("slab_1", "slab_cell101")
    assert (groups["slab.lines"], groups["slab.faces"]) == (("slab_1",), ("slab_cell101",))
    assert "1 B31 elements along" in intrados.load(model(file, supports={"slab": "fixed"})).warnings[0]


def test_a_quadrilateral_of_eight_nodes_gets_its_centre_on_the_curved_surface(tmp_path):
    points, _ = grid(2, 2, lambda i, j: (i, j, 0.1 * i * (2 - i)))
    loaded = intrados.load(model(deck(tmp_path, points, [[1, 3, 9, 7, 2, 6, 8, 4]])))
    assert list(loaded.plates) == [f"slab_cell101{letter}" for letter in "abcd"]
    assert loaded.nodes["cell101_centre"] == pytest.approx((1, 1, 0.1))
    assert areas(loaded)[:, 2] == pytest.approx(1)


@pytest.mark.parametrize(
    ("section", "keys", "words"),
    [
        ("\n100., 5", {}, None),
        ("\n250., 5", {}, "is 0.25 thick, but the plates are 0.1"),
        (", OFFSET=SNEG\n100.", {}, "offset = 0.05 would match it"),
        (", OFFSET=-0.5\n100.", {"offset": 0.05}, None),
        (", OFFSET=SNEG\n100.", {"offset": 0.05, "up": [0, 0, -1]}, "offset = -0.05 would match it"),
        (", COMPOSITE\n30., 3, A\n70., 3, B", {}, 'has "COMPOSITE", which is not read'),
    ],
)
def test_a_shell_section_that_differs_from_the_entry_is_warned_of(tmp_path, section, keys, words):
    square = grid(1, 1, lambda i, j: (1000 * i, 1000 * j, 0))
    file = deck(tmp_path, *square, f"*Shell Section, elset=SLAB, material=M{section}\n")
    _, *warnings = intrados.load(model(file, length="mm", plates={"slab": SLAB | keys})).warnings
    assert [words in warning for warning in warnings] == [True] * bool(words)


def test_a_membrane_that_becomes_a_shell_is_warned_of(tmp_path):
    file = deck(tmp_path, grid(1, 1)[0], [], "*Element, type=M3D4, elset=slab\n1, 1, 2,\n4, 3\n")
    assert '"M3D4" elements, which do not bend' in intrados.load(model(file)).warnings[0]


INSTANCES = """*Part, name=panel
*Node
1, 0, 0, 0
2, 1, 0, 0
3, 1, 1, 0
4, 0, 1, 0
*Element, type=S4R, elset=slab
7, 1, 2, 3, 4
*End Part
*Assembly
*Instance, name=a, part=panel
*End Instance
*Instance, name=b, part=panel
1, 0, 0
*End Instance
*End Assembly
"""


def test_instances_of_shells_are_merged(tmp_path):
    (file := tmp_path / "panels.inp").write_text(INSTANCES, encoding="utf-8")
    assert "at one place, as are 1 more such pairs; set merge = true" in refusal(model(file))
    loaded = intrados.load(model(file, merge=True))
    assert loaded.plates["slab_b.cell7"].nodes == ("a.n2", "b.n2", "b.n3", "a.n3")


HEAD = "# vtk DataFile Version 3.0\nslab\nASCII\nDATASET "
POINTS = "POINTS 6 float\n0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0\n"


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (f"POLYDATA\n{POINTS}POLYGONS 3 13\n4 0 1 4 3\n3 1 2 5\n3 1 5 4\n", 3),
        (f"POLYDATA\n{POINTS}TRIANGLE_STRIPS 1 7\n6 3 0 4 1 5 2\n", 4),
        (f"UNSTRUCTURED_GRID\n{POINTS}CELLS 2 10\n4 0 1 3 4\n4 1 2 5 4\nCELL_TYPES 2\n8 9\n", 2),
        ("STRUCTURED_POINTS\nDIMENSIONS 3 3 1\nORIGIN 0 0 0\nSPACING 1 0.5 1\n", 4),
    ],
)
def test_the_faces_of_a_legacy_vtk_file(tmp_path, text, count):
    (file := tmp_path / "slab.vtk").write_text(HEAD + text, encoding="utf-8")
    loaded = intrados.load(model(file, plates={"faces": SLAB}))
    assert (len(loaded.plates), areas(loaded)[:, 2].sum()) == (count, pytest.approx(2))


def test_a_vtu_file_groups_faces_and_holds_edges_by_its_arrays(tmp_path):
    points, cells = grid(2, 2)
    held = {"held": [int(x == 0) for x, _, _ in points]}
    mesh = meshio.Mesh(
        np.array(points, float), [("quad", np.array(cells) - 1)], held, {"part": [[1, 2, 1, 2]]}
    )
    mesh.write(file := tmp_path / "slab.vtu")
    plates = {"part_1": SLAB, "part_2": SLAB | {"thickness": 0.3}}
    loaded = intrados.load(model(file, plates=plates, supports={"held_1": ["uz"]}))
    assert loaded.groups["part_2"] == ("part_2_cell1", "part_2_cell3")
    assert held_length(loaded, ("uz",)) == 2


@pytest.mark.parametrize("place", [(1.3, 0.9, 0), (4.4, 2.7, 0), (3, 2, 0), (6, 4, 0)])
def test_a_force_is_asked_for_at_a_node(place):
    tree = model("slab-41.msh", PRESSURE, {"moment": {"node": "P", "value": "Mxx"}}, plates=UP, supports=HELD)
    loaded = intrados.load(tree | {"nodes": {"P": list(place)}})
    output = loaded.outputs["moment"]
    (u, v), points = output.at, corners(loaded, output.plate)
    shares = [1 - u - v, u, v] if len(points) == 3 else [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]
    assert shares @ points == pytest.approx(place)


def test_a_force_at_a_fold_or_off_the_plates_is_refused(tmp_path):
    outputs = {node: {"node": node, "value": "Myy"} for node in ("knee", "P")}
    message = refusal(model(portal(tmp_path), PRESSURE, outputs) | {"nodes": {"P": [4, 1, 1]}})
    assert 'plate = "slab_cell101", at = [1.0, 1.0] or plate = "slab_cell102", at = [0.0, 1.0]' in message
    assert 'outputs.P.node: "P" is at no coordinates in a cell' in message
