"""Each mistake gives one fault, at its place, that names the cause."""

import pytest
from model_samples import CASES, faults, only_fault, portal

from intrados.model import read_model

PLANE = 'plane = "xz"\n'


def rib(keys):
    return f'members.rib = {{ nodes = ["A", "B"], {keys} }}'


def stay(keys):
    return f'members.stay = {{ nodes = ["C", "Q"], section = "rod", kind = "truss", {keys} }}'


def load(kind, keys):
    return f'cases.live.loads = [{{ type = "{kind}", {keys} }}]'


def output(analysis, keys):
    return f'outputs.sag = {{ analysis = "{analysis}", {keys} }}'


def until(keys):
    return f'analyses.trace = {{ type = "path", load = "live", until = {{ {keys} }} }}'


def imperfection(keys):
    table = f"imperfection = {{ amplitude = 1, {keys} }}"
    return f'analyses.second = {{ type = "nonlinear", load = "live", {table} }}'


def steel(keys):
    return f"materials.steel = {{ E = 4e6, {keys} }}"


LOAD = "cases.live.loads[1]"
SAG = 'node = "Q", value = "uz"'
MISTAKES = [
    ("format = 2", "format", "format 1"),
    ("format = true", "format", "format 1"),
    ("titel = 'x'", "titel", '"title"'),
    ("title = 3", "title", "text"),
    ("plane = 'xy'", "plane", '"xz"'),
    ("units.force = 'ft'", "units.force", "not a unit of force"),
    ("units.force = 'ton'", "units.force", "ambiguous"),
    ("outputs = 3", "outputs", "table"),
    ("parameters.'a b' = 1", "parameters.a b", "letters"),
    ("parameters.span = '1 / 0'", "parameters.span", "zero"),
    (steel("unit_weight = 0.5"), "materials.steel", "G or nu"),
    (steel("unit_weight = 0.5, nu = 0.3, G = 1e6"), "materials.steel.G", "either G or nu"),
    (steel("unit_weight = 0.5, nu = 0.6"), "materials.steel.nu", "at most 0.5"),
    (steel("unit_weight = -1, nu = 0.3"), "materials.steel.unit_weight", "zero or more"),
    (steel("nu = 0.3"), "cases.dead.loads[1]", "unit_weight"),
    (steel("nu = 0.3, unit_weight = 1") + "\n" + load("temperature", "change = 1"), LOAD, "alpha"),
    (PLANE + steel("unit_weight = 1") + "\n" + rib('section = "slab"'), "materials.steel", "shear strain"),
    ("sections.box = { material = 'steel', A = 1, Iy = 1, Iz = 1 }", "sections.box.J", '"rib"'),
    ("sections.rod = { material = 'steel', A = 0 }", "sections.rod.A", "greater than zero"),
    ("sections.rod = { material = 'steel' }", "sections.rod.A", "required"),
    ("sections.rod = { material = 'stel', A = 1 }", "sections.rod.material", '"steel"'),
    ("sections.rod = { material = 'steel', A = 1, a = 2 }", "sections.rod.a", "repeats"),
    ("sections.rod = { material = 'steel', shape = 'rectangel' }", "sections.rod", '"rectangle"'),
    ("sections.rod = 3", "sections.rod", "table"),
    ("nodes.A = [0, 0]", "nodes.A", "item 3"),
    ("nodes.A = [1,500, 0, 0]", "nodes.A", "no more than 3"),
    ("nodes.A = 'here'", "nodes.A", "list"),
    ("nodes.Q = { on = 'rib', at = 1.5 }", "nodes.Q.at", '"rib"'),
    ("nodes.Q = { on = 'rib', at = '3 ft' }", "nodes.Q.at", "pure number"),
    ("nodes.Q = { on = 'rib', at = { x = 1, s = 1 } }", "nodes.Q.at", "either x"),
    ("members.rib = { nodes = ['A', 'A'], section = 'box' }", "members.rib.nodes", "both ends"),
    (rib("roll = 0"), "members.rib.section", "needs"),
    (rib("section = 'box', up = [0, 0, 0]"), "members.rib.up", "direction"),
    (rib("section = 'box', divisions = 2.5"), "members.rib.divisions", "whole"),
    (rib("section = 'box', divisions = 0"), "members.rib.divisions", "1 or more"),
    (rib("section = 'box', divisions = 1999999"), "members", "limit"),
    (rib("section = 'box', hinges = [1]"), "members.rib.hinges[1]", "release"),
    (rib("section = 'box', hinges = [0.5, 0.5]"), "members.rib.hinges[2]", "already"),
    (rib("section = 'box', release = { end = ['My', 'MY'] }"), "members.rib.release.end", "more than once"),
    (rib("section = [[0, 'box']]"), "members.rib.section", "two stations"),
    (rib("section = [[0, 'box'], [1, 'slab']]"), "members.rib.section", "shape"),
    (rib("section = [[0, 'box'], [1, 'bx']]"), "members.rib.section[2][2]", '"box"'),
    (
        "sections.b = { material = 'steel', A = 1, Iy = 1, Iz = 1, J = 1, Asz = 1 }\n"
        + rib("section = [[0, 'box'], [1, 'b']]"),
        "members.rib.section",
        "Asz",
    ),
    (
        "materials.m = { E = 1e6, nu = 0.2, unit_weight = 0.1 }\n"
        "sections.b = { material = 'm', A = 1, Iy = 1, Iz = 1, J = 1 }\n"
        + rib("section = [[0, 'box'], [1, 'b']]"),
        "members.rib.section",
        "material",
    ),
    (
        PLANE + "sections.box = { material = 'steel', A = 1, Iy = 1 }\n" + rib("section = 'box', roll = 90"),
        "sections.box.Iz",
        '"rib"',
    ),
    (stay("roll = 0"), "members.stay.roll", "no effect"),
    (stay("axis = { shape = 'circle', rise = 1 }"), "members.stay.axis", "no effect"),
    (stay("divisions = 2"), "members.stay.divisions", "one element"),
    (rib("kind = 'rigid', section = 'box'"), "members.rib.section", "no effect"),
    ("supports.Z = 'fixed'", "supports.Z", "no node"),
    ("supports.B = 'pined'", "supports.B", '"pinned"'),
    ("supports.B = []", "supports.B", "holds nothing"),
    ("supports.B = { fix = ['uz'], springs = { uz = 1 } }", "supports.B.springs.uz", "held"),
    ("supports.B = { springs = { uz = -1 } }", "supports.B.springs.uz", "zero or more"),
    ("supports.B = { springs = { uzz = 1 } }", "supports.B.springs.uzz", '"uz"'),
    ("supports.B = { springs = { ry = '1 kip/ft' } }", "supports.B.springs.ry", "moment per radian"),
    (PLANE + "supports.B = { springs = { uy = 1 } }", "supports.B.springs.uy", "plane"),
    (PLANE + "supports.B = { fix = ['uz'], skew = { z = 5 } }", "supports.B.skew.z", "plane"),
    ("cases.live.loads = [{ node = 'Q', fz = 1 }]", LOAD, '"type"'),
    (load("nodel", "node = 'Q'"), LOAD, '"nodal"'),
    (load("nodal", "node = 'Q'"), LOAD, "no size"),
    (load("nodal", "node = 'Q', my = 1, offset = [0, 0, 1]"), f"{LOAD}.offset", "no effect"),
    (PLANE + load("nodal", "node = 'Q', mz = 1"), f"{LOAD}.mz", "plane"),
    (PLANE + load("nodal", "node = 'Q', fz = 1, offset = [0, 1, 0]"), f"{LOAD}.offset[2]", "plane"),
    (PLANE + load("line", "member = 'rib', fy = [0, 1]"), f"{LOAD}.fy", "plane"),
    (PLANE + load("movement", "node = 'A', rx = 1"), f"{LOAD}.rx", "plane"),
    (load("point", "member = 'rib', at = 0.5, fz = 1, follower = true"), f"{LOAD}.follower", "local"),
    (load("point", "member = 'rib', at = 0.5, fz = 1, follower = 1"), f"{LOAD}.follower", "true or false"),
    (load("point", "member = 'stay', at = 0.5, my = 1"), f"{LOAD}.my", "cable"),
    (load("line", "member = 'rib', fz = 1, axes = 'local', per = 'projection'"), f"{LOAD}.per", "length"),
    (load("line", "member = 'rib', my = 1, per = 'projection'"), f"{LOAD}.per", "forces"),
    (load("line", "member = 'rib', fz = 1, from = -0.1"), f"{LOAD}.from", '"rib"'),
    (load("line", "member = 'rib', fz = 1, from_ = 0.1"), f"{LOAD}.from_", '"from"'),
    (load("line", "member = 'rib', fz = 1, to = {}"), f"{LOAD}.to", "either x"),
    (load("movement", "node = 'B', ux = 1"), f"{LOAD}.ux", "not held"),
    (load("movement", "node = 'Q', uz = 1"), f"{LOAD}.uz", "not held"),
    (load("self_weight", "members = ['link']"), f"{LOAD}.members[1]", "rigid"),
    (load("self_weight", "members = ['rib', 'rib']"), f"{LOAD}.members", "more than once"),
    (load("strain", "value = 1e-4, members = []"), f"{LOAD}.members", "empty"),
    (load("temperature", "members = ['rib']"), LOAD, "no size"),
    (load("temperature", "gradient_z = 1, members = ['stay']"), f"{LOAD}.gradient_z", "beams"),
    ("combinations.dead = { live = 1 }", "combinations.dead", "rename"),
    ("combinations.more = {}", "combinations.more", "empty"),
    ("combinations.more = { service = 1 }", "combinations.more.service", "no case"),
    ("analyses.first = { type = 'dynamic' }", "analyses.first", '"linear"'),
    ("analyses.first = { type = 'linear', load = 'dead' }", "analyses.first.load", "unknown key"),
    ("analyses.second = { type = 'nonlinear', load = 'servise' }", "analyses.second.load", '"service"'),
    (
        "analyses.second = { type = 'nonlinear', load = 'live', steps = 1e9 }",
        "analyses.second.steps",
        "limit",
    ),
    (imperfection("analysis = 'first'"), "analyses.second.imperfection.analysis", "buckling"),
    (imperfection("analysis = 'modes', mode = 3"), "analyses.second.imperfection.mode", "modes = 2"),
    (until("factor = 2, node = 'Q'"), "analyses.trace.until.node", "factor"),
    (until(SAG), "analyses.trace.until", "add reaches"),
    (until(SAG + ", reaches = 0"), "analyses.trace.until.reaches", "zero"),
    (PLANE + until("node = 'Q', value = 'uy', reaches = 1"), "analyses.trace.until.value", "plane"),
    (output("first", SAG), "outputs.sag.load", '"service"'),
    (output("second", SAG + ", load = 'dead'"), "outputs.sag.load", "linear"),
    (output("second", SAG + ", mode = 1"), "outputs.sag.mode", "buckling"),
    (output("second", SAG + ", at = 0"), "outputs.sag.at", "node"),
    (output("second", SAG + ", member = 'rib'"), "outputs.sag", "either node"),
    (output("second", SAG + ", tolerance = 1"), "outputs.sag.tolerance", "expect"),
    (output("second", SAG + ", expect = 1, tolerance = '-1%'"), "outputs.sag.tolerance", "0.5%"),
    (output("second", SAG + ", expect = '1 kip'"), "outputs.sag.expect", "length"),
    (output("second", SAG + ", expect = '1 ft', magnification = true"), "outputs.sag.expect", "pure number"),
    (output("trace", SAG + ", magnification = true"), "outputs.sag.magnification", "nonlinear"),
    (output("second", "node = 'Q', value = 'fz'"), "outputs.sag.node", "no support"),
    (output("second", "node = 'Q', value = 'N'"), "outputs.sag.value", "section force"),
    (output("second", "node = 'A', value = 'My'"), "outputs.sag.value", "section force"),
    (output("second", "member = 'rib', at = 0, value = 'my'"), "outputs.sag.value", "reaction"),
    (output("second", "member = 'rib', value = 'N'"), "outputs.sag.at", "position"),
    (output("second", "value = 'limit'"), "outputs.sag.value", '"path"'),
    (output("modes", SAG), "outputs.sag.value", '"linear"'),
    (output("modes", "value = 'factor', mode = 3"), "outputs.sag.mode", "modes = 2"),
    (output("modes", "value = 'factor', node = 'A'"), "outputs.sag.node", "whole structure"),
    (PLANE + output("modes", "value = 'factor', kind = 'lateral'"), "outputs.sag.kind", "plane"),
]


