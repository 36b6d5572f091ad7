"""An output file is replaced whole, or not at all."""

import errno

import pytest

from intrados import ModelError
from intrados.saving import as_text_cell, replacing, together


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


def test_a_wrong_place_is_named(tmp_path):
    with pytest.raises(ModelError, match=r"out\.csv: cannot be written"):
        write_then(tmp_path / "no folder" / "out.csv")
    with pytest.raises(ModelError, match="is a folder"):
        write_then(tmp_path)


def test_text_is_never_a_formula():
    texts = ["=1+1", " +x", "-x", "@SUM(A1)", "\t=1"]
    assert [as_text_cell(text) for text in [*texts, "rib-1"]] == [*(f"'{text}" for text in texts), "rib-1"]
