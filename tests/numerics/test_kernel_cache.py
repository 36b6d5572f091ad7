"""Compiled code is never stale, and a cache that cannot be used never stops a run."""

import numba
import pytest

from intrados.numerics.compiled import _digest, kernel


def _twice(x):
    return 2 * x


def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert kernel(_twice)(2) == 4
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"")
    assert kernel(_twice)(2) == 4
    again = kernel(_twice)
    assert again(2) == 4
    assert again.stats.cache_hits


def test_a_full_disk_only_loses_the_cache(tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", full)
    assert kernel(_twice)(2) == 4


@pytest.mark.parametrize("folder", ["elements", "analyses/traffic", "a/new/folder"])
@pytest.mark.parametrize("mark", ["@kernel", "@helper", "add = intrinsic(f)"])
def test_a_change_to_compiled_code_in_any_folder_changes_the_key(tmp_path, folder, mark):
    (tmp_path / folder).mkdir(parents=True)
    (file := tmp_path / folder / "new.py").write_text(f"{mark}\ndef f(): return 1\n", encoding="utf-8")
    before = _digest(tmp_path)
    (tmp_path / folder / "plain.py").write_text("def g(): return 1\n", encoding="utf-8")
    assert _digest(tmp_path) == before
    file.write_text(f"{mark}\ndef f(): return 2\n", encoding="utf-8")
    assert _digest(tmp_path) != before