@pytest.mark.parametrize(("change", "place", "cause"), MISTAKES, ids=[f"{m[1]}: {m[2]}" for m in MISTAKES])
def test_a_mistake_gives_one_fault(change, place, cause):
    found_place, message = only_fault(portal(change)).split(": ", 1)
    assert found_place == place
    assert cause in message


def test_faults_of_every_kind_are_listed_together():
    tree = portal("""
        sections.rod = { material = "steel", A = "3 ft", colour = "red" }
        supports.B = { fix = ["uz"], springs = { uz = 1 } }
        cases.live.loads = [{ type = "nodal", node = "Z", fz = 1 }, { type = "movement", node = "B", ux = 1 }]
    """)
    assert {fault.split(":")[0] for fault in faults(tree)} == {
        "sections.rod.A",
        "sections.rod.colour",
        "supports.B.springs.uz",
        "cases.live.loads[1].node",
        "cases.live.loads[2].ux",
    }


def test_a_flood_of_faults_is_cut_short():
    tree = portal()
    tree["members"] |= {f"m{i}": {"nodes": ["A", "Z"], "section": "box"} for i in range(5000)}
    found = faults(tree)
    assert len(found) == 101
    assert "stopped after 100" in found[-1]


def test_a_long_list_of_loads_has_all_its_faults_listed():
    tree = portal()
    tree["cases"]["live"]["loads"] = [
        {"type": "nodal", "node": "QZ"[i % 100 == 9], "fz": 1} for i in range(300)
    ]
    assert [fault.split(":")[0] for fault in faults(tree)] == [
        f"cases.live.loads[{i}].node" for i in (10, 110, 210)
    ]


def test_what_is_not_needed_may_be_left_out():
    change = PLANE + steel("unit_weight = 0.5") + "\nsections.box = { material = 'steel', A = 1, Iy = 1 }"
    model = read_model(portal(change))
    assert (model.materials["steel"].nu, model.sections["box"].J) == (None, None)


@pytest.mark.parametrize(
    "name",
    [
        "circular-parameters",
        "endless-arithmetic",
        "load-out-of-plane",
        "misspelt-key",
        "movement-of-free-freedom",
        "negative-inertia",
        "position-off-member",
        "too-many-elements",
        "unknown-node",
        "wrong-dimension",
    ],
)
def test_refused_files_need_no_geometry_to_name_their_cause(name):
    file = CASES / "refused" / f"{name}.toml"
    words = file.read_text().splitlines()[0].split("naming ")[1].split()
    fault = only_fault(file)
    assert [word for word in words if word not in fault] == []
