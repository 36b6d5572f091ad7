"""Choosing a figure, showing it and saving it."""

import io
import json
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest
from builders import ROOT, SIMPLE, command, line, nodal, run, span
from drawn import numbers, words

import intrados
from intrados.cli.plot import KINDS
from intrados.output import figures
from intrados.output.figures.overview import overview

TITLE = r"From $5 to $\frac{ <b> --"


@pytest.fixture(scope="module")
def tree():
    analyses = {"first": {"type": "linear"}, "euler": {"type": "buckling", "load": "$push^{"}}
    cases = {"dead": {"loads": [line(fz=-12)]}, "$push^{": {"loads": [nodal("B", fx=-100)]}}
    return span(SIMPLE) | {"title": TITLE + "\x07", "cases": cases, "analyses": analyses}


@pytest.fixture(scope="module")
def result(tree):
    return run(tree)


@pytest.fixture
def file(tree, tmp_path):
    (path := tmp_path / "beam.json").write_text(json.dumps(tree), encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("kind", "choice", "message"),
    [
        ("forces", {"load": "live"}, r'load: there is no "live" to draw; use "dead" or'),
        ("forces", {"members": ["girder"]}, 'members: .* use "beam"'),
        ("forces", {"members": []}, "the list is empty"),
        ("forces", {"value": "M"}, 'value: .*"My"'),
        ("forces", {"value": "stress_top"}, "depth"),
        ("forces", {"view": "top"}, 'view: .*"plan"'),
        ("forces", {"analysis": "euler"}, 'is of type "buckling".*use "first"'),
        ("forces", {"analysis": "first", "stage": "one"}, 'stage: only an analysis of type "stages"'),
        ("forces", {"load": "dead", "step": 1}, "give only one"),
        ("deformed", {"scale": float("nan")}, "scale: give a number above zero"),
        ("mode", {"mode": 0}, "from 1 to 1"),
        ("path", {}, r'type "path", and the model has only "first" \(linear\)'),
        ("thrust_line", {}, "no beam .* is in compression"),
        ("strength", {}, "no member is a rectangle or a box"),
    ],
)
def test_a_wrong_choice_says_what_there_is(result, kind, choice, message):
    with pytest.raises(intrados.ModelError, match=message):
        getattr(figures, kind)(result, **choice)


def test_a_model_is_not_taken_for_a_result(result):
    with pytest.raises(intrados.ModelError, match="a Result is needed"):
        figures.forces(result.model)


def test_names_stay_text_and_settings_stay_as_they_were(result):
    before, stream = dict(dict.items(matplotlib.rcParams)), io.BytesIO()
    figure = figures.model(result, load="$push^{")
    assert dict(dict.items(matplotlib.rcParams)) == before
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(stream, format="svg")
    texts = [text.strip() for text in ElementTree.fromstring(stream.getvalue()).itertext()]
    assert TITLE in texts
    assert 'The model under load "$push^{"' in texts


def test_a_notebook_shows_a_figure_without_pyplot(file):
    pytest.importorskip("IPython")
    script = (
        "import sys, intrados; from intrados.output import figures\n"
        "from IPython.core.formatters import DisplayFormatter\n"
        "shown, _ = DisplayFormatter().format(figures.model(intrados.load(sys.argv[1])))\n"
        "print('image/png' in shown, 'matplotlib.pyplot' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, file], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["True", "False"]


def test_the_main_members_of_a_bridge_are_the_default_and_patterns_choose_others():
    result = intrados.run(intrados.load(ROOT / "examples" / "deck-arch.toml"))
    assert 'on "ribs"' in words(figures.forces(result, load="half"))
    least = min(result["first"]["half"].extremes(f"stringer{i}", "My").min for i in range(1, 5))
    figure = figures.forces(result, load="half", members="stringer?")
    assert numbers(figure)[0] == pytest.approx(least, rel=1e-3)


def test_the_overview_starts_with_the_model_and_leaves_out_what_is_zero(result):
    found = [(picture.analysis, picture.caption) for picture in overview(result)]
    assert found[0] == ("", "The model under dead")
    assert ("first", "Moment My under dead") in found
    assert ("first", "Axial force N under dead") not in found
    assert found[-1] == ("euler", "Buckling mode 1")


def test_the_overview_passes_over_the_modes_of_a_string():
    tree = span({"A": "pinned", "B": ["uy", "uz"]}, nodal("B", fx=50), kind="cable")
    result = run(tree | {"analyses": {"hum": {"type": "modal", "member": "beam", "initial": "load"}}})
    assert [picture.analysis for picture in overview(result)] == [""]


def test_each_function_is_a_kind_of_the_command():
    assert {kind.replace("-", "_") for kind in KINDS} == set(figures.__all__) - {"contours", "curves"}


@pytest.mark.parametrize(("name", "start"), [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_command_writes_the_format_that_the_name_asks_for(file, name, start):
    done = command(
        "plot", file, "forces", "--load", "dead", "--value", "my", "-o", out := file.with_name(name)
    )
    assert done.exit_code == 0
    assert out.read_bytes().startswith(start)
    assert name != "a.svg" or "<!-- 150 -->" in out.read_text(encoding="utf-8")


def test_the_command_writes_a_selection_into_a_folder(file):
    done = command("plot", file, "-o", folder := file.with_name("pictures"))
    assert done.stdout.split() == [str(path) for path in sorted(folder.iterdir())]
    assert (folder / "01-The-model-under-dead.svg").is_file()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["moment"], "use one of model, deformed, forces"),
        ([], "name its kind"),
        (["--load", "dead"], "--load chooses within one figure"),
        (["mode", "--load", "dead"], '"mode" takes no --load; it takes --analysis, --mode, --view'),
        (["forces", "--load", "live"], '--load: there is no "live" to draw; use "dead"'),
        (["strength"], "no member is a rectangle or a box"),
    ],
)
def test_the_command_refuses_and_keeps_the_old_file(file, arguments, message):
    (out := file.with_name("old.svg")).write_text("old", encoding="utf-8")
    done = command("plot", file, *arguments, "-o", out)
    assert (done.exit_code, out.read_text(encoding="utf-8")) == (2, "old")
    assert message in done.stderr
