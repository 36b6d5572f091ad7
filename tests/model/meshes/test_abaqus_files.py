"""Parts, instances, sets, element types and included files, as Abaqus and CalculiX understand them."""

import pickle

import builders as b
import pytest

import intrados
from intrados.model.limits import MAX_FILE_BYTES
from intrados.model.meshes import sources

NODES = "*Node\n1, 0, 0, 0\n2, 2, 0, 0\n3, 4, 0, 0\n"
BEAM = NODES + "*Element, type=B31, elset=beam\n1, 1, 2\n2, 2, 3\n"
PART = f"*Part, name=Bar\n{BEAM}*Nset, nset=root\n1\n*Nset, nset=tip\n3\n*End Part\n"


def instance(name, data="", part="Bar"):
    return f"*Instance, name={name}, part={part}\n{data}*End Instance\n"


def assembly(*lines, parts=PART):
    return f"{parts}*Assembly, name=A\n{''.join(lines)}*End Assembly\n"


@pytest.fixture
def load(tmp_path):
    def loaded(text, files=(), loads=(), **keys):
        for name, content in {"main.inp": text, **dict(files)}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(content, encoding="utf-8")
        mesh = {"file": str(tmp_path / "main.inp"), "members": {"lines": {"section": "plain"}}, **keys}
        cases = {"cases": {"load": {"loads": list(loads)}}} if loads else {}
        return intrados.load(b.frame({}, {}, {}) | {"mesh": mesh, **cases})

    return loaded


def refusal(load, *arguments, **keys):
    with pytest.raises(intrados.ModelError) as caught:
        load(*arguments, **keys)
    return str(caught.value)


@pytest.mark.parametrize(
    ("data", "root", "tip"),
    [
        ("1., 2., 3.\n", (1, 2, 3), (5, 2, 3)),
        # It is moved first, and then turned by the right-hand rule.
        ("1., 0., 0.\n0., 0., 0., 0., 0., 5., 90.\n", (0, 1, 0), (0, 5, 0)),
        ("1., 0., 0.\n1., 0., 0., 1., -1., 0., 89.999999\n", (1, 0, 0), (1, 0, 4)),
        ("0., 0., 0.\n0., 0., 0., 0.57735, 0.57735, 0.57735, 120.\n", (0, 0, 0), (0, 4, 0)),
        ("0., 0., 0.\n0., 0., 0., 0., 0., 1., 30.\n", (0, 0, 0), (12**0.5, 2, 0)),
    ],
)
def test_an_instance_is_moved_and_turned(load, data, root, tip):
    model = load(assembly(instance("Bar-1", data)))
    assert list(model.nodes) == ["root", "n2", "tip"]
    assert [*model.nodes["root"], *model.nodes["tip"]] == pytest.approx([*root, *tip], abs=1e-12)


def test_a_repeated_part_has_its_sets_in_each_instance_and_in_all(load):
    text = assembly(
        instance("west"),
        instance("east", "0, 5, 0\n"),
        "*Nset, nset=far, instance=east\ntip\n*Nset, nset=middles\nwest.2, east.2\n",
        "*Elset, elset=outer, instance=west\n2\n*Elset, elset=outer, instance=EAST, generate\n2, 2\n",
    )
    members = {"west": {"section": "plain"}, "east.beam": {"section": "heavy"}}
    model = load(text, members=members, supports={"root": "fixed"}, loads=[b.line("outer", fz=-1)])
    assert list(model.nodes) == ["west.root", "west.n2", "west.tip", "east.root", "east.n2", "far"]
    assert model.groups["beam"] == ("west_1", "west_2", "east.beam_1", "east.beam_2")
    response = intrados.run(model)["linear"]["load"]
    assert [response.reaction(f"{side}.root")[2] for side in ("west", "east")] == pytest.approx([2, 2])
    assert not model.warnings
    assert list(load(text, supports={"middles": "fixed"}).supports) == ["west.n2", "east.n2"]


def test_the_sets_of_two_parts_are_not_one_set(load):
    parts = PART + PART.replace("Bar", "Post") + PART.replace("Bar", "Spare")
    text = assembly(instance("a"), instance("b", "0, 5, 0\n", "Post"), parts=parts)
    assert "no such group of points" in refusal(load, text, supports={"root": "fixed"})
    model = load(text, supports={"b.root": "fixed"})
    assert [model.nodes[node] for node in model.supports] == [(0, 5, 0)]
    assert model.warnings == ('mesh.file: the part "Spare" has no instance, so it is left out',)


