"""The manual's code runs, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest
from builders import ROOT, command
from typer.main import get_command

import intrados
from intrados.cli import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def assert_quoted(page, printed):
    """Each line of output on the page begins a line that was printed."""
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    for quoted in "".join(blocks(page, "text")).splitlines():
        assert any(line.startswith(" ".join(quoted.split())) for line in lines), quoted


def test_the_model_in_the_readme_buckles_as_the_acceptance_arch_does(tmp_path):
    (tmp_path / "arch.toml").write_text(*blocks(PAGES[0], "toml"), encoding="utf-8")
    outputs = intrados.run(intrados.load(tmp_path / "arch.toml")).outputs
    assert outputs["buckling"] == pytest.approx(8.0202, rel=1e-3)
    assert_quoted(PAGES[0], command("run", tmp_path / "arch.toml").stdout)


def with_code(page):
    return blocks(page, "python") or (page.stem != "README" and blocks(page, "sh"))


@pytest.mark.parametrize("page", [*filter(with_code, PAGES)], ids=lambda page: page.stem)
def test_snippets_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    if page.stem == "tutorial":
        (tmp_path / "arch.toml").write_text(*blocks(page, "toml"), encoding="utf-8")
    printed = ""
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "intrados" and "FILE" not in arguments:
            done, status = command(*arguments), re.search(r"# exits with (\d)", line)
            assert done.exit_code == (int(status[1]) if status else 0), done.output
            printed += done.output
    for text in blocks(page, "python"):
        exec(text, {})
    if page.stem == "tutorial":
        assert_quoted(page, printed)


def test_the_command_line_is_all_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for name, one in get_command(app).commands.items():
        assert f"`intrados {name}" in (ROOT / "docs/commands.md").read_text(encoding="utf-8")
        flags = [parameter.opts for parameter in one.params if parameter.opts[0][0] == "-"]
        words = set(re.findall(r"[\w-]+", manual))
        assert [names for names in flags if not any({flag, flag[2:]} & words for flag in names)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_modules_that_the_guide_for_contributors_names_are_there():
    named = re.findall(r"`([\w/]+/\w+\.py)`", (ROOT / "docs/contributing.md").read_text(encoding="utf-8"))
    assert len(named) > 10
    assert [
        path for path in named if not ((ROOT / path).exists() or (ROOT / "intrados" / path).exists())
    ] == []
