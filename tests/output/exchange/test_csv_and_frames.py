"""Tidy tables, held against closed forms."""

import csv
import errno
import sys
import tracemalloc

import builders as b
import exchange_models as models
import numpy as np
import pytest
from exchange_models import ODD, P

import intrados
from intrados.output.exchange import spreadsheet
from intrados.output.frames import frame, frames


@pytest.fixture(scope="module")
def beam():
    return b.run(models.beam())


def rows(file):
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_every_table_is_written_with_units_and_every_digit(beam, tmp_path):
    files = intrados.export(beam, tmp_path / "out.csv")
    beside = ["members", "reactions", "displacements", "forces", "extremes"]
    beside += ["buckling", "vibration", "shapes", "accuracy"]
    assert [file.name for file in files] == ["out.csv", *(f"out-{name}.csv" for name in beside)]
    assert float(rows(files[0])[0]["value"]) == beam.outputs["beam"] == pytest.approx(0.7 * P)
    assert files[0].read_bytes().startswith(b"\xef\xbb\xbf")
    forces = [row for row in rows(tmp_path / "out-forces.csv") if row["state"] == "load"]
    for row in forces:
        x = float(row["x [m]"])
        assert float(row["My [kN·m]"]) == pytest.approx(models.moment(x), abs=1e-10)
        assert float(row["uz [m]"]) == pytest.approx(-models.sag(x), abs=1e-14)
        assert float(row["stress_bottom [kN/m²]"]) == pytest.approx(
            models.moment(x) / models.MODULUS, abs=1e-7
        )
        assert row["eccentricity [m]"] == ""
    assert [float(row["Vz [kN]"]) for row in forces if row["at"] == "0.3"] == pytest.approx(
        [0.7 * P, -0.3 * P]
    )


def test_a_table_that_is_too_long_to_hold_is_written_the_same(tmp_path, monkeypatch):
    result = intrados.run(intrados.load(b.ROOT / "tests" / "samples" / "exchange-model.toml"))
    held = [file.read_bytes() for file in intrados.export(result, tmp_path / "out.csv", points=5)]
    monkeypatch.setattr("intrados.output.exchange.data._HELD_BYTES", 1)
    assert [file.read_bytes() for file in intrados.export(result, tmp_path / "out.csv", points=5)] == held


def test_members_in_a_batch_have_the_rows_that_each_has_alone():
    result = intrados.run(intrados.load(b.ROOT / "examples" / "arch-on-bearings.toml"))
    table = frame(result, "forces", points=4)
    state = next(state for one in result.analyses.values() for state in one.states())
    table = table[(table["analysis"] == state.analysis) & (table["state"] == state.name)]
    for member, found in table.groupby("member"):
        alone = state.response.along(member, 4)
        for column in found.columns[3:]:
            expected = getattr(alone, column)
            assert found[column].to_numpy() == pytest.approx(
                np.full(len(found), np.nan) if expected is None else expected, nan_ok=True
            )


def test_memory_does_not_grow_with_the_length_of_a_table(tmp_path, monkeypatch):
    def peak(cases):
        tree = b.span(b.CANTILEVER, b.nodal("B", fz=-1))
        (case,) = tree["cases"].values()
        result = b.run(tree | {"cases": {f"case{i}": case for i in range(cases)}})
        result_file = tmp_path / "out.csv"
        intrados.export(result, result_file, table="forces", points=2)
        tracemalloc.start()
        try:
            intrados.export(result, result_file, table="forces", points=300)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr("intrados.output.exchange.data._HELD_BYTES", 1)
    assert peak(20) < 1.5 * peak(2)
    assert len(rows(tmp_path / "out.csv")) == 600


def test_frames_that_would_fill_the_memory_are_refused(beam, monkeypatch):
    monkeypatch.setattr("intrados.output.frames._MAX_VALUES", 10_000)
    assert len(frame(beam, "forces", points=5))
    with pytest.raises(intrados.ModelError, match=r"points: about .* past the limit of 10,000 .* export CSV"):
        frame(beam, "forces", points=1000)


def test_names_never_become_formulas(tmp_path):
    files = intrados.export(b.run(models.beam(ODD, "@SUM(A1)")), tmp_path / "out.csv")
    assert rows(files[0])[0]["output"] == "'" + ODD
    for file in files:
        with file.open(encoding="utf-8-sig", newline="") as stream:
            cells = [cell for row in csv.reader(stream) for cell in row]
        assert all(np.isfinite(float(cell)) for cell in cells if cell.startswith(tuple("=+-@")))
    assert float(rows(tmp_path / "out-reactions.csv")[3]["fx [kN]"]) == 0
    assert frame(b.run(models.beam(ODD)), "outputs")["output"][0] == ODD