def test_part_instance_and_assembly_each_have_a_set_of_one_name(load):
    sets = "*Nset, nset=root\n2\n*Nset, nset=both\nroot, tip\n"
    text = assembly(instance("a", sets), "*Nset, nset=root, instance=a\n3\n")
    for name, places in {"part.root": [0], "a.root": [2], "root": [4], "both": [2, 4]}.items():
        model = load(text, supports={name: "fixed"})
        assert [model.nodes[node][0] for node in model.supports] == places


def test_instances_that_touch_are_joined_only_on_request(load):
    text = assembly(instance("a"), instance("b", "4.0000001, 0, 0\n"), "*Tie, name=splice\na.tip, b.root\n")
    assert any('"a.tip" and "b.root" are at one place' in warning for warning in load(text).warnings)
    model = load(text, merge=True, supports={"a.root": "fixed"}, loads=[b.nodal("b.tip", fz=-1)])
    tip = intrados.run(model)["linear"]["load"].displacement("b.tip")[2]
    assert tip == pytest.approx(-(8**3) / (3 * b.EI))


def test_a_reference_point_is_not_the_part_s_node_of_that_number(load):
    text = assembly(instance("a"), "*Node\n2, 4, 0, 1\n*Nset, nset=point\n2\n")
    assert "has a point that is on no line" in refusal(load, text, supports={"point": "fixed"})
    model = load(assembly(instance("a"), "*Node\n2, 4, 0, 1\n*Element, type=B31\n1, a.3, 2\n"))
    assert (model.nodes["n2"], model.nodes["assembly.n2"]) == ((2, 0, 0), (4, 0, 1))
    assert model.members["lines_3"].nodes == ("tip", "assembly.n2")


def test_sets_of_sets(load):
    sets = (
        "*Elset, elset=early\nbeam\n",  # CalculiX reads the elements before any set
        BEAM,
        '*Elset, elset=1\n2\n*Elset, elset=number\n1\n*Elset, elset="a, b"\n"1"\n',
        '*Elset, elset=nested\n"A, B", number\n*Elset, elset=number\n2\n',
        "*Nset, nset=held, elset=1\n*Nset, nset=gaps, generate\n1, 99, 2\n",
    )
    model = load("".join(sets), supports={"held": "fixed"})
    assert (model.groups["a, b"], list(model.supports)) == (("lines_2",), ["n2", "n3"])
    assert model.groups["early"] == model.groups["nested"] == ("lines_1", "lines_2")
    assert list(load("".join(sets), supports={"gaps": "fixed"}).supports) == ["n1", "n3"]


def test_continued_lines_and_commas_that_continue_nothing(load):
    text = NODES.replace("*Node", "*Node, nset=all,") + (
        "*Element,\n** a comment\n type=B32R,\n elset=beam\n1, 1,\n2, 3,\n"
        "*Nset, nset=ends,\n generate\n1, 3, 2\n*Nset, nset=same,\nends\n"
    )
    model = load(text, supports={"same": "fixed"})
    assert (model.groups["beam"], list(model.supports)) == (("lines_1", "lines_2"), ["n1", "n3"])


def test_a_solid_that_takes_two_lines_is_counted_once(load):
    solid = "*Element, type=C3D20R, elset=block\n9" + ", 1" * 10 + "\n1" + ", 1" * 9 + "\n"
    text = f"{BEAM}{solid}*Elset, elset=all\nbeam, block\n"
    assert "(1 C3D20R)" in refusal(load, text)
    assert load(text, skip=["C3D20R"]).groups["all"] == ("lines_1", "lines_2")


def test_a_type_of_line_may_be_skipped(load):
    model = load(BEAM + "*Node\n4, 6, 0, 0\n*Element, type=B31R\n3, 3, 4\n", skip=["b31r"])
    assert (len(model.members), len(model.nodes)) == (2, 3)


def test_a_set_that_is_named_like_another_node_takes_the_name(load):
    model = load(BEAM + "*Nset, nset=n1\n3\n")
    assert model.nodes == {"n1_": (0, 0, 0), "n2": (2, 0, 0), "n1": (4, 0, 0)}
    assert 'point 1 is named "n1_"' in model.warnings[0]


