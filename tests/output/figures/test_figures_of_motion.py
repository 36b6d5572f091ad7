"""Values against time and against speed, as figures and as tables."""

import numpy as np
import pytest
from builders import ROOT, command
from drawn import drawn, labels, names_of_axes, words

import intrados
from intrados.output import figures
from intrados.output.figures.motion import _thinned
from intrados.output.figures.overview import overview
from intrados.output.frames import frame
from intrados.output.report.inputs import input_tables
from intrados.output.report.summary import Verdict, verdicts

CASES = ROOT / "tests/cases/history"
# By one sine mode under every axle: HSLM-A1 at 54 m/s, and HSLM-A10 at 81 m/s.
FIRST, TENTH, DROP = 3.365, 10.62, -0.01409


@pytest.fixture(scope="module")
def trains():
    tree = intrados.load(CASES / "train-at-resonance.toml").to_dict()
    tree["analyses"]["motion"] |= {"vehicle": ["HSLM-A1", "HSLM-A10"], "speed": [45, 54, 81]}
    tree["outputs"] = {"drop": {key: one for key, one in tree["outputs"]["drop"].items() if key != "expect"}}
    del tree["outputs"]["drop"]["tolerance"]
    return intrados.run(intrados.load(tree))


def test_each_train_has_a_line_against_speed_beside_the_limits(trains):
    figure = figures.speeds(trains)
    assert names_of_axes(figure) == ("Speed [km/h]", "az [m/s²]")
    assert drawn(figure, "HSLM-A1")[1] == pytest.approx([194.4, FIRST], rel=0.01)
    assert drawn(figure, "HSLM-A10")[2] == pytest.approx([291.6, TENTH], rel=0.01)
    assert [drawn(figure, track)[0, 1] for track in ("ballasted track", "direct fastening")] == [3.5, 5]
    (label,) = labels(figure)
    assert label.endswith("HSLM-A10 at 291.6 km/h")
    assert "ballasted" not in words(figures.speeds(trains, of="drop"))


def test_a_history_is_of_the_worst_crossing_unless_one_is_picked(trains):
    assert "HSLM-A10 at 291.6 km/h" in words(figures.history(trains))
    figure = figures.history(trains, member="beam", at=0.5, vehicle="HSLM-A1", speed="194.4 km/h")
    assert drawn(figure, "in motion")[:, 1].min() == pytest.approx(DROP, rel=0.01)
    assert not len(drawn(figures.history(trains, of="deck acceleration"), "static"))


def test_a_beam_swings_about_its_place_without_the_hanger():
    figure = figures.history(intrados.run(intrados.load(CASES / "hanger-snaps.toml")))
    assert drawn(figure, "at rest without it")[1:, 1] == pytest.approx(
        -5 * 29.42 * 30**4 / (384 * 4e6), rel=1e-3
    )
    assert drawn(figure, "in motion")[:, 1].min() == pytest.approx(-0.1383922, rel=5e-3)


def test_a_long_history_is_thinned_without_losing_a_peak():
    values = np.random.default_rng(0).normal(size=100_003)
    points = _thinned(np.arange(len(values), dtype=float), values)
    assert len(points) < 10_000
    assert (points[:, 1].min(), points[:, 1].max(), points[-1, 0]) == (values.min(), values.max(), 100_002)
    assert (np.diff(points[:, 0]) >= 0).all()


def test_the_tables_have_the_units_of_time_and_speed(trains):
    found = frame(trains, "histories")
    assert found.attrs["units"] == {"speed": "m/s", "time": "s"}
    found = frame(trains, "speeds").set_index(["output", "vehicle", "speed"])
    assert found["value"]["deck acceleration", "HSLM-A1", 54] == pytest.approx(FIRST, rel=0.01)


@pytest.mark.parametrize(
    ("file", "arguments", "message"),
    [
        ("hanger-snaps", ["speeds"], "no vehicle crosses"),
        ("hanger-snaps", ["history", "--speed", "30"], "--speed: no vehicle crosses"),
        ("hanger-snaps", ["history", "--value", "My"], '--value: "My" needs a place'),
        ("hanger-snaps", ["history", "--of", "drop", "--node", "M"], "--of: names a value and its place"),
        ("moving-force", ["history", "--speed", "30 kN"], "--speed:"),
        ("moving-force", ["history", "--speed", "30"], "is not among the speeds"),
    ],
)
def test_a_wrong_choice_is_refused(tmp_path, file, arguments, message):
    done = command("plot", CASES / f"{file}.toml", *arguments, "-o", tmp_path / "out.svg")
    assert (done.exit_code, message in " ".join(done.stderr.split())) == (2, True), done.stderr


def test_the_report_has_the_figures_and_gives_speeds_their_unit(trains):
    assert [one.caption for one in overview(trains) if one.analysis][:2] == [
        "Peak of deck acceleration against speed",
        "History of deck acceleration",
    ]
    (analyses,) = (table for table in input_tables(trains.model) if table.title == "Analyses")
    assert "speed = [45 m/s, 54 m/s, 81 m/s]" in analyses.rows[0][1].replace("\N{NO-BREAK SPACE}", " ")
    assert not any(one.alert for one in verdicts(trains, 0, Verdict("")))
