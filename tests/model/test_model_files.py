"""Files as people save and type them."""

import json

import pytest
from model_samples import PORTAL, only_fault, portal

from intrados.errors import ModelError
from intrados.model import read_model
from intrados.model.limits import MAX_FILE_BYTES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_encodings_and_line_ends_make_no_difference(tmp_path, encoding, newline, suffix):
    text = PORTAL if suffix == "toml" else json.dumps(portal(), indent=1, ensure_ascii=False)
    file = tmp_path / f"pont à arc.{suffix}"
    file.write_bytes(text.replace("\n", newline).encode(encoding))
    model = read_model(file)
    assert model == read_model(portal())
    assert (model.title, model.file) == ("Pont de l'Isère", str(file))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ('"fixed"', '"Fixed"'),
        ('"nodal"', '"NODAL"'),
        ('"uy", "uz"', '"UY", "Uz"'),
        ("fz = -27", "Fz = \N{MINUS SIGN}27"),
        ("span = 40", "span\N{NO-BREAK SPACE}= 40"),
        ("[supports]", "[Supports]"),
        ('{ type = "linear" }', '{ Type = "Linear" }'),
        ('force = "kip", length = "ft"', 'force = "Kips", length = "feet"'),
        ("è", "e\N{COMBINING GRAVE ACCENT}"),
    ],
)
def test_ways_of_typing_make_no_difference(tmp_path, clean, typed):
    assert clean in PORTAL
    file = tmp_path / "model.toml"
    file.write_text(PORTAL.replace(clean, typed), encoding="utf-8")
    assert read_model(file) == read_model(portal())


@pytest.mark.parametrize(
    "title", ["Мост".encode("cp1251"), "拱桥设计".encode("gbk"), "Isère ".encode() + "à".encode("cp1252")]
)
def test_another_code_page_is_not_taken_for_windows_1252(tmp_path, title):
    (tmp_path / "model.toml").write_bytes(b'# a comment\ntitle = "' + title + b'"')
    with pytest.raises(ModelError, match="line 2 is not Windows-1252; save it as UTF-8"):
        read_model(tmp_path / "model.toml")


def test_a_dash_in_a_string_is_left_alone(tmp_path):
    file = tmp_path / "model.toml"
    file.write_text(PORTAL.replace("Pont de", "A\N{EN DASH}B"), encoding="utf-8")
    assert read_model(file).title == "A\N{EN DASH}B l'Isère"


def test_the_place_decides_what_a_moment_in_capitals_means():
    outputs = read_model(
        portal("""
        outputs.a = { analysis = "second", node = "A", value = "MY" }
        outputs.b = { analysis = "second", member = "rib", at = 0, value = "MY" }
        """)
    ).outputs
    assert (outputs["a"].value, outputs["b"].value) == ("my", "My")


def test_numbers_serve_as_names():
    model = read_model(portal("nodes.1 = [5, 0, 0]\nmembers.link = { nodes = ['A', 1], kind = 'rigid' }"))
    assert model.members["link"].nodes == ("A", "1")


BROKEN = {
    "is empty": b" \n",
    "not a text file": b"PK\x03\x04\x00\x00\x81",
    "line 2": b"format = 1\ntitle = \n",
    "comma in a number": b"a = 1,500\n",
    "arithmetic in quotes": b"E = 29000 ksi\n",
    "keywords in quotes": b"A = fixed\n",
    "straight quotes": "A = “fixed”\n".encode(),
    "backslash": b'a = "7\'-6""\n',
    "not valid JSON": b'{"format": 1,}',
    "given twice": b'{"title": "a", "title": "b"}',
    "half of a character": rb'{"title": "\ud800"}',
    "thousands of digits": b"a = " + b"9" * 10_000,
    "limit of 500000 tables": b"a = [" + b"[]," * 500_000 + b"]",
    "nested": b"a = " + b"[" * 100_000,
    "nested more": b"a" + b".a" * 100_000 + b" = 1",
    "nested more than": b'{"a":' + b"[" * 100_000,
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_file_that_cannot_be_parsed_is_refused_with_its_cause(tmp_path, cause):
    file = tmp_path / "model.toml"
    file.write_bytes(BROKEN[cause])
    assert cause in only_fault(file)


def test_an_oversized_file_is_refused(tmp_path):
    file = tmp_path / "model.toml"
    file.write_bytes(b"#" * (MAX_FILE_BYTES + 1))
    assert "larger than the limit" in only_fault(file)


@pytest.mark.parametrize("name", ["absent.toml", "."])
def test_an_unreadable_file_is_named(tmp_path, name):
    with pytest.raises(ModelError, match="cannot read the file") as raised:
        read_model(tmp_path / name)
    assert raised.value.file == str(tmp_path / name)
