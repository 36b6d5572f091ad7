"""The whole suite, run once: it passes, and the manual's page and maps are what it writes."""

import json
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from builders import ROOT, command

from intrados import api
from intrados.output import verification_page
from intrados.output.verification import misses
from intrados.verification.suite import GROUPS
from intrados.verification.suite.files import MODELS
from intrados.verification.suite.references import STORED, Kind

DOCS = ROOT / "docs"
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")
MEND = "run `intrados verify --page docs/verification.md`"


@pytest.fixture
def run(tmp_path):
    """The folder of a fresh page, the JSON, the warnings of every model, and the page's groups and maps."""
    folder, results, solve = tmp_path, [], api.run

    def watched(model):
        result = solve(model)
        results.append((model.file, result.warnings))
        return result

    parts, write = [], verification_page.write_page

    def written(file, groups, maps):
        parts.extend([groups, maps])
        write(file, groups, maps)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(api, "run", watched)
        patch.setattr(verification_page, "write_page", written)
        done = command("verify", "--json", "--page", folder / "verification.md")
    document = json.loads(done.stdout)
    assert (done.exit_code, document.get("misses")) == (0, []), done.stderr
    return folder, document, results, *parts


def differences(old, new):
    """Words must agree. A number with decimals may move by one in its last digit, and any by 0.1%."""
    if NUMBER.sub("#", old).split() != NUMBER.sub("#", new).split():
        return ["the words differ"]
    return [
        (a, b)
        for a, b in zip(NUMBER.findall(old), NUMBER.findall(new), strict=True)
        if abs(float(a) - float(b))
        > max(1.01 * ("." in a) * 0.1 ** len(a.partition(".")[2]), 1e-3 * abs(float(a)))
    ]


def words_of(file):
    if file.suffix == ".svg":
        return " ".join(text.text for text in ElementTree.parse(file).iterfind(".//{*}text"))
    return file.read_text(encoding="utf-8")


def rows_of(document):
    return [
        row for group in document["groups"].values() for table in group["tables"] for row in table["rows"]
    ]


def test_the_comparison_forgives_only_last_digits():
    assert differences("M 12.34 | -0.0%\nH 4623", "M 12.35 | +0.1% H 4624") == []
    assert differences("M 1.234, Eq. 4", "M 1.236, Eq. 5") == [("1.234", "1.236"), ("4", "5")]
    assert differences("safe 1", "unsafe 1")


def the_page_and_its_maps_are_current(run):
    folder = run[0]
    fresh = sorted(file.relative_to(folder) for file in folder.rglob("*.*"))
    kept = [*sorted(file.relative_to(DOCS) for file in DOCS.glob("figures/error-*")), Path("verification.md")]
    assert fresh == kept, MEND
    for name in kept:
        assert differences(words_of(DOCS / name), words_of(folder / name)) == [], f"{name}: {MEND}"


def the_maps_keep_their_figures_as_text(run):
    for file in run[0].glob("figures/*.svg"):
        assert len(re.findall(r"[-+]\d+\.\d", words_of(file))) >= 75
        assert file.stat().st_size < 70_000


def every_file_is_solved_without_a_warning_and_named_on_the_page(run):
    folder, _, results, *_ = run
    files = {file.name for file in MODELS.iterdir()}
    assert {Path(file).name for file, _ in results if file} == files
    # The documents' buckling formulas are eigenvalues, and some of their arches do snap a little sooner.
    assert [(file, one) for file, warnings in results for one in warnings if "limit load" not in one] == []
    named = re.findall(r"`([\w*-]+\.toml)`", words_of(folder / "verification.md"))
    assert all(list(MODELS.glob(name)) for name in named)
    assert {file.name for name in named for file in MODELS.glob(name)} == files


def every_empty_cell_has_its_reason(run):
    document = run[1]
    assert (document["format"], document["passed"], tuple(document["groups"])) == (1, True, GROUPS)
    for row in rows_of(document):
        assert {key for key in ("printed", "hand", "assumed", "real") if row[key] is None} == set(
            row["empty"]
        )
        assert all(row["empty"].values())
        if row["exact"]:
            assert row["assumed"] == pytest.approx(row["hand"], rel=1e-4)


def a_print_is_called_wrong_only_if_it_is(run):
    wrong = [row for row in rows_of(run[1]) if row["print_wrong"]]
    assert {"Eq. 4d", "Eq. 28"} <= {row["name"].rpartition(", ")[2] for row in wrong}
    assert None not in [row["printed"] for row in wrong]
    assert [row["name"] for row in wrong if row["hand"] == pytest.approx(row["printed"], rel=0.01)] == []
    groups = run[1]["groups"]
    thrust = groups["devils-gate"]["tables"][0]["rows"][0]
    assert thrust["assumed"] == pytest.approx(thrust["printed"], rel=5e-3)
    assert thrust["real"] > 1.2 * thrust["printed"]


