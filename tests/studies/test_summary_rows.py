"""A total or an average in a table of cases is no case, and nothing is decided about one in silence."""

import pandas
import pytest
from builders import command
from study_samples import column, model_file, refused

from intrados import studies
from intrados.studies.cases import plan_of

MODEL = column()
TABLE = "name,length,load,notes\nA,4,1,\nB,6,2,\nC,11,7,\n"
CASES = [[4, 1], [6, 2], [11, 7]]


def read(source):
    plan = plan_of(studies.table(source), MODEL)
    return [plan.numbers(case) for case in range(plan.count)], " ".join(plan.warnings)


def sheet(tmp_path, text):
    (tmp_path / "cases.csv").write_text(text, encoding="utf-8")
    return read(tmp_path / "cases.csv")


@pytest.mark.parametrize(
    "row",
    [
        *(
            f"{label},21,10"
            for label in ("Total", "TOTALS:", "Grand total", "Sub-total", "Sum", "Summe", "Σ")
        ),
        "Total (3 cases),21,10",
        ",21,10,total",
        ",21,10,,Total",
        ",Total,10",
        "Total,,10",
        "Total",
        "Average,7,3.33",
        "Avg.,7,3",
        "Mean of all cases,7,3.3333333",
        "Median,6,2",
        "Min,4,1",
        "Maximum,11,7",
        "Count,3,3",
        "Std. dev.,3.61,3.21",
    ],
)
def test_a_summary_is_left_out_with_a_warning(tmp_path, row):
    cases, warnings = sheet(tmp_path, f"{TABLE}{row}\n")
    assert cases == CASES
    assert "line 5 (" in warnings
    assert "is left out as a summary" in warnings


def test_groups_have_summaries_of_their_own(tmp_path):
    steel, concrete = "A,4,1\nB,6,2\nSteel Total,10,3\nAverage,5,1.5\n", "C,11,7\nConcrete Total,11,7\n"
    cases, warnings = sheet(tmp_path, f"name,length,load\n{steel}{concrete}\nGrand Total,21,10\nMax,11,7\n")
    assert cases == CASES
    assert [line for line in range(12) if f"line {line} (" in warnings] == [4, 5, 7, 9, 10]


def test_a_summary_has_no_bearing_on_units_or_decimal_marks(tmp_path):
    assert sheet(tmp_path, "id;length\n1;4 m\n2;6,5 m\nTotal;10,5\n")[0] == [[4], [6.5]]
    refused("ambiguous", sheet, tmp_path, "id;load\n1;1,125\n2;1,375\nTotal;2,5\n")


@pytest.mark.parametrize("text", [f"{TABLE}Total,6,10\n", "name,length\nTotal,10\nA,4\nB,6\n"])
def test_a_total_that_does_not_add_up_is_refused(tmp_path, text):
    refused('"Total" is ambiguous, as its figures are not the sums', sheet, tmp_path, text)


@pytest.mark.parametrize("label", ["Total load", "Max wind", "Summer", "mean sea level", "Subtotally"])
def test_a_case_may_have_such_a_word_in_its_name(tmp_path, label):
    assert sheet(tmp_path, f"{TABLE}{label},11,7\n") == ([*CASES, [11, 7]], "")


def test_a_parameter_may_have_such_a_name(tmp_path):
    model = column(parameters={"length": 10, "push": 100, "load": 1, "modulus": 2e8, "total": 3})
    (tmp_path / "cases.csv").write_text("load\n1\n2\ntotal\n", encoding="utf-8")
    plan = plan_of(studies.table(tmp_path / "cases.csv"), model)
    assert (list(plan.columns[0].numbers), plan.warnings) == ([1, 2, 3], ())


def test_cases_named_like_summaries_are_solved_with_a_warning(tmp_path):
    cases, warnings = sheet(tmp_path, "name,length\nMin,4\nMax,8\nMean,6\n")
    assert cases == [[4], [8], [6]]
    assert 'line 4 ("Mean") is named like a summary, but solved as a case' in warnings


def test_a_sum_with_no_label_is_solved_with_a_warning(tmp_path):
    cases, warnings = sheet(tmp_path, f"{TABLE},21,10\n")
    assert (len(cases), "line 5 is the sum of the rows above" in warnings) == (4, True)
    assert sheet(tmp_path, "length,load\n10,1\n20,2\n30,3\n")[1] == ""


def test_a_frame_has_its_labels_in_its_index():
    frame = pandas.DataFrame(CASES, columns=["length", "load"])
    frame.loc["Total"] = frame.sum()
    with pytest.warns(UserWarning, match=r'row 4 \("Total"\) is left out'):
        assert studies.sweep(MODEL, studies.table(frame), workers=1)["length"].tolist() == [4, 6, 11]
    frame.loc["Total", "load"] = 1
    refused('row 4: "Total" is ambiguous', read, frame)


def test_the_command_gives_the_warning(tmp_path):
    (file := tmp_path / "cases.csv").write_text(f"{TABLE}Total,21,10\n", encoding="utf-8")
    done = command("sweep", model_file(tmp_path), "--cases", file, "--workers", 1)
    assert (done.exit_code, len(done.stdout.splitlines())) == (0, 4)
    assert f'warning: {file}: line 5 ("Total") is left out' in done.stderr
