"""The manual's code runs, and its links lead somewhere."""

import re
import tomllib

import pytest
from builders import ROOT

import intrados

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_model_in_the_readme_buckles_as_the_acceptance_arch_does():
    (text,) = blocks(PAGES[0], "toml")
    assert intrados.run(intrados.load(tomllib.loads(text)))["stability"].factors == pytest.approx(
        [8.0202], rel=1e-3
    )


def test_the_python_in_the_guide_to_running_prints_results(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for text in blocks(ROOT / "docs" / "running.md", "python"):
        exec(text, {})
        assert capsys.readouterr().out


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