def the_authors_are_quoted_fairly(run):
    rows = rows_of(run[1])

    def named(name):
        return next(row for row in rows if row["name"] == name)

    live = named("Live deflection at column 7, Eq. 41a")
    assert (round(live["hand"], 2), live["printed"], live["print_wrong"]) == (1.43, 1.43, False)
    assert round(named("The same, without the ultimate magnifier")["hand"], 2) == 0.88
    for figure in ("619", "2.67", "8.25", "160.1"):
        quoting = [row for row in rows if any(figure in note and "derived" in note for note in row["notes"])]
        assert {row["printed"] for row in quoting} == {None}
    for name in ("Struts: factor on service load", "The same, with struts of I section"):
        assert 1.11 < named(name)["hand"] / named(name)["real"] < 1.15


def with_one_figure_scaled(groups, maps, factor):
    """For each solver figure in turn, a group or a map that holds only its row or its cell."""
    for group in groups:
        bare = group._replace(comparisons=(), benchmarks=())
        for table in group.comparisons:
            for row in table.rows:
                for column, figure in row.figures.items():
                    rows = [replace(row, **{column: factor * figure})]
                    yield bare._replace(comparisons=[table._replace(rows=rows)])
        for one in group.benchmarks:
            check = one.check._replace(found=factor * one.check.found)
            yield bare._replace(benchmarks=[one._replace(check=check)])
    for error_map in maps:
        for panel in error_map.panels:
            for level, row in zip(panel.levels, panel.cells, strict=True):
                for rise, cell in zip(panel.rises, row, strict=True):
                    cells = [[cell._replace(solver=factor * cell.solver)]]
                    yield error_map._replace(
                        panels=[panel._replace(rises=[rise], levels=[level], cells=cells)]
                    )


def solver_figures_shown(folder):
    """Read from the page itself: the numbers in the solver's columns, and the cells of the maps."""
    figures, columns = [], []
    for line in words_of(folder / "verification.md").splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        if line.startswith("| Quantity"):
            columns = [i for i, name in enumerate(cells) if name in ("As assumed", "Real", "Solver")]
        elif line.startswith("| "):
            figures += [cells[i] for i in columns if not cells[i].startswith("(")]
    assert [figure for figure in figures if not re.fullmatch(r"\S+ [PFO]+", figure)] == []
    return figures + [
        cell for file in folder.glob("figures/*") for cell in re.findall(r"[-+]\d+\.\d", words_of(file))
    ]


def any_solver_figure_that_is_a_tenth_out_fails_a_check(run):
    folder, _, _, groups, maps = run
    count = len(solver_figures_shown(folder))
    for factor in (1, 1.1, 1 / 1.1, 1.021, 1 / 1.021):
        failed = [bool(misses([part])) for part in with_one_figure_scaled(groups, maps, factor)]
        assert failed == [factor != 1] * count


def every_stored_value_is_used_and_has_a_place_of_its_own(run):
    *_, groups, maps = run
    for group in groups:
        places = [place for table in group.comparisons for place, _ in table.places()]
        assert len(set(places)) == len(places)
    used = {
        check.expected for part in (*groups, *maps) for _, check in part.checks if check.kind is Kind.OPENSEES
    }
    # Some figures of shells are too far from any beam's for the suite. test_against_shells.py takes them all.
    for file in set(STORED.iterdir()) - set(STORED.glob("*_shells.json")):
        values = json.loads(words_of(file))["values"]
        assert [key for key, value in values.items() if value not in used] == [], file.name


def the_readme_has_the_counts(run):
    sentence = (
        "the solver against {solver against print} printed figures, {solver against closed form} closed "
        "forms and {solver against OpenSeesPy} values from OpenSeesPy, and the hand methods against "
        "{hand against print} printed figures and {hand against recomputation} recomputations."
    )
    assert sentence.format_map(run[1]["counts"]) in " ".join(words_of(ROOT / "README.md").split())


def test_the_suite_and_its_page(run):
    """One test, since each worker of a parallel run would repeat a shared fixture."""
    the_page_and_its_maps_are_current(run)
    the_maps_keep_their_figures_as_text(run)
    every_file_is_solved_without_a_warning_and_named_on_the_page(run)
    every_empty_cell_has_its_reason(run)
    the_readme_has_the_counts(run)
    the_authors_are_quoted_fairly(run)
    any_solver_figure_that_is_a_tenth_out_fails_a_check(run)
    every_stored_value_is_used_and_has_a_place_of_its_own(run)
    a_print_is_called_wrong_only_if_it_is(run)