@pytest.mark.parametrize(
    ("kind", "keys", "warned"),
    [
        ("T3D2", {}, ["T3D2"]),
        ("T3D2", {"members": {"beam": {"section": "plain", "kind": "truss"}}}, []),
        ("T3D2", {"members": {"beam": {"section": "plain", "release": {"start": ["My"]}}}}, ["T3D2"]),
        ("B21", {}, ["vertical"]),
        ("B21", {"vertical": "y"}, []),
        ("T2D2", {}, ["T2D2", "vertical"]),
    ],
)
def test_a_truss_or_planar_type_that_the_model_does_not_follow_is_warned_of(load, kind, keys, warned):
    model = load(BEAM.replace("B31", kind), **keys)
    for variant in (model, model.with_parameters(), pickle.loads(pickle.dumps(model))):
        assert all(word in warning for word, warning in zip(warned, variant.warnings, strict=True))


def test_the_trusses_that_gmsh_writes_count_once_they_have_the_section_of_a_truss(load):
    text = BEAM.replace("B31, elset=beam", "T3D2, ELSET=Line1")
    assert not load(text).warnings
    assert "T3D2" in load(text + "*Solid Section, elset=Line1, material=steel\n1.\n").warnings[0]


INCLUDED = {
    "Mesh/All.msh": "*Node\n*Include, input=Mesh/nodes.csv\n3, 4, 0, 0\n*Element, type=B31, input=b31.txt\n",
    "Mesh/nodes.csv": "1, 0, 0, 0\n2, 2, 0, 0",
    "Mesh/b31.txt": "1, 1, 2\n2, 2, 3\n",
}
INCLUDER = '*INCLUDE,\n INPUT="Mesh\\All.msh"\n*Nset, nset=root\n1\n'


def test_included_files_are_read_once_and_kept_with_the_model(load, tmp_path):
    result = intrados.run(load(INCLUDER, INCLUDED, [b.nodal("n3", fz=-1)], supports={"root": "fixed"}))
    with pytest.raises(intrados.ModelError, match="the model's own mesh"):
        intrados.export(result, tmp_path / "Mesh/nodes.csv")
    for name in INCLUDED:
        (tmp_path / name).unlink()
    variant = pickle.loads(pickle.dumps(result)).model.with_parameters()
    assert intrados.run(variant)["linear"]["load"].displacement("n3")[2] == pytest.approx(
        -(4**3) / (3 * b.EI)
    )


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, '*INCLUDE at line 1: cannot read "a.inp": No such file'),
        (
            {"a.inp": "\n*Include, input=./main.inp"},
            'line 2 of "a.inp": cannot read "./main.inp": it would include',
        ),
        ({"a.inp": "*Include, input=."}, "it is not a file"),
        ({"a.inp": "*Include"}, "it names no file"),
        ({"a.inp": "*Node\n1, x"}, '*NODE at line 1 of "a.inp": "x" is not a coordinate'),
        (
            {"a.inp": "*Include, input=b\n" * 40, "b": "*Include, input=c\n" * 40, "c": ""},
            "limit of 1000 files",
        ),
        ({"a.inp": "*Include, input=b\n" * 20, "b": "*" * (MAX_FILE_BYTES // 20)}, "larger than the limit"),
        ({"a.inp": "*Include, input=0"} | {str(i): f"*Include, input={i + 1}" for i in range(40)}, "32 deep"),
    ],
)
def test_an_included_file_that_cannot_be_read(load, files, words):
    assert words in refusal(load, "*Include, input=a.inp\n", files)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (assembly(instance("a", part="Barr")), 'there is no part "Barr" above this line; did you mean "Bar"'),
        (assembly(instance("a"), instance("A")), 'the name "A" is used twice'),
        (assembly(instance("a"), "*Nset, nset=s, instance=b\n1\n"), 'there is no instance "b"'),
        (assembly(instance("a", "0, 0, 0, 0, 0, 1, 90\n")), "give a line with a translation"),
        (assembly(instance("a", "0, 0, 0\n1, 1, 1, 1, 1, 1, 90\n")), "axis of rotation"),
        (BEAM + "*Elset, elset=a\nb\n*Elset, elset=b\na\n", '"b" is neither a number nor a set'),
        (BEAM + "*System\n1, 0, 0\n", "this makes or moves nodes"),
    ],
)
def test_faults(load, text, words):
    assert words in refusal(load, text)


def test_sets_cannot_expand_without_limit(load, monkeypatch):
    monkeypatch.setattr(sources, "MAX_MESH_NUMBERS", 1000)
    assert "expands to more than the limit" in refusal(
        load, BEAM + "*Nset, nset=a, generate\n" + "1, 99\n" * 11
    )
