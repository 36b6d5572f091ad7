"""`intrados new`"""

import pytest
from builders import command

import intrados
from intrados.cli.new import STARTERS


@pytest.mark.parametrize("kind", STARTERS)
def test_a_starter_runs_as_it_is(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert f"intrados run {kind}.toml" in command("new", kind).stdout
    done = command("run", f"{kind}.toml")
    assert done.exit_code == 0, done.output
    assert "warning" not in done.stderr
    assert "Outputs" in done.stdout


@pytest.mark.parametrize(
    ("kind", "parameters"), [("frame", {"skew": 25, "strips": 4}), ("beam", {"skew": 15})]
)
def test_a_starter_takes_the_changes_that_it_suggests(kind, parameters):
    square, skew = (intrados.run(intrados.load(STARTERS[kind], given)).outputs for given in ({}, parameters))
    assert all(skew[name] != pytest.approx(square[name]) for name in square)


def test_a_file_is_never_overwritten(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text("months of work")
    done = command("new", "frame", file)
    assert (done.exit_code, file.read_text()) == (2, "months of work")
    assert "exists already" in done.stderr


def test_a_wrong_kind_lists_the_right_ones(tmp_path):
    done = command("new", "suspension", tmp_path / "a.toml")
    assert done.exit_code == 2
    assert [
        kind
        for kind in ("deck-arch", "half-through", "tied-arch", "frame", "beam", "plain")
        if f'"{kind}"' not in done.stderr
    ] == []
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "cause"), [("missing/a.toml", "cannot be written"), ("a.json", "is TOML")])
def test_a_path_that_will_not_do_is_refused(tmp_path, name, cause):
    done = command("new", "beam", tmp_path / name)
    assert done.exit_code == 2
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())
