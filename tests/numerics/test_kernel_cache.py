"""Compiled code is never stale, and a cache that cannot be used never stops a run."""

import json
import os
import struct
import subprocess
import sys

import builders as b
import numba
import pytest

from intrados.numerics.compiled import _digest, kernel


def _twice(x):
    return 2 * x


def _offset(x):
    return x + 0.125


def _flipped(content, share):
    at = int(share * (len(content) - 1))
    return content[:at] + bytes([content[at] ^ 0xFF]) + content[at + 1 :]


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[:-1],
    "all zeroed": lambda content: bytes(len(content)),
    "partly zeroed": lambda content: content[:200] + bytes(64) + content[264:],
    "first byte flipped": lambda content: _flipped(content, 0),
    "middle byte flipped": lambda content: _flipped(content, 0.5),
}


def assert_compiled_once_more():
    first, second = kernel(_offset), kernel(_offset)
    assert (first(2.0), second(2.0)) == (2.125, 2.125)
    assert (bool(first.stats.cache_hits), bool(second.stats.cache_hits)) == (False, True)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel(_offset)(2.0)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert_compiled_once_more()


def test_damaged_code_that_would_still_run_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel(_offset)(2.0)
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(file.read_bytes().replace(struct.pack("d", 0.125), struct.pack("d", 0.25)))
    assert_compiled_once_more()


def test_sound_code_for_other_arguments_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    compiled = kernel(_offset)
    compiled(2), compiled(2.0)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert_compiled_once_more()


def test_a_kernel_can_be_compiled_around_one_from_the_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel(_offset)(2.0)
    cached = kernel(_offset)
    assert numba.njit(lambda x: 2 * cached(x))(2.0) == 4.25
    assert cached.stats.cache_hits


def test_code_from_other_sources_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel(_offset)(2.0)
    monkeypatch.setattr("intrados.numerics.compiled._sources", lambda: "a helper has changed")
    assert_compiled_once_more()


@pytest.mark.parametrize("case", ["circle-under-wind", "lateral-stability", "slack-stay"])
def test_without_the_compiler_the_answers_are_still_right(case):
    """Each case has the figures that it expects, and the exit status says whether they are met."""
    line = [sys.executable, "-m", "intrados", "run", f"tests/cases/core/{case}.toml", "--json"]
    variables = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(line, capture_output=True, text=True, cwd=b.ROOT, env=variables)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["outputs"]
    assert done.stderr.count("NUMBA_DISABLE_JIT is set") == 1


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
