"""Curves and maps of sweeps, and the worked studies."""

import re
import runpy
import shlex

import numpy as np
import pytest
from builders import ROOT, command
from matplotlib.contour import ContourSet
from study_samples import column, drop, model_file, refused

from intrados import studies
from intrados.output.figures import contours, curves


def sweep(cases):
    return studies.sweep(column(), cases, workers=1, progress=False)


@pytest.fixture(scope="module")
def gridded():
    return sweep(studies.grid({"length": [10, 0, 6, 7, 8, 9], "load": "1:3:3"}))


def keys(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_curves_run_in_order_with_units_and_show_failures(gridded):
    figure = curves(gridded)
    (axes,) = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("length [m]", "drop [m]")
    assert keys(figure) == ["load = 1 kN", "load = 2 kN", "load = 3 kN", "no result (3)"]
    lengths, drops = axes.lines[2].get_data()
    assert lengths.tolist() == [0, 6, 7, 8, 9, 10]
    assert drops == pytest.approx([np.nan, *drop(lengths[1:], 2)], nan_ok=True)


def test_curves_of_chosen_cases_and_of_several_sweeps(gridded):
    figure = curves({"one": gridded, "other": gridded}, "drop", x="load", where={"length": 8})
    assert keys(figure) == ["one", "other"]
    assert figure.axes[0].lines[1].get_ydata() == pytest.approx(drop(8, np.array([1, 2, 3])))


@pytest.mark.parametrize("scattered", [False, True])
def test_contours_lie_where_the_formula_puts_them(gridded, scattered):
    found = sweep(studies.hypercube({"length": (6, 10), "load": (1, 3)}, 80)) if scattered else gridded
    axes = contours(found, "drop", x="load").axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("load [kN]", "length [m]")
    (lines,) = (one for one in axes.collections if isinstance(one, ContourSet) and not one.filled)
    pairs = zip(lines.levels, lines.get_paths(), strict=True)
    ratios = np.concatenate([drop(path.vertices[:, 1], path.vertices[:, 0]) / level for level, path in pairs])
    assert len(ratios) > 20
    assert np.median(np.abs(ratios - 1)) < 0.02  # what straight lines between cases leave
    assert (curves(found).axes[0].lines[0].get_linestyle() == "None") == scattered


def test_what_cannot_be_drawn_is_refused(gridded):
    refused('use "drop"', curves, gridded, "dorp")
    refused("no case has load = 7", curves, gridded, where={"load": 7})
    refused("no case has a result", curves, gridded, where={"length": 0})
    refused("two parameters that vary, not 1", contours, gridded, "drop", where={"load": 2})
    refused("cover no area", contours, sweep(studies.table({"length": [1, 2, 3], "load": [1, 2, 3]})), "drop")
    refused("a Sweep is needed", curves, "out.csv")


def test_the_command_draws_a_map(tmp_path):
    varied = ("--vary", "length=4,6", "--vary", "load=1,2", "--workers", "1")
    done = command(
        "sweep", model_file(tmp_path), *varied, "--contour", "drop", "--figure", tmp_path / "map.svg"
    )
    assert done.exit_code == 0, done.output
    assert "drop [m]" in (tmp_path / "map.svg").read_text(encoding="utf-8")


def test_rib_and_deck_act_as_one_beam_of_their_summed_stiffness(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / "examples/study-deck-stiffness.toml").read_text(encoding="utf-8")
    line = shlex.split(re.search("intrados (sweep .*) --figure", text)[1])
    done = command(*line, "--workers", "1", "-o", tmp_path / "deck.csv", "--figure", tmp_path / "deck.png")
    assert (done.exit_code, "warning" in done.stderr, (tmp_path / "deck.png").exists()) == (0, False, True)
    found = studies.read(tmp_path / "deck.csv")
    ratio, moment, factor = (
        found[name][found["rise"] == 70] for name in ("deck_ratio", "rib_moment", "buckling")
    )
    # The rib's share of w L² / 64. Its shortening adds a little, the more so under a stiff deck.
    assert moment == pytest.approx(0.945 * 425**2 / 64 / (1 + ratio), abs=0.05 * 0.945 * 425**2 / 64)
    assert factor / (1 + ratio) == pytest.approx(factor[0] / (1 + ratio[0]), rel=0.07)


def test_the_bracing_study_runs(tmp_path, monkeypatch):
    grid = studies.grid
    monkeypatch.setattr(studies, "grid", lambda values: grid({"spacing": [28]}))
    monkeypatch.setattr("sys.argv", ["", str(tmp_path / "bracing.svg")])
    found = runpy.run_path(str(ROOT / "examples/study-bracing.py"))["sweeps"]
    factors = {name: one["lateral_buckling"][0] for name, one in found.items()}
    assert factors["light struts"] < factors["diagonal"] < factors["X"]
    assert (tmp_path / "bracing.svg").exists()
