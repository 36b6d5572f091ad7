"""A structure that has lost a member has other members, and so needs a grid of its own."""

import json

import meshio
import pytest
from builders import ROOT

import intrados
from intrados.output.frames import frame

NEIGHBOUR = 2095.478  # the force in hanger3 when hanger2 is lost, by OpenSees


@pytest.fixture(scope="module")
def result():
    return intrados.run(intrados.load(ROOT / "tests/cases/cables/hanger-loss.toml"))


def test_each_damaged_state_is_a_step_with_its_own_members(result, tmp_path):
    files = intrados.export(result, tmp_path / "out.vtu")
    assert [file.name for file in files] == ["out.vtu", "out-broken.pvd"]
    assert {name.split("/")[1] for name in meshio.read(files[0]).point_data if "/" in name} == {"intact"}
    grids = [meshio.read(file) for file in sorted((tmp_path / "out-broken").iterdir())]
    about = [json.loads(grid.field_data["intrados_json"].tobytes()) for grid in grids]
    grid = grids[[one["state"] for one in about].index("hanger2 lost")]
    numbers, member = about[0]["members"], grid.cell_data["member"][0]
    assert numbers.index("hanger2") + 1 not in member
    ends = grid.cells[0].data[member == numbers.index("hanger3") + 1]
    assert grid.point_data["N"][ends] == pytest.approx(NEIGHBOUR, rel=1e-3)


def test_the_frame_of_losses_has_units(result):
    found = frame(result, "losses")
    row = found[(found["output"] == "neighbour") & (found["lost"] == "hanger2")]
    assert row["value"].item() == pytest.approx(NEIGHBOUR, rel=1e-3)
    assert found.attrs["units"] == {"lost_force": "kN"}
