"""Files that VTK itself wrote (see vtk_files/write.py), and their damaged copies."""

import base64
import shutil
import struct
import zlib
from pathlib import Path

import builders as b
import pytest

import intrados

FILES = Path(__file__).parent / "vtk_files"
PORTALS = sorted(file.name for file in FILES.glob("portal-*"))


def tree(file, **keys):
    mesh = {"file": str(file), "members": {"lines": {"section": "plain"}}, **keys}
    return b.frame({}, {}, {}) | {"mesh": mesh}


def refusal(file):
    with pytest.raises(intrados.ModelError) as caught:
        intrados.load(tree(file))
    return str(caught.value)


@pytest.mark.parametrize("name", PORTALS)
def test_each_segment_of_a_polyline_is_a_member(name):
    members = {"part_1": {"section": "plain", "kind": "truss"}, "part_2": {"section": "plain"}}
    model = intrados.load(tree(FILES / name, members=members, supports={"part_7": "fixed"}))
    assert model.nodes == {"n1": (0, 0, 0), "knee_1": (0, 0, 3), "n3": (4, 0, 3), "n4": (4, 0, 0)}
    assert {name: member.nodes for name, member in model.members.items()} == {
        "part_1_1": ("n1", "knee_1"),
        "part_1_2": ("knee_1", "n3"),
        "part_1_3": ("n3", "n4"),
        "part_2_1": ("n1", "n4"),
    }
    assert (list(model.supports), model.warnings) == (["n1", "n4"], ())


@pytest.mark.parametrize("name", ["beam.vtp", "beam.pvtp"])
def test_pieces_are_all_read_and_are_joined_only_on_request(name):
    apart = intrados.load(tree(FILES / name))
    assert (len(apart.members), len(apart.nodes)) == (8, 10)
    assert any("set merge = true" in warning for warning in apart.warnings)
    assert not any("merge" in each for each in intrados.load(tree(FILES / name, merge=False)).warnings)
    loaded = {"supports": {"n1": "fixed"}, "cases": {"load": {"loads": [b.line("lines", fz=-1)]}}}
    result = intrados.run(intrados.load(tree(FILES / name, merge=True) | loaded))
    tip = result["linear"]["load"].value("uz", member="lines_8", at=1)
    assert (tip, result.warnings) == (pytest.approx(-(8**4) / (8 * b.EI)), ())


def test_a_missing_piece_is_named(tmp_path):
    for name in ("beam.pvtp", "beam_0.vtp"):
        shutil.copy(FILES / name, tmp_path)
    assert 'the piece "beam_1.vtp": No such file' in refusal(tmp_path / "beam.pvtp")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        (
            "portal-text.vtp",
            'NumberOfLines="2"',
            'NumberOfLines="1"',
            "it has 2 numbers, and the file announces 1",
        ),
        ("portal-text.vtp", 'NumberOfPoints="4"', 'NumberOfPoints="4000000000"', "more than the limit"),
        (
            "portal-text.vtp",
            "0 1 2 3 0 3",
            "0 1 2 -1 0 3",
            "cell 1 has a point that the file does not define",
        ),
        ("portal-text.vtp", 'type="PolyData"', 'type="ImageData"', 'it holds "ImageData"'),
        ("portal-text.vtk", "POINTS 4", "POINTS 3", "stands where a keyword should"),
        ("portal-text.vtk", "\nLINES", "\nPOLYGONS", "neither members nor plates (1 polygon)"),
        ("portal-text.vtk", "0 4 6", "0 4 5", "the offsets of its cells do not match"),
    ],
)
def test_a_file_that_does_not_hold_what_it_announces(tmp_path, name, old, new, words):
    text = (FILES / name).read_text(encoding="utf-8")
    assert old in text
    (tmp_path / name).write_text(text.replace(old, new), encoding="utf-8")
    assert words in refusal(tmp_path / name)


@pytest.mark.parametrize("name", [name for name in PORTALS if not name.endswith(".vtk")])
def test_an_xml_file_that_is_cut_short_is_refused(name, tmp_path):
    data = (FILES / name).read_bytes()
    for size in range(0, len(data) - 30, 97):
        (tmp_path / name).write_bytes(data[:size])
        assert "mesh.file: cannot read" in refusal(tmp_path / name)


def test_compressed_data_is_not_expanded_past_what_the_file_announces(tmp_path):
    block = zlib.compress(bytes(10**6))
    data = base64.b64encode(struct.pack("<4I", 1, 10**6, 0, len(block)) + block).decode()
    (tmp_path / "big.vtp").write_text(
        '<VTKFile type="PolyData" compressor="vtkZLibDataCompressor"><PolyData><Piece NumberOfPoints="2">'
        f'<Points><DataArray type="Float32" format="binary">{data}</DataArray></Points>'
        "</Piece></PolyData></VTKFile>"
    )
    assert "more numbers than the file announces" in refusal(tmp_path / "big.vtp")


@pytest.mark.parametrize(
    "data",
    [
        "STRUCTURED_POINTS\nDIMENSIONS 1 3 1\nORIGIN 1 0 5\nSPACING 1 2 1",
        "STRUCTURED_GRID\nDIMENSIONS 3 1 1\nPOINTS 3 float\n1 0 5 1 2 5 1 4 5",
        "RECTILINEAR_GRID\nDIMENSIONS 1 3 1\nX_COORDINATES 1 float\n1\nY_COORDINATES 3 float\n0 2 4\n"
        "Z_COORDINATES 1 float\n5",
    ],
)
def test_a_grid_of_one_row_is_a_run_of_lines(tmp_path, data):
    (tmp_path / "row.vtk").write_text(f"# vtk DataFile Version 3.0\n\nASCII\nDATASET {data}\n")
    model = intrados.load(tree(tmp_path / "row.vtk"))
    assert (model.nodes, len(model.members)) == ({"n1": (1, 0, 5), "n2": (1, 2, 5), "n3": (1, 4, 5)}, 2)
