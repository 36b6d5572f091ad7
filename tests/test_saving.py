"""An output file is replaced whole, or not at all."""

import errno
import os
import signal

import pytest

from intrados import ModelError
from intrados.saving import as_text_cell, into_folder, replacing, together


def write_then(file, failure=None):
    with replacing(file) as draft:
        draft.write_text("new", encoding="utf-8")
        if failure:
            raise failure


@pytest.mark.parametrize(
    ("failure", "seen"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt),
        (OSError(errno.ENOSPC, "No space left"), ModelError),
    ],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, failure, seen):
    file = tmp_path / "out.csv"
    file.write_text("old", encoding="utf-8")
    with pytest.raises(seen):
        write_then(file, failure)
    assert (file.read_text(encoding="utf-8"), list(tmp_path.iterdir())) == ("old", [file])
    write_then(file)
    assert (file.read_text(encoding="utf-8"), list(tmp_path.iterdir())) == ("new", [file])


def test_files_that_belong_together_are_replaced_together(tmp_path):
    files = [tmp_path / name for name in ("a.csv", "b.csv")]

    def write_both(failure=None):
        with together():
            write_then(files[0])
            write_then(files[1], failure)

    with pytest.raises(ModelError):
        write_both(OSError(errno.ENOSPC, "No space left"))
    assert list(tmp_path.iterdir()) == []
    write_both()
    assert sorted(tmp_path.iterdir()) == files


def test_once_one_file_is_in_place_ctrl_c_does_not_keep_the_rest_back(tmp_path, monkeypatch):
    files, replace = [tmp_path / name for name in ("a.csv", "b.csv")], os.replace

    def interrupted(draft, target):
        replace(draft, target)
        monkeypatch.undo()
        raise KeyboardInterrupt

    def write_both():
        with together():
            write_then(files[0])
            write_then(files[1])

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_both()
    assert sorted(tmp_path.iterdir()) == files


def test_a_new_folder_stays_only_with_its_files(tmp_path):
    folder = tmp_path / "new" / "newer"
    with pytest.raises(KeyboardInterrupt), into_folder(folder):
        write_then(folder / "a.svg", KeyboardInterrupt())
    assert list(tmp_path.iterdir()) == []
    with into_folder(folder):
        write_then(folder / "a.svg")
    assert list(folder.iterdir()) == [folder / "a.svg"]


@pytest.mark.parametrize("handler", [signal.SIG_DFL, signal.SIG_IGN, print])
def test_a_program_keeps_its_own_way_with_sigterm(tmp_path, handler):
    before = signal.signal(signal.SIGTERM, handler)
    try:
        with replacing(tmp_path / "out.csv") as draft:
            draft.touch()
            assert (signal.getsignal(signal.SIGTERM) is handler) == (handler is not signal.SIG_DFL)
        assert signal.getsignal(signal.SIGTERM) is handler
    finally:
        signal.signal(signal.SIGTERM, before)


def test_a_wrong_place_is_named(tmp_path):
    with pytest.raises(ModelError, match=r"out\.csv: cannot be written"):
        write_then(tmp_path / "no folder" / "out.csv")
    with pytest.raises(ModelError, match="is a folder"):
        write_then(tmp_path)


def test_text_is_never_a_formula():
    texts = ["=1+1", " +x", "-x", "@SUM(A1)", "\t=1"]
    assert [as_text_cell(text) for text in [*texts, "rib-1"]] == [*(f"'{text}" for text in texts), "rib-1"]
