"""A second process that takes what it can of a report's work. The report is the same without it."""

import gc
import pickle
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from typing import Generic, TypeVar

from intrados.studies.worker import Worker, connect, cores

T = TypeVar("T")


class Task(Generic[T]):
    """Work that the assistant may do. Whatever it does not finish cleanly is done when it is asked for."""

    def __init__(self, work: Callable[[], T], future: Future[tuple[T] | None] | None) -> None:
        self._work: Callable[[], T] | None = work
        self._future, self._found = future, list[T]()

    @property
    def waiting(self) -> bool:
        """Whether it is in the assistant's queue, or in its hands."""
        return self._future is not None and not self._future.done()

    def result(self) -> T:
        if self._work is not None:
            reply = self._future.result() if self._future and not self._future.cancel() else None
            self._found, self._work, self._future = list(reply or [self._work()]), None, None
        return self._found[0]


class Assistant:
    """With no `worker`, every task is left to the caller."""

    def __init__(self, worker: Worker | None = None) -> None:
        self._worker, self._feeder = worker, ThreadPoolExecutor(1)

    def offer(self, work: Callable[[], T]) -> Task[T]:
        """`work` is pickled on another thread, so nothing in it may change afterwards."""
        return Task(work, self._feeder.submit(_ask, self._worker, work) if self._worker else None)

    def close(self) -> None:
        if self._worker:
            self._worker.kill()
            self._feeder.shutdown(cancel_futures=True)
            self._worker.close()


def _ask(worker: Worker, work: Callable[[], T]) -> tuple[T] | None:
    with suppress(Exception):  # it cannot be pickled, or the worker has died
        worker.send(pickle.dumps(work))
        reply: tuple[T] | None = worker.receive()
        return reply
    return None


@contextmanager
def start_assistant() -> Iterator[Assistant]:
    """It has a process of its own if there is a core for one."""
    worker = None
    if cores() > 1:
        with suppress(OSError):
            worker = Worker(__name__)
    with closing(Assistant(worker)) as found:
        yield found


def serve() -> None:
    """Replies None to work that fails or warns, so that the caller does it again and the user sees why."""
    receive, reply = connect()
    gc.set_threshold(200_000)
    while True:
        found, work = None, receive()
        with suppress(Exception), warnings.catch_warnings(record=True) as warned:
            done = pickle.loads(work)()
            found = None if warned else (done,)
        reply(found)
