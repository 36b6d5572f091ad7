"""Grids, hypercubes and tables, as they are typed and saved."""

import itertools

import numpy as np
import pandas
import pytest
from study_samples import column, refused

import intrados
from intrados import studies

MODEL = column()


def rows(cases, model=MODEL):
    plan = cases._plan(model)
    return [plan.numbers(case) for case in range(plan.count)]


def test_a_grid_has_every_combination_with_the_last_changing_fastest():
    cases = studies.grid({"length": "50:90:5", "load": "6,7,8", "push": np.array([1, 2])})
    assert rows(cases) == [list(one) for one in itertools.product([50, 60, 70, 80, 90], [6, 7, 8], [1, 2])]


@pytest.mark.parametrize(
    ("given", "numbers"),
    [
        ("0.1:0.5:5", [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("0.6:\N{MINUS SIGN}0.3:4", [0.6, 0.3, 0, -0.3]),
        ("900 mm:1.5 m:3", [0.9, 1.2, 1.5]),
        ("50,100,150", [50, 100, 150]),
        ("1, 500", [1, 500]),
        ("7", [7]),
        ("max(1, 2),push / 4", [2, 25]),
        (["3 m", "10 ft", "7'-6\""], [3, 3.048, 2.286]),
    ],
)
def test_values_of_one_parameter(given, numbers):
    assert rows(studies.grid({"length": given})) == [[number] for number in numbers]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"lenght": "1,2"}, 'no parameter "lenght" to vary; did you mean "length"?'),
        ({"length": "1,500"}, '"1,500" is ambiguous'),
        ({"length": "10,000,20,000"}, "is ambiguous"),
        ({"length": "1,500:2,000:3"}, "a comma between digits is ambiguous"),
        ({"length": "5:9"}, "start:stop:count"),
        ({"length": "5:9:0.5"}, "not in their step"),
        ({"length": "5:5:3"}, "no range"),
        ({"length": "5,,6"}, "a value is missing"),
        ({"length": "5 m, 6 kN"}, 'must be length, but the dimension of "6 kN" is force'),
        ({"modulus": "5 m"}, "must be force/length²"),
        ({"length": "5 deg, 0.1"}, "give every value its unit"),
        ({"length": "2 ton"}, "ambiguous"),
        ({"length": "4,5", "load": "half_length"}, "half_length changes from case to case"),
        ({"length": [1, float("nan")]}, "finite number"),
        ({"length": [True]}, "finite number"),
        ({"length": 5}, "needs a list"),
        ({"length": []}, "needs from 1"),
        ({}, "one or more parameters"),
        ({"length": "1:2:1001", "load": "1:2:1000"}, "1,001,000 cases are past the limit of 1,000,000"),
        ({"length": "1:2:999999999999999999"}, "past the limit"),
        ({"length": itertools.count()}, "limit of 1,000,000"),
    ],
)
def test_a_wrong_grid_is_refused(values, words):
    refused(words, lambda: rows(studies.grid(values)))


def test_the_largest_grid_is_never_written_out():
    plan = studies.grid({"length": "1:1000:1000", "load": "1:1000:1000"})._plan(MODEL)
    assert sum(len(one.numbers) for one in plan.columns) == 2000
    assert plan.numbers(plan.count - 2) == [1000, 999]


def test_a_hypercube_has_one_case_in_each_stratum_and_repeats_for_a_seed():
    ranges = {"length": "5 m:15 m", "load": (0, 2)}
    cases = np.array(rows(studies.hypercube(ranges, 200, seed=3)))
    strata = np.floor((cases - [5, 0]) / [10, 2] * 200)
    assert (np.arange(200) == np.sort(strata, axis=0).T).all()
    assert abs(np.corrcoef(cases.T)[0, 1]) < 3 / 200**0.5
    assert rows(studies.hypercube(ranges, 200, seed=3)) == cases.tolist()
    assert rows(studies.hypercube(ranges, 200, seed=4)) != cases.tolist()
    refused("two ends", studies.hypercube, {"length": "5:15:3"}, 10)
    refused("whole number, 1 or more", studies.hypercube, ranges, 0)
    refused("past the limit", studies.hypercube, ranges, 10**7)


def test_a_table_may_be_a_frame_or_columns_or_rows():
    columns = {"length": ["5 m", "6000 mm"], "load": [1.5, 2]}
    frame = pandas.DataFrame(columns)
    for source in (columns, frame, frame.to_dict("records")):
        assert rows(studies.table(source)) == [[5, 1.5], [6, 2]]
    refused("same parameters", studies.table, [{"length": 5}, {"load": 1}])
    refused("give them all as many", studies.table, {"length": [5], "load": [1, 2]})


CLEAN = "length,load\n4.5,-1.25\n12,1500\n"


