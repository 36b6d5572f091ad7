"""Rolled profiles by name: their sizes, their spellings, and how a model keeps them."""

import csv
import json
import pickle
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest
import tomli_w
from builders import command
from drawn_sections import rectangle, with_section

import intrados
from intrados.model import Box, ISection, Profile, Tube
from intrados.model.json_schema import json_schema
from intrados.model.profiles import catalogue
from intrados.sections import section_properties

LINES = Path(__file__).with_name("published_profiles.csv").read_text(encoding="utf-8").splitlines()
PUBLISHED = {row.pop("name"): row for row in csv.DictReader(line for line in LINES if line[0] != "#")}


def read(name, length="m"):
    return intrados.load(with_section(profile=name) | {"units": {"force": "kN", "length": length}})


def test_properties_are_those_of_the_tables():
    """Tables print three figures. Their J is a fitted formula, and their Iw is that of thin flanges."""
    for name, printed in PUBLISHED.items():
        found = section_properties(read(name, "in" if name.startswith(("W", "HSS")) else "mm"), "it")
        thick = found.J / found.Iz > 0.02  # so that thin-walled theory is some way off
        for key, share in {
            "A": 0.01,
            "Iy": 0.01,
            "Iz": 0.015,
            "J": 0.04,
            "Iw": 0.06 if thick else 0.03,
        }.items():
            if printed[key]:
                assert getattr(found, key) == pytest.approx(float(printed[key]), rel=share), (name, key)


def test_every_profile_is_a_valid_section():
    names = [row.name for row in catalogue().values()]
    tree = with_section(profile="IPE 80")
    tree["sections"] |= {name: {"material": "steel", "profile": name} for name in names}
    model = intrados.load(tree)
    assert [model.sections[name].profile for name in names] == names
    assert len(names) == 1838


@pytest.mark.parametrize(
    "names",
    [
        ["HEB 300", "HEB300", "HE 300 B", "he300b", "HEB-300"],
        ["W10x49", "W10\N{MULTIPLICATION SIGN}49", "w 10 X 49"],
        ["UB 457x191x67", "457x191x67 UB", "UKB 457 x 191 x 67"],
        ["CHS 508x12.5", "508.0x12,5 chs"],
        ["SHS 200x200x10", "SHS 200x10"],
        ["HSS3-1/2x1-1/2x1/4", "HSS 3 1/2 x 1 1/2 x 1/4", "HSS3.5x1.5x.25"],
    ],
)
def test_the_usual_spellings_are_read(names):
    assert {read(name).sections["it"].profile for name in names} == {names[0]}


def test_sizes_come_in_the_units_of_the_model():
    beam, column = read("HEB 300").sections["it"], read("W10x49", "ft").sections["it"]
    assert (type(beam), beam.depth, beam.web, beam.root_radius) == (ISection, 0.3, 0.011, 0.027)
    assert column.depth == pytest.approx(10 / 12)
    tube, box = read("CHS 508x12.5", "cm").sections["it"], read("RHS 200x100x8", "mm").sections["it"]
    assert (type(tube), tube.diameter, tube.thickness) == (Tube, 50.8, 1.25)
    assert (type(box), box.depth, box.width, box.corner_radius, box.inner_radius) == (Box, 200, 100, 12, 8)


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        (
            {"profile": "HEB 310"},
            'profile: there is no profile "HEB 310"; did you mean "HEB 320" or "HEB 300"?',
        ),
        ({"profile": "HBE 300"}, 'did you mean "HEB 300"?'),
        ({"profile": "HEB 3000"}, 'did you mean "HEB 300"?'),
        ({"profile": "UB 305x305x97"}, 'did you mean "UC 305x305x97"?'),
        ({"profile": "RHS 100x200x8"}, 'did you mean "RHS 200x100x8"?'),
        ({"profile": "UB 457x191"}, 'give its whole name, as in "UB 457x191x67"'),
        ({"profile": "W250x73"}, "names in inches"),
        ({"profile": "UPN 200"}, "the series are IPE, HEA"),
        ({"profile": 300}, "must be a name in quotes"),
        ({"profil": "IPE 300"}, 'profil: unknown key; did you mean "profile"?'),
        ({"profile": "IPE 300", "shape": "I"}, "shape: cannot go with profile"),
        ({"profile": "IPE 300", "depth": 0.3}, "depth: cannot go with profile"),
        ({"profile": "IPE 300", "fill": "steel"}, 'fill: "IPE 300" is not hollow'),
    ],
)
def test_a_slip_is_named(keys, fault):
    with pytest.raises(intrados.ModelError) as caught:
        intrados.load(with_section(**keys))
    assert fault in str(caught.value)


