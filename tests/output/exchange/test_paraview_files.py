"""Grids for ParaView, read back and held against closed forms."""

import json
from xml.etree import ElementTree

import builders as b
import exchange_models as models
import meshio
import numpy as np
import pytest
from exchange_models import ODD, RISE, P

import intrados


def about(mesh):
    return json.loads(mesh.field_data["intrados_json"].tobytes())


def series(file):
    steps = list(ElementTree.parse(file).iter("DataSet"))
    assert [step.get("timestep") for step in steps] == [str(i + 1) for i in range(len(steps))]
    return [meshio.read(file.parent / step.get("file")) for step in steps]


@pytest.fixture(scope="module")
def beam(tmp_path_factory):
    file = tmp_path_factory.mktemp("beam") / "out.vtu"
    assert intrados.export(b.run(models.beam()), file) == [file]
    return meshio.read(file)


def test_displacements_and_forces_of_a_beam(beam):
    x, data = beam.points[:, 0], beam.point_data
    b.assert_close(data["first/load/displacement"], [[0, 0, -models.sag(one)] for one in x])
    assert data["first/load/rotation"][0] == pytest.approx([0, P * 7 * 51 / (60 * models.STIFFNESS), 0])
    b.assert_close(data["first/load/My"], [models.moment(one) for one in x])
    b.assert_close(data["first/load/stress_max"], [models.moment(one) / models.MODULUS for one in x])
    b.assert_close(data["first/push/N"], np.full(len(x), -1.0))


def test_shear_jumps_between_two_cells_and_never_inside_one(beam):
    cells = beam.cells_dict["line"]
    left = beam.points[cells, 0].mean(axis=1, keepdims=True) < 3
    b.assert_close(beam.point_data["first/load/Vz"][cells], np.where(left, [0.7 * P] * 2, -0.3 * P))
    assert np.diff(beam.points[cells, 0]).sum() == pytest.approx(b.L)


@pytest.mark.parametrize(
    ("name", "waves"), [("stability/mode 1", 1), ("stability/mode 2", 2), ("ring/mode 1", 1)]
)
def test_modes_are_sines_and_have_no_forces(beam, name, waves):
    sine = np.sin(waves * np.pi * beam.points[:, 0] / b.L)
    b.assert_close(np.abs(beam.point_data[f"{name}/displacement"][:, 2]), np.abs(sine), 5e-3)
    assert f"{name}/My" not in beam.point_data


def test_the_file_says_its_format_and_units(tmp_path):
    tree = models.beam() | {"units": {"force": "kip", "length": "ft"}, "analyses": {}, "outputs": {}}
    mesh = meshio.read(intrados.export(b.run(tree), tmp_path / "OUT.VTU")[0], "vtu")
    assert mesh.field_data["intrados_format"].tolist() == [1]
    assert mesh.field_data["units: kip, ft"] == pytest.approx([4448.2216152605, 0.3048])
    assert about(mesh)["units"] == {"force": "kip", "length": "ft"}


def test_a_curved_member_is_drawn_curved_and_cells_know_their_member(tmp_path):
    tree = b.span(b.SIMPLE, b.line(fz=-2, per="projection"), axis=b.parabola(RISE))
    tree["members"]["tie"] = b.member("A", "B", kind="truss")
    mesh = meshio.read(intrados.export(b.run(tree), tmp_path / "out.vtu")[0])
    cells, names = mesh.cells_dict["line"], about(mesh)
    member = np.array(names["members"])[mesh.cell_data["member"][0] - 1]
    section = np.array(names["sections"])[mesh.cell_data["section"][0] - 1]
    assert set(zip(member, section, strict=True)) == {("beam", "plain"), ("tie", "wire")}
    x, _, z = mesh.points[cells[member == "beam"]].mean(axis=1).T
    b.assert_close(z, 4 * RISE * x * (b.L - x) / b.L**2, 1e-3)
    assert mesh.point_data["local_z"][0] == pytest.approx(np.array([-0.8, 0, 1]) / np.hypot(0.8, 1))


def test_odd_names_come_back_as_they_were(tmp_path):
    tree = models.beam(ODD, ODD) | {"title": ODD + "\x01"}
    tree["analyses"] |= {"../a:b": {"type": "path", "load": ODD, "until": {"factor": 1}}}
    tree["analyses"] |= {"../A*B": tree["analyses"]["../a:b"]}
    file, *others = intrados.export(b.run(tree), tmp_path / "a&b.vtu")
    mesh = meshio.read(file)
    assert mesh.point_data[f"first/{ODD}/My"].max() == pytest.approx(2.1 * P)
    assert (about(mesh)["members"], about(mesh)["title"]) == ([ODD], ODD + "\x01")
    assert len({other.name.casefold() for other in others}) == 2
    assert all(other.parent == tmp_path and series(other) for other in others)


def test_two_states_never_share_a_name(tmp_path):
    tree = models.beam(case="b/push") | {"outputs": {}}
    tree["analyses"] = {"a": {"type": "linear"}, "a/b": {"type": "linear"}}
    mesh = meshio.read(intrados.export(b.run(tree), tmp_path / "out.vtu")[0])
    assert sum(name.endswith("/My") for name in mesh.point_data) == 4


def test_a_path_is_a_series_of_arcs(tmp_path):
    main, index = intrados.export(b.run(models.rolled()), tmp_path / "out.vtu")
    assert index.name == "out-roll.pvd"
    steps = series(index)
    assert [steps[i].field_data["factor"][0] for i in (0, -1)] == pytest.approx([0, 1])
    for step in steps[1:]:
        curvature, s = step.field_data["factor"][0] / b.L, step.points[:, 0]
        arc = np.column_stack([np.sin(curvature * s), 0 * s, 1 - np.cos(curvature * s)]) / curvature
        b.assert_close(step.points + step.point_data["displacement"], arc, 1e-3)
    last = meshio.read(main).point_data[f"roll/point {len(steps)}/rotation"]
    assert last[-1] == pytest.approx([0, -1, 0], abs=1e-3)


def test_stages_show_what_stands_and_envelopes_get_a_file(tmp_path):
    files = intrados.export(b.run(models.staged()), tmp_path / "out.vtu")
    assert [file.name for file in files] == ["out.vtu", "out-later.vtu", "out-truck.vtu", "out-build.pvd"]
    steps = series(files[3])
    assert [(about(step)["state"], step.points[:, 0].max()) for step in steps] == [
        ("half", 5),
        ("whole", 10),
        ("loaded", 10),
    ]
    main, later, truck = map(meshio.read, files[:3])
    for found in (steps[2].point_data["displacement"], main.point_data["build/loaded/displacement"]):
        assert found[-1, 2] == pytest.approx(-P * b.L**3 / (3 * b.EI))
    assert later.point_data["later/mode 1/displacement"][-1, 2] == pytest.approx(1)
    b.assert_close(truck.point_data["My_min"], -P * (b.L - truck.points[:, 0]), 1e-6)


def test_a_shorter_series_leaves_no_old_steps_and_no_other_file_goes(tmp_path):
    tree = models.staged() | {"outputs": {}}
    tree["analyses"] = {"build": tree["analyses"]["build"]}
    intrados.export(b.run(tree), tmp_path / "out.vtu")
    (tmp_path / "out-build" / "0009.vtu").write_bytes(b"mine")
    del tree["analyses"]["build"]["stages"][2]
    intrados.export(b.run(tree), tmp_path / "out.vtu")
    assert sorted(file.stem for file in (tmp_path / "out-build").iterdir()) == ["0001", "0002", "0009"]