def sheet(tmp_path, text):
    (tmp_path / "cases é.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return rows(studies.table(tmp_path / "cases é.csv"))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        f"Étude n° 2\n{CLEAN}".encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r").strip(),
        CLEAN.replace("-", "\N{MINUS SIGN}"),
        "length;load\n4,5;-1,25\n12;1500\n",
        "sep=;\nlength;load\n4,50;-1,25\n12,00;1.500,0\n",
        "length;load\n4,5;-1,25\n12;1\N{NO-BREAK SPACE}500\n",
        '"length","load"\n"4,5","-1.25"\n12,"1,500.0"\n',
        "Study of length, and more,,\n\n,,\n, length , load,\n,4.5, -1.25,\n,,\n\n,12,1.5E+03,\n,,\n",
        "Length [mm],LOAD (N)\n4500,-1250\n12 m,1.5e6\n",
        "length,load\n[mm],-\n4500,-1.25\n12000,1500\n",
        "length;load\n450 cm;-1,25 kN\n3 * 4 m;1,5 MN\n",
        "Case,length,load,# who\nA,4.5,-1.25,Zoë\nB,12,1500,\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, text):
    assert sheet(tmp_path, text) == sheet(tmp_path, CLEAN) == [[4.5, -1.25], [12, 1500]]


def test_other_cells_of_a_column_settle_its_decimal_mark(tmp_path):
    assert sheet(tmp_path, "length;load\n1,125;0,750\n6,5;1,500\n") == [[1.125, 0.75], [6.5, 1.5]]
    assert sheet(tmp_path, "Half length\n1.500\n") == [[1.5]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('length,load\n5,"1,500"\n', 'line 2, load: "1,500" is ambiguous: the comma may mark thousands'),
        ("length;load\n5;2,5\n\n6;1,500\n", 'line 4, load: "1,500" is ambiguous'),
        ("load\n1,500\n", "write 1500 or 1.5"),
        ("length;load\n5,5;1.500\n", '"1.500" is ambiguous: the point'),
        ("length;load\n5;29.000\n", '"29.000" is ambiguous'),
        ("length,load\n5,1,500\n", "a comma in a number is ambiguous"),
        ("length,load\n5,\n", "line 2, load: the cell is empty"),
        ("length,load\n5,(3)\n", "with a minus sign"),
        ("length,load\n5,2026-01-02\n", "looks like a date"),
        ("length,load\n#N/A,3\n", 'line 2, length: cannot read "#N/A"'),
        ("length,load\n5,1e999\n", "too large"),
        ("length,laod\n5,1\n", 'did you mean "load"?'),
        ("length,Length\n5,1\n", "two columns"),
        (",length\n0,5\n", "column 1, which has no heading"),
        ("length [m]\n5 kN\n", "is force"),
        ("length [m]\nft\n5\n", "line 2, length"),
        ("length [furlongs per]\n5\n", "in a heading's unit"),
        ("4,1\nlength,load\n5,1\n", "line 1 has numbers above the header"),
        ("mm,kN\nlength,load\n5,1\n", "line 1 has units above the header"),
        ("length [mm]\n750\n1.200\n", '"1.200" is ambiguous'),
        ("length [ft]\n26-6\n", '"26-6" is ambiguous'),
        ("length [mm]\n100*load\n", "is not clear"),
        ("length\n500\n700 mm\n", "a unit covers only its own number"),
        ("length,load\n", "no cases"),
        ("5,1\n6,1\n", "no line is a header"),
        (b"PK\x03\x04", "save the sheet as CSV"),
    ],
)
def test_a_doubtful_table_is_refused_by_name(tmp_path, text, words):
    refused(words, sheet, tmp_path, text)


def test_a_table_past_the_limit_or_absent_is_refused(tmp_path):
    refused("limit of 1,000,000 cases", sheet, tmp_path, "load\n" + "1\n" * 1_000_001)
    refused("cannot read the file", rows, studies.table(tmp_path / "absent.csv"))


@pytest.mark.parametrize("values", ["500:700 mm:3", "500, 600, 700 mm", [500, "700 mm"]])
def test_one_unit_is_not_taken_to_cover_a_range(values):
    refused("give every value its unit, or none", rows, studies.grid({"length": values}))


def test_a_parameter_has_the_unit_of_its_value_or_of_its_use():
    names = ("length", "load", "modulus", "half_length")
    assert [studies.grid({name: [1]})._plan(MODEL).columns[0].unit for name in names] == [
        "m",
        "kN",
        "kN/m²",
        "",
    ]


def test_an_angle_is_in_radians_where_its_key_is():
    turn = {"loads": [{"type": "movement", "node": "root", "ry": "turn"}]}
    tree = MODEL.to_dict()
    tree["parameters"]["turn"], tree["cases"]["across"] = 0.01, turn
    found = studies.sweep(intrados.load(tree), studies.grid({"turn": "1 deg:3 deg:3"}), workers=1)
    assert (found["turn"].tolist(), found.units["turn"]) == (pytest.approx(np.radians([1, 2, 3])), "rad")
    assert found["drop"] == pytest.approx(-10 * np.radians([1, 2, 3]))