def test_the_new_sections_survive_saving_expanding_and_parameters(tmp_path):
    tree = with_section(profile="he 300 b", factors={"Iw": "share"}) | {"parameters": {"share": 0.5}}
    tree["materials"]["concrete"] = {"E": 3e7, "nu": 0.2, "unit_weight": 24}
    corners = {"top_left": 0.02, "top_right": -0.02, "bottom_left": -0.02, "bottom_right": "200 cm^2"}
    tree["sections"] |= {
        "rib": {"material": "steel", "profile": "CHS 508x12.5", "fill": "concrete"},
        "deck": {"material": "steel", "shape": "polygon", "points": [[0, 0], ["8 * share", 0], [0, "3 m"]]},
        "cell": {
            "material": "steel",
            "shape": "polygon",
            "points": rectangle(2, 2),
            "holes": [rectangle(1, 1)],
        },
        "given": {"material": "steel", "A": 0.015, "Iw": 1.7e-6, "Wn": corners},
    }
    model, file = intrados.load(tree), tmp_path / "model.toml"
    file.write_text(tomli_w.dumps(model.to_dict()), encoding="utf-8")
    expanded = tomllib.loads(command("expand", file).stdout)
    assert expanded["sections"]["it"] == {"profile": "HEB 300", "material": "steel", "factors": {"Iw": 0.5}}
    for again in (
        intrados.load(expanded),
        pickle.loads(pickle.dumps(model)),
        model.replace(sections=model.sections),
    ):
        assert again.sections == model.sections
        assert intrados.load(again.to_dict()).sections == model.sections
    changed = model.with_parameters(share=0.25).sections
    assert (changed["it"].factors.Iw, changed["deck"].points[1]) == (0.25, (2, 0))
    validator = jsonschema.Draft7Validator(json_schema())
    assert validator.is_valid(json.loads(json.dumps(tree)))
    assert validator.is_valid(expanded)
    assert not validator.is_valid(
        with_section(profile="IPE 300", shape="I", depth=1, width=1, flange=0.1, web=0.1)
    )


def test_a_profile_with_a_changed_size_is_a_plain_shape():
    model = read("IPE 80").replace(sections={"it": Profile(profile="HEB 300", material="steel")})
    deeper = model.replace(sections={"it": replace(model.sections["it"], depth=0.4)})
    assert (deeper.sections["it"].depth, deeper.sections["it"].profile) == (0.4, None)
    assert intrados.load(deeper.expanded()).sections == deeper.sections


def test_a_member_tapers_between_profiles():
    def drop(first, last):
        tree = with_section(**first)
        tree["sections"]["end"] = {"material": "steel", **last}
        tree["members"]["beam"]["section"] = [[0, "it"], [1, "end"]]
        tree["cases"] = {"load": {"loads": [{"type": "nodal", "node": "B", "fz": -1}]}}
        tree["analyses"] = {"first": {"type": "linear"}}
        tree["outputs"] = {"tip": {"value": "uz", "node": "B", "analysis": "first", "load": "load"}}
        return intrados.run(intrados.load(tree | {"plane": "xz"})).outputs["tip"]

    sizes = {"shape": "I", "depth": 0.3, "width": 0.3, "flange": 0.019, "web": 0.011, "root_radius": 0.027}
    assert drop({"profile": "HEB 600"}, {"profile": "HEB 300"}) == drop({"profile": "HEB 600"}, sizes)


def test_a_model_without_them_does_not_load_the_catalogue_or_the_mesher():
    tree = with_section(shape="rectangle", width=0.2, depth=0.4)
    code = f"import sys, intrados; intrados.load({tree}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "intrados.model.schema" in modules
    assert not {"intrados.model.profiles", "intrados.model.checks.polygons"} & set(modules.split())
