"""The second process changes nothing in a report."""

import os
import warnings
from concurrent.futures import wait
from functools import partial

import builders as b
import pytest
from report_models import odd_beam

from intrados.output import figures
from intrados.output.report import assistant as module
from intrados.output.report import pictures


@pytest.fixture
def second(monkeypatch):
    monkeypatch.setattr(module, "cores", lambda: 2)
    with module.start_assistant() as found:
        yield found


def left_to_it(second, work):
    task = second.offer(work)
    wait([task._future])
    return task.result()


def test_it_sets_a_figure_as_the_caller_would(second):
    result = b.run(odd_beam())
    there = left_to_it(second, partial(pictures._address, figures.deformed(result)))
    assert there == pictures._address(figures.deformed(result))
    assert left_to_it(second, os.getpid) != os.getpid()


def test_what_it_cannot_finish_cleanly_is_done_by_the_caller(second):
    with pytest.raises(ZeroDivisionError):
        left_to_it(second, partial(divmod, 1, 0))
    with pytest.warns(UserWarning, match="no glyph"):
        left_to_it(second, partial(warnings.warn, "no glyph"))
    assert left_to_it(second, lambda: "cannot be pickled") == "cannot be pickled"
    second._worker.kill()
    assert left_to_it(second, os.getpid) == os.getpid()


def test_pictures_stop_at_the_same_size_however_many_were_begun(monkeypatch):
    monkeypatch.setattr(pictures, "_MOST_BYTES", 5)
    begun = [("", name, module.Assistant().offer(lambda: "data")) for name in "abcd"]
    kept, note = pictures._finished(begun, "")
    assert ([image.caption for image in kept], "left out" in note) == (["a", "b"], True)
