"""A sweep on this machine's cores: a thread here feeds each worker process, and the caller may solve too."""

import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from intrados.errors import IntradosError
from intrados.model import Model
from intrados.studies.backlog import Backlog
from intrados.studies.solving import Case, CaseRow, on_compiling, solve_case
from intrados.studies.worker import Worker

_BATCH = 0.05  # seconds of work sent at once
_HEAD_START = 1.0  # seconds in which the first case shows whether the solver has to be compiled
_STARTS = 3  # tries to start a worker
_POLL = 0.05


class _Gate:
    """Lets one solver go ahead, so that the others find in the cache whatever it has had to compile.

    A second starts with it, unless it is compiling already: at worst the two compile side by side.
    """

    def __init__(self) -> None:
        self.open, self.compiling = threading.Event(), False
        self._second: int | None = None
        self._leader: int | None = None
        self._since, self._lock = 0.0, threading.Lock()

    def admits(self) -> bool:
        """Waits a little before it says no."""
        if self.open.is_set():
            return True
        caller = threading.get_ident()
        with self._lock:
            if self._leader is None:
                self._leader, self._since = caller, time.monotonic()
            elif self._second is None and self._leader != caller:
                self._second = caller
        if not self.compiling and (self._second == caller or time.monotonic() > self._since + _HEAD_START):
            return True
        return self._leader == caller or self.open.wait(_POLL)


@contextmanager
def _noting_interrupts() -> Iterator[list[int]]:
    """Compiled code may swallow Ctrl-C, or turn it into an error that would be saved as the case's own."""
    noted: list[int] = []

    def note(number: int, frame: Any) -> None:
        noted.append(number)
        raise KeyboardInterrupt

    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield noted
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


class LocalSweep:
    """`started` holds workers that are already on their way up, which this takes over."""

    def __init__(self, model: Model, backlog: Backlog, say: Callable[[str], None], started: list[Worker]):
        self._model, self._backlog, self._say, self._started = model, backlog, say, started
        self._gate, self._over, self._lock = _Gate(), threading.Event(), threading.Lock()
        self._workers: list[Worker] = []
        self._failure: BaseException | None = None
        self._solvers = 1

    def run(self, workers: int, here: bool) -> None:
        """With `here`, the calling thread is one of the workers, which saves an import of the solver."""
        self._solvers = min(workers, self._backlog.unsaved)
        feeders = [threading.Thread(target=self._feed, daemon=True) for _ in range(self._solvers - here)]
        try:
            while len(self._started) > len(feeders):
                self._started.pop().close()
            for feeder in feeders:
                feeder.start()
            if here:
                self._solve_here()
                self._gate.open.set()
            while not self._over.wait(_POLL):  # on Windows, Ctrl-C does not end an endless wait
                pass
        finally:
            with self._lock:
                self._over.set()
                for worker in self._workers:
                    worker.kill()
            for feeder in feeders:
                if feeder.is_alive():
                    feeder.join()
        if self._failure:
            raise self._failure

    def _compiling(self, message: str) -> None:
        if not self._gate.compiling:
            self._gate.compiling = True
            self._say(message)

    def _finish(self, rows: list[CaseRow], seconds: float) -> None:
        self._backlog.finish(rows, seconds)
        if not self._gate.open.is_set() and any(row.valid for row in rows):
            self._gate.open.set()
        if not self._backlog.unsaved:
            self._over.set()

    def _solve_here(self) -> None:
        from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

        import_module("intrados.analyses.runner")  # only libraries that are loaded can be limited
        limit = 1 if self._solvers > 1 else None
        with threadpool_limits(limit), on_compiling(self._compiling), _noting_interrupts() as interrupts:
            while not self._over.is_set():
                if self._gate.admits():
                    # A case that may have ended a worker must not end the sweep.
                    if not (batch := self._backlog.take(retries=False)):
                        return
                    start = time.perf_counter()
                    row = solve_case(self._model, batch[0])
                    if interrupts:
                        raise KeyboardInterrupt
                    self._finish([row], time.perf_counter() - start)

    def _feed(self) -> None:
        try:
            failed_starts = 0
            while worker := self._start_worker():
                try:
                    worker.send(pickle.dumps(self._model))
                    worker.receive()
                    failed_starts = 0
                    self._keep_busy(worker)
                except EOFError as error:
                    if (failed_starts := failed_starts + 1) == _STARTS and not self._over.is_set():
                        message = f"a worker process would not start ({error}); one worker needs none"
                        raise IntradosError(message) from None
                finally:
                    worker.close()
        except BaseException as error:
            self._failure = error
            self._over.set()

    def _start_worker(self) -> Worker | None:
        with self._lock:
            if self._over.is_set():
                return None
            try:
                self._workers.append(self._started.pop() if self._started else Worker())
            except OSError as error:
                raise IntradosError(f"a worker process would not start ({error}); use fewer") from None
            return self._workers[-1]

    def _keep_busy(self, worker: Worker) -> None:
        """Until the sweep is over or the worker dies."""
        backlog = self._backlog
        sent: deque[list[Case]] = deque()
        while not self._over.is_set():
            if not sent and not self._gate.admits():
                continue
            # A second batch waits in the pipe, unless cases are so slow that another worker should have it.
            while len(sent) < 1 + (backlog.quicker_than(_BATCH) and not backlog.retrying):
                if not (batch := backlog.take(_BATCH, self._solvers, retries=not sent)):
                    break
                sent.append(batch)
                worker.send(batch)
            if not sent:
                self._over.wait(_POLL)
                continue
            try:
                reply = worker.receive()
            except EOFError as error:
                return self._requeue(sent, str(error))
            if isinstance(reply, str):
                self._compiling(reply)
            else:
                sent.popleft()
                self._finish(*reply)
        return None

    def _requeue(self, sent: deque[list[Case]], cause: str) -> None:
        if not self._over.is_set():
            for batch in sent:
                self._backlog.lose(batch, cause)
            if not self._backlog.unsaved:
                self._over.set()