def test_frames_of_a_beam(beam):
    found = frames(beam, points=3)
    reactions = found["reactions"].set_index(["state", "node"])
    assert reactions.loc["load", "fz"].to_dict() == pytest.approx({"A": 0.7 * P, "B": 0.3 * P})
    assert found["reactions"].attrs["units"]["my"] == "kN·m"
    moved = found["displacements"].set_index(["state", "node"]).loc["push", "B"]
    assert (moved["x"], moved["ux"]) == pytest.approx((b.L, -b.L / (b.E * models.AREA)))
    peak = found["extremes"].set_index(["state", "quantity"]).loc["load", "My"]
    assert (peak["max"], peak["max_at"], peak["unit"]) == (pytest.approx(2.1 * P), pytest.approx(0.3), "kN·m")
    euler = np.pi**2 * models.STIFFNESS / b.L**2
    assert found["buckling"]["factor"].tolist() == pytest.approx([euler, 4 * euler], rel=1e-3)
    hertz = np.pi / (2 * b.L**2) * np.sqrt(models.STIFFNESS * 9.80665 / (b.WEIGHT * models.AREA))
    assert found["vibration"]["frequency"][0] == pytest.approx(hertz, rel=2e-3)
    assert found["vibration"]["wind_speed"].dtype == float
    shape = found["shapes"].query("analysis == 'stability' and mode == 1")
    assert shape["uz"].tolist() == pytest.approx([0, 1, 0], abs=1e-6)
    assert "uz" not in found["shapes"].attrs["units"]


def test_a_path_with_no_outputs_follows_what_moves_most():
    found = frames(b.run(models.rolled()))
    path = found["path"][1:]
    assert set(path["output"]) == {"uz of member beam at 1"}
    b.assert_close(path["value"], b.L * (1 - np.cos(path["factor"])) / path["factor"], 1e-3)
    held = found["reactions"]
    assert held["state"].tolist() == [f"point {point}" for point in found["path"]["point"]]
    b.assert_close(held["my"], found["path"]["factor"] * b.EI / b.L, 1e-6)


def test_stages_and_traffic():
    found = frames(b.run(models.staged()))
    assert found["stages"]["stage"].tolist() == ["half", "whole", "loaded"]
    assert found["forces"].groupby("state")["x"].max().to_dict() == {"half": 5, "whole": 10, "loaded": 10}
    assert found["displacements"].query("state == 'half'")["node"].tolist() == ["A"]
    assert found["camber"]["camber_z"].iloc[-1] == pytest.approx(P * b.L**3 / (3 * b.EI))
    b.assert_close(found["envelopes"]["My_min"], -P * (b.L - found["envelopes"]["x"]), 1e-6)
    b.assert_close(found["influence"]["value"], -found["influence"]["station"], 1e-6)


def test_a_rib_and_its_tie_share_the_moment_of_half_a_load():
    tree = intrados.load(b.ROOT / "examples" / "tied-arch.toml").to_dict()
    share = {"share": {"type": "interaction", "load": "half", "deck": ["tie1", "tie2"]}}
    found = frame(b.run(tree | {"analyses": share, "outputs": {}}), "sharing", points=5).query("not alone")
    assert (found["rib_moment"] + found["deck_moment"]).iloc[1] == pytest.approx(55 * 80**2 / 64, rel=0.15)


def test_without_pandas_the_message_says_how_to_get_it(beam, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[pandas\]"'):
        frames(beam)
    assert len(rows(intrados.export(beam, tmp_path / "out.csv", table="reactions")[0])) == 4


def test_wrong_requests(beam):
    with pytest.raises(intrados.ModelError, match='did you mean "forces"'):
        frame(beam, "force")
    with pytest.raises(intrados.ModelError, match='gives the table "path"'):
        frame(beam, "path")
    with pytest.raises(intrados.ModelError, match="a Result is needed"):
        frames(beam.model)


def test_a_column_with_no_values_is_still_one_of_numbers():
    result = intrados.run(intrados.load(b.ROOT / "tests" / "samples" / "exchange-model.toml"))
    columns = [table[key] for table in frames(result, points=2).values() for key in table]
    assert {str(column.dtype) for column in columns if column.isna().all()} == {"float64"}


def test_the_second_thread_writes_the_same_tables(beam, tmp_path, monkeypatch):
    alone = [file.read_bytes() for file in intrados.export(beam, tmp_path / "alone.csv")]
    monkeypatch.setattr(spreadsheet, "_WORTH_A_THREAD", 0)
    assert [file.read_bytes() for file in intrados.export(beam, tmp_path / "shared.csv")] == alone


def test_a_failure_on_the_second_thread_leaves_no_file(beam, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(spreadsheet, "_WORTH_A_THREAD", 0)
    monkeypatch.setattr(spreadsheet, "_put", full)
    with pytest.raises(intrados.IntradosError, match="No space left"):
        intrados.export(beam, tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())
