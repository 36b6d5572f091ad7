"""What the report says, read without a browser."""

import base64
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import builders as b
import pytest
from report_models import ODD, odd_beam

import intrados
from intrados.output.report import pictures, scene

PARTS = ["summary", "inputs", "structure", "diagrams", "tables", "hand-check", "warnings", "accuracy"]


class Page(HTMLParser):
    """The text of each section, with a bar after each cell, and every tag."""

    def __init__(self, file):
        super().__init__()
        self.tags, self.text, self._part = [], {"": ""}, ""
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag in ("section", "script"):
            self._part = dict(attributes).get("id", "")
            self.text[self._part] = ""

    def handle_endtag(self, tag):
        self.text[self._part] += "|" * (tag in ("td", "th"))

    def handle_data(self, data):
        self.text[self._part] += data.replace("\N{NO-BREAK SPACE}", " ")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return Page(intrados.report(b.run(odd_beam()), tmp_path_factory.mktemp("report") / "out.html"))


@pytest.fixture
def quickly(monkeypatch, tmp_path):
    """Makes a report that has room for no diagram."""
    monkeypatch.setattr(pictures, "_MOST_PICTURES", 0)
    return lambda tree: Page(intrados.report(b.run(tree), tmp_path / "out.html"))


def test_the_parts_come_in_order_and_nothing_is_fetched(page):
    assert [keys["id"] for tag, keys in page.tags if tag == "section"] == PARTS
    addresses = [keys[key] for _, keys in page.tags for key in ("src", "href") if key in keys]
    assert all(address.startswith(("data:", "#")) for address in addresses)


def test_the_summary_flags_all_that_is_amiss(page):
    summary = page.text["summary"]
    for words in ("1 of 1 missed", "|MISSED|", "loose, by +25.0%", "1 warning.", "which is below 1"):
        assert words in summary
    assert re.search(rf"largest My\|75(\.0+)?\|kN·m\|{re.escape(ODD)} at 0.500", summary)
    euler = float(re.search(r"lowest buckling factor\|([\d.]+)", summary)[1])
    assert euler == pytest.approx(3.14159265**2 * b.EI / b.L**2 / 1e4, rel=1e-3)
    assert "alpha" in page.text["warnings"]
    assert "|exact|" in page.text["accuracy"]


def test_inputs_carry_their_units(page):
    for words in ("E = 2e+08 kN/m²", "Iy = 0.0004 m⁴", "fz = -30 kN", "fix = [uz]", "The frame is plane"):
        assert words in page.text["inputs"]


def test_names_stay_text(page):
    assert not [tag for tag, keys in page.tags if tag == "b" or keys.get("id") == "odd"]
    assert all(ODD in page.text[part] for part in ("summary", "inputs", "diagrams", "tables", "accuracy"))
    assert json.loads(page.text["scene"])["shapes"][0]["names"] == [ODD]
    drawings = [keys["src"].partition(",")[2] for tag, keys in page.tags if tag == "img"]
    assert len(drawings) > 2
    for drawing in drawings:
        assert all(
            part.get("id") != "odd" for part in ElementTree.fromstring(base64.b64decode(drawing)).iter()
        )


def test_what_is_left_out_is_said(quickly, monkeypatch):
    monkeypatch.setattr(scene, "_MOST_BYTES", 1)
    tree = odd_beam()
    tree["cases"]["push"]["loads"] = [b.nodal("B", fx=-1 - i % 70) for i in range(71)]
    text = quickly(tree).text
    assert "Only the first 40 of 70 rows are shown" in text["inputs"]
    assert "nodal|fx = -1 kN|2|B, B|" in text["inputs"]
    assert "holds 1 of the 4 states" in text["structure"]
    assert "diagrams are left out" in text["diagrams"]


def test_every_kind_of_analysis_has_its_place(quickly):
    tree = intrados.load(b.ROOT / "tests" / "samples" / "exchange-model.toml").to_dict()
    text = quickly(tree).text
    assert all(f"{name}|{spec['type']}|" in text["summary"] for name, spec in tree["analyses"].items())
    for title in (
        "Reactions",
        "Magnification",
        "Buckling",
        "Vibration",
        "Critical points",
        "Stages",
        "Envelope",
    ):
        assert f"{title}: " in text["tables"]
    assert (
        list(dict.fromkeys(state["analysis"] for state in json.loads(text["scene"])["states"]))
        == list(tree["analyses"])[:6]
    )


def test_the_bridge_workload_makes_under_20_megabytes(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(b.ROOT)
    from benchmarks.workloads import WORKLOADS

    file, out = tmp_path / "bridge.json", tmp_path / "out.html"
    file.write_text(json.dumps(WORKLOADS["bridge"]()), encoding="utf-8")
    done = b.command("report", file, "-o", out)
    assert (done.exit_code, done.stdout) == (0, f"Wrote {out}\n")
    assert out.stat().st_size < 20e6
    assert sum(tag == "tr" for tag, _ in Page(out).tags) < 400


def test_a_wrong_name_is_refused_before_solving_and_a_failure_keeps_the_old_report(tmp_path):
    mechanism, old = tmp_path / "model.html", tmp_path / "old.html"
    mechanism.write_text(json.dumps(b.span({"A": "pinned"}, b.nodal("B", fz=-1))), encoding="utf-8")
    old.write_bytes(b"old")
    for name, status, words in (
        ("out.pdf", 2, "end the name in .html"),
        ("model.html", 2, "the model's own file"),
        ("old.html", 3, "mechanism"),
    ):
        done = b.command("report", mechanism, "-o", tmp_path / name)
        assert (done.exit_code, words in done.stderr) == (status, True)
    assert (old.read_bytes(), len(list(tmp_path.iterdir()))) == (b"old", 2)


def arch():
    """A two-hinged parabola under 8 per length in plan, whose thrust is w L^2 / 8 f = 50."""
    hinges = {"A": "hinged", "B": "hinged"}
    return b.span(hinges, b.line(fz=-8, per="projection"), axis=b.parabola(2)) | {"plane": "xz"}


def test_the_hand_check_is_shown_and_takes_its_options(monkeypatch, tmp_path):
    monkeypatch.setattr(pictures, "_MOST_PICTURES", 0)
    file, out = tmp_path / "arch.json", tmp_path / "out.html"
    file.write_text(json.dumps(arch()), encoding="utf-8")
    wrong = b.command("report", file, "-o", out, "--dead", "lode")
    assert (wrong.exit_code, '"load"' in wrong.stderr, out.exists()) == (2, True, False)
    assert b.command("report", file, "-o", out, "--dead", "load").exit_code == 0
    text = Page(out).text
    assert re.search(r"\|50(\.0+)?\|", text["hand-check"])
    assert "compared with the solver" in text["summary"]


def test_a_hand_check_that_does_not_apply_says_why(page):
    assert "no hand method fits" in page.text["summary"]
    assert "because|" in page.text["hand-check"]


@pytest.mark.parametrize("error", [intrados.SolveError("no answer"), ZeroDivisionError("no answer")])
def test_a_hand_check_that_fails_does_not_lose_the_report(quickly, monkeypatch, error):
    def failing(model):
        raise error

    monkeypatch.setattr("intrados.verification.checking.check", failing)
    text = quickly(arch()).text
    assert all(re.search("could not be made .*no answer", text[part]) for part in ("summary", "hand-check"))
    assert "Reactions" in text["tables"]
